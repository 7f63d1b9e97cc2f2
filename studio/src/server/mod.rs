//! The browser editor's server. Its routes are private to the page that it embeds.

mod api;
mod assets;
mod command;
mod constraints;
mod drag;
mod entries;
mod export;
mod findings;
mod guard;
mod http;
mod measure;
mod numbers;
mod operations;
mod outline;
mod panel;
mod patch;
mod removal;
mod repeats;
mod scene;
mod ticket;
mod wire;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cellform_features::{Detector, Model};

use crate::Error;
use crate::session::Session;
use crate::session::recovery::beside;
use api::Api;
use guard::Guard;
use ticket::Ticket;

/// How to start a [`Server`]. Start from `ServerOptions::default()` and assign to fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ServerOptions {
    /// Zero lets the system choose a free one.
    pub port: u16,
    /// Numbers that are fixed whenever the file is read, as by
    /// [`Model::with_setting`](cellform_features::Model::with_setting).
    pub settings: Vec<(String, String)>,
    /// Whether flaws are errors, as by [`Model::strict`].
    pub strict: bool,
    /// Keeps hidden files beside the model, by which the next run offers any unsaved edits and takes the
    /// page back.
    pub recovers: bool,
    /// Lets the page add a STEP file to the model. The file is copied to the model's folder, under a name that
    /// is free there.
    pub imports: bool,
    detectors: Vec<Arc<AssertUnwindSafe<Arc<dyn Detector>>>>,
}

impl ServerOptions {
    /// Adds a check of your own to the model whenever the file is read, as by [`Model::with_detector`].
    pub fn add_detector(&mut self, detector: impl Detector + 'static) {
        self.detectors.push(Arc::new(AssertUnwindSafe(Arc::new(detector))));
    }

    pub(crate) fn applied_to(&self, model: Model) -> Result<Model, Error> {
        let model = if self.strict { model.strict()? } else { model };
        let model = self.detectors.iter().try_fold(model, |model, own| model.with_detector(own.0.clone()))?;
        Ok(self.settings.iter().try_fold(model, |model, (name, value)| model.with_setting(name, value))?)
    }
}

/// The browser editor for one model file.
///
/// It listens on loopback alone and answers only requests that carry the token in its [`url`](Server::url).
/// It reads the model and its includes, and writes no file but the model, unless it
/// [`recovers`](ServerOptions::recovers) or [`imports`](ServerOptions::imports).
pub struct Server {
    listener: TcpListener,
    port: u16,
    site: Arc<Site>,
    ticket_file: Option<PathBuf>,
}

/// What all connections share.
struct Site {
    guard: Guard,
    api: Api,
}

impl Server {
    /// Reads and evaluates the model, and opens the port.
    pub fn bind(file: impl AsRef<Path>, options: &ServerOptions) -> Result<Server, Error> {
        let session = Session::open(file.as_ref(), options)?;
        let ticket_file = options.recovers.then(|| beside(session.path(), "studio"));
        let start = || -> io::Result<Server> {
            let bind = |port: u16| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
            let earlier = ticket_file.as_deref().and_then(Ticket::take);
            let again = earlier.filter(|_| options.port == 0).and_then(|ticket| bind(ticket.port).ok());
            let listener = again.map_or_else(|| bind(options.port), Ok)?;
            let port = listener.local_addr()?.port();
            let ticket = Ticket::new(port)?;
            // In a folder that cannot be written, a page only has to be opened anew.
            let ticket_file = ticket_file.filter(|file| ticket.leave(file).is_ok());
            let guard = Guard::new(port, earlier.filter(|ticket| ticket.port == port))?;
            let site = Site { guard, api: Api::new(session, ticket.shown(0))? };
            Ok(Server { listener, port, site: Arc::new(site), ticket_file })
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

    /// Call it before the process ends on purpose. With no unsaved edits, no hidden file is left behind.
    pub fn tidy_up(&self) {
        if let Some(file) = self.ticket_file.as_ref().filter(|_| !self.has_unsaved_edits()) {
            // One that stays does no harm.
            let _ = std::fs::remove_file(file);
        }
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
