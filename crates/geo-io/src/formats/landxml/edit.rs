//! The new numbers of one part of a file.

use std::collections::HashMap;
use std::io;
use std::ops::Range;

use geo_diagnostic::Diagnostic;

use super::alignment::Alignment;
use super::parts::Part;
use super::survey::Findings;
use super::units::Change;
use super::vocabulary::{self, NamedPoints, Quantity, Text, position_of, positions, quantities};
use crate::text::precise::push_precise;
use crate::write::extent::Extent;
use crate::write::mover::Asking;
use crate::write::similarity::{Axes, Losses, Similarity};
use crate::write::steps::Vector;

/// What is known of the whole file.
pub(super) struct Context<'a> {
    pub(super) found: &'a Findings,
    pub(super) change: Change,
    pub(super) named: NamedPoints,
    /// The bounds of each surface before and after, by the line and the count of its definition.
    pub(super) surfaces: Vec<[Extent; 2]>,
    /// What takes the place of `CoordinateSystem`.
    pub(super) system: String,
}

#[derive(Default)]
pub(super) struct Edited {
    pub(super) splices: Vec<(Range<usize>, Vec<u8>)>,
    pub(super) losses: Losses,
    pub(super) surfaces: usize,
    pub(super) failure: Option<(u64, Diagnostic)>,
}

pub(super) struct Editor<'a, 'b> {
    context: &'a Context<'a>,
    part: &'a Part,
    mover: &'a mut Asking<'b>,
    /// Of the positions within each element.
    extents: Vec<Extent>,
    alignment: Option<Alignment>,
    /// The last station equation's internal station, before and after.
    equation: [f64; 2],
    /// Each pipe's inverts, before and after.
    inverts: HashMap<&'a str, Vec<[f64; 2]>>,
    edited: Edited,
}

