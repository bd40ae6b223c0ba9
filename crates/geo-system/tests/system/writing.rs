use super::*;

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
