//! How operators and types are spelt, for the parser to read and for messages and listings to show.

use std::fmt;
use std::sync::LazyLock;

use super::token::Keyword::{self, *};
use super::token::phrase;
use super::tree::{BuiltinType, Operator};
use crate::diagnostic::Hint;
use crate::source::Span;

/// An operator that ends in `EQUAL` may be followed by `TO`.
pub const OPERATORS: [(&[Keyword], Operator); 12] = [
    (&[PLUS], Operator::Add),
    (&[MINUS], Operator::Subtract),
    (&[MULTIPLY, BY], Operator::Multiply),
    (&[DIVIDED, BY], Operator::Divide),
    (&[INTEGER, DIVIDED, BY], Operator::FloorDivide),
    (&[MODULO], Operator::Modulo),
    (&[IS, EQUAL], Operator::Equal),
    (&[IS, NOT, EQUAL], Operator::NotEqual),
    (&[IS, LESS, THAN], Operator::Less),
    (&[IS, LESS, OR, EQUAL], Operator::LessOrEqual),
    (&[IS, GREATER, THAN], Operator::Greater),
    (&[IS, GREATER, OR, EQUAL], Operator::GreaterOrEqual),
];

/// The words of each built-in type's name. `NIL` is a second name for `VOID`.
pub static TYPES: LazyLock<Vec<(Vec<Keyword>, BuiltinType)>> = LazyLock::new(|| {
    let keyword = |word| Keyword::from_text(word).expect("a type's name is made of keywords");
    let named = BuiltinType::ALL.map(|ty| (ty.name().split(' ').map(keyword).collect(), ty));
    named.into_iter().chain([(vec![NIL], BuiltinType::Void)]).collect()
});

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (words, _) = OPERATORS.iter().find(|(_, it)| it == self).expect("all are listed");
        let to = if *self == Self::Equal { " TO" } else { "" };
        write!(f, "{}{to}", phrase(words))
    }
}

impl fmt::Display for BuiltinType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// What RiLOLCODE writes for a word that other languages have, in any letter case.
pub fn translation(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_uppercase().as_str() {
        "ELSE" => "OTHERWISE",
        "ELIF" | "ELSEIF" | "ELSIF" => "OTHERWISE IF",
        "WHILE" => "LOOP THE CODES UNTIL condition IS NOT TRUE:",
        "FOR" | "REPEAT" => "LOOP THE CODES FOR (I IN RANGE(first, last)) TIMES:",
        "CASE" => "IF RETURNS value THEN",
        "ENDSWITCH" => "HCTIWS",
        "ENDFOR" | "ENDWHILE" => "ENDLOOP",
        "DEF" | "FUNCTION" => "DEFINE A FUNCTION NAMED name",
        "CLASS" => "DEFINE A CLASS NAMED Name",
        "VAR" | "LET" => "DEFINE name AND INITIALIZE IT TO value",
        "CONST" => "DECLARE A CONSTANT name",
        "IMPORT" | "INCLUDE" => "USE",
        "VISIBLE" | "ECHO" => "PRINT",
        "NONE" | "NULL" => "NIL",
        "LEN" => "value.LENGTH",
        "MAX" => "MAXIMA IN a AND b",
        "MIN" => "MINIMA IN a AND b",
        "INT" => "INTEGER",
        "STR" => "STRING",
        "BOOL" => "BOOLEAN",
        "CHAR" => "CHARACTER",
        "DICT" => "DICTIONARY",
        _ => return None,
    })
}

/// The hint for a `word` at `span` that would be a keyword in upper case.
pub fn upper_case_hint(word: &str, span: Span) -> Option<Hint> {
    let keyword = Keyword::from_text(&word.to_ascii_uppercase())?.text();
    let advice = || format!("keywords are upper case: write `{keyword}`");
    (keyword != word).then(|| Hint::fix(advice(), span, keyword))
}

/// The `advice` to write `words` for what is at `span`. It is a fix unless the words have
/// placeholders, which are in lower case.
pub fn rewording(advice: String, span: Span, words: &str) -> Hint {
    if words.contains(char::is_lowercase) { advice.into() } else { Hint::fix(advice, span, words) }
}
