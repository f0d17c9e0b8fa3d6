// Runs one of esoc's macOS programs on Linux, on the same processor:
//
//     cc -static -O2 loader.c -lm -o loader && ./loader PROGRAM [ARGUMENT...]
//
// Like Apple's dyld, it maps the segments at a random address, applies the rebase and bind opcodes
// and calls the entry point. It binds libSystem's names to the stand-ins below. Whatever it does
// not know, it refuses, with status 125.

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define refuse(...) errx(125, __VA_ARGS__)

#ifdef __aarch64__
enum { CPU_TYPE = 0x100000C, PAGE = 0x4000 };
#else
enum { CPU_TYPE = 0x1000007, PAGE = 0x1000 };
#endif

// libSystem's stand-ins. Each translates the numbers that differ between the two systems.

static int *darwin_error(void) {
    static int number;
    switch (errno) {
    case EAGAIN: number = 35; break;
    case ECONNRESET: number = 54; break;
    case ENAMETOOLONG: number = 63; break;
    case EDQUOT: number = 69; break;
    default: number = errno;
    }
    return &number;
}

static void require_page_start(const void *address) {
    if ((uintptr_t)address % PAGE != 0) refuse("%p is not the start of a page", address);
}

enum { PRIVATE = 0x2, FIXED = 0x10, ANON = 0x1000 };

static void *darwin_mmap(void *start, size_t size, int access, int flags, int file, off_t offset) {
    if ((flags & ~FIXED) != (PRIVATE | ANON) || file != -1 || offset != 0)
        refuse("mmap with the flags %#x", flags);
    require_page_start(start);
    int anonymous = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    if (flags & FIXED) return mmap(start, size, access, anonymous | MAP_FIXED, -1, 0);
    // Linux's pages may be the smaller ones.
    char *area = mmap(NULL, size + PAGE, access, anonymous, -1, 0);
    return area == MAP_FAILED ? area : area + -(uintptr_t)area % PAGE;
}

static int darwin_mprotect(void *start, size_t size, int access) {
    require_page_start(start);
    return mprotect(start, size, access);
}

static long darwin_sysconf(int name) {
    enum { PAGE_BYTES = 29, PHYSICAL_PAGES = 200 };
    if (name == PAGE_BYTES) return PAGE;
    if (name == PHYSICAL_PAGES) return sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / PAGE;
    refuse("sysconf(%d)", name);
}

static int argument_count;
static char **argument_list;
static int *darwin_argc(void) { return &argument_count; }
static char ***darwin_argv(void) { return &argument_list; }

// The mode is left out, since Apple passes it on the stack on Arm.
static int darwin_open(const char *path, int flags) {
    enum { WRITE_ONLY = 1, APPEND = 8, CREATE = 0x200, TRUNCATE = 0x400 };
    if (flags == 0) return open(path, O_RDONLY);
    if (flags == (WRITE_ONLY | CREATE | TRUNCATE)) return creat(path, 0666);
    if (flags != (WRITE_ONLY | CREATE | APPEND)) refuse("open with the flags %#x", flags);
    return open(path, O_WRONLY | O_CREAT | O_APPEND, 0666);
}

static int darwin_clock_gettime(int clock, struct timespec *time) {
    enum { REAL_TIME = 0, MONOTONIC_RAW = 4 };
    if (clock != REAL_TIME && clock != MONOTONIC_RAW) refuse("clock_gettime(%d)", clock);
    return clock_gettime(clock == REAL_TIME ? CLOCK_REALTIME : CLOCK_MONOTONIC, time);
}

static void memset_pattern16(char *start, const char *pattern, size_t size) {
    for (size_t index = 0; index < size; index++) start[index] = pattern[index % 16];
}

static void dyld_stub_binder(void) { refuse("a lazy pointer was left unbound"); }

