//! Designs in nested brackets: JSON objects, GAP records, and Sage's lists of lists.

use std::collections::HashSet;

use bibd_common::{MAX_PLOTS, Round};

use super::brackets::{Value, is_flat, parse};
use super::draft::{Draft, Roster};
use super::rows::Row;
use super::sections::Heading;
use super::{Emit, matrix};
use crate::batch::parameter;
use crate::cells::Cell;
use crate::error::{ReadError, Result, excerpt};
use crate::names::whole_number;

type Fields<'a> = [(Cell<'a>, Value<'a>)];

pub fn read(text: &str, points: Option<usize>, emit: Emit) -> Result<()> {
    parse(text, &mut |value, lead, offset| {
        let is_assigned = lead.trim_end().ends_with('=');
        let mut reader = Reader { lead, points, emit, room: MAX_PLOTS };
        let outcome = match &value {
            Value::List(items) if is_flat(&value) && !items.is_empty() && !is_assigned => {
                Err(ReadError::new("this list stands outside the brackets of any design"))
            }
            _ => reader.search(&value),
        };
        outcome.map_err(|error| ReadError::at_byte(text.as_bytes(), offset, error.cause))
    })
}

struct Reader<'a, 'b> {
    /// Titles and comments before the value.
    lead: &'a str,
    points: Option<usize>,
    emit: Emit<'b>,
    /// How many more numbers ranges may stand for.
    room: u64,
}

fn field<'v, 'a>(fields: &'v Fields<'a>, keys: &[&str]) -> Option<&'v Value<'a>> {
    let is_null =
        |value: &Value| matches!(value, Value::Atom(word) if word == "null" || word == "None");
    let found =
        fields.iter().find(|(key, _)| keys.iter().any(|wanted| key.eq_ignore_ascii_case(wanted)));
    found.map(|(_, value)| value).filter(|value| !is_null(value))
}

fn items<'v, 'a>(value: &'v Value<'a>) -> Result<&'v [Value<'a>]> {
    match value {
        Value::List(items) => Ok(items),
        Value::Atom(word) => {
            Err(ReadError::new(format!("{} stands where a list should", excerpt(word))))
        }
        _ => Err(ReadError::new("something else stands where a list should")),
    }
}

fn number(word: &str, what: &str) -> Result<u64> {
    whole_number(word)
        .ok_or_else(|| ReadError::new(format!("{what} is {}, not a whole number", excerpt(word))))
}

