//! The fourteen-parameter transformation between frames that move against each other.

use crate::{DefinitionError, Epoch, Helmert, HelmertParameters};

/// A number outside these years is a day count or a typing error.
const YEARS: core::ops::RangeInclusive<f64> = 1e3..=3e3;

/// Seven parameters at a reference epoch, and their change in a year.
///
/// It transforms nothing until [`at`](Self::at) is given the epoch of the coordinates.
///
/// ```
/// use geo_datum::{Cartesian, Convention, Epoch, HelmertParameters, TimeDependentHelmert};
///
/// let along_x =
///     |x| HelmertParameters::from_published(Convention::PositionVector, [x, 0.0, 0.0], [0.0; 3], 0.0);
/// let drifting = TimeDependentHelmert::new(along_x(0.1), along_x(0.02), Epoch(2010.0));
/// let image = drifting.at(Epoch(2020.0))?.forward(Cartesian::default());
/// assert!((image.x - 0.3).abs() < 1e-12);
/// # Ok::<(), geo_datum::DefinitionError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TimeDependentHelmert {
    parameters: HelmertParameters,
    rates: HelmertParameters,
    reference_epoch: Epoch,
}

impl TimeDependentHelmert {
    /// The parameters at `reference_epoch`, and their rates per year.
    pub const fn new(
        parameters: HelmertParameters,
        rates: HelmertParameters,
        reference_epoch: Epoch,
    ) -> Self {
        Self {
            parameters,
            rates,
            reference_epoch,
        }
    }

    /// The parameters at the reference epoch.
    pub const fn parameters(&self) -> HelmertParameters {
        self.parameters
    }

    /// The parameters' change in a year.
    pub const fn rates(&self) -> HelmertParameters {
        self.rates
    }

    /// The epoch at which the parameters hold as given.
    pub const fn reference_epoch(&self) -> Epoch {
        self.reference_epoch
    }

    /// The small-angle transformation for coordinates of this epoch.
    ///
    /// # Errors
    /// If an epoch is not a year from 1000 to 3000, or a parameter is not finite.
    pub fn at(&self, epoch: Epoch) -> Result<Helmert, DefinitionError> {
        if let Some(odd) = [epoch, self.reference_epoch]
            .into_iter()
            .find(|year| !YEARS.contains(&year.0))
        {
            return Err(DefinitionError::Epoch(odd));
        }
        let convention = self.parameters.convention();
        let (values, rates) = (
            self.parameters.to_array(),
            self.rates.with_signs_of(convention).to_array(),
        );
        let moved =
            core::array::from_fn(|i| values[i] + rates[i] * (epoch.0 - self.reference_epoch.0));
        Helmert::small_angle(HelmertParameters::from_array(convention, moved))
    }
}
