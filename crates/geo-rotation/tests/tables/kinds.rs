//! What each kind of table asks of this crate.

use geo_rotation::{Euler, Quaternion, Radians, Rotation, Sense, Sequence, small_angle_matrix};

use crate::harness::{Outcome, Report, Row, Table, unknown};

const MATRIX: [[&str; 3]; 3] = [
    ["m11", "m12", "m13"],
    ["m21", "m22", "m23"],
    ["m31", "m32", "m33"],
];

pub(crate) fn check(table: &Table, report: &mut Report) -> Outcome {
    table.rows().try_for_each(|row| match table.text("kind")? {
        "euler" => euler(row, report),
        "axis-angle" => axis_angle(row, report),
        "small-angle-error" => small_angle_error(table, row, report),
        other => unknown("kind", other),
    })
}

/// Compares the row's matrix with `built`, and with the `others` that should be the same.
fn compare(row: Row, report: &mut Report, built: Rotation, others: &[(&str, Rotation)]) -> Outcome {
    for (n, column) in MATRIX.as_flattened().iter().enumerate() {
        report.cell("matrix", row, column, built.matrix().as_flattened()[n], 10)?;
        let [expected] = row.numbers([column])?;
        for (form, rotation) in others {
            report.error(
                "matrix",
                Some(row),
                form,
                rotation.matrix().as_flattened()[n] - expected,
            )?;
        }
    }
    Ok(())
}

fn tabulated(row: Row) -> Outcome<Rotation> {
    let [x, y, z] = MATRIX.map(|columns| row.numbers(columns));
    Ok(Rotation::from_matrix([x?, y?, z?])?)
}

fn euler(row: Row, report: &mut Report) -> Outcome {
    let name = row.text("sequence")?;
    let is_named = |sequence: &Sequence| format!("{sequence:?}").to_lowercase() == name;
    let Some(sequence) = Sequence::ALL.into_iter().find(is_named) else {
        return unknown("sequence", name);
    };
    let sense = match row.text("sense")? {
        "active" => Sense::Active,
        "passive" => Sense::Passive,
        other => return unknown("sense", other),
    };
    let angles = row
        .numbers(["first", "second", "third"])?
        .map(|a| Radians(a.to_radians()));
    let built = Rotation::from_euler(Euler::new(sequence, sense, angles));
    let extracted = Rotation::from_euler(tabulated(row)?.euler(sequence, sense));
    compare(row, report, built, &[("extracted angles", extracted)])
}

fn axis_angle(row: Row, report: &mut Report) -> Outcome {
    let [longitude, latitude, angle] = row
        .numbers(["axis_longitude", "axis_latitude", "angle"])?
        .map(f64::to_radians);
    let axis = [
        latitude.cos() * longitude.cos(),
        latitude.cos() * longitude.sin(),
        latitude.sin(),
    ];
    let times = |factor: f64| axis.map(|c| c * factor);
    let [x, y, z] = times((angle / 2.0).sin());
    let quaternion = Quaternion::new((angle / 2.0).cos(), x, y, z)?;
    let matrix = tabulated(row)?;
    let others = [
        ("quaternion", Rotation::from_quaternion(quaternion)),
        (
            "rotation vector",
            Rotation::from_rotation_vector(times(angle)),
        ),
        (
            "Rodrigues vector",
            Rotation::from_rodrigues(times((angle / 2.0).tan())),
        ),
        (
            "extracted quaternion",
            Rotation::from_quaternion(matrix.quaternion()),
        ),
        (
            "extracted vector",
            Rotation::from_rotation_vector(matrix.rotation_vector()),
        ),
        ("nearest rotation", Rotation::nearest(matrix.matrix())?),
    ];
    compare(
        row,
        report,
        Rotation::from_axis_angle(axis, Radians(angle))?,
        &others,
    )
}

fn small_angle_error(table: &Table, row: Row, report: &mut Report) -> Outcome {
    let [coordinate] = table.numbers("coordinate")?;
    let [minutes] = row.numbers(["angle"])?;
    let angles = [Radians((minutes / 60.0).to_radians()); 3];
    let exact = Rotation::from_euler(Euler::new(Sequence::Zyx, Sense::Passive, angles)).matrix();
    let linear = small_angle_matrix(angles, Sense::Passive);
    let mut total = 0.0f64;
    for (i, column) in ["x", "y", "z"].into_iter().enumerate() {
        let error = coordinate
            * (0..3)
                .map(|j| (exact[i][j] - linear[i][j]).abs())
                .sum::<f64>();
        report.cell("component", row, column, error, 4)?;
        total = total.hypot(error);
    }
    report.cell("total", row, "total", total, 4)
}
