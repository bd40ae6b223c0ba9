use super::*;

#[test]
fn every_spelling_of_a_grid_is_on_its_datum() {
    let ellipsoidal = r#",VERTCS["Pulkovo_1942",DATUM["D_Pulkovo_1942",SPHEROID["Krasovsky_1940",6378245.0,298.3]],PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],UNIT["Meter",1.0]]"#;
    for text in [
        "EPSG:28407",
        " epsg:28407\n",
        "28407",
        "urn:ogc:def:crs:EPSG::28407",
        "http://www.opengis.net/def/crs/EPSG/0/28407",
        "+init=epsg:28407 +no_defs",
        "sk42/gk7",
        "SK-42/GK",
        "СК-42/ГК7",
        ESRI_GK7,
        &format!("{}\r\n\0", ESRI_GK7.replace(',', ",\r\n  ")),
        &ESRI_GK7.replace('[', "(").replace(']', ")"),
        &ESRI_GK7.replace("D_Pulkovo_1942", "Pulkovo_1942"),
        &ESRI_GK7.replace("D_Pulkovo_1942", "СК-42"),
        &format!("{ESRI_GK7}{ellipsoidal}"),
        r#"CoordSys Earth Projection 8, 1001, "m", 39, 0, 1, 7500000, 0 Bounds (0, 0) (1e7, 1e7)"#,
        r#""GK zone 7\p28407", 8, 1013, 7, 39, 0, 1, 7500000, 0"#,
    ] {
        let pipeline = best("EPSG:4284", text, MOSCOW);
        assert!(pipeline.shift().is_same_datum(), "{text}");
        check_pipeline(&pipeline, MOSCOW, MOSCOW_GK7);
    }
}

#[test]
fn every_spelling_of_a_bound_grid_has_the_same_rotations() {
    let wkt1 = ESRI_GK7
        .replace(
            "298.3]",
            "298.3],TOWGS84[23.57,-140.95,-79.8,0,0.35,0.79,-0.22]",
        )
        .replace("7500000.0", "2250000")
        .replace("Northing\",0.0", "Northing\",-5712900.566")
        .replace("39.0", "38.48333333333");
    let wkt2 = crs(MSK_PROJ).to_wkt().unwrap();
    let coordinate_frame = wkt2
        .replace(
            "Position Vector transformation",
            "Coordinate Frame rotation",
        )
        .replace("9606", "9607")
        .replace(",0.35,", ",-0.35,")
        .replace(",0.79,", ",-0.79,");
    for text in [
        MSK_PROJ,
        &MSK_PROJ
            .replace("38.48333333333", "38d29'E")
            .replace(',', ", "),
        &MSK_PROJ.replace('+', ""),
        &format!("+title=MSK 50, zone 2 {MSK_PROJ} +units=m +no_defs +type=crs"),
        MSK_MAPINFO,
        r#""МСК-50, зона 2", 8, 9999, 3, 23.57, -140.95, -79.8, 0, -0.35, -0.79, -0.22, 0, 7, 38.48333333333, 0, 1, 2250000, -5712900.566"#,
        &wkt1,
        &wkt2,
        &coordinate_frame,
    ] {
        check(text, "wgs84", MSK_POINT, MSK_POINT_WGS84);
    }
}

#[test]
fn units_meridians_and_directions_are_honoured() {
    check(
        "EPSG:4269",
        "EPSG:2263",
        [-74.0, 40.7, 100.0],
        [984_250.0, 194_305.338_94, 100.0],
    );
    check(
        "EPSG:4148",
        "EPSG:2046",
        [15.5, -25.0, 100.0],
        [-50_475.459_86, 2_766_147.248_49, 100.0],
    );
    // EPSG gives this system in grads, but points are in degrees, from Paris.
    check(
        "EPSG:4807",
        "EPSG:27572",
        [0.5, 47.0, 100.0],
        [638_025.094_87, 2_222_351.941_32, 100.0],
    );
    let feet = "+proj=longlat +datum=WGS84 +vunits=ft";
    check("wgs84", feet, [1.0, 2.0, 30.48], [1.0, 2.0, 100.0]);
    check(
        "wgs84",
        "+proj=geocent +datum=WGS84 +units=km",
        [0.0, 0.0, 0.0],
        [6378.137, 0.0, 0.0],
    );
}
