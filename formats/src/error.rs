//! Why a file cannot be read.

use std::fmt;

/// Why a file cannot be read. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    /// The line at fault, from 1, if there is a single one.
    pub line: Option<usize>,
    pub cause: String,
}

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

impl ReadError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    /// An error on the line that holds this byte.
    pub(crate) fn at_byte(text: &[u8], offset: usize, cause: impl Into<String>) -> Self {
        Self::at(1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count(), cause)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for ReadError {}

/// A user's text in quotes, cut short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    let text = text.trim();
    let end = text.char_indices().nth(40).map_or(text.len(), |(end, _)| end);
    let ellipsis = if end < text.len() { "…" } else { "" };
    format!("\"{}{ellipsis}\"", text[..end].replace(char::is_control, " "))
}
