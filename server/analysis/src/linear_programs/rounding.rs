//! From the solver's fractions to integers.

/// Larger counts would lose their digits in the solver.
pub(crate) const LARGEST: i64 = 1 << 30;
/// The most that weights are multiplied by to make them whole.
const MOST_SCALE: i64 = 1 << 20;

/// The weights times their common denominator, and that denominator.
pub(crate) fn whole_multiple(weights: &[f64]) -> Option<(Vec<i64>, i64)> {
    let scale = weights.iter().try_fold(1, |scale: i64, weight| {
        scale.checked_mul(denominator(weight * scale as f64)?).filter(|&scale| scale <= MOST_SCALE)
    })?;
    let whole: Vec<_> = weights.iter().map(|it| (it * scale as f64).round() as i64).collect();
    whole.iter().all(|weight| (-LARGEST..=LARGEST).contains(weight)).then_some((whole, scale))
}

/// The least number that makes `value` whole, by its continued fraction.
fn denominator(value: f64) -> Option<i64> {
    let (mut rest, mut earlier, mut current) = (value.abs().fract(), 0.0, 1.0);
    while current <= MOST_SCALE as f64 {
        if (value * current - (value * current).round()).abs() < 1e-7 {
            return Some(current as i64);
        }
        (earlier, current) = (current, rest.recip().floor() * current + earlier);
        rest = rest.recip().fract();
    }
    None
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_denominators() {
        let values = [3.0, -0.5, 2.0 / 3.0, 7.0 / 1000.0, 0.999_999_999_99, 1e-12];
        assert_eq!(values.map(super::denominator), [1, 2, 3, 1000, 1, 1].map(Some));
    }
}
