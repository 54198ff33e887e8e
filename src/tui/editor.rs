//! The text being edited, and what the reader makes of it.

use crossterm::event::KeyEvent;
use ratatui_textarea::{CursorMove, TextArea};

use super::keys;
use crate::input::{Diagnostic, Problem, Source};

pub(super) struct Editor {
    area: TextArea<'static>,
    /// The last text that was read, with the result.
    pub checked: Option<(String, Result<Box<Problem>, Diagnostic>)>,
    /// Whether the last edit was a paste over a selection, which is two edits but one undo.
    replaced: bool,
}

impl Editor {
    pub fn new(text: &str) -> Self {
        let mut area = TextArea::from(text.trim_end_matches('\n').split('\n'));
        area.set_max_histories(10_000);
        Self { area, checked: None, replaced: false }
    }

    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    /// The line, and the character within it.
    pub fn cursor(&self) -> (usize, usize) {
        (self.area.cursor().0, self.area.cursor().1)
    }

    pub fn selection(&self) -> Option<((usize, usize), (usize, usize))> {
        self.area.selection_range()
    }

    pub fn jump(&mut self, line: usize, column: usize) {
        self.area.cancel_selection();
        self.area.move_cursor(CursorMove::Jump(line.min(0xffff) as u16, column.min(0xffff) as u16));
    }

    /// Returns whether the text changed.
    pub fn key(&mut self, key: KeyEvent) -> bool {
        let replaced = std::mem::take(&mut self.replaced);
        match keys::name(key).as_deref() {
            Some("ctrl-z") => self.area.undo() | (replaced && self.area.undo()),
            Some("ctrl-y") => self.area.redo(),
            Some("ctrl-v") => self.area.paste(),
            Some("ctrl-u") => self.area.delete_line_by_head(),
            Some("ctrl-a") => {
                self.area.select_all();
                false
            }
            Some(name @ ("pageup" | "pagedown")) => {
                (0..10).for_each(|_| {
                    self.area.move_cursor(if name == "pageup" { CursorMove::Up } else { CursorMove::Down });
                });
                false
            }
            // A line feed is Ctrl-J, as in a paste that the terminal does not bracket.
            Some("ctrl-j") => self.paste("\n"),
            _ => self.area.input(key),
        }
    }

    pub fn paste(&mut self, text: &str) -> bool {
        self.replaced = self.area.is_selecting();
        self.area.insert_str(&*Source::new("", text).text)
    }

    pub fn replace(&mut self, text: &str) {
        self.area.select_all();
        self.paste(text.trim_end());
    }
}
