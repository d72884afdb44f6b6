//! Repeatable choices, by SplitMix64. Our own few lines, so that no upgrade of a library changes a witness.

#[derive(Default)]
pub(super) struct Dice(u64);

impl Dice {
    pub(super) fn below(&mut self, sides: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % sides.max(1) as u64) as usize
    }

    pub(super) fn pick<T: Copy>(&mut self, among: &[T]) -> Option<T> {
        among.get(self.below(among.len())).copied()
    }

    /// True in `tenths` of ten throws.
    pub(super) fn chance(&mut self, tenths: usize) -> bool {
        self.below(10) < tenths
    }
}
