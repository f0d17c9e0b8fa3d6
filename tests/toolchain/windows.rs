//! Windows programs, and the linker that esoc has for them.
//!
//! Wine runs files that Windows would refuse. So these tests also hold them to the rules of
//! Microsoft's "PE Format", and compare them with what LLD makes of the same input.

use std::collections::BTreeSet;

use object::read::archive::ArchiveFile;
use object::read::coff::CoffFile;
use object::read::pe::PeFile64;
use object::{LittleEndian as LE, Object, ObjectSymbol, SymbolKind, pe};

use crate::sandbox::{EXAMPLES, HELLO, Sandbox};

const TARGET: &str = "x86_64-windows";

/// Calls `check` with the name of each example, at each level, once it is compiled to `ours.exe`
/// and `program.obj`.
fn for_each_example(sandbox: &Sandbox, check: impl Fn(&str)) {
    for example in EXAMPLES.into_iter().chain(["hello.omg"]) {
        for level in ["-O0", "-O2"] {
            let compile = format!("esoc examples/{example} {level} --target {TARGET}");
            sandbox.ok(&format!("{compile} -o ours.exe; {compile} --emit obj -o program.obj"));
            check(example);
        }
    }
}

#[test]
fn linking_needs_no_other_program() {
    let sandbox = Sandbox::new();
    if sandbox.has_target(TARGET) && sandbox.has("wine") {
        sandbox.ok(&format!("esoc --emit runtime --target {TARGET}"));
        let bare = r#"env -i ESOC_CACHE_DIR="$ESOC_CACHE_DIR" ESOC_LLD=gone "$(command -v esoc)""#;
        assert!(sandbox.ok(&format!("{bare} targets")).contains("x86_64-windows  ready\n"));
        assert_eq!(sandbox.ok(&format!("{bare} hello.omg --target {TARGET}; wine hello")), HELLO);
    }
}

#[test]
fn executables_follow_the_specification() {
    let sandbox = Sandbox::new();
    if sandbox.has_target(TARGET) {
        for_each_example(&sandbox, |_| {
            let bytes = sandbox.read("ours.exe");
            let file = PeFile64::parse(&*bytes).unwrap();
            check_layout(&file);
            check_imports(&file);
            check_function_table(&file, &CoffFile::parse(&*sandbox.read("program.obj")).unwrap());
            for field in base_relocations(&file) {
                let address = u64::from_le_bytes(*at(&file, field).first_chunk().unwrap());
                section_at(&file, (address - file.relative_address_base()).try_into().unwrap());
            }
        });
    }
}

/// The sections are aligned, in order and adjacent, and fill both the file and the image.
fn check_layout(file: &PeFile64) {
    let header = &file.nt_headers().optional_header;
    let (in_file, in_memory) = (header.file_alignment.get(LE), header.section_alignment.get(LE));
    let mut offset = header.size_of_headers.get(LE);
    let mut address = offset.next_multiple_of(in_memory);
    for section in file.section_table().iter() {
        let (size, stored) = (section.virtual_size.get(LE), section.size_of_raw_data.get(LE));
        assert!(size > 0 && stored <= size.next_multiple_of(in_file));
        assert!(offset.is_multiple_of(in_file) && stored.is_multiple_of(in_file));
        assert_eq!(section.virtual_address.get(LE), address);
        assert_eq!(section.pointer_to_raw_data.get(LE), if stored == 0 { 0 } else { offset });
        (offset, address) = (offset + stored, address + size.next_multiple_of(in_memory));
    }
    assert_eq!((offset as usize, address), (file.data().len(), header.size_of_image.get(LE)));
    assert_eq!(section_at(file, header.address_of_entry_point.get(LE)), ".text");
}

/// Windows makes just the address table's directory writable while it binds the imports.
fn check_imports(file: &PeFile64) {
    let (start, addresses) = directory(file, pe::IMAGE_DIRECTORY_ENTRY_IAT);
    let (_, rows) = directory(file, pe::IMAGE_DIRECTORY_ENTRY_IMPORT);
    let (row, last_row) = object::from_bytes::<pe::ImageImportDescriptor>(rows).unwrap();
    assert_eq!((row.first_thunk.get(LE), start % 8, last_row), (start, 0, &[0; 20][..]));
    assert!(at(file, row.original_first_thunk.get(LE)).starts_with(addresses));
    let (last, slots) = addresses.as_chunks::<8>().0.split_last().unwrap();
    assert_eq!((*last, slots.len()), ([0; 8], file.imports().unwrap().len()));
    assert!(slots.iter().all(|slot| u64::from_le_bytes(*slot) % 2 == 0));
}

