/* Runs cat.exe on a Windows pipe, and writes "a", nothing, and "b" to that. */
#include <windows.h>

int main(void) {
    const char *name = "\\\\.\\pipe\\esoc-empty-write";
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    /* Wine passes on an empty write only as a message. */
    HANDLE pipe = CreateNamedPipeA(name, PIPE_ACCESS_OUTBOUND, PIPE_TYPE_MESSAGE, 1, 64, 64, 0, NULL);
    STARTUPINFOA startup = {
        .cb = sizeof startup,
        .dwFlags = STARTF_USESTDHANDLES,
        .hStdInput = CreateFileA(name, GENERIC_READ, 0, &inherited, OPEN_EXISTING, 0, NULL),
        .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
        .hStdError = GetStdHandle(STD_ERROR_HANDLE),
    };
    PROCESS_INFORMATION cat;
    if (!CreateProcessA("cat.exe", NULL, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &cat))
        return 1;
    CloseHandle(startup.hStdInput);

    const char *parts[] = {"a", "", "b"};
    for (int index = 0; index < 3; index++) {
        DWORD written;
        WriteFile(pipe, parts[index], lstrlenA(parts[index]), &written, NULL);
        /* This waits until the part has been read, so that each arrives alone. */
        FlushFileBuffers(pipe);
    }
    CloseHandle(pipe);
    return WaitForSingleObject(cat.hProcess, INFINITE);
}
