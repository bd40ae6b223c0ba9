//! Settles the decimal mark of each column.

use std::ops::Range;

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::assignment::Assignment;
use super::layout::{Field, FieldUse};
use crate::error::quoted;
use crate::options::DecimalMark;
use crate::source::Origin;
use crate::system::CoordinateKind;
use crate::text::number::ColumnMark;
use crate::text::record::Separator;

impl Assignment<'_> {
    /// Whether another column's numbers show that a comma marks decimals, or a height would otherwise be
    /// beyond any mountain.
    fn shows_decimal_commas(&self, separator: Separator) -> bool {
        /// In thousands of metres or feet.
        const HIGHEST: f64 = 30.0;
        let all = Vec::from_iter(0..self.sample.width);
        let is_too_high = |(span, role): &(Range<usize>, FieldUse)| {
            let is_comma_number = |cell: &str| cell.contains(',');
            matches!(role, FieldUse::Number { slot: 2, .. })
                && self.request.systems[0].kind == Some(CoordinateKind::Grid)
                && self.sample.most(span.start, is_comma_number)
                && self.sample.exceeds(span.start, HIGHEST)
        };
        self.claims.iter().any(is_too_high)
            || (separator != Separator::Byte(b',')
                && self.sample.mark(&all) == Some((ColumnMark::Comma, true)))
    }

    /// A column keeps to the mark that it shows beyond doubt, or else to that of the file.
    pub(super) fn set_marks(
        &mut self,
        fields: &mut [Field],
        separator: Separator,
        origin: Origin,
        given: Option<DecimalMark>,
    ) {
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
        let is_open = given.is_none() && !has_angles && separator != Separator::Byte(b';');
        if is_open
            && common == Some((ColumnMark::Comma, false))
            && !self.shows_decimal_commas(separator)
        {
            let mut cells = columns.iter().flat_map(|&column| self.sample.cells(column));
            let example = quoted(cells.find(|cell| cell.contains(',')).unwrap_or_default());
            self.remarks.push(Diagnostic::question(
                Code::DecimalMarkAssumed,
                message![
                    "the comma in {example} may mark decimals or thousands; say which with ",
                    Opt::DecimalMark.set(DecimalMark::Comma),
                    " or ",
                    Opt::DecimalMark.set(DecimalMark::Point)
                ],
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
                    (_, None) if is_open => ColumnMark::Unseen,
                    (_, None) => ColumnMark::Either,
                };
            }
            column += field.cells;
        }
    }
}