/// The rows are sorted, and each leads to code and to aligned unwind codes of version 1. Each of the
/// program's own functions has one.
fn check_function_table(file: &PeFile64, program: &CoffFile) {
    let (_, table) = directory(file, pe::IMAGE_DIRECTORY_ENTRY_EXCEPTION);
    let rows = object::slice_from_all_bytes::<pe::ImageRuntimeFunctionEntry>(table).unwrap();
    let mut previous_end = 0;
    for row in rows {
        let (start, end) = (row.begin_address.get(LE), row.end_address.get(LE));
        assert!(previous_end <= start && start < end);
        assert_eq!([section_at(file, start), section_at(file, end - 1)], [".text"; 2]);
        let info = row.unwind_info_address_or_data.get(LE);
        assert_eq!((info % 4, at(file, info)[0] & 7), (0, 1));
        previous_end = end;
    }
    // The program's code comes first. What has no name of its own is padding.
    let text = file.section_table().iter().next().unwrap().virtual_address.get(LE);
    let starts = BTreeSet::from_iter(rows.iter().map(|row| row.begin_address.get(LE)));
    let functions =
        program.symbols().filter(|it| it.is_definition() && it.kind() == SymbolKind::Text);
    let named = Vec::from_iter(functions.filter(|it| !it.name().unwrap().starts_with(".L")));
    assert!(!named.is_empty());
    for function in named {
        assert!(starts.contains(&(text + function.address() as u32)), "{:?}", function.name());
    }
}

#[test]
fn the_stack_unwinds_from_every_generated_instruction() {
    // Floats and integers that live across calls, a frame of several pages, and slow paths.
    let names = Vec::from_iter((0..600).map(|index| format!("p{index}")));
    let program = format!(
        "START WITH 1.0
        DEFINE A FUNCTION NAMED wide. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n, {all} {{
        IF n IS EQUAL TO 0 IS TRUE:\nRETURN p599\nENDIF
        RETURN wide(n MINUS 1, {rest}, p0 PLUS n) PLUS 1\n}}
        DEFINE A FUNCTION NAMED down. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n, x, y {{
        IF n IS EQUAL TO 0 IS TRUE:\nRETURN x\nENDIF
        RETURN down(n MINUS 1, y, x) PLUS down(n MINUS 1, x PLUS y, y) MULTIPLY BY x PLUS y\n}}
        DEFINE items AND INITIALIZE IT TO []
        LOOP THE CODES FOR (i IN RANGE(1, 5)) TIMES:
        SET items TO items PLUS [(down(i, 0.5, 0.25), i MULTIPLY BY 4000000000000000000)]\nENDLOOP.
        PRINT [items, wide(2, {ones})]",
        all = names.join(", "),
        rest = names[1..].join(", "),
        ones = ["1"; 600].join(", "),
    );
    let sandbox =
        Sandbox::new().with("a.rilol", program).with("unwind.c", include_str!("data/unwind.c"));
    let tools = ["x86_64-w64-mingw32-gcc", "lld-14", "wine"];
    if !sandbox.has_target(TARGET) || !tools.iter().all(|tool| sandbox.has(tool)) {
        return;
    }
    sandbox.ok(&format!(
        "esoc --emit runtime --target {TARGET}; x86_64-w64-mingw32-gcc -Wall -Werror -c unwind.c"
    ));
    for level in ["-O0", "-O2"] {
        let printed = sandbox.ok(&format!(
            "esoc a.rilol {level} --target {TARGET} --emit obj -o a.obj
            lld-14 -flavor link /subsystem:console /entry:step_through /nodefaultlib /out:a.exe \
                a.obj unwind.o runtime.lib $(x86_64-w64-mingw32-gcc -print-file-name=libkernel32.a)
            wine a.exe"
        ));
        assert_eq!(printed, sandbox.ok("esoc run a.rilol"));
    }
}

/// The addresses of the fields that Windows adjusts when it moves the image.
fn base_relocations(file: &PeFile64) -> Vec<u32> {
    let blocks = file.data_directories().relocation_blocks(file.data(), &file.section_table());
    let fields = blocks.unwrap().into_iter().flatten().flat_map(|block| {
        let block = block.unwrap();
        assert_eq!((block.virtual_address() % 4096, block.size() % 4), (0, 0));
        block.inspect(|field| assert_eq!(field.typ, pe::IMAGE_REL_BASED_DIR64))
    });
    fields.map(|field| field.virtual_address).collect()
}

fn at<'a>(file: &PeFile64<'a>, address: u32) -> &'a [u8] {
    file.section_table().pe_data_at(file.data(), address).unwrap()
}

fn section_at<'a>(file: &PeFile64<'a>, address: u32) -> &'a str {
    str::from_utf8(file.section_table().section_containing(address).unwrap().raw_name()).unwrap()
}

fn directory<'a>(file: &PeFile64<'a>, index: usize) -> (u32, &'a [u8]) {
    let entry = file.data_directory(index).unwrap();
    (entry.virtual_address.get(LE), entry.data(file.data(), &file.section_table()).unwrap())
}

