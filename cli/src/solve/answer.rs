//! What is said of one instance, in words and in JSON.

use bibd_common::{Block, Numbers, Symmetry, literature};
use bibd_coordinator::{Conclusion, Finding, Method, Verdict};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Request;
use crate::instances::{Five, completed};
use crate::print::{counted, qualities};

pub struct Answer<'a> {
    pub request: &'a Request,
    pub numbers: Numbers,
    pub finding: &'a Finding,
    pub is_interrupted: bool,
    pub error: Option<String>,
}

#[derive(Serialize)]
pub struct Json {
    #[serde(flatten)]
    parameters: Five,
    verdict: Verdict,
    by: Option<String>,
    exact: bool,
    /// Not among the `others`, whose values would take ten times the memory.
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<Vec<Block>>,
    #[serde(flatten)]
    others: Map<String, Value>,
}

impl Answer<'_> {
    fn conclusion(&self) -> Option<&Conclusion> {
        self.finding.progress.conclusion.as_ref()
    }

    pub fn verdict(&self) -> Verdict {
        self.conclusion().map_or(Verdict::Undecided, |it| it.verdict)
    }

    fn symmetry(&self) -> Option<&Symmetry> {
        self.conclusion()?.symmetry.as_ref()
    }

    fn note(&self) -> Option<String> {
        literature::note(self.numbers.admit().ok()?)
            .filter(|_| self.verdict() == Verdict::Undecided)
    }

    fn reason(&self) -> String {
        match (self.conclusion(), &self.error) {
            (Some(conclusion), _) => conclusion.reason.clone(),
            (None, Some(error)) => format!("the run failed: {error}"),
            (None, None) if self.is_interrupted => "the run was interrupted".into(),
            (None, None) if self.request.settings.method == Method::Construct => {
                "no construction gives it".into()
            }
            (None, None) => "the time limit was reached".into(),
        }
    }

    /// The verdict in one line. A count's group orders and any note follow on lines of their own.
    pub fn to_text(&self) -> String {
        let (settings, tally) = (&self.request.settings, &self.finding.progress.tally);
        let design = format!("{}design", qualities(settings.simple, settings.resolvable));
        let verdict = match self.verdict() {
            Verdict::Exists if settings.goal.counts() => {
                format!("{} up to isomorphism", counted(tally.designs(), &design))
            }
            Verdict::Exists => format!("a {design} exists"),
            Verdict::None => format!("none, no {design} exists"),
            Verdict::Undecided if settings.goal.counts() => {
                format!("undecided, {} so far", counted(tally.designs(), &design))
            }
            Verdict::Undecided => "undecided".into(),
        };
        let mut text = format!("{}: {verdict}; {}", completed(self.numbers), self.reason());
        if self.conclusion().is_some_and(|it| !it.exact) {
            text += "; this rests on HiGHS's floating point, and is no proof";
            if self.request.proof.is_some() {
                text += " until bibd check-proof accepts the file";
            }
        }
        if let Some(symmetry) = self.symmetry() {
            let spelled = |block: &Block| format!("{block:?}").replace(' ', "");
            let blocks: Vec<_> = from_one(&symmetry.base_blocks).iter().map(spelled).collect();
            let generators: Vec<_> =
                symmetry.generators.iter().map(|it| bibd_groups::cycles(it)).collect();
            text += &format!(
                ", with base blocks {} and generators {}",
                blocks.join(", "),
                generators.join(", ")
            );
        }
        if self.verdict() == Verdict::Exists {
            for (order, &designs) in &tally.by_group_order {
                text += &format!("\n{designs} with a group of order {order}");
            }
        }
        text.extend(self.note().map(|note| format!("\nnote: {note}")));
        text
    }

    pub fn to_json(&self) -> Json {
        let (Finding { progress, design, workers }, settings) =
            (self.finding, &self.request.settings);
        let (tally, mut others) = (&progress.tally, Map::new());
        let mut put = |name: &str, value| drop(others.insert(name.into(), value));
        let design = design.as_ref().filter(|_| !settings.goal.counts());
        if let Some(rounds) = design.and_then(|design| design.rounds()) {
            put("rounds", json!(from_one(rounds)));
        }
        if settings.goal.counts() && self.verdict() == Verdict::Undecided {
            put("count", Value::Null);
            put("count_so_far", json!(tally.designs()));
        } else if settings.goal.counts() {
            put("count", json!(tally.designs()));
            put(
                "by_group_order",
                tally
                    .by_group_order
                    .iter()
                    .map(|(order, &count)| (order.to_string(), count))
                    .collect(),
            );
        }
        put("simple", json!(settings.simple));
        put("resolvable", json!(settings.resolvable));
        put("reason", json!(self.reason()));
        if let Some(Symmetry { group, generators, base_blocks }) = self.symmetry() {
            put("group", json!(group));
            put("generators", generators.iter().map(|it| bibd_groups::cycles(it)).collect());
            put("base_blocks", json!(from_one(base_blocks)));
        }
        self.note().into_iter().for_each(|note| put("note", json!(note)));
        self.error.iter().for_each(|error| put("error", json!(error)));
        put("seconds", json!((progress.seconds * 1e6).round() / 1e6));
        put("seed", json!(progress.seed));
        put("nodes", json!(tally.nodes()));
        put("rows", json!({ "native": tally.native_rows, "highs": tally.highs_rows }));
        put(
            "workers",
            workers.iter().map(|(name, tasks)| json!({ "name": name, "tasks": tasks })).collect(),
        );
        let method = json!(settings.method).as_str().map(String::from);
        Json {
            parameters: self.numbers.into(),
            verdict: self.verdict(),
            by: self.conclusion().map(|it| it.by.clone()).or(method),
            exact: self.conclusion().is_none_or(|it| it.exact),
            blocks: design.map(|design| from_one(design.blocks())),
            others,
        }
    }
}

fn from_one(lists: &[Vec<u32>]) -> Vec<Vec<u32>> {
    lists.iter().map(|list| list.iter().map(|number| number + 1).collect()).collect()
}
