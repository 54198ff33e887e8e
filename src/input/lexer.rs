//! Text to tokens. Each notation's signs for the same thing become the same token.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while, take_while1};
use nom::character::complete::{char, digit0, digit1, one_of, satisfy};
use nom::combinator::{not, opt, peek};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::names::{is_letter, is_subscript};
use super::token::{Gap, Kind, Token};
use super::{Diagnostic, Result, Span, brackets, latex};

pub(super) type Parsed<'a> = IResult<&'a str, &'a str, ()>;

pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
pub(super) const FRACTIONS: [(char, i64, i64); 18] = [
    ('½', 1, 2),
    ('⅓', 1, 3),
    ('⅔', 2, 3),
    ('¼', 1, 4),
    ('¾', 3, 4),
    ('⅕', 1, 5),
    ('⅖', 2, 5),
    ('⅗', 3, 5),
    ('⅘', 4, 5),
    ('⅙', 1, 6),
    ('⅚', 5, 6),
    ('⅐', 1, 7),
    ('⅛', 1, 8),
    ('⅜', 3, 8),
    ('⅝', 5, 8),
    ('⅞', 7, 8),
    ('⅑', 1, 9),
    ('⅒', 1, 10),
];
/// Libraries whose name may stand before a function or a constant.
const LIBRARIES: [&str; 10] = ["np.", "numpy.", "jnp.", "math.", "cmath.", "Math.", "sp.", "sym.", "sympy.", "Base."];

/// Signs of more than one character, longest first.
const SIGNS: [(&str, Kind); 13] = [
    (".**", Kind::Power),
    ("**", Kind::Power),
    (".^", Kind::Power),
    (".*", Kind::Times),
    ("./", Kind::Over),
    ("==", Kind::Equals),
    (":=", Kind::Define),
    ("<=", Kind::AtMost),
    (">=", Kind::AtLeast),
    ("&&", Kind::Semicolon),
    ("!=", Kind::Other),
    ("~=", Kind::Other),
    ("->", Kind::Other),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Free,
    /// Letters side by side are a product.
    Latex,
    /// Another solver's file: its names are taken as they stand, and `%` always begins a comment.
    Strict,
}

/// What the text at one place turned out to be.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Token(Kind),
    Gap(Gap),
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    pub dialect: Dialect,
    pub tokens: Vec<Token>,
    gap: Gap,
    /// Within a LaTeX environment a line break is only a space.
    pub environments: usize,
}

/// The tokens of `text[span]`, with their brackets paired.
pub(super) fn tokenize(text: &str, span: Span, dialect: Dialect) -> Result<Vec<Token>> {
    let mut lexer = Lexer { text, dialect, tokens: Vec::new(), gap: Gap::Line, environments: 0 };
    let mut at = span.start;
    while at < span.end {
        let (length, piece) = lexer.next_piece(&text[at..span.end], at)?;
        match piece {
            Piece::Gap(Gap::Space) if lexer.gap == Gap::Space => lexer.gap = Gap::Wide,
            Piece::Gap(gap) => lexer.gap = lexer.gap.max(gap),
            Piece::Token(kind) => {
                let gap = std::mem::replace(&mut lexer.gap, Gap::None);
                lexer.tokens.push(Token { kind, gap, start: at as u32, end: (at + length) as u32, reach: 0 });
            }
        }
        at += length;
    }
    brackets::pair(text, lexer.tokens)
}

