//! Turning control points, whose heights may be blank, into an estimator's Cartesian pairs.

use geo_datum::fit::{Accuracy, Pair, Side};
use geo_ellipsoid::{Cartesian, Ellipsoid};

use super::control::{axes_at, axes_on_earth, transposed};
use super::names::Names;
use super::{AxisNames, ControlPoint, Frame, Mark, SideRecord, SolutionError};
use crate::{Crs, CrsKind, Pipeline, PointError};

/// The level of a network is that of so many of its points.
const LEVELS: usize = 10_000;

/// One side of the fit: the way from its own coordinates to those of the matrix.
pub(super) struct End<'a> {
    side: Side,
    crs: Option<&'a Crs>,
    names: AxisNames,
    into_frame: Option<Pipeline>,
}

pub(super) struct Control {
    pub(super) names: Names,
    pub(super) pairs: Vec<Pair>,
    /// The pairs whose target has no height.
    pub(super) flat: Vec<usize>,
    /// The points that lack a position on some side, each with the number of pairs before it.
    pub(super) benchmarks: Vec<(usize, ControlPoint)>,
}

impl Control {
    /// `ignored` is the side whose heights do not count, if any.
    pub(super) fn of(
        points: impl IntoIterator<Item = ControlPoint>,
        ends: &[End<'_>; 2],
        dimension: usize,
        ignored: Option<Side>,
    ) -> Result<Self, SolutionError> {
        let mut points = points.into_iter();
        let mut names = Names::with_capacity(points.size_hint().0);
        let mut pairs = Vec::with_capacity(points.size_hint().0);
        let (mut benchmarks, mut heightless, mut levels) = (Vec::new(), Vec::new(), Vec::new());
        let mut flat = Vec::new();
        // A point is large, so it is read where the iterator leaves it.
        while let Some(point) = &points.next() {
            if levels.len() == LEVELS
                && ignored.is_none()
                && let Some(places) = whole_places(ends, point)
            {
                pairs.push(with_accuracies(ends, point.marks.each_ref(), places));
                names.push(&point.name);
                continue;
            }
            let Some(pair) = pair_of(ends, point, dimension, ignored, 0.0)? else {
                benchmarks.push((pairs.len(), point.clone()));
                continue;
            };
            flat.extend(
                (dimension == 3 && point.marks[Side::Target].height.is_none())
                    .then_some(pairs.len()),
            );
            if dimension == 3
                && point.marks[Side::Source]
                    .height
                    .or(point.marks[Side::Target].height)
                    .is_none()
            {
                heightless.push((pairs.len(), point.clone()));
            } else if dimension == 3 && levels.len() < LEVELS {
                levels.push(ends[0].height_of(pair.source()));
            }
            pairs.push(pair);
            names.push(&point.name);
        }

        // Two datums' verticals part by centimetres in a kilometre, so a point with no height at all
        // is put at the level of the others.
        levels.sort_by(f64::total_cmp);
        if let Some(&median) = levels.get(levels.len() / 2) {
            for (index, point) in heightless {
                if let Some(pair) = pair_of(ends, &point, dimension, ignored, median)? {
                    pairs[index] = pair;
                }
            }
        }
        Ok(Self {
            names,
            pairs,
            flat,
            benchmarks,
        })
    }
}

/// Where a point lies on both sides, if it is complete and all in use, as nearly all of a large fit are.
#[inline(always)]
fn whole_places(ends: &[End<'_>; 2], point: &ControlPoint) -> Option<[Cartesian; 2]> {
    let [source, target] = &point.marks;
    if point.check || point.position_off || point.height_off {
        return None;
    }
    Some([
        ends[0].place(source.plan?, source.height?).ok()?,
        ends[1].place(target.plan?, target.height?).ok()?,
    ])
}

/// `assumed_level` is the height in metres of a point that has none on either side.
#[inline(always)]
fn pair_of(
    ends: &[End<'_>; 2],
    point: &ControlPoint,
    dimension: usize,
    ignored: Option<Side>,
    assumed_level: f64,
) -> Result<Option<Pair>, SolutionError> {
    match pair(ends, point, dimension, ignored, assumed_level) {
        Ok(Some(pair)) if point.check => Ok(Some(pair.as_check_point())),
        Ok(pair) => Ok(pair),
        Err(cause) => Err(SolutionError::at(&point.name, cause)),
    }
}

#[inline(always)]
fn pair(
    ends: &[End<'_>; 2],
    point: &ControlPoint,
    dimension: usize,
    ignored: Option<Side>,
    assumed_level: f64,
) -> Result<Option<Pair>, String> {
    let marks = point.marks.each_ref();
    let (Some(source), Some(target), false) = (marks[0].plan, marks[1].plan, point.position_off)
    else {
        return Ok(None);
    };
    let plans = [source, target];
    let is_geocentric =
        |end: &End<'_>| end.crs.is_some_and(|crs| crs.kind() == CrsKind::Geocentric);
    if let Some(side) = Side::BOTH
        .into_iter()
        .find(|&side| is_geocentric(&ends[side]) && marks[side].height.is_none())
    {
        return Err(format!(
            "its geocentric {side} has no z; give all three coordinates"
        ));
    }
    let free = match marks.map(|mark| mark.height.is_some()) {
        _ if dimension == 2 => None,
        [false, true] => Some(Side::Source),
        [_, false] => Some(Side::Target),
        [true, true] => ignored.or(point.height_off.then_some(Side::Target)),
    };

    let Some(free) = free else {
        let points = [
            ends[0].place(source, marks[0].height.unwrap_or(0.0))?,
            ends[1].place(target, marks[1].height.unwrap_or(0.0))?,
        ];
        return Ok(Some(with_accuracies(ends, marks, points)));
    };
    let kept = free.other();
    let mut points = [Cartesian::default(); 2];
    points[kept] = match marks[kept].height {
        Some(height) => ends[kept].place(plans[kept], height)?,
        None => ends[kept].vertical(plans[kept], None, assumed_level)?.0,
    };
    let comparable =
        ends[kept].crs.is_some() == ends[free].crs.is_some() || marks[free].height.is_none();
    let level = if comparable {
        ends[kept].height_of(points[kept])
    } else {
        marks[free].height.unwrap_or(0.0)
    };
    let up;
    (points[free], up) = ends[free].vertical(plans[free], marks[free].height, level)?;
    Ok(Some(
        with_accuracies(ends, marks, points).with_unknown_height(free, up),
    ))
}

#[inline(always)]
pub(super) fn with_accuracies(
    ends: &[End<'_>; 2],
    marks: [&Mark; 2],
    points: [Cartesian; 2],
) -> Pair {
    let of_source = ends[0].accuracy(marks[0], points[0]);
    let of_target = ends[1].accuracy(marks[1], points[1]);
    Pair::new(points[0], points[1])
        .with_accuracy(Side::Source, of_source)
        .with_accuracy(Side::Target, of_target)
}

impl<'a> End<'a> {
    pub(super) fn both(
        sides: &'a [SideRecord; 2],
        frame: Frame,
    ) -> Result<[Self; 2], SolutionError> {
        let end = |side: Side| {
            let (record, into_frame) = (&sides[side], sides[side].way_into(frame)?);
            Ok::<_, SolutionError>(Self {
                side,
                crs: record.crs.as_ref(),
                names: record.axis_names,
                into_frame,
            })
        };
        Ok([end(Side::Source)?, end(Side::Target)?])
    }

    /// The metres in the unit of a mark's height.
    pub(super) fn height_unit(&self) -> f64 {
        self.crs.map_or(1.0, |crs| crs.height_unit().0)
    }

    // These two are inlined, so that plain coordinates reach their pair without a copy in memory.
    #[inline(always)]
    pub(super) fn place(&self, [first, second]: [f64; 2], third: f64) -> Result<Cartesian, String> {
        let mut point = Cartesian::new(first, second, third);
        if let Some(pipeline) = &self.into_frame {
            let [x, y, z] = pipeline
                .forward([first, second, third])
                .map_err(|error| self.refusal(error))?;
            point = Cartesian::new(x, y, z);
        }
        Ok(point)
    }

    #[inline(always)]
    fn accuracy(&self, mark: &Mark, point: Cartesian) -> Accuracy {
        let (x, y, z) = (point.x, point.y, point.z);
        let turn_local = move || self.local_axes(Cartesian::new(x, y, z)).map(transposed);
        mark.accuracy.in_axes(|| None, turn_local)
    }

    #[cold]
    fn refusal(&self, error: PointError) -> String {
        format!("in the {} system, {}", self.side, error.fault())
    }

    /// The point that has a mark's height and lies above or below `near`, and the direction up.
    pub(super) fn at_height(
        &self,
        near: Cartesian,
        height: f64,
    ) -> Result<(Cartesian, Cartesian), String> {
        let own = self
            .into_frame
            .as_ref()
            .map_or(Ok(near.into()), |pipeline| pipeline.inverse(near.into()));
        let [first, second, _] = own.map_err(|error| self.refusal(error))?;
        let point = self.place([first, second], height)?;
        Ok((point, self.up_at(point)))
    }

    pub(super) fn up_at(&self, point: Cartesian) -> Cartesian {
        self.local_axes(point)
            .map_or([0.0, 0.0, 1.0], |axes| axes[2])
            .into()
    }

    /// Whether the third coordinate is a height.
    pub(super) fn has_heights(&self) -> bool {
        self.crs.is_none_or(|crs| crs.kind() != CrsKind::Geocentric)
    }

    /// The system's ellipsoid, if the frame is its geocentric one.
    fn ellipsoid(&self) -> Option<Ellipsoid> {
        self.into_frame
            .as_ref()
            .map(Pipeline::target)
            .filter(|frame| frame.kind() == CrsKind::Geocentric)
            .map(Crs::ellipsoid)
    }

    fn height_of(&self, point: Cartesian) -> f64 {
        self.ellipsoid()
            .and_then(|ellipsoid| ellipsoid.to_geodetic(point).ok())
            .map_or(point.z, |position| position.height().0)
    }

    fn local_axes(&self, point: Cartesian) -> Option<[[f64; 3]; 3]> {
        match (self.crs, self.ellipsoid()) {
            (None, _) => axes_on_earth(point).filter(|_| self.names == AxisNames::Xyz),
            (_, ellipsoid) => ellipsoid?.to_geodetic(point).ok().map(axes_at),
        }
    }

    /// The point of a mark's vertical at a height in metres, and the vertical's direction.
    fn vertical(
        &self,
        plan: [f64; 2],
        third: Option<f64>,
        level: f64,
    ) -> Result<(Cartesian, Cartesian), String> {
        let point = self.place(plan, third.unwrap_or(0.0))?;
        let up = self
            .crs
            .and_then(|_| self.local_axes(point))
            .map_or([0.0, 0.0, 1.0], |axes| axes[2]);
        Ok((
            point + up.map(|part| part * (level - self.height_of(point))).into(),
            up.into(),
        ))
    }
}
