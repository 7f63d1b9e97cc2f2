//! Connections, routes and response headers.

use std::convert::Infallible;
use std::io;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};

use super::guard::{BODY_BYTES, Denial, HEAD_BYTES, RESUME, TOO_LARGE};
use super::{Site, assets};

/// The page may load nothing from elsewhere, run no inline script and be framed by nobody.
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// After a failed accept, such as when no file descriptor is left.
const PAUSE: Duration = Duration::from_millis(100);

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
            builder.timer(TokioTimer::new()).max_buf_size(HEAD_BYTES);
            tokio::spawn(builder.serve_connection(TokioIo::new(stream), service));
        }
    })
}

async fn respond(site: Arc<Site>, request: Request<Incoming>) -> Result<Response<Full<Bytes>>, Infallible> {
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
    Ok(response)
}

async fn route(site: Arc<Site>, request: Request<Incoming>) -> Result<(&'static str, Bytes), Denial> {
    match (request.method(), site.guard.admit(&request)?) {
        (&Method::POST, "api") => {
            let body = Limited::new(request.into_body(), BODY_BYTES).collect().await;
            let command = serde_json::from_slice(&body.map_err(|_| TOO_LARGE)?.to_bytes());
            let command = command.map_err(|_| (StatusCode::BAD_REQUEST, "the request is no command"))?;
            let answer = tokio::task::spawn_blocking(move || site.api.answer(command)).await;
            let answer = answer.map_err(|_| (StatusCode::INTERNAL_SERVER_ERROR, "the command failed"))?;
            Ok(("application/octet-stream", answer.into()))
        }
        (&Method::GET, RESUME) => Ok(("text/plain", site.guard.way_back.clone().unwrap_or_default().into())),
        (&Method::GET | &Method::HEAD, path) if path != "api" => {
            let (kind, text) = assets::find(path).ok_or((StatusCode::NOT_FOUND, "there is no such page"))?;
            Ok((kind, text.into()))
        }
        _ => Err((StatusCode::METHOD_NOT_ALLOWED, "the method does not apply here")),
    }
}
