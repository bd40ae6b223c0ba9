//! Choosing a fit's geoids, and solving with them.

use super::record::{End, GeoidFile, GeoidRecord, lift};
use crate::fit::{ControlPoint, Mark, Solution, SolutionError};
use crate::height::datum::{GeoidDatum, is_modern, modern_side};
use crate::height::geoid::{assumed_datum, geoid_for};
use crate::height::options::HeightOptions;
use crate::height::plan::Passage;
use crate::pipeline::run::convert;
use crate::pipeline::stage::Stage;
use crate::system::definition::Definition;
use crate::system::vertical::VerticalCrs;
use crate::{Crs, CrsKind, Shift};
use geo_diagnostic::Diagnostic;
use geo_ellipsoid::Side;

const SIDES: [&str; 2] = ["source", "target"];

/// The geoids of a fit or a calibration, which wrap its solution.
///
/// A side has a geoid if one is given for it, or if it is a compound system and the other side's
/// heights are ellipsoidal. Between two compound systems, or one and plain coordinates, the fit
/// itself finds how the heights differ.
///
/// ```no_run
/// use geo_crs::fit::{Calibration, ControlPoint, FitGeoids};
/// use geo_crs::{Crs, HeightOptions};
/// use geo_datum::Convention;
///
/// let gnss = Crs::from_epsg(4258)?;
/// let geoid = Some("no_kv_HREF2018B_NN2000_EUREF89.tif");
/// let geoids = FitGeoids::of_calibration(&gnss, None, [None, geoid], &HeightOptions::new())?;
/// let calibration = Calibration::new(&FitGeoids::system(&gnss)?, Convention::PositionVector);
///
/// let points = [ControlPoint::new("A", [8.3, 61.5, 1045.2], [1000.0, 2000.0, 1000.0])];
/// let solution = geoids.solve(points, |points| calibration.solve(points))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct FitGeoids {
    systems: [Option<Crs>; 2],
    /// A calibration's datum shift.
    onward: Option<Passage>,
    geoids: Vec<GeoidRecord>,
    remarks: Vec<Diagnostic>,
}

impl FitGeoids {
    /// The geoids of a fit between two systems, of which any may be unnamed. `files` are the geoids
    /// that the user gives for the source and the target.
    ///
    /// # Errors
    /// If a geoid is missing or cannot be read, or no named system tells where the points lie.
    pub fn of_fit(
        systems: [Option<&Crs>; 2],
        files: [Option<&str>; 2],
        options: &HeightOptions,
    ) -> Result<Self, SolutionError> {
        Self::new(systems, systems, files, options)
    }

    /// The geoids of a calibration. Its grid's coordinates are not known to be the target system's,
    /// so every geoid is read at the source's positions. `target` is that system, if it is named,
    /// with the datum shift to it.
    ///
    /// # Errors
    /// If a geoid is missing or cannot be read.
    pub fn of_calibration(
        source: &Crs,
        target: Option<(&Crs, &Shift)>,
        files: [Option<&str>; 2],
        options: &HeightOptions,
    ) -> Result<Self, SolutionError> {
        let onward = target.map(|(target, shift)| Passage {
            systems: [source, target].map(Crs::horizontal),
            shift: shift.clone(),
        });
        let systems = [Some(source), target.map(|target| target.0)];
        Ok(Self {
            onward,
            ..Self::new(systems, [Some(source), None], files, options)?
        })
    }

    /// What the fit itself is to be given for a system: its horizontal part, with its unit of height.
    ///
    /// # Errors
    /// If the system holds depths.
    pub fn system(crs: &Crs) -> Result<Crs, SolutionError> {
        match crs.vertical() {
            None => Ok(crs.clone()),
            Some(depths) if depths.is_depth() => Err(SolutionError::refused(format!(
                "{crs} has depths, and a fit needs heights; change their sign, and name the horizontal system alone"
            ))),
            Some(_) => Ok(crs.redescribed(Definition {
                vertical: None,
                ..crs.definition().clone()
            })),
        }
    }

