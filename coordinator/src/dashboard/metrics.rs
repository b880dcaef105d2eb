//! The status in Prometheus's text format. Counters start again with each instance of a batch.

use std::fmt::Display;

use crate::{Status, Verdict};

/// One metric. A sample is its labels, in braces if there are any, and its value.
fn family(
    name: &str,
    help: &str,
    samples: impl IntoIterator<Item = (String, impl Display)>,
) -> String {
    let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
    let line = |(labels, value)| format!("bibd_{name}{labels} {value}\n");
    let lines: String = samples.into_iter().map(line).collect();
    format!("# HELP bibd_{name} {help}\n# TYPE bibd_{name} {kind}\n{lines}")
}

/// A value that is not known has no sample.
fn single(name: &str, help: &str, value: Option<impl Display>) -> String {
    family(name, help, value.map(|value| (String::new(), value)))
}

fn label(name: &str, value: &str) -> String {
    let value = value.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
    format!("{{{name}=\"{value}\"}}")
}

pub fn render(status: &Status) -> String {
    let Status { v, b, r, k, lambda, .. } = status;
    let parameters = format!(r#"{{v="{v}",b="{b}",r="{r}",k="{k}",lambda="{lambda}"}}"#);
    let verdicts =
        [(Verdict::Exists, "exists"), (Verdict::None, "none"), (Verdict::Undecided, "undecided")]
            .map(|(it, name)| (label("verdict", name), u8::from(status.verdict == Some(it))));
    let depths = status.nodes_by_depth.iter().enumerate().filter(|&(_, &nodes)| nodes > 0);
    let depths = depths.map(|(depth, nodes)| (label("depth", &depth.to_string()), nodes));
    // Those that have left would add series without bound.
    let connected = status.workers.iter().filter(|worker| worker.threads > 0);
    let tasks = connected.clone().map(|worker| (label("worker", &worker.name), worker.tasks));
    let (busy, threads) = status.busy_and_connected_threads();
    let instance = (status.instance > 0).then_some((parameters, status.instance));
    [
        family("instance", "The instance's place in the batch, from 1.", instance),
        family("verdict", "1 for the verdict so far.", verdicts),
        single("running", "1 while the search goes on.", Some(u8::from(status.running))),
        single("elapsed_seconds", "The time spent, over all starts.", Some(status.seconds)),
        single("done_ratio", "The estimated share of the tree that is done.", status.share_done),
        single("remaining_seconds", "The estimated time to exhaust the tree.", status.seconds_left),
        single("nodes_total", "Matrices visited.", Some(status.nodes)),
        family("depth_nodes_total", "Matrices visited, by their number of rows.", depths),
        single("steps_total", "Work done, in steps of about 10 ns.", Some(status.steps)),
        single("tasks_total", "Results accepted.", Some(status.tasks)),
        single("designs_total", "Designs counted.", status.count),
        single("open_subtrees", "Subtrees that are waiting or leased.", Some(status.open_subtrees)),
        single("workers", "Connected worker processes.", Some(connected.count())),
        single("threads", "Connected search threads.", Some(threads)),
        single("busy_threads", "Search threads that hold a lease.", Some(busy)),
        family("worker_tasks_total", "Results accepted from each connected worker.", tasks),
    ]
    .concat()
}
