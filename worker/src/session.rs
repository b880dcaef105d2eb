//! One stream to the coordinator, from the greeting to its end.

use std::time::Duration;

use bibd_proto::wire::{FromWorker, ToWorker, from_worker, to_worker};
use bibd_proto::{HEARTBEAT, JoinFile};
use tokio::sync::{mpsc, watch};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status, Streaming};

use crate::runner::{Runner, Running};

/// How long a worker that is leaving waits for the coordinator to take its last report.
const PARTING: Duration = Duration::from_secs(3);

pub enum Ending {
    /// The run is over, or this worker was told to leave.
    Over,
    /// One side does not accept the other, so trying again is pointless.
    Refused(String),
    Unreachable(String),
    Lost(String),
}

type Outbox = mpsc::UnboundedSender<FromWorker>;

pub async fn run(
    join: &JoinFile,
    name: &str,
    runner: &mut Runner,
    leaving: &mut watch::Receiver<bool>,
) -> Ending {
    let (outbox, mut inbox) = tokio::select! {
        opened = open(join, name) => match opened {
            Ok(stream) => stream,
            Err(ending) => return ending,
        },
        _ = leaving.wait_for(|&is_leaving| is_leaving) => return Ending::Over,
    };
    tracing::info!(address = join.address, "joined");
    // A closed stream shows on the inbox, so a failed send needs no handling.
    let send = |message: from_worker::Message| drop(outbox.send(message.into()));
    let mut running: Option<Running> = None;
    let mut heartbeats = tokio::time::interval(HEARTBEAT);
    heartbeats.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    loop {
        tokio::select! {
            received = inbox.message() => match received.map(|it| it.map(|it| it.message)) {
                Ok(Some(Some(to_worker::Message::Assignment(assignment)))) => {
                    running = Some(runner.begin(assignment));
                }
                Ok(Some(Some(to_worker::Message::HandBack(lease)))) => {
                    running.iter().filter(|it| it.lease == lease).for_each(|it| it.signals.ask_for_work_back());
                }
                Ok(Some(Some(to_worker::Message::Cancel(lease)))) => {
                    running.take_if(|it| it.lease == lease);
                }
                Ok(Some(Some(to_worker::Message::Farewell(_)))) => return Ending::Over,
                Ok(Some(None)) => {}
                Ok(None) => return Ending::Lost("it closed the stream".into()),
                Err(status) => return ending_for(&status, Ending::Lost),
            },
            Some(result) = result_of(&mut running) => {
                let Some(message) = result else { return Ending::Refused("the search thread ended".into()) };
                running = None;
                runner.tasks_done += 1;
                send(message);
            }
            _ = heartbeats.tick() => {
                running.iter().for_each(|it| send(from_worker::Message::Heartbeat(it.lease)));
            }
            () = async { drop(leaving.wait_for(|&is_leaving| is_leaving).await) } => break,
        }
    }
    running.iter().for_each(|it| it.signals.stop());
    if let Some(Some(from_worker::Message::Report(mut report))) = result_of(&mut running).await {
        report.is_last = true;
        runner.tasks_done += 1;
        send(from_worker::Message::Report(report));
    }
    drop(outbox);
    let drained = async { while let Ok(Some(_)) = inbox.message().await {} };
    let _ = tokio::time::timeout(PARTING, drained).await;
    Ending::Over
}

/// None at once if nothing is running.
async fn result_of(running: &mut Option<Running>) -> Option<Option<from_worker::Message>> {
    Some((&mut running.as_mut()?.result).await.ok())
}

async fn open(join: &JoinFile, name: &str) -> Result<(Outbox, Streaming<ToWorker>), Ending> {
    let mut client = bibd_proto::connect(join).await.map_err(|error| {
        if bibd_proto::is_wrong_certificate(&error) {
            return Ending::Refused("its certificate is not the one in the join file".into());
        }
        Ending::Unreachable(anyhow::Error::from(error).root_cause().to_string())
    })?;
    let (outbox, outgoing) = mpsc::unbounded_channel();
    let _ = outbox.send(FromWorker::hello(name));
    match client.work(UnboundedReceiverStream::new(outgoing)).await {
        Ok(response) => Ok((outbox, response.into_inner())),
        Err(status) => Err(ending_for(&status, Ending::Unreachable)),
    }
}

fn ending_for(status: &Status, otherwise: fn(String) -> Ending) -> Ending {
    match status.code() {
        Code::Unauthenticated | Code::FailedPrecondition | Code::Unimplemented => {
            Ending::Refused(status.message().into())
        }
        _ => otherwise(status.message().into()),
    }
}
