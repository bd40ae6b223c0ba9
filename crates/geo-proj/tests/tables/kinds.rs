//! What each kind of table asks of this crate.

use geo_proj::*;

use crate::harness::{Outcome, Point, Report, Row, Table, ellipsoid, unknown};

fn compare(projection: &dyn Projection, rows: &[Row], report: &mut Report) -> Outcome {
    report.conversion(
        rows,
        [Point::Surface, Point::Grid],
        (
            &|p| {
                Ok(projection
                    .forward(Geodetic::from_lon_lat_height(p)?)?
                    .to_array())
            },
            &|points| Ok(projection.forward_batch(points.into())?),
        ),
        (
            &|p| Ok(projection.inverse(p.into())?.to_lon_lat_height()),
            &|points| Ok(projection.inverse_batch(points.into())?),
        ),
    )?;
    // A distortion from differences has noise in its last digits, which differs between processors.
    let angle_decimals = report.sure_decimals("convergence")?.min(8);
    let scale_decimals = report.sure_decimals("scale")?.min(10);
    rows.iter().try_for_each(|&row| {
        let distortion = projection.distortion(position(row)?)?;
        report.cell(
            "convergence",
            row,
            "convergence",
            distortion.convergence.degrees(),
            angle_decimals,
        )?;
        report.cell("scale", row, "scale", distortion.scale, scale_decimals)?;
        if row.text("parallel_scale").is_ok() {
            let across = distortion.parallel_scale.unwrap_or(distortion.scale);
            report.cell("scale", row, "parallel_scale", across, scale_decimals)?;
        }
        Ok(())
    })
}

pub(crate) fn check(table: &Table, report: &mut Report) -> Outcome {
    let rows: Vec<_> = table.rows().collect();
    match table.text("kind")? {
        "transverse-mercator" => {
            let projection =
                TransverseMercator::new(ellipsoid!(table, "ellipsoid"), origin(table)?)?;
            compare(&projection, &rows, report)
        }
        "lambert" => compare(&lambert(table)?, &rows, report),
        "projection" => compare(&*projection(table)?, &rows, report),
        "gauss-kruger" => table
            .rows()
            .try_for_each(|row| gauss_kruger(table, row, report)),
        "utm" => table.rows().try_for_each(|row| utm(row, report)),
        other => unknown("kind", other),
    }
}

fn position(row: Row) -> Outcome<Geodetic> {
    Ok(Geodetic::from_lon_lat_height(Point::Surface.read(row)?)?)
}

fn origin(table: &Table) -> Outcome<Origin> {
    let [latitude, longitude] = table.numbers("origin")?.map(Angle::from_degrees);
    let [scale] = table.numbers("scale")?;
    let [easting, northing] = table.numbers("false-origin")?.map(Metres);
    Ok(Origin::new(latitude, longitude)
        .with_scale(scale)
        .with_false_origin(easting, northing))
}

fn lambert(table: &Table) -> Outcome<Lambert> {
    let (ellipsoid, origin) = (ellipsoid!(table, "ellipsoid"), origin(table)?);
    if table.get("parallels").is_none() {
        return Ok(Lambert::one_parallel(ellipsoid, origin)?);
    }
    let parallels = table.numbers("parallels")?.map(Angle::from_degrees);
    Ok(Lambert::two_parallels(ellipsoid, origin, parallels)?)
}

