//! What each kind of table asks of this crate.

use geo_datum::fit::{Estimator, Model, Pair};
use geo_datum::{
    Affine, Convention, Ellipsoid, Epoch, Formula, Geodetic, GeodeticShift, Helmert,
    HelmertParameters, Metres, TimeDependentHelmert, published,
};

use crate::harness::{Outcome, Point, Report, Row, Table, ellipsoid, unknown};

const TARGET: Point = Point::Linear(["target_x", "target_y", "target_z"]);

/// The transformations share the names of their methods, but no trait.
macro_rules! compare {
    ($transformation:expr, $rows:expr, $report:expr) => {{
        let it = $transformation;
        $report.conversion(
            $rows,
            [Point::XYZ, TARGET],
            (&|p| Ok(it.forward(p.into()).to_array()), &|points| {
                Ok(it.forward_batch(points)?)
            }),
            (&|p| Ok(it.inverse(p.into()).to_array()), &|points| {
                Ok(it.inverse_batch(points)?)
            }),
        )
    }};
}

pub(crate) fn check(table: &Table, report: &mut Report) -> Outcome {
    let rows: Vec<_> = table.rows().collect();
    match table.text("kind")? {
        "helmert" => compare!(
            helmert(table, parameters(table, "parameters")?)?,
            &rows,
            report
        ),
        "time-dependent-helmert" => table
            .rows()
            .try_for_each(|row| time_dependent(table, row, report)),
        "affine" => {
            let [a, b, c, d, e, f, g, h, i] = table.numbers("matrix")?;
            let translation = table.numbers::<3>("translation")?.into();
            compare!(
                Affine::new([[a, b, c], [d, e, f], [g, h, i]], translation)?,
                &rows,
                report
            )
        }
        "geodetic-shift" => geodetic_shift(table, &rows, report),
        "published-sets" => table.rows().try_for_each(|row| published_set(row, report)),
        "similarity-fit" => similarity_fit(table, report),
        other => unknown("kind", other),
    }
}

fn parameters(table: &Table, key: &str) -> Outcome<HelmertParameters> {
    let convention = match table.text("convention")? {
        "position-vector" => Convention::PositionVector,
        "coordinate-frame" => Convention::CoordinateFrame,
        other => return unknown("convention", other),
    };
    let [tx, ty, tz, rx, ry, rz, scale] = table.numbers(key)?;
    Ok(HelmertParameters::from_published(
        convention,
        [tx, ty, tz],
        [rx, ry, rz],
        scale,
    ))
}

fn helmert(table: &Table, parameters: HelmertParameters) -> Outcome<Helmert> {
    let helmert = match table.text("matrix")? {
        "exact" => Helmert::exact(parameters)?,
        "small-angle" => Helmert::small_angle(parameters)?,
        other => return unknown("matrix", other),
    };
    Ok(match table.get("pivot") {
        Some(_) => helmert.about(table.numbers::<3>("pivot")?.into())?,
        None => helmert,
    })
}

fn time_dependent(table: &Table, row: Row, report: &mut Report) -> Outcome {
    let [reference] = table.numbers("reference-epoch")?.map(Epoch);
    let [epoch] = row.numbers(["epoch"])?.map(Epoch);
    let moving = TimeDependentHelmert::new(
        parameters(table, "parameters")?,
        parameters(table, "rates")?,
        reference,
    );
    compare!(moving.at(epoch)?, &[row], report)
}

fn geodetic_shift(table: &Table, rows: &[Row], report: &mut Report) -> Outcome {
    let formula = match table.text("formula")? {
        "one-pass" => Formula::DifferentialOnePass,
        "two-pass" => Formula::DifferentialTwoPass,
        "molodensky" => Formula::Molodensky,
        "abridged-molodensky" => Formula::AbridgedMolodensky,
        other => return unknown("formula", other),
    };
    let source = ellipsoid!(table, "source-ellipsoid");
    let target = ellipsoid!(table, "target-ellipsoid");
    let shift = GeodeticShift::new(source, target, parameters(table, "parameters")?, formula)?;
    let position = Geodetic::from_lon_lat_height;
    report.conversion(
        rows,
        [
            Point::GEODETIC,
            Point::Geodetic(["target_longitude", "target_latitude", "target_height"]),
        ],
        (
            &|p| Ok(shift.forward(position(p)?)?.to_lon_lat_height()),
            &|points| Ok(shift.forward_batch(points)?),
        ),
        (
            &|p| Ok(shift.inverse(position(p)?)?.to_lon_lat_height()),
            &|points| Ok(shift.inverse_batch(points)?),
        ),
    )
}

fn published_set(row: Row, report: &mut Report) -> Outcome {
    let name = row.text("name")?;
    let mut sets = published::GEM6.iter().chain(published::GOST_32453_2017);
    let Some(set) = sets.find(|set| set.source() == name) else {
        return unknown("source frame", name);
    };
    let columns = ["tx", "ty", "tz", "rx", "ry", "rz", "scale"];
    let mut pairs = columns.into_iter().zip(set.parameters().to_array());
    pairs.try_for_each(|(column, value)| report.cell("parameter", row, column, value, 6))
}

fn similarity_fit(table: &Table, report: &mut Report) -> Outcome {
    let pair = |row| Ok(Pair::new(Point::XYZ.read(row)?, TARGET.read(row)?));
    let pairs = table.rows().map(pair).collect::<Outcome<Vec<_>>>()?;
    let fit = Estimator::new(Model::Helmert)
        .with_method(table.text("method")?.parse()?)
        .with_distance_scale(table.text("distance-scale")?.parse()?)
        .solve(&pairs)?;

    let transform = fit.transform();
    let [a, b, c] = transform.matrix()[0];
    let scale = a.hypot(b).hypot(c);
    let rotation = transform
        .matrix()
        .map(|row| row.map(|element| element / scale));
    let square = |pair: &Pair| {
        (transform.forward(pair.source()) - pair.target())
            .length()
            .0
            .powi(2)
    };
    let rms = (pairs.iter().map(square).sum::<f64>() / (3 * pairs.len()) as f64).sqrt();
    report.field("rotation", table, "rotation", rotation.as_flattened(), 9)?;
    report.field(
        "translation",
        table,
        "translation",
        &transform.translation().to_array(),
        4,
    )?;
    report.field("scale", table, "scale", &[scale], 9)?;
    report.field("rms", table, "rms", &[rms], 4)
}
