//! Field books: one row a plot, with columns for its block and its treatment.

use std::collections::{HashMap, HashSet};

use super::draft::Draft;
use super::sections::Heading;
use super::titles::note_titles;
use crate::cells::{Cell, DELIMITERS, Header, Line, cell};
use crate::error::{ReadError, Result};
use crate::heading::{BLOCK_WORDS, ROUND_WORDS};
use crate::names::{canonical, whole_number};
use crate::treatments::TREATMENT_COLUMNS;

const PLOT_WORDS: [&str; 2] = ["plot", "plots"];
/// A line with one of these is a title, whatever other words it has.
const PROSE: [&str; 7] = ["design", "for", "of", "in", "with", "and", "="];

/// The columns of the blocks and of the treatments.
fn columns(header: &Header) -> Option<(usize, usize)> {
    let block = header.column(&BLOCK_WORDS)?;
    if header.names.iter().any(|name| whole_number(name).is_some())
        || header.delimiter.is_none() && header.column(&PROSE).is_some()
    {
        return None;
    }
    let treatment =
        header.column(&TREATMENT_COLUMNS).or(header.column(&["point"])).or_else(|| {
            // R's agricolae names the column after the user's variable.
            let plot = header.column(&PLOT_WORDS)?;
            let mut others = (0..header.names.len()).filter(|&column| {
                ![plot, block].contains(&column) && !header.names[column].is_empty()
            });
            others.next().filter(|_| others.next().is_none())
        })?;
    Some((block, treatment))
}

struct Plot<'a> {
    round: String,
    block: String,
    treatment: Cell<'a>,
}

/// Gives `None` for a table that is not a field book.
pub fn read<'a>(lines: &[Line<'a>], heading: &mut Heading<'a>) -> Result<Option<Draft>> {
    let Some(header) = Header::find(lines, &DELIMITERS, |header| columns(header).is_some()) else {
        return Ok(None);
    };
    let Some((block, treatment)) = columns(&header) else { return Ok(None) };
    let round = header.column(&ROUND_WORDS);
    let Some(mut plots) = plots(&header, lines, [Some(block), Some(treatment), round])? else {
        return Ok(None);
    };
    let mut draft = Draft::new(format!(
        "a field book with one row a plot, by the columns \"{}\" and \"{}\"",
        header.names[block], header.names[treatment]
    ));
    // Other words than "round" may count each treatment's plots, or whole copies of the design.
    let is_certain = header.column(&ROUND_WORDS[..1]).is_some();
    if !is_certain && !blocks_lie_within_rounds(&plots) {
        plots.iter_mut().for_each(|plot| plot.round.clear());
    }
    let has_rounds = is_certain || round.is_some() && is_first_round_one_replicate(&plots);
    let (mut positions, mut labels) = (HashMap::new(), HashSet::new());
    for plot in &plots {
        let position = *positions.entry((&plot.round, &plot.block)).or_insert(draft.block_count());
        if position == draft.block_count() {
            draft.add_block(None::<&str>)?;
            draft.block_labels.push(match labels.insert(&plot.block) {
                true => plot.block.clone(),
                false => format!("{} of round {}", plot.block, plot.round),
            });
            if has_rounds && !plot.round.is_empty() {
                draft.put_in_round(position, &plot.round);
            }
        }
        draft.add_point(position, &plot.treatment)?;
    }
    let titles = || lines[..header.index].iter().filter(|line| line.has_data());
    titles().for_each(|line| heading.add_title(line.text));
    note_titles(&mut draft, titles().map(|line| line.number));
    Ok(Some(draft))
}

/// Gives `None` if no block has two rows: then each row is a whole block.
fn plots<'a>(
    header: &Header,
    lines: &[Line<'a>],
    columns: [Option<usize>; 3],
) -> Result<Option<Vec<Plot<'a>>>> {
    let width = header.names.len();
    // R's write.table and printed data frames leave the column of row names out of the header.
    let skip = usize::from(
        header
            .rows(lines)
            .all(|(_, cells)| cells.len() == width + 1 && whole_number(&cells[0]).is_some())
            && header.delimiter != Some(','),
    );
    let (mut plots, mut fault) = (Vec::new(), None);
    for (line, cells) in header.rows(lines) {
        let [block, treatment, round] =
            columns.map(|column| column.map_or("", |column| cell(&cells, column + skip)));
        let cause = match (block, treatment) {
            _ if cells.len() > width + skip => Some("the row has more cells than the header"),
            ("", _) => Some("the plot has no block"),
            (_, "") => Some("the plot has no treatment"),
            _ => None,
        };
        fault = fault.or(cause.map(|cause| ReadError::at(line, cause)));
        let (round, block) = (canonical(round).into_owned(), canonical(block).into_owned());
        let treatment = cells.into_iter().nth(columns[1].unwrap_or(0) + skip).unwrap_or_default();
        plots.push(Plot { round, block, treatment });
    }
    let mut seen = HashSet::new();
    let has_one_row_a_block = plots.iter().all(|plot| seen.insert(&plot.block));
    if has_one_row_a_block && header.column(&PLOT_WORDS).is_none() {
        return Ok(None);
    } else if plots.is_empty() {
        return Err(ReadError::at(lines[header.index].number, "the field book has no plots"));
    }
    fault.map_or(Ok(Some(plots)), Err)
}

/// Whether parting the plots by round and block gives groups that mostly have one size.
fn blocks_lie_within_rounds(plots: &[Plot]) -> bool {
    let mut sizes: HashMap<_, usize> = HashMap::new();
    plots.iter().for_each(|plot| *sizes.entry((&plot.round, &plot.block)).or_default() += 1);
    let mut sizes: Vec<usize> = sizes.into_values().collect();
    sizes.sort_unstable();
    sizes.get(sizes.len() / 4).is_some_and(|&low| low > 1 && low == sizes[sizes.len() * 3 / 4])
}

fn is_first_round_one_replicate(plots: &[Plot]) -> bool {
    let treatments: HashSet<&Cell> = plots.iter().map(|plot| &plot.treatment).collect();
    let size = plots.iter().filter(|plot| plot.round == plots[0].round).count();
    size.abs_diff(treatments.len()) * 4 <= treatments.len()
}
