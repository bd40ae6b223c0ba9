//! The files or lists of a job's control points, and the systems that they name.

use geo_crs::{Crs, CrsKind};
use geo_diagnostic::Opt;
use geo_ellipsoid::Side;

use crate::error::Error;
use crate::journal::Journal;
use crate::points::{OwnSystem, Points};

pub(super) const SYSTEM_OPTIONS: [Opt; 2] = [Opt::SourceCrs, Opt::TargetCrs];

/// Points that are known in two systems.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a job has only one")]
pub enum ControlInput {
    /// The source's points and the target's.
    Two(Points, Points),
    /// Both on each row.
    Pairs(Points),
}

impl ControlInput {
    /// The points of the source, or of both sides.
    pub(super) fn first(&mut self) -> &mut Points {
        let (Self::Two(points, _) | Self::Pairs(points)) = self;
        points
    }

    /// Gives a side without a system the one that its file names. A grid is taken only beside
    /// another system, since a fit to plain coordinates takes the grid's numbers as they stand.
    pub(super) fn adopt_systems(
        &mut self,
        systems: &mut [Option<Crs>; 2],
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        let Self::Two(source, target) = self else {
            // A georeferencer's pairs name the system of the map, which is the target.
            let own = self.first().own_system(journal.observer())?;
            if systems[Side::Target].is_none() && own.is_in_degrees() {
                systems[Side::Target] = Some(own.adopt(Opt::TargetCrs, journal)?);
            }
            return Ok(());
        };
        let own = [
            source.own_system(journal.observer())?,
            target.own_system(journal.observer())?,
        ];
        let known = own.each_ref().map(OwnSystem::known);
        for side in Side::BOTH {
            let other_has_one = systems[side.other()].is_some() || known[side.other()].is_some();
            let is_needed = |crs: &Crs| other_has_one || crs.kind() == CrsKind::Geographic;
            if systems[side].is_none() && known[side].as_ref().is_some_and(is_needed) {
                systems[side] = Some(own[side].adopt(SYSTEM_OPTIONS[side], journal)?);
            }
        }
        Ok(())
    }
}
