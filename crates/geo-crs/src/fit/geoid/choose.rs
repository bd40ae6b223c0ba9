//! Choosing a fit's geoids, and taking them out of the heights.

use geo_diagnostic::{Diagnostic, Opt, message};
use geo_ellipsoid::Side;

use super::record::{GeoidFile, GeoidRecord, lift};
use crate::fit::{ControlPoint, Mark, SolutionError};
use crate::height::datum::{GeoidDatum, is_modern, modern_side};
use crate::height::geoid::{assumed_datum, geoid_for};
use crate::height::options::HeightOptions;
use crate::height::plan::Passage;
use crate::pipeline::run::convert;
use crate::pipeline::stage::Stage;
use crate::system::definition::Definition;
use crate::system::vertical::VerticalCrs;
use crate::{Crs, CrsKind, Shift};

/// The geoids of a fit or a calibration. By default there are none.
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
/// let mut calibration = Calibration::new(&FitGeoids::system(&gnss)?, Convention::PositionVector);
/// calibration.setup.geoids = FitGeoids::of_calibration(&gnss, None, [None, geoid], &HeightOptions::new())?;
///
/// let solution = calibration.solve([ControlPoint::new("A", [8.3, 61.5, 1045.2], [1000.0, 2000.0, 1000.0])])?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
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

    /// The geoids that were chosen.
    pub fn records(&self) -> &[GeoidRecord] {
        &self.geoids
    }

    /// What was chosen or assumed.
    pub fn remarks(&self) -> impl Iterator<Item = &Diagnostic> {
        self.remarks.iter()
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
            ..Self::default()
        };
        let heights = Side::BOTH.map(|side| match files[side] {
            Some(file) => Some(VerticalCrs::above(vec![file.into()])),
            None => systems[side].and_then(Crs::vertical).cloned(),
        });
        if let [Some(source), Some(target)] = &heights
            && source.has_level_of(target)
            && files == [None; 2]
        {
            return Ok(chosen);
        }
        for side in Side::BOTH {
            let Some(own) = &heights[side] else { continue };
            let other_is_ellipsoidal = match &heights[side.other()] {
                Some(other) => !other.geoid_files.is_empty(),
                None => systems[side.other()].is_some(),
            };
            if placed[side].is_some_and(|crs| crs.kind() == CrsKind::Geocentric) {
                return Err(SolutionError::refused(message![
                    "the {side} system is geocentric, so it has no heights above a geoid; leave ",
                    [Opt::SourceGeoid, Opt::TargetGeoid][side],
                    " out"
                ]));
            }
            if other_is_ellipsoidal || !own.geoid_files.is_empty() {
                chosen.add(side, own, options)?;
            }
        }
        Ok(chosen)
    }

    fn add(
        &mut self,
        side: Side,
        heights: &VerticalCrs,
        options: &HeightOptions,
    ) -> Result<(), SolutionError> {
        let named = Side::BOTH.map(|side| {
            self.systems[side]
                .as_ref()
                .or(self.systems[side.other()].as_ref())
        });
        let [Some(source), Some(target)] = named else {
            return Err(SolutionError::refused(message![
                "a geoid needs to know where the points lie; name a system with ",
                Opt::SourceCrs,
                " or ",
                Opt::TargetCrs
            ]));
        };
        let systems = [source, target];
        let (files, code) = geoid_for(side, heights, systems, options, &mut self.remarks)?;
        // Any satellite datum will do for a third one: the fit takes up the difference.
        let stands_on = match GeoidDatum::of_file(code, side, systems) {
            Some(GeoidDatum::Of(on)) => on,
            _ => modern_side(side, systems).unwrap_or(side),
        };
        let stands_on = if self.systems[stands_on].is_some() {
            stands_on
        } else {
            stands_on.other()
        };
        let is_stated = matches!(
            code.and_then(|code| GeoidDatum::of_system(code, side, systems)),
            Some(GeoidDatum::Of(_))
        );
        if !is_stated && !is_modern(systems[stands_on]) {
            self.remarks
                .push(assumed_datum(files[0].grid.name(), systems[stands_on]));
        }
        let files = files
            .into_iter()
            .map(GeoidFile::new)
            .collect::<Result<_, _>>()?;
        self.geoids.push(GeoidRecord {
            heights_of: side,
            stands_on,
            files,
        });
        Ok(())
    }

    /// Gives the points the heights that are fitted.
    pub(in crate::fit) fn take_out(
        &self,
        points: &mut [ControlPoint],
    ) -> Result<(), SolutionError> {
        for side in Side::BOTH {
            let stages = lift(
                &self.geoids,
                side,
                self.systems[side].as_ref(),
                self.onward.as_ref(),
            )?;
            for point in points.iter_mut().take_while(|_| !stages.is_empty()) {
                (self.lift_mark(side, &mut point.marks[side], &stages))
                    .map_err(|cause| SolutionError::at(&point.name, cause))?;
            }
        }
        Ok(())
    }

    fn lift_mark(&self, side: Side, mark: &mut Mark, stages: &[Stage]) -> Result<(), String> {
        let Some(height) = mark.height else {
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