impl Lexer<'_> {
    fn after_operand(&self) -> bool {
        self.gap != Gap::Line && self.tokens.last().is_some_and(Token::ends_operand)
    }

    /// The length and the meaning of what `rest` begins with.
    fn next_piece(&mut self, rest: &str, at: usize) -> Result<(usize, Piece)> {
        let c = rest.chars().next().unwrap_or(' ');
        let line = || rest.find('\n').unwrap_or(rest.len());
        if c.is_ascii_digit() && latex::wants_one_digit(&self.tokens) {
            return Ok((1, Piece::Token(Kind::Number)));
        }
        if (c.is_ascii_digit() || c == '.')
            && let Ok((_, number)) = number(rest)
        {
            return Ok((number.len(), Piece::Token(Kind::Number)));
        }
        if is_letter(c) {
            return Ok(self.word(rest));
        }
        let gap = |length: usize, gap: Gap| Ok((length, Piece::Gap(gap)));
        match c {
            '\n' => gap(1, if self.environments > 0 { Gap::Space } else { Gap::Line }),
            '\t' => gap(1, Gap::Wide),
            '\u{200b}' | '\u{2060}' | '\u{2061}' | '\u{feff}' => gap(c.len_utf8(), Gap::None),
            _ if c.is_whitespace() => gap(c.len_utf8(), Gap::Space),
            '#' => gap(line(), Gap::Space),
            '%' => self.percent(&rest[..line()], at).and_then(|()| gap(line(), Gap::Space)),
            '/' if rest.starts_with("//") && self.is_rational(&rest[2..], at)? => Ok((2, Piece::Token(Kind::Over))),
            '/' if rest.starts_with("//") => gap(line(), Gap::Space),
            '/' | '(' if rest[1..].starts_with('*') => match block_comment(rest) {
                Ok((_, comment)) => gap(comment.len(), if comment.contains('\n') { Gap::Line } else { Gap::Space }),
                Err(_) => Err(Diagnostic::at(at..at + 2, "this comment is never closed")),
            },
            '.' | '…' | '\\' if continuation(rest).is_ok() => gap(rest.len().min(line() + 1), Gap::Space),
            '\\' => latex::command(self, rest, at),
            '$' => gap(1, Gap::Line),
            '`' if rest.starts_with("```") => gap(line(), Gap::Line),
            '•' | '●' if self.gap == Gap::Line => gap(c.len_utf8(), Gap::Space),
            '&' | '~' if self.dialect == Dialect::Latex => gap(1, Gap::Space),
            '&' if rest.starts_with("&=") => gap(1, Gap::Space),
            '\'' if self.text[..at].ends_with(']') => gap(1, Gap::Space),
            _ => Ok(sign(rest, c)),
        }
    }

    fn word(&self, rest: &str) -> (usize, Piece) {
        let library = LIBRARIES
            .iter()
            .find(|library| rest.strip_prefix(**library).is_some_and(|name| name.starts_with(is_letter)));
        let skipped = library.map_or(0, |library| library.len());
        let word = name(&rest[skipped..]).map_or(&rest[skipped..], |(_, word)| word);
        match self.dialect {
            Dialect::Free | Dialect::Latex if word == "and" => (3, Piece::Token(Kind::Semicolon)),
            Dialect::Latex => (skipped + latex::first_symbol(word).len(), Piece::Token(Kind::Name)),
            _ => (skipped + word.len(), Piece::Token(Kind::Name)),
        }
    }

    /// Julia's `1//2`, as against a comment.
    fn is_rational(&self, after: &str, at: usize) -> Result<bool> {
        if !self.after_operand() {
            return Ok(false);
        }
        if self.gap == Gap::None && !after.starts_with(char::is_whitespace) {
            return Ok(true);
        }
        let operand = after.trim_start_matches(' ');
        let beyond = operand.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_prose =
            beyond.trim_start_matches([' ', '.', ':', ')']).chars().take_while(|c| c.is_alphabetic()).count() > 1;
        if beyond.len() < operand.len() && !is_prose {
            return Err(Diagnostic::at(at..at + 2, "this `//` may begin a comment, or divide as in Julia")
                .help("begin a comment with #, and write a fraction as 1/2"));
        }
        Ok(false)
    }

    /// Refuses a `%` that may be a percentage or a remainder, and not a comment.
    fn percent(&self, comment: &str, at: usize) -> Result<()> {
        let words = comment[1..].trim_start();
        let beyond = words.trim_start_matches(char::is_alphanumeric).trim_start();
        let operand =
            words.starts_with(|c: char| c.is_ascii_digit()) || !words.is_empty() && words.len() - beyond.len() <= 2;
        let remainder = operand
            && (beyond.is_empty() && words.starts_with(|c: char| c.is_ascii_digit())
                || beyond.starts_with(['=', '+', '-', '*', '/', ')']));
        let percentage = self.gap == Gap::None && self.dialect == Dialect::Free;
        if self.dialect != Dialect::Strict && self.after_operand() && (remainder || percentage) {
            let help = "begin a comment with #, and write 5% as 0.05";
            return Err(Diagnostic::at(at..at + 1, "this `%` may be a comment, a percentage or a remainder").help(help));
        }
        Ok(())
    }
}

