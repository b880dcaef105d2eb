//! Strangers get nothing, and what workers send is checked.

use std::os::unix::fs::PermissionsExt;

use bibd_common::{Bits, Design, Outcome, Subtree, Task};
use bibd_proto::MAX_MESSAGE_BYTES;
use bibd_proto::wire::coordinator_client::CoordinatorClient;
use bibd_proto::wire::{self, FromWorker, Report, StatusRequest, from_worker};
use serde_json::Value;
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};

use crate::lab::{ENDLESS, Lab, REMOTE};
use crate::peers::{FakeWorker, runtime};

fn fields(lab: &Lab, name: &str) -> Value {
    serde_json::from_slice(&lab.read(name)).unwrap()
}

/// Writes `forged.join`: the run's join file, with one field from another's.
fn forge(lab: &Lab, field: &str) {
    lab.run("join-file other.join --advertise 127.0.0.1:1 --json").json();
    let mut forged = fields(lab, "run.join");
    forged[field] = fields(lab, "other.join")[field].take();
    std::fs::write(lab.path("forged.join"), forged.to_string()).unwrap();
}

fn assert_untouched(lab: &Lab, before: &bibd_coordinator::Status) {
    let seconds = lab.status_when("the status", |_| true).seconds;
    let after = lab.status_when("a later status", |status| status.seconds > seconds);
    assert!(after.workers.is_empty());
    assert_eq!((after.tasks, after.open_subtrees), (before.tasks, before.open_subtrees));
}

#[test]
fn a_wrong_secret_or_none_gets_nothing_and_changes_nothing() {
    let lab = Lab::new();
    let _coordinator = lab.coordinator(ENDLESS);
    let before = lab.status_when("the status", |_| true);
    forge(&lab, "secret");
    for command in ["worker", "status"] {
        let ended = lab.run(&format!("{command} --join-file forged.join"));
        ended.assert_error(1, "the secret is not the coordinator's");
    }
    runtime().block_on(async {
        let mut client = CoordinatorClient::new(lab.join_file().channel().await.unwrap());
        let work = client.work(tokio_stream::once(FromWorker::hello("stranger"))).await;
        assert_eq!(work.unwrap_err().code(), Code::Unauthenticated);
        let status = client.status(StatusRequest {}).await;
        assert_eq!(status.unwrap_err().code(), Code::Unauthenticated);

        let plain = CoordinatorClient::connect(format!("http://{}", lab.join_file().address)).await;
        if let Ok(mut client) = plain {
            assert_ne!(
                client.status(StatusRequest {}).await.unwrap_err().code(),
                Code::Unauthenticated
            );
        }
    });
    assert_untouched(&lab, &before);
}

#[test]
fn a_worker_refuses_a_coordinator_with_another_certificate() {
    let lab = Lab::new();
    let _coordinator = lab.coordinator(ENDLESS);
    let before = lab.status_when("the status", |_| true);
    forge(&lab, "certificate");
    for command in ["worker", "status"] {
        let ended = lab.run(&format!("{command} --join-file forged.join"));
        ended.assert_error(1, "certificate");
    }
    assert_untouched(&lab, &before);
}

#[test]
fn the_join_file_is_private_and_keeps_its_secrets_out_of_the_logs() {
    let lab = Lab::new();
    let mode = || lab.path("run.join").metadata().unwrap().permissions().mode() & 0o777;
    lab.run("join-file run.join --advertise 127.0.0.1:1 --json").json();
    let before = fields(&lab, "run.join");
    assert_eq!(mode(), 0o600);

    let traced = |arguments: &str| lab.launch(lab.command(arguments).env("RUST_LOG", "trace"));
    let coordinator = traced(&format!("count 13 3 1 {REMOTE}"));
    lab.status_when("the coordinator", |status| status.running);
    let worker = traced("worker --join-file run.join --threads 1");
    let logs = coordinator.finish().stderr + &worker.finish().stderr;
    let after = fields(&lab, "run.join");
    assert_eq!(mode(), 0o600);
    assert_ne!(after["address"], before["address"]);
    assert!(logs.contains("joined"));
    for field in ["secret", "key"] {
        assert_eq!(after[field], before[field]);
        let longest_line = after[field].as_str().unwrap().lines().max_by_key(|it| it.len());
        assert!(!logs.contains(longest_line.unwrap()), "the {field} is in a log");
    }
}

