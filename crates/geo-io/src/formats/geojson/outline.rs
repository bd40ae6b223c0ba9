//! Finds the positions in GeoJSON objects (RFC 7946), and the members that depend on them.

use std::ops::Range;

use super::json::{Fault, RECORD_SEPARATOR, Scanner};
use crate::error::quoted;
use crate::named::{HeightLabel, NamedSystem};

/// Each geometry, and how many lists lie round one of its positions.
const GEOMETRIES: [(&str, usize); 6] = [
    ("Point", 0),
    ("MultiPoint", 1),
    ("LineString", 1),
    ("MultiLineString", 2),
    ("Polygon", 2),
    ("MultiPolygon", 3),
];

/// A member that has to change with the coordinates.
#[derive(Debug, Clone)]
pub(crate) enum Spot {
    /// A whole `bbox` member, and the positions that it is for.
    Box {
        positions: Range<usize>,
        has_heights: bool,
        crosses_antimeridian: bool,
    },
    /// A whole `crs` member, and the system that it names, or nothing.
    System(Box<NamedSystem>),
    /// The empty place after the type of an outermost object that has no `crs`.
    RoomForSystem,
}

/// What has been found, in the order of the text.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub(crate) spots: Vec<(Range<usize>, Spot)>,
    /// A height that is not there is NaN.
    pub(crate) positions: Vec<[f64; 3]>,
    /// Where the first two or three numbers of each stand. A coast has millions, so these are small.
    pub(crate) places: Vec<Range<u32>>,
    /// Whether each is a point, and no vertex.
    pub(crate) are_points: Vec<bool>,
}

/// Where an object's `id` and `properties` begin.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Attributes {
    pub(super) id: Option<usize>,
    pub(super) properties: Option<usize>,
}

impl Outline {
    pub(crate) fn clear(&mut self) {
        self.spots.clear();
        self.positions.clear();
        self.places.clear();
        self.are_points.clear();
    }

    /// Reads a collection, a feature or a geometry.
    pub(crate) fn add(
        &mut self,
        scanner: &mut Scanner<'_>,
        is_outermost: bool,
    ) -> Result<Attributes, Fault> {
        if is_outermost {
            scanner.accept(RECORD_SEPARATOR);
        }
        let kind = kind_of(scanner)?;
        let (first_position, first_spot) = (self.positions.len(), self.spots.len());
        let (mut boxes, mut names_system) = (Vec::new(), false);
        let mut attributes = Attributes::default();
        let geometry = GEOMETRIES.iter().find(|(name, _)| *name == kind);
        let mut is_filled = matches!(kind, "Feature");
        scanner.object(|scanner, name, start| {
            let is_null = scanner.peek() == Some(b'n');
            match (kind, name, geometry) {
                (_, "coordinates", Some(&(_, lists))) if !is_null => {
                    is_filled = true;
                    return self.add_positions(scanner, kind, lists);
                }
                ("Feature", "geometry", _) if !is_null => {
                    return self.add(scanner, false).map(drop);
                }
                ("FeatureCollection", "features", _) | ("GeometryCollection", "geometries", _) => {
                    is_filled = true;
                    return scanner.list(|scanner| self.add(scanner, false).map(drop));
                }
                (_, "bbox", _) if !is_null => {
                    let spot = read_box(scanner)?;
                    boxes.push(self.spots.len());
                    self.spots.push((start..scanner.at, spot));
                    return Ok(());
                }
                (_, "id", _) => attributes.id = Some(scanner.at),
                (_, "properties", _) if !is_null => attributes.properties = Some(scanner.at),
                (_, "coordinates", Some(_)) => is_filled = true,
                _ => {}
            }
            let value = scanner.clone();
            let end = scanner.skip()?.end;
            if name == "crs" {
                names_system = true;
                self.spots
                    .push((start..end, Spot::System(Box::new(read_system(value)?))));
            } else if name == "type" && is_outermost {
                self.spots.push((end..end, Spot::RoomForSystem));
            }
            Ok(())
        })?;
        if !is_filled {
            return Err(scanner.fault(format!(
                "the {kind} that ends here has no content; correct it, or export the file again"
            )));
        }
        for index in boxes {
            if let Spot::Box { positions, .. } = &mut self.spots[index].1 {
                *positions = first_position..self.positions.len();
            }
        }
        if names_system && is_outermost {
            let mut own = self.spots.split_off(first_spot);
            own.retain(|(_, spot)| !matches!(spot, Spot::RoomForSystem));
            self.spots.append(&mut own);
        }
        Ok(attributes)
    }

