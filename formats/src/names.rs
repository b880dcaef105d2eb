//! When two spellings name the same point.

use std::borrow::Cow;
use std::collections::HashMap;

/// The name without space at its ends, and with one plain space for each run of white space.
pub fn tidy(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    if name.contains("  ") || name.contains(|c: char| c.is_whitespace() && c != ' ') {
        name.split_whitespace().collect::<Vec<_>>().join(" ").into()
    } else {
        name.into()
    }
}

/// The value of `12`, or of what a spreadsheet makes of it: `12.0`, `12,0`, `1.2E+01`, `１２`.
pub fn whole_number(text: &str) -> Option<u64> {
    if !text.starts_with(char::is_numeric) {
        return None;
    }
    text.parse().ok().or_else(|| {
        let plain = |c| match c {
            '０'..='９' => char::from(b'0' + (c as u32 - '０' as u32) as u8),
            ',' => '.',
            _ => c,
        };
        let text: String = text.chars().map(plain).collect();
        // "1E2" is as likely a name, and "1.000" may be a thousand.
        let is_doubtful =
            text.ends_with(".000") || text.contains(['e', 'E']) && !text.contains(['.', '+']);
        let value = text.parse::<f64>().ok().filter(|_| !is_doubtful)?;
        (value.fract() == 0.0 && value < 1e15).then_some(value as u64)
    })
}

/// One spelling for a label that may be a number.
pub fn canonical(label: &str) -> Cow<'_, str> {
    whole_number(label).map_or(label.into(), |number| number.to_string().into())
}

/// The names' values, if all of them are whole numbers. Only then are `1` and `1.0` one point.
pub fn values(names: &[impl AsRef<str>]) -> Option<Vec<u64>> {
    names.iter().map(|name| whole_number(name.as_ref())).collect()
}

/// The positions of the first two tidy names that stand for one point.
pub fn first_duplicate(names: &[String]) -> Option<(usize, usize)> {
    let numbers: Option<Vec<String>> =
        values(names).map(|values| values.iter().map(u64::to_string).collect());
    let mut seen = HashMap::new();
    let mut keys = numbers.as_deref().unwrap_or(names).iter().enumerate();
    keys.find_map(|(index, key)| Some((seen.insert(key, index)?, index)))
}
