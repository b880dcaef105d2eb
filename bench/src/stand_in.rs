//! A worker that speaks the protocol and searches nothing.

use anyhow::{Result, bail};
use bibd_common::{Bits, Outcome, Subtree, Tally, Task};
use bibd_proto::JoinFile;
use bibd_proto::wire::{FromWorker, Report, ToWorker, from_worker, to_worker};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::Streaming;

pub struct StandIn {
    outbox: UnboundedSender<FromWorker>,
    inbox: Streaming<ToWorker>,
}

/// On a connection of its own, like a real search thread.
pub async fn join(join: &JoinFile, number: u32) -> Result<StandIn> {
    let (outbox, outgoing) = unbounded_channel();
    outbox.send(FromWorker::hello(&format!("stand-in:{number}")))?;
    let mut client = bibd_proto::connect(join).await?;
    let inbox = client.work(UnboundedReceiverStream::new(outgoing)).await?.into_inner();
    Ok(StandIn { outbox, inbox })
}

impl StandIn {
    /// Returns the number of results sent before the farewell.
    pub async fn work(mut self) -> Result<u64> {
        let mut sent = 0;
        while let Some(received) = self.inbox.message().await? {
            match received.message {
                Some(to_worker::Message::Assignment(assignment)) => {
                    let (lease, task) = (assignment.lease, assignment.unpack()?);
                    let report = Report::pack(lease, pretend(&task), task.question.params);
                    self.outbox.send(from_worker::Message::Report(report).into())?;
                    sent += 1;
                }
                Some(to_worker::Message::Farewell(_)) => return Ok(sent),
                _ => {}
            }
        }
        bail!("the coordinator closed a stream")
    }
}

/// Halves the subtree on its first free column, and calls it exhausted if there is none. As in a
/// real run, the ledger opens one subtree for each that it closes, on average.
fn pretend(task: &Task) -> Outcome {
    let params = task.question.params;
    let halves = |subtree: &Subtree| {
        let column =
            (0..params.b()).find(|&at| !subtree.forced.has(at) && !subtree.refused.has(at))?;
        let (mut with, mut without) = (subtree.clone(), subtree.clone());
        with.forced.insert(column);
        without.refused.insert(column);
        Some(vec![with, without])
    };
    Outcome {
        tally: Tally {
            steps: 1000,
            nodes_by_depth: vec![1000; params.v() + 1],
            ..Tally::default()
        },
        remainder: task.work.subtree().and_then(halves).unwrap_or_default(),
        ..Outcome::default()
    }
}
