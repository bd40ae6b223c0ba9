//! What is known of a field.

use super::error::CollocationError;

/// The square of any number up to this is still far from overflow.
pub(super) const LARGEST: f64 = 1e15;

/// The value of a field at one site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub(super) site: [f64; 2],
    /// A scalar's second component is 0.
    pub(super) value: [f64; 2],
    pub(super) variance: f64,
    pub(super) weight: f64,
    components: u8,
}

impl Sample {
    /// A sample of a field of numbers.
    pub const fn scalar(site: [f64; 2], value: f64) -> Self {
        Self {
            components: 1,
            ..Self::vector(site, [value, 0.0])
        }
    }

    /// A sample of a field of two components, which are independent and share a covariance function.
    pub const fn vector(site: [f64; 2], value: [f64; 2]) -> Self {
        Self {
            site,
            value,
            variance: 0.0,
            weight: 1.0,
            components: 2,
        }
    }

    /// Sets the known variance of each component's measurement. The estimated noise is added to it.
    #[must_use]
    pub const fn with_variance(self, variance: f64) -> Self {
        Self { variance, ..self }
    }

    /// Sets a weight, which divides the variance of the estimated noise. A typical sample has 1.
    #[must_use]
    pub const fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Where it lies.
    pub const fn site(&self) -> [f64; 2] {
        self.site
    }

    /// Its value. A scalar's second component is 0.
    pub const fn value(&self) -> [f64; 2] {
        self.value
    }

    /// The known variance of its measurement.
    pub const fn variance(&self) -> f64 {
        self.variance
    }

    /// Its weight.
    pub const fn weight(&self) -> f64 {
        self.weight
    }

    fn is_valid(&self) -> bool {
        let mut numbers = self.site.iter().chain(&self.value);
        numbers.all(|number| number.abs() <= LARGEST)
            && (0.0..=LARGEST).contains(&self.variance)
            && (1.0 / LARGEST..=LARGEST).contains(&self.weight)
    }
}

/// Samples of one field, checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    pub(super) all: Vec<Sample>,
    /// The middle of the box around the sites.
    pub(super) centre: [f64; 2],
    radius: f64,
}

impl Samples {
    /// Checks the samples.
    ///
    /// # Errors
    /// If there are none, one is not valid, or scalars and vectors are mixed.
    pub fn new(all: Vec<Sample>) -> Result<Self, CollocationError> {
        let first = all.first().ok_or(CollocationError::Empty)?;
        if let Some(index) = all.iter().position(|sample| !sample.is_valid()) {
            return Err(CollocationError::Sample(index));
        }
        if all.iter().any(|other| other.components != first.components) {
            return Err(CollocationError::Mixed);
        }
        let centre = [0, 1].map(|axis| {
            let along = || all.iter().map(|sample| sample.site[axis]);
            f64::midpoint(
                along().fold(f64::MAX, f64::min),
                along().fold(f64::MIN, f64::max),
            )
        });
        let reaches = all.iter().map(|sample| squared_gap(sample.site, centre));
        Ok(Self {
            radius: reaches.fold(0.0, f64::max).sqrt().max(1.0 / LARGEST),
            centre,
            all,
        })
    }

    /// The samples, in the order given.
    pub fn as_slice(&self) -> &[Sample] {
        &self.all
    }

    /// 1 for scalars, and 2 for vectors.
    pub fn components(&self) -> usize {
        self.all[0].components.into()
    }

    /// The greatest distance from the middle of the sites to one of them.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

#[inline]
pub(super) fn squared_gap(a: [f64; 2], b: [f64; 2]) -> f64 {
    squared([a[0] - b[0], a[1] - b[1]])
}

#[inline]
pub(super) fn squared([x, y]: [f64; 2]) -> f64 {
    x * x + y * y
}

/// The value below which this share of the values lies. There must be one at least.
pub(super) fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let rank = ((values.len() + 1) as f64 * share).ceil() as usize;
    let index = rank.clamp(1, values.len()) - 1;
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}
