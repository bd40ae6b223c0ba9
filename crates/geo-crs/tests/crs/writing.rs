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
fn what_is_written_reads_back() {
    for text in [
        "wgs84",
        "EPSG:4978",
        "EPSG:28407",
        "EPSG:2263",
        "EPSG:2046",
        "EPSG:27572",
        "EPSG:6201",
    ] {
        let system = crs(text);
        let again = crs(&system.to_wkt().unwrap());
        assert_eq!(
            (again.epsg(), again.axis_order()),
            (system.epsg(), system.axis_order()),
            "{text}"
        );
        assert_eq!(
            crs(&system.to_proj().unwrap()).to_proj(),
            system.to_proj(),
            "{text}"
        );
    }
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

#[test]
fn a_numbered_datum_is_written_only_if_gdal_reads_it_rightly() {
    assert_eq!(
        crs("sk42").to_mapinfo().unwrap(),
        "CoordSys Earth Projection 1, 1001"
    );
    assert!(crs("sk95").to_mapinfo().is_err());
}

#[test]
fn a_name_stays_text() {
    let name = "Site\",ID[\"EPSG\",4326]] +proj=noop";
    let named = crs(MSK_PROJ).with_name(&format!("{name}\n\u{1b}"));
    assert_eq!(crs(&named.to_wkt().unwrap()).name(), name);
    assert_eq!(named.to_proj(), crs(MSK_PROJ).to_proj());
}
