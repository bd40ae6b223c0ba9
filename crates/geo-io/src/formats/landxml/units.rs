//! The units that a file declares, and those of its output.

use geo_ellipsoid::Metres;

use super::parts::Part;
use crate::unit::LengthUnit;
use crate::write::form::Form;

const FOOT: f64 = Metres::FOOT.0;
const INCH: f64 = FOOT / 12.0;
const ACRE: f64 = 43_560.0 * FOOT * FOOT;

const LENGTHS: [(&str, LengthUnit); 6] = [
    ("meter", LengthUnit::Metre),
    ("millimeter", LengthUnit::Millimetre),
    ("centimeter", LengthUnit::Centimetre),
    ("kilometer", LengthUnit::Kilometre),
    ("foot", LengthUnit::Foot),
    ("USSurveyFoot", LengthUnit::UsSurveyFoot),
];

/// In metres, square metres or cubic metres. Areas and volumes do not tell one foot from the other.
fn size(name: &str) -> Option<f64> {
    Some(match name {
        "meter" | "squareMeter" | "cubicMeter" => 1.0,
        "centimeter" => 1e-2,
        "millimeter" | "liter" => 1e-3,
        "kilometer" => 1e3,
        "hectare" | "hectareMeter" => 1e4,
        "foot" | "feet" | "USSurveyFoot" => FOOT,
        "inch" => INCH,
        "squareFoot" => FOOT * FOOT,
        "acre" => ACRE,
        "cubicFeet" => FOOT.powi(3),
        "cubicYard" => 27.0 * FOOT.powi(3),
        "acreFeet" => ACRE * FOOT,
        _ => return None,
    })
}

pub(super) fn name_of(form: &Form) -> Option<&'static str> {
    let unit = LengthUnit::from_metres(Metres(form.system_units[0]))?;
    LENGTHS.iter().find(|own| own.1 == unit).map(|own| own.0)
}

/// The attributes of `Metric` or `Imperial`.
#[derive(Debug, Default, Clone)]
pub(super) struct Units(Vec<(String, String)>);

/// What a change of the unit of length does to a file's numbers, besides what the scale does.
#[derive(Debug, Clone)]
pub(super) struct Change {
    pub(super) length: f64,
    pub(super) area: f64,
    pub(super) volume: f64,
    pub(super) diameter: Option<f64>,
    /// Whether sizes whose unit is not known stay right.
    pub(super) keeps_sizes: bool,
    /// What takes the place of `Metric` or `Imperial`.
    pub(super) element: Option<String>,
}

impl Units {
    pub(super) fn of(part: &Part, index: usize) -> Self {
        Self(
            part.attributes(index)
                .map(|(name, span)| (name.into(), part.text[span].into()))
                .collect(),
        )
    }

    pub(super) fn get(&self, name: &str) -> &str {
        self.0
            .iter()
            .find(|own| own.0 == name)
            .map_or("", |own| &own.1)
    }

    fn length(&self) -> Option<LengthUnit> {
        LENGTHS
            .iter()
            .find(|own| own.0 == self.get("linearUnit"))
            .map(|own| own.1)
    }

    /// As a header would say it. Programs write "foot" for either foot.
    pub(super) fn claimed(&self) -> Option<String> {
        self.length().map(|unit| {
            if unit == LengthUnit::Foot {
                "feet".into()
            } else {
                unit.to_string()
            }
        })
    }

    pub(super) fn has_other_elevations(&self) -> bool {
        size(self.get("elevationUnit")).is_some_and(|own| Some(own) != size(self.get("linearUnit")))
    }

