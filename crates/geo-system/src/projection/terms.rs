//! What the formats call the parameters that several projections share.

use super::parameter::Parameter;

/// A parameter under one of its names.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Term {
    pub(crate) parameter: Parameter,
    pub(crate) name: &'static str,
    /// Set for EPSG's names.
    pub(crate) code: Option<u32>,
}

impl Parameter {
    /// The parameter under a name of PROJ, GDAL or ESRI.
    pub(crate) const fn called(self, name: &'static str) -> Term {
        Term {
            parameter: self,
            name,
            code: None,
        }
    }

    /// The parameter under a code and a name of EPSG.
    pub(crate) const fn epsg(self, code: u32, name: &'static str) -> Term {
        Term {
            parameter: self,
            name,
            code: Some(code),
        }
    }

    /// The parameter in MapInfo, which knows it by its position alone.
    pub(crate) const fn unnamed(self) -> Term {
        self.called("")
    }
}

/// EPSG's names, which WKT2 and PROJJSON use.
pub(crate) mod epsg {
    use super::{Parameter, Term};

    pub(crate) const NATURAL_LATITUDE: Term =
        Parameter::Latitude.epsg(8801, "Latitude of natural origin");
    pub(crate) const NATURAL_LONGITUDE: Term =
        Parameter::Longitude.epsg(8802, "Longitude of natural origin");
    pub(crate) const NATURAL_SCALE: Term =
        Parameter::Scale.epsg(8805, "Scale factor at natural origin");
    pub(crate) const EASTING: Term = Parameter::FalseEasting.epsg(8806, "False easting");
    pub(crate) const NORTHING: Term = Parameter::FalseNorthing.epsg(8807, "False northing");
    pub(crate) const CENTRE_LATITUDE: Term =
        Parameter::Latitude.epsg(8811, "Latitude of projection centre");
    pub(crate) const FALSE_LATITUDE: Term =
        Parameter::Latitude.epsg(8821, "Latitude of false origin");
    pub(crate) const FALSE_LONGITUDE: Term =
        Parameter::Longitude.epsg(8822, "Longitude of false origin");
    pub(crate) const FIRST_PARALLEL: Term =
        Parameter::FirstParallel.epsg(8823, "Latitude of 1st standard parallel");
    pub(crate) const SECOND_PARALLEL: Term =
        Parameter::SecondParallel.epsg(8824, "Latitude of 2nd standard parallel");
    pub(crate) const ORIGIN_EASTING: Term =
        Parameter::FalseEasting.epsg(8826, "Easting at false origin");
    pub(crate) const ORIGIN_NORTHING: Term =
        Parameter::FalseNorthing.epsg(8827, "Northing at false origin");
    pub(crate) const ORIGIN_LONGITUDE: Term =
        Parameter::Longitude.epsg(8833, "Longitude of origin");
    pub(crate) const ELLIPSOID_SCALE: Term =
        Parameter::Scale.epsg(1038, "Ellipsoid scaling factor");
}

/// GDAL's names. ESRI's differ from them in case alone.
pub(crate) mod wkt1 {
    use super::{Parameter, Term};

    pub(crate) const LATITUDE: Term = Parameter::Latitude.called("latitude_of_origin");
    pub(crate) const MERIDIAN: Term = Parameter::Longitude.called("central_meridian");
    pub(crate) const CENTRE_LATITUDE: Term = Parameter::Latitude.called("latitude_of_center");
    pub(crate) const CENTRE_LONGITUDE: Term = Parameter::Longitude.called("longitude_of_center");
    pub(crate) const SCALE: Term = Parameter::Scale.called("scale_factor");
    pub(crate) const EASTING: Term = Parameter::FalseEasting.called("false_easting");
    pub(crate) const NORTHING: Term = Parameter::FalseNorthing.called("false_northing");
    pub(crate) const FIRST_PARALLEL: Term = Parameter::FirstParallel.called("standard_parallel_1");
    pub(crate) const SECOND_PARALLEL: Term =
        Parameter::SecondParallel.called("standard_parallel_2");
    pub(crate) const AZIMUTH: Term = Parameter::Azimuth.called("azimuth");
}

/// PROJ's keys.
pub(crate) mod proj {
    use super::{Parameter, Term};

    pub(crate) const LAT_0: Term = Parameter::Latitude.called("lat_0");
    pub(crate) const LON_0: Term = Parameter::Longitude.called("lon_0");
    pub(crate) const K_0: Term = Parameter::Scale.called("k_0");
    pub(crate) const K: Term = Parameter::Scale.called("k");
    pub(crate) const X_0: Term = Parameter::FalseEasting.called("x_0");
    pub(crate) const Y_0: Term = Parameter::FalseNorthing.called("y_0");
    pub(crate) const LAT_1: Term = Parameter::FirstParallel.called("lat_1");
    pub(crate) const LAT_2: Term = Parameter::SecondParallel.called("lat_2");
    pub(crate) const LAT_TS: Term = Parameter::FirstParallel.called("lat_ts");
    pub(crate) const ALPHA: Term = Parameter::Azimuth.called("alpha");
    pub(crate) const H_0: Term = Parameter::Height.called("h_0");
}

/// MapInfo's values.
pub(crate) mod mapinfo {
    use super::{Parameter, Term};

    pub(crate) const LATITUDE: Term = Parameter::Latitude.unnamed();
    pub(crate) const LONGITUDE: Term = Parameter::Longitude.unnamed();
    pub(crate) const SCALE: Term = Parameter::Scale.unnamed();
    pub(crate) const EASTING: Term = Parameter::FalseEasting.unnamed();
    pub(crate) const NORTHING: Term = Parameter::FalseNorthing.unnamed();
    pub(crate) const FIRST_PARALLEL: Term = Parameter::FirstParallel.unnamed();
    pub(crate) const SECOND_PARALLEL: Term = Parameter::SecondParallel.unnamed();
}

/// Programs mix these names freely in WKT, so any of them is read for a parameter that a
/// projection has.
pub(crate) const COMMON_IN_WKT: &[Term] = &[
    epsg::NATURAL_LATITUDE,
    epsg::NATURAL_LONGITUDE,
    epsg::NATURAL_SCALE,
    epsg::EASTING,
    epsg::NORTHING,
    epsg::CENTRE_LATITUDE,
    epsg::FALSE_LATITUDE,
    epsg::FALSE_LONGITUDE,
    epsg::FIRST_PARALLEL,
    epsg::SECOND_PARALLEL,
    epsg::ORIGIN_EASTING,
    epsg::ORIGIN_NORTHING,
    epsg::ORIGIN_LONGITUDE,
    epsg::ELLIPSOID_SCALE,
    wkt1::LATITUDE,
    wkt1::MERIDIAN,
    wkt1::CENTRE_LATITUDE,
    wkt1::CENTRE_LONGITUDE,
    wkt1::SCALE,
    wkt1::EASTING,
    wkt1::NORTHING,
    wkt1::FIRST_PARALLEL,
    wkt1::SECOND_PARALLEL,
    wkt1::AZIMUTH,
];
