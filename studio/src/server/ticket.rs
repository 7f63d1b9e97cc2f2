//! How the page of a run that died finds its way into the next run.
//!
//! Each run has a new token, so a page cannot just ask again. Instead a run gives its page a ticket, and
//! leaves it in a file that only the user can read. The next run takes the same port, and shows anyone who
//! asks the ticket's proof, and its own token masked by the ticket's pad. A stranger who holds the port in
//! between lacks the proof, so the page tells them nothing.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::guard::secret;

#[derive(Clone, Copy)]
pub struct Ticket {
    pub port: u16,
    proof: u128,
    pad: u128,
}

impl Ticket {
    pub fn new(port: u16) -> io::Result<Ticket> {
        Ok(Ticket { port, proof: secret()?, pad: secret()? })
    }

    /// The one that an earlier run left, which serves once.
    pub fn take(file: &Path) -> Option<Ticket> {
        let about = fs::symlink_metadata(file).ok().filter(|about| about.is_file() && about.len() < 256)?;
        let text = fs::read_to_string(file).ok()?;
        fs::remove_file(file).ok().filter(|()| is_private(&about))?;
        let mut numbers = text.split(' ').map(|number| u128::from_str_radix(number, 16).ok());
        Some(Ticket {
            proof: numbers.next()??,
            pad: numbers.next()??,
            port: numbers.next()??.try_into().ok()?,
        })
    }

    pub fn leave(self, file: &Path) -> io::Result<()> {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        write!(options.write(true).create_new(true).open(file)?, "{} {:x}", self.shown(0), self.port)
    }

    /// The proof, and a token under the pad. A page gets it with the token 0.
    pub fn shown(self, token: u128) -> String {
        format!("{:032x} {:032x}", self.proof, self.pad ^ token)
    }
}

/// One that others can read, such as one that came with a download, is no secret.
#[cfg(unix)]
fn is_private(about: &fs::Metadata) -> bool {
    std::os::unix::fs::PermissionsExt::mode(&about.permissions()) & 0o077 == 0
}

/// Where that cannot be told, no ticket is trusted.
#[cfg(not(unix))]
fn is_private(_: &fs::Metadata) -> bool {
    false
}