    /// The element for a unit of length, which keeps our units of angles.
    pub(super) fn element(&self, length: &str) -> String {
        let (tag, area, volume, rest, diameter) = match size(length) == Some(FOOT) {
            true => (
                "Imperial",
                "squareFoot",
                "cubicYard",
                r#"temperatureUnit="fahrenheit" pressureUnit="inHG""#,
                "inch",
            ),
            false => (
                "Metric",
                "squareMeter",
                "cubicMeter",
                r#"temperatureUnit="celsius" pressureUnit="milliBars""#,
                "millimeter",
            ),
        };
        let kept = self.0.iter().filter_map(|(name, value)| match &**name {
            "diameterUnit" => Some(format!(r#" {name}="{diameter}""#)),
            "angularUnit" | "directionUnit" | "latLongAngularUnit" => {
                Some(format!(r#" {name}="{}""#, value.replace('"', "&quot;")))
            }
            _ => None,
        });
        let kept = String::from_iter(kept);
        format!(
            r#"<{tag} linearUnit="{length}" areaUnit="{area}" volumeUnit="{volume}" {rest}{kept}/>"#
        )
    }

    pub(super) fn change(&self, form: &Form) -> Change {
        let (old, new) = (
            self.get("linearUnit"),
            name_of(form).filter(|_| form.has_units),
        );
        let mut change = Change {
            length: 1.0,
            area: 1.0,
            volume: 1.0,
            diameter: Some(1.0),
            keeps_sizes: true,
            element: None,
        };
        let Some(new) = new.filter(|&new| new != old) else {
            return change;
        };
        let ([from, to], is_imperial) = (
            [old, new].map(|name| size(name).unwrap_or(1.0)),
            size(new) == Some(FOOT),
        );
        if from == to {
            let attributes = self.0.iter().map(|(name, value)| {
                format!(
                    r#" {name}="{}""#,
                    if name == "linearUnit" {
                        new.into()
                    } else {
                        value.replace('"', "&quot;")
                    }
                )
            });
            change.element = Some(format!(
                "<{}{}/>",
                if is_imperial { "Imperial" } else { "Metric" },
                String::from_iter(attributes)
            ));
            return change;
        }
        // In the unit of length squared or cubed, to which the scale applies.
        let factor = |name, new: [&str; 2], power| {
            let new = size(new[usize::from(is_imperial)]).unwrap_or(1.0) / to.powi(power);
            size(self.get(name)).map_or(1.0, |old| old / from.powi(power)) / new
        };
        Change {
            length: self.length().map_or(from, |unit| unit.metres().0) / form.system_units[0],
            area: factor("areaUnit", ["squareMeter", "squareFoot"], 2),
            volume: factor("volumeUnit", ["cubicMeter", "cubicYard"], 3),
            diameter: size(self.get("diameterUnit"))
                .map(|old| old / if is_imperial { INCH } else { 1e-3 }),
            keeps_sizes: false,
            element: Some(self.element(new)),
        }
    }

    fn degrees_in_a_direction(&self) -> Option<f64> {
        match self.get("directionUnit") {
            "decimal dd.mm.ss" => None,
            "decimal degrees" => Some(1.0),
            "grads" => Some(0.9),
            _ => Some(1f64.to_degrees()),
        }
    }

    pub(super) fn degrees(&self, direction: f64) -> f64 {
        let packed = (direction.abs() * 1e4 * 1e6).round() / 1e6;
        let unpacked = (packed / 1e4).trunc()
            + (packed % 1e4 / 100.0).trunc() / 60.0
            + packed % 100.0 / 3600.0;
        self.degrees_in_a_direction()
            .map_or(unpacked.copysign(direction), |size| direction * size)
    }

    pub(super) fn direction(&self, degrees: f64) -> f64 {
        let seconds = ((degrees * 3600.0 * 1e4).round() / 1e4).rem_euclid(360.0 * 3600.0);
        let packed = (seconds / 3600.0).trunc()
            + (seconds % 3600.0 / 60.0).trunc() / 100.0
            + seconds % 60.0 / 1e4;
        self.degrees_in_a_direction()
            .map_or(packed, |size| degrees.rem_euclid(360.0) / size)
    }
}