static void *stand_in(const char *name) {
#define SAME(function) {"_" #function, function}
    static const struct { const char *name; void *function; } library[] = {
        {"___error", darwin_error}, {"_mmap", darwin_mmap}, {"_mprotect", darwin_mprotect},
        {"_sysconf", darwin_sysconf}, {"dyld_stub_binder", dyld_stub_binder},
        {"___bzero", bzero}, {"_select$1050", select}, {"_open", darwin_open},
        {"__NSGetArgc", darwin_argc}, {"__NSGetArgv", darwin_argv},
        {"_clock_gettime", darwin_clock_gettime}, {"_close$NOCANCEL", close}, SAME(close),
        SAME(_exit), SAME(arc4random_buf), SAME(isatty), SAME(nanosleep), SAME(read),
        SAME(select), SAME(signal), SAME(write), SAME(bzero), SAME(memcmp), SAME(memcpy),
        SAME(memmove), SAME(memset), SAME(memset_pattern16), SAME(strlen), SAME(ceil),
        SAME(ceilf), SAME(floor), SAME(floorf), SAME(fma), SAME(fmaf), SAME(fmod), SAME(fmodf),
        SAME(nearbyint), SAME(nearbyintf), SAME(trunc), SAME(truncf),
    };
    for (size_t index = 0; index < sizeof library / sizeof *library; index++)
        if (strcmp(name, library[index].name) == 0) return library[index].function;
    refuse("libSystem has no %s", name);
}

// The parts of a Mach-O file that matter here.

struct header { uint32_t magic, cpu, cpu_subtype, type, commands, commands_size, flags, unused; };
struct command { uint32_t kind, size; };
struct segment {
    struct command command;
    char name[16];
    uint64_t address, size, file_offset, file_size;
    uint32_t most_access, access, sections, flags;
};
struct span { uint32_t offset, size; };
struct dyld_info { struct command command; struct span rebase, bind, weak_bind, lazy_bind; };
struct entry_point { struct command command; uint64_t file_offset, stack_size; };

enum { MOST_SEGMENTS = 16, POINTER = sizeof(void *) };

struct image {
    const uint8_t *file;
    const struct segment *segments[MOST_SEGMENTS];
    int segment_count;
    const struct dyld_info *dyld_info;
    const struct entry_point *entry_point;
    // What to add to an address in the file to get the one in memory.
    uintptr_t slide;
};

static struct image read_image(const char *path) {
    int descriptor = open(path, O_RDONLY);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) < 0) refuse("%s: %s", path, strerror(errno));
    struct image image = {0};
    image.file = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);

    const struct header *header = (const void *)image.file;
    if (image.file == MAP_FAILED || header->magic != 0xFEEDFACF || header->cpu != CPU_TYPE)
        refuse("%s is not a Mach-O file for this processor", path);
    const uint8_t *next = image.file + sizeof *header;
    for (uint32_t count = 0; count < header->commands; count++) {
        const struct command *command = (const void *)next;
        const uint32_t REQUIRED = 0x80000000, SEGMENT = 0x19;
        const uint32_t DYLD_INFO = REQUIRED | 0x22, MAIN = REQUIRED | 0x28;
        if (command->kind == SEGMENT && image.segment_count < MOST_SEGMENTS)
            image.segments[image.segment_count++] = (const void *)command;
        else if (command->kind == DYLD_INFO) image.dyld_info = (const void *)command;
        else if (command->kind == MAIN) image.entry_point = (const void *)command;
        else if (command->kind & REQUIRED) refuse("load command %#x", command->kind);
        next += command->size;
    }
    if (image.segment_count < 2 || !image.dyld_info || !image.entry_point)
        refuse("%s is not an executable", path);
    if (image.dyld_info->weak_bind.size != 0) refuse("%s has weak symbols", path);
    return image;
}

// Segment 0 is __PAGEZERO, which is never mapped, and segment 1 is __TEXT.
static void map_segments(struct image *image) {
    const struct segment *first = image->segments[1];
    const struct segment *last = image->segments[image->segment_count - 1];
    size_t size = last->address + last->size - first->address;
    void *start = darwin_mmap(NULL, size, PROT_READ | PROT_WRITE, PRIVATE | ANON, -1, 0);
    if (start == MAP_FAILED) refuse("mmap: %s", strerror(errno));
    image->slide = (uintptr_t)start - first->address;
    for (int index = 1; index < image->segment_count; index++) {
        const struct segment *segment = image->segments[index];
        char *address = (char *)(segment->address + image->slide);
        memcpy(address, image->file + segment->file_offset, segment->file_size);
        __builtin___clear_cache(address, address + segment->file_size);
        if (darwin_mprotect(address, segment->size, segment->access) < 0)
            refuse("mprotect: %s", strerror(errno));
    }
}

