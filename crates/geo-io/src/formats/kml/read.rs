//! The placemarks of KML 2.2 and 2.3. Links to other files are never followed.

use std::io;

use std::sync::Arc;

use super::kmz;
use crate::error::quoted;
use crate::format::{Content, Probe};
use crate::formats::gis::file::Waypoints;
use crate::formats::gis::place::{NAME, Place, Places};
use crate::formats::gis::xml::{self, Step, Xml};

pub(crate) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let bytes = match xml::root(probe.text).as_deref() {
        Some("kml" | "Document" | "Folder" | "Placemark") => Some((probe.whole)()?),
        _ => kmz::unpack(probe)?,
    };
    let Some(bytes) = bytes else { return Ok(None) };
    let encoding = probe.encoding.or(xml::declared_encoding(probe.text));
    let file = Waypoints::open(bytes, encoding, |text| Ok(Box::new(Kml(Xml::new(text)))))?;
    Ok(Some(Content::Document(Arc::new(file))))
}

struct Kml(Xml);

impl Kml {
    fn read_placemark(&mut self) -> io::Result<Place> {
        let xml = &mut self.0;
        let (mut place, depth) = (Place::default(), xml.path.len());
        let [mut field, mut coordinates, mut mode]: [String; 3] = Default::default();
        while let Some(step) = xml.next()? {
            let Step::Close(name, text) = step else {
                match xml.inside() {
                    "Data" | "SimpleData" => field = xml.attribute("name").to_owned(),
                    "LineString" | "LinearRing" | "Model" | "Track" => place.has_shape = true,
                    _ => {}
                }
                continue;
            };
            match (xml.inside(), &*name) {
                _ if xml.path.len() < depth => break,
                ("Placemark", "name") => {
                    // The placemark's own name outranks a field that is called the same.
                    let fields = std::mem::take(&mut place.values);
                    place.add(NAME, &text);
                    fields
                        .iter()
                        .for_each(|(name, value)| place.add(name, value));
                }
                ("Placemark", "description" | "address") | ("TimeStamp", "when") => {
                    place.add(&name, &text);
                }
                ("Data", "value") | (_, "SimpleData") => place.add(&field, &text),
                ("Point", "coordinates") => coordinates = text,
                ("Point", "altitudeMode") => mode = text,
                (_, "Point") => {
                    let [text, mode] = [&mut coordinates, &mut mode].map(std::mem::take);
                    let found = point(&text, mode.trim(), &mut place).ok_or_else(|| {
                        xml.fault(format!(
                            "{} is not one point; write it as longitude,latitude,height",
                            quoted(text.trim())
                        ))
                    })?;
                    place.points.push(found);
                }
                _ => {}
            }
        }
        Ok(place)
    }
}

fn point(text: &str, mode: &str, place: &mut Place) -> Option<[String; 3]> {
    let numbers: Vec<&str> = text.split(',').map(str::trim).collect();
    let is_one_word = |number: &&str| !number.contains(char::is_whitespace);
    if !(2..=3).contains(&numbers.len()) || !numbers.iter().all(is_one_word) {
        return None;
    }
    let mut height = numbers.get(2).copied().unwrap_or_default();
    if mode.starts_with("relativeTo") {
        place.add("above_ground", height);
        height = "";
    } else if mode != "absolute" && height.parse() == Ok(0.0) {
        // Programs write 0 for a point that lies on the ground, however high that is.
        height = "";
    }
    Some([numbers[0], numbers[1], height].map(str::to_owned))
}

impl Places for Kml {
    fn next(&mut self) -> io::Result<Option<Place>> {
        while let Some(step) = self.0.next()? {
            if matches!(step, Step::Open) && self.0.inside() == "Placemark" {
                return self.read_placemark().map(Some);
            }
        }
        Ok(None)
    }
}