fn sign(rest: &str, c: char) -> (usize, Piece) {
    if let Some((sign, kind)) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return (sign.len(), Piece::Token(*kind));
    }
    let kind = match c {
        '+' | '＋' => Kind::Plus,
        '-' | '−' | '–' | '—' | '‐' | '‑' | '‒' | '﹣' | '－' => Kind::Minus,
        '*' | '·' | '×' | '⋅' | '∙' | '∗' | '•' | '\u{2062}' | '＊' => Kind::Times,
        '/' | '÷' | '⁄' | '∕' => Kind::Over,
        '^' | 'ˆ' => Kind::Power,
        '(' | '[' | '{' | '（' | '〖' => Kind::Open,
        ')' | ']' | '}' | '）' | '〗' => Kind::Close,
        ',' | '，' => Kind::Comma,
        ';' | '；' | '∧' => Kind::Semicolon,
        ':' => Kind::Colon,
        '=' | '＝' | '⩵' | '~' => Kind::Equals,
        '<' | '≤' | '⩽' | '≦' => Kind::AtMost,
        '>' | '≥' | '⩾' | '≧' => Kind::AtLeast,
        '√' | '∛' => Kind::Radical,
        '@' => Kind::At,
        '.' => Kind::Period,
        'π' | '𝜋' => Kind::Name,
        _ if SUPERSCRIPTS.contains(c) => {
            return (
                rest.len() - rest.trim_start_matches(|c| SUPERSCRIPTS.contains(c)).len(),
                Piece::Token(Kind::Superscript),
            );
        }
        _ if FRACTIONS.iter().any(|fraction| fraction.0 == c) => Kind::Fraction,
        _ => Kind::Other,
    };
    (c.len_utf8(), Piece::Token(kind))
}

/// The text that `parser` takes. In nom 8.0 `recognize` drops the digits that end the input.
pub(super) fn recognize<'a>(mut parser: impl Parser<&'a str, Error = ()>) -> impl FnMut(&'a str) -> Parsed<'a> {
    move |input| parser.parse(input).map(|(rest, _)| (rest, &input[..input.len() - rest.len()]))
}

/// `12`, `1.`, `.5`, `1.5e-3`, and Mathematica's ``1.5`20*^-3``.
fn number(input: &str) -> Parsed<'_> {
    let point = || (char('.'), not(peek(tag(".."))));
    let mantissa = alt((recognize((digit1, opt((point(), digit0)))), recognize((char('.'), digit1))));
    let precision = (take_while1(|c| c == '`'), take_while(|c: char| c.is_ascii_digit() || c == '.'));
    let exponent = (alt((tag("e"), tag("E"), tag("*^"))), opt(one_of("+-−–")), digit1);
    recognize((mantissa, opt(precision), opt(exponent))).parse(input)
}

/// Letters, digits and underscores, up to the end of a subscript.
fn name(input: &str) -> Parsed<'_> {
    let inner = alt((
        recognize(satisfy(|c| is_letter(c) || c.is_ascii_digit())),
        recognize((char('_'), not(peek(one_of("{("))))),
    ));
    recognize((satisfy(is_letter), many0_count(inner), opt(subscript))).parse(input)
}

/// `₁₂`, `_{12}`, or Word's `_(12)`.
pub(super) fn subscript(input: &str) -> Parsed<'_> {
    let inside = || take_while1(|c: char| c.is_alphanumeric() || " ,\\".contains(c));
    let braced = (tag("_{"), inside(), opt((char('{'), inside(), char('}'))), char('}'));
    alt((take_while1(is_subscript), recognize(braced), recognize((tag("_("), inside(), char(')'))))).parse(input)
}

fn block_comment(input: &str) -> Parsed<'_> {
    let comment = |open, close| recognize((tag(open), take_until(close), tag(close)));
    alt((comment("/*", "*/"), comment("(*", "*)"))).parse(input)
}

/// MATLAB's `...` or Python's `\`, at the end of a line.
fn continuation(input: &str) -> Parsed<'_> {
    recognize((alt((tag("..."), tag("…"), tag("\\"))), take_while(|c| c == ' ' || c == '\t'), one_of("\n%")))
        .parse(input)
}
