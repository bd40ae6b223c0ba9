//! Which heights a conversion takes, and which it gives.

use geo_crs::Crs;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::HeightKind;
use geo_io::{OutputFormat, PointStream};

use super::site::SiteHeights;
use crate::error::Error;
use crate::heights;
use crate::journal::Journal;
use crate::options::GeoidOptions;

/// The systems between which a file's points are converted, and what their heights are at first.
pub(super) struct Heights {
    pub(super) systems: [Crs; 2],
    pub(super) kind: HeightKind,
}

impl Heights {
    /// `is_recorded` tells that the file itself, or its format, names its vertical system.
    pub(super) fn of_file(
        [mut source, mut target]: [Crs; 2],
        (input, is_recorded): (&PointStream, bool),
        format: OutputFormat,
        (geoids, site): (&GeoidOptions, &SiteHeights),
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        if !input.has_heights() {
            geoids.warn_unused(journal);
            return Ok(Self {
                systems: [source.horizontal(), target.horizontal()],
                kind: HeightKind::NotStated,
            });
        }
        let (kind, is_recorded) = (
            site.taken(input.height_kind(), &source)?,
            is_recorded && geoids.source_geoid.is_none(),
        );
        if kind == HeightKind::Ellipsoidal && is_recorded {
            source = source.horizontal().with_height_unit(source.height_unit())?;
        }
        check_kind(&source, kind)?;
        let demanded =
            heights::demanded_by(format, &target)?.filter(|_| target.vertical().is_none());
        // A user who names the source's vertical system, and no other, asks for ellipsoidal heights.
        let is_open = target.height_kind() == HeightKind::NotStated && site.are_absent();
        let stay = demanded.is_some() || (is_recorded && is_open);
        if source.vertical().is_some() && stay {
            target = heights::joined(&target, &source)?;
        } else if let Some(demanded) = demanded.filter(|_| {
            kind == HeightKind::Ellipsoidal || source.height_kind() == HeightKind::Ellipsoidal
        }) {
            target = target.with_heights_of(&demanded)?;
        }
        Ok(Self {
            systems: [source, target],
            kind,
        })
    }
}

/// Refuses heights of a kind that their system contradicts.
pub(super) fn check_kind(source: &Crs, kind: HeightKind) -> Result<(), Error> {
    let (said, given) = match (source.height_kind(), kind) {
        (HeightKind::InVerticalSystem, HeightKind::Ellipsoidal) => {
            ("in a vertical system", "ellipsoidal")
        }
        (HeightKind::Ellipsoidal, HeightKind::Levelled) => ("ellipsoidal", "levelled"),
        _ => return Ok(()),
    };
    let text = message![
        "the heights of {source} are {said}, and these are {given}; name the system without its heights, or correct ",
        Opt::HeightKind
    ];
    Err(Diagnostic::question(Code::HeightKindNeeded, text).into())
}
