//! The tokens of one line of printed IR.

use std::str::FromStr;

use cranelift_entity::EntityRef;

pub type Result<T> = std::result::Result<T, String>;

/// What is left of a line.
#[derive(Clone, Copy)]
pub struct Tokens<'a>(&'a str);

impl<'a> Tokens<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line.trim())
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// A name, a number, or else one character.
    pub fn peek(self) -> &'a str {
        let is_in_word = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
        let word = self.0.find(|c| !is_in_word(c)).unwrap_or(self.0.len());
        &self.0[..word.max(self.0.chars().next().map_or(0, char::len_utf8))]
    }

    pub fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.0 = self.0[token.len()..].trim_start();
        token
    }

    pub fn second(mut self) -> &'a str {
        self.take();
        self.peek()
    }

    pub fn accept(&mut self, token: &str) -> bool {
        self.peek() == token && !self.take().is_empty()
    }

    /// Takes the tokens of `phrase`, which blanks separate.
    pub fn expect(&mut self, phrase: &str) -> Result<()> {
        let missing = phrase.split(' ').find(|token| !self.accept(token));
        missing.map_or(Ok(()), |token| Err(format!("expected `{token}`, found `{}`", self.peek())))
    }

    /// A number, or the name of a type or an operation.
    pub fn parse<T: FromStr>(&mut self) -> Result<T> {
        let token = self.take();
        token.parse().map_err(|_| format!("unexpected `{token}`"))
    }

    /// A numbered name such as `global3`.
    pub fn entity<T: EntityRef>(&mut self, prefix: &str) -> Result<T> {
        let token = self.take();
        let number = token.strip_prefix(prefix).and_then(|digits| digits.parse().ok());
        number.map(T::new).ok_or(format!("expected `{prefix}` and a number, found `{token}`"))
    }

    pub fn in_parentheses<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let result = inside(self)?;
        self.expect(")").map(|()| result)
    }

    /// Any number of items, with commas between them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        if !["", ")", ";"].contains(&self.peek()) {
            items.push(item(self)?);
            while self.accept(",") {
                items.push(item(self)?);
            }
        }
        Ok(items)
    }

    /// A string with Rust's escapes. Each `\xNN` gives one character.
    pub fn string(&mut self) -> Result<String> {
        let mut rest = self.0.strip_prefix('"').ok_or("expected a string")?.chars();
        let of_code = |digits: String| {
            let character = u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32);
            character.ok_or(format!("`{digits}` is not a character's code"))
        };
        let mut text = String::new();
        loop {
            text.push(match rest.next().ok_or("the string does not end")? {
                '"' => break,
                '\\' => match rest.next().unwrap_or_default() {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    '0' => '\0',
                    'x' => of_code(rest.by_ref().take(2).collect())?,
                    'u' => of_code(rest.by_ref().skip(1).take_while(|&c| c != '}').collect())?,
                    itself => itself,
                },
                plain => plain,
            });
        }
        self.0 = rest.as_str().trim_start();
        Ok(text)
    }
}
