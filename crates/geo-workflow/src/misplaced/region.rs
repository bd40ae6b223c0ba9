//! A region in which points are expected, and the mistakes that put them elsewhere.

use geo_crs::Crs;
use geo_diagnostic::{Code, Message, Opt, message};
use geo_ellipsoid::{Metres, Side};

/// Where points are expected.
pub(super) trait Region: Send + Sync {
    fn code(&self) -> Code;

    /// Whether a misplaced point stops the job, or only draws a warning.
    fn stops(&self) -> bool {
        true
    }

    /// Whether the numbers give a place at all.
    fn is_position(&self, _point: [f64; 3]) -> bool {
        true
    }

    /// Whether all these points lie inside.
    fn holds(&self, points: &[[f64; 3]]) -> bool;

    /// The points that lie far outside, or that a mistake has put outside.
    fn misplaced(&self, points: &[[f64; 3]]) -> Vec<(usize, Option<Mistake>)>;

    /// Where a misplaced point lies, as in "outside the area of …".
    fn place_of(&self, point: Option<[f64; 3]>) -> String;

    /// The system that a misplaced point is plainly in.
    fn right_system(&self, _point: [f64; 3]) -> Option<Crs> {
        None
    }
}

/// What was probably done wrong, since undoing it brings a point inside.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Mistake {
    ExchangedAxes,
    FeetForMetres,
    MetresForFeet,
    /// The eastings should begin with this zone number, or with none if it is 0.
    ZonePrefix(u32),
    /// A receiver without a fix logs zeros.
    NoFix,
    /// The points are of this side of a fit, and it was run from the other.
    OtherSide(Side),
}

const METRES_PER_PREFIX: f64 = 1e6;

impl Mistake {
    /// The other unit that lengths in this one are mistaken for.
    pub(super) fn of_unit(unit: Metres) -> Self {
        match unit.0 < 0.5 {
            true => Self::MetresForFeet,
            false => Self::FeetForMetres,
        }
    }

    /// The zone number that an easting begins with.
    pub(super) fn prefix(easting: f64) -> u32 {
        (easting / METRES_PER_PREFIX) as u32
    }

    /// The point as it would be without the mistake, or NaN if the mistake cannot have made it.
    pub(super) fn undone(self, point @ [first, second, third]: [f64; 3]) -> [f64; 3] {
        match self {
            Self::ExchangedAxes => [second, first, third],
            Self::FeetForMetres => point.map(|length| length * Metres::US_SURVEY_FOOT.0),
            Self::MetresForFeet => point.map(|length| length / Metres::US_SURVEY_FOOT.0),
            // An extended zone reaches eastings above a million.
            Self::ZonePrefix(zone) if zone > 0 || Self::prefix(first) > 1 => [
                first % METRES_PER_PREFIX + f64::from(zone) * METRES_PER_PREFIX,
                second,
                third,
            ],
            Self::ZonePrefix(_) | Self::NoFix | Self::OtherSide(_) => [f64::NAN; 3],
        }
    }

    /// What a message says of it. Points in memory have no columns to name.
    pub(super) fn remedy(mistake: Option<Self>, is_in_memory: bool) -> Message {
        let exchanged = "it would lie inside with its first two coordinates exchanged";
        match (mistake, is_in_memory) {
            (Some(Self::ExchangedAxes), true) => {
                message!["{exchanged}, so give east or longitude first, or name the columns"]
            }
            (Some(Self::ExchangedAxes), false) => message![
                "{exchanged}, so correct its row, or name the columns with ",
                Opt::Columns
            ],
            (Some(Self::FeetForMetres), true) => {
                "it would lie inside if its numbers were feet, so give them in metres".into()
            }
            (Some(Self::MetresForFeet), true) => {
                "it would lie inside if its numbers were metres, so give them in feet".into()
            }
            (Some(Self::FeetForMetres), false) => message![
                "it would lie inside if its numbers were feet, which ",
                Opt::Unit.set("us-ft"),
                " or ",
                Opt::Unit.set("ft"),
                " says"
            ],
            (Some(Self::MetresForFeet), false) => message![
                "it would lie inside if its numbers were metres, which ",
                Opt::Unit.set("m"),
                " says"
            ],
            (Some(Self::ZonePrefix(0)), _) => {
                "its easting seems to begin with a zone number, so name the system that has one"
                    .into()
            }
            (Some(Self::ZonePrefix(zone)), _) => message![
                "it would lie inside if its easting began with the zone number {zone}, so correct it, or name its own system"
            ],
            (Some(Self::NoFix), _) => {
                "a receiver logs 0, 0 where it has no fix, so remove the point".into()
            }
            (Some(Self::OtherSide(Side::Target)), _) => message![
                "it lies among those of the fit's target, so add ",
                Opt::Inverse
            ],
            (Some(Self::OtherSide(Side::Source)), _) => message![
                "it lies among those of the fit's source, so leave out ",
                Opt::Inverse
            ],
            (None, _) => "check the point and the systems".into(),
        }
    }
}
