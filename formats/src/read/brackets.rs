//! The syntax that JSON, GAP, Python, R and MiniZinc share: nested lists, records and calls.

use super::rows::is_r_list_index;
use crate::cells::Cell;
use crate::decode::MAX_NESTING;
use crate::error::{ReadError, Result};
use crate::heading::starts_round;

pub enum Value<'a> {
    Atom(Cell<'a>),
    /// `2..8`, or with a step of 3, `2,5..8`.
    Range {
        first: u32,
        step: u32,
        last: u32,
    },
    List(Vec<Value<'a>>),
    Record(Vec<(Cell<'a>, Value<'a>)>),
    /// A `# round N` comment within a list.
    RoundMark,
}

/// Whether the text opens a record, or one bracket straight after another.
pub fn is_nested(text: &str) -> bool {
    let is_code =
        |line: &&str| !line.starts_with(['#', '%']) && !line.is_empty() && !is_r_list_index(line);
    let mut bare = String::new();
    for line in text.lines().map(str::trim).filter(is_code).take(50) {
        let start: String = line.chars().take(1000).collect();
        let outside_quotes = start.split('"').step_by(2).collect::<Vec<_>>().join("\"");
        bare.extend(outside_quotes.split_whitespace());
    }
    let signs = [
        "[[", "[(", "[{", "{{", "{[", "{(", "([", "((", "[|", "=[]", "{\":", "rec(", "array2d(",
        "list(c(",
    ];
    signs.iter().any(|sign| bare.contains(sign))
}

/// Takes a value, the text that led up to it, and its offset.
pub type Visit<'a, 'b> = &'b mut dyn FnMut(Value<'a>, &'a str, usize) -> Result<()>;

/// Visits the outermost values with the text before them and their offsets. A record in a list is
/// visited by itself as soon as it ends, so a long list of designs is never held whole.
pub fn parse<'a>(text: &'a str, visit: Visit<'a, '_>) -> Result<()> {
    let mut parser = Parser { text, at: 0, depth: 0, fields_open: 0, visit };
    let mut lead_start = 0;
    while let Some(c) = parser.peek() {
        let start = parser.at;
        match c {
            '#' | '%' => parser.at += parser.rest().find('\n').unwrap_or(parser.rest().len()),
            ']' | '}' => return Err(parser.error(start, format!("this {c} closes nothing"))),
            '[' | '{' | '(' => {
                let lead = &text[lead_start..start];
                let is_call = c == '(' && lead.ends_with(char::is_alphanumeric);
                let Some(value) = parser.group(is_call)? else { continue };
                // A title may well have words or numbers in parentheses.
                if c != '(' || !is_flat(&value) {
                    (parser.visit)(value, lead, start)?;
                    lead_start = parser.at;
                }
            }
            _ => parser.at += c.len_utf8(),
        }
    }
    Ok(())
}

pub fn is_flat(value: &Value) -> bool {
    matches!(value, Value::List(items) if items.iter().all(|item| matches!(item, Value::Atom(_) | Value::Range { .. })))
}

struct Parser<'a, 'b> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// How many records' fields enclose this place.
    fields_open: usize,
    visit: Visit<'a, 'b>,
}

