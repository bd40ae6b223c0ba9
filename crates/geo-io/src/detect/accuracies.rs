//! Picks the columns of standard deviations and weights.

use super::assignment::Assignment;
use super::coordinates::PlanColumns;
use super::layout::{CoordinateSet, FieldUse, slot};
use super::units::{Conversion, named_length};
use crate::error::quoted;
use crate::heading::{Meaning, Quantity, fold};
use crate::system::CoordinateKind;
use crate::system::SigmaKind;
use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;

/// The columns of standard deviations, east-like first.
struct Sigmas {
    kind: Option<SigmaKind>,
    columns: [Option<usize>; 3],
    /// Those taken for east and north, where no name says so.
    assumed: Option<[usize; 2]>,
}

impl Assignment<'_> {
    /// Those that a stream carries along. A header that is in doubt about them names none.
    pub(super) fn named_sigmas(
        &self,
        kind: CoordinateKind,
        plan: PlanColumns,
    ) -> Option<(SigmaKind, [Option<usize>; 3])> {
        let found = self.find_sigmas((kind, plan), None, |_| true).ok()?;
        Some((found.kind?, found.columns))
    }

    fn find_sigmas(
        &self,
        (kind, plan): (CoordinateKind, PlanColumns),
        side: Option<Side>,
        counts: impl Fn(&usize) -> bool,
    ) -> Result<Sigmas, Message> {
        use Quantity::{East, Height, Latitude, Longitude, North, X, Y, Z};
        let find = |quantity| {
            self.find(Meaning::Sigma(quantity), side)
                .map(|column| column.filter(&counts))
        };
        let both = |a, b| -> Result<_, Message> { Ok(find(Some(a))?.zip(find(Some(b))?)) };
        let (single, z, height) = (find(None)?, find(Some(Z))?, find(Some(Height))?);
        let local = both(East, North)?.or(both(Longitude, Latitude)?);
        let mut assumed = None;
        let (kind, columns) = match (both(X, Y)?, local, kind) {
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
        Ok(Sigmas {
            kind,
            columns,
            assumed,
        })
    }

    pub(super) fn claim_accuracies(
        &mut self,
        found: &mut CoordinateSet,
        side: Option<Side>,
        plan: PlanColumns,
    ) -> Result<(), Message> {
        // A column with nothing in it gives no accuracy.
        let filled = |column: &usize| !self.sample.is_empty(*column);
        let Sigmas {
            mut kind,
            mut columns,
            assumed,
        } = self.find_sigmas((found.kind, plan), side, filled)?;
        let of_height = self
            .find(Meaning::Sigma(Some(Quantity::Height)), side)?
            .filter(filled);
        let has_own_positions = self
            .claims
            .iter()
            .any(|(_, role)| role.slot() == Some(slot::base(side)));
        if kind.is_none() && of_height.is_some() && !has_own_positions {
            (kind, columns) = (Some(SigmaKind::Single), [of_height, None, None]);
        }
        let weight = self.find(Meaning::Weight, side)?.filter(filled);
        if kind.is_some() && weight.is_some() {
            return Err(message![
                "there are both standard deviations and weights; keep one of them, or choose with ",
                Opt::Columns
            ]);
        }
        if kind.is_some_and(|kind| kind != SigmaKind::Single)
            && found.has_third
            && columns[2].is_none()
        {
            return Err(message![
                "two coordinates have standard deviations and the third has none; add sz or sh, or choose with ",
                Opt::Columns
            ]);
        }
        if let Some(columns) = assumed {
            let [east, north] = columns.map(|column| quoted(&self.headings[column].name));
            self.remarks.push(Diagnostic::note(
                Code::SigmaAxesAssumed,
                message![
                    "{east} is taken as the standard deviation east, and {north} north; ",
                    Opt::Columns,
                    " overrides that"
                ],
            ));
        }
        let unit = plan.plain_unit.or(Some(1.0));
        let base = slot::base(side);
        for (index, column) in columns.into_iter().enumerate() {
            let Some(column) = column else { continue };
            let heading = &self.headings[column];
            let from = named_length(heading, &[unit]);
            if from.is_none() && heading.unit.is_some() {
                return Err(format!(
                    "{} is not in metres or feet; give standard deviations in metres",
                    quoted(&heading.name)
                )
                .into());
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
            self.remarks
                .push(Diagnostic::warning(Code::SigmaUnused, warning));
        }
        found.sigmas = kind;
        found.one_plan_sigma = kind.is_some() && columns[1].is_none();
        found.has_weight = weight.is_some();
        Ok(())
    }
}
