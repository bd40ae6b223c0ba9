//! Bringing heights to the kind that a fit takes, or past a fit that is not for them.

use geo_crs::fit::{Frame, SideRecord};
use geo_crs::{Crs, GridFolders, HeightOptions, Pipeline, Shift};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::HeightKind::{self, Ellipsoidal, InVerticalSystem, Levelled, NotStated};
use geo_io::{Block, OutputFormat};

use super::caveats;
use super::way::{End, Way};
use crate::error::Error;
use crate::journal::Journal;
use crate::stream::convert_block;
use crate::{heights, saved};

/// What becomes of the heights on their way through a fit.
pub(super) struct Heights {
    given: HeightKind,
    /// From the file's vertical system to the heights that the fit takes.
    before: Option<Pipeline>,
    /// If they pass the fit by, the factor to their new unit.
    kept: Option<f64>,
    /// To the heights that the output's format holds.
    after: Option<Pipeline>,
    /// What they are in the end.
    pub(super) kind: HeightKind,
    /// The system of the moved points, with its vertical part.
    pub(super) system: Option<Crs>,
}

impl Heights {
    /// For points without heights.
    pub(super) fn unchanged(way: &Way<'_>) -> Self {
        let kind = if way.to.is_geocentric() {
            Ellipsoidal
        } else {
            NotStated
        };
        Self {
            given: NotStated,
            before: None,
            kept: None,
            after: None,
            kind,
            system: way.to.crs.map(Crs::with_heights_in_own_unit),
        }
    }

    /// For heights of a kind. It objects to a kind that the fit would spoil.
    pub(super) fn new(
        way: &Way<'_>,
        given: HeightKind,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let (from, to) = (record(way, way.from), record(way, way.to));
        let is_weak = saved::has_weak_heights(way.solution.record());
        let passes_by = is_datum_shift(way)
            && match given {
                Ellipsoidal => false,
                InVerticalSystem => true,
                Levelled => is_weak || from.height_kind == Ellipsoidal,
                NotStated => is_weak,
            };
        if passes_by {
            let [from, to] = [way.from, way.to].map(|end| way.solution.units(end.side)[1].0);
            journal.note(Code::HeightsUnchanged, "this fit is a datum shift, which changes only ellipsoidal heights, so these stay as they are");
            return Ok(Self {
                given,
                kept: Some(from / to),
                kind: given,
                ..Self::unchanged(way)
            });
        }
        caveats::note_heights(way.solution, journal);
        saved::warn_of_weak_heights(way.solution.record(), journal);
        if changes_heights(way) && from.crs.is_some() {
            journal.tell_all(contradiction(from.height_kind, given));
        }
        let follows_input =
            !changes_heights(way) || (is_datum_shift(way) && to.height_kind == NotStated);
        // A calibration and a geoid take the heights of a named system for ellipsoidal.
        let record = way.solution.outline();
        let is_gnss =
            to.crs.is_some() && (record.calibration.is_some() || !record.geoids.is_empty());
        let kind = match to.height_kind {
            _ if follows_input && given != NotStated => given,
            NotStated if is_gnss && !follows_input => Ellipsoidal,
            kind => kind,
        };
        Ok(Self {
            given,
            kind,
            system: whole_system(to)?.map(|crs| crs.with_heights_in_own_unit()),
            ..Self::unchanged(way)
        })
    }

    /// Adds what the input's own system and the output's format call for.
    pub(super) fn of_file(
        mut self,
        way: &Way<'_>,
        own: Option<&Crs>,
        format: OutputFormat,
        (head, grids): (&[[f64; 3]], &GridFolders),
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let between = |from: &Crs, to: &Crs, points: &[[f64; 3]]| {
            let pipeline = Pipeline::with_heights(
                from,
                to,
                &Shift::none(),
                &HeightOptions::new().grids(grids.clone()).for_points(points),
            )?;
            journal.tell_all(pipeline.height_remarks());
            pipeline
                .grid_files()
                .into_iter()
                .for_each(|file| journal.has_read(file));
            Ok::<_, Error>(Some(pipeline))
        };
        let own = own.filter(|own| self.given == InVerticalSystem && own.vertical().is_some());
        if let Some(own) = own.filter(|_| self.are_kept() || !changes_heights(way)) {
            self.system = self
                .system
                .map(|crs| heights::joined(&crs, own))
                .transpose()?;
        } else if let Some((own, taken)) = own.zip(whole_system(record(way, way.from))?) {
            let from = record(way, way.from);
            let is_other_level = taken
                .vertical()
                .zip(own.vertical())
                .is_some_and(|(taken, own)| !taken.has_level_of(own));
            if is_other_level || matches!(from.height_kind, Ellipsoidal | NotStated) {
                self.before = between(&heights::joined(&taken, own)?, &taken, head)?;
            }
        }
        if let Some(crs) = way.to.crs.filter(|_| self.kind == Ellipsoidal)
            && let Some(demanded) = heights::demanded_by(format, crs)?
        {
            let (system, mut moved) = (heights::joined(crs, &demanded)?, head.to_vec());
            let _ = way.run(&mut moved);
            (self.after, self.kind) = (between(crs, &system, &moved)?, InVerticalSystem);
            self.system = Some(system);
        }
        Ok(self)
    }

