//! The unit in which a fit's residuals are told.

use geo_ellipsoid::{Metres, Side};

use super::{FitModel, FitRecord, SideRecord};
use crate::CrsKind;

/// The unit of a job's own lengths. A [`FitRecord`] itself is in metres.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReportUnit {
    /// Also for a job in millimetres or kilometres.
    Metre,
    /// The international foot.
    Foot,
    /// The US survey foot.
    UsSurveyFoot,
    /// Nothing names it, so the numbers stand as they are.
    Unknown,
    /// For velocities.
    MillimetrePerYear,
}

impl FitRecord {
    /// The unit of the target's lengths, or of the source's if the target has degrees.
    pub fn report_unit(&self) -> ReportUnit {
        if let FitModel::Rates(_) = self.model {
            return ReportUnit::MillimetrePerYear;
        }
        let linear = |side: &SideRecord| side.kind() != Some(CrsKind::Geographic);
        let of = |side: &SideRecord| side.unit.or(side.crs.as_ref().map(|crs| crs.unit()));
        let target = &self.sides[Side::Target];
        let unit = match self.sides.iter().rfind(|side| linear(side)) {
            _ if self.model == FitModel::Heights => target.height_unit.or(of(target)),
            Some(side) if linear(target) || of(side).is_some() => of(side),
            _ => Some(Metres(1.0)),
        };
        match unit {
            None => ReportUnit::Unknown,
            Some(unit) if unit.is_same_unit(Metres::FOOT) => ReportUnit::Foot,
            Some(unit) if unit.is_same_unit(Metres::US_SURVEY_FOOT) => ReportUnit::UsSurveyFoot,
            Some(_) => ReportUnit::Metre,
        }
    }
}

impl ReportUnit {
    /// A length of the record, as a number of this unit.
    pub fn count(self, metres: f64) -> f64 {
        match self {
            Self::Foot => metres / Metres::FOOT.0,
            Self::UsSurveyFoot => metres / Metres::US_SURVEY_FOOT.0,
            Self::Metre | Self::Unknown => metres,
            Self::MillimetrePerYear => metres * 1e3,
        }
    }

    /// `m`, `ft`, `us-ft`, `mm/yr`, or nothing.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Metre => "m",
            Self::Foot => "ft",
            Self::UsSurveyFoot => "us-ft",
            Self::Unknown => "",
            Self::MillimetrePerYear => "mm/yr",
        }
    }

    /// A length with so many decimals, and its unit. A velocity has at most two.
    pub fn exactly(self, metres: f64, decimals: usize) -> String {
        let decimals = if self == Self::MillimetrePerYear {
            decimals.min(2)
        } else {
            decimals
        };
        let text = format!("{:.decimals$} {}", self.count(metres), self.symbol());
        text.trim_end().into()
    }

    /// A length to two or three digits, and its unit. Short ones of a metric job are in millimetres.
    pub fn roughly(self, metres: f64) -> String {
        let digits = |size: f64| (1.0 - size.abs().log10().floor()).clamp(0.0, 4.0) as usize;
        match (self, metres * 1e3) {
            (Self::Metre, small) if small < 10.0 => format!("{small:.1} mm"),
            (Self::Metre, medium) if medium < 1e3 => format!("{medium:.0} mm"),
            (Self::Metre, _) => self.exactly(metres, 2),
            _ => self.exactly(metres, digits(self.count(metres))),
        }
    }
}