fn projection(table: &Table) -> Outcome<Box<dyn Projection>> {
    let (ellipsoid, origin) = (ellipsoid!(table, "ellipsoid"), origin(table)?);
    let one = || table.numbers("parameters").map(|[value]| value);
    let parallel = || one().map(Angle::from_degrees);
    let two = || {
        table
            .numbers::<2>("parameters")
            .map(|values| values.map(Angle::from_degrees))
    };
    let krovak =
        || -> Outcome<Krovak> { Ok(Krovak::new(ellipsoid, origin, two()?[0], two()?[1])?) };
    Ok(match table.text("method")? {
        "mercator" => Box::new(Mercator::new(ellipsoid, origin)?),
        "mercator-b" => Box::new(Mercator::with_standard_parallel(
            ellipsoid,
            origin,
            parallel()?,
        )?),
        "web-mercator" => Box::new(Mercator::web(ellipsoid, origin)?),
        "polar-stereographic" => Box::new(PolarStereographic::new(ellipsoid, origin)?),
        "polar-stereographic-b" => Box::new(PolarStereographic::with_standard_parallel(
            ellipsoid,
            origin,
            parallel()?,
        )?),
        "oblique-stereographic" => Box::new(ObliqueStereographic::new(ellipsoid, origin)?),
        "stereographic" => Box::new(ObliqueStereographic::snyder(ellipsoid, origin)?),
        "oblique-mercator-a" => Box::new(ObliqueMercator::from_natural_origin(
            ellipsoid,
            origin,
            two()?[0],
            two()?[1],
        )?),
        "oblique-mercator-b" => Box::new(ObliqueMercator::new(
            ellipsoid,
            origin,
            two()?[0],
            two()?[1],
        )?),
        "swiss" => Box::new(ObliqueMercator::swiss(ellipsoid, origin)?),
        "krovak" => Box::new(krovak()?),
        "krovak-modified" => Box::new(krovak()?.modified()),
        "cassini" => Box::new(Cassini::new(ellipsoid, origin)?),
        "albers" => Box::new(Albers::new(ellipsoid, origin, two()?)?),
        "azimuthal-equal-area" => Box::new(AzimuthalEqualArea::new(ellipsoid, origin)?),
        "azimuthal-equidistant" => Box::new(AzimuthalEquidistant::new(ellipsoid, origin)?),
        "polyconic" => Box::new(Polyconic::new(ellipsoid, origin)?),
        "cylindrical-equal-area" => {
            Box::new(CylindricalEqualArea::new(ellipsoid, origin, parallel()?)?)
        }
        "equidistant-cylindrical" => {
            Box::new(EquidistantCylindrical::new(ellipsoid, origin, parallel()?)?)
        }
        "equal-earth" => Box::new(EqualEarth::new(ellipsoid, origin)?),
        "colombia-urban" => Box::new(ColombiaUrban::new(ellipsoid, origin, Metres(one()?))?),
        "new-zealand" => Box::new(NewZealandMapGrid::new(ellipsoid, origin)?),
        other => return Err(format!("`{other}` is not a projection's method").into()),
    })
}

fn gauss_kruger(table: &Table, row: Row, report: &mut Report) -> Outcome {
    let (width, half) = match table.text("zone-width")? {
        "6" => (ZoneWidth::SixDegrees, 3.0),
        "3" => (ZoneWidth::ThreeDegrees, 1.5),
        other => return unknown("zone width", other),
    };
    let ellipsoid = ellipsoid!(table, "ellipsoid");
    let zone: u32 = row.text("zone")?.parse()?;
    let forced = GaussKruger::new(ellipsoid, width, zone)?;
    compare(&forced, &[row], report)?;

    let [longitude, _, _] = Point::Surface.read(row)?;
    let offset = Angle::from_degrees(longitude - 3.0 - 2.0 * half * f64::from(zone - 1)).wrapped();
    if (-half..half).contains(&offset.degrees()) {
        let automatic = GaussKrugerZones::new(ellipsoid, width)?;
        let grid = automatic.forward(position(row)?)?;
        report.point(row, "automatic zone", Point::Grid, grid.to_array())?;
        let found = automatic.inverse(Point::Grid.read(row)?.into())?;
        report.point(
            row,
            "zone from the prefix",
            Point::Surface,
            found.to_lon_lat_height(),
        )?;
    }
    Ok(())
}

fn utm(row: Row, report: &mut Report) -> Outcome {
    let zone = UtmZone::at(position(row)?)?;
    let side = if zone.hemisphere() == Hemisphere::North {
        'n'
    } else {
        's'
    };
    let (found, expected) = (format!("{:02}{side}", zone.number()), row.text("zone")?);
    if found != expected {
        return Err(format!(
            "row {} falls in zone {found}, not {expected}",
            row.index + 1
        )
        .into());
    }
    compare(&Utm::new(Ellipsoid::WGS84, zone)?, &[row], report)
}
