use geo_system::{AxisOrder, CrsError, EpsgSystem};

use super::*;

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
            .to_string()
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
    // In proj.db: 5,417, of which 13 are on other methods.
    assert_eq!(current, 5417 - 13);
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

#[test]
fn the_axis_called_x_is_known() {
    let x_is_north = |code| Crs::from_epsg(code).unwrap().x_is_north();
    assert_eq!(
        [28407, 9945, 3795, 32637].map(x_is_north),
        [Some(true), Some(true), Some(false), None]
    );
}

#[test]
fn a_zone_is_found_with_and_without_its_prefix() {
    let twin = |code| {
        Crs::from_epsg(code)
            .unwrap()
            .with_other_prefix()
            .map(|(crs, added)| (crs.epsg().unwrap(), added))
    };
    assert_eq!(twin(25832), Some((4647, 32e6)));
    assert_eq!(twin(4647), Some((25832, -32e6)));
    assert_eq!(twin(27700), None);
}
