//! The heights of saved calibrations that serve as the systems of a conversion.

use geo_crs::Crs;
use geo_crs::fit::GridHeights;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{HeightKind, Metres, Side};
use geo_io::Block;

use crate::error::Error;
use crate::journal::Journal;
use crate::options::GeoidOptions;
use crate::systems::System;

/// The conversion itself has ellipsoidal heights on each side that has an entry here.
pub(super) struct SiteHeights([Option<GridHeights>; 2]);

impl SiteHeights {
    /// The same systems with each calibration as its grid, and the heights of those grids.
    pub(super) fn of(
        given: [&System; 2],
        geoids: &GeoidOptions,
        journal: &Journal<'_>,
    ) -> Result<([System; 2], Self), Error> {
        let (mut systems, mut heights) = (given.map(System::clone), [None; 2]);
        for side in Side::BOTH {
            let Some((crs, own)) = given[side].calibrated(journal)? else {
                continue;
            };
            if own.is_some() && geoids.files()[side].is_some() {
                return Err(Error::usage(message![
                    "{crs} has heights of its own; leave out ",
                    [Opt::SourceGeoid, Opt::TargetGeoid][side]
                ]));
            }
            (systems[side], heights[side]) = (crs.into(), own);
        }
        Ok((systems, Self(heights)))
    }

    pub(super) fn are_absent(&self) -> bool {
        self.0 == [None; 2]
    }

    /// What the conversion takes, where the file's heights are of this kind.
    pub(super) fn taken(&self, given: HeightKind, source: &Crs) -> Result<HeightKind, Error> {
        match (self.0, given) {
            // Its geoid leads to the ellipsoid.
            _ if source.vertical().is_some() => Ok(given),
            ([Some(_), _], _) | ([_, Some(_)], HeightKind::NotStated) => Ok(HeightKind::Ellipsoidal),
            ([_, Some(_)], HeightKind::Levelled) => Err(Diagnostic::question(Code::HeightKindNeeded, message![
                "the calibration takes ellipsoidal heights, and these are levelled; name their geoid with ", Opt::SourceGeoid,
                ", or if they are ellipsoidal after all, use ", Opt::HeightKind.set("ellipsoidal")
            ]).into()),
            _ => Ok(given),
        }
    }

    /// What is written, where the conversion gives heights of this kind.
    pub(super) fn written(&self, converted: HeightKind) -> HeightKind {
        self.0[Side::Target].map_or(converted, |_| HeightKind::Levelled)
    }

    /// Lets `convert` move a block's points between these systems.
    pub(super) fn around(
        &self,
        block: &mut Block,
        systems: &[Crs; 2],
        convert: impl FnOnce(&mut Block),
    ) {
        let change = |block: &mut Block,
                      side: Side,
                      way: fn(&GridHeights, [f64; 2], Metres) -> Metres| {
            let Some(heights) = &self.0[side] else { return };
            let (unit, [east, north, up]) = (systems[side].height_unit().0, block.coordinates());
            for ((&mut east, &mut north), up) in east.iter_mut().zip(north).zip(up) {
                *up = way(heights, [east, north], Metres(*up * unit)).0 / unit;
            }
        };
        change(block, Side::Source, GridHeights::inverse);
        convert(block);
        change(block, Side::Target, GridHeights::forward);
    }
}
