//! Reads the control group's memory limit, past which the kernel kills the program silently.

use core::ffi::CStr;

use super::read_file;

/// For each version of control groups: what precedes the group's path in `/proc/self/cgroup`,
/// where the groups are mounted, and the file that holds a group's limit.
const VERSIONS: [[&[u8]; 3]; 2] = [
    [b":", b"/sys/fs/cgroup", b"/memory.max"],
    [b"memory:", b"/sys/fs/cgroup/memory", b"/memory.limit_in_bytes"],
];

/// The lowest limit of this process's group and the groups around it.
#[cold] // Every program has this and runs it once, so its size matters most.
pub fn memory_limit() -> usize {
    let mut buffer = [0; 2048];
    let memberships =
        read_file_at([b"/proc/self/cgroup", b"", b""], &mut buffer).unwrap_or_default();
    let mut lowest = usize::MAX;
    for line in memberships.split(|&byte| byte == b'\n') {
        let after_number = line.splitn(2, |&byte| byte == b':').nth(1).unwrap_or_default();
        for [controller, mount, file] in VERSIONS {
            let mut group = after_number.strip_prefix(controller);
            while let Some(path) = group {
                lowest = lowest.min(number_in([mount, path, file]).unwrap_or(usize::MAX));
                group = path.iter().rposition(|&byte| byte == b'/').and_then(|end| path.get(..end));
            }
        }
    }
    lowest
}

/// The number in the file whose path is made of `parts`. A group with no limit holds `max`.
#[cold]
fn number_in(parts: [&[u8]; 3]) -> Option<usize> {
    let mut buffer = [0; 32];
    let text = read_file_at(parts, &mut buffer)?;
    text.strip_suffix(b"\n")?.iter().try_fold(0usize, |number, &byte| {
        number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)? as usize)
    })
}

/// No constant here ends in a zero byte: the linker would keep it with all others that do, which are
/// the runtime's messages.
#[cold]
#[inline(never)]
fn read_file_at<'a>(parts: [&[u8]; 3], buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    let mut path = [0; 512];
    for (place, &byte) in path.iter_mut().zip(parts.into_iter().flatten()) {
        *place = byte;
    }
    read_file(CStr::from_bytes_until_nul(&path).ok()?, buffer)
}
