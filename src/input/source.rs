//! Bytes to text, however they were saved.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::{Deserialize, Serialize};

use super::{Diagnostic, MAX_BYTES, Result};

/// Text with plain line feeds, and the name to call it by.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Source {
    pub name: String,
    pub text: Arc<str>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let breaks = ['\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];
        let text = if text.contains(breaks) {
            text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(breaks, "\n").into()
        } else {
            text.into()
        };
        Self { name: name.into(), text }
    }

    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self> {
        if let Some(text) = utf32(bytes) {
            return Ok(Self::new(name, &text));
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        if text.trim_end_matches('\0').contains('\0') {
            let help =
                "a Word, PDF, notebook or compressed file must be saved as plain text first, or its equations pasted";
            return Err(Diagnostic::new("this is not a text file").help(help));
        }
        Ok(Self::new(name, text.trim_end_matches('\0')))
    }

    pub fn open(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).map_err(|error| Diagnostic::new(format!("cannot read it: {error}")))?;
        Self::decode(path.display().to_string(), &read_limited(file)?)
    }
}

/// All that `reader` holds, unless that passes the limit for a file.
pub(crate) fn read_limited(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let result = reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
    result.map_err(|error| Diagnostic::new(format!("cannot read it: {error}")))?;
    if bytes.len() > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(super) fn too_large() -> Diagnostic {
    Diagnostic::new(format!("the input is larger than the limit of {} MB", MAX_BYTES >> 20))
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).take(2000).filter(|&&byte| byte == 0).count();
    let (even, odd, pairs) = (zeros(0), zeros(1), (bytes.len() / 2).min(2000));
    if 3 * odd > pairs && odd > 8 * even {
        UTF_16LE
    } else if 3 * even > pairs && even > 8 * odd {
        UTF_16BE
    } else if bytes.utf8_chunks().all(|chunk| chunk.invalid().is_empty()) {
        UTF_8
    } else {
        // With UTF-8 elsewhere in the file, a stray byte is damage: as Windows-1252, x² would become xÂ².
        let (sound, stray) = bytes.utf8_chunks().fold((0, 0), |(sound, stray), chunk| {
            (sound + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), stray + chunk.invalid().len())
        });
        if sound > 0 && 4 * sound >= stray { UTF_8 } else { WINDOWS_1252 }
    }
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, _) = bytes.as_chunks::<4>();
    let read = [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|read| units.first().is_some_and(|&mark| read(mark) == 0xfeff))?;
    units.iter().map(|&unit| char::from_u32(read(unit))).collect()
}

/// The character to show for one that would command a terminal or reorder its text.
pub(super) fn stand_in(c: char) -> Option<char> {
    match c {
        '\n' => None,
        '\t' => Some(' '),
        '\0'..='\u{1f}' => char::from_u32(0x2400 + c as u32),
        '\u{7f}' => Some('␡'),
        '\u{80}'..='\u{9f}'
        | '\u{61c}'
        | '\u{200e}'
        | '\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}'
        | '\u{fffe}'
        | '\u{ffff}' => Some('\u{fffd}'),
        _ => None,
    }
}

/// The user's text, made safe to print. Line feeds stay.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().any(|c| stand_in(c).is_some()) {
        text.chars().map(|c| stand_in(c).unwrap_or(c)).collect()
    } else {
        text.into()
    }
}
