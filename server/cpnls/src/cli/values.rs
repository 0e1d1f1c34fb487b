//! Reads the values of flags.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use explore::Method;
use unfold::{Format, Naming};

use crate::job::sweep::Values;

pub fn output_format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(Format::name)).try_map(|name| name.parse::<Format>())
}

pub fn naming() -> impl TypedValueParser<Value = Naming> {
    PossibleValuesParser::new(Naming::ALL.map(Naming::name)).try_map(|name| name.parse::<Naming>())
}

pub fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.map(Method::name)).try_map(|name| name.parse::<Method>())
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    // A quoted name may hold a `=` of its own.
    let (name, value) = text.rsplit_once('=').ok_or("it has no `=`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

pub fn constant(text: &str) -> Result<(String, Values), String> {
    let (name, value) = assignment(text)?;
    Ok((name, value.parse()?))
}

/// Reads `2500000`, `2,500,000` as our messages print it, `2_500_000` and `25e5`.
pub fn nodes(text: &str) -> Result<u64, &'static str> {
    let text = text.replace([',', '_'], "");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let scale = exponent.parse().ok().and_then(|exponent| 10_u64.checked_pow(exponent));
    let number = digits.parse::<u64>().ok().zip(scale);
    number
        .and_then(|(digits, scale)| digits.checked_mul(scale))
        .ok_or("expected a whole number below 2^64, such as 50000000 or 5e7")
}

pub fn markings(text: &str) -> Result<u64, &'static str> {
    Some(nodes(text)?).filter(|&count| count > 0).ok_or("expected at least 1")
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| seconds > 0.0).ok_or("expected a number above 0")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn node_counts_are_read_as_people_write_them() {
        for text in ["2500000", "2,500,000", "2_500_000", "25e5"] {
            assert_eq!(nodes(text), Ok(2_500_000));
        }
        for text in ["", "-1", "1.5", "1e20", "1e", "many"] {
            assert!(nodes(text).is_err(), "{text}");
        }
    }
}
