//! The formats in which designs are written.

use std::fmt;
use std::str::FromStr;

/// A format in which designs are written. Each one reads back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Blocks,
    Matrix,
    Csv,
    Json,
    Gap,
    Sage,
    Dtrs,
    Latex,
    Svg,
}

/// A name that no [`Format`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no format is named \"{0}\"; there are {all}", all = Format::ALL.map(Format::name).join(", "))]
pub struct UnknownFormat(String);

impl Format {
    pub const ALL: [Self; 9] = [
        Self::Blocks,
        Self::Matrix,
        Self::Csv,
        Self::Json,
        Self::Gap,
        Self::Sage,
        Self::Dtrs,
        Self::Latex,
        Self::Svg,
    ];

    /// Its name, and its extensions with the usual one first.
    fn labels(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Blocks => ("blocks", &["txt", "blocks"]),
            Self::Matrix => ("matrix", &["matrix", "mat"]),
            Self::Csv => ("csv", &["csv"]),
            Self::Json => ("json", &["json", "jsonl", "ndjson"]),
            Self::Gap => ("gap", &["g", "gap"]),
            Self::Sage => ("sage", &["sage", "py"]),
            Self::Dtrs => ("dtrs", &["xml", "dtrs"]),
            Self::Latex => ("latex", &["tex", "latex"]),
            Self::Svg => ("svg", &["svg"]),
        }
    }

    pub fn name(self) -> &'static str {
        self.labels().0
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.labels().1[0]
    }

    /// The format for an extension, given without its dot and in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.to_ascii_lowercase();
        Self::ALL.into_iter().find(|format| format.labels().1.contains(&extension.as_str()))
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let found = Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownFormat(name.to_owned()))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
