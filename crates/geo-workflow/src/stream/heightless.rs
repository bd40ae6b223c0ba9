//! Refusing points without a height, where their other coordinates depend on it.

use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Code, Diagnostic, message};
use geo_io::{Block, PointStream, StreamSummary};

use super::tally::first_is;
use crate::error::Error;
use crate::journal::Journal;

/// Why a job needs every point's height.
pub(crate) struct HeightNeed {
    reason: &'static str,
    /// What a point without one gets, unless the user accepts such points.
    refusal: Option<Diagnostic>,
}

impl HeightNeed {
    /// `reason` follows "the point has no height, and".
    pub(crate) fn new(reason: &'static str, journal: &Journal<'_>) -> Self {
        let text = message!["the point has no height, and {reason}; add its height"];
        Self {
            reason,
            refusal: journal
                .policy()
                .judge(Diagnostic::objection(Code::HeightMissing, text))
                .err(),
        }
    }

    /// The need of a geocentric or a topocentric system among these.
    pub(crate) fn of_systems<'a>(
        systems: impl IntoIterator<Item = &'a Crs>,
        journal: &Journal<'_>,
    ) -> Option<Self> {
        let reason = match systems.into_iter().find(|crs| crs.is_spatial())?.kind() {
            CrsKind::Geocentric => "geocentric coordinates depend on it",
            _ => {
                "in a topocentric system each 100 m of it move a point by 16 mm for each kilometre from the origin"
            }
        };
        Some(Self::new(reason, journal))
    }

    /// Objects to points of which none has a height.
    pub(crate) fn object(&self, journal: &Journal<'_>) -> Result<(), Error> {
        let text = format!(
            "no point has a height, and {}, so 0 would be taken; add the heights",
            self.reason
        );
        journal.tell(Diagnostic::objection(Code::HeightMissing, text));
        journal.check()
    }

    /// Objects to a file without heights, and gives the need for any other.
    pub(crate) fn for_file(
        self,
        input: &PointStream,
        journal: &Journal<'_>,
    ) -> Result<Option<Self>, Error> {
        match input.has_heights() {
            true => Ok(Some(self)),
            false => self.object(journal).map(|()| None),
        }
    }

    pub(crate) fn see(&self, block: &mut Block) {
        let Some(refusal) = &self.refusal else { return };
        for index in 0..block.coordinates()[0].len() {
            if !block.has_height(index) {
                block.refuse(index, refusal.clone());
            }
        }
    }

    pub(crate) fn finish(&self, summary: &StreamSummary, journal: &Journal<'_>) {
        let (count, first) = (
            summary.without_height,
            first_is(summary.first_point(StreamSummary::WITHOUT_HEIGHT)),
        );
        if count > 0 {
            journal.warn(
                Code::HeightMissing,
                format!(
                    "{count} of {} points are taken at height 0, and {}{first}",
                    summary.points, self.reason
                ),
            );
        }
    }
}
