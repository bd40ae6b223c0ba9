//! EPSG's transformations between geodetic datums.

use std::fmt;

use geo_datum::{Convention, Epoch, HelmertParameters};
use geo_ellipsoid::{Cartesian, Metres};

use super::outlines::Territory;
use super::{Row, Table};
use crate::Area;
use crate::projection::map_projection::PlaneAffine;
use crate::system::definition::Definition;
use crate::system::definition::Seven;
use crate::system::seven::position_vector;

static SHIFTS: Table = Table(include_str!("../../data/shifts.tsv"));

const SOURCE: usize = 1;
const TARGET: usize = 2;
const NAME: usize = 3;
const STATUS: usize = 4;
const ACCURACY: usize = 5;
const AREA: usize = 6;
const METHOD: usize = 7;
/// Seven parameters, two offsets, a grid's or a method's name, or the codes of a chain.
const DETAIL: usize = 8;
const PIVOT: usize = 9;
const RATES: usize = 10;
const EPOCH: usize = 11;
const CONTRADICTION: usize = 12;
const DRIFTS: usize = 13;
const GRID_KIND: usize = 14;
const REVERSE_GRID: usize = 15;
const SYSTEMS: usize = 16;
const SPAN: usize = 17;
/// What comes before a movement by velocities: seven parameters, or the name of a grid.
const FIRST: usize = 18;

/// A datum shift's entry in the EPSG dataset, whether or not it can be used.
///
/// ```
/// use geo_system::{EpsgShift, ShiftMethod};
///
/// let shift = EpsgShift::find(4833).unwrap();
/// assert_eq!(shift.name(), "Amersfoort to WGS 84 (4)");
/// assert_eq!(shift.method(), ShiftMethod::Helmert);
/// assert_eq!(shift.helmert().unwrap().to_array()[0], 565.4171);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EpsgShift(Row);

/// How an EPSG datum shift works.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShiftMethod {
    /// Three translations.
    Translation,
    /// Seven parameters.
    Helmert,
    /// Seven parameters about a pivot.
    MolodenskyBadekas,
    /// Seven parameters and their rates, which need an epoch.
    TimeDependent,
    /// A change of prime meridian and nothing else.
    PrimeMeridian,
    /// Other shifts, one after another.
    Chain,
    /// Interpolation in the grid file of this name.
    Grid(&'static str),
    /// Another method, by its EPSG name, which is not supported.
    Other(&'static str),
    /// A constant change of latitude and longitude.
    Offset,
    /// Seven parameters with the exact rotation matrix, and not that for small angles.
    ExactHelmert,
    /// A shift, a similarity or an affine map from one grid's coordinates to another's.
    Plane,
}

impl fmt::Display for ShiftMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Translation => "translation",
            Self::Helmert => "Helmert",
            Self::MolodenskyBadekas => "Molodensky–Badekas",
            Self::TimeDependent => "time-dependent Helmert",
            Self::PrimeMeridian => "change of prime meridian",
            Self::Offset => "offset in latitude and longitude",
            Self::ExactHelmert => "Helmert with the full rotation matrix",
            Self::Plane => "plane transformation between two grids",
            Self::Chain => "chain of shifts",
            Self::Grid(file) => return f.pad(&format!("grid file {file}")),
            Self::Other(name) => name,
        })
    }
}

impl EpsgShift {
    /// The entry with this code.
    pub fn find(code: u32) -> Option<Self> {
        SHIFTS.find(code).map(Self)
    }

    /// Every entry, in order of code.
    pub fn all() -> impl Iterator<Item = Self> {
        SHIFTS.rows().map(Self)
    }

    /// The EPSG code.
    pub fn code(&self) -> u32 {
        self.0.code()
    }

