//! Connections, routes and response headers.

use std::convert::Infallible;
use std::io;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};

use super::command::{Change, Command, Request as Order};
use super::guard::{Denial, HEAD_BYTES, IMPORT, RESUME, TOO_LARGE, most_bytes};
use super::{Site, assets};

/// The page may load nothing from elsewhere, run no inline script and be framed by nobody.
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// After a failed accept, such as when no file descriptor is left.
const PAUSE: Duration = Duration::from_millis(100);
/// A body that has not come after this long never will, and must not keep its connection.
const BODY_TIME: Duration = Duration::from_secs(5);
/// A long one gets a second more for each so many bytes, since the port may be forwarded.
const BYTES_PER_SECOND: u64 = 100_000;

pub fn serve(listener: TcpListener, site: &Arc<Site>) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        loop {
            let Ok((stream, _)) = listener.accept().await else {
                tokio::time::sleep(PAUSE).await;
                continue;
            };
            // Without this a frame may wait 40 ms for an acknowledgement, but it still arrives.
            let _ = stream.set_nodelay(true);
            let site = site.clone();
            let service = service_fn(move |request| respond(site.clone(), request));
            let mut builder = http1::Builder::new();
            builder.timer(TokioTimer::new()).max_header_size(HEAD_BYTES);
            tokio::spawn(builder.serve_connection(TokioIo::new(stream), service));
        }
    })
}

async fn respond(site: Arc<Site>, request: Request<Incoming>) -> Result<Response<Full<Bytes>>, Infallible> {
    let allowed = site.guard.admit(&request).map_or("", methods);
    let (status, (kind, body)) = match route(site, request).await {
        Ok(content) => (StatusCode::OK, content),
        Err((status, why)) => (status, ("text/plain; charset=utf-8", format!("{why}\n").into())),
    };
    let mut response = Response::new(Full::new(body));
    *response.status_mut() = status;
    let headers = [
        (header::CONTENT_TYPE, kind),
        (header::CACHE_CONTROL, "no-store"),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::REFERRER_POLICY, "same-origin"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    if status == StatusCode::METHOD_NOT_ALLOWED {
        response.headers_mut().insert(header::ALLOW, HeaderValue::from_static(allowed));
    }
    Ok(response)
}

fn methods(route: &str) -> &'static str {
    if ["api", IMPORT].contains(&route) { "POST" } else { "GET, HEAD" }
}

async fn received(body: Incoming, most_bytes: usize) -> Result<Bytes, Denial> {
    let patience = BODY_TIME + Duration::from_secs(body.size_hint().lower() / BYTES_PER_SECOND);
    let whole = tokio::time::timeout(patience, Limited::new(body, most_bytes).collect()).await;
    let whole = whole.map_err(|_| (StatusCode::REQUEST_TIMEOUT, "the request took too long to come"))?;
    Ok(whole.map_err(|_| TOO_LARGE)?.to_bytes())
}

fn order(body: &[u8], brings_file: bool) -> Option<Order> {
    if !brings_file {
        return serde_json::from_slice(body).ok();
    }
    let end = body.iter().position(|&byte| byte == b'\n')?;
    let mut order: Order = serde_json::from_slice(&body[..end]).ok()?;
    let Command::Change(Change::Import { contents, .. }) = &mut order.command else { return None };
    *contents = body[end + 1..].to_vec();
    Some(order)
}

async fn route(site: Arc<Site>, request: Request<Incoming>) -> Result<(&'static str, Bytes), Denial> {
    let route = site.guard.admit(&request)?;
    if methods(route).split(", ").all(|method| method != request.method()) {
        return Err((StatusCode::METHOD_NOT_ALLOWED, "the method does not apply here"));
    }
    if request.method() == Method::POST {
        let (brings_file, most_bytes) = (route == IMPORT, most_bytes(route));
        let order = order(&received(request.into_body(), most_bytes).await?, brings_file);
        let order = order.ok_or((StatusCode::BAD_REQUEST, "the request is no command"))?;
        let answer = tokio::task::spawn_blocking(move || site.api.answer(order)).await;
        let answer = answer.map_err(|_| (StatusCode::INTERNAL_SERVER_ERROR, "the command failed"))?;
        return Ok(("application/octet-stream", answer.into()));
    }
    if route == RESUME {
        return Ok(("text/plain", site.guard.way_back.clone().unwrap_or_default().into()));
    }
    let (kind, text) = assets::find(route).ok_or((StatusCode::NOT_FOUND, "there is no such page"))?;
    Ok((kind, text.into()))
}
