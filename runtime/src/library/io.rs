//! RiLOLCODE's `STDIO` library.

use alloc::string::{String, ToString};

use super::{integer_for, text_for};
use crate::failure::fail;
use crate::os::file::{self, FileFailure, Mode};
use crate::stream::decoder::Decoder;
use crate::stream::{input, text_input};
use crate::value::Value;
use crate::value::display::{Described, Quoted};
use crate::value::text::Text;
use crate::{os, output};

fn text_of(bytes: &[u8]) -> Value {
    Text::of_utf8(&String::from_utf8_lossy(bytes)).into()
}

pub fn read_all() -> Value {
    text_of(&text_input::rest())
}

pub fn read_byte() -> Value {
    input::read_as(input::Reading::Bytes);
    input::read_byte(-1).into()
}

pub fn write_byte(byte: Value) {
    match integer_for("WRITE_BYTE", byte) {
        byte @ 0..=255 => output::write_byte(byte),
        _ => fail!("WRITE_BYTE takes a byte from 0 to 255, not {}", Described(byte)),
    }
}

pub fn print_error(value: Value) {
    let line = value.to_string() + "\n";
    output::flush();
    os::write_error(&[line.as_bytes()]);
}

pub fn read_file(path: Value) -> Value {
    read(path).unwrap_or_else(|it| fail!("READ_FILE cannot read {}: {}", Quoted(path), it.cause()))
}

pub fn read_file_or_nil(path: Value) -> Value {
    read(path).unwrap_or(Value::NIL)
}

fn read(path: Value) -> Result<Value, FileFailure> {
    let name = text_for("READ_FILE", path);
    // The file may be the terminal, and a prompt must be seen before the program waits.
    output::flush();
    Ok(text_of(&Decoder::decode_all(&file::read(&name.chars().utf8())?)))
}

pub fn write_file(path: Value, value: Value) {
    write("WRITE_FILE", path, Mode::Replace, value);
}

pub fn append_file(path: Value, value: Value) {
    write("APPEND_FILE", path, Mode::Append, value);
}

fn write(function: &str, path: Value, mode: Mode, value: Value) {
    // Printing can fail, so it comes before the file is emptied.
    let (name, text) = (text_for(function, path), value.to_string());
    // The file may be where the output goes.
    output::flush();
    if let Err(failure) = file::write(&name.chars().utf8(), mode, text.as_bytes()) {
        fail!("{function} cannot write {}: {}", Quoted(path), failure.cause());
    }
}
