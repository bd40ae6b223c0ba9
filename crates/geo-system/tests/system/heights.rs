use geo_ellipsoid::{HeightKind, Metres};

use super::*;

#[test]
fn compound_systems_are_read_in_every_form_and_written_back() {
    let geographic = r#"GEOGCS["NAD83",DATUM["North_American_Datum_1983",SPHEROID["GRS 1980",6378137,298.257222101]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]"#;
    let gdal = r#"VERT_CS["NAVD88 - Geoid12B (ftUS)",VERT_DATUM["NAVD 88",2005,AUTHORITY["EPSG","5103"]],UNIT["US survey foot",0.304800609601219],AXIS["Up",UP]]"#;
    let esri = r#"VERTCS["NAVD_1988",VDATUM["North_American_Vertical_Datum_1988"],PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],UNIT["Foot_US",0.3048006096012192]]"#;
    for text in [
        "EPSG:4269+6360".into(),
        "epsg:4269 + EPSG:6360".into(),
        "urn:ogc:def:crs,crs:EPSG::4269,crs:EPSG::6360".into(),
        format!(r#"COMPD_CS["both",{geographic},{gdal}]"#),
        format!("{geographic},{esri}"),
        format!("{},{esri}]", &geographic[..geographic.len() - 1]),
        format!(
            "{geographic},{}",
            esri.replace(r#""Foot_US",0.3048006096012192"#, r#""US survey foot",1.0"#)
        ),
    ] {
        for system in [crs(&text), crs(&crs(&text).to_wkt().unwrap())] {
            let heights = system.vertical().unwrap();
            assert_eq!(
                (heights.epsg(), heights.datum_epsg()),
                (Some(6360), Some(5103)),
                "{text}"
            );
            assert!((system.height_unit().0 - Metres::US_SURVEY_FOOT.0).abs() < 1e-15);
        }
    }
    assert_eq!(
        crs("EPSG:27700+5701").to_string(),
        "EPSG:7405 OSGB36 / British National Grid + ODN height"
    );
    assert_eq!(
        crs("wgs84/utm32n+5773").to_string(),
        "EPSG:32632+5773 WGS 84 / UTM zone 32N + EGM96 height"
    );
    assert!(crs("EPSG:32632+4979").vertical().is_none());
    assert!(
        crs(&crs("EPSG:4611+5739").to_wkt().unwrap())
            .vertical()
            .unwrap()
            .is_depth()
    );

    let own = crs("sk42/gk7").with_geoid("my grids/a.gtx").unwrap();
    for text in [own.to_wkt().unwrap(), own.to_proj().unwrap()] {
        assert_eq!(
            Vec::from_iter(crs(&text).vertical().unwrap().geoid_files()),
            ["a.gtx"]
        );
    }
    assert!(crs("EPSG:7405").to_proj().is_err() && crs("EPSG:7405").to_mapinfo().is_err());
}

#[test]
fn esris_names_of_vertical_systems_are_known() {
    let baltic = r#"VERTCS["Baltic",VDATUM["Baltic_Sea"],PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],UNIT["Meter",1.0]]"#;
    assert_eq!(
        crs(&format!("{ESRI_GK7},{baltic}"))
            .vertical()
            .unwrap()
            .epsg(),
        Some(5705)
    );
}

#[test]
fn only_a_3d_system_calls_its_heights_ellipsoidal() {
    for (text, kind) in [
        ("wgs84", HeightKind::NotStated),
        ("EPSG:32632", HeightKind::NotStated),
        ("EPSG:4979", HeightKind::Ellipsoidal),
        ("EPSG:32632+4979", HeightKind::Ellipsoidal),
        ("wgs84/xyz", HeightKind::Ellipsoidal),
        ("EPSG:7405", HeightKind::InVerticalSystem),
    ] {
        assert_eq!(crs(text).height_kind(), kind, "{text}");
        assert_eq!(
            crs(&crs(text).to_wkt().unwrap()).height_kind(),
            kind,
            "{text}"
        );
    }
    assert_eq!(crs("EPSG:4979").geographic().epsg(), Some(4326));
}

#[test]
fn heights_take_the_unit_of_the_positions_unless_they_have_their_own() {
    let denver = crs("EPSG:2232").with_heights_in_own_unit();
    assert_eq!(denver.height_unit(), Metres::US_SURVEY_FOOT);
    assert_eq!(denver.to_wkt(), crs("EPSG:2232").to_wkt());
    for text in [
        "EPSG:2232+5703",
        "+proj=utm +zone=13 +datum=NAD83 +units=us-ft +vunits=m",
    ] {
        assert_eq!(
            crs(text).with_heights_in_own_unit().height_unit(),
            Metres(1.0)
        );
    }
    let moved = crs("EPSG:26913")
        .with_heights_of(&crs("EPSG:2232+6360"))
        .unwrap();
    let moved = moved.with_height_unit(Metres(1.0)).unwrap();
    assert_eq!(
        moved.to_string(),
        "EPSG:26913+5703 NAD83 / UTM zone 13N + NAVD88 height"
    );
}
