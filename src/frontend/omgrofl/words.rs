//! Omgrofl's words. Blanks separate them, and letter case never matters.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Afk,
    Brb,
    Haxor,
    L33t,
    Lmao,
    N00b,
    Rofl,
    Roflmao,
    Rtfm,
    Stfu,
    Stfw,
    Tldr,
    Wtf,
    Iz,
    To,
    Liek,
    Uber,
    Nope,
    DevNull,
}

/// The keywords that start a statement.
const COMMANDS: [(&str, Keyword); 13] = [
    ("afk", Keyword::Afk),
    ("brb", Keyword::Brb),
    ("haxor", Keyword::Haxor),
    ("l33t", Keyword::L33t),
    ("lmao", Keyword::Lmao),
    ("n00b", Keyword::N00b),
    ("rofl", Keyword::Rofl),
    ("roflmao", Keyword::Roflmao),
    ("rtfm", Keyword::Rtfm),
    ("stfu", Keyword::Stfu),
    ("stfw", Keyword::Stfw),
    ("tldr", Keyword::Tldr),
    ("wtf", Keyword::Wtf),
];

/// The keywords that stand inside a statement.
const PARTICLES: [(&str, Keyword); 6] = [
    ("iz", Keyword::Iz),
    ("to", Keyword::To),
    ("liek", Keyword::Liek),
    ("uber", Keyword::Uber),
    ("nope", Keyword::Nope),
    ("/dev/null", Keyword::DevNull),
];

pub const COMMENT: &str = "w00t";

impl Keyword {
    /// The spellings of the keywords that start a statement.
    pub fn commands<'a>() -> impl Iterator<Item = &'a str> {
        COMMANDS.iter().map(|&(spelling, _)| spelling)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Keyword(Keyword),
    /// `l`, one or more `o`, `l`
    Variable,
    Digits,
    Other,
}

impl Token {
    pub fn of(word: &str) -> Self {
        match word.as_bytes() {
            [b'l' | b'L', os @ .., b'l' | b'L']
                if !os.is_empty() && os.iter().all(|o| o.eq_ignore_ascii_case(&b'o')) =>
            {
                Self::Variable
            }
            bytes if bytes.iter().all(u8::is_ascii_digit) => Self::Digits,
            _ => COMMANDS
                .iter()
                .chain(&PARTICLES)
                .find(|(spelling, _)| word.eq_ignore_ascii_case(spelling))
                .map_or(Self::Other, |&(_, keyword)| Self::Keyword(keyword)),
        }
    }
}

/// The words of `line`, up to its comment.
pub fn before_comment(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take_while(|word| !starts_comment(word))
}

fn starts_comment(word: &str) -> bool {
    word.get(..COMMENT.len()).is_some_and(|start| start.eq_ignore_ascii_case(COMMENT))
}

/// The comment of `line`, without the blanks at its end.
pub fn comment(line: &str) -> Option<&str> {
    let first = line.split_whitespace().find(|word| starts_comment(word))?;
    Some(line[first.as_ptr().addr() - line.as_ptr().addr()..].trim_end())
}

/// The name of the variable that has `length` letters.
pub fn variable_name(length: usize) -> String {
    format!("l{}l", "o".repeat(length - 2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::editor::vscode;

    #[test]
    fn the_vscode_grammar_has_exactly_the_keywords() {
        let keywords = COMMANDS.iter().chain(&PARTICLES).map(|&(spelling, _)| spelling.into());
        assert_eq!(vscode::keywords("omgrofl"), keywords.collect());
    }
}
