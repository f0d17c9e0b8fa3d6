// Linked just after a program, this steps through its generated code. At each instruction it has
// Windows unwind one frame, which must give back the registers that the function was called with.
#include <windows.h>

void esoc_enter(void), esoc_main(void), step_through(void);

enum { BREAKPOINT = 0xCC, TRAP_FLAG = 0x100, DEEPEST = 64 };

static CONTEXT callers[DEEPEST], unwound;
static int depth, steps;
static BYTE *last, *stop, hidden;
static DWORD64 last_rsp;

static void say(const char *text) {
    DWORD done;
    WriteFile(GetStdHandle(STD_ERROR_HANDLE), text, lstrlenA(text), &done, NULL);
}

static void require(BOOL holds, const char *complaint) {
    if (!holds) {
        say(complaint);
        ExitProcess(99);
    }
}

static void stop_at(BYTE *code) {
    DWORD before;
    VirtualProtect(code, 1, PAGE_EXECUTE_READWRITE, &before);
    stop = code;
    hidden = *code;
    *code = BREAKPOINT;
}

static BOOL is_generated(BYTE *code) {
    return (BYTE *)esoc_main <= code && code < (BYTE *)say;
}

static void check(const CONTEXT *now, const CONTEXT *caller) {
    DWORD64 base, frame;
    void *data;
    RUNTIME_FUNCTION *row = RtlLookupFunctionEntry(now->Rip, &base, NULL);
    require(row != NULL, "a function has no row");
    unwound = *now;
    RtlVirtualUnwind(UNW_FLAG_NHANDLER, base, now->Rip, row, &unwound, &data, &frame, NULL);
#define SAME(field) require(unwound.field == caller->field, #field " is wrong")
    SAME(Rip), SAME(Rsp), SAME(Rbp);
    // At `mov rsp, rbp` the saved registers lie below the stack pointer, where this handler runs.
    if ((*(DWORD *)now->Rip & 0xFFFFFF) == 0xEC8948) return;
    SAME(Rbx), SAME(Rsi), SAME(Rdi), SAME(R12), SAME(R13), SAME(R14), SAME(R15);
    for (int index = 6; index < 16; index++) {
        SAME(FltSave.XmmRegisters[index].Low), SAME(FltSave.XmmRegisters[index].High);
    }
}

static LONG CALLBACK on_step(EXCEPTION_POINTERS *exception) {
    CONTEXT *now = exception->ContextRecord;
    if (exception->ExceptionRecord->ExceptionCode == EXCEPTION_BREAKPOINT) {
        *stop = hidden;
        now->Rip = (DWORD64)stop;
    } else {
        require(exception->ExceptionRecord->ExceptionCode == EXCEPTION_SINGLE_STEP, "a crash");
    }
    BYTE *code = (BYTE *)now->Rip, *top = *(BYTE **)now->Rsp;
    while (depth > 0 && now->Rsp >= callers[depth - 1].Rsp) depth--;
    if (!is_generated(code)) {
        if (depth > 0) stop_at(top);
        else require(steps > 1000, "too little was checked");
        now->EFlags &= ~TRAP_FLAG;
        return EXCEPTION_CONTINUE_EXECUTION;
    }
    if (steps++ == 0 || (now->Rsp == last_rsp - 8 && last < top && top <= last + 6)) {
        require(depth < DEEPEST, "the calls go too deep");
        callers[depth] = *now;
        callers[depth].Rip = (DWORD64)top;
        callers[depth++].Rsp += 8;
    }
    check(now, &callers[depth - 1]);
    last = code;
    last_rsp = now->Rsp;
    now->EFlags |= TRAP_FLAG;
    return EXCEPTION_CONTINUE_EXECUTION;
}

void step_through(void) {
    AddVectoredExceptionHandler(TRUE, on_step);
    stop_at((BYTE *)esoc_main);
    esoc_enter();
}
