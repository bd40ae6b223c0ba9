use geo_crs::{AxisOrder, Crs, CrsError, CrsKind, EpsgSystem};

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
        &format!("\u{feff}{}\r\n\0", ESRI_GK7.replace(',', ",\r\n  ")),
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

#[test]
fn a_meridian_among_grads_is_read_in_either_unit_or_refused() {
    let meridian = |keyword: &str, value: &str| {
        let cs = if keyword == "GEOGCS" {
            ""
        } else {
            "CS[ellipsoidal,2],"
        };
        let datum = r#"DATUM["D_NTF",SPHEROID["Clarke_1880_IGN",6378249.2,293.4660212936265]]"#;
        let text = format!(
            r#"{keyword}["NTF",{datum},PRIMEM["Paris",{value}],{cs}UNIT["grad",0.01570796326794897]]"#
        );
        Crs::parse(&text).ok().map(|system| system.prime_meridian())
    };
    for keyword in ["GEOGCS", "GEOGCRS"] {
        let paris = Some(crs("EPSG:4807").prime_meridian());
        assert_eq!(meridian(keyword, "2.33722917"), paris);
        assert_eq!(meridian(keyword, "2.5969213"), paris);
        assert_eq!(meridian(keyword, "2.4"), None);
    }
}

#[test]
fn axis_order_is_that_of_cs2cs() {
    for text in [
        "EPSG:4326",
        "wgs84",
        "EPSG:28407",
        "sk42/gk",
        "gsk2011/gk7",
        "+proj=longlat +ellps=krass +axis=neu",
    ] {
        assert_eq!(crs(text).axis_order(), AxisOrder::NorthEast, "{text}");
    }
    for text in [
        "OGC:CRS84",
        "+init=epsg:4326",
        "wgs84/utm37n",
        "EPSG:4978",
        ESRI_GK7,
        MSK_PROJ,
        MSK_MAPINFO,
    ] {
        assert_eq!(crs(text).axis_order(), AxisOrder::EastNorth, "{text}");
    }
}

#[test]
fn short_names_find_their_epsg_codes() {
    let cases = [
        ("sk42/gk7", 28407),
        ("sk42/gk32", 28432),
        ("sk42/3gk13", 2529),
        ("wgs84/utm18s", 32718),
        ("WGS 84 / UTM zone 37N", 32637),
        ("etrs89/utm32north", 25832),
        ("pz90.11/xyz", 7679),
        ("itrf2014/xyz", 7789),
    ];
    for (name, code) in cases {
        assert_eq!(crs(name).epsg(), Some(code), "{name}");
    }
    assert_eq!(Crs::short_names().count(), 23);
    assert!(
        crs("wgs84/utm18s")
            .note()
            .unwrap()
            .contains("southern hemisphere")
    );
    assert_eq!(crs("EPSG:28407").geographic().epsg(), Some(4284));
    assert_eq!(crs("wgs84/utm37n").geographic().epsg(), Some(4326));
}

#[test]
fn a_code_is_dropped_from_an_edited_definition() {
    let cited = ESRI_GK7.replace("1.0]]", r#"1.0],AUTHORITY["EPSG","28407"]]"#);
    assert_eq!(crs(&cited).epsg(), Some(28407));
    assert_eq!(crs(&cited.replace("39.0", "38.5")).epsg(), None);
}

#[test]
fn swapped_axes_are_implausible() {
    let cases = [
        ("EPSG:28407", MOSCOW_GK7),
        ("sk42/gk", MOSCOW_GK7),
        (ESRI_GK7, MOSCOW_GK7),
        (MSK_PROJ, MSK_POINT),
        ("EPSG:4277", [0.118, 52.2, 0.0]),
        ("wgs84", [131.9, 43.1, 0.0]),
        (
            "+proj=utm +zone=37 +ellps=WGS84",
            [412_007.0, 6_179_150.0, 0.0],
        ),
        (
            "+proj=lcc +lat_1=44 +lat_2=49 +lat_0=46.5 +x_0=7e5 +y_0=66e5 +ellps=GRS80",
            [65e4, 686e4, 0.0],
        ),
    ];
    for (text, [east, north, height]) in cases {
        assert!(crs(text).is_plausible([east, north, height]), "{text}");
        assert!(
            !crs(text).is_plausible([north, east, height]),
            "{text} swapped"
        );
    }
    assert!(crs("sk42").is_plausible([-173.2, 64.4, 0.0]));
}

#[test]
fn the_table_holds_every_grid_on_a_known_projection() {
    let mut current = 0;
    for system in EpsgSystem::all() {
        match Crs::from_epsg(system.code()) {
            Ok(crs) if crs.vertical().is_some() => assert_eq!(crs.epsg(), Some(system.code())),
            Ok(crs) => {
                current += usize::from(crs.kind() == CrsKind::Projected && !system.is_deprecated())
            }
            Err(CrsError::UnsupportedProjection { .. } | CrsError::GravityHeights { .. }) => {}
            Err(error) => assert!(system.is_deprecated(), "EPSG:{}: {error}", system.code()),
        }
    }
    // In proj.db: 4,990 on transverse Mercator and the usual Lamberts, and 255 on the other methods.
    assert_eq!(current, 4990 + 255);
}

#[test]
fn search_puts_the_plain_answer_first() {
    let cases = [
        ("EPSG:28407", 28407),
        ("sk42 gk zone 7", 28407),
        ("wgs84 utm37n", 32637),
        ("british national grid", 27700),
        ("Pulkovo 1942", 4284),
    ];
    for (query, code) in cases {
        assert_eq!(
            EpsgSystem::search(query).first().map(EpsgSystem::code),
            Some(code),
            "{query}"
        );
    }
    assert!(EpsgSystem::search("no such place").is_empty());
    assert!(
        crs("sk42")
            .shifts()
            .iter()
            .any(|shift| shift.code() == 5044)
    );
}

#[test]
fn a_cone_that_programs_read_differently_gets_a_note() {
    let has_note = |keys| {
        crs(&format!("+proj=lcc +datum=WGS84 +lat_1=50 {keys}"))
            .note()
            .is_some()
    };
    assert_eq!(
        ["", "+lat_0=45", "+lat_0=50", "+lat_2=50"].map(has_note),
        [true, true, false, false]
    );
}
