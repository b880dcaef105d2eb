//! Results go to standard output and remarks to standard error. Unlike `println!`, nothing here
//! panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::time::Duration;

use serde::Serialize;
use serde_json::value::RawValue;

pub fn line(text: impl Display) -> io::Result<()> {
    writeln!(io::stdout(), "{text}")
}

pub fn json(value: &impl Serialize) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut out, value)?;
    out.write_all(b"\n")?;
    out.flush()
}

pub fn remark(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "bibd: {text}");
}

/// A JSON number of any size.
pub fn big_number(number: &num_bigint::BigUint) -> Box<RawValue> {
    RawValue::from_string(number.to_string()).expect("digits are JSON")
}

/// Such as "1 design" and "80 designs".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Two or three significant digits, with an exponent where they would be many.
pub fn rounded(number: f64) -> String {
    match number {
        0.0 => "0".into(),
        0.01..1.0 => format!("{number:.3}"),
        1.0..100.0 => format!("{number:.1}"),
        100.0..1e6 => format!("{number:.0}"),
        _ => format!("{number:.1e}"),
    }
}

/// In the largest unit that fits.
pub fn span(seconds: f64) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let (size, unit) =
        units.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or((1.0, "seconds"));
    format!("{} {unit}", rounded(seconds / size))
}

/// To the microsecond, which keeps JSON short.
pub fn seconds(elapsed: Duration) -> f64 {
    elapsed.as_micros() as f64 / 1e6
}

/// The adjectives that go before "design", each with its space.
pub fn qualities(simple: bool, resolvable: bool) -> String {
    [if simple { "simple " } else { "" }, if resolvable { "resolvable " } else { "" }].concat()
}