    pub(super) fn are_kept(&self) -> bool {
        self.kept.is_some()
    }

    /// Lets `fit` move a block's points.
    pub(super) fn around(&self, block: &mut Block, fit: impl FnOnce(&mut Block)) {
        let convert = |block: &mut Block, pipeline: &Option<Pipeline>| {
            pipeline
                .iter()
                .for_each(|pipeline| convert_block(block, |batch| pipeline.forward_batch(batch)));
        };
        convert(block, &self.before);
        let kept = self.keep(block.coordinates()[2].iter());
        fit(block);
        block.coordinates()[2]
            .iter_mut()
            .zip(kept)
            .for_each(|(height, kept)| *height = kept);
        convert(block, &self.after);
    }

    /// The heights that take the place of those that the fit gives. Mostly there are none.
    pub(super) fn keep<'a>(&self, heights: impl Iterator<Item = &'a f64>) -> Vec<f64> {
        self.kept.map_or_else(Vec::new, |factor| {
            heights.map(|height| height * factor).collect()
        })
    }
}

fn record<'a>(way: &Way<'a>, end: End<'_>) -> &'a SideRecord {
    &way.solution.outline().sides[end.side]
}

/// A side's system with its vertical part, if EPSG knows that.
fn whole_system(side: &SideRecord) -> Result<Option<Crs>, Error> {
    match (
        &side.crs,
        side.vertical.as_ref().and_then(|heights| heights.epsg()),
    ) {
        (Some(crs), Some(code)) => Ok(Some(heights::joined(
            crs,
            &heights::vertical_system(&code.to_string())?,
        )?)),
        (crs, _) => Ok(crs.clone()),
    }
}

fn changes_heights(way: &Way<'_>) -> bool {
    let record = way.solution.outline();
    record.model.dimension() == 3 || record.heights().is_some() || !record.geoids.is_empty()
}

/// Whether the fit leads from one ellipsoid to another, and has nothing to do with sea level.
fn is_datum_shift(way: &Way<'_>) -> bool {
    let is_on_an_ellipsoid = |end: End<'_>| {
        end.crs.is_some_and(|crs| !crs.is_spatial())
            && matches!(record(way, end).height_kind, Ellipsoidal | NotStated)
    };
    way.solution.outline().frame == Frame::Geocentric
        && is_on_an_ellipsoid(way.from)
        && is_on_an_ellipsoid(way.to)
}

fn contradiction(taken: HeightKind, given: HeightKind) -> Option<Diagnostic> {
    let (taken, given, same) = match (taken, given) {
        (Ellipsoidal, Levelled) => ("ellipsoidal", "levelled", "ellipsoidal"),
        (Levelled, Ellipsoidal) => ("levelled", "ellipsoidal", "levelled"),
        (NotStated, InVerticalSystem) => {
            let text = message![
                "these heights are in a vertical system, and the fit does not say what its own were, so they would be made ellipsoidal first; if the fit was made from such heights as they stood, use ",
                Opt::HeightKind.set("ellipsoidal")
            ];
            return Some(Diagnostic::objection(Code::HeightKindNeeded, text));
        }
        _ => return None,
    };
    let text = message![
        "the fit takes {taken} heights, and these are {given} by their heading, so they would come out tens of metres off; if they are like the fit's own after all, use ",
        Opt::HeightKind.set(same)
    ];
    Some(Diagnostic::question(Code::HeightKindNeeded, text))
}
