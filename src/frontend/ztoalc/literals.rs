//! Text and characters in quotes, which only the readable form has.

use crate::diagnostic::Diagnostic;
use crate::frontend::shared::Quoted;
use crate::source::Span;

/// The letter after a backslash, and what the two stand for.
pub const ESCAPES: [(char, char); 5] =
    [('n', '\n'), ('t', '\t'), ('\\', '\\'), ('"', '"'), ('\'', '\'')];

pub const QUOTES: [char; 2] = ['"', '\''];

/// The literal that `text` starts with, if its quote is closed.
pub fn leading(text: &str) -> Option<&str> {
    let mut characters = text.char_indices();
    let (_, quote) = characters.next()?;
    while let Some((offset, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            _ if character == quote => return Some(&text[..=offset]),
            _ => {}
        }
    }
    None
}

/// Where `wanted` first stands in `text` outside any quotes.
pub fn find_unquoted(text: &str, wanted: char) -> Option<usize> {
    let mut offset = 0;
    loop {
        offset += text[offset..].find([wanted, QUOTES[0], QUOTES[1]])?;
        if text[offset..].starts_with(wanted) {
            return Some(offset);
        }
        offset += leading(&text[offset..])?.len();
    }
}

/// What a closed `literal` at `span` stands for.
pub fn decode(literal: &str, span: Span) -> Result<String, Diagnostic> {
    let (mut characters, mut text) = (literal[1..literal.len() - 1].char_indices(), String::new());
    while let Some((offset, character)) = characters.next() {
        let Some((_, letter)) = (character == '\\').then(|| characters.next()).flatten() else {
            text.push(character);
            continue;
        };
        let start = span.start + 1 + offset as u32;
        let place = Span { start, end: start + 1 + letter.len_utf8() as u32, ..span };
        text.push(ESCAPES.iter().find(|it| it.0 == letter).map(|it| it.1).ok_or_else(|| {
            Diagnostic::error(format!("unknown escape {}", Quoted(&format!("\\{letter}"))))
                .label(place, "a backslash changes the character after it")
                .hint(r#"the escapes are `\n`, `\t`, `\\`, `\"` and `\'`"#)
        })?);
    }
    Ok(text)
}

/// The code of the one character in `text`, whose literal is at `span`.
pub fn code_of(text: &str, span: Span) -> Result<u8, Diagnostic> {
    match text.as_bytes() {
        &[code] => Ok(code),
        _ => Err(Diagnostic::error("single quotes must hold one ASCII character")
            .label(span, "this would be a number, such as 65 for `'A'`")
            .hint("to write any other text, use `print \"...\"`")),
    }
}
