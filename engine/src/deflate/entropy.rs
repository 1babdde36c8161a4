//! Estimates of how many bits symbols will take.

/// The entropy of symbols with these counts, in bits for all of them together.
pub fn entropy(counts: &[u32]) -> f32 {
    let total = log2(counts.iter().sum::<u32>() as f32);
    // Separate sums, so that they can be vectorised.
    let mut sums = [0.0; 8];
    for counts in counts.chunks(sums.len()) {
        for (sum, &count) in sums.iter_mut().zip(counts) {
            let count = count as i32 as f32;
            *sum += count * (total - log2(count));
        }
    }
    sums.iter().sum()
}

/// Within 0.001. Unlike `f32::log2`, it is the same on every machine, and finite at 0.
fn log2(value: f32) -> f32 {
    const ONE: u32 = 1 << 23;
    let exponent = (value.to_bits() / ONE) as i32 - 127;
    let x = (value.to_bits() % ONE) as i32 as f32 / ONE as f32;
    exponent as f32 + x + x * (1.0 - x) * (0.4228 - 0.1592 * x)
}

#[cfg(test)]
mod tests {
    #[test]
    fn log2_is_close() {
        let error = |n: u32| (f64::from(super::log2(n as f32)) - f64::from(n).log2()).abs();
        assert!((1..100_000).all(|n| error(n) < 0.001));
    }
}
