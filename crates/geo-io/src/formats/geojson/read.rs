//! The points of GeoJSON, and what the whole file says of its coordinates.

use std::io;

use geo_ellipsoid::HeightKind;

use super::features::{Features, Shell, locate};
use super::json::{Fault, Scanner};
use super::outline::{Attributes, Outline, Spot};
use crate::error::{invalid, quoted};
use crate::formats::gis::place::{FEATURE_ID, Place, Places};
use crate::named::NamedSystem;
use crate::source::listing::HEAD_POINTS;

/// What is known of the positions of all geometries, once the file has been read.
#[derive(Debug, Default)]
pub(crate) struct Geometries {
    /// The first positions of lines and areas. A height that is not there is NaN.
    pub(crate) head: Vec<[f64; 3]>,
    pub(crate) shell: Option<Shell>,
    pub(super) has_heights: bool,
    /// Some position is no longitude and latitude.
    beyond_degrees: bool,
    /// What the first `crs` member names.
    system: Option<NamedSystem>,
    /// Some feature with positions has no `crs` member.
    relies_on_collection: bool,
}

impl Geometries {
    fn see_systems(&mut self, outline: &Outline) -> io::Result<bool> {
        let mut found = false;
        for (_, spot) in &outline.spots {
            if let Spot::System(name) = spot {
                self.see_system(name)?;
                found = true;
            }
        }
        Ok(found)
    }

    fn see_system(&mut self, named: &NamedSystem) -> io::Result<()> {
        match self.system.get_or_insert_with(|| named.clone()) {
            first if first.definition == named.definition => Ok(()),
            first => Err(invalid(format!(
                "the features are in more than one system, {} and {}; split the file by system",
                quoted(&first.definition),
                quoted(&named.definition)
            ))),
        }
    }

    /// Without a `crs` the RFC holds, whose heights are ellipsoidal.
    pub(super) fn system(&self) -> Option<NamedSystem> {
        let implied = NamedSystem {
            height_kind: Some(HeightKind::Ellipsoidal),
            ..NamedSystem::implied()
        };
        self.system
            .clone()
            .or((!self.beyond_degrees).then_some(implied))
    }
}

pub(super) struct GeoJson {
    features: Features,
    outline: Outline,
    geometries: Geometries,
}

impl GeoJson {
    pub(super) fn new(features: Features) -> Self {
        Self {
            features,
            outline: Outline::default(),
            geometries: Geometries::default(),
        }
    }

    /// To be called after the last place.
    pub(super) fn finish(mut self) -> io::Result<Geometries> {
        self.outline.clear();
        if let Some(shell) = &self.features.shell {
            let read = self.outline.add(&mut Scanner::new(&shell.text, 0), true);
            read.map_err(|fault| invalid(&*fault.reason))?;
        }
        if !self.outline.positions.is_empty() {
            return Err(invalid(
                "the collection has two lists of features; join them",
            ));
        }
        let found = &mut self.geometries;
        if !found.see_systems(&self.outline)?
            && found.relies_on_collection
            && found.system.is_some()
        {
            found.see_system(&NamedSystem::implied())?;
        }
        found.shell = self.features.shell;
        Ok(self.geometries)
    }
}

impl Places for GeoJson {
    fn next(&mut self) -> io::Result<Option<Place>> {
        let is_outermost = self.features.shell.is_none();
        let Some((text, line)) = self.features.next()? else {
            return Ok(None);
        };
        let (outline, found) = (&mut self.outline, &mut self.geometries);
        outline.clear();
        let mut place = Place::default();
        (outline.add(&mut Scanner::new(text, 0), is_outermost))
            .and_then(|attributes| match read_points(text, outline, &mut place) {
                true => read_values(text, attributes, &mut place),
                false => Ok(()),
            })
            .map_err(|fault| locate(fault, text, line))?;

        let positions = &outline.positions;
        found.relies_on_collection |= !found.see_systems(outline)? && !positions.is_empty();
        let of_shapes = positions
            .iter()
            .zip(&outline.are_points)
            .filter(|(_, is_point)| !**is_point);
        let room = HEAD_POINTS - found.head.len();
        found
            .head
            .extend(of_shapes.map(|(position, _)| position).take(room));
        for [east, north, height] in positions {
            found.has_heights |= !height.is_nan();
            found.beyond_degrees |= east.abs() > 360.0 || north.abs() > 90.0;
        }
        Ok(Some(place))
    }
}

/// Tells whether there are any.
fn read_points(text: &[u8], outline: &Outline, place: &mut Place) -> bool {
    for (span, is_point) in outline.places.iter().zip(&outline.are_points) {
        if *is_point {
            let text = String::from_utf8_lossy(&text[span.start as usize..span.end as usize]);
            let mut numbers = text.split(',').map(|number| number.trim().to_owned());
            place
                .points
                .push([(); 3].map(|()| numbers.next().unwrap_or_default()));
        }
        place.has_shape |= !is_point;
    }
    !place.points.is_empty()
}

fn read_values(text: &[u8], attributes: Attributes, place: &mut Place) -> Result<(), Fault> {
    if let Some(at) = attributes.id {
        place.add(FEATURE_ID, &Scanner::new(text, at).cell()?);
    }
    // PHP writes an empty list for an empty object.
    match attributes.properties.filter(|&at| text[at] == b'{') {
        Some(at) => Scanner::new(text, at)
            .object(|scanner, name, _| scanner.cell().map(|value| place.add(name, &value))),
        None => Ok(()),
    }
}