#[test]
fn executables_are_like_llds() {
    let sandbox = Sandbox::new();
    if !sandbox.has_target(TARGET) || !sandbox.has("lld-14") {
        return;
    }
    sandbox.ok(&format!("esoc --emit runtime --target {TARGET}"));
    for_each_example(&sandbox, |example| {
        sandbox.ok("lld-14 -flavor link /subsystem:console /entry:esoc_enter /nodefaultlib \
            /timestamp:0 program.obj runtime.lib /out:theirs.exe");
        let bytes = ["ours.exe", "theirs.exe"].map(|name| sandbox.read(name));
        let [ours, theirs] = bytes.each_ref().map(|bytes| PeFile64::parse(&**bytes).unwrap());
        assert_eq!(description(&ours), description(&theirs), "{example}");
        // LLD also folds identical functions, and a section grows by 512 bytes at a time.
        let (ours, theirs) = (ours.data().len(), theirs.data().len());
        assert!(ours <= theirs + theirs / 100 + 512, "{example}: {ours} bytes, not {theirs}");
    });
}

/// All that the headers and tables say, but for what follows from the order of the contents.
fn description(file: &PeFile64) -> String {
    let mut headers = *file.nt_headers();
    let optional = &mut headers.optional_header;
    for field in [
        &mut optional.size_of_code,
        &mut optional.size_of_initialized_data,
        &mut optional.size_of_image,
        &mut optional.address_of_entry_point,
    ] {
        field.set(LE, 0);
    }
    let sections = file.section_table().iter().map(|it| (it.name, it.characteristics));
    let directories = file.data_directories().iter().map(|it| it.size.get(LE) > 0);
    let imports = file.imports().unwrap();
    let imports = BTreeSet::from_iter(imports.iter().map(|it| (it.library(), it.name())));
    let (sections, directories) = (Vec::from_iter(sections), Vec::from_iter(directories));
    format!("{:?}", (headers, sections, directories, imports, base_relocations(file).len()))
}

/// Wine has no ASLR, so this moves the program as Windows would, by its base relocations.
#[test]
fn a_program_runs_at_another_address() {
    const DISTANCE: u64 = 0x123_4567_0000;
    let sandbox = Sandbox::new();
    if !sandbox.has_target(TARGET) || !sandbox.has("wine") {
        return;
    }
    sandbox.ok(&format!("esoc examples/pi.rilol --target {TARGET}"));
    let mut bytes = sandbox.read("pi.exe");
    let file = PeFile64::parse(&*bytes).unwrap();
    let offset = |field| file.section_table().pe_file_range_at(field).unwrap().0 as usize;
    let mut fields = Vec::from_iter(base_relocations(&file).into_iter().map(offset));
    assert!(!fields.is_empty());
    let image_base = std::mem::offset_of!(pe::ImageNtHeaders64, optional_header.image_base);
    fields.push(file.dos_header().nt_headers_offset() as usize + image_base);
    for field in fields {
        let field = bytes[field..].first_chunk_mut().unwrap();
        *field = (u64::from_le_bytes(*field) + DISTANCE).to_le_bytes();
    }
    sandbox.with("moved.exe", bytes).ok("wine moved.exe < examples/pi.in | cmp - examples/pi.out");
}

#[test]
fn windows_gets_its_extension_and_utf_8_on_a_console() {
    // A sleep flushes the output in the middle of the character é.
    let program = "rofl 195\nafk 1\nrofl 169\nrofl 208\nrofl 150\nrofl 10\n";
    let sandbox = Sandbox::new().with("accent.omg", program);
    if sandbox.has_target("x86_64-windows") {
        sandbox.fails("esoc accent.omg -g --target x86_64-windows", 0, "`-g` has no effect");
        assert_eq!(sandbox.added(), ["accent.exe", "accent.omg"]);
        if sandbox.has("wine") && sandbox.has("script") {
            let screen = sandbox.ok("LC_ALL=C.UTF-8 script -qec 'wine accent.exe' /dev/null");
            assert!(screen.contains('é') && screen.contains('Ж'), "{screen:?}");
        }
    }
}

#[test]
fn an_empty_write_to_a_windows_pipe_does_not_end_the_input() {
    let sandbox = Sandbox::new().with("writer.c", include_str!("data/empty_write.c"));
    let tools = ["x86_64-w64-mingw32-gcc", "wine"];
    if sandbox.has_target("x86_64-windows") && tools.iter().all(|tool| sandbox.has(tool)) {
        let script = "esoc examples/cat.omg --target x86_64-windows
            x86_64-w64-mingw32-gcc writer.c -o writer.exe; wine writer.exe";
        assert_eq!(sandbox.ok(script), "ab");
    }
}

/// A prebuilt `core` needs one of these, but a `core` that is built from source hides their lack.
#[test]
fn the_windows_runtime_defines_the_unwinders_of_msvc_and_mingw() {
    let sandbox = Sandbox::new();
    if sandbox.has_target("x86_64-windows") {
        sandbox.ok("esoc --emit runtime --target x86_64-windows");
        let bytes = sandbox.read("runtime.lib");
        let symbols = ArchiveFile::parse(&*bytes).unwrap().symbols().unwrap().unwrap();
        let defined = Vec::from_iter(symbols.map(|symbol| symbol.unwrap().name()));
        for name in ["__CxxFrameHandler3", "rust_eh_personality", "_Unwind_Resume"] {
            assert!(defined.contains(&name.as_bytes()), "{name}");
        }
    }
}
