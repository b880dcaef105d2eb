//! Turns a file's bytes into text. Every reader starts here.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{ReadError, Result};

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: usize = 128 << 20;
/// The greatest depth of brackets, or of XML elements.
pub const MAX_NESTING: usize = 64;

/// How a file's text was encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Windows1252,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16 => "UTF-16",
            Self::Windows1252 => "Windows-1252",
        })
    }
}

/// The file's text, with `\n` for every line end and without byte-order marks.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Encoding)> {
    refuse_other_files(bytes)?;
    let (mut text, encoding) = match utf16_flavour(bytes) {
        Some(flavour) => {
            let text = flavour.decode_without_bom_handling_and_without_replacement(bytes);
            let text = text.ok_or_else(|| ReadError::new("the file is damaged UTF-16"))?;
            (text, Encoding::Utf16)
        }
        None => decode_single_bytes(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes))?,
    };
    // Files that were joined end to end have marks in the middle.
    for (old, new) in [("\u{FEFF}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(old) {
            text = text.replace(old, new).into();
        }
    }
    let is_control = |byte: u8| byte < b' ' && !byte.is_ascii_whitespace();
    if let Some(offset) = text.bytes().position(is_control) {
        let code = text.as_bytes()[offset];
        let cause = format!("the control character U+{code:04X} has no place in a text file");
        return Err(ReadError::at_byte(text.as_bytes(), offset, cause));
    }
    Ok((text, encoding))
}

fn refuse_other_files(bytes: &[u8]) -> Result<()> {
    const SIGNATURES: [(&[u8], &str); 6] = [
        (b"PK\x03\x04", "a workbook or a zip archive; save it as CSV, or unpack it"),
        (b"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"),
        (b"\x1F\x8B", "compressed with gzip; unpack it"),
        (b"%PDF", "a PDF; save the table as text"),
        (b"\xFF\xFE\0\0", "UTF-32; save it as UTF-8"),
        (b"\0\0\xFE\xFF", "UTF-32; save it as UTF-8"),
    ];
    if bytes.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(ReadError::new(format!("the file is past the size limit of {limit} MiB")));
    }
    match SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        Some((_, what)) => Err(ReadError::new(format!("the file is {what}"))),
        None => Ok(()),
    }
}

/// Without a mark, UTF-16 shows in the zero bytes of its digits, spaces and line ends.
fn utf16_flavour(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let units = || bytes.chunks_exact(2).take(512);
    let is_often_zero = |side: usize| {
        let is_ascii = |unit: &&[u8]| unit[side] == 0 && unit[1 - side] != 0;
        units().filter(is_ascii).count() * 5 > units().count()
    };
    match bytes {
        [0xFF, 0xFE, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] => Some(UTF_16BE),
        _ if is_often_zero(1) => Some(UTF_16LE),
        _ if is_often_zero(0) => Some(UTF_16BE),
        _ => None,
    }
}

fn decode_single_bytes(bytes: &[u8]) -> Result<(Cow<'_, str>, Encoding)> {
    let offset = match str::from_utf8(bytes) {
        Ok(text) => return Ok((text.into(), Encoding::Utf8)),
        Err(error) => error.valid_up_to(),
    };
    // Western words have few accented letters in a row; other scripts have nothing else.
    let is_other_script = bytes.split(u8::is_ascii).any(|run| run.len() >= 4);
    let is_partly_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if is_other_script || is_partly_utf8 {
        let cause = format!(
            "byte 0x{:02X} is not UTF-8, and the file does not look like Windows-1252 either; \
             save it as UTF-8",
            bytes[offset]
        );
        return Err(ReadError::at_byte(bytes, offset, cause));
    }
    Ok((WINDOWS_1252.decode_without_bom_handling(bytes).0, Encoding::Windows1252))
}
