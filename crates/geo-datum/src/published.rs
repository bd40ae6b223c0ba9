//! Named parameter sets, with their sources.

use geo_ellipsoid::Metres;

use crate::{Convention, Epoch, Helmert, HelmertParameters};

/// A published small-angle transformation between two frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct ParameterSet {
    source: &'static str,
    target: &'static str,
    parameters: HelmertParameters,
    epoch: Option<Epoch>,
    accuracy: Option<Metres>,
    citation: &'static str,
}

impl ParameterSet {
    /// The name of the frame that it transforms from.
    pub const fn source(&self) -> &'static str {
        self.source
    }

    /// The name of the frame that it transforms to.
    pub const fn target(&self) -> &'static str {
        self.target
    }

    /// The parameters as published.
    pub const fn parameters(&self) -> HelmertParameters {
        self.parameters
    }

    /// The epoch for which the set was derived, where one is stated. No rates go with it.
    pub const fn epoch(&self) -> Option<Epoch> {
        self.epoch
    }

    /// The accuracy of a transformed position, where one is known.
    pub const fn accuracy(&self) -> Option<Metres> {
        self.accuracy
    }

    /// Where the figures come from, and how they are read.
    pub const fn citation(&self) -> &'static str {
        self.citation
    }

    /// The transformation.
    pub fn helmert(&self) -> Helmert {
        Helmert::small_angle(self.parameters)
            .unwrap_or_else(|_| unreachable!("the built-in sets are valid"))
    }
}

const fn gost(
    [source, target]: [&'static str; 2],
    values: [f64; 7],
    epoch: Option<Epoch>,
    accuracy: f64,
) -> ParameterSet {
    ParameterSet {
        source,
        target,
        parameters: HelmertParameters::from_array(Convention::CoordinateFrame, values),
        epoch,
        accuracy: Some(Metres(accuracy)),
        citation: "GOST 32453-2017",
    }
}

/// The sets of GOST 32453-2017. Each equals one EPSG transformation or the sum of two, and has
/// the accuracy that EPSG gives them, summed.
#[rustfmt::skip]
pub const GOST_32453_2017: &[ParameterSet] = &[
    gost(["SK-42", "PZ-90.11"], [23.557, -140.844, -79.778, -0.0023, -0.34646, -0.79421, -0.228], None, 4.2),
    gost(["SK-95", "PZ-90.11"], [24.457, -130.784, -81.538, -0.0023, 0.00354, -0.13421, -0.228], None, 1.2),
    gost(["GSK-2011", "PZ-90.11"], [0.0, 0.014, -0.008, -0.000562, -0.000019, 0.000053, -0.0006], Some(Epoch(2011.0)), 0.03),
    gost(["PZ-90.02", "PZ-90.11"], [-0.373, 0.186, 0.202, -0.0023, 0.00354, -0.00421, -0.008], Some(Epoch(2010.0)), 0.07),
    gost(["PZ-90", "PZ-90.11"], [-1.443, 0.156, 0.222, -0.0023, 0.00354, -0.13421, -0.228], None, 0.2),
    gost(["WGS 84 (G1150)", "PZ-90.11"], [-0.013, 0.106, 0.022, -0.0023, 0.00354, -0.00421, -0.008], None, 0.24),
    gost(["PZ-90.11", "ITRF2008"], [-0.003, -0.001, 0.0, 0.000019, -0.000042, 0.000002, 0.0], Some(Epoch(2010.0)), 0.004),
];

const fn gem6(source: &'static str, values: [f64; 7]) -> ParameterSet {
    ParameterSet {
        source,
        target: "GEM-6",
        parameters: HelmertParameters::from_array(Convention::PositionVector, values),
        epoch: None,
        accuracy: None,
        citation: "Pylypiuk and Pylypiuk 2002, table 2.1; historical; read as local to geocentric, position vector",
    }
}

/// Four continental datums in the frame of NASA's Earth model GEM-6. Of historical interest only.
///
/// The table names neither direction nor convention. The shifts agree with EPSG's from the local
/// datum to the geocentric one; the angles are read as the report's (2.23) has them, as turning
/// the position vector. Read the other way they would move a point by up to 100 m.
pub const GEM6: &[ParameterSet] = &[
    gem6(
        "North American",
        [-24.0, 151.0, 187.0, -0.2, -0.1, -0.8, 1.7],
    ),
    gem6("Australian", [-135.0, -39.0, 133.0, -1.0, -1.2, 0.4, 2.4]),
    gem6("South American", [-63.0, 0.0, -32.0, 0.6, -0.2, 0.0, -1.3]),
    gem6("European", [-83.0, -116.0, -120.0, 0.6, 0.4, -0.6, -0.3]),
];
