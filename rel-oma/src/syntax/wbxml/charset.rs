//! The character sets that a WBXML header can name.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Clone, Copy)]
pub(super) enum Charset {
    /// `encoding_rs` would take this for Windows-1252.
    Latin1,
    /// UTF-16, in which each string may begin with a byte-order mark.
    Wide(&'static Encoding),
    Narrow(&'static Encoding),
}

impl Charset {
    /// The character set with this number at IANA. Zero says that it is not known.
    pub(super) fn numbered(number: usize) -> Option<Self> {
        let label = match number {
            0 | 3 | 106 => return Some(Self::Narrow(UTF_8)),
            4 => return Some(Self::Latin1),
            1000 | 1013 | 1015 => return Some(Self::Wide(UTF_16BE)),
            1014 => return Some(Self::Wide(UTF_16LE)),
            5..=13 => &format!("iso-8859-{}", number - 3),
            109..=112 => &format!("iso-8859-{}", number - 96),
            2250..=2258 => &format!("windows-{}", number - 1000),
            17 => "shift_jis",
            18 => "euc-jp",
            38 => "euc-kr",
            113 | 2025 => "gbk",
            114 => "gb18030",
            2026 => "big5",
            2084 => "koi8-r",
            _ => return None,
        };
        Encoding::for_label(label.as_bytes()).map(Self::Narrow)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Latin1 => "Latin-1",
            Self::Wide(encoding) | Self::Narrow(encoding) => encoding.name(),
        }
    }

    /// The bytes before the first U+0000, and those after it.
    pub(super) fn split(self, bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        let end: &[u8] = if matches!(self, Self::Wide(_)) { &[0, 0] } else { &[0] };
        let length = bytes.chunks(end.len()).position(|unit| unit == end)? * end.len();
        Some((&bytes[..length], &bytes[length + end.len()..]))
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Option<String> {
        let (encoding, mark) = match self {
            Self::Latin1 => return Some(encoding_rs::mem::decode_latin1(bytes).into_owned()),
            Self::Wide(encoding) => Encoding::for_bom(bytes).unwrap_or((encoding, 0)),
            Self::Narrow(encoding) => (encoding, 0),
        };
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).map(String::from)
    }
}
