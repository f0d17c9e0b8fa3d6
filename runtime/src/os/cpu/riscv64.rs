//! The assembly code for 64-bit RISC-V.

use core::arch::{asm, naked_asm};

/// Stores the callee-saved registers, and returns the stack pointer.
#[inline(always)]
pub fn save_registers(registers: &mut [usize; 24]) -> usize {
    let stack_pointer;
    // SAFETY: the stores fill `registers` exactly.
    unsafe {
        asm!(
            ".irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11",
            "sd s\\number, 0(t0)",
            "fsd fs\\number, 8(t0)",
            "addi t0, t0, 16",
            ".endr",
            "mv t0, sp",
            inout("t0") registers.as_mut_ptr().expose_provenance() => stack_pointer,
        );
    }
    stack_pointer
}

/// Calls `body` on the stack from `lowest` to `highest`, as the outermost frame.
///
/// # Safety
/// That memory must be writable, aligned to 16 bytes, and used for nothing else.
#[unsafe(naked)]
pub unsafe extern "C" fn switch_stack(lowest: usize, highest: usize, body: super::StackBody) -> ! {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined ra",
        "mv sp, a1",
        "li s0, 0",
        "jalr a2",
        "unimp",
        ".cfi_endproc",
    )
}

#[cfg(all(target_os = "linux", not(test)))]
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!(
        // A linker may turn addresses into offsets from gp.
        ".option push",
        ".option norelax",
        "lla gp, __global_pointer$",
        ".option pop",
        "li ra, 0",
        "mv a0, sp",
        "tail {}", sym super::system::enter)
}

/// # Safety
/// The arguments must be valid for the call `number`.
#[cfg(target_os = "linux")]
#[inline(always)]
pub unsafe fn syscall(number: u32, [a, b, c, d, e, f]: [usize; 6]) -> isize {
    let result;
    // SAFETY: the caller vouches for the call, and the kernel changes only the result's register.
    unsafe {
        asm!(
            "ecall",
            in("a7") number as usize,
            inout("a0") a => result,
            in("a1") b, in("a2") c, in("a3") d, in("a4") e, in("a5") f,
            options(nostack),
        );
    }
    result
}
