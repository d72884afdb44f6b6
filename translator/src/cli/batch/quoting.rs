//! A licence as a string of JSON. Every few bytes of it need an escape, which makes `serde_json` slow.

/// For each byte, what is written for it and how long that is.
const WRITTEN: [([u8; 2], u8); 256] = {
    let (mut table, mut byte) = ([([0; 2], 1); 256], 0);
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'\n' => (*b"\\n", 2),
            special @ (b'"' | b'\\') => ([b'\\', special], 2),
            plain => ([plain, 0], 1),
        };
        byte += 1;
    }
    table
};

/// Writes what `serde_json` would.
pub(super) fn quote(text: &str, out: &mut Vec<u8>) {
    if text.bytes().fold(false, |has_control, byte| has_control | (byte < b' ' && byte != b'\n')) {
        // Memory takes any number of bytes.
        let _ = serde_json::to_writer(out, text);
        return;
    }
    out.push(b'"');
    // Each block has room to double, so that no byte needs a branch.
    let mut block = [0; 257];
    for part in text.as_bytes().chunks(127) {
        let mut length = 0u8;
        for (bytes, step) in part.iter().map(|&byte| WRITTEN[usize::from(byte)]) {
            block[usize::from(length)..][..2].copy_from_slice(&bytes);
            length += step;
        }
        out.extend(&block[..usize::from(length)]);
    }
    out.push(b'"');
}

#[test]
fn it_agrees_with_serde_json() {
    for text in (0..300).filter_map(char::from_u32).map(|it| format!("a{}", it.to_string().repeat(300))) {
        let mut out = Vec::new();
        quote(&text, &mut out);
        assert_eq!(out, serde_json::to_vec(&text).unwrap());
    }
}
