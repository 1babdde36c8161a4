//! Fixed pseudo-random numbers, for sweeps over spaces too large to cover.

/// Knuth's 64-bit linear congruential generator. Case ids depend on its sequence.
pub struct Dice(pub u64);

impl Dice {
    /// A number from 0 to `bound - 1`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005);
        self.0 = self.0.wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    /// A number from 1 to `most`, each order of magnitude being about as likely.
    pub fn magnitude(&mut self, most: usize) -> usize {
        let bits = self.below(most.ilog2() as usize + 2);
        1 + self.below(most.min(1 << bits))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|index| items.swap(index, self.below(index + 1)));
    }
}
