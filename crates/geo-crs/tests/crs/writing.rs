//! `cargo xtask peers` has PROJ and GDAL read what is written here.

use geo_datum::{Convention, HelmertParameters};

use super::*;

#[test]
fn rotations_have_each_formats_signs() {
    let published = HelmertParameters::from_published(
        Convention::CoordinateFrame,
        [23.57, -140.95, -79.8],
        [0.0, -0.35, -0.79],
        -0.22,
    );
    let (unbound, _) = MSK_PROJ.split_once(" +towgs84").unwrap();
    let bound = crs(unbound).bound_to_wgs84(published).unwrap();
    assert_eq!(bound.to_mapinfo().unwrap(), MSK_MAPINFO);
    assert!(
        bound
            .to_proj()
            .unwrap()
            .contains(" +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22 ")
    );
    check(
        &bound.to_wkt().unwrap(),
        "wgs84",
        MSK_POINT,
        MSK_POINT_WGS84,
    );
}

#[test]
fn a_scaled_cone_goes_to_mapinfo_by_its_true_parallels() {
    let text = crs("EPSG:27572").to_mapinfo().unwrap();
    check(
        "EPSG:4807",
        &text,
        [0.5, 47.0, 0.0],
        [638_025.094_87, 2_222_351.941_32, 0.0],
    );
}
