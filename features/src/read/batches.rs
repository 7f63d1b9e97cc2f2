//! Reads the features of a large file a few at a time.
//!
//! A parsed document takes many times the size of its text. That of a batch stays in the cache, and its memory
//! serves the next one. Whatever is unusual, any error included, is left for the file to be parsed as a whole.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use super::Entry;
use super::value::{Field, Located, Origin, Parsed};
use crate::error::{Error, ErrorKind};
use crate::source::Source;

/// In bytes. A smaller file is parsed as a whole.
pub(super) const LARGE_FILE: usize = 64 << 10;
/// In bytes. A batch ends with the feature that makes it this long.
const BATCH: usize = 8 << 10;

#[derive(Clone, Copy, PartialEq)]
enum Header {
    Feature,
    /// That of a table within the last feature.
    Inner,
    Other,
}

/// None where a name is quoted or spaced.
fn header(text: &str) -> Option<Header> {
    if text.starts_with("[[feature]]") {
        return Some(Header::Feature);
    }
    let name = text.trim_start_matches('[');
    if name.starts_with("feature.") {
        return Some(Header::Inner);
    }
    (name.starts_with(|letter: char| letter.is_ascii_alphabetic()) && !name.starts_with("feature"))
        .then_some(Header::Other)
}

/// Stretches of whole features. The first feature is in none, so that the rest still shows a key that clashes with it.
fn find(text: &str, headers: &[usize]) -> Option<Vec<Range<usize>>> {
    let (mut batches, mut features, mut before) = (Vec::<Range<usize>>::new(), 0, Header::Other);
    for (&start, &end) in headers.iter().zip(headers.iter().skip(1).chain([&text.len()])) {
        let own =
            header(text.get(start..)?).filter(|&own| own != Header::Inner || before != Header::Other)?;
        (features, before) = (features + usize::from(own == Header::Feature), own);
        match batches.last_mut() {
            _ if own == Header::Other || features == 1 => {}
            Some(last) if last.end == start && (own == Header::Inner || last.len() < BATCH) => last.end = end,
            _ => batches.push(start..end),
        }
    }
    Some(batches)
}

fn read_batch(source: &Source, bytes: &Range<usize>) -> Option<Vec<Arc<Entry>>> {
    // Other files are counted, and read in order.
    let names_a_file = Cell::new(false);
    let open = |name: &Located<String>| {
        names_a_file.set(true);
        Err(Error::new(ErrorKind::Io, "not read in a batch").named(&name.value))
    };
    let parsed = Parsed::new(source.text.get(bytes.clone())?).ok()?;
    let origin = Origin::new(source, bytes.clone(), &open);
    let mut fields = Field::root(&parsed, &origin).table().ok()?;
    let features = fields.list("feature", |field| Entry::read(field, false, 0).map(Arc::new)).ok()?;
    (fields.finish().is_ok() && !names_a_file.get()).then_some(features)
}

/// Most features of a large file, and its text with blanks in their place. `headers` are where its tables start.
pub(super) fn read(source: &Source, headers: &[usize]) -> Option<(Vec<Arc<Entry>>, String)> {
    let text = Some(source.text.as_str()).filter(|text| text.len() >= LARGE_FILE)?;
    let batches = find(text, headers)?;
    #[cfg(feature = "rayon")]
    use rayon::prelude::*;
    #[cfg(feature = "rayon")]
    let each = batches.par_iter();
    #[cfg(not(feature = "rayon"))]
    let each = batches.iter();
    let features: Option<Vec<_>> = each.map(|bytes| read_batch(source, bytes)).collect();
    let mut rest = text.as_bytes().to_vec();
    batches.into_iter().for_each(|bytes| rest[bytes].fill(b' '));
    Some((features?.into_iter().flatten().collect(), String::from_utf8(rest).ok()?))
}

#[cfg(test)]
mod tests {
    use super::super::{FileDef, census};
    use super::*;

    fn balls(range: Range<usize>) -> String {
        let ball = |k| {
            format!(
                "[[feature]] # é\nname = 'b{k}'\nclass = 'sphere'\nradius = 1.50\nat = [\n{k}, 0, 0]\n[feature.parameters]\nown = {k}\n"
            )
        };
        range.map(ball).collect()
    }

    /// Whether it is read in batches, and each entry or the error.
    fn outcome(text: &str) -> (bool, Result<Vec<String>, String>) {
        let source = Source::from_text("model", text).unwrap();
        let is_batched = read(&source, &census::check(&source).unwrap()).is_some();
        let file = FileDef::read(&source, &|_| Err(Error::new(ErrorKind::Io, "no file")));
        let shown = |entry: &Arc<Entry>| {
            let (own, radius) = (
                entry.locals.iter().map(|own| &own.1.value),
                entry.arguments.iter().map(|own| own.1.at.offset),
            );
            format!("{} {} {:?} {:?}", entry.name, entry.at, Vec::from_iter(own), Vec::from_iter(radius))
        };
        (
            is_batched,
            file.map(|file| file.contents.entries.iter().map(shown).collect())
                .map_err(|error| error.to_string()),
        )
    }

    #[test]
    fn batches_give_what_the_whole_file_does() {
        for (head, middle, is_batched, is_sound) in [
            ("", "", true, true),
            ("", "[[constraint]]\nrule = '1 < 2'\n[[part]]\nname = 'p'\nclass = 'sphere'\n", true, true),
            (
                "",
                "[[feature]]\nname = 'a'\nclass = 'sphere'\ndescription = '''\n[[feature]]\n'''\n",
                true,
                true,
            ),
            (
                "",
                "[[feature]]\nname = 'a'\nclass = 'sphere'\n[parameters]\n[feature.parameters]\nown = 2\n",
                false,
                true,
            ),
            ("", "[[ feature ]]\nname = 'a'\nclass = 'sphere'\n", false, true),
            ("", "[[feature]]\nname = 'b7'\nclass = 'sphere'\n", true, false),
            ("", "[[feature]]\nname = 'a'\nclass = {\n", false, false),
            ("", "[[feature]]\nname = 'a'\n", false, false),
            ("", "[parameters]\nsize = 1 mm\n", true, false),
            ("feature = []\n", "", true, false),
        ] {
            let text = format!("format = 1\n{head}{}{middle}{}", balls(0..400), balls(400..800));
            // A header that is written in another way keeps the file whole.
            let (quick, whole) = (outcome(&text), outcome(&(text.clone() + "['class']\n")));
            assert_eq!((quick.0, quick.1.is_ok(), whole.0), (is_batched, is_sound, false), "{middle}");
            assert_eq!(quick.1, whole.1, "{middle}");
        }
    }
}