impl<'a> Parser<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn error(&self, offset: usize, cause: String) -> ReadError {
        ReadError::at_byte(self.text.as_bytes(), offset, cause)
    }

    /// Skips space, and then the sign if it comes next.
    fn eat(&mut self, sign: &str) -> bool {
        self.at = self.text.len() - self.rest().trim_start().len();
        let is_there = self.rest().starts_with(sign);
        self.at += if is_there { sign.len() } else { 0 };
        is_there
    }

    /// Reads from an opening bracket to its partner. Gives `None` for a record that it has visited.
    fn group(&mut self, is_call: bool) -> Result<Option<Value<'a>>> {
        let (start, open) = (self.at, char::from(self.text.as_bytes()[self.at]));
        if self.depth == MAX_NESTING {
            return Err(self.error(start, format!("brackets nest past the limit of {MAX_NESTING}")));
        }
        (self.at, self.depth) = (start + 1, self.depth + 1);
        let (mut items, mut fields, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            while self.eat(",") || self.eat(";") || self.eat("\\\n") {}
            match (open, self.peek()) {
                ('[', Some(']')) | ('{', Some('}')) | ('(', Some(')')) => break,
                (_, None) => return Err(self.error(start, format!("this {open} is never closed"))),
                (_, Some('#')) => {
                    let comment = self.rest().split('\n').next().unwrap_or("");
                    self.at += comment.len();
                    items.extend(starts_round(comment[1..].trim()).then_some(Value::RoundMark));
                }
                // MiniZinc's [| 1, 0 | 0, 1 |].
                (_, Some('|')) => {
                    self.at += 1;
                    rows.extend(
                        (!items.is_empty()).then(|| Value::List(std::mem::take(&mut items))),
                    );
                }
                _ => match self.value()? {
                    Some(Value::Atom(key)) if self.eat(":=") || self.eat(":") || self.eat("=") => {
                        self.fields_open += 1;
                        fields.extend(self.value()?.map(|value| (key, value)));
                        self.fields_open -= 1;
                    }
                    value => items.extend(value),
                },
            }
        }
        (self.at, self.depth) = (self.at + 1, self.depth - 1);
        if !rows.is_empty() {
            rows.extend((!items.is_empty()).then_some(Value::List(items)));
            return Ok(Some(Value::List(rows)));
        }
        let value = match is_call || !fields.is_empty() {
            true => call(items, fields),
            false => list(items),
        };
        if matches!(value, Value::Record(_)) && self.fields_open == 0 && self.depth > 0 {
            (self.visit)(value, "", start)?;
            return Ok(None);
        }
        Ok(Some(value))
    }

    fn value(&mut self) -> Result<Option<Value<'a>>> {
        self.eat("");
        let word = match self.peek() {
            Some('[' | '{' | '(') => return self.group(false),
            Some(mark @ ('"' | '\'')) => return Ok(Some(Value::Atom(self.string(mark)?))),
            _ => self.word()?,
        };
        if self.peek() == Some('(') {
            return self.group(true);
        }
        if !self.eat("..") {
            return Ok(Some(Value::Atom(word.into())));
        }
        self.eat("");
        match (word.parse(), self.word()?.parse()) {
            (Ok(first), Ok(last)) => Ok(Some(Value::Range { first, step: 1, last })),
            _ => Err(self.error(self.at, "a range needs a whole number at each end".to_owned())),
        }
    }

    fn word(&mut self) -> Result<&'a str> {
        let rest = self.rest();
        let is_end = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || matches!(
                    c,
                    ',' | ';' | ':' | '=' | '#' | '|' | '[' | ']' | '{' | '}' | '(' | ')'
                )
                || c == '.' && rest[at..].starts_with("..")
        };
        let length = rest.char_indices().find(is_end).map_or(rest.len(), |(at, _)| at);
        if length == 0 {
            let cause = self.peek().map_or("the file ends too soon".to_owned(), |c| {
                format!("this {c} is out of place")
            });
            return Err(self.error(self.at, cause));
        }
        self.at += length;
        Ok(&rest[..length])
    }

    fn string(&mut self, mark: char) -> Result<Cell<'a>> {
        let (rest, mut is_escaped) = (&self.rest()[1..], false);
        let end = rest.find(|c| {
            let is_end = c == mark && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            is_end
        });
        let end =
            end.ok_or_else(|| self.error(self.at, "a quotation mark is never closed".to_owned()))?;
        self.at += end + 2;
        let inner = &rest[..end];
        if !inner.contains('\\') {
            return Ok(inner.into());
        }
        // GAP breaks long strings with a backslash. Escapes that JSON lacks stay as they stand.
        let inner = inner.replace("\\\n", "");
        let inner = if mark == '\'' { inner.replace("\\'", "'") } else { inner };
        Ok(serde_json::from_str(&format!("\"{inner}\"")).unwrap_or(inner).into())
    }
}

fn list(items: Vec<Value>) -> Value {
    if let [Value::Atom(first), Value::Range { first: second, last, .. }] = &items[..]
        && let Some(first) = first.parse::<u32>().ok().filter(|first| first < second)
    {
        return Value::List(vec![Value::Range { first, step: second - first, last: *last }]);
    }
    Value::List(items)
}

/// Sees through `Set([1,2,4])` and `array2d(…)`, and names the arguments of `BlockDesign(7, […])`.
fn call<'a>(mut items: Vec<Value<'a>>, mut fields: Vec<(Cell<'a>, Value<'a>)>) -> Value<'a> {
    use Value::{Atom, List, Range, Record};
    match &mut items[..] {
        [List(only)] if fields.is_empty() => return List(std::mem::take(only)),
        [Range { .. }, Range { first, last, .. }, List(entries)] => {
            let width = last.saturating_sub(*first) as usize + 1;
            let mut entries = std::mem::take(entries).into_iter().peekable();
            let row =
                || entries.peek().is_some().then(|| List(entries.by_ref().take(width).collect()));
            return List(std::iter::from_fn(row).collect());
        }
        _ => {}
    }
    let is_deep = |item: &Value| matches!(item, List(_)) && !is_flat(item);
    if fields.is_empty() && items.iter().filter(|item| is_deep(item)).count() != 1 {
        return List(items);
    }
    for (index, item) in items.into_iter().enumerate() {
        let key = match item {
            _ if is_deep(&item) => "blocks",
            Atom(_) if index == 0 => "v",
            List(_) if index == 0 => "points",
            _ => continue,
        };
        fields.push((key.into(), item));
    }
    Record(fields)
}
