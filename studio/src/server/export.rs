//! Files for the browser to download, so that the server writes none of them.

use cellform_exchange::{Export, Format, Picture, Product};

use crate::Error;
use crate::session::Session;

/// The name and contents of a file that holds the model with its pending changes.
pub fn file(session: &Session, extension: &str) -> Result<(String, Vec<u8>), Error> {
    let stem = session.path().file_stem().unwrap_or_default().to_string_lossy();
    if extension == "toml" {
        return Ok((format!("{stem}-copy.toml"), session.preview.model().to_bytes()?));
    }
    let format = Format::from_extension(extension);
    let format = format.ok_or_else(|| Error::request(format!("there is no format `{extension}`")))?;
    let product = Product::of_parts(&stem, session.preview.evaluation().parts());
    let bytes = Export::new(format).of(&product, Picture::default())?.bytes;
    Ok((format!("{stem}.{}", format.extension()), bytes))
}
