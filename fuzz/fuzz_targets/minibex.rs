#![no_main]

use icsp_compiler::file::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| icsp_fuzz::read(bytes, &Format::MINIBEX));
