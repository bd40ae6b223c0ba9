//! Where polynomials stand in for closed formulas: inside each band, at its edges and beyond.
//! The expected values are those formulas (Snyder 1987; EPSG Guidance Note 7-2) in mpmath, with 40 digits.

use geo_proj::*;

use crate::{WGS84, at, degrees, gap};

const NANOMETRES: f64 = 3.0;

fn origin(latitude: f64) -> Origin {
    Origin::new(degrees(latitude), Angle::ZERO)
}

/// A row is a latitude, an easting and a northing.
fn check(projection: &dyn Projection, longitude: f64, rows: &[[f64; 3]]) {
    let mut batch = Vec::from_iter(rows.iter().map(|row| [longitude, row[0]]));
    projection.forward_batch((&mut batch).into()).unwrap();
    for (&[latitude, easting, northing], in_batch) in rows.iter().zip(batch) {
        let position = at(latitude, longitude);
        let found = projection.forward(position).unwrap();
        assert_eq!([found.easting, found.northing], in_batch);
        let miss = 1e9 * (found.easting - easting).hypot(found.northing - northing);
        assert!(miss < NANOMETRES, "{miss} nm at {latitude}");
        let back = 1e9 * gap(projection.inverse(found).unwrap(), position);
        assert!(back < 2.0 * NANOMETRES, "{back} nm back at {latitude}");
    }
}

#[test]
fn a_cone_in_middle_latitudes() {
    check(
        &Lambert::two_parallels(WGS84, origin(55.0), [48.0, 62.0].map(degrees)).unwrap(),
        7.0,
        &[
            [40.99, 600251.252453363, -1531071.5038227946],
            [41.0, 600137.7093958822, -1529943.6411679112],
            [47.3, 529302.8555306813, -826316.4171768515],
            [55.0, 443873.1789024543, 22286.254140352587],
            [66.1, 320124.3745083226, 1251526.1403940318],
            [69.0, 287097.0925256268, 1579597.611843354],
            [69.01, 286982.3613038313, 1580737.2769473537],
        ],
    );
}

#[test]
fn a_cone_that_is_nearly_a_cylinder() {
    check(
        &Lambert::one_parallel(WGS84, origin(-1.0)).unwrap(),
        -3.0,
        &[
            [-21.01, -331842.8677915999, -2259970.050573609],
            [-21.0, -331843.94422036875, -2258792.088698525],
            [-1.5, -333857.38025261206, -55440.643132074474],
            [12.7, -335305.68961997016, 1529479.1095160495],
            [19.0, -335971.4775188924, 2258066.810361139],
            [19.01, -335972.5534144086, 2259244.188685027],
        ],
    );
}

#[test]
fn a_cone_near_the_pole() {
    check(
        &Lambert::two_parallels(WGS84, origin(-82.5), [-80.0, -85.0].map(degrees)).unwrap(),
        40.0,
        &[
            [-85.51, 322635.9132062854, -452368.7354146342],
            [-85.49, 324062.6002934031, -450648.4985389645],
            [-83.0, 501510.64385018405, -236689.4105244239],
            [-79.51, 750160.38546193, 63121.57010933401],
            [-79.49, 751586.5008923783, 64841.11770640048],
        ],
    );
}

#[test]
fn a_conformal_sphere() {
    check(
        &ObliqueStereographic::new(WGS84, origin(58.0)).unwrap(),
        4.0,
        &[
            [49.99, 288131.75510946056, -884839.5504689584],
            [50.0, 288068.4703470868, -883723.1519635605],
            [57.2, 241683.1684852753, -81971.79337684718],
            [63.5, 199571.1051677176, 619392.6203046091],
            [66.0, 182405.27766573709, 898643.5417158256],
            [66.01, 182336.0544642278, 899762.2226089976],
        ],
    );
}

#[test]
fn a_city_plane() {
    check(
        &ColombiaUrban::new(WGS84, origin(45.0), Metres(10_000.0)).unwrap(),
        4.5,
        &[
            [40.0, 384873.83085244516, -544957.2754608842],
            [42.2, 372240.42168708006, -300830.5336721774],
            [45.0, 355366.11829017126, 9867.864864198802],
            [49.99, 323202.90348881396, 563580.5726231211],
        ],
    );
}
