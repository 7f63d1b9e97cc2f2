//! The browser editor's server. Its routes are private to the page that it embeds.

mod api;
mod assets;
mod command;
mod export;
mod findings;
mod guard;
mod http;
mod panel;
mod scene;
mod wire;
mod written;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::Arc;

use crate::Error;
use crate::session::Session;
use api::Api;
use guard::Guard;

/// How to start a [`Server`]. Start from `ServerOptions::default()` and assign to fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ServerOptions {
    /// Zero lets the system choose a free one.
    pub port: u16,
    /// Numbers that are fixed whenever the file is read, as by
    /// [`Model::with_setting`](cellform_features::Model::with_setting).
    pub settings: Vec<(String, String)>,
}

/// The browser editor for one model file.
///
/// It listens on loopback alone and answers only requests that carry the token in its [`url`](Server::url).
/// It reads the model and its includes, and writes no file but the model.
pub struct Server {
    listener: TcpListener,
    port: u16,
    site: Arc<Site>,
}

/// What all connections share.
struct Site {
    guard: Guard,
    api: Api,
}

impl Server {
    /// Reads and evaluates the model, and opens the port.
    pub fn bind(file: impl AsRef<Path>, options: &ServerOptions) -> Result<Server, Error> {
        let session = Session::open(file.as_ref(), &options.settings)?;
        let start = || -> io::Result<Server> {
            let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port))?;
            let port = listener.local_addr()?.port();
            let site = Site { guard: Guard::new(port)?, api: Api::new(session)? };
            Ok(Server { listener, port, site: Arc::new(site) })
        };
        start().map_err(|cause| Error::Serve { port: options.port, cause })
    }

    /// The address to open. Whoever has it can edit the model.
    pub fn url(&self) -> String {
        self.site.guard.url()
    }

    /// Whether there are edits that the file does not have.
    pub fn has_unsaved_edits(&self) -> bool {
        self.site.api.has_unsaved_edits()
    }

    /// Serves on this thread until the process ends. It returns only if it cannot start.
    pub fn run(&self) -> Result<(), Error> {
        let serve = self.listener.try_clone().and_then(|listener| http::serve(listener, &self.site));
        serve.map_err(|cause| Error::Serve { port: self.port, cause })
    }
}

impl std::fmt::Debug for Server {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Server(port {})", self.port)
    }
}
