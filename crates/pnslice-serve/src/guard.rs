//! Keeps other sites in the user's browser away from the workbench.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, HOST, ORIGIN, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::Response;

use crate::failure::Failure;

const POLICY: &str = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// The hosts that a request may be addressed to. Another site can point a name of its own at this
/// machine, so names must be listed; it cannot do that with an address.
pub struct Hosts {
    pub names: Vec<String>,
    pub any_address: bool,
}

impl Hosts {
    fn allow(&self, authority: &str) -> bool {
        let Some(authority) =
            authority.parse::<Authority>().ok().filter(|_| !authority.contains('@'))
        else {
            return false;
        };
        match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) if address.is_loopback() || self.any_address => true,
            _ => self
                .names
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|name| name.eq_ignore_ascii_case(authority.host())),
        }
    }
}

pub async fn check(
    State(hosts): State<Arc<Hosts>>,
    request: Request,
    next: Next,
) -> Result<Response, Failure> {
    let refuse = |why: &str| Err(Failure(StatusCode::FORBIDDEN, why.into()));
    let headers = request.headers();
    let host = headers.get(HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    if !hosts.allow(host) {
        return refuse("the workbench does not answer to this host name; --allow-host adds one");
    }
    let own = |origin: &HeaderValue| {
        ["http", "https"].iter().any(|scheme| origin == &format!("{scheme}://{host}"))
    };
    let embedded = request.uri().path().starts_with("/api/")
        && headers
            .get("sec-fetch-site")
            .is_some_and(|site| site != "same-origin" && site != "none");
    if embedded || !headers.get(ORIGIN).is_none_or(own) {
        return refuse("the workbench takes no requests from other sites");
    }
    let mut response = next.run(request).await;
    for (name, value) in [
        (CONTENT_SECURITY_POLICY, POLICY),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(response)
}
