//! The printed forms of values, and the shorter ones that messages show.

use alloc::string::{String, ToString};
use core::cell::Cell;
use core::fmt::{self, Display, Formatter, Write};

use dashu_int::ops::BitTest;

use super::dictionary::Entries;
use super::integer::Big;
use super::sequence::Sequence;
use super::text::char_of;
use super::walk::Walk;
use super::{Value, View};
use crate::abi::layout;
use crate::abi::types::BuiltinType;
use crate::number::Number;
use crate::program;

/// In a container's header while its elements are being printed.
const OPEN: u64 = 1 << 8;

impl Display for Value {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.as_text() {
            Some(text) => out.write_str(&text.chars().utf8()),
            None => write_literal(*self, out),
        }
    }
}

/// Writes the form that a value has inside a container.
pub fn write_literal(value: Value, out: &mut dyn Write) -> fmt::Result {
    Printer { out, is_brief: false }.literal(value)
}

struct Printer<'a> {
    out: &'a mut dyn Write,
    /// Whether this is for a message, which must not take long.
    is_brief: bool,
}

impl Printer<'_> {
    fn literal(&mut self, value: Value) -> fmt::Result {
        let Some(outermost) = self.begin(value)? else { return Ok(()) };
        let mut walk = Walk::new(outermost);
        loop {
            if let Some((separator, part)) = walk.current.next_part() {
                self.out.write_str(separator)?;
                if let Some(inner) = self.begin(part)? {
                    walk.enter(inner);
                }
            } else {
                self.out.write_str(walk.current.closing)?;
                if !walk.leave() {
                    return Ok(());
                }
            }
        }
    }

    /// Writes all of a value, or else the start of a container, which it gives.
    fn begin(&mut self, value: Value) -> Result<Option<Opened>, fmt::Error> {
        let out = &mut *self.out;
        match value.with_cell().view() {
            View::Small(integer) => out.write_str(itoa::Buffer::new().format(integer)),
            View::Big(big) if self.is_brief && is_too_long_to_show(big) => {
                write!(out, "an INTEGER of {} bits", big.get().bit_len())
            }
            View::Big(big) => write!(out, "{}", big.get()),
            View::Float(float) => write!(out, "{}", Number::Float(float)),
            View::Number(number) => write!(out, "{}", number.get()),
            View::Nil => out.write_str("NIL"),
            View::Boolean(truth) => out.write_str(if truth { "TRUE" } else { "FALSE" }),
            View::Character(character) => self.quoted([character].into_iter(), '\'', "\\q"),
            View::Text(text) => self.quoted(text.chars().codes().map(char_of), '"', "\\Q"),
            View::Bitset(bits) => {
                let mut digits =
                    (0..bits.len()).rev().map(|at| if bits.get(at) { "1" } else { "0" });
                digits.try_for_each(|digit| out.write_str(digit))
            }
            View::Object(header) => {
                out.write_str(program::class_name((header >> layout::CLASS_SHIFT) as usize))
            }
            View::List(list) => return self.open(list.header(), ["[", "]"], Parts::Elements(list)),
            View::Tuple(tuple) => {
                let closing = if tuple.len() == 1 { ",)" } else { ")" };
                return self.open(tuple.header(), ["(", closing], Parts::Elements(tuple));
            }
            View::Dictionary(dictionary) => {
                let parts = Parts::Entries(dictionary.entries(), None);
                return self.open(&dictionary.head.header, ["{", "}"], parts);
            }
        }
        .map(|()| None)
    }

    fn quoted(
        &mut self,
        text: impl Iterator<Item = char>,
        quote: char,
        escaped_quote: &str,
    ) -> fmt::Result {
        let out = &mut *self.out;
        out.write_char(quote)?;
        for character in text {
            match character {
                '\n' => out.write_str("\\n"),
                '\t' => out.write_str("\\t"),
                '\\' => out.write_str("\\\\"),
                _ if character == quote => out.write_str(escaped_quote),
                _ => out.write_char(character),
            }?;
        }
        out.write_char(quote)
    }

    fn open(
        &mut self,
        header: &'static Cell<u64>,
        [opening, closing]: [&'static str; 2],
        parts: Parts,
    ) -> Result<Option<Opened>, fmt::Error> {
        self.out.write_str(opening)?;
        if header.replace(header.get() | OPEN) & OPEN == 0 {
            return Ok(Some(Opened { header, closing, parts, written: 0 }));
        }
        self.out.write_str("...")?;
        self.out.write_str(closing.trim_start_matches(',')).map(|()| None)
    }
}

/// A container whose parts are being printed.
struct Opened {
    header: &'static Cell<u64>,
    closing: &'static str,
    parts: Parts,
    written: usize,
}

enum Parts {
    Elements(Sequence),
    /// With the value of the key that has just been written.
    Entries(Entries<'static>, Option<Value>),
}

impl Opened {
    /// With what comes before it.
    fn next_part(&mut self) -> Option<(&'static str, Value)> {
        let index = self.written;
        self.written += 1;
        let part = match &mut self.parts {
            Parts::Elements(sequence) => (index < sequence.len()).then(|| sequence.get(index))?,
            Parts::Entries(entries, waiting) => {
                if let Some(value) = waiting.take() {
                    return Some((": ", value));
                }
                let (key, value) = entries.next()?;
                *waiting = Some(value);
                key
            }
        };
        Some((if index > 0 { ", " } else { "" }, part))
    }
}

impl Drop for Opened {
    fn drop(&mut self) {
        self.header.update(|header| header & !OPEN);
    }
}

/// A value in an error message: its type, and the start of its printed form.
pub struct Described(pub Value);

impl Display for Described {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Self(value) = *self;
        let type_name = match value.view() {
            View::Nil | View::Object(_) => return Brief(value).fmt(out),
            View::Big(big) if is_too_long_to_show(big) => return Brief(value).fmt(out),
            _ => value.builtin_type().map_or("BITSET", BuiltinType::name),
        };
        write!(out, "the {type_name} {}", Brief(value))
    }
}

/// The start of a value's printed form.
pub struct Brief(pub Value);

impl Display for Brief {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        start_of(self.0, 60).chars().map(harmless).try_for_each(|it| out.write_char(it))
    }
}

/// About the first `bytes` of the form that a value has inside a container.
pub fn start_of(value: Value, bytes: usize) -> String {
    let mut excerpt = Excerpt { text: String::new(), enough: bytes };
    if (Printer { out: &mut excerpt, is_brief: true }).literal(value).is_err() {
        excerpt.text.push_str("...");
    }
    excerpt.text
}

/// A whole string in a message, for one such as a path, whose end matters.
pub struct Quoted(pub Value);

impl Display for Quoted {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let text = self.0.to_string();
        write!(out, "\"{}\"", String::from_iter(text.chars().map(harmless)))
    }
}

/// A control character would act on the terminal.
fn harmless(character: char) -> char {
    if character.is_control() { char::REPLACEMENT_CHARACTER } else { character }
}

/// Finding even the first digits of a huge number takes long.
fn is_too_long_to_show(integer: &Big) -> bool {
    integer.get().bit_len() > 10_000
}

/// Refuses more text once it has enough for a message.
struct Excerpt {
    text: String,
    enough: usize,
}

impl Write for Excerpt {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            if self.text.len() >= self.enough {
                return Err(fmt::Error);
            }
            self.text.push(character);
        }
        Ok(())
    }
}
