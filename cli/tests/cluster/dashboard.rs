//! The page and the metrics.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use bibd_coordinator::Verdict;

use crate::lab::{ENDLESS, Lab, Process, wait_for};
use crate::peers::FakeWorker;

const AWKWARD_NAME: &str = r#"<b id="bold">R&D's</b>\"#;

/// The coordinator, and its dashboard's address.
fn serve(lab: &Lab, command: &str) -> (Process, String) {
    let coordinator = lab.coordinator(&format!("{command} --dashboard 127.0.0.1:0"));
    let address =
        coordinator.stderr().split_once("http://").unwrap().1.split('/').next().unwrap().into();
    (coordinator, address)
}

/// The whole response, with its headers.
fn request(address: &str, line: &str) -> String {
    let (mut stream, mut response) = (TcpStream::connect(address).unwrap(), String::new());
    stream.write_all(format!("{line} HTTP/1.0\r\n\r\n").as_bytes()).unwrap();
    stream.read_to_string(&mut response).unwrap();
    response
}

#[test]
fn the_metrics_and_the_page_follow_the_run() {
    let lab = Lab::new();
    let (_coordinator, address) = serve(&lab, ENDLESS);
    let _worker = FakeWorker::join(&lab, AWKWARD_NAME).hold_a_task();
    let status = lab.status_when("the worker", |status| status.workers.len() == 1);

    let metrics = request(&address, "GET /metrics");
    for sample in [
        r#"bibd_instance{v="22",b="33",r="12",k="8",lambda="4"} 1"#,
        r#"bibd_verdict{verdict="undecided"} 1"#,
        r#"bibd_worker_tasks_total{worker="<b id=\"bold\">R&D's</b>\\"} 0"#,
        "bibd_busy_threads 1",
        "# TYPE bibd_nodes_total counter",
        &format!("bibd_nodes_total {}", status.nodes),
        &format!("bibd_open_subtrees {}", status.open_subtrees),
    ] {
        assert!(metrics.lines().any(|line| line == sample), "{sample} is not in {metrics}");
    }

    let page = request(&address, "GET /");
    assert!(page.contains("<td>&lt;b id=&quot;bold&quot;&gt;R&amp;D&#39;s&lt;/b&gt;\\</td>"));
    assert!(page.contains("content-security-policy: default-src 'none'"));
    assert!(page.contains("http-equiv=refresh"));
    assert!(!request(&address, "GET /?paused").contains("http-equiv=refresh"));
    assert!(request(&address, "GET /status.json").contains(r#""running":true"#));
    assert!(request(&address, "POST /").starts_with("HTTP/1.0 405"));
}

/// The document as the browser has built it.
fn browse(lab: &Lab, address: &str) -> String {
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--no-sandbox", "--disable-gpu", "--user-data-dir=profile"]);
    chromium.args(["--no-proxy-server", "--disable-background-networking"]);
    chromium.arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    let ended =
        lab.launch(chromium.arg("--dump-dom").arg(format!("http://{address}/?paused"))).finish();
    assert_eq!(ended.code, Some(0), "{ended:?}");
    ended.stdout
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_shows_the_progress_and_then_the_design() {
    let lab = Lab::new();
    let (coordinator, address) = serve(&lab, "count 10 4 4");
    let (_awkward, worker) = (FakeWorker::join(&lab, AWKWARD_NAME).hold_a_task(), lab.worker());
    lab.status_when("an estimate", |status| status.seconds_left.is_some());
    worker.kill();
    let page = browse(&lab, &address);
    for part in [
        "<title>(10, 30, 12, 4, 4): running</title>",
        r#"<path class="area""#,
        r#"<rect class="bar""#,
        r#"<td>&lt;b id="bold"&gt;R&amp;D's&lt;/b&gt;\</td><td>1 of 1</td>"#,
    ] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
    assert!(!page.contains("<dd>–</dd>"), "a figure is missing from {page}");
    coordinator.kill();

    // The coordinator stays until someone reads the design from this pipe.
    assert_eq!(lab.launch(Command::new("mkfifo").arg("pipe")).finish().code, Some(0));
    let (coordinator, address) = serve(&lab, "solve 12 4 3 --method walk --output pipe");
    let _worker = lab.worker();
    let status = lab.status_when("the design", |status| status.verdict == Some(Verdict::Exists));
    let page = browse(&lab, &address);
    assert_eq!(page.matches("<li>").count(), 33);
    for block in status.blocks.unwrap() {
        let [a, b, c, d] = block[..] else { panic!("{block:?} does not have four points") };
        assert!(page.contains(&format!("<li>{a} {b} {c} {d}</li>")));
    }
    lab.read("pipe");
    wait_for("the last page", || request(&address, "GET /").contains("has ended").then_some(()));
    assert_eq!(coordinator.finish().json()["verdict"], "exists");
}
