//! Printing values, to the output or into strings.

use alloc::string::ToString;
use core::fmt::{self, Write};

use crate::output;
use crate::value::display::write_literal;
use crate::value::text::{Chars, Short, Text};
use crate::value::{Value, View};

pub fn print(value: Value) {
    struct Output;
    impl Write for Output {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            output::write(text.as_bytes());
            Ok(())
        }
    }
    match value.as_text() {
        Some(text) => output::write(text.chars().utf8().as_bytes()),
        None => _ = write_literal(value, &mut Output),
    }
}

/// Calls `using` with the printed form, which is allocated only if it has to be.
#[inline]
fn with_printed<T>(value: Value, using: impl FnOnce(Chars) -> T) -> T {
    if let Some(integer) = value.as_small() {
        return using(Chars::Narrow(itoa::Buffer::new().format(integer).as_bytes()));
    }
    match value.as_text() {
        Some(text) => using(text.chars()),
        None => using(printed_form(value).expect_text().chars()),
    }
}

pub fn printed_form(value: Value) -> Value {
    match value.view() {
        View::Text(_) => value,
        View::Small(it) if let Some(short) = Short::of_integer(it) => Text::Short(short).into(),
        View::Small(_) | View::Character(_) => with_printed(value, Text::new).into(),
        _ => Text::of_utf8(&value.to_string()).into(),
    }
}

pub fn link(text: Value, value: Value) -> Value {
    let text = text.expect_text();
    let short = value.as_short_text().or_else(|| Short::of_integer(value.as_small()?));
    match short {
        Some(more) => text.followed_by_short(more),
        None => with_printed(value, |more| text.followed_by(more)),
    }
    .into()
}
