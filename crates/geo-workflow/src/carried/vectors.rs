//! Normals and velocities.

use geo_io::PointStream;
use nalgebra::{Matrix3, Vector3};

use super::axes::{Along, Axes};
use super::columns::{Column, Quantity, Row, check_known, find};

/// Three components, as they are read and as they are written. The third may be missing.
struct Components([[Option<Column>; 3]; 2]);

impl Components {
    fn new(written @ [first, second, third]: [Option<Column>; 3], is_north_first: bool) -> Self {
        Self([
            if is_north_first {
                [second, first, third]
            } else {
                written
            },
            written,
        ])
    }

    fn map(
        &self,
        row: &mut Row<'_>,
        matrix: Matrix3<f64>,
        digits: u8,
        finish: impl Fn(Vector3<f64>, f64) -> Vector3<f64>,
    ) -> Result<(), &'static str> {
        let values = self.0[0].map(|column| row.read(column));
        check_known(&values, &matrix)?;
        let given = Vector3::from(values.map(|value| value.unwrap_or(0.0)));
        if given != Vector3::zeros() {
            let turned = finish(matrix * given, given.norm());
            for (column, &value) in self.0[1].into_iter().zip(&turned) {
                row.write(column, value, turned.norm(), digits);
            }
        }
        Ok(())
    }
}

pub(super) struct Normals(Components);

impl Normals {
    pub(super) fn find(input: &PointStream) -> Option<Self> {
        let spellings = [["nx", "ny", "nz"], ["normal x", "normal y", "normal z"]];
        let columns = spellings.into_iter().find_map(|names| find(input, names))?;
        Some(Self(Components::new(
            columns.map(|text| Some(Column::plain(text))),
            input.x_is_north(),
        )))
    }
}

impl Quantity for Normals {
    fn name(&self) -> &'static str {
        "normals"
    }

    fn tolerance(&self) -> f64 {
        1e-2
    }

    /// A normal stays square to its surface, and keeps its length.
    fn carry(&self, row: &mut Row<'_>, jacobian: Matrix3<f64>) -> Result<(), &'static str> {
        let matrix = jacobian
            .try_inverse()
            .ok_or("the transformation flattens the surface")?
            .transpose();
        self.0
            .map(row, matrix, 6, |turned, length| turned.normalize() * length)
    }
}

pub(super) struct Velocities {
    components: Components,
    along: [Along; 2],
}

impl Velocities {
    const NAMES: [[&str; 3]; 2] = [["vx", "vy", "vz"], ["ve", "vn", "vh"]];

    pub(super) fn find(input: &mut PointStream, axes @ [from, to]: &[Axes; 2]) -> Option<Self> {
        let named = |[first, second, third]: [&str; 3], other_third: &str| {
            let [first, second] = find(input, [first, second])?;
            let third = input.find_column(third).or(input.find_column(other_third));
            Some(
                [Some(first), Some(second), third]
                    .map(|text| Some(Column::of_lengths(text?, input, axes))),
            )
        };
        let (mut columns, is_local) =
            match (named(Self::NAMES[1], "vu"), named(Self::NAMES[0], "vz")) {
                (Some(local), _) => (local, true),
                // Geocentric ones hold in every named system.
                (None, _) if from.crs.is_some() && to.crs.is_some() => return None,
                (None, cartesian) => (cartesian?, false),
            };
        let along = match is_local {
            true => [Along::Local; 2],
            false => [Along::Geocentric, Along::Coordinates],
        };
        let names = to.names(Self::NAMES);
        if names != Self::NAMES[usize::from(is_local)] && !(is_local && to.is_geocentric()) {
            for (column, name) in columns.iter_mut().zip(names) {
                column
                    .iter_mut()
                    .for_each(|column| column.rename(name, input, to));
            }
        }
        Some(Self {
            components: Components::new(columns, !is_local && input.x_is_north()),
            along,
        })
    }
}

impl Quantity for Velocities {
    fn name(&self) -> &'static str {
        "velocities"
    }

    fn along(&self) -> [Along; 2] {
        self.along
    }

    fn tolerance(&self) -> f64 {
        1e-2
    }

    fn carry(&self, row: &mut Row<'_>, jacobian: Matrix3<f64>) -> Result<(), &'static str> {
        self.components.map(row, jacobian, 4, |turned, _| turned)
    }
}