    /// The EPSG name, such as "Pulkovo 1942 to WGS 84 (20)".
    pub fn name(&self) -> &'static str {
        self.0.text(NAME)
    }

    /// The accuracy that EPSG states, if it does.
    pub fn accuracy(&self) -> Option<Metres> {
        self.0.value(ACCURACY).map(Metres)
    }

    /// The area of use.
    pub fn area(&self) -> Option<Area> {
        self.0.area(AREA)
    }

    /// Whether EPSG has withdrawn the entry, usually for an error in it.
    pub fn is_deprecated(&self) -> bool {
        self.0.text(STATUS) == "D"
    }

    /// Whether EPSG has replaced it by another of its kind, for the same datums and area.
    pub fn is_superseded(&self) -> bool {
        self.0.text(STATUS) == "S"
    }

    /// How the shift works.
    pub fn method(&self) -> ShiftMethod {
        match self.0.text(METHOD) {
            "grid" => ShiftMethod::Grid(self.0.text(DETAIL)),
            "other" => ShiftMethod::Other(self.0.text(DETAIL)),
            "offset" => ShiftMethod::Offset,
            "exact" => ShiftMethod::ExactHelmert,
            "plane" | "grid offsets" => ShiftMethod::Plane,
            "chain" => ShiftMethod::Chain,
            "meridian" => ShiftMethod::PrimeMeridian,
            _ if !self.0.text(RATES).is_empty() => ShiftMethod::TimeDependent,
            _ if !self.0.text(PIVOT).is_empty() => ShiftMethod::MolodenskyBadekas,
            _ if self.0.text(DETAIL).ends_with(",0,0,0,0") => ShiftMethod::Translation,
            _ => ShiftMethod::Helmert,
        }
    }

    /// Whether `geo-crs` can apply it, given any grid file that it needs.
    pub fn can_be_applied(&self) -> bool {
        let is_known = |link: &Self| match link.method() {
            ShiftMethod::Grid(_) => !link.grid_kind().is_empty(),
            ShiftMethod::Other(_) => false,
            _ => true,
        };
        self.links().is_some_and(|links| links.iter().all(is_known))
    }

    /// How far it is from EPSG's other shifts for its datum, if they agree with each other and are
    /// far beyond the stated accuracies from it. Such a shift is never chosen by default.
    pub fn contradicted_by(&self) -> Option<Metres> {
        self.0.value(CONTRADICTION).map(Metres)
    }

    /// The seven parameters, in the convention in which EPSG gives them.
    pub fn helmert(&self) -> Option<HelmertParameters> {
        self.published(DETAIL)
    }

    /// The change of the seven parameters in a year.
    pub fn helmert_rates(&self) -> Option<HelmertParameters> {
        self.published(RATES)
    }

    /// The point about which a Molodensky–Badekas shift turns and scales.
    pub fn evaluation_point(&self) -> Option<Cartesian> {
        self.pivot().map(Cartesian::from)
    }

    /// The epoch at which the parameters hold, if EPSG states one.
    pub fn reference_epoch(&self) -> Option<Epoch> {
        self.epoch().map(Epoch)
    }

    /// The shifts of a chain, or else this one alone; `None` if a link is not a datum shift.
    pub fn links(&self) -> Option<Vec<Self>> {
        match self.method() {
            ShiftMethod::Chain => self.0.list(DETAIL).into_iter().map(Self::find).collect(),
            _ => Some(vec![*self]),
        }
    }

    /// The source's and the target's datum, each as its twin on Greenwich.
    #[doc(hidden)]
    pub fn frames(&self) -> [u32; 2] {
        [SOURCE, TARGET].map(|column| self.0.value(column).unwrap_or(0))
    }

    /// The area of use, with its countries.
    #[doc(hidden)]
    pub fn territory(&self) -> Option<Territory> {
        Territory::read(self.0, AREA)
    }

    /// The codes of its source and target systems, if it is for those, and not for their datums at large.
    #[doc(hidden)]
    pub fn systems(&self) -> Option<[u32; 2]> {
        self.0.list(SYSTEMS).try_into().ok()
    }

    /// The map of a plane transformation, from the source's own east and north to the target's. Each
    /// unit is so many metres long.
    #[doc(hidden)]
    pub fn plane(&self, [from, to]: [f64; 2]) -> Option<PlaneAffine> {
        let [a0, a1, a2, b0, b1, b2] = self.0.list(DETAIL).try_into().ok()?;
        // Offsets act on lengths, and the other methods' factors on the numbers.
        let scale = if self.0.text(METHOD) == "plane" {
            1.0
        } else {
            from / to
        };
        Some(PlaneAffine {
            matrix: [[a1, a2], [b1, b2]].map(|row| row.map(|it: f64| it * scale)),
            offset: [a0 / to, b0 / to],
        })
    }

    /// False for a change of prime meridian.
    #[doc(hidden)]
    pub fn changes_frame(&self) -> bool {
        let [source, target] = self.frames();
        source != target
    }

    /// Whether it joins a global frame to one that moves with a plate, and has no rates.
    #[doc(hidden)]
    pub fn holds_at_one_epoch(&self) -> bool {
        self.0.text(DRIFTS) == "1"
    }

    /// EPSG's name for its grid file.
    #[doc(hidden)]
    pub fn grid_name(&self) -> Option<&'static str> {
        (self.0.text(METHOD) == "grid").then(|| self.0.text(DETAIL))
    }

    /// Whether it needs the epoch of the coordinates.
    pub fn changes_with_time(&self) -> bool {
        self.method() == ShiftMethod::TimeDependent
            || self.is_deformation_model()
            || self.span().is_some_and(|(from, _)| from.is_none())
    }

    /// The epochs from and to which it moves points by a velocity grid, if it does. Without the
    /// first, they start from their own.
    pub fn span(&self) -> Option<(Option<Epoch>, Epoch)> {
        let mut years: Vec<f64> = self.0.list(SPAN);
        let to = Epoch(years.pop()?);
        Some((years.pop().map(Epoch), to))
    }

    /// Whether its file is a deformation model, which leads from its target to its source.
    #[doc(hidden)]
    pub fn is_deformation_model(&self) -> bool {
        self.grid_kind() == "deformation"
    }

    /// The parameters that it applies before it moves points by a velocity grid.
    pub fn first_helmert(&self) -> Option<HelmertParameters> {
        let seven = self.0.list(FIRST).try_into().ok()?;
        Some(crate::system::seven::parameters(seven))
    }

    /// The grid of translations that it applies in their place.
    #[doc(hidden)]
    pub fn first_grid(&self) -> Option<&'static str> {
        Some(self.0.text(FIRST)).filter(|text| !text.is_empty() && !text.contains(','))
    }

    /// `bilinear`, `biquadratic`, `geocentric`, `velocity` or `deformation`; empty for a grid that
    /// cannot be read.
    #[doc(hidden)]
    pub fn grid_kind(&self) -> &'static str {
        self.0.text(GRID_KIND)
    }

    /// The name of the file that PROJ publishes, if that runs against EPSG's.
    #[doc(hidden)]
    pub fn reverse_grid_name(&self) -> Option<&'static str> {
        Some(self.0.text(REVERSE_GRID)).filter(|name| !name.is_empty())
    }

    /// Degrees east and north.
    #[doc(hidden)]
    pub fn offset(&self) -> Option<[f64; 2]> {
        self.0.list(DETAIL).try_into().ok()
    }

    fn published(&self, column: usize) -> Option<HelmertParameters> {
        let convention = match self.0.text(METHOD) {
            "PV" => Convention::PositionVector,
            "CF" | "exact" => Convention::CoordinateFrame,
            _ => return None,
        };
        let [tx, ty, tz, rx, ry, rz, s] = self.0.list(column).try_into().ok()?;
        Some(HelmertParameters::from_published(
            convention,
            [tx, ty, tz],
            [rx, ry, rz],
            s,
        ))
    }

    #[doc(hidden)]
    pub fn parameters(&self) -> Option<Seven> {
        self.helmert().map(position_vector)
    }

    #[doc(hidden)]
    pub fn rates(&self) -> Option<Seven> {
        self.helmert_rates().map(position_vector)
    }

    #[doc(hidden)]
    pub fn pivot(&self) -> Option<[f64; 3]> {
        self.0.list(PIVOT).try_into().ok()
    }

    /// The year at which the parameters hold.
    #[doc(hidden)]
    pub fn epoch(&self) -> Option<f64> {
        self.0.value(EPOCH)
    }
}

/// The code and the name: `EPSG:5044 Pulkovo 1942 to WGS 84 (20)`.
impl fmt::Display for EpsgShift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "EPSG:{} {}", self.code(), self.name())
    }
}

pub(crate) fn shifts(definition: &Definition) -> Vec<EpsgShift> {
    let Some(frame) = definition.datum.frame() else {
        return Vec::new();
    };
    let joins = |shift: &EpsgShift| !shift.is_deprecated() && shift.frames().contains(&frame);
    let mut shifts: Vec<_> = EpsgShift::all().filter(joins).collect();
    let accuracy = |shift: &EpsgShift| shift.accuracy().map_or(f64::INFINITY, |metres| metres.0);
    shifts.sort_by(|a, b| accuracy(a).total_cmp(&accuracy(b)));
    shifts
}
