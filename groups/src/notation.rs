//! Cycle notation, as GAP prints it. Points are numbered from 1 in text, and from 0 in memory.

use std::iter::Peekable;

use crate::permutation::{self, Permutation};

/// Keeps the generators of a group on the most points within a few megabytes.
const MAX_GENERATORS: usize = 1000;

/// Why a text does not give the generators of a group.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct GroupError {
    /// Numbered from 1.
    pub line: usize,
    pub cause: String,
}

/// A permutation in cycle notation.
pub fn cycles(permutation: &[u32]) -> String {
    let orbits = permutation::orbits(permutation.len(), &[permutation.to_vec()]);
    let moved = orbits.iter().filter(|cycle| cycle.len() > 1).map(|cycle| {
        let points: Vec<String> = cycle.iter().map(|point| (point + 1).to_string()).collect();
        format!("({})", points.join(","))
    });
    let text: String = moved.collect();
    if text.is_empty() { "()".into() } else { text }
}

/// Reads permutations of `v` points: `Group([ (1,2,3)(4,5), (1,4) ])`, a bare list, or one a line.
///
/// A line break separates two permutations unless it is within brackets or follows a backslash.
pub fn parse_generators(text: &str, v: usize) -> Result<Vec<Vec<u32>>, GroupError> {
    let tokens = tokens(text);
    let mut parser = Parser { tokens: tokens.iter().peekable(), line: 1, v };
    parser.generators().map_err(|cause| GroupError { line: parser.line, cause })
}

/// A word, a number or a sign, and its line.
type Token = (String, usize);

fn tokens(text: &str) -> Vec<Token> {
    let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens: Vec<Token> = Vec::new();
    let mut in_word = false;
    for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
        let code = line.split('#').next().unwrap_or_default().trim_end();
        let code = code.strip_prefix("gap>").unwrap_or(code);
        let (code, end) = code.strip_suffix('\\').map_or((code, "\n"), |code| (code, ""));
        for c in code.chars().chain(end.chars()) {
            match tokens.last_mut() {
                Some((word, _)) if in_word && is_wordy(c) => word.push(c),
                _ if c == '\n' || !c.is_whitespace() => tokens.push((c.into(), number)),
                _ => {}
            }
            in_word = is_wordy(c);
        }
    }
    tokens
}

struct Parser<'a> {
    tokens: Peekable<std::slice::Iter<'a, Token>>,
    line: usize,
    v: usize,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<&'a str> {
        let (token, line) = self.tokens.next()?;
        self.line = *line;
        Some(token)
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.tokens.next_if(|(token, _)| token == wanted).is_some()
    }

    fn generators(&mut self) -> Result<Vec<Permutation>, String> {
        let mut generators: Vec<Permutation> = Vec::new();
        let mut open = Vec::new();
        // The points that the last generator names, for as long as more cycles may join it.
        let mut named: Option<Vec<bool>> = None;
        while let Some(token) = self.next() {
            match token {
                "(" => {
                    if named.is_none() {
                        if generators.len() == MAX_GENERATORS {
                            return Err(format!("there are over {MAX_GENERATORS} generators"));
                        }
                        generators.push(permutation::identity(self.v));
                    }
                    let cycle = self.cycle(named.get_or_insert_with(|| vec![false; self.v]))?;
                    let last = generators.len() - 1;
                    for (&point, &image) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                        generators[last][point as usize] = image;
                    }
                    continue;
                }
                "\n" if !open.is_empty() => continue,
                "\n" | "," | ";" => {}
                "[" => open.push(("]", self.line)),
                "Group" | "GroupWithGenerators" if self.take("(") => open.push((")", self.line)),
                "]" | ")" if open.last().is_some_and(|&(closer, _)| closer == token) => {
                    open.pop();
                }
                _ if generators.is_empty() && self.take(":") && self.take("=") => {}
                _ => return Err(format!("expected a cycle such as (1,2,3), but found {token:?}")),
            }
            named = None;
        }
        if let Some((closer, line)) = open.pop() {
            self.line = line;
            return Err(format!("a bracket opens here, and its {closer:?} is missing"));
        }
        if generators.is_empty() {
            return Err("there is no permutation; write () for the trivial group".into());
        }
        Ok(generators)
    }

    /// Reads the rest of a cycle, after its opening bracket.
    fn cycle(&mut self, named: &mut [bool]) -> Result<Vec<u32>, String> {
        let (mut cycle, mut after_point, start) = (Vec::new(), false, self.line);
        loop {
            match self.next() {
                None | Some("(") => {
                    self.line = start;
                    return Err("a cycle opens here, and its \")\" is missing".into());
                }
                Some("\n") => {}
                Some(")") if after_point || cycle.is_empty() => return Ok(cycle),
                Some(",") if after_point => after_point = false,
                Some(number) if number.bytes().all(|byte| byte.is_ascii_digit()) => {
                    let v = self.v;
                    let point = number.parse().ok().filter(|point| (1..=v).contains(point));
                    let point: usize =
                        point.ok_or_else(|| format!("point {number} is not among 1 to {v}"))?;
                    if std::mem::replace(&mut named[point - 1], true) {
                        return Err(format!("point {point} occurs twice in one permutation"));
                    }
                    cycle.push(point as u32 - 1);
                    after_point = true;
                }
                Some(token) => return Err(format!("expected a point, but found {token:?}")),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_gives_the_same_generators() {
        for text in [
            "Group([ (1,2,3)(4,12), (1,4) ])",
            "gap> G := Group(( 1, 2, 3)( 4,12),(1,4));;",
            "[ (1,2,3)\n  (4,12), (1,\n4) ]",
            "\u{feff}# two of them\r\n(1,2,3)(4,1\\\r\n2) # the first\r\n\r\n(1 4)",
        ] {
            let generators = parse_generators(text, 12).unwrap();
            let printed: Vec<String> = generators.iter().map(|images| cycles(images)).collect();
            assert_eq!(printed, ["(1,2,3)(4,12)", "(1,4)"], "{text}");
        }
        assert_eq!(parse_generators("Group(())", 3), Ok(vec![vec![0, 1, 2]]));
        assert_eq!(cycles(&[0, 1, 2]), "()");
    }

    #[test]
    fn errors_name_the_line_and_the_cause() {
        for (text, message) in [
            ("(1,2)\n(0,1)", "line 2: point 0 is not among 1 to 7"),
            ("(1,99999999999999999999)", "line 1: point 99999999999999999999 is not among"),
            ("(1,2)(2,3)", "line 1: point 2 occurs twice"),
            ("\n(1,2\n(3,4)", "line 2: a cycle opens here"),
            ("Group([\n(1,2) ]", "line 1: a bracket opens here"),
            ("(1,,2)", "line 1: expected a point, but found \",\""),
            ("(1,2)]", "line 1: expected a cycle"),
            ("SymmetricGroup(7)", "line 1: expected a cycle"),
            ("# nothing", "line 1: there is no permutation"),
        ] {
            let error = parse_generators(text, 7).unwrap_err().to_string();
            assert!(error.starts_with(message), "{text}: {error}");
        }
    }
}
