//! The epochs that a conversion is told, by its options and by its systems.

use geo_crs::{Crs, Motion};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Opt, message};

use crate::error::Error;
use crate::journal::Journal;
use crate::options::ShiftOptions;

/// An option's epoch, or else a system's.
fn agreed(given: Option<Epoch>, option: Opt, crs: &Crs) -> Result<Option<Epoch>, Error> {
    match (given, crs.epoch()) {
        (Some(given), Some(own)) if !given.is_near(own) => Err(Error::usage(message![
            "{crs} contradicts ",
            option.set(given),
            "; give the epoch once"
        ])),
        (given, own) => Ok(given.or(own)),
    }
}

impl ShiftOptions {
    /// The options with the epochs that the systems name. `has_own` tells whether the points have
    /// epochs of their own.
    pub(super) fn with_epochs_of(
        &self,
        [source, target]: [&Crs; 2],
        has_own: bool,
    ) -> Result<Self, Error> {
        let mut options = self.clone();
        options.epoch = agreed(self.epoch, Opt::Epoch, source)?;
        options.target_epoch = agreed(self.target_epoch, Opt::TargetEpoch, target)?;
        // A target's epoch alone tells when the coordinates hold, and moves nothing.
        let stays = options
            .epoch
            .zip(target.epoch())
            .is_none_or(|(from, to)| from.is_near(to));
        if self.target_epoch.is_none() && self.motion.is_none() && !has_own && stays {
            options.epoch = options.epoch.or(options.target_epoch.take());
            options.target_epoch = None;
        }
        if self.motion.is_some() && options.target_epoch.is_none() {
            return Err(Error::usage(message![
                Opt::Motion,
                " moves points to another epoch; give that with ",
                Opt::TargetEpoch
            ]));
        }
        Ok(options)
    }

    /// The model that is named, if one is.
    pub(super) fn model(&self, journal: &Journal<'_>) -> Result<Option<Motion>, Error> {
        let (Some(text), grids) = (self.motion.as_deref(), self.grids.folders()) else {
            return Ok(None);
        };
        let motion = match crate::saved::if_saved(text.as_ref(), journal)? {
            Some(pole) => pole.to_motion(&format!("the pole in {text}"))?,
            None => Motion::parse(text, &grids)?,
        };
        motion
            .files()
            .into_iter()
            .for_each(|file| journal.has_read(file));
        Ok(Some(motion))
    }
}

pub(super) fn start_needed() -> Error {
    Error::data(
        Code::EpochNeeded,
        message![
            Opt::TargetEpoch,
            " needs the epoch that the points start from; give it with ",
            Opt::Epoch,
            ", or in a column `epoch` of decimal years"
        ],
    )
}
