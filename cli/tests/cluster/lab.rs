//! A folder in which `bibd` processes run, and end with the test.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use bibd_coordinator::Status;
use bibd_proto::JoinFile;
use serde_json::Value;
use tempfile::{NamedTempFile, TempDir};

/// Long enough for a busy machine. Only a failing test waits so long.
pub const PATIENCE: Duration = Duration::from_secs(120);
/// Makes a run wait for workers from outside.
pub const REMOTE: &str = "--workers 0 --listen 127.0.0.1:0 --join-file run.join --json";
/// No test lives to see the end of this.
pub const ENDLESS: &str = "count 22 8 4";

#[track_caller]
pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Lab(TempDir);

impl Lab {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bibd"));
        command.args(arguments.split_whitespace()).env_remove("RUST_LOG");
        command
    }

    pub fn launch(&self, command: &mut Command) -> Process {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let append = |log: &NamedTempFile| File::options().append(true).open(log).unwrap();
        command.current_dir(&self.0).stdin(Stdio::null());
        let child = command.stdout(append(&stdout)).stderr(append(&stderr)).spawn().unwrap();
        Process { child, stdout, stderr }
    }

    pub fn start(&self, arguments: &str) -> Process {
        self.launch(&mut self.command(arguments))
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.start(arguments).finish()
    }

    /// A coordinator without workers of its own, once it is handing out tasks.
    pub fn coordinator(&self, arguments: &str) -> Process {
        let coordinator = self.start(&format!("{arguments} {REMOTE}"));
        self.status_when("the coordinator", |status| status.running);
        coordinator
    }

    pub fn worker(&self) -> Process {
        self.start("worker --join-file run.join --threads 1 --json")
    }

    pub fn join_file(&self) -> JoinFile {
        JoinFile::read(&self.path("run.join")).unwrap()
    }

    /// None if `bibd status` fails.
    pub fn status(&self, source: &str) -> Option<Status> {
        serde_json::from_str(&self.run(&format!("status --json {source}")).stdout).ok()
    }

    #[track_caller]
    pub fn status_when(&self, what: &str, holds: impl Fn(&Status) -> bool) -> Status {
        wait_for(what, || self.status("--join-file run.join").filter(&holds))
    }
}

pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    pub fn signal(&mut self, signal: i32) {
        if !self.has_ended() {
            // SAFETY: `kill` has no preconditions. The id is ours until the child is waited for.
            assert_eq!(unsafe { libc::kill(self.id() as i32, signal) }, 0);
        }
    }

    pub fn stderr(&self) -> String {
        fs::read_to_string(&self.stderr).unwrap()
    }

    #[track_caller]
    pub fn finish(mut self) -> Ended {
        let status = wait_for("a process to end", || self.child.try_wait().unwrap());
        let stdout = fs::read_to_string(&self.stdout).unwrap();
        Ended { code: status.code(), stdout, stderr: self.stderr() }
    }

    /// `kill -9`.
    pub fn kill(self) {}
}

impl Drop for Process {
    fn drop(&mut self) {
        self.signal(libc::SIGKILL);
        self.child.wait().unwrap();
        if std::thread::panicking() {
            eprintln!("process {} said: {}", self.id(), self.stderr());
        }
    }
}

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    /// What a successful command printed.
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.code, Some(0), "{self:?}");
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn assert_error(&self, code: i32, cause: &str) {
        assert!(self.code == Some(code) && self.stderr.contains(cause), "{self:?}");
        assert_eq!(self.stdout, "", "an error must come with no verdict");
    }
}
