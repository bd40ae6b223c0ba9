//! Decimal text as exact fractions.

use anyhow::{Context, Result};
use num_rational::BigRational;
use num_traits::Signed;

fn power_of_ten(exponent: i32) -> BigRational {
    BigRational::from_integer(10.into()).pow(exponent)
}

pub(super) fn parse(text: &str) -> Result<BigRational> {
    let value = || {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = BigRational::from_integer(format!("{whole}{fraction}").parse().ok()?);
        let exponent = i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32;
        Some(digits * power_of_ten(exponent))
    };
    value().with_context(|| format!("`{text}` is not a decimal number"))
}

/// The value to ten decimals: a tenth of a nanometre.
pub(super) fn metres(value: &BigRational) -> String {
    let units = (value * power_of_ten(10)).round().to_integer();
    let digits = format!("{:011}", units.abs());
    let (whole, fraction) = digits.split_at(digits.len() - 10);
    let sign = if units.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{fraction}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_digits_that_a_double_would_lose() {
        let sum = parse("6.05e7").unwrap() + parse("-0.0000000001").unwrap();
        assert_eq!(metres(&sum), "60499999.9999999999");
        assert_eq!(metres(&parse("-5e-3").unwrap()), "-0.0050000000");
        assert!(parse("1/3").is_err());
    }
}
