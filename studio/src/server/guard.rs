//! Who may talk to the server.
//!
//! Any page in the user's browser, and any user of the machine, can reach a loopback port. The token keeps
//! out both. Host and Origin keep out a page that has come by the token, or whose name was made to
//! resolve to this machine.

use std::io;

use hyper::header::{AsHeaderName, CONTENT_LENGTH, HOST, ORIGIN};
use hyper::{HeaderMap, Request, StatusCode};

use super::ticket::Ticket;

/// The largest body. The longest honest one is an expression.
const BODY_BYTES: usize = 64 << 10;
/// The largest body that brings a STEP file.
const IMPORT_BYTES: usize = BODY_BYTES + (256 << 20);
/// The largest request line and headers.
pub const HEAD_BYTES: usize = 32 << 10;

/// The route whose body is a command on one line, and then a STEP file.
pub const IMPORT: &str = "import";

pub fn most_bytes(route: &str) -> usize {
    if route == IMPORT { IMPORT_BYTES } else { BODY_BYTES }
}

pub type Denial = (StatusCode, &'static str);
pub const TOO_LARGE: Denial = (StatusCode::PAYLOAD_TOO_LARGE, "the request is too large");

pub struct Guard {
    port: u16,
    token: String,
    pub way_back: Option<String>,
}

/// A header that is given twice counts as wrong.
fn header(headers: &HeaderMap, name: impl AsHeaderName) -> Option<&str> {
    let mut values = headers.get_all(name).into_iter();
    let first = values.next()?;
    Some(if values.next().is_some() { "" } else { first.to_str().unwrap_or("") })
}

/// Takes as long wherever the two differ.
fn is_same_secret(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.bytes().zip(b.bytes()).fold(0, |differing, (a, b)| differing | (a ^ b)) == 0
}

pub fn secret() -> io::Result<u128> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
    Ok(u128::from_le_bytes(bytes))
}

/// The one path that needs no token, and what [`Guard::admit`] gives for it.
pub const RESUME: &str = "/resume";

impl Guard {
    /// `earlier` is the ticket of the page that may come back.
    pub fn new(port: u16, earlier: Option<Ticket>) -> io::Result<Guard> {
        let token = secret()?;
        Ok(Guard {
            port,
            token: format!("{token:032x}"),
            way_back: earlier.map(|ticket| ticket.shown(token)),
        })
    }

    /// The token is in the path, so the page's relative addresses carry it and no cookie is shared with
    /// other ports.
    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    fn is_own_host(&self, host: &str) -> bool {
        let (name, port) = host.rsplit_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].contains(&name) && port == self.port.to_string()
    }

    /// The path after the token, if the request may be answered.
    pub fn admit<'a, Body>(&self, request: &'a Request<Body>) -> Result<&'a str, Denial> {
        let headers = request.headers();
        let host = header(headers, HOST).filter(|host| self.is_own_host(host));
        let host =
            host.ok_or((StatusCode::FORBIDDEN, "the studio answers only at 127.0.0.1 and localhost"))?;
        if header(headers, ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
            return Err((StatusCode::FORBIDDEN, "the studio answers only its own page"));
        }
        if request.uri().path() == RESUME && self.way_back.is_some() {
            return Ok(RESUME);
        }
        let path = request.uri().path().strip_prefix('/').and_then(|path| path.split_once('/'));
        let (_, route) = path.filter(|(token, _)| is_same_secret(token, &self.token)).ok_or((
            StatusCode::FORBIDDEN,
            "open the whole address that `cellform studio` printed; it is new for each run",
        ))?;
        let length = header(headers, CONTENT_LENGTH).map(str::parse::<usize>);
        if length.is_some_and(|length| !length.is_ok_and(|length| length <= most_bytes(route))) {
            return Err(TOO_LARGE);
        }
        Ok(route)
    }
}
