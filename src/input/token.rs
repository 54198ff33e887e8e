//! The words of every notation, after the lexer has made them alike.

use super::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// One character such as ¼.
    Fraction,
    Name,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    /// A run of raised characters, such as ⁻³.
    Superscript,
    /// √ or `\sqrt`.
    Radical,
    /// `\frac`.
    Frac,
    Open,
    Close,
    Comma,
    Semicolon,
    Colon,
    Equals,
    /// `:=`
    Define,
    AtMost,
    AtLeast,
    At,
    /// A full stop that belongs to no number.
    Period,
    Other,
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    /// Several spaces or a tab.
    Wide,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub gap: Gap,
    pub start: u32,
    pub end: u32,
    /// For an opening bracket, how many tokens later it is closed.
    pub reach: u32,
}

impl Token {
    pub fn span(&self) -> Span {
        self.start as usize..self.end as usize
    }

    pub fn text<'a>(&self, text: &'a str) -> &'a str {
        &text[self.span()]
    }

    pub fn starts_operand(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Fraction | Kind::Name | Kind::Open | Kind::Radical | Kind::Frac)
    }

    pub fn ends_operand(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Fraction | Kind::Name | Kind::Close | Kind::Superscript)
    }

    pub fn is_relation(&self) -> bool {
        matches!(self.kind, Kind::Equals | Kind::AtMost | Kind::AtLeast | Kind::Define)
    }

    pub fn is_integer(&self, text: &str) -> bool {
        self.kind == Kind::Number && self.text(text).bytes().all(|byte| byte.is_ascii_digit())
    }
}

/// The span from the first token to the last.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().map_or(0, |first| first.start as usize)..tokens.last().map_or(0, |last| last.end as usize)
}

/// The places of the tokens that are in no bracket. A bracket counts as its opening token.
pub(super) fn outermost(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| Some(at + 1 + tokens.get(at)?.reach as usize);
    std::iter::successors(Some(0), next).take_while(|&at| at < tokens.len())
}

/// Splits at the outermost tokens that `is_separator` picks.
pub(super) fn split(tokens: &[Token], is_separator: impl Fn(&Token) -> bool) -> Vec<&[Token]> {
    let cuts = outermost(tokens).filter(|&at| is_separator(&tokens[at])).chain([tokens.len()]);
    cuts.scan(0, |from, cut| Some(&tokens[std::mem::replace(from, cut + 1)..cut])).collect()
}

/// What is inside, if `tokens` is one pair of brackets.
pub(super) fn enclosed(tokens: &[Token]) -> Option<&[Token]> {
    let first = tokens.first()?;
    (first.kind == Kind::Open && first.reach as usize + 1 == tokens.len()).then(|| &tokens[1..tokens.len() - 1])
}

/// The error for a comma that has digits hard against it on both sides, if it has.
pub(super) fn decimal_comma(text: &str, comma: &Token) -> Option<Diagnostic> {
    let (before, after) = (&text[..comma.start as usize], &text[comma.end as usize..]);
    let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let (whole, part) =
        (&before[stem.len()..], &after[..after.len() - after.trim_start_matches(|c: char| c.is_ascii_digit()).len()]);
    let in_number = !stem.ends_with(|c: char| c.is_alphabetic() || "._^".contains(c));
    (comma.kind == Kind::Comma && in_number && !whole.is_empty() && !part.is_empty()).then(|| {
        let thousands = if part.len() == 3 && whole != "0" { format!(" or {whole}{part}") } else { String::new() };
        Diagnostic::at(
            stem.len()..comma.end as usize + part.len(),
            format!("`{whole},{part}` looks like a number with a decimal comma"),
        )
        .help(format!("write {whole}.{part}{thousands}, or put a space after a comma that separates"))
    })
}
