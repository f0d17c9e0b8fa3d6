//! The functions of C's `string.h` that compiled Rust calls.
//!
//! Short lengths take no loop: two pieces, one from each end, overlap in the middle.

use core::arch::asm;

/// Sixteen bytes, in one register if the processor has vector registers.
#[cfg(target_arch = "x86_64")]
type Block = core::arch::x86_64::__m128i;
#[cfg(target_arch = "aarch64")]
type Block = core::arch::aarch64::uint8x16_t;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Block = u128;

const BLOCK: usize = size_of::<Block>();

/// The length from which x86-64's string instructions make up for their slow start.
#[cfg(target_arch = "x86_64")]
const LONG: usize = 2048;

/// Keeps LLVM from turning the loop inside `memcpy` or `memset` into a call of that function.
#[inline(always)]
fn keep_as_loop() {
    // SAFETY: there is no instruction.
    unsafe { asm!("", options(nostack, preserves_flags)) }
}

/// # Safety
/// `base` must be readable for a `T` at `offset`.
#[inline(always)]
unsafe fn load<T>(base: *const u8, offset: usize) -> T {
    // SAFETY: the caller vouches for the range.
    unsafe { base.add(offset).cast::<T>().read_unaligned() }
}

/// # Safety
/// `base` must be writable for a `T` at `offset`.
#[inline(always)]
unsafe fn store<T>(base: *mut u8, offset: usize, value: T) {
    // SAFETY: the caller vouches for the range.
    unsafe { base.add(offset).cast::<T>().write_unaligned(value) }
}

/// # Safety
/// Both ranges must be valid, and `length` from one to two `T`s.
#[inline(always)]
unsafe fn move_ends<T>(to: *mut u8, from: *const u8, length: usize) {
    let last = length - size_of::<T>();
    // SAFETY: both pieces lie within `length`.
    unsafe {
        let (head, tail) = (load::<T>(from, 0), load::<T>(from, last));
        store(to, 0, head);
        store(to, last, tail);
    }
}

/// # Safety
/// Both ranges must be valid for `length` bytes.
#[inline(always)]
unsafe fn copy(to: *mut u8, from: *const u8, length: usize) -> *mut u8 {
    // SAFETY: each arm's lengths are those that its function takes.
    unsafe {
        match length {
            33.. => move_long(to, from, length),
            16.. => move_ends::<Block>(to, from, length),
            8.. => move_ends::<u64>(to, from, length),
            4.. => move_ends::<u32>(to, from, length),
            2.. => move_ends::<u16>(to, from, length),
            1 => *to = *from,
            0 => {}
        }
    }
    to
}

/// # Safety
/// Both ranges must be valid for `length` bytes, which is more than two blocks.
#[inline(always)]
unsafe fn move_long(to: *mut u8, from: *const u8, length: usize) {
    const STEP: usize = 2 * BLOCK;
    let last = length - STEP;
    // SAFETY: every offset is from 0 to `last`. The direction reads each byte before it is
    // overwritten, and the piece that is stored last was loaded first.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        if length >= LONG && to.addr().abs_diff(from.addr()) >= length {
            asm!(
                "rep movsb",
                inout("rdi") to => _, inout("rsi") from => _, inout("rcx") length => _,
                options(nostack, preserves_flags),
            );
            return;
        }
        let forwards = to.addr().wrapping_sub(from.addr()) >= length;
        let (mut offset, step, end) =
            if forwards { (0, STEP, last) } else { (last, STEP.wrapping_neg(), 0) };
        let (first, second) = (load::<Block>(from, end), load::<Block>(from, end + BLOCK));
        while offset <= last {
            move_ends::<Block>(to.add(offset), from.add(offset), STEP);
            offset = offset.wrapping_add(step);
            keep_as_loop();
        }
        store(to, end, first);
        store(to, end + BLOCK, second);
    }
}

/// # Safety
/// Both ranges must be valid for `length` bytes.
#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn memcpy(to: *mut u8, from: *const u8, length: usize) -> *mut u8 {
    // SAFETY: the caller vouches for the ranges.
    unsafe { copy(to, from, length) }
}

/// # Safety
/// Both ranges must be valid for `length` bytes.
#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn memmove(to: *mut u8, from: *const u8, length: usize) -> *mut u8 {
    // SAFETY: the caller vouches for the ranges.
    unsafe { copy(to, from, length) }
}

/// # Safety
/// The range must be valid, and `length` from one to two `T`s.
#[inline(always)]
unsafe fn fill_ends<T: Copy>(to: *mut u8, piece: T, length: usize) {
    // SAFETY: both pieces lie within `length`.
    unsafe {
        store(to, 0, piece);
        store(to, length - size_of::<T>(), piece);
    }
}

