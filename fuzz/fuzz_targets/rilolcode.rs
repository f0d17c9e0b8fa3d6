//! Any bytes, as a program in RiLOLCODE.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    esoc_fuzz::check_and_compile("rilolcode", bytes);
});
