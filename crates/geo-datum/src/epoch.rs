//! The time at which coordinates hold.

use core::fmt;
use core::ops::RangeInclusive;

/// A moment as a decimal year, such as 2024.5.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Epoch(pub f64);

/// Other numbers that pass for an epoch are counts or seconds, as GNSS logs have them.
const YEARS: RangeInclusive<f64> = 1800.0..=2200.0;

impl Epoch {
    /// Reads a decimal year from 1800 to 2200, or the middle of a day that is written as 2024-07-01.
    /// A time after the date is passed over.
    ///
    /// ```
    /// use geo_datum::Epoch;
    ///
    /// assert_eq!(Epoch::parse("2024,5"), Some(Epoch(2024.5)));
    /// assert_eq!(Epoch::parse("2023-07-02"), Some(Epoch(2023.5)));
    /// assert_eq!(Epoch::parse("2023-02-29"), None);
    /// ```
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let year = match text.split_once(',') {
            Some((whole, part)) => {
                let unit = part.bytes().fold(1.0, |unit, _| unit * 10.0);
                let [whole, part] = [whole, part].map(|digits| digits.parse::<u64>().ok());
                (whole? as f64 * unit + part? as f64) / unit
            }
            None => text.parse().ok().or_else(|| year_of_date(text))?,
        };
        YEARS.contains(&year).then_some(Self(year))
    }

    /// Whether another is within four days, in which no ground moves by a millimetre.
    pub fn is_near(self, other: Self) -> bool {
        (-0.01..=0.01).contains(&(self.0 - other.0))
    }
}

fn year_of_date(text: &str) -> Option<f64> {
    let mut parts = text.split(['T', ' ']).next()?.splitn(3, '-');
    let mut part = || parts.next()?.parse::<u16>().ok();
    let (year, month, day) = (part()?, usize::from(part()?.checked_sub(1)?), part()?);
    let leap = u16::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let months = [31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    (1..=*months.get(month)?).contains(&day).then(|| {
        let days = f64::from(months[..month].iter().sum::<u16>() + day) - 0.5;
        f64::from(year) + days / f64::from(365 + leap)
    })
}

impl fmt::Display for Epoch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
