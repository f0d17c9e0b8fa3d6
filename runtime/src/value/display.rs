//! The printed forms of values, and the shorter ones that messages show.

use alloc::string::String;
use core::cell::Cell;
use core::fmt::{self, Display, Formatter, Write};

use dashu_int::ops::BitTest;

use super::integer::Big;
use super::text::char_of;
use super::{Value, View};
use crate::abi::layout;
use crate::failure::check_depth;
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
    match value.view() {
        View::Small(integer) => out.write_str(itoa::Buffer::new().format(integer)),
        View::Big(big) => write!(out, "{}", big.get()),
        View::Float(float) => write!(out, "{}", Number::Float(float)),
        View::Number(number) => write!(out, "{number}"),
        View::Nil => out.write_str("NIL"),
        View::Boolean(truth) => out.write_str(if truth { "TRUE" } else { "FALSE" }),
        View::Character(character) => write_quoted([character].into_iter(), '\'', "\\q", out),
        View::Text(text) => write_quoted(text.chars().codes().map(char_of), '"', "\\Q", out),
        View::Bitset(bits) => (0..bits.len())
            .rev()
            .try_for_each(|index| out.write_str(if bits.get(index) { "1" } else { "0" })),
        View::Object(header) => {
            out.write_str(program::class_name((header >> layout::CLASS_SHIFT) as usize))
        }
        View::List(list) => write_container(list.header(), ['[', ']'], out, |out| {
            write_all(list.values(), out, write_literal)
        }),
        View::Tuple(tuple) => write_container(tuple.header(), ['(', ')'], out, |out| {
            write_all(tuple.values(), out, write_literal)?;
            out.write_str(if tuple.len() == 1 { "," } else { "" })
        }),
        View::Dictionary(dictionary) => {
            write_container(&dictionary.header, ['{', '}'], out, |out| {
                write_all(dictionary.entries(), out, |(key, value), out| {
                    write_literal(key, out)?;
                    out.write_str(": ")?;
                    write_literal(value, out)
                })
            })
        }
    }
}

fn write_quoted(
    text: impl Iterator<Item = char>,
    quote: char,
    escaped_quote: &str,
    out: &mut dyn Write,
) -> fmt::Result {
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

fn write_container(
    header: &Cell<u64>,
    [opening, closing]: [char; 2],
    out: &mut dyn Write,
    write_inside: impl FnOnce(&mut dyn Write) -> fmt::Result,
) -> fmt::Result {
    check_depth();
    out.write_char(opening)?;
    let before = header.replace(header.get() | OPEN);
    let written = if before & OPEN == 0 { write_inside(out) } else { out.write_str("...") };
    header.set(before);
    written.and_then(|()| out.write_char(closing))
}

fn write_all<T>(
    items: impl Iterator<Item = T>,
    out: &mut dyn Write,
    write_item: impl Fn(T, &mut dyn Write) -> fmt::Result,
) -> fmt::Result {
    items.enumerate().try_for_each(|(index, item)| {
        out.write_str(if index > 0 { ", " } else { "" })?;
        write_item(item, out)
    })
}

/// A value in an error message: its type, and the start of its printed form.
pub struct Described(pub Value);

impl Display for Described {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Self(value) = *self;
        let type_name = match value.view() {
            View::Nil | View::Object(_) => return Brief(value).fmt(out),
            View::Big(big) if is_too_long_to_show(big) => return Brief(value).fmt(out),
            View::Small(_) | View::Big(_) => "INTEGER",
            View::Float(_) => "FLOAT",
            View::Number(number) => number.kind().name(),
            View::Boolean(_) => "BOOLEAN",
            View::Character(_) if value.is_wide_character() => "WIDE CHARACTER",
            View::Character(_) => "CHARACTER",
            View::Text(_) => "STRING",
            View::List(_) => "LIST",
            View::Tuple(_) => "TUPLE",
            View::Dictionary(_) => "DICTIONARY",
            View::Bitset(_) => "BITSET",
        };
        write!(out, "the {type_name} {}", Brief(value))
    }
}

/// The start of a value's printed form.
pub struct Brief(pub Value);

impl Display for Brief {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if let View::Big(big) = self.0.view()
            && is_too_long_to_show(big)
        {
            return write!(out, "an INTEGER of {} bits", big.get().bit_len());
        }
        let mut excerpt = Excerpt(String::new());
        let ending = if write_literal(self.0, &mut excerpt).is_ok() { "" } else { "..." };
        write!(out, "{}{ending}", excerpt.0)
    }
}

/// Finding even the first digits of a huge number takes long.
fn is_too_long_to_show(integer: &Big) -> bool {
    integer.get().bit_len() > 10_000
}

/// Refuses more text once it has enough for a message.
struct Excerpt(String);

impl Write for Excerpt {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const ENOUGH: usize = 60;
        for character in text.chars() {
            if self.0.len() >= ENOUGH {
                return Err(fmt::Error);
            }
            let is_safe = !character.is_control();
            self.0.push(if is_safe { character } else { char::REPLACEMENT_CHARACTER });
        }
        Ok(())
    }
}
