//! Warning of points that lie where the datum shift does not hold.

use geo_crs::Shift;
use geo_diagnostic::Code;

use crate::journal::Journal;
use crate::stream::Outside;

pub(super) fn warn_of_shift_area(shift: &Shift, outside: &Outside, journal: &Journal<'_>) {
    if outside.count > 0 {
        let areas: Vec<String> = shift.areas().map(ToString::to_string).collect();
        journal.warn(Code::OutsideShiftArea, format!(
            "{} of {} points lie outside the area of the datum shift, {}, so its accuracy does not hold for them{}",
outside.count, outside.total, areas.join(" and "), outside.first()
        ));
    }
}
