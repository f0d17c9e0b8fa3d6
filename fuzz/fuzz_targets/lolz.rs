//! Any bytes, as a program in LOLZ.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    esoc_fuzz::check("lolz", bytes);
});
