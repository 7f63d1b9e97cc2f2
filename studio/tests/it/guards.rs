//! What the server refuses.

use cellform_studio::{Error, Server, ServerOptions};

use crate::client::*;
use crate::common::PLATE;

const SHRINK: &str = r#"{"command": "set", "number": "hole.diameter", "text": "4"}"#;

#[test]
fn it_listens_on_loopback_with_a_token_that_is_new_for_each_run() {
    let (first, second) = (Studio::on(PLATE), Studio::on(PLATE));
    assert!(first.host.starts_with("127.0.0.1:") && first.token.len() == 32);
    assert_eq!(first.get(&format!("/{}/", first.token)).status, 200);
    for path in
        ["/", "//", "/main.js", "/api", &format!("/{}/", second.token), &format!("/{}/", &first.token[1..])]
    {
        let reply = first.get(path);
        assert_eq!(reply.status, 403, "{path}");
        assert!(!String::from_utf8(reply.body).unwrap().contains(&first.token));
    }
    let headers = format!("Host: {}\r\nContent-Length: {}", first.host, SHRINK.len());
    assert_eq!(first.raw(&format!("POST /{}/api", second.token), &headers, SHRINK).status, 403);
    assert_eq!(diameter(&first.run("show")), 10.0);
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let studio = Studio::on(PLATE);
    let (host, local) = (&studio.host, studio.host.replace("127.0.0.1", "localhost"));
    for headers in [
        format!("Host: {}", host.replace("127.0.0.1", "other.invalid")),
        format!("Host: {}", host.replace("127.0.0.1", "localhost.other.invalid")),
        "Host: 127.0.0.1".into(),
        "Accept: */*".into(),
        format!("Host: {host}\r\nHost: other.invalid"),
        format!("Host: {host}\r\nOrigin: http://other.invalid"),
        format!("Host: {host}\r\nOrigin: http://127.0.0.1"),
        format!("Host: {host}\r\nOrigin: https://{host}"),
        format!("Host: {host}\r\nOrigin: null"),
    ] {
        assert_eq!(studio.post(&headers, SHRINK).status, 403, "{headers}");
    }
    assert_eq!(diameter(&studio.run("show")), 10.0);
    assert_eq!(studio.post(&format!("Host: {local}\r\nOrigin: http://{local}"), SHRINK).status, 200);
    assert_eq!(diameter(&studio.run("show")), 4.0);
}

#[test]
fn large_and_malformed_requests_are_refused_and_the_server_goes_on() {
    let studio = Studio::on(PLATE);
    let (line, host) = (format!("POST /{}/api", studio.token), format!("Host: {}", studio.host));
    let padded = format!("{SHRINK}{}", " ".repeat(64 << 10));
    assert_eq!(studio.raw(&line, &format!("{host}\r\nContent-Length: 9000000000"), "").status, 413);
    let chunked = format!("{:x}\r\n{padded}\r\n0\r\n\r\n", padded.len());
    assert_eq!(studio.raw(&line, &format!("{host}\r\nTransfer-Encoding: chunked"), &chunked).status, 413);
    assert_eq!(studio.raw(&line, &format!("{host}\r\nPadding: {}", "x".repeat(100 << 10)), "").status, 431);
    for body in ["", "{", "[]", r#"{"command": "open"}"#, r#"{"command": "set"}"#, &"[".repeat(50_000)] {
        assert_eq!(studio.post(&host, body).status, 400);
    }
    assert_eq!(diameter(&studio.run("show")), 10.0);
}

#[test]
fn a_head_may_have_32_kib_and_no_more() {
    let studio = Studio::on(PLATE);
    let status = |padding: usize| {
        let headers = format!("Host: {}\r\nPadding: {}", studio.host, "x".repeat(padding));
        studio.raw(&format!("GET /{}/", studio.token), &headers, "").status
    };
    assert_eq!([(32 << 10) - 200, 32 << 10, 40 << 10].map(status), [200, 431, 431]);
}

#[test]
fn a_body_that_stalls_is_given_up() {
    let studio = Studio::on(PLATE);
    let headers = format!("Host: {}\r\nContent-Length: {}", studio.host, SHRINK.len() + 1);
    assert_eq!(studio.raw(&format!("POST /{}/api", studio.token), &headers, SHRINK).status, 408);
    assert_eq!(diameter(&studio.run("show")), 10.0);
}

#[test]
fn a_wrong_method_is_told_the_right_ones() {
    let studio = Studio::on(PLATE);
    for (method, route, allowed) in [
        ("GET", "api", "POST"),
        ("PUT", "import", "POST"),
        ("POST", "", "GET, HEAD"),
        ("DELETE", "main.js", "GET, HEAD"),
    ] {
        let reply =
            studio.raw(&format!("{method} /{}/{route}", studio.token), &format!("Host: {}", studio.host), "");
        assert_eq!(reply.status, 405);
        assert!(reply.head.lines().any(|line| line == format!("allow: {allowed}")), "{}", reply.head);
    }
}

#[test]
fn only_the_embedded_page_is_served_and_all_of_it() {
    let studio = Studio::on(PLATE);
    for path in ["model.toml", "../model.toml", "%2e%2e/Cargo.toml", studio.file().to_str().unwrap()] {
        assert_eq!(studio.get(&format!("/{}/{path}", studio.token)).status, 404, "{path}");
    }
    for folder in ["", "panels/", "tools/", "view/"] {
        let files = std::fs::read_dir(format!("{}/page/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for file in files.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
            let name = file.file_name().unwrap().to_str().unwrap();
            let reply = studio.get(&format!("/{}/{folder}{name}", studio.token));
            // That file holds types alone.
            assert!(name == "protocol.js" || reply.body == std::fs::read(&file).unwrap(), "{name}");
            assert!(reply.head.contains("content-security-policy: default-src 'self'"));
        }
    }
}

#[test]
fn a_port_in_use_is_an_error() {
    let (studio, mut options) = (Studio::on(PLATE), ServerOptions::default());
    options.port = studio.host.rsplit(':').next().unwrap().parse().unwrap();
    assert!(
        matches!(Server::bind(studio.file(), &options), Err(Error::Serve { port, .. }) if port == options.port)
    );
}
