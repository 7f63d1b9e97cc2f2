//! Turns offsets in a stretch of a file into locations.

use std::ops::Range;
use std::sync::Arc;

use super::Source;
use crate::error::Location;

/// A file's text, as the locations in one stretch of it hold it.
pub(crate) struct HeldText(pub Arc<String>);

/// It has reference counts of its own, so threads that read one file do not wait on each other for those.
pub(crate) struct Locator<'a> {
    file: Arc<str>,
    text: Arc<HeldText>,
    lines_before: usize,
    line_starts: &'a [usize],
}

impl Source {
    pub(crate) fn locator(&self, bytes: Range<usize>) -> Locator<'_> {
        let [first, last] =
            [bytes.start, bytes.end].map(|offset| self.line_starts.partition_point(|&start| start <= offset));
        Locator {
            file: self.name.as_ref().into(),
            text: Arc::new(HeldText(self.text.clone())),
            lines_before: first,
            line_starts: &self.line_starts[first..last],
        }
    }

    pub(crate) fn locate(&self, offset: usize) -> Location {
        self.locator(offset..offset).locate(offset)
    }
}

impl Locator<'_> {
    /// The offset is from the start of the file.
    pub(crate) fn locate(&self, offset: usize) -> Location {
        let line = self.lines_before + self.line_starts.partition_point(|&start| start <= offset);
        Location {
            file: self.file.clone(),
            line: line as u32,
            offset: offset as u32,
            text: Some(self.text.clone()),
        }
    }
}
