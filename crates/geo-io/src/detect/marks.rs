//! Settles the decimal mark of each column.

use super::assignment::Assignment;
use super::layout::{Field, FieldUse};
use crate::error::quoted;
use crate::options::DecimalMark;
use crate::source::Origin;
use crate::text::number::ColumnMark;
use crate::text::record::Separator;

impl Assignment<'_> {
    /// A column keeps to the mark that it shows beyond doubt, or else to that of the file.
    pub(super) fn set_marks(
        &mut self,
        fields: &mut [Field],
        separator: Separator,
        origin: Origin,
        given: Option<DecimalMark>,
    ) -> Result<(), String> {
        let is_numeric =
            |role: &FieldUse| matches!(role, FieldUse::Number { .. } | FieldUse::Angle { .. });
        let columns: Vec<usize> = self
            .claims
            .iter()
            .filter(|(_, role)| is_numeric(role))
            .flat_map(|(span, _)| span.clone())
            .collect();
        let has_angles = self
            .claims
            .iter()
            .any(|(_, role)| matches!(role, FieldUse::Angle { .. }));
        let common = self.sample.mark(&columns);
        if given.is_none()
            && common == Some((ColumnMark::Comma, false))
            && !has_angles
            && separator != Separator::Byte(b';')
        {
            let mut cells = columns.iter().flat_map(|&column| self.sample.cells(column));
            let example = quoted(cells.find(|cell| cell.contains(',')).unwrap_or_default());
            if separator == Separator::Byte(b',') {
                return Err(format!(
                    "the comma in {example} may mark decimals or thousands; say which with option `decimal_mark=comma` or option `decimal_mark=point`"
                ));
            }
            self.remarks.note("decimal-mark-assumed", format!(
                "the comma in {example} is read as the decimal mark; option `decimal_mark` overrides that"
            ));
        }
        let mut column = 0;
        for field in fields {
            if is_numeric(&field.role) {
                let own = self.sample.mark(&[column]).filter(|&(_, certain)| certain);
                field.mark_is_given = given.is_some();
                field.mark = match (given, own.or(common).map(|(mark, _)| mark)) {
                    (Some(DecimalMark::Point), _) => ColumnMark::Point,
                    // A sheet's true numbers are rewritten with a point, whatever its text cells have.
                    (Some(DecimalMark::Comma), _) | (_, Some(ColumnMark::Comma))
                        if origin == Origin::Sheet =>
                    {
                        ColumnMark::Either
                    }
                    (Some(DecimalMark::Comma), _) => ColumnMark::Comma,
                    _ if origin == Origin::Sheet
                        && self.sample.cells(column).any(|cell| {
                            crate::text::number::evidence(cell) == Some((ColumnMark::Comma, true))
                        }) =>
                    {
                        ColumnMark::Either
                    }
                    (_, Some(mark)) => mark,
                    (_, None) if separator == Separator::Byte(b',') => ColumnMark::Point,
                    (_, None) => ColumnMark::Either,
                };
            }
            column += field.cells;
        }
        Ok(())
    }
}
