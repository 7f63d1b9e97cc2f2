//! A server on a model in a folder of its own, and a bare client for it.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;

use cellform_studio::{Server, ServerOptions};
use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Studio {
    pub folder: TempDir,
    /// As `127.0.0.1:port`.
    pub host: String,
    pub token: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn answer(self) -> Value {
        assert_eq!(self.status, 200);
        let length = u32::from_le_bytes(self.body[..4].try_into().unwrap()) as usize;
        serde_json::from_slice(&self.body[4..4 + length]).unwrap()
    }
}

impl Studio {
    pub fn on(text: &str) -> Studio {
        Studio::among(text, &[], &ServerOptions::default())
    }

    pub fn among(text: &str, others: &[(&str, &str)], options: &ServerOptions) -> Studio {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in others.iter().chain([&("model.toml", text)]) {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let server = Server::bind(folder.path().join("model.toml"), options).unwrap();
        let url = server.url();
        std::thread::spawn(move || server.run());
        let (host, token) =
            url.strip_prefix("http://").unwrap().trim_end_matches('/').split_once('/').unwrap();
        Studio { folder, host: host.into(), token: token.into() }
    }

    pub fn file(&self) -> PathBuf {
        self.folder.path().join("model.toml")
    }

    pub fn text(&self) -> String {
        std::fs::read_to_string(self.file()).unwrap()
    }

    pub fn write(&self, text: &str) {
        std::fs::write(self.file(), text).unwrap();
    }

    /// `headers` has no line end after the last.
    pub fn raw(&self, line: &str, headers: &str, body: &str) -> Reply {
        let (mut stream, mut reply) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        // A server that has heard enough may close before all is sent, and resets after its answer.
        let _ = stream
            .write_all(format!("{line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n{body}").as_bytes());
        let _ = stream.read_to_end(&mut reply);
        let split = reply.windows(4).position(|four| four == b"\r\n\r\n").unwrap();
        let head = String::from_utf8(reply[..split].to_vec()).unwrap();
        Reply { status: head[9..12].parse().unwrap(), head, body: reply[split + 4..].to_vec() }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.raw(&format!("GET {path}"), &format!("Host: {}", self.host), "")
    }

    pub fn post(&self, headers: &str, body: &str) -> Reply {
        self.raw(
            &format!("POST /{}/api", self.token),
            &format!("{headers}\r\nContent-Length: {}", body.len()),
            body,
        )
    }

    /// The JSON of the answer to a command.
    pub fn send(&self, command: Value) -> Value {
        self.post(&format!("Host: {}", self.host), &command.to_string()).answer()
    }

    /// With the hole selected.
    pub fn run(&self, command: &str) -> Value {
        self.send(json!({ "command": command, "selected": "hole" }))
    }

    pub fn set(&self, number: &str, text: &str) -> Value {
        self.send(json!({ "command": "set", "number": number, "text": text, "selected": "hole" }))
    }
}

/// The hole's diameter in an answer.
pub fn diameter(answer: &Value) -> f64 {
    answer["state"]["selection"]["numbers"][0]["value"].as_f64().unwrap()
}
