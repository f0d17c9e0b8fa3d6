//! The assembly code for IBM Z.

use core::arch::{asm, naked_asm};

/// Stores the callee-saved registers, and returns the stack pointer.
#[inline(always)]
pub fn save_registers(registers: &mut [usize; 16]) -> usize {
    let stack_pointer;
    // SAFETY: the stores fill `registers` exactly.
    unsafe {
        asm!(
            "stmg %r6, %r13, 0(%r1)",
            ".irp number, 8, 9, 10, 11, 12, 13, 14, 15",
            "std %f\\number, 8 * \\number(%r1)",
            ".endr",
            "lgr %r1, %r15",
            inout("r1") registers.as_mut_ptr().expose_provenance() => stack_pointer,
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
        ".cfi_undefined %r14",
        // A caller leaves 160 bytes for its callee to save registers in.
        "lay %r15, -160(%r3)",
        "basr %r14, %r4",
        ".word 0",
        ".cfi_endproc",
    )
}

#[cfg(all(target_os = "linux", not(test)))]
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!("lgr %r2, %r15", "lay %r15, -160(%r15)", "lghi %r14, 0", "jg {}", sym super::system::enter)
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
            "svc 0",
            in("r1") number as usize,
            inout("r2") a => result,
            in("r3") b, in("r4") c, in("r5") d, in("r6") e, in("r7") f,
            options(nostack),
        );
    }
    result
}
