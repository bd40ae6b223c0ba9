//! Noticing points that lie where their system is not used, anywhere in a stream.

use std::sync::{Mutex, PoisonError};

use geo_crs::Crs;
use geo_io::Block;

use crate::journal::Journal;
use crate::systems;

pub(crate) struct AreaWatch<'a> {
    crs: &'a Crs,
    warned: bool,
    /// The least of those seen, so that threads cannot change the message.
    stray: Mutex<Option<[f64; 2]>>,
}

impl<'a> AreaWatch<'a> {
    /// Warns at once if some of the first points lie outside.
    pub(crate) fn new(
        crs: &'a Crs,
        head: impl Iterator<Item = [f64; 3]>,
        journal: &Journal<'_>,
    ) -> Self {
        let warning = systems::outside_area(crs, head);
        journal.tell_all(warning.clone());
        Self {
            crs,
            warned: warning.is_some(),
            stray: Mutex::default(),
        }
    }

    /// Tests the four outermost points, since a test costs more than a conversion.
    /// Tells whether all is well so far as this block and the head go.
    pub(crate) fn see(&self, block: &mut Block) -> bool {
        if self.warned || block.is_trial() {
            return false;
        }
        let [first, second, third] = block.coordinates();
        let mut inside = true;
        for index in [outermost(first), outermost(second)]
            .into_iter()
            .flatten()
            .flatten()
        {
            let point = [first[index], second[index]];
            if !self.crs.is_plausible([point[0], point[1], third[index]]) {
                let mut stray = self.stray.lock().unwrap_or_else(PoisonError::into_inner);
                *stray = stray.filter(|other| *other < point).or(Some(point));
                inside = false;
            }
        }
        inside
    }

    pub(crate) fn finish(self, journal: &Journal<'_>) {
        if let Some([first, second]) = self
            .stray
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
        {
            let [a, b, _] = systems::coordinate_kind(self.crs).names();
            journal.warn("outside-system-area", format!(
                "some later points lie outside the area of {}, such as {a} {first:.4}, {b} {second:.4}; check the zone and the order of the columns in their rows",
                self.crs
            ));
        }
    }
}

/// The indices of the least and the greatest value that is a number.
fn outermost(values: &[f64]) -> [Option<usize>; 2] {
    let (mut least, mut greatest) = ((f64::INFINITY, None), (f64::NEG_INFINITY, None));
    for (index, &value) in values.iter().enumerate() {
        if value < least.0 {
            least = (value, Some(index));
        }
        if value > greatest.0 {
            greatest = (value, Some(index));
        }
    }
    [least.1, greatest.1]
}
