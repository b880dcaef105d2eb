//! The read-only web page.

use std::sync::Arc;

use axum::routing::get;
use axum::{Json, Router};
use tokio::net::TcpListener;
use tokio::sync::watch;

use crate::Status;

pub async fn serve(listener: TcpListener, status: watch::Receiver<Arc<Status>>) {
    let json = move || async move { Json(Status::clone(&status.borrow())) };
    if let Err(error) = axum::serve(listener, Router::new().route("/status.json", get(json))).await
    {
        tracing::error!("the dashboard stopped: {error}");
    }
}
