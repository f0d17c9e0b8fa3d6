//! Any bytes, as a program in LOLZ.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    esoc_fuzz::check_and_compile("lolz", bytes);
});
