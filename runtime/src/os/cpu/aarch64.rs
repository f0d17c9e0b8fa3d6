//! The assembly code for 64-bit Arm.

use core::arch::{asm, naked_asm};

/// Stores the callee-saved registers, and returns the stack pointer.
#[inline(always)]
pub fn save_registers(registers: &mut [usize; 19]) -> usize {
    let stack_pointer;
    // SAFETY: the stores fill `registers` exactly.
    unsafe {
        asm!(
            ".irp register, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, x29",
            "str \\register, [x9], #8",
            ".endr",
            ".irp register, d8, d9, d10, d11, d12, d13, d14, d15",
            "str \\register, [x9], #8",
            ".endr",
            "mov x9, sp",
            inout("x9") registers.as_mut_ptr().expose_provenance() => stack_pointer,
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
        ".cfi_undefined x30",
        "mov sp, x1",
        "mov x29, #0",
        "blr x2",
        "brk #1",
        ".cfi_endproc",
    )
}

#[cfg(all(target_os = "linux", not(test)))]
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!("mov x29, #0", "mov x30, #0", "mov x0, sp", "b {}", sym super::system::enter)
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
            "svc #0",
            in("x8") number as usize,
            inout("x0") a => result,
            in("x1") b, in("x2") c, in("x3") d, in("x4") e, in("x5") f,
            options(nostack),
        );
    }
    result
}
