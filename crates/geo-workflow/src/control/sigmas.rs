//! Along which axes a file's standard deviations lie.

use geo_crs::fit::MarkAccuracy;
use geo_diagnostic::Code;
use geo_ellipsoid::Metres;
use geo_io::{CoordinateKind, PointTable, SigmaKind};

use crate::journal::Journal;

/// A third coordinate beyond this, in metres, is no height.
const HIGHEST: f64 = 1e4;
/// So many triangles of points are enough to show a mirror.
const TRIANGLES: usize = 1_000;

#[derive(Debug, Clone, Copy)]
pub(super) enum SigmaAxes {
    Columns,
    /// East and north, where the columns are north and east.
    ColumnsSwapped,
    EastNorthUp,
}

impl SigmaAxes {
    /// `other` holds the same points in the other system.
    pub(super) fn of(
        table: &PointTable,
        has_system: bool,
        other: &PointTable,
        journal: &Journal<'_>,
    ) -> Self {
        let is_cartesian = table.kind() == CoordinateKind::Cartesian;
        if table.sigma_kind() != Some(SigmaKind::EastNorthUp) {
            Self::Columns
        } else if has_system
            || (is_cartesian
                && table
                    .coordinates()
                    .iter()
                    .any(|point| point[2].abs() > HIGHEST))
        {
            Self::EastNorthUp
        } else if is_cartesian {
            let x_is_north =
                other.kind() != CoordinateKind::Cartesian && are_mirrored(table, other);
            let (north, east, axes) = match x_is_north {
                true => ("x", "y", Self::ColumnsSwapped),
                false => ("y", "x", Self::Columns),
            };
            journal.note(Code::SigmaAxesAssumed, format!(
                "{}: the standard deviation east is taken as that of {east}, and north as that of {north}",
                table.file()
            ));
            axes
        } else {
            Self::Columns
        }
    }

    #[inline]
    pub(super) fn accuracy(
        self,
        mut sigmas: [Metres; 3],
        mut correlations: Option<[f64; 3]>,
    ) -> MarkAccuracy {
        if let Self::ColumnsSwapped = self {
            sigmas.swap(0, 1);
            correlations.iter_mut().for_each(|own| own.swap(1, 2));
        }
        match (correlations, matches!(self, Self::EastNorthUp)) {
            (Some(correlations), is_local) => MarkAccuracy::Correlated {
                sigmas,
                correlations,
                is_local,
            },
            (None, true) => MarkAccuracy::EastNorthUp(sigmas),
            (None, false) => MarkAccuracy::Xyz(sigmas),
        }
    }
}

/// Whether most triangles of points run the other way round in the other table.
fn are_mirrored(table: &PointTable, other: &PointTable) -> bool {
    let area =
        |[a, b, c]: [&[f64; 3]; 3]| (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    let placed: Vec<_> = (table.coordinates().iter().zip(other.coordinates()))
        .filter(|(here, there)| !(here[0] + there[0]).is_nan())
        .take(TRIANGLES)
        .collect();
    let votes = placed.windows(3).map(|corners| {
        let here = area([0, 1, 2].map(|corner| corners[corner].0));
        let there = area([0, 1, 2].map(|corner| corners[corner].1));
        i32::from(here * there < 0.0) - i32::from(here * there > 0.0)
    });
    votes.sum::<i32>() > 0
}
