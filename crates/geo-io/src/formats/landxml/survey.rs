//! The first pass through a file: its points, its units, and what cannot be moved.

use std::collections::{BTreeSet, VecDeque};
use std::io;

use super::parts::{Part, Parts, finite};
use super::units::Units;
use super::vocabulary::{self, NamedPoints, Quantity, Text, position_of, positions, quantities};
use crate::formats::gis::place::{NAME, Place, Places};
use crate::named::{HeightLabel, NamedSystem};
use crate::source::decode::Decoder;
use crate::write::sample::Sample;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) sample: Sample,
    pub(super) units: Units,
    pub(super) system: Option<NamedSystem>,
    pub(super) has_system_element: bool,
    pub(super) has_references: bool,
    pub(super) has_surfaces: bool,
    /// Whether there is anything with a sense of rotation, or a side.
    pub(super) has_handedness: bool,
    pub(super) has_diameters: bool,
    pub(super) immovable: BTreeSet<String>,
    /// The attributes that only a change of unit would outdate.
    pub(super) sizes: BTreeSet<String>,
    /// The directions that count clockwise, less those that do not. Programs differ in that.
    pub(super) clockwise_votes: i64,
}

pub(super) struct Survey {
    parts: Parts,
    places: VecDeque<Place>,
    pub(super) found: Findings,
}

impl Survey {
    pub(super) fn new(text: Decoder) -> Self {
        Self {
            parts: Parts::new(text),
            places: VecDeque::new(),
            found: Findings::default(),
        }
    }

    fn see(&mut self, part: &Part, index: usize) -> io::Result<()> {
        let (name, found, own) = (
            &*part.elements[index].name,
            &mut self.found,
            positions(part, index)?,
        );
        if part.enclosing(index, "CoordinateSystem").is_some() {
            found.system = found.system.take().or_else(|| system(part, index));
            found.has_system_element = true;
            return Ok(());
        }
        let is_aside = matches!(name, "Center" | "PI")
            && matches!(part.name(part.elements[index].parent), "Curve" | "Spiral");
        own.iter()
            .filter(|_| !is_aside)
            .for_each(|&position| found.sample.add(position));
        let has_alignment = || {
            part.enclosing(index, "Alignment")
                .and_then(|own| part.child(own, "CoordGeom"))
                .is_some()
        };
        let mut is_immovable = false;
        match (name, vocabulary::text(part, index)) {
            ("Metric" | "Imperial", _) => {
                found.units = Units::of(part, index);
                found.immovable.extend(
                    found
                        .units
                        .has_other_elevations()
                        .then(|| "elevationUnit".into()),
                );
            }
            ("Definition", _) => found.has_surfaces = true,
            ("Survey" | "GradeModel" | "DesignCrossSectSurf", _) => is_immovable = true,
            (_, Some(Text::Profile | Text::Section)) => {
                let levels = part.numbers(index, |count| count % 2 == 0)?;
                levels
                    .iter()
                    .skip(1)
                    .step_by(2)
                    .for_each(|&level| found.sample.extent.add([f64::NAN, f64::NAN, level]));
                is_immovable = !has_alignment();
            }
            // Faces and chains list the names of points. Other numbers in a row may be coordinates.
            ("F" | "Chain", _) | (_, Some(_)) => {}
            _ => {
                is_immovable = part.words(index).count() > 1
                    && part.words(index).all(|word| finite(word).is_some())
            }
        }
        found.immovable.extend(is_immovable.then(|| name.into()));
        found.has_references |= part.attribute(index, "pntRef").is_some();
        found.has_handedness |= matches!(name, "Curve" | "Spiral" | "Alignment");
        for (attribute, quantity, value, _) in quantities(part, index) {
            match quantity {
                Quantity::Level => found.sample.extent.add([f64::NAN, f64::NAN, value]),
                Quantity::Diameter => found.has_diameters = true,
                Quantity::Physical if value != 0.0 => {
                    found.sizes.extend([format!("the {attribute} of {name}")])
                }
                Quantity::Geodetic => found
                    .immovable
                    .extend([format!("the {attribute} of {name}")]),
                Quantity::Station if value != 0.0 && !has_alignment() => {
                    found.immovable.extend([format!("the stations of {name}")])
                }
                Quantity::Direction => {
                    found.has_handedness = true;
                    found.clockwise_votes += if attribute == "dirEnd" {
                        0
                    } else {
                        vote(part, index, found.units.degrees(value))
                    };
                }
                _ => {}
            }
        }

        let mut place = Place {
            has_shape: name != "CgPoint",
            ..Place::default()
        };
        if !place.has_shape {
            let written = |value: f64| {
                if value.is_nan() {
                    String::new()
                } else {
                    format!("{value:?}")
                }
            };
            place
                .points
                .extend(own.iter().map(|position| position.map(written)));
            for (heading, attribute) in [(NAME, "name"), ("code", "code"), ("description", "desc")]
            {
                place.add(heading, &part.text_of(index, attribute));
            }
        }
        let is_feature = matches!(
            name,
            "CgPoint" | "Surface" | "Parcel" | "Alignment" | "PlanFeature" | "PipeNetwork"
        );
        self.places.extend(is_feature.then_some(place));
        Ok(())
    }
}

/// Whichever axis a direction counts from, it differs from the element's own by right angles.
fn vote(part: &Part, index: usize, degrees: f64) -> i64 {
    let at = |name| position_of(part, index, name, &NamedPoints::new());
    let Some((from, to)) = at("Start").zip(at("Center").or(at("PI")).or(at("End"))) else {
        return 0;
    };
    let own = (to[1] - from[1]).atan2(to[0] - from[0]).to_degrees();
    let fits = |rest: f64| i64::from((rest - 90.0 * (rest / 90.0).round()).abs() < 0.01);
    fits(degrees + own) - fits(degrees - own)
}

fn system(part: &Part, index: usize) -> Option<NamedSystem> {
    let wkt = Some(NamedSystem::new(part.text_of(index, "ogcWktCode")))
        .filter(|named| named.definition().is_some());
    let code = part
        .number(index, "epsgCode")
        .filter(|&code| code > 0.0)
        .map(|code| NamedSystem::new(format!("EPSG:{code}")));
    let label = part
        .text_of(index, "verticalDatum")
        .parse::<HeightLabel>()
        .ok();
    // Only WKT can name the heights too.
    let named = wkt
        .clone()
        .filter(|named| named.height_kind.is_some())
        .or(code)
        .or(wkt);
    NamedSystem::labelled(named, label)
}

impl Places for Survey {
    fn next(&mut self) -> io::Result<Option<Place>> {
        while self.places.is_empty()
            && let Some(part) = self.parts.next()?
        {
            (0..part.elements.len()).try_for_each(|index| self.see(&part, index))?;
        }
        Ok(self.places.pop_front())
    }
}
