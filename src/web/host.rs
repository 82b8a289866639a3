//! What the page's worker does for the solver: `web/src/worker.ts` is the other side.

use serde_json::Value;

use crate::io::Failure;

#[cfg_attr(target_family = "wasm", link(wasm_import_module = "page"))]
unsafe extern "C" {
    /// Copies the request and its text to these addresses.
    fn receive(request: *mut u8, text: *mut u8);
    /// Copies a reply out: a file, or JSON if the name is empty.
    fn send(name: *const u8, name_length: usize, bytes: *const u8, length: usize);
}

/// The request and its text, for the lengths that the page has given.
pub(super) fn request(request_length: usize, text_length: usize) -> (Vec<u8>, Vec<u8>) {
    let (mut request, mut text) = (vec![0; request_length], vec![0; text_length]);
    // SAFETY: the page writes as many bytes as it has announced.
    unsafe { receive(request.as_mut_ptr(), text.as_mut_ptr()) };
    (request, text)
}

pub(super) fn file(name: &str, bytes: &[u8]) {
    // SAFETY: the page only reads the two slices, and only during the call.
    unsafe { send(name.as_ptr(), name.len(), bytes.as_ptr(), bytes.len()) };
}

/// Sends what `write` writes as a file.
pub(super) fn written(
    name: &str,
    write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>,
) -> Result<(), Failure> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    file(name, &bytes);
    Ok(())
}

pub(super) fn reply(fields: Value) {
    file("", fields.to_string().as_bytes());
}
