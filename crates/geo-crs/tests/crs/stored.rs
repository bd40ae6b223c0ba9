use super::*;

/// The stored form. Every later release must read this text and give the same coordinates.
const STORED: &str = r#"{
  "name": "Synthetic",
  "epsg": 1,
  "datum": {
    "name": "Pulkovo 1942",
    "epsg": 6284,
    "ellipsoid": { "name": "Krassowsky 1940", "semi_major_axis": 6378245.0, "inverse_flattening": 298.3 },
    "prime_meridian": 0.0,
    "bound": { "to_epsg_datum": 6326, "position_vector": [23.57, -140.95, -79.8, 0.0, 0.35, 0.79, -0.22] }
  },
  "coordinates": {
    "type": "transverse-mercator",
    "origin": { "latitude": 0.0, "longitude": 39.0, "scale": 1.0, "false_easting": 7500000.0, "false_northing": 0.0 }
  },
  "unit": { "name": "metre", "metres": 1.0 },
  "height_unit": { "name": "metre", "metres": 1.0 },
  "axes": ["north", "east"],
  "area": { "name": "Box", "bounds": { "west": 36.0, "south": 41.0, "east": 42.0, "north": 70.0 } }
}"#;

#[test]
fn the_stored_form_rules_over_its_code() {
    let source: Crs = serde_json::from_str(STORED).unwrap();
    let shift = Shift::select(&source, &crs("wgs84"), &[], None).unwrap();
    check_pipeline(
        &Pipeline::new(&source, &crs("wgs84"), &shift).unwrap(),
        MOSCOW_GK7,
        MOSCOW_WGS84,
    );
    assert_eq!(
        serde_json::to_value(&source).unwrap(),
        serde_json::from_str::<serde_json::Value>(STORED).unwrap()
    );
}

#[test]
fn storing_loses_nothing() {
    for text in [
        "wgs84",
        "pz90.11/xyz",
        "sk42/gk",
        "EPSG:2263",
        "EPSG:2046",
        "EPSG:27572",
        MSK_MAPINFO,
        "+proj=longlat +R=1737400",
    ] {
        let stored = serde_json::to_string(&crs(text)).unwrap();
        assert_eq!(serde_json::from_str::<Crs>(&stored).unwrap(), crs(text));
    }
}

#[test]
fn a_damaged_system_is_refused() {
    let damage = [
        ("298.3", "-1"),
        ("\"scale\": 1.0", "\"scale\": 0"),
        ("\"metres\": 1.0", "\"metres\": 0"),
        ("\"east\"]", "\"south\"]"),
        ("-0.22", "-1e6"),
        ("70.0", "170.0"),
        ("\"bound\"", "\"bond\""),
    ];
    for (right, wrong) in damage {
        assert!(
            serde_json::from_str::<Crs>(&STORED.replace(right, wrong)).is_err(),
            "{wrong}"
        );
    }
}
