//! The binary encoding: `2 * |n| + (n < 0)` in groups of seven bits, lowest first, with the top bit meaning "more".

use std::io;

use super::Number;
use crate::proof::Flaw;

#[inline]
pub(in crate::proof) fn binary_number(
    bytes: impl Iterator<Item = io::Result<u8>>,
) -> io::Result<Number> {
    let mut code = 0;
    for (group, byte) in bytes.enumerate() {
        let byte = byte?;
        code |= i64::from(byte & 0x7f) << (7 * group);
        if byte < 0x80 && code != 1 {
            return Ok(Ok(if code & 1 == 1 {
                -(code >> 1)
            } else {
                code >> 1
            }));
        } else if byte < 0x80 || group == 8 {
            return Ok(Err(Flaw::OutOfRange));
        }
    }
    Ok(Err(Flaw::Truncated))
}
