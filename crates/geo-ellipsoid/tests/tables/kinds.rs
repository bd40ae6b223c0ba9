//! What each kind of table asks of this crate.

use geo_ellipsoid::{Angle, Ellipsoid, Geodetic, Metres, TopocentricFrame};

use crate::harness::{Outcome, Point, Report, Row, Table, ellipsoid, unknown};

pub(crate) fn check(table: &Table, report: &mut Report) -> Outcome {
    let rows: Vec<_> = table.rows().collect();
    let ellipsoid = || -> Outcome<_> { Ok(ellipsoid!(table, "ellipsoid")) };
    match table.text("kind")? {
        "ellipsoids" => rows.iter().try_for_each(|&row| named(row, report)),
        "geocentric" => geocentric(ellipsoid()?, &rows, report),
        "topocentric" => {
            let [latitude, longitude, height] = table.numbers("origin")?;
            let origin = Geodetic::from_degrees(latitude, longitude, height)?;
            topocentric(TopocentricFrame::new(ellipsoid()?, origin), &rows, report)
        }
        "meridian" => rows
            .iter()
            .try_for_each(|&row| meridian(ellipsoid()?, row, report)),
        "auxiliary-latitudes" => rows
            .iter()
            .try_for_each(|&row| latitudes(ellipsoid()?, row, report)),
        other => unknown("kind", other),
    }
}

fn named(row: Row, report: &mut Report) -> Outcome {
    let ellipsoid = match row.text("name")? {
        "WGS 84" => Ellipsoid::WGS84,
        "GRS 80" => Ellipsoid::GRS80,
        "Krasovsky" => Ellipsoid::KRASOVSKY,
        "Clarke 1866" => Ellipsoid::CLARKE_1866,
        "Clarke 1880" => Ellipsoid::CLARKE_1880,
        "Bessel" => Ellipsoid::BESSEL,
        "South American 1969" => Ellipsoid::SOUTH_AMERICAN_1969,
        "PZ-90" => Ellipsoid::PZ90,
        "GSK-2011" => Ellipsoid::GSK2011,
        "Airy" => Ellipsoid::AIRY,
        "International" => Ellipsoid::INTERNATIONAL,
        other => return unknown("ellipsoid", other),
    };
    report.cell(
        "axis",
        row,
        "semi_major_axis",
        ellipsoid.semi_major_axis().0,
        3,
    )?;
    report.cell(
        "inverse-flattening",
        row,
        "inverse_flattening",
        1.0 / ellipsoid.flattening(),
        9,
    )
}

fn geocentric(ellipsoid: Ellipsoid, rows: &[Row], report: &mut Report) -> Outcome {
    report.conversion(
        rows,
        [Point::GEODETIC, Point::XYZ],
        (
            &|p| {
                Ok(ellipsoid
                    .to_cartesian(Geodetic::from_lon_lat_height(p)?)
                    .to_array())
            },
            &|points| Ok(ellipsoid.to_cartesian_batch(points)?),
        ),
        (
            &|p| Ok(ellipsoid.to_geodetic(p.into())?.to_lon_lat_height()),
            &|points| Ok(ellipsoid.to_geodetic_batch(points)?),
        ),
    )
}

fn topocentric(frame: TopocentricFrame, rows: &[Row], report: &mut Report) -> Outcome {
    report.conversion(
        rows,
        [Point::XYZ, Point::Linear(["east", "north", "up"])],
        (&|p| Ok(frame.forward(p.into())?.to_array()), &|points| {
            Ok(frame.forward_batch(points)?)
        }),
        (&|p| Ok(frame.inverse(p.into())?.to_array()), &|points| {
            Ok(frame.inverse_batch(points)?)
        }),
    )
}

fn meridian(ellipsoid: Ellipsoid, row: Row, report: &mut Report) -> Outcome {
    let [degrees, arc] = row.numbers(["latitude", "arc"])?;
    let latitude = Angle::from_degrees(degrees);
    let radius = ellipsoid.meridian_radius(latitude);
    for (column, Metres(length)) in [
        ("arc", ellipsoid.meridian_arc(latitude)?),
        ("meridian_radius", radius),
        (
            "prime_vertical_radius",
            ellipsoid.prime_vertical_radius(latitude),
        ),
    ] {
        report.cell("length", row, column, length, 4)?;
    }
    let error = ellipsoid.footpoint_latitude(Metres(arc))? - latitude;
    report.error("length", Some(row), "footpoint", error.radians() * radius.0)
}

fn latitudes(ellipsoid: Ellipsoid, row: Row, report: &mut Report) -> Outcome {
    let [degrees, conformal, isometric] = row.numbers(["latitude", "conformal", "isometric"])?;
    let latitude = Angle::from_degrees(degrees);
    report.cell(
        "angle",
        row,
        "conformal",
        ellipsoid.conformal_latitude(latitude)?.degrees(),
        9,
    )?;
    report.cell(
        "isometric",
        row,
        "isometric",
        ellipsoid.isometric_latitude(latitude)?,
        10,
    )?;
    for (what, found) in [
        (
            "from conformal",
            ellipsoid.latitude_from_conformal(Angle::from_degrees(conformal))?,
        ),
        (
            "from isometric",
            ellipsoid.latitude_from_isometric(isometric)?,
        ),
    ] {
        report.error("angle", Some(row), what, found.degrees() - degrees)?;
    }
    Ok(())
}
