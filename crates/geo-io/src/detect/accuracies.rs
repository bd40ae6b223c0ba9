//! Picks the columns of standard deviations and weights.

use super::assignment::Assignment;
use super::coordinates::PlanColumns;
use super::layout::{FieldUse, Side, slot};
use super::units::{Conversion, named_length};
use crate::error::quoted;
use crate::heading::{Meaning, Quantity, fold};
use crate::system::CoordinateKind;
use crate::system::SigmaKind;

impl Assignment<'_> {
    pub(super) fn claim_accuracies(
        &mut self,
        found: &mut Side,
        side: Option<usize>,
        plan: PlanColumns,
    ) -> Result<(), String> {
        use Quantity::{East, Height, Latitude, Longitude, North, X, Y, Z};
        // A column with nothing in it gives no accuracy.
        let filled = |column: &usize| !self.sample.is_empty(*column);
        let find = |quantity| {
            self.find(Meaning::Sigma(quantity), side)
                .map(|column| column.filter(filled))
        };
        let both = |a, b| -> Result<_, String> { Ok(find(Some(a))?.zip(find(Some(b))?)) };
        let (single, z, height) = (find(None)?, find(Some(Z))?, find(Some(Height))?);
        let local = both(East, North)?.or(both(Longitude, Latitude)?);
        let weight = self.find(Meaning::Weight, side)?.filter(filled);

        let mut assumed = None;
        let (kind, columns) = match (both(X, Y)?, local, found.kind) {
            (Some((x, y)), _, CoordinateKind::Cartesian) => {
                (Some(SigmaKind::Xyz), [Some(x), Some(y), z.or(height)])
            }
            (_, Some((east, north)), _) => (
                Some(SigmaKind::EastNorthUp),
                [Some(east), Some(north), height.or(z)],
            ),
            // Beside angles, only sz shows the geocentric axes; a catalogue's mx is northward.
            (Some((x, y)), _, CoordinateKind::Geodetic) if z.is_some() => {
                (Some(SigmaKind::Xyz), [Some(x), Some(y), z])
            }
            (Some((x, y)), ..) => {
                let is_catalogue = !plan.called_xy && fold(&self.headings[x].name).starts_with('m');
                let [east, north] = if plan.x_is_north || is_catalogue {
                    [y, x]
                } else {
                    [x, y]
                };
                assumed = (!plan.called_xy).then_some([east, north]);
                (
                    Some(SigmaKind::EastNorthUp),
                    [Some(east), Some(north), height.or(z)],
                )
            }
            _ if single.is_none() => (None, [None; 3]),
            _ if height.or(z).is_none() => (Some(SigmaKind::Single), [single, None, None]),
            (.., CoordinateKind::Cartesian) if z.is_some() => {
                (Some(SigmaKind::Xyz), [single, None, z])
            }
            _ => (Some(SigmaKind::EastNorthUp), [single, None, height.or(z)]),
        };
        if kind.is_some() && weight.is_some() {
            return Err("there are both standard deviations and weights; keep one of them, or choose with option `columns`".into());
        }
        if kind.is_some_and(|kind| kind != SigmaKind::Single)
            && found.has_third
            && columns[2].is_none()
        {
            return Err("two coordinates have standard deviations and the third has none; add sz or sh, or choose with option `columns`".into());
        }
        if let Some(columns) = assumed {
            let [east, north] = columns.map(|column| quoted(&self.headings[column].name));
            self.remarks.note("sigma-axes-assumed", format!(
                "{east} is taken as the standard deviation east, and {north} north; option `columns` overrides that"
            ));
        }
        let unit = plan.plain_unit.or(Some(1.0));
        let base = side.unwrap_or(0) * slot::SIDE;
        for (index, column) in columns.into_iter().enumerate() {
            let Some(column) = column else { continue };
            let heading = &self.headings[column];
            let from = named_length(heading, &[unit]);
            if from.is_none() && heading.unit.is_some() {
                return Err(format!(
                    "{} is not in metres or feet; give standard deviations in metres",
                    quoted(&heading.name)
                ));
            }
            let scale = Conversion { from, to: unit }.factor();
            self.claim(
                column..column + 1,
                FieldUse::Number {
                    slot: base + slot::SIGMA + index,
                    scale,
                },
            )?;
        }
        if let Some(column) = weight {
            self.claim(
                column..column + 1,
                FieldUse::Number {
                    slot: base + slot::WEIGHT,
                    scale: 1.0,
                },
            )?;
        }
        let unused = self.headings.iter().enumerate().find(|&(column, heading)| {
            matches!(heading.meaning, Meaning::Sigma(_))
                && heading.side == side
                && !self.is_claimed(column)
                && self.sample.is_numeric(column)
        });
        if let (None, Some((_, heading))) = (kind, unused) {
            let warning = format!(
                "{} is not used; give sigma, sx,sy,sz or se,sn,sh",
                quoted(&heading.name)
            );
            self.remarks.warn("sigma-unused", warning);
        }
        found.sigmas = kind;
        found.one_plan_sigma = kind.is_some() && columns[1].is_none();
        found.has_weight = weight.is_some();
        Ok(())
    }
}
