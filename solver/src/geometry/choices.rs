//! The two-way choices that closed forms make: which sense, which side, which root.

/// Hands out the nearer alternative for each choice, except where its pattern says otherwise.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choices {
    /// Bit n is set if choice n takes the farther alternative.
    pattern: u32,
    made: u32,
}

impl Choices {
    /// Beyond this many choices the numerical solver searches instead.
    const MOST_TRIED: u32 = 5;

    /// 1 for the nearer alternative, -1 for the farther.
    pub fn next(&mut self) -> f64 {
        let is_farther = self.pattern.checked_shr(self.made).unwrap_or(0) & 1 == 1;
        self.made += 1;
        if is_farther { -1.0 } else { 1.0 }
    }

    pub fn any_made(&self) -> bool {
        self.made > 0
    }

    pub fn count(&self) -> u32 {
        self.made
    }

    pub fn are_all_tried(&self) -> bool {
        self.made <= Choices::MOST_TRIED
    }

    /// The other ways to make the same choices, those closest to the nearest first.
    pub fn alternatives(&self) -> impl Iterator<Item = Choices> + use<> {
        let count = self.made.min(Choices::MOST_TRIED);
        let with_flips =
            move |flips| (1..1_u32 << count).filter(move |pattern| pattern.count_ones() == flips);
        (1..=count).flat_map(with_flips).map(|pattern| Choices { pattern, made: 0 })
    }
}