#[test]
fn health_checks_need_no_secret() {
    let lab = Lab::new();
    let _coordinator = lab.coordinator(ENDLESS);
    runtime().block_on(async {
        let mut client = HealthClient::new(lab.join_file().channel().await.unwrap());
        for service in ["", "bibd.v1.Coordinator"] {
            let reply = client.check(HealthCheckRequest { service: service.into() }).await;
            assert_eq!(reply.unwrap().into_inner().status(), ServingStatus::Serving);
        }
    });
}

/// A design for the task, but with its blocks in an order that no subtree of the tree holds.
fn stray_design(task: &Task) -> wire::Design {
    let shifts = |base: [u32; 3]| (0..13).map(move |by| base.map(|it| (it + by) % 13).to_vec());
    let blocks = [[1, 2, 5], [1, 3, 8]].into_iter().flat_map(shifts).collect();
    (&Design::new(task.question.params, blocks).unwrap()).into()
}

fn handing_back(task: &Task, part: Subtree) -> Vec<wire::Subtrees> {
    wire::Subtrees::pack(&[part], task.question.params)
}

#[test]
fn bad_reports_are_refused_and_the_count_stays_right() {
    type Spoil = fn(&mut Report, &Task);
    let cases: [(&str, Spoil); 9] = [
        ("no tally", |report, _| report.tally = None),
        ("hands back lies outside", |report, task| {
            report.remainder = handing_back(task, Subtree::below([], task.question.params));
        }),
        ("do not fit together", |report, task| {
            let params = task.question.params;
            report.remainder =
                handing_back(task, Subtree::below([Bits::zeros(params.b())], params));
        }),
        ("does not have b columns", |report, task| {
            report.remainder = handing_back(task, task.work.subtree().unwrap().clone());
            report.remainder[0].parts[0].forced.push(0);
        }),
        ("a design is wrong", |report, task| {
            report.designs.push(stray_design(task));
            report.designs[0].points[0] = 0;
        }),
        ("a design lies outside", |report, task| report.designs.push(stray_design(task))),
        ("count does not match", |report, _| {
            let group = wire::tally::Group { order: vec![1], designs: 5 };
            report.tally.as_mut().unwrap().groups.push(group);
        }),
        ("stray proof lines", |report, _| report.proof = "leaf 1 0\n".into()),
        ("too large", |report, _| report.proof = "x".repeat(MAX_MESSAGE_BYTES + 1)),
    ];
    let lab = Lab::new();
    let coordinator = lab.coordinator("count 13 3 1 --state run.state");
    let mut coordinator = Some(coordinator);
    for (cause, spoil) in cases {
        let mut worker = FakeWorker::join(&lab, "faulty");
        let (lease, task) = worker.task().unwrap();
        let mut report = Report::pack(lease, Outcome::default(), task.question.params);
        spoil(&mut report, &task);
        worker.send(from_worker::Message::Report(report));
        let refusal = worker.task().unwrap_err();
        assert!(refusal.message().contains(cause), "{cause}: {refusal}");
        // A restart forgets the failures, five of which would end the run.
        coordinator.take().unwrap().kill();
        coordinator = Some(lab.coordinator("count 13 3 1 --state run.state"));
    }
    let _worker = lab.worker();
    let result = coordinator.unwrap().finish().json();
    assert_eq!(result["count"], 2);
    assert_eq!(result["workers"].as_array().unwrap().len(), 1);
}

#[test]
fn malformed_streams_are_closed_and_stale_reports_dropped() {
    let lab = Lab::new();
    let coordinator = lab.coordinator("count 13 3 1");
    let rude = FakeWorker::greet(&lab.join_file(), from_worker::Message::Heartbeat(1).into());
    assert_eq!(rude.err().unwrap().code(), Code::InvalidArgument);

    let mut worker = FakeWorker::join(&lab, "faulty");
    let (lease, task) = worker.task().unwrap();
    let exhausted = Report::pack(lease + 1, Outcome::default(), task.question.params);
    worker.send(from_worker::Message::Report(exhausted));
    worker.send(FromWorker::default());
    assert_eq!(worker.task().unwrap_err().code(), Code::InvalidArgument);

    let _worker = lab.worker();
    let result = coordinator.finish().json();
    assert_eq!(result["count"], 2);
    assert_eq!(result["workers"].as_array().unwrap().len(), 1);
}