    fn add_positions(
        &mut self,
        scanner: &mut Scanner<'_>,
        kind: &str,
        lists: usize,
    ) -> Result<(), Fault> {
        let misshapen = |scanner: &Scanner<'_>| {
            scanner.fault(format!(
                "these are not the coordinates of a {kind}; each position is a list of two or three numbers"
            ))
        };
        if scanner.peek().is_some_and(|byte| byte != b'[') {
            return Err(misshapen(scanner));
        } else if lists > 0 {
            return scanner.list(|scanner| self.add_positions(scanner, kind, lists - 1));
        }
        let (mut position, mut count, mut span) = ([f64::NAN; 3], 0, 0..0);
        scanner.list(|scanner| {
            let word = scanner.skip()?;
            let text = str::from_utf8(&scanner.text[word.clone()]).unwrap_or_default();
            // A fourth number is a measure, which stays as it is.
            match (count, text.parse::<f64>()) {
                (0..3, Ok(number)) if number.is_finite() => {
                    position[count] = number;
                    span = if count == 0 {
                        word
                    } else {
                        span.start..word.end
                    };
                }
                (2, _) if matches!(text, "null" | "NaN") => {}
                (3.., _) if !text.starts_with('[') => {}
                _ => return Err(misshapen(scanner)),
            }
            count += 1;
            Ok(())
        })?;
        match count {
            0 => {}
            1 => return Err(misshapen(scanner)),
            _ => {
                self.are_points.push(kind.ends_with("Point"));
                self.places.push(span.start as u32..span.end as u32);
                self.positions.push(position);
            }
        }
        Ok(())
    }
}

/// The type of the object that begins here.
fn kind_of(scanner: &mut Scanner<'_>) -> Result<&'static str, Fault> {
    scanner.peek();
    let mut ahead = scanner.clone();
    if !ahead.enter("type")? {
        scanner.clone().skip()?;
        return Err(scanner.fault(
            "this is JSON but not GeoJSON, where each feature and geometry has a \"type\"; export the file as GeoJSON",
        ));
    }
    let kind = ahead.cell()?;
    let containers = ["Feature", "FeatureCollection", "GeometryCollection"];
    let mut known = containers
        .into_iter()
        .chain(GEOMETRIES.map(|(name, _)| name));
    known.find(|name| *name == kind).ok_or_else(|| {
        scanner.fault(format!(
            "GeoJSON has no type {}; export the file as GeoJSON",
            quoted(&kind)
        ))
    })
}

fn read_box(scanner: &mut Scanner<'_>) -> Result<Spot, Fault> {
    let mut numbers = Vec::new();
    scanner.list(|scanner| {
        numbers.push(scanner.cell()?.parse().unwrap_or(f64::NAN));
        Ok(())
    })?;
    Ok(Spot::Box {
        positions: 0..0,
        has_heights: numbers.len() >= 6,
        crosses_antimeridian: numbers.first() > numbers.get(numbers.len() / 2),
    })
}

/// The `crs` of the 2008 format, which GDAL, QGIS and PostGIS still write.
fn read_system(scanner: Scanner<'_>) -> Result<NamedSystem, Fault> {
    let (mut named, mut label) = (NamedSystem::new(read_name(scanner.clone())?), scanner);
    if label.enter("properties")? && label.enter("heights")? {
        named.height_kind = label.cell()?.parse::<HeightLabel>().ok().map(Into::into);
    }
    Ok(named)
}

fn read_name(mut scanner: Scanner<'_>) -> Result<String, Fault> {
    if scanner.peek() == Some(b'"') {
        return scanner.string().map(|name| definition(&name));
    } else if !scanner.enter("properties")? {
        return Ok(String::new());
    }
    for (member, prefix) in [("name", ""), ("urn", ""), ("code", "EPSG:")] {
        let mut properties = scanner.clone();
        if properties.enter(member)? {
            return Ok(definition(&format!("{prefix}{}", properties.cell()?)));
        }
    }
    Ok(String::new())
}

/// Shortens a URN or a URL of a system to its code.
fn definition(name: &str) -> String {
    let code = |part: &str| match part.trim().rsplit([':', '/']).next()? {
        "CRS84" => Some(4326),
        "CRS84h" => Some(4979),
        "CRS83" => Some(4269),
        "CRS27" => Some(4267),
        code if part.to_ascii_uppercase().contains("EPSG") => code.parse::<u32>().ok(),
        _ => None,
    };
    match name.split(',').filter_map(code).collect::<Vec<_>>()[..] {
        _ if name.contains('[') => name.to_owned(),
        [code] => format!("EPSG:{code}"),
        [code, vertical] => format!("EPSG:{code}+{vertical}"),
        _ => name.to_owned(),
    }
}
