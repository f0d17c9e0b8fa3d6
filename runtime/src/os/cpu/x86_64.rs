//! The assembly code for x86-64.

use core::arch::asm;

/// Stores the callee-saved registers of both calling conventions, and returns the stack pointer.
#[inline(always)]
pub fn save_registers(registers: &mut [usize; 28]) -> usize {
    let stack_pointer;
    // SAFETY: the stores fill `registers` exactly.
    unsafe {
        asm!(
            ".irp register, rbx, rbp, rsi, rdi, r12, r13, r14, r15",
            "mov [rax], \\register",
            "add rax, 8",
            ".endr",
            ".irp number, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
            "movups [rax], xmm\\number",
            "add rax, 16",
            ".endr",
            "mov rax, rsp",
            inout("rax") registers.as_mut_ptr().expose_provenance() => stack_pointer,
        );
    }
    stack_pointer
}

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch changes nothing, and never faults.
    unsafe { asm!("prefetcht0 [{}]", in(reg) address, options(nostack, preserves_flags, readonly)) }
}

/// Calls `body` on the stack from `lowest` to `highest`, as the outermost frame.
///
/// # Safety
/// That memory must be writable, aligned to 16 bytes, and used for nothing else.
#[cfg(unix)]
#[unsafe(naked)]
pub unsafe extern "C" fn switch_stack(lowest: usize, highest: usize, body: super::StackBody) -> ! {
    core::arch::naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined rip",
        "mov rsp, rsi",
        "xor ebp, ebp",
        "call rdx",
        "ud2",
        ".cfi_endproc",
    )
}

#[cfg(all(target_os = "linux", not(test)))]
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    core::arch::naked_asm!("xor ebp, ebp", "mov rdi, rsp", "call {}", sym super::system::enter)
}

/// # Safety
/// The arguments must be valid for the call `number`.
#[cfg(target_os = "linux")]
#[inline(always)]
pub unsafe fn syscall(number: u32, [a, b, c, d, e, f]: [usize; 6]) -> isize {
    let result;
    // SAFETY: the caller vouches for the call, and the kernel changes only rax, rcx and r11.
    unsafe {
        asm!(
            "syscall",
            inout("rax") number as isize => result,
            in("rdi") a, in("rsi") b, in("rdx") c, in("r10") d, in("r8") e, in("r9") f,
            lateout("rcx") _, lateout("r11") _,
            options(nostack),
        );
    }
    result
}
