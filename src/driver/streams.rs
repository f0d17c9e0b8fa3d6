//! esoc's own standard streams, and the wording of input and output errors.

use std::io::{self, ErrorKind, Read, Write};
use std::thread;
use std::time::Duration;

use crate::diagnostic::Diagnostic;

/// Writes to standard output. A reader that stops early, like `head`, is no error.
pub fn print(bytes: &[u8]) -> Result<(), Diagnostic> {
    print_to(io::stdout(), bytes)
}

/// Like `print`, but drops the text's colours where they are not wanted.
pub fn print_styled(text: &str) -> Result<(), Diagnostic> {
    print_to(anstream::stdout(), text.as_bytes())
}

fn print_to(output: impl Write, bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut output = Blocking(output);
    match output.write_all(bytes).and_then(|()| output.flush()).and_then(|()| was_writable()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write the output: {}", cause(&error))))
        }
        _ => Ok(()),
    }
}

/// `io::Stdout` reports success when its descriptor is not open for writing.
fn was_writable() -> io::Result<()> {
    #[cfg(unix)]
    let is_writable = {
        use rustix::fs::{OFlags, fcntl_getfl};

        fcntl_getfl(io::stdout()).is_ok_and(|flags| flags.intersects(OFlags::WRONLY | OFlags::RDWR))
    };
    #[cfg(windows)]
    let is_writable = !std::os::windows::io::AsRawHandle::as_raw_handle(&io::stdout()).is_null();
    if is_writable { Ok(()) } else { Err(io::Error::other("the stream is closed")) }
}

/// What the system said, as the end of a sentence and without the error's number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let mut text = text.split(" (os error").next().unwrap_or_default().to_owned();
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    text
}

/// A stream that waits when it is not ready, even if another process has made it non-blocking.
pub struct Blocking<S>(pub S);

fn retry_until_ready<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                thread::sleep(Duration::from_millis(1));
            }
            result => return result,
        }
    }
}

impl<S: Read> Read for Blocking<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        retry_until_ready(|| self.0.read(buffer))
    }
}

impl<S: Write> Write for Blocking<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        retry_until_ready(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        retry_until_ready(|| self.0.flush())
    }
}