impl<'a, 'b> Editor<'a, 'b> {
    /// `surfaces` have come before this part.
    pub(super) fn run(
        context: &'a Context<'a>,
        (part, surfaces): (&'a Part, usize),
        mover: &'a mut Asking<'b>,
    ) -> io::Result<Edited> {
        let mut editor = Self {
            context,
            part,
            mover,
            extents: vec![Extent::default(); part.elements.len()],
            alignment: None,
            equation: [0.0; 2],
            inverts: HashMap::new(),
            edited: Edited {
                surfaces,
                ..Edited::default()
            },
        };
        let own = (0..part.elements.len())
            .map(|index| positions(part, index))
            .collect::<io::Result<Vec<_>>>()?;
        for (index, own) in own
            .iter()
            .enumerate()
            .filter(|&(index, _)| !Self::is_construction(part, index))
        {
            let named = part
                .attribute(index, "pntRef")
                .and_then(|name| context.named.get(name));
            for &position in own.iter().chain(named) {
                part.lineage(index)
                    .for_each(|outer| editor.extents[outer].add(position));
            }
        }
        for (index, own) in own.iter().enumerate() {
            editor.element(index, own)?;
            if let Some(cause) = editor.mover.failure.take() {
                editor
                    .edited
                    .failure
                    .get_or_insert((part.elements[index].line, cause));
            }
        }
        Ok(editor.edited)
    }

    /// A curve's centre may lie far off, where the transformation is another. So it follows the curve.
    fn is_construction(part: &Part, index: usize) -> bool {
        let element = &part.elements[index];
        matches!(
            (&*element.name, part.name(element.parent)),
            ("Center" | "PI", "Curve" | "Spiral")
        )
    }

    fn splice(&mut self, span: Range<usize>, numbers: impl IntoIterator<Item = f64>) {
        let mut text = Vec::new();
        for number in numbers
            .into_iter()
            .filter(|number| self.mover.is_answered && number.is_finite())
        {
            push_precise(&mut text, number);
            text.push(b' ');
        }
        if text.pop().is_some() {
            self.edited.splices.push((span, text));
        }
    }

    fn on_alignment(&self, index: usize) -> Option<&Alignment> {
        self.alignment
            .as_ref()
            .filter(|_| self.part.enclosing(index, "Alignment").is_some())
    }

    /// Where an element lies: amid its own positions, at its station, or where its parent does.
    fn place(&self, index: usize) -> Vector {
        let place = self.part.lineage(index).find_map(|own| {
            let in_text = || {
                self.part
                    .words(own)
                    .next()?
                    .parse()
                    .ok()
                    .filter(|_| vocabulary::text(self.part, own) == Some(Text::Profile))
            };
            let station = || {
                self.on_alignment(own)?
                    .place(self.part.number(own, "sta").or_else(in_text)?, 0.0)
            };
            self.extents[own]
                .has(0)
                .then(|| self.extents[own].middle())
                .or_else(station)
        });
        place.unwrap_or(self.mover.site.middle)
    }

    fn similarity_at(&mut self, [east, north, _]: Vector) -> Similarity {
        let anchor = [east, north, self.mover.site.middle[2]];
        Similarity::new(anchor, self.mover.steps(anchor), Axes::WORLD, true)
    }

    fn level(&mut self, [east, north, _]: Vector, level: f64) -> f64 {
        self.mover.probe([east, north, level])[2]
    }

    fn station(&self, index: usize, old: f64) -> f64 {
        let new = self
            .on_alignment(index)
            .and_then(|alignment| alignment.station(old));
        new.unwrap_or(old * self.context.change.length)
    }

    fn element(&mut self, index: usize, own: &[Vector]) -> io::Result<()> {
        let (part, context) = (self.part, self.context);
        let element = &part.elements[index];
        let mut replace = |span, text: &str| self.edited.splices.push((span, text.into()));
        match &*element.name {
            "CoordinateSystem" => replace(element.tag.start..element.end, &context.system),
            _ if part.enclosing(index, "CoordinateSystem").is_some() => {}
            "Units" if !context.found.has_system_element => {
                replace(element.end..element.end, &context.system)
            }
            "Metric" | "Imperial" => context
                .change
                .element
                .iter()
                .for_each(|new| replace(element.tag.start..element.end, new)),
            name => {
                if name == "Alignment" {
                    let scale = |element| self.similarity_at(self.place(element)).scale;
                    self.alignment = Some(Alignment::new(
                        part,
                        index,
                        &context.named,
                        context.change.length,
                        scale,
                    ));
                    let start = part.number(index, "staStart").unwrap_or(0.0);
                    self.equation = [start, start * context.change.length];
                }
                self.text(index, own)?;
                self.attributes(index);
                self.edited.surfaces += usize::from(name == "Definition");
            }
        }
        Ok(())
    }

    fn text(&mut self, index: usize, own: &[Vector]) -> io::Result<()> {
        let (part, element) = (self.part, &self.part.elements[index]);
        let numbers = match vocabulary::text(part, index) {
            None => return Ok(()),
            Some(Text::Position | Text::Positions(_)) => {
                let moved = match (element.parent, own) {
                    (Some(curve), &[point]) if Self::is_construction(part, index) => {
                        vec![self.construction(curve, point)]
                    }
                    _ => own
                        .iter()
                        .map(|&point| self.vertex(point, element.line))
                        .collect(),
                };
                moved
                    .into_iter()
                    .flat_map(|[east, north, height]| [north, east, height])
                    .collect()
            }
            Some(Text::Station) => part
                .numbers(index, |count| count == 1)?
                .iter()
                .map(|&old| self.station(index, old))
                .collect(),
            Some(kind @ (Text::Profile | Text::Section)) => {
                let mut numbers = part.numbers(index, |count| count % 2 == 0)?;
                let section = part
                    .enclosing(index, "CrossSect")
                    .and_then(|own| part.number(own, "sta"))
                    .unwrap_or(0.0);
                let scale =
                    (kind == Text::Section).then(|| self.similarity_at(self.place(index)).scale);
                for [along, level] in numbers.as_chunks_mut().0 {
                    let (station, offset) = if scale.is_some() {
                        (section, *along)
                    } else {
                        (*along, 0.0)
                    };
                    let place = self
                        .on_alignment(index)
                        .and_then(|alignment| alignment.place(station, offset));
                    *level = self.level(place.unwrap_or(self.mover.site.middle), *level);
                    *along = scale.map_or(self.station(index, station), |scale| scale * offset);
                }
                numbers
            }
        };
        self.splice(element.content.clone(), numbers);
        Ok(())
    }

    /// Without a height, a point is lost to a transformation that tilts.
    fn vertex(&mut self, point: Vector, line: u64) -> Vector {
        let (site, Extent { least, greatest }) =
            (self.mover.site, self.context.found.sample.extent);
        let [east, north, _] = site.in_metres(site.steps[2]);
        if point[2].is_nan() && !site.is_flat() {
            self.edited
                .losses
                .see(east.hypot(north) * (greatest[2] - least[2]) / 2.0, line);
        }
        self.mover.point(point)
    }

    fn construction(&mut self, curve: usize, [east, north, height]: Vector) -> Vector {
        let (place, site) = (self.place(curve), self.mover.site);
        let similarity = self.similarity_at(place);
        for end in ["Start", "End"] {
            if let Some([east, north, _]) = position_of(self.part, curve, end, &self.context.named)
            {
                let end = [east, north, site.middle[2]];
                let [[a, b, _], [c, d, _]] = [self.mover.probe(end), similarity.point(end)];
                self.edited.losses.see(
                    site.distance([a, b, 0.0], [c, d, 0.0]),
                    self.part.elements[curve].line,
                );
            }
        }
        let [east, north, _] = similarity.point([east, north, site.middle[2]]);
        [east, north, self.level(place, height)]
    }

    fn attributes(&mut self, index: usize) {
        let (part, context, change) = (self.part, self.context, &self.context.change);
        let (name, mut local) = (&*part.elements[index].name, None);
        let surface = context
            .surfaces
            .get(self.edited.surfaces)
            .filter(|[old, _]| name == "Definition" && old.has(2));
        for (attribute, quantity, old, span) in quantities(part, index) {
            let place = surface.map_or_else(|| self.place(index), |[old, _]| old.middle());
            let Similarity {
                scale, depth, turn, ..
            } = *local.get_or_insert_with(|| self.similarity_at(place));
            let new = match (quantity, attribute, surface) {
                (Quantity::Length, "length", _) if name == "Alignment" => {
                    let start = self.alignment.as_ref().and_then(Alignment::start);
                    start.map_or(old * scale, |start| {
                        self.station(index, start + old) - self.station(index, start)
                    })
                }
                (Quantity::Length, "radius", _) if name == "CircCurve" => {
                    old * scale * scale / depth
                }
                (Quantity::Length, ..) => old * scale,
                // This is exact for an even slope.
                (Quantity::Area, "area3DSurf", _) => {
                    let plan = part.number(index, "area2DSurf").unwrap_or(old).min(old);
                    change.area
                        * scale
                        * (scale * plan).hypot(depth * (old * old - plan * plan).sqrt())
                }
                (Quantity::Area, ..) => {
                    change.area
                        * old
                        * scale
                        * if part.enclosing(index, "CrossSect").is_some() {
                            depth
                        } else {
                            scale
                        }
                }
                (Quantity::Volume, ..) => change.volume * old * scale * scale * depth,
                (Quantity::Level, "elevMax", Some([before, after])) => {
                    after.greatest[2] + (old - before.greatest[2]) * depth
                }
                (Quantity::Level, "elevMin", Some([before, after])) => {
                    after.least[2] + (old - before.least[2]) * depth
                }
                // A grade line that has not been computed is 0.
                (Quantity::Level, "hglIn" | "hglOut", _) if old == 0.0 => old,
                (Quantity::Level, ..) => self.level(place, old),
                (Quantity::Direction, ..) => {
                    let (units, sense) = (
                        &context.found.units,
                        if context.found.clockwise_votes > 0 {
                            -1.0
                        } else {
                            1.0
                        },
                    );
                    units.direction(units.degrees(old) + sense * turn)
                }
                (Quantity::Station, ..) => self.station(index, old),
                (Quantity::Chainage, "staBack", _) => {
                    let internal = part.number(index, "staInternal").unwrap_or(old);
                    (old - (internal - self.equation[0])) * change.length
                        + self.station(index, internal)
                        - self.equation[1]
                }
                (Quantity::Chainage, ..) => old * change.length,
                (Quantity::Slope, ..) => match self
                    .inverts
                    .get(part.attribute(index, "name").unwrap_or_default())
                    .map(Vec::as_slice)
                {
                    Some([first, second]) if first[0] != second[0] => {
                        old * (first[1] - second[1]) / (first[0] - second[0]) / scale
                    }
                    _ => old * depth / scale,
                },
                (Quantity::Diameter, ..) => old * change.diameter.unwrap_or(1.0),
                (Quantity::Physical | Quantity::Geodetic, ..) => old,
            };
            if name == "Invert"
                && let Some(pipe) = part.attribute(index, "refPipe")
            {
                self.inverts.entry(pipe).or_default().push([old, new]);
            }
            if new != old {
                self.splice(span, [new]);
            }
        }
        if let Some(internal) = part.number(index, "staInternal") {
            self.equation = [internal, self.station(index, internal)];
        }
    }
}
