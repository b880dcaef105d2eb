//! The worker processes that the coordinator starts on its own machine.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};
use bibd_proto::JoinFile;

/// Deaths for each process, with no task done in between, after which restarting is pointless.
const MAX_FRUITLESS_DEATHS: usize = 10;

pub struct LocalWorkers {
    join: JoinFile,
    children: Vec<Child>,
    fruitless_deaths: usize,
}

impl LocalWorkers {
    pub fn start(count: usize, join: JoinFile) -> Result<Self> {
        let mut workers = Self { join, children: Vec::new(), fruitless_deaths: 0 };
        for _ in 0..count {
            workers.children.push(spawn(&workers.join)?);
        }
        Ok(workers)
    }

    pub fn note_progress(&mut self) {
        self.fruitless_deaths = 0;
    }

    pub fn replace_the_dead(&mut self) -> Result<()> {
        let limit = MAX_FRUITLESS_DEATHS * self.children.len();
        for child in &mut self.children {
            if let Some(status) = child.try_wait()? {
                self.fruitless_deaths += 1;
                if self.fruitless_deaths > limit {
                    bail!("the local workers keep dying; the last ended with {status}");
                }
                tracing::warn!("a local worker ended with {status}; starting another");
                *child = spawn(&self.join)?;
            }
        }
        Ok(())
    }
}

impl Drop for LocalWorkers {
    fn drop(&mut self) {
        // They hold nothing that is not in the ledger. An error means that one is gone already.
        self.children.iter_mut().for_each(|child| drop(child.kill()));
        self.children.iter_mut().for_each(|child| drop(child.wait()));
    }
}

/// The secret goes through a pipe, which other users cannot read. The worker exits when that
/// pipe closes, so it cannot outlive this process, however this one ends.
fn spawn(join: &JoinFile) -> Result<Child> {
    // An upgrade may have replaced the program's file since this run began.
    let program = std::env::current_exe()?;
    let mut command =
        Command::new(if program.exists() { program } else { "/proc/self/exe".into() });
    command.args(["worker", "--join-file", "-", "--threads", "1"]);
    // In a group of its own it misses the terminal's Ctrl-C, and can still hand its work back.
    command.stdin(Stdio::piped()).stdout(Stdio::null()).process_group(0);
    // A frozen worker would not notice the pipe.
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call, which is allowed between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    let mut child = command.spawn().context("cannot start a local worker")?;
    if let Some(stdin) = &mut child.stdin {
        // A worker that is dead already is replaced like any other.
        let _ = stdin.write_all(join.to_line().as_bytes());
    }
    Ok(child)
}
