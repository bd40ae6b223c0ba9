//! The waypoints, route points and track points of GPX 1.0 and 1.1.

use std::io;

use std::sync::Arc;

use super::gis::file::Waypoints;
use super::gis::place::{NAME, Place, Places};
use super::gis::xml::{self, Step, Xml};
use crate::format::{Content, Probe};

pub(super) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    if xml::root(probe.text).as_deref() != Some("gpx") {
        return Ok(None);
    }
    let encoding = probe.encoding.or(xml::declared_encoding(probe.text));
    let file = Waypoints::open((probe.whole)()?, encoding, |text| {
        Ok(Box::new(Gpx {
            xml: Xml::new(text),
            path: None,
        }))
    })?;
    Ok(Some(Content::Document(Arc::new(file))))
}

struct Gpx {
    xml: Xml,
    /// The kind and the name of the route or track that is being read.
    path: Option<(String, String)>,
}

impl Gpx {
    fn read_point(&mut self) -> io::Result<Place> {
        let mut point = ["lon", "lat", ""].map(|name| self.xml.attribute(name).to_owned());
        if point[..2].iter().any(String::is_empty) {
            return Err(self
                .xml
                .fault("a point lacks its lat or its lon; add it, or remove the point"));
        }
        let (mut place, depth) = (Place::default(), self.xml.path.len());
        while let Some(step) = self.xml.next()? {
            let Step::Close(name, text) = step else {
                continue;
            };
            match (self.xml.path.len().checked_sub(depth), &*name) {
                (None, _) => break,
                (Some(0), "ele") => point[2] = text,
                (Some(0), "name") => place.add(NAME, &text),
                (Some(0), _) => place.add(&name, &text),
                // An extension may have an "id" or a "name" of its own.
                (_, NAME | "name") => place.add(&format!("{} {name}", self.xml.inside()), &text),
                _ => place.add(&name, &text),
            }
        }
        self.path
            .iter()
            .for_each(|(kind, name)| place.add(kind, name));
        place.points.push(point);
        Ok(place)
    }
}

impl Places for Gpx {
    fn next(&mut self) -> io::Result<Option<Place>> {
        while let Some(step) = self.xml.next()? {
            match (step, self.xml.inside()) {
                (Step::Open, "wpt" | "rtept" | "trkpt") => return self.read_point().map(Some),
                (Step::Close(name, text), parent @ ("rte" | "trk")) if name == "name" => {
                    let kind = if parent == "rte" { "route" } else { "track" };
                    self.path = Some((kind.into(), text));
                }
                (Step::Close(..), "gpx") => self.path = None,
                _ => {}
            }
        }
        Ok(None)
    }
}
