//! A site calibration as the values that a field controller takes. Their form is that of Trimble
//! Business Center's calibration report.

use geo_crs::fit::{FitModel, Solution};
use geo_ellipsoid::Side;

use crate::section::Section;
use crate::table::{Table, fixed, sexagesimal};

/// A scale beyond this from 1 is that of another unit, which a controller sets apart.
const LARGEST_SCALE: f64 = 0.02;

pub(crate) fn section(solution: &Solution) -> Option<Section> {
    let (record, affine) = (solution.outline(), solution.linear_part());
    let (projection, unit) = (
        &record.calibration.as_ref()?.projection,
        record.report_unit(),
    );
    // A mirrored grid has north first.
    let east_first = |[first, second]: [f64; 2]| {
        if record.mirrored {
            [second, first]
        } else {
            [first, second]
        }
    };
    let on_grid = |place: [f64; 3]| {
        let image = affine.forward(place.into());
        east_first([image.x, image.y])
    };
    let [a, b] = east_first([affine.matrix()[0][0], affine.matrix()[1][0]]);
    let scale = a.hypot(b);
    if record.model != FitModel::SITE
        || record.field.is_some()
        || (scale - 1.0).abs() > LARGEST_SCALE
    {
        return None;
    }
    let mut table = Table::new(["", "Value", ""]);
    let mut row =
        |name: &str, value: String, unit: &str| table.push([name.into(), value, unit.into()]);
    let length = |metres: f64| fixed(unit.count(metres), 4);

    let own = record
        .parameters
        .get("lat_0")
        .zip(record.parameters.get("lon_0"));
    if let Some((latitude, longitude)) = own {
        for (name, angle, letters) in [
            ("Origin latitude", latitude, ["N", "S"]),
            ("Origin longitude", longitude, ["E", "W"]),
        ] {
            row(
                name,
                sexagesimal(3600.0 * angle.value.abs(), 5),
                letters[usize::from(angle.value < 0.0)],
            );
        }
    }
    let ([east, north, _], image) = (record.centroid, on_grid(record.centroid));
    row("Horizontal origin, east", length(east), unit.symbol());
    row("Horizontal origin, north", length(north), unit.symbol());
    row("Translation east", length(image[0] - east), unit.symbol());
    row("Translation north", length(image[1] - north), unit.symbol());
    row(
        "Rotation",
        sexagesimal(-b.atan2(a).to_degrees() * 3600.0, 3),
        "positive clockwise",
    );
    row("Scale factor", fixed(scale, 10), "");

    let mut first = None;
    solution.for_each_point(|point| {
        first = first.or((point.has_height && point.used).then_some(point.source))
    });
    if let Some((plane, place)) = record.heights().zip(first) {
        let [to_east, to_north] = plane.slopes;
        let offset = plane.offset.0
            + to_east * (place[0] - plane.origin[0])
            + to_north * (place[1] - plane.origin[1]);
        row(
            "Vertical origin, east",
            length(on_grid(place)[0]),
            unit.symbol(),
        );
        row(
            "Vertical origin, north",
            length(on_grid(place)[1]),
            unit.symbol(),
        );
        row("Vertical shift", length(offset), unit.symbol());
        // Along the grid's axes, and per unit of its lengths.
        let ppm = |slope: f64| fixed(1e6 * slope / (scale * scale), 3);
        row("Slope east", ppm(a * to_east - b * to_north), "ppm");
        row("Slope north", ppm(b * to_east + a * to_north), "ppm");
    }
    let projection = match own {
        Some(_) => format!(
            "a transverse Mercator on {} with that origin, a scale of 1 and no false easting or northing",
            projection.geographic().name()
        ),
        None => projection.to_string(),
    };
    let geoid = match record
        .geoids
        .iter()
        .any(|geoid| geoid.heights_of == Side::Target)
    {
        true => " Load the geoid too.",
        false => "",
    };
    let remark = format!(
        "The projection is {projection}. The horizontal origin is on it, and the vertical origin is on the grid.{geoid} Check one control point after keying these in."
    );
    Some(Section::new("For a field controller", table).remark([remark]))
}
