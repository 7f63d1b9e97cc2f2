//! The sheets at a vertex, in a form that is quick to compare.

use crate::arrange::indices::SheetIndex;

/// Most vertices are on three sheets, and those of a pattern on a few more.
const ROOM: usize = 8;
const VACANT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct FewSheets {
    sheets: [u32; ROOM],
    /// Above the room once a sheet has found none.
    count: u32,
}

impl FewSheets {
    pub const NONE: FewSheets = FewSheets { sheets: [VACANT; ROOM], count: 0 };

    /// With no early way out, all places are compared at once.
    #[inline]
    fn has(&self, sheet: u32) -> bool {
        self.sheets.iter().fold(false, |is_found, &own| is_found | (own == sheet))
    }

    #[inline]
    pub fn insert(&mut self, sheet: SheetIndex) {
        if !self.has(sheet.raw()) {
            self.sheets.get_mut(self.count as usize).into_iter().for_each(|place| *place = sheet.raw());
            self.count += 1;
        }
    }

    /// None if either has more sheets than it can hold.
    #[inline]
    pub fn count_common(&self, other: &FewSheets) -> Option<usize> {
        let own = self.sheets.get(..self.count as usize).filter(|_| other.count as usize <= ROOM)?;
        Some(own.iter().filter(|&&sheet| other.has(sheet)).count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_sheets_are_counted_once_and_only_while_all_fit() {
        let of = |sheets: std::ops::Range<usize>| {
            let mut few = FewSheets::NONE;
            sheets.clone().chain(sheets).for_each(|sheet| few.insert(SheetIndex::new(sheet)));
            few
        };
        let counts = [0..3, 4..12, 9..11, 0..9].map(|sheets| of(sheets).count_common(&of(1..6)));
        assert_eq!(counts, [Some(2), Some(2), Some(0), None]);
        assert_eq!(of(1..6).count_common(&of(0..9)), None);
    }
}
