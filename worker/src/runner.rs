//! A thread that runs one task at a time, away from the network.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use bibd_proto::wire::from_worker::Message;
use bibd_proto::wire::{Assignment, Failure, Report};
use bibd_search::{Searcher, Signals};
use tokio::sync::oneshot;

const STACK_BYTES: usize = 64 << 20;

type Order = (Assignment, Arc<Signals>, oneshot::Sender<Message>);

pub struct Runner {
    orders: Option<mpsc::Sender<Order>>,
    thread: Option<JoinHandle<()>>,
    pub tasks_done: u64,
}

/// A task under way. Dropping it stops the search.
pub struct Running {
    pub lease: u64,
    pub signals: Arc<Signals>,
    pub result: oneshot::Receiver<Message>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.signals.stop();
    }
}

impl Runner {
    pub fn start() -> std::io::Result<Self> {
        let (orders, queue) = mpsc::channel::<Order>();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let mut searcher = Searcher::default();
            for (assignment, signals, reply) in queue {
                let lease = assignment.lease;
                let message = match perform(assignment, &signals, &mut searcher) {
                    Ok(report) => Message::Report(report),
                    Err(reason) => {
                        searcher = Searcher::default();
                        Message::Failure(Failure { lease, reason })
                    }
                };
                tracing::debug!(lease, "stopped searching");
                // Nobody waits for the result of a cancelled task.
                let _ = reply.send(message);
            }
        })?;
        Ok(Self { orders: Some(orders), thread: Some(thread), tasks_done: 0 })
    }

    pub fn begin(&self, assignment: Assignment) -> Running {
        let (lease, signals) = (assignment.lease, Arc::<Signals>::default());
        let (reply, result) = oneshot::channel();
        if let Some(orders) = &self.orders {
            // If the thread is gone, the dropped `reply` says so.
            let _ = orders.send((assignment, signals.clone(), reply));
        }
        Running { lease, signals, result }
    }
}

/// The process must not exit under a thread that is inside HiGHS.
impl Drop for Runner {
    fn drop(&mut self) {
        self.orders = None;
        self.thread.take().map(JoinHandle::join);
    }
}

fn perform(
    assignment: Assignment,
    signals: &Signals,
    searcher: &mut Searcher,
) -> Result<Report, String> {
    let lease = assignment.lease;
    let task = assignment.unpack().map_err(|error| error.to_string())?;
    tracing::debug!(lease, method = task.work.method(), steps = task.steps, "searching");
    match catch_unwind(AssertUnwindSafe(|| searcher.run(&task, signals))) {
        Ok(Ok(outcome)) => Ok(Report::pack(lease, outcome, task.question.params)),
        Ok(Err(error)) => Err(error.to_string()),
        Err(_) => Err("the search panicked".into()),
    }
}
