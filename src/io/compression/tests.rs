//! Both sets of decoders must read the same archives, and refuse the same.

use std::io::{self, Read};

use super::unpack::{Archive, Opener};
use super::{Compression, linked, portable};

const TEXT: &[u8] = b"p cnf 3 2\n1 -2 0\n2 3 0\n";

fn packed(format: Compression, text: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    format
        .pack(&mut archive, |out| out.write_all(text))
        .unwrap();
    archive
}

fn unpacked(open: Opener, format: Compression, archive: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    Archive::new(open, format, archive)?.read_to_end(&mut text)?;
    Ok(text)
}

fn each_decoder() -> impl Iterator<Item = (Opener, Compression)> {
    use Compression::{Bzip2, Gzip, Lzma, Xz, Zstd};
    let openers: [Opener; 2] = [linked::open, portable::open];
    openers
        .into_iter()
        .flat_map(|open| [Gzip, Bzip2, Xz, Lzma, Zstd].map(|format| (open, format)))
}

#[test]
fn members_are_joined_and_padding_is_skipped() {
    let long =
        Vec::from_iter((0..60_000u64).flat_map(|n| format!("{} 0\n", n * n % 99_991).into_bytes()));
    for (open, format) in each_decoder() {
        let [short_member, long_member] = [TEXT, &long].map(|text| packed(format, text));
        let archive = [
            &short_member[..],
            &long_member,
            &[0; 5],
            &short_member,
            &[0; 512],
        ]
        .concat();
        let text = unpacked(open, format, &archive).unwrap();
        assert!(text == [TEXT, &long, TEXT].concat(), "{format:?}");
    }
}

#[test]
fn a_cut_and_trailing_junk_are_refused() {
    for (open, format) in each_decoder() {
        let archive = packed(format, TEXT);
        let cuts = (6..archive.len()).map(|cut| archive[..cut].to_vec());
        for broken in cuts.chain([[&archive[..], b"junk"].concat()]) {
            let message = unpacked(open, format, &broken).unwrap_err().to_string();
            assert!(message.contains("damaged or cut off"), "{message}");
        }
    }
}

#[test]
fn a_changed_byte_never_changes_the_content() {
    // The lzma format has no checksum.
    for (open, format) in each_decoder().filter(|&(_, format)| format != Compression::Lzma) {
        let archive = packed(format, TEXT);
        for place in 0..archive.len() {
            let mut changed = archive.clone();
            changed[place] ^= 1;
            let text = unpacked(open, format, &changed).unwrap_or_else(|_| TEXT.to_vec());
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
    for open in [linked::open, portable::open] {
        assert_eq!(unpacked(open, Compression::Zstd, &archive).unwrap(), TEXT);
    }
}
