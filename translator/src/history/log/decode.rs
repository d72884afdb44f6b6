//! The bytes of a log as UTF-8, whether they are compressed and however they are encoded.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

const GZIP: &[u8] = b"\x1f\x8b";

/// What other files that people take for logs begin with.
const OTHERS: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or a workbook"),
    (b"\xd0\xcf\x11\xe0", "a workbook"),
    (b"PAR1", "Parquet"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (b"\xfd7zX", "compressed with xz"),
    (b"BZh9", "compressed with bzip2"),
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
];

pub(crate) fn is_compressed(bytes: &[u8]) -> bool {
    bytes.starts_with(GZIP)
}

/// The text of a log. Bytes that claim to be UTF-8 are passed on as they are, and others that cannot be decoded
/// become U+FFFD.
pub(crate) fn decoded<'a>(
    bytes: impl Read + Send + 'a,
    stated: Option<&'static Encoding>,
) -> io::Result<Bytes<'a>> {
    let mut bytes: Bytes<'a> = Box::new(bytes);
    let mut start = first_bytes(&mut bytes)?;
    if is_compressed(&start) {
        bytes = Box::new(MultiGzDecoder::new(Cursor::new(start).chain(bytes)));
        start = first_bytes(&mut bytes)?;
    }
    if let Some((_, kind)) = OTHERS.iter().find(|(mark, _)| start.starts_with(mark)) {
        return Err(io::Error::other(format!("it is {kind}; export it as CSV or JSON Lines, in UTF-8")));
    }
    let unmarked = match start[..] {
        [1..=255, 0, 1..=255, 0] => UTF_16LE,
        [0, 1..=255, 0, 1..=255] => UTF_16BE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(&start).unwrap_or((stated.unwrap_or(unmarked), 0));
    let bytes = Cursor::new(start.split_off(mark)).chain(bytes);
    if encoding == UTF_8 {
        return Ok(Box::new(bytes));
    }
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    Ok(Box::new(Transcoded { bytes: BufReader::new(bytes), decoder, ready: Cursor::default() }))
}

fn first_bytes(bytes: &mut Bytes) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    bytes.take(4).read_to_end(&mut start).map(|_| start)
}

struct Transcoded<R> {
    bytes: R,
    /// None once the input has ended.
    decoder: Option<Decoder>,
    ready: Cursor<String>,
}

impl<R: BufRead> Read for Transcoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let bytes = self.bytes.fill_buf()?;
            let mut text = String::with_capacity(3 * bytes.len() + 16);
            let (_, taken, _) = decoder.decode_to_string(bytes, &mut text, bytes.is_empty());
            self.decoder.take_if(|_| bytes.is_empty());
            self.bytes.consume(taken);
            self.ready = Cursor::new(text);
        }
        self.ready.read(buffer)
    }
}
