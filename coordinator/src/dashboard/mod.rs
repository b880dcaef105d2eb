//! The read-only web page and the Prometheus metrics, both rendered from the latest [`Status`].

mod charts;
mod metrics;
mod page;
mod words;

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderName, Uri, header};
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, Router};
use tokio::net::TcpListener;
use tokio::sync::watch;

pub use self::page::REFRESH;
use crate::Status;

type Latest = watch::Receiver<Arc<Status>>;

/// The page has no script and loads nothing, and the browser is told to hold it to that.
const PAGE_HEADERS: [(HeaderName, &str); 3] = [
    (header::CONTENT_TYPE, "text/html; charset=utf-8"),
    (header::CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'"),
    (header::CACHE_CONTROL, "no-store"),
];
const METRICS_HEADERS: [(HeaderName, &str); 1] =
    [(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")];

pub async fn serve(listener: TcpListener, status: Latest) {
    let router = Router::new()
        .route("/", get(show_page))
        .route("/metrics", get(show_metrics))
        .route("/status.json", get(show_json))
        .with_state(status);
    if let Err(error) = axum::serve(listener, router).await {
        tracing::error!("the dashboard stopped: {error}");
    }
}

/// A copy, so that the coordinator never waits for a page to be rendered.
fn snapshot(latest: &Latest) -> Arc<Status> {
    latest.borrow().clone()
}

async fn show_page(State(latest): State<Latest>, uri: Uri) -> impl IntoResponse {
    (PAGE_HEADERS, page::render(&snapshot(&latest), uri.query() == Some("paused")))
}

async fn show_metrics(State(latest): State<Latest>) -> impl IntoResponse {
    (METRICS_HEADERS, metrics::render(&snapshot(&latest)))
}

async fn show_json(State(latest): State<Latest>) -> impl IntoResponse {
    Json(&*snapshot(&latest)).into_response()
}
