//! An error as a response.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use crate::json;

pub struct Failure(pub StatusCode, pub String);

impl Failure {
    pub fn busy() -> Self {
        Self(StatusCode::TOO_MANY_REQUESTS, "the workbench is busy; try again shortly".into())
    }

    pub fn internal() -> Self {
        Self(StatusCode::INTERNAL_SERVER_ERROR, "the workbench failed on this request".into())
    }

    pub fn missing(what: &str) -> Self {
        Self(
            StatusCode::NOT_FOUND,
            format!("the workbench has no such {what}, or no longer has it"),
        )
    }
}

impl From<pnslice_api::Error> for Failure {
    fn from(error: pnslice_api::Error) -> Self {
        Self(StatusCode::BAD_REQUEST, error.to_string())
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (self.0, Json(json::Failure { error: self.1 })).into_response()
    }
}