impl Reader<'_, '_> {
    /// Emits every design within the value.
    fn search(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Record(fields) => match field(fields, &["blocks"]) {
                Some(blocks) => self.record(fields, blocks),
                None => fields.iter().try_for_each(|(_, value)| self.search(value)),
            },
            Value::List(list) if list.iter().any(is_flat) => self.lists(list),
            Value::List(list) if self.is_round(list.first())? => self.rounds(list),
            Value::List(list) => list.iter().try_for_each(|item| self.search(item)),
            _ => Ok(()),
        }
    }

    /// The entries of a flat list.
    fn atoms<'v>(&mut self, list: &'v Value) -> Result<Vec<Cell<'v>>> {
        let mut atoms = Vec::new();
        for item in items(list)? {
            match *item {
                Value::Atom(ref word) => atoms.push(word.as_ref().into()),
                Value::Range { first, step, last } => {
                    let room = self.room.checked_sub(last.saturating_sub(first).into());
                    self.room = room.ok_or_else(|| {
                        ReadError::new(format!(
                            "the ranges are past the limit of {MAX_PLOTS} numbers"
                        ))
                    })?;
                    atoms.extend(
                        (first..=last)
                            .step_by(step as usize)
                            .map(|number| number.to_string().into()),
                    );
                }
                _ => return Err(ReadError::new("a list stands where a point should")),
            }
        }
        Ok(atoms)
    }

    fn heading(&self) -> Heading<'_> {
        let lines = self.lead.lines().map(|line| line.trim_start_matches(['#', '%', ' ']));
        Heading::new(lines.collect(), self.points)
    }

    fn add_blocks(
        &mut self,
        draft: &mut Draft,
        list: &[Value],
        mut round: Option<usize>,
    ) -> Result<()> {
        for item in list {
            if matches!(item, Value::RoundMark) {
                round = Some(draft.rounds.len());
            } else {
                let position = draft.add_block(self.atoms(item)?)?;
                round.iter().for_each(|round| draft.put_in_round(position, &round.to_string()));
            }
        }
        Ok(())
    }

    /// A list of blocks, or of the rows of a matrix.
    fn lists(&mut self, list: &[Value]) -> Result<()> {
        let mut rows = Vec::new();
        for item in list.iter().filter(|item| !matches!(item, Value::RoundMark)) {
            rows.push(Row { cells: self.atoms(item)?, ..Row::default() });
            if !matrix::is_bare(&rows[rows.len() - 1..]) {
                rows.clear();
                break;
            }
        }
        let mut draft = Draft::new("a list of lists, each of them a block");
        if rows.is_empty() {
            self.add_blocks(&mut draft, list, None)?;
        } else {
            draft = matrix::read(&rows, &mut self.heading())?;
        }
        let draft = self.heading().apply(draft)?;
        (self.emit)(draft)
    }

    /// Tells a round, whose points hardly recur, from a design, where each does.
    fn is_round(&mut self, value: Option<&Value>) -> Result<bool> {
        let Some(Value::List(blocks)) = value else { return Ok(false) };
        if blocks.len() < 2 || !blocks.iter().all(is_flat) {
            return Ok(false);
        }
        let mut points = Vec::new();
        for block in blocks {
            points.extend(self.atoms(block)?);
        }
        Ok(points.len() * 2 < points.iter().collect::<HashSet<_>>().len() * 3)
    }

    fn rounds(&mut self, rounds: &[Value]) -> Result<()> {
        let mut draft = Draft::new("a list of rounds, each a list of blocks");
        for (index, round) in rounds.iter().enumerate() {
            self.add_blocks(&mut draft, items(round)?, Some(index))?;
        }
        let draft = self.heading().apply(draft)?;
        (self.emit)(draft)
    }

    fn record(&mut self, fields: &Fields, blocks: &Value) -> Result<()> {
        let is_gap = field(fields, &["isBlockDesign"]).is_some();
        let mut draft =
            Draft::new(if is_gap { "a GAP record" } else { "a record with a list of blocks" });
        self.add_blocks(&mut draft, items(blocks)?, None)?;
        for (key, value) in fields {
            if let (Some(index), Value::Atom(word)) = (parameter(key), value)
                && word != "null"
            {
                draft.declared[index] = Some(number(word, key)?);
            }
        }
        // GAP's own account of k, and of b, r and λ.
        for (key, indices) in [("blockSizes", &[3][..]), ("allTDesignLambdas", &[1, 2, 4])] {
            let values = field(fields, &[key]).map_or(Ok(Vec::new()), |list| self.atoms(list))?;
            for (&index, word) in indices.iter().zip(values) {
                draft.declared[index] = draft.declared[index].or(whole_number(&word));
            }
        }
        let mut names = |keys: &[&str]| -> Result<Option<Vec<String>>> {
            let list = field(fields, keys).filter(|list| is_flat(list));
            list.map(|list| Ok(self.atoms(list)?.into_iter().map(String::from).collect()))
                .transpose()
        };
        draft.roster = match (names(&["names", "pointNames"])?, names(&["points"])?) {
            (Some(names), _) => Roster::Indexed { first: 1, names },
            _ if is_gap => Roster::Indexed { first: 1, names: Vec::new() },
            (None, Some(points)) => Roster::Listed(points),
            (None, None) => Roster::Unstated,
        };
        for round in field(fields, &["rounds"]).map_or(Ok(&[][..]), items)? {
            let position = |word: &Cell| {
                let position = number(word, "a position in a round")?.checked_sub(1);
                let position = position.and_then(|position| u32::try_from(position).ok());
                position.ok_or_else(|| {
                    ReadError::new(format!("a round names block {word}, but blocks count from 1"))
                })
            };
            draft.rounds.push(self.atoms(round)?.iter().map(position).collect::<Result<Round>>()?);
        }
        if field(fields, &["resolutions"]).is_some() {
            draft.note("its component \"resolutions\" is left out");
        }
        (self.emit)(draft)
    }
}
