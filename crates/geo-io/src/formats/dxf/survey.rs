//! The first pass through a drawing: its points, its blocks, and what cannot be moved.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::io::{self, Read};

use super::blocks::{Blocks, Placement};
use super::entities::figures;
use super::groups::{Fault, Groups};
use super::reader::{Batch, BlockName, Owner, Reader, Record, block_name};
use super::write::{UNITS, unescaped};
use crate::formats::gis::place::{NAME, Place, Places};
use crate::heading::{Heading, Meaning};
use crate::named::NamedSystem;
use crate::source::decode::{Encoding, decoded};
use crate::write::sample::Sample;
use crate::write::similarity::Axes;
use crate::write::steps::Vector;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) sample: Sample,
    pub(super) blocks: Blocks,
    /// The blocks that draw the dimensions of model space.
    pub(super) pictures: HashSet<BlockName>,
    /// Counted by their kind.
    pub(super) immovable: BTreeMap<String, u64>,
    pub(super) system: Option<NamedSystem>,
    pub(super) unit: Option<&'static str>,
}

/// A point or an insert, and the texts that go with it.
struct Mark {
    position: Vector,
    labels: Vec<(String, String)>,
    layer: String,
}

impl From<Mark> for Place {
    fn from(mark: Mark) -> Self {
        let mut place = Self {
            points: vec![mark.position.map(|value| format!("{value:?}"))],
            ..Self::default()
        };
        let is_name =
            |(heading, _): &(String, String)| Heading::parse(heading).meaning == Meaning::Id;
        let name = mark.labels.iter().position(is_name).unwrap_or(0);
        for (index, (heading, text)) in mark.labels.iter().enumerate() {
            place.add(if index == name { NAME } else { heading }, text);
        }
        place.add("layer", &mark.layer);
        place
    }
}

pub(super) struct Survey {
    reader: Reader,
    places: VecDeque<Place>,
    /// A point whose labels may follow.
    last_point: Option<Mark>,
    encoding: Option<Encoding>,
    pub(super) found: Findings,
}

/// The groups of each of the header's variables, from its name on.
pub(super) fn variables(header: Groups<'_>) -> impl Iterator<Item = (&[u8], Groups<'_>)> {
    let runs = header.all.chunk_by(|_, next| next.code != 9);
    runs.map(move |all| Groups { all, ..header })
        .map(|own| (own.text_of(9), own))
}

impl Survey {
    pub(super) fn new(bytes: impl Read + Send + 'static) -> Self {
        Self {
            reader: Reader::new(bytes),
            places: VecDeque::new(),
            last_point: None,
            encoding: None,
            found: Findings::default(),
        }
    }

    fn text(&self, groups: Groups<'_>, code: i32) -> String {
        let mut text = Vec::new();
        let _ = decoded(groups.text_of(code), self.encoding).read_to_end(&mut text);
        unescaped(&String::from_utf8_lossy(&text))
    }

    fn see_header(&mut self, header: Groups<'_>) {
        let mut is_unicode = false;
        for (name, groups) in variables(header) {
            match name {
                b"$ACADVER" => is_unicode = groups.text_of(1) >= &b"AC1021"[..],
                b"$DWGCODEPAGE" if !is_unicode => {
                    let page = String::from_utf8_lossy(groups.text_of(3)).to_lowercase();
                    self.encoding = page
                        .replace("ansi_", "cp")
                        .replace("dos", "cp")
                        .parse()
                        .ok();
                }
                b"$INSUNITS" => {
                    self.found.unit = UNITS
                        .iter()
                        .find(|unit| unit.0 == groups.whole(70))
                        .map(|unit| unit.1)
                }
                _ => {}
            }
        }
    }

    fn see(&mut self, record: &Record, groups: Groups<'_>) -> Result<(), Fault> {
        let (kind, found) = (groups.kind(), &mut self.found);
        let mut is_known = true;
        match (&record.owner, kind) {
            (Owner::Model, _) => {
                is_known = figures(groups, &found.blocks, |figure| {
                    figure.places().for_each(|place| found.sample.add(place))
                })?;
                found
                    .pictures
                    .extend((kind == b"DIMENSION").then(|| block_name(groups)));
                self.see_marks(groups)?;
            }
            (Owner::Block(name), b"INSERT") => found.blocks.nest(
                name,
                Placement::of(groups.members().next().unwrap_or(groups))?,
            ),
            (Owner::Block(name), _) => {
                let mut points = Vec::new();
                figures(groups, &found.blocks, |figure| {
                    points.extend(figure.places().chain(figure.outline.iter().copied()))
                })?;
                found.blocks.extend(name, points);
            }
            (_, b"BLOCK") => found.blocks.begin(groups)?,
            (_, b"ENDSEC") => found.blocks.settle(),
            (_, b"SECTION") if groups.text_of(2) == b"HEADER" => self.see_header(groups),
            (_, b"") => {
                let comments = groups
                    .all
                    .iter()
                    .map(|&group| String::from_utf8_lossy(groups.value(group)));
                found.system = NamedSystem::of_labels(comments);
            }
            // It ties the old coordinates to the Earth.
            (_, b"GEODATA") => is_known = false,
            _ => {}
        }
        if !is_known {
            let kind = String::from_utf8_lossy(&kind[..kind.len().min(40)])
                .escape_debug()
                .to_string();
            *self.found.immovable.entry(kind).or_default() += 1;
        }
        Ok(())
    }

    fn see_marks(&mut self, record: Groups<'_>) -> Result<(), Fault> {
        let (kind, head) = (record.kind(), record.members().next().unwrap_or(record));
        if kind == b"TEXT"
            && let Some(mut mark) = self.last_point.take()
        {
            let ([east, north, _], height) = (head.position(10)?, head.slot(40, 0.0, 0)?.value);
            // Labels stand below each other, beside their point.
            if (east - mark.position[0]).hypot(north - mark.position[1])
                <= height * (3.0 + 1.5 * mark.labels.len() as f64)
            {
                mark.labels.push((self.text(head, 8), self.text(head, 1)));
            }
            self.last_point = Some(mark);
            return Ok(());
        }
        self.places.extend(self.last_point.take().map(Place::from));
        match kind {
            b"POINT" | b"INSERT" => {
                let attributes = record.members().filter(|member| member.kind() == b"ATTRIB");
                let axes = Axes::about(if kind == b"INSERT" {
                    head.position(210)?
                } else {
                    [0.0; 3]
                });
                self.last_point = Some(Mark {
                    position: axes.to_world(head.position(10)?),
                    labels: attributes
                        .map(|own| (self.text(own, 2), self.text(own, 1)))
                        .collect(),
                    layer: Some(self.text(head, 8))
                        .filter(|layer| layer != "0")
                        .unwrap_or_default(),
                });
            }
            b"TEXT" | b"MTEXT" => {}
            _ => self.places.push_back(Place {
                has_shape: true,
                ..Place::default()
            }),
        }
        Ok(())
    }
}

impl Places for Survey {
    fn next(&mut self) -> io::Result<Option<Place>> {
        let mut batch = Batch::default();
        while self.places.is_empty() && self.reader.fill(&mut batch)? {
            for record in &batch.records {
                self.see(record, batch.groups(record))
                    .map_err(|fault| batch.locate(record, fault))?;
            }
        }
        Ok(self
            .places
            .pop_front()
            .or_else(|| self.last_point.take().map(Place::from)))
    }
}