/// # Safety
/// The range must be valid for `length` bytes.
#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn memset(to: *mut u8, byte: i32, length: usize) -> *mut u8 {
    let word = u64::from(byte as u8) * 0x0101_0101_0101_0101;
    // SAFETY: any bits are a `Block`, and each arm stays within the lengths that it matches.
    unsafe {
        let block = core::mem::transmute::<[u64; 2], Block>([word; 2]);
        match length {
            #[cfg(target_arch = "x86_64")]
            LONG.. => asm!(
                "rep stosb",
                inout("rdi") to => _, inout("rcx") length => _, in("eax") byte,
                options(nostack, preserves_flags),
            ),
            33.. => {
                let last = length - 2 * BLOCK;
                let mut offset = 0;
                while offset < last {
                    fill_ends(to.add(offset), block, 2 * BLOCK);
                    offset += 2 * BLOCK;
                    keep_as_loop();
                }
                fill_ends(to.add(last), block, 2 * BLOCK);
            }
            16.. => fill_ends(to, block, length),
            8.. => fill_ends(to, word, length),
            4.. => fill_ends(to, word as u32, length),
            2.. => fill_ends(to, word as u16, length),
            1 => *to = word as u8,
            0 => {}
        }
    }
    to
}

/// # Safety
/// Both ranges must be valid for `length` bytes.
#[inline(always)]
unsafe fn compare(left: *const u8, right: *const u8, length: usize) -> i32 {
    // Read as big-endian numbers, pieces compare as their bytes do.
    let key = |base: *const u8, offset: usize| -> u64 {
        // SAFETY: each arm reads within its lengths, and below, `offset` is at most `length - 8`.
        unsafe {
            let half = |at| u64::from(u32::from_be(load(base, at)));
            let byte = |at| u64::from(load::<u8>(base, at));
            match length {
                8.. => u64::from_be(load(base, offset)),
                4.. => half(0) << 32 | half(length - 4),
                1.. => byte(0) << 16 | byte(length / 2) << 8 | byte(length - 1),
                0 => 0,
            }
        }
    };
    let last = length.saturating_sub(8);
    let mut offset = 0;
    while offset < last && key(left, offset) == key(right, offset) {
        offset += 8;
    }
    key(left, offset.min(last)).cmp(&key(right, offset.min(last))) as i32
}

/// # Safety
/// Both ranges must be valid for `length` bytes.
#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn memcmp(left: *const u8, right: *const u8, length: usize) -> i32 {
    // SAFETY: the caller vouches for the ranges.
    unsafe { compare(left, right, length) }
}

/// # Safety
/// Both ranges must be valid for `length` bytes.
#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn bcmp(left: *const u8, right: *const u8, length: usize) -> i32 {
    // SAFETY: the caller vouches for the ranges.
    unsafe { compare(left, right, length) }
}

/// # Safety
/// `text` must be readable up to a zero byte.
#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn strlen(text: *const u8) -> usize {
    let mut length = 0;
    // SAFETY: no byte before this one was zero.
    while unsafe { load::<u8>(text, length) } != 0 {
        length += 1;
        keep_as_loop();
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lengths() -> impl Iterator<Item = usize> {
        (0..140).chain([2047, 2048, 2049, 3000])
    }

    fn pattern() -> Vec<u8> {
        (0..7000).map(|index| (index % 251 + 1) as u8).collect()
    }

    #[test]
    fn moves_between_ranges_that_overlap_in_any_way() {
        for length in lengths() {
            for to in (0..140).chain([3500]) {
                let (mut expected, mut actual) = (pattern(), pattern());
                expected.copy_within(70..70 + length, to);
                let base = actual.as_mut_ptr();
                let copy = if to == 3500 { memcpy } else { memmove };
                // SAFETY: both ranges lie within the pattern.
                unsafe { copy(base.add(to), base.add(70), length) };
                assert!(actual == expected, "{length} bytes to {to}");
            }
        }
    }

    #[test]
    fn fills_and_measures_exactly_the_range() {
        for length in lengths() {
            let (mut expected, mut actual) = (pattern(), pattern());
            expected[3..3 + length].fill(0xfe);
            // SAFETY: the range lies within the pattern.
            unsafe { memset(actual.as_mut_ptr().add(3), -2, length) };
            assert!(actual == expected, "{length} bytes");
            actual[length] = 0;
            // SAFETY: there is a zero byte.
            assert_eq!(unsafe { strlen(actual.as_ptr()) }, length);
        }
    }

    #[test]
    fn the_first_difference_decides_a_comparison() {
        for length in 0..40 {
            for at in 0..=length {
                let (low, mut high) = (pattern(), pattern());
                high[at] = 255;
                high[at + 1] = 0;
                let expected = i32::from(at < length);
                // SAFETY: both ranges lie within the patterns.
                unsafe {
                    assert_eq!(memcmp(high.as_ptr(), low.as_ptr(), length), expected);
                    assert_eq!(memcmp(low.as_ptr(), high.as_ptr(), length), -expected);
                    assert_eq!(bcmp(high.as_ptr(), low.as_ptr(), length), expected);
                }
            }
        }
    }
}
