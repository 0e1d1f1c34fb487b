//! Long counts, as people read them.

use std::fmt::Display;

/// No color of 1,024 bits has a longer number.
const MOST_DIGITS: usize = 310;

/// A natural number, or its first digits and its power of ten if it is very long.
pub fn abridged(number: impl Display) -> String {
    match number.to_string() {
        long if long.len() > MOST_DIGITS => {
            format!("{}.{}e{}", &long[..1], &long[1..3], long.len() - 1)
        }
        short => short,
    }
}

/// A natural number with commas between its thousands.
pub fn grouped(number: impl Display) -> String {
    let digits = abridged(number);
    if digits.contains('e') {
        return digits;
    }
    let mut text = String::new();
    for (position, digit) in digits.char_indices() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn groups_thousands() {
        let grouped = [0, 999, 1000, 123_456, 1_234_567].map(super::grouped);
        assert_eq!(grouped, ["0", "999", "1,000", "123,456", "1,234,567"]);
        assert_eq!(super::grouped(format!("4567{}", "0".repeat(400))), "4.56e403");
    }
}