// Reads an unsigned LEB128 number.
static uint64_t number(const uint8_t **at) {
    uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
        uint8_t byte = *(*at)++;
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) return value;
    }
}

static uintptr_t address_in(const struct image *image, int segment, uint64_t offset) {
    if (segment >= image->segment_count) refuse("there is no segment %d", segment);
    return image->segments[segment]->address + image->slide + offset;
}

// Adds the slide to each pointer into the program. An opcode's low four bits are an operand.
static void rebase(const struct image *image, struct span opcodes) {
    enum {
        DONE, SET_TYPE, SET_SEGMENT, ADD, ADD_SCALED,
        DO_FEW, DO_MANY, DO_AND_ADD, DO_MANY_SKIPPING,
    };
    uintptr_t address = 0;
    for (const uint8_t *at = image->file + opcodes.offset, *end = at + opcodes.size; at < end;) {
        int opcode = *at >> 4, operand = *at & 15;
        uint64_t count = 0, skip = 0;
        at++;
        switch (opcode) {
        case DONE: return;
        case SET_TYPE: if (operand != 1) refuse("rebase type %d", operand); break;
        case SET_SEGMENT: address = address_in(image, operand, number(&at)); break;
        case ADD: address += number(&at); break;
        case ADD_SCALED: address += operand * POINTER; break;
        case DO_FEW: count = operand; break;
        case DO_MANY: count = number(&at); break;
        case DO_AND_ADD: count = 1; skip = number(&at); break;
        case DO_MANY_SKIPPING: count = number(&at); skip = number(&at); break;
        default: refuse("rebase opcode %d", opcode);
        }
        for (; count > 0; count--, address += POINTER + skip) *(uintptr_t *)address += image->slide;
    }
}

// Fills in each pointer into libSystem.
static void bind(const struct image *image, struct span opcodes) {
    enum {
        DONE, SET_LIBRARY, SET_SYMBOL = 4, SET_TYPE, SET_SEGMENT = 7, ADD,
        DO, DO_AND_ADD, DO_AND_ADD_SCALED, DO_MANY_SKIPPING,
    };
    uintptr_t address = 0;
    const char *name = "";
    for (const uint8_t *at = image->file + opcodes.offset, *end = at + opcodes.size; at < end;) {
        int opcode = *at >> 4, operand = *at & 15;
        uint64_t count = 0, skip = 0;
        at++;
        switch (opcode) {
        // Each lazy binding ends with this, and more may follow.
        case DONE: break;
        case SET_LIBRARY: if (operand != 1) refuse("library %d", operand); break;
        case SET_SYMBOL: name = (const char *)at; at += strlen(name) + 1; break;
        case SET_TYPE: if (operand != 1) refuse("bind type %d", operand); break;
        case SET_SEGMENT: address = address_in(image, operand, number(&at)); break;
        case ADD: address += number(&at); break;
        case DO: count = 1; break;
        case DO_AND_ADD: count = 1; skip = number(&at); break;
        case DO_AND_ADD_SCALED: count = 1; skip = operand * POINTER; break;
        case DO_MANY_SKIPPING: count = number(&at); skip = number(&at); break;
        default: refuse("bind opcode %d", opcode);
        }
        for (; count > 0; count--, address += POINTER + skip) *(void **)address = stand_in(name);
    }
}

int main(int count, char **arguments) {
    if (count < 2) refuse("usage: loader PROGRAM [ARGUMENT...]");
    argument_count = count - 1;
    argument_list = arguments + 1;
    struct image image = read_image(arguments[1]);
    map_segments(&image);
    rebase(&image, image.dyld_info->rebase);
    bind(&image, image.dyld_info->bind);
    bind(&image, image.dyld_info->lazy_bind);
    int (*enter)(void) = (int (*)(void))address_in(&image, 1, image.entry_point->file_offset);
    return enter();
}
