//! Every format, whole and damaged.

use std::io::{self, Read};

use super::Compression::{self, Bzip2, Gzip, Lzma, Xz, Zstd};
use super::unpack::Archive;

const FORMATS: [Compression; 5] = [Gzip, Bzip2, Xz, Lzma, Zstd];

const TEXT: &[u8] = b"p cnf 3 2\n1 -2 0\n2 3 0\n";

fn packed(format: Compression, text: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    format
        .pack(&mut archive, Box::new(|out| out.write_all(text)))
        .unwrap();
    archive
}

fn unpacked(format: Compression, archive: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    Archive::new(format, Box::new(archive))?.read_to_end(&mut text)?;
    Ok(text)
}

#[test]
fn members_are_joined_and_padding_is_skipped() {
    let long =
        Vec::from_iter((0..60_000u64).flat_map(|n| format!("{} 0\n", n * n % 99_991).into_bytes()));
    for format in FORMATS {
        let [short_member, long_member] = [TEXT, &long].map(|text| packed(format, text));
        let archive = [
            &short_member[..],
            &long_member,
            &[0; 5],
            &short_member,
            &[0; 512],
        ]
        .concat();
        let text = unpacked(format, &archive).unwrap();
        assert!(text == [TEXT, &long, TEXT].concat(), "{format:?}");
    }
}

#[test]
fn a_cut_and_trailing_junk_are_refused() {
    for format in FORMATS {
        let archive = packed(format, TEXT);
        let cuts = (6..archive.len()).map(|cut| archive[..cut].to_vec());
        for broken in cuts.chain([[&archive[..], b"junk"].concat()]) {
            let message = unpacked(format, &broken).unwrap_err().to_string();
            assert!(message.contains("damaged or cut off"), "{message}");
        }
    }
}

#[test]
fn a_changed_byte_never_changes_the_content() {
    // The lzma format has no checksum.
    for format in [Gzip, Bzip2, Xz, Zstd] {
        let archive = packed(format, TEXT);
        for place in 0..archive.len() {
            let mut changed = archive.clone();
            changed[place] ^= 1;
            let text = unpacked(format, &changed).unwrap_or_else(|_| TEXT.to_vec());
            assert_eq!(text, TEXT, "{format:?} at {place}");
        }
    }
}

#[test]
fn a_skippable_zstd_frame_has_no_content() {
    let archive = [
        &b"\x50\x2a\x4d\x18\x03\0\0\0abc"[..],
        &packed(Compression::Zstd, TEXT),
    ]
    .concat();
    assert_eq!(unpacked(Zstd, &archive).unwrap(), TEXT);
}
