//! A point's own standard deviations and covariances.

use geo_io::{CoordinateKind, PointStream, SigmaKind};
use nalgebra::{Matrix3, Vector3};

use super::axes::{Along, Axes};
use super::columns::{Column, Quantity, Row, check_known, find};

const DIGITS: u8 = 3;
/// The axes of each covariance.
const PAIRS: [(usize, usize); 3] = [(0, 1), (0, 2), (1, 2)];

pub(super) struct Sigmas {
    /// Without the second, the first is that of both east and north.
    columns: [Option<Column>; 3],
    /// In the order of [`PAIRS`], as they are read and as they are written.
    covariances: [[Option<Column>; 3]; 2],
    along: [Along; 2],
}

impl Sigmas {
    pub(super) fn find(input: &mut PointStream, axes @ [_, to]: &[Axes; 2]) -> Option<Self> {
        let (kind, columns) = input.sigma_columns()?;
        let mut columns = columns.map(|text| Some(Column::of_lengths(text?, input, axes)));
        let has_axes = columns[1].is_some() && (columns[2].is_some() || !to.is_geocentric());
        let along = match (has_axes, kind) {
            (false, _) => [Along::Local; 2],
            (true, SigmaKind::Xyz) => [Along::Geocentric, Along::Coordinates],
            (true, _) => [Along::Local, Along::Coordinates],
        };
        let keeps_names = (kind == SigmaKind::Xyz) == (to.kind == CoordinateKind::Cartesian)
            && !input.x_is_north();
        if has_axes && !keeps_names {
            for (column, name) in columns
                .iter_mut()
                .zip(to.names([["sx", "sy", "sz"], ["se", "sn", "sh"]]))
            {
                column
                    .iter_mut()
                    .for_each(|column| column.rename(name, input, to));
            }
        }
        let units = axes.each_ref().map(|side| side.usual_unit().0.powi(2));
        let written @ [xy, xz, yz] = ["cxy", "cxz", "cyz"]
            .map(|name| find(input, [name]).map(|[text]| Column { text, units }));
        let read = if input.x_is_north() {
            [xy, yz, xz]
        } else {
            written
        };
        Some(Self {
            columns,
            covariances: [read, written],
            along,
        })
    }
}

impl Quantity for Sigmas {
    fn name(&self) -> &'static str {
        "standard deviations"
    }

    fn along(&self) -> [Along; 2] {
        self.along
    }

    fn tolerance(&self) -> f64 {
        0.1
    }

    fn carry(&self, row: &mut Row<'_>, jacobian: Matrix3<f64>) -> Result<(), &'static str> {
        let is_round = self.columns[1].is_none();
        let sigmas = match self.columns.map(|column| row.read(column)) {
            [plan, _, height] if is_round => [
                plan,
                plan,
                if self.columns[2].is_some() {
                    height
                } else {
                    plan
                },
            ],
            sigmas => sigmas,
        };
        check_known(&sigmas, &jacobian)?;
        let variances = Vector3::from(sigmas.map(|sigma| sigma.unwrap_or(0.0).powi(2)));
        let mut covariance = Matrix3::from_diagonal(&variances);
        for (column, (first, second)) in self.covariances[0].into_iter().zip(PAIRS) {
            let value = row.read(column).unwrap_or(0.0);
            (covariance[(first, second)], covariance[(second, first)]) = (value, value);
        }
        let covariance = jacobian * covariance * jacobian.transpose();
        let mut variances = covariance.diagonal();
        if variances.min() < 0.0 {
            return Err("the covariances are larger than they allow; give those in square metres");
        } else if is_round {
            variances.x = variances.x.midpoint(variances.y);
        }
        for ((column, variance), given) in self.columns.into_iter().zip(&variances).zip(sigmas) {
            // A negative one, such as -1, stands for none.
            row.write(
                column.filter(|_| given > Some(0.0)),
                variance.sqrt(),
                variance.sqrt(),
                DIGITS,
            );
        }
        for (column, pair) in self.covariances[1].into_iter().zip(PAIRS) {
            row.write(
                column,
                covariance[pair],
                (variances[pair.0] * variances[pair.1]).sqrt(),
                2 * DIGITS,
            );
        }
        Ok(())
    }
}
