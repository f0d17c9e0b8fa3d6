//! The words and marks that a program is made of.

use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Keyword(Keyword),
    Name,
    /// Its value is worked out from its text, when the parser takes it.
    Literal(LiteralKind),
    /// One character of ASCII punctuation.
    Mark(char),
    /// An f-string is this, then literals and holes, then `FormatEnd`.
    FormatStart,
    FormatEnd,
    HoleStart,
    HoleEnd,
    /// One or more line ends.
    Newline,
    EndOfFile,
    /// An index into the file's lexical errors. The parser reports it when it reaches this token.
    Mistake(u32),
}

/// How a literal is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiteralKind {
    Number,
    Character,
    String,
    /// The text of an f-string between two holes.
    FormatText,
}

impl TokenKind {
    /// `A` is the one word of the syntax that is not reserved.
    pub fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::Keyword(Keyword::A))
    }

    pub fn starts_statement(self) -> bool {
        matches!(self, Self::Keyword(keyword) if Keyword::FIRST_ON_A_LINE.contains(&keyword))
    }

    /// Whether a `(` right after this shares the operator's level of nesting, as in `NOT (a)`.
    pub fn shares_level_with_group(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Self::Mark('-')
                | Self::Keyword(NOT | BOTH | EITHER | LINK | AND | OR | IN | OF | INTERPRET)
        )
    }
}

impl From<Keyword> for TokenKind {
    fn from(keyword: Keyword) -> Self {
        Self::Keyword(keyword)
    }
}

impl From<char> for TokenKind {
    fn from(mark: char) -> Self {
        Self::Mark(mark)
    }
}

macro_rules! keywords {
    ($($word:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(clippy::upper_case_acronyms, reason = "the parser then reads like the language")]
        pub enum Keyword {
            $($word),*
        }

        impl Keyword {
            pub const ALL: &[Self] = &[$(Self::$word),*];

            pub fn from_text(text: &str) -> Option<Self> {
                match text {
                    $(stringify!($word) => Some(Self::$word),)*
                    _ => None,
                }
            }

            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$word => stringify!($word)),*
                }
            }
        }
    };
}

keywords! {
    A ACCEPTED AN AND ARE ARGUMENTS ATTRIBUTE BITSET BOOLEAN BOTH BREAK BY CHANGE CHARACTER CLASS
    CODES COMPLEX CONSTANT CONTINUE DECLARE DECREASES DEFAULT DEFINE DICTIONARY DIVIDED DOUBLE
    EITHER END ENDIF ENDLOOP EQUAL FALSE FLOAT FOLLOWING FOR FORCIBLY FOREVER FUNCTION GET GREATER
    HCTIWS IF IN INCREASES INIT INITIALIZE INLINELY INPUT INTEGER INTERPRET IS IT ITS LESS LINK
    LIST LONG LONGER LOOP MAXIMA MEDIUM MINIMA MINUS MODULO MULTIPLY NAMED NIL NOT OBJECT OF OR
    OTHERWISE PASS PLUS PRINT RANGE RETURN RETURNS SET SHORT SINGLE START STRING SWITCH THAN THE
    THEN TIMES TO TOGETHER TRUE TUPLE TYPE UNTIL USE VALUE VOID WIDE WITH
}

impl Keyword {
    /// The words that begin a statement, or a further part of one.
    pub const FIRST_ON_A_LINE: &[Self] = {
        use Keyword::*;
        &[
            BREAK, CHANGE, CONTINUE, DECLARE, DECREASES, DEFAULT, DEFINE, END, ENDIF, ENDLOOP, GET,
            HCTIWS, IF, INCREASES, INPUT, LOOP, OTHERWISE, PASS, PRINT, RETURN, SET, START, SWITCH,
            USE,
        ]
    };

    /// Whether a line that begins with this word opens, divides or closes a block.
    pub fn shapes_blocks(self) -> bool {
        use Keyword::*;
        matches!(self, IF | OTHERWISE | ENDIF | SWITCH | DEFAULT | HCTIWS | LOOP | ENDLOOP)
    }
}

/// The words as a program spells them.
pub fn phrase(words: &[Keyword]) -> String {
    words.iter().map(|word| word.text()).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::editor::vscode;

    #[test]
    fn the_vscode_grammar_has_exactly_the_keywords() {
        let keywords = Keyword::ALL.iter().map(|keyword| keyword.text().into());
        assert_eq!(vscode::keywords("rilolcode"), keywords.collect());
    }
}
