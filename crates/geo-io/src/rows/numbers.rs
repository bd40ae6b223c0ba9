//! Reads rows straight from columns of numbers, and gives up at the first surprise.

use crate::detect::{FieldUse, Layout, slot};
use crate::source::memory::{Cells, Column};
use crate::text::angle::{AngleFormat, Axis};

struct Step<'a> {
    numbers: &'a [f64],
    slot: usize,
    scale: f64,
    limit: f64,
}

pub(super) struct NumberPass<'a>(Vec<Step<'a>>);

impl<'a> NumberPass<'a> {
    /// `None` if any text must be read.
    pub(super) fn new(layout: &Layout, columns: &'a [Column]) -> Option<Self> {
        let is_decimal = !matches!(layout.angles, AngleFormat::Packed | AngleFormat::Nmea);
        let mut steps = Vec::new();
        for (field, column) in layout.fields.iter().zip(columns) {
            let (slot, scale, limit) = match field.role {
                _ if field.must_be_blank || field.cells != 1 => return None,
                FieldUse::Ignored => continue,
                FieldUse::Number { slot, scale } => (slot, scale, f64::MAX),
                FieldUse::Angle { slot, scale, axis } if is_decimal => (
                    slot,
                    scale,
                    if axis == Axis::Latitude { 90.0 } else { 360.0 },
                ),
                _ => return None,
            };
            let Cells::Numbers(numbers) = &column.cells else {
                return None;
            };
            steps.push(Step {
                numbers,
                slot,
                scale,
                limit,
            });
        }
        layout.hemispheres.is_empty().then_some(Self(steps))
    }

    /// Whether the row is plain.
    #[inline(always)]
    pub(super) fn read(&self, row: usize, values: &mut slot::Values) -> bool {
        self.0.iter().all(|step| {
            let value = step.numbers[row] * step.scale;
            values[step.slot] = value;
            value.abs() <= step.limit
        })
    }
}
