//! Checks the options of a run against one another, before anything is searched or written.

use std::net::ToSocketAddrs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use bibd_common::{Goal, Numbers, Permutation, RowSolver, Strategy};
use bibd_coordinator::{Listen, Method, Settings, Setup};
use bibd_formats::Format;
use bibd_proto::JoinFile;

use super::arguments::{CountArguments, RunArguments, SolveArguments};
use crate::arguments::cores;
use crate::exit::bad_input;
use crate::files;
use crate::instances::check_row_search;

pub struct Request {
    pub settings: Settings,
    pub setup: Setup,
    pub seed: u64,
    pub time_limit: Option<Duration>,
    pub is_batch: bool,
    pub state: Option<PathBuf>,
    pub proof: Option<PathBuf>,
    pub output: Option<PathBuf>,
    pub format: Format,
}

impl Request {
    pub fn to_solve(arguments: SolveArguments) -> Result<Self> {
        let SolveArguments { method, backward, skip_relaxation, resolvable, seed, group, run } =
            arguments;
        let method = match (method, &group) {
            (Method::Auto | Method::Group, Some(_)) => Method::Group,
            (_, Some(_)) => return Err(bad_input("--group works only with --method group")),
            (method, None) => method,
        };
        if method == Method::Paper && run.proof.is_some() {
            return Err(bad_input(
                "--method paper cannot write a --proof, as it rests on floating point; use --method tree",
            ));
        }
        let settings = Settings {
            goal: if run.proof.is_some() { Goal::Prove } else { Goal::Find },
            method,
            strategy: Strategy { backward, skip_relaxation },
            resolvable,
            ..Settings::solving(Vec::new())
        };
        Self::new(settings, seed, group.as_deref(), run)
    }

    pub fn to_count(CountArguments { run }: CountArguments) -> Result<Self> {
        let goal = if run.output.is_some() { Goal::Collect } else { Goal::Count };
        if goal == Goal::Count && run.format.is_some() {
            return Err(bad_input(
                "count writes designs only with --output, so --format needs that too",
            ));
        }
        Self::new(
            Settings { goal, method: Method::Tree, ..Settings::solving(Vec::new()) },
            1,
            None,
            run,
        )
    }

    fn new(
        mut settings: Settings,
        seed: u64,
        group: Option<&Path>,
        run: RunArguments,
    ) -> Result<Self> {
        settings.simple = run.simple;
        settings.row_solver =
            if settings.method == Method::Paper { RowSolver::Highs } else { run.row_solver };
        let is_row_search = matches!(settings.method, Method::Tree | Method::Walk | Method::Paper);
        let needs_rows = is_row_search || (settings.method == Method::Auto && run.proof.is_some());
        settings.instances = run.instances.read(|params| {
            if needs_rows { check_row_search(&settings.question(params)) } else { Ok(()) }
        })?;
        if let Some(path) = group {
            settings.generators = read_group(path, &settings.instances)?;
        }
        let (setup, is_batch) = (setup(&run)?, run.instances.batch.is_some());
        check_files(&run, group)?;
        let named = run.output.as_deref().filter(|_| !is_batch);
        let format = files::format_for(run.format, named).unwrap_or(Format::Blocks);
        let RunArguments { time_limit, state, proof, output, .. } = run;
        Ok(Self { settings, setup, seed, time_limit, is_batch, state, proof, output, format })
    }
}

fn read_group(path: &Path, instances: &[Numbers]) -> Result<Vec<Permutation>> {
    let v = instances.first().map_or(0, |first| first.v);
    if instances.iter().any(|numbers| numbers.v != v) {
        return Err(bad_input("--group needs the same v throughout a batch"));
    }
    let bytes = files::read(path)?;
    let (text, _) = bibd_formats::decode(&bytes).map_err(|error| files::unreadable(path, error))?;
    bibd_groups::parse_generators(&text, v as usize).map_err(|error| files::unreadable(path, error))
}

fn setup(run: &RunArguments) -> Result<Setup> {
    let local_workers = run.workers.unwrap_or_else(cores);
    if local_workers == 0 && run.listen.is_none() {
        return Err(bad_input("--workers 0 needs --listen, or nobody would search"));
    }
    for (flag, address) in [("--listen", &run.listen), ("--dashboard", &run.dashboard)] {
        if let Some((address, Err(error))) = address.as_ref().map(|it| (it, it.to_socket_addrs())) {
            return Err(bad_input(format!(
                "{flag} needs an address HOST:PORT, and '{address}' is none: {error}"
            )));
        }
    }
    if let Some(address) = &run.advertise {
        JoinFile::check_address(address)
            .map_err(|error| bad_input(format!("--advertise: {error}")))?;
    }
    if let Some(path) = &run.join_file
        && JoinFile::read_if_present(path)
            .map_err(|error| files::unreadable(path, error))?
            .is_none()
    {
        files::check_writable(path)?;
    }
    let listen = run.listen.clone().zip(run.join_file.clone());
    let listen = listen.map(|(address, join_file)| Listen {
        address,
        join_file,
        advertise: run.advertise.clone(),
    });
    Ok(Setup { local_workers, listen, dashboard: run.dashboard.clone() })
}

fn check_files(run: &RunArguments, group: Option<&Path>) -> Result<()> {
    let is_batch = run.instances.batch.is_some();
    let named = [
        ("--output", run.output.as_deref()),
        // In a batch both name folders, which may well be one.
        ("--proof", run.proof.as_deref().filter(|_| !is_batch)),
        ("--state", run.state.as_deref()),
        ("--join-file", run.join_file.as_deref()),
        ("--batch", run.instances.batch.as_deref()),
        ("--group", group),
    ];
    let named: Vec<_> = named.into_iter().filter_map(|(flag, path)| Some((flag, path?))).collect();
    for (index, (flag, path)) in named.iter().enumerate() {
        if let Some((other, _)) =
            named[..index].iter().find(|(_, other)| files::is_same(path, other))
        {
            return Err(bad_input(format!("{other} and {flag} both name {}", path.display())));
        }
    }
    for path in [&run.output, &run.proof].into_iter().flatten() {
        if !is_batch {
            files::check_writable(path)?;
        } else if files::is_standard(path) {
            return Err(bad_input("with --batch, --output and --proof name folders"));
        } else {
            std::fs::create_dir_all(path).map_err(|error| {
                bad_input(format!("cannot make the folder {}: {error}", path.display()))
            })?;
            files::check_writable(&path.join("any"))?;
        }
    }
    run.state.as_deref().map_or(Ok(()), files::check_writable)
}
