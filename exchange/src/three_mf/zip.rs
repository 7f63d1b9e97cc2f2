//! A ZIP archive of a few small entries, on the compressor that pictures use too.

use std::io::Write;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};

/// Version 2.0 is needed, no flag is set, and the method is Deflate. The date is always 1 January 1980.
const SETTINGS: [u16; 5] = [20, 0, 8, 0, 0x21];

fn halves<const N: usize>(numbers: [u16; N]) -> Vec<u8> {
    numbers.map(u16::to_le_bytes).concat()
}

/// The greatest word would announce ZIP64.
fn word(size: usize) -> Option<[u8; 4]> {
    u32::try_from(size).ok().filter(|&size| size < u32::MAX).map(u32::to_le_bytes)
}

/// None if anything has 4 GiB.
pub fn archive(entries: &[(&str, &str)]) -> Option<Vec<u8>> {
    let (mut bytes, mut directory) = (Vec::new(), Vec::new());
    for (name, text) in entries {
        let (mut check, mut encoder) = (Crc::new(), DeflateEncoder::new(Vec::new(), Compression::new(3)));
        check.update(text.as_bytes());
        encoder.write_all(text.as_bytes()).ok()?;
        let packed = encoder.finish().ok()?;
        let sizes = [check.sum().to_le_bytes(), word(packed.len())?, word(text.len())?].concat();
        let header = [halves(SETTINGS), sizes, halves([name.len() as u16, 0])].concat();
        // No comment, the first disk, and no attributes.
        let plain = [0; 10];
        directory.extend(
            [b"PK\x01\x02", &halves([20])[..], &header, &plain, &word(bytes.len())?, name.as_bytes()]
                .concat(),
        );
        bytes.extend([b"PK\x03\x04", &header[..], name.as_bytes(), &packed].concat());
    }
    let counts = halves([0, 0, entries.len() as u16, entries.len() as u16]);
    let end = [b"PK\x05\x06", &counts[..], &word(directory.len())?, &word(bytes.len())?, &[0; 2]].concat();
    bytes.extend(directory.into_iter().chain(end));
    Some(bytes)
}
