//! Scripted stand-ins for a worker and for a coordinator, which send what a test tells them to.

use std::sync::mpsc;

use bibd_common::{Outcome, Task};
use bibd_proto::wire::coordinator_server::{Coordinator, CoordinatorServer};
use bibd_proto::wire::{
    Assignment, FromWorker, Report, StatusReply, StatusRequest, ToWorker, from_worker, to_worker,
};
use bibd_proto::{HEARTBEAT, JoinFile};
use bibd_search::{Searcher, Signals};
use tokio::runtime::Runtime;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Server, ServerTlsConfig};
use tonic::{Request, Response, Status, Streaming};

use crate::lab::{Lab, PATIENCE};

pub fn runtime() -> Runtime {
    tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap()
}

fn receive<T>(runtime: &Runtime, inbox: &mut Streaming<T>) -> Result<Option<T>, Status> {
    runtime.block_on(async { tokio::time::timeout(PATIENCE, inbox.message()).await }).unwrap()
}

pub struct FakeWorker {
    outbox: UnboundedSender<FromWorker>,
    inbox: Streaming<ToWorker>,
    runtime: Runtime,
}

impl FakeWorker {
    pub fn greet(join: &JoinFile, greeting: FromWorker) -> Result<Self, Status> {
        let (runtime, (outbox, outgoing)) = (runtime(), unbounded_channel());
        outbox.send(greeting).unwrap();
        let response = runtime.block_on(async {
            let client = bibd_proto::connect(join).await;
            let mut client = client.map_err(|error| Status::unavailable(error.to_string()))?;
            client.work(UnboundedReceiverStream::new(outgoing)).await
        })?;
        Ok(Self { outbox, inbox: response.into_inner(), runtime })
    }

    pub fn join(lab: &Lab, name: &str) -> Self {
        Self::greet(&lab.join_file(), FromWorker::hello(name)).unwrap()
    }

    /// Takes a task and keeps its lease for as long as it lives.
    pub fn hold_a_task(mut self) -> Self {
        let ((lease, _), outbox) = (self.task().unwrap(), self.outbox.clone());
        self.runtime.spawn(async move {
            while outbox.send(from_worker::Message::Heartbeat(lease).into()).is_ok() {
                tokio::time::sleep(HEARTBEAT).await;
            }
        });
        self
    }

    /// Searches for real, in short slices, until an outcome is the one awaited.
    pub fn work_until(&mut self, is_awaited: impl Fn(&Outcome) -> bool) {
        let (mut searcher, mut is_done) = (Searcher::default(), false);
        while !is_done {
            let (lease, task) = self.task().unwrap();
            let task = Task { steps: 100_000, ..task };
            let outcome = searcher.run(&task, &Signals::default()).unwrap();
            is_done = is_awaited(&outcome);
            self.send(from_worker::Message::Report(Report::pack(
                lease,
                outcome,
                task.question.params,
            )));
        }
    }

    /// The next lease and its task, or why the stream ended.
    pub fn task(&mut self) -> Result<(u64, Task), Status> {
        loop {
            let received = receive(&self.runtime, &mut self.inbox)?;
            let message = received.ok_or_else(|| Status::unavailable("the stream ended"))?.message;
            if let Some(to_worker::Message::Assignment(assignment)) = message {
                return Ok((assignment.lease, assignment.unpack().unwrap()));
            }
        }
    }

    pub fn send(&self, message: impl Into<FromWorker>) {
        self.outbox.send(message.into()).unwrap();
    }
}

type Outbox = UnboundedSender<Result<ToWorker, Status>>;

struct Door(mpsc::Sender<(Outbox, Streaming<FromWorker>)>);

#[tonic::async_trait]
impl Coordinator for Door {
    type WorkStream = UnboundedReceiverStream<Result<ToWorker, Status>>;

    async fn work(
        &self,
        request: Request<Streaming<FromWorker>>,
    ) -> Result<Response<Self::WorkStream>, Status> {
        let (outbox, outgoing) = unbounded_channel();
        let _ = self.0.send((outbox, request.into_inner()));
        Ok(Response::new(UnboundedReceiverStream::new(outgoing)))
    }

    async fn status(&self, _: Request<StatusRequest>) -> Result<Response<StatusReply>, Status> {
        Err(Status::unimplemented("only workers come here"))
    }
}

pub struct FakeCoordinator {
    outbox: Outbox,
    inbox: Streaming<FromWorker>,
    runtime: Runtime,
}

impl FakeCoordinator {
    /// Writes the join file, and waits for one worker.
    pub fn accept(lab: &Lab) -> Self {
        let (runtime, (door, arrivals)) = (runtime(), mpsc::channel());
        let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let join = JoinFile::generate(&listener.local_addr().unwrap().to_string()).unwrap();
        let tls = ServerTlsConfig::new().identity(join.identity());
        let mut server = Server::builder().tls_config(tls).unwrap();
        let router = server.add_service(CoordinatorServer::new(Door(door)));
        runtime.spawn(
            router.serve_with_incoming(TcpIncoming::from(listener).with_nodelay(Some(true))),
        );
        join.write(&lab.path("run.join")).unwrap();
        let (outbox, inbox) = arrivals.recv_timeout(PATIENCE).unwrap();
        let mut coordinator = Self { outbox, inbox, runtime };
        assert!(matches!(coordinator.receive(), from_worker::Message::Hello(_)));
        coordinator
    }

    pub fn send(&self, message: to_worker::Message) {
        self.outbox.send(Ok(message.into())).unwrap();
    }

    pub fn assign(&self, lease: u64, task: &Task) {
        self.send(to_worker::Message::Assignment(Assignment::pack(lease, task)));
    }

    pub fn turn_away(&self, status: Status) {
        self.outbox.send(Err(status)).unwrap();
    }

    pub fn receive(&mut self) -> from_worker::Message {
        receive(&self.runtime, &mut self.inbox).unwrap().unwrap().message.unwrap()
    }

    /// The next message that is not a heartbeat.
    pub fn result(&mut self) -> from_worker::Message {
        let is_result = |it: &_| !matches!(it, from_worker::Message::Heartbeat(_));
        std::iter::repeat_with(|| self.receive()).find(is_result).unwrap()
    }
}