    /// `placed` are those of the systems whose points can be looked up in a geoid.
    fn new(
        systems: [Option<&Crs>; 2],
        placed: [Option<&Crs>; 2],
        files: [Option<&str>; 2],
        options: &HeightOptions,
    ) -> Result<Self, SolutionError> {
        let [source, target] = placed.map(|crs| crs.map(Self::system).transpose());
        let mut chosen = Self {
            systems: [source?, target?],
            onward: None,
            geoids: Vec::new(),
            remarks: Vec::new(),
        };
        let heights = [0, 1].map(|side| match files[side] {
            Some(file) => Some(VerticalCrs::above(vec![file.into()])),
            None => systems[side].and_then(Crs::vertical).cloned(),
        });
        if let [Some(source), Some(target)] = &heights
            && source.has_level_of(target)
            && files == [None; 2]
        {
            return Ok(chosen);
        }
        for (side, own) in heights.iter().enumerate() {
            let Some(own) = own else { continue };
            let other_is_ellipsoidal = match &heights[1 - side] {
                Some(other) => !other.geoid_files.is_empty(),
                None => systems[1 - side].is_some(),
            };
            if placed[side].is_some_and(|crs| crs.kind() == CrsKind::Geocentric) {
                return Err(SolutionError::refused(format!(
                    "the {} system is geocentric, so it has no heights above a geoid; leave option `{0}_geoid` out",
                    SIDES[side]
                )));
            }
            if other_is_ellipsoidal || !own.geoid_files.is_empty() {
                chosen.add(side, own, options)?;
            }
        }
        Ok(chosen)
    }

    fn add(
        &mut self,
        side: usize,
        heights: &VerticalCrs,
        options: &HeightOptions,
    ) -> Result<(), SolutionError> {
        let named = [0, 1].map(|side| {
            self.systems[side]
                .as_ref()
                .or(self.systems[1 - side].as_ref())
        });
        let [Some(source), Some(target)] = named else {
            return Err(SolutionError::refused(
                "a geoid needs to know where the points lie; name a system with option `source_crs` or option `target_crs`",
            ));
        };
        let systems = [source, target];
        let own = Side::BOTH[side];
        let (files, code) = geoid_for(own, heights, systems, options, &mut self.remarks)?;
        // Any satellite datum will do for a third one: the fit takes up the difference.
        let stands_on = match GeoidDatum::of_file(code, own, systems) {
            Some(GeoidDatum::Of(on)) => on,
            _ => modern_side(own, systems).unwrap_or(own),
        } as usize;
        let stands_on = if self.systems[stands_on].is_some() {
            stands_on
        } else {
            1 - stands_on
        };
        let is_stated = matches!(
            code.and_then(|code| GeoidDatum::of_system(code, own, systems)),
            Some(GeoidDatum::Of(_))
        );
        if !is_stated && !is_modern(systems[stands_on]) {
            self.remarks
                .push(assumed_datum(files[0].grid.name(), systems[stands_on]));
        }
        self.geoids.push(GeoidRecord {
            heights_of: End::BOTH[side],
            stands_on: End::BOTH[stands_on],
            files: files.iter().map(GeoidFile::new).collect::<Result<_, _>>()?,
        });
        Ok(())
    }

    /// What was chosen or assumed.
    pub fn remarks(&self) -> impl Iterator<Item = &Diagnostic> {
        self.remarks.iter()
    }

    /// Hands `solve` the points with the geoids taken out of their heights, and puts the geoids
    /// into its solution. That must be between the [`system`](Self::system)s of the given ones.
    ///
    /// # Errors
    /// If a point with a height lies outside a geoid, or whatever `solve` returns.
    pub fn solve(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
        solve: impl FnOnce(&mut dyn Iterator<Item = ControlPoint>) -> Result<Solution, SolutionError>,
    ) -> Result<Solution, SolutionError> {
        if self.geoids.is_empty() {
            return solve(&mut points.into_iter());
        }
        let [source, target] = [0, 1].map(|side| {
            lift(
                &self.geoids,
                End::BOTH[side],
                self.systems[side].as_ref(),
                self.onward.as_ref(),
            )
        });
        let lifts = [source?, target?];
        let lifted = |mut point: ControlPoint| {
            for (side, mark) in [&mut point.source, &mut point.target]
                .into_iter()
                .enumerate()
            {
                self.lift_mark(side, mark, &lifts[side])
                    .map_err(|cause| SolutionError::at(&point.name, cause))?;
            }
            Ok(point)
        };
        let points: Vec<_> = points
            .into_iter()
            .map(lifted)
            .collect::<Result<_, SolutionError>>()?;
        solve(&mut points.into_iter())?
            .remade(|record| record.steps.geoids.clone_from(&self.geoids))
    }

    fn lift_mark(&self, side: usize, mark: &mut Mark, stages: &[Stage]) -> Result<(), String> {
        let Some(height) = mark.height.filter(|_| !stages.is_empty()) else {
            return Ok(());
        };
        let [east, north] = mark
            .plan
            .ok_or("it has no position at which to read the geoid; give it one")?;
        let [x, y, z] =
            convert(stages, [east, north, height]).map_err(|error| error.fault().to_string())?;
        mark.height = Some(z);
        if self.systems[side]
            .as_ref()
            .is_some_and(|crs| crs.kind() == CrsKind::Geocentric)
        {
            mark.plan = Some([x, y]);
        }
        Ok(())
    }
}
