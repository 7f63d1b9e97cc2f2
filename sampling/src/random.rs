//! Counter-based random numbers: draw k needs no draw before it, so threads and shards need no
//! shared generator. The mixing function is SplitMix64's. It is spelled out because a sweep's points
//! must not change with the version of a dependency.

/// A position in a tree of independent random streams.
#[derive(Clone, Copy)]
pub(crate) struct Stream(u64);

impl Stream {
    pub fn new(seed: u64) -> Stream {
        Stream(0).branch(seed)
    }

    pub fn branch(self, index: u64) -> Stream {
        let mut bits = self.0.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Stream(bits ^ (bits >> 31))
    }

    /// Uniform in `[0, 1)`.
    pub fn unit(self, index: usize) -> f64 {
        (self.branch(index as u64).0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(self, index: usize, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mixing_matches_the_published_splitmix64_sequence() {
        assert_eq!(Stream(0).branch(0).0, 0xe220_a839_7b1d_cdaf);
        assert_eq!(Stream(0).branch(1).0, 0x6e78_9e6a_a1b9_65f4);
    }

    #[test]
    fn pairs_of_draws_fill_the_square_evenly() {
        let mut counts = [[0; 4]; 4];
        for k in 0..16_000 {
            let stream = Stream::new(7).branch(k);
            counts[(stream.unit(0) * 4.0) as usize][(stream.unit(1) * 4.0) as usize] += 1;
        }
        assert!(counts.as_flattened().iter().all(|count| (880..1120).contains(count)), "{counts:?}");
    }
}
