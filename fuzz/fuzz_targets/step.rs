//! Any bytes give certified solids or an error. Start from `step/tests/files` and `examples/parts`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(assembly) = cellform_step::read(bytes) {
        assert!(assembly.volume() > 0.0 && assembly.volume().is_finite());
    }
});
