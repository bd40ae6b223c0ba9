use geo_system::{CrsError, MAX_DEFINITION_BYTES};

use super::*;

#[test]
fn bad_systems() {
    let esri = |right: &str, wrong: &str| ESRI_GK7.replace(right, wrong);
    let vertical =
        r#"VERT_CS["Baltic 1977 height",VERT_DATUM["Baltic 1977",2005],UNIT["metre",1]]"#;
    let texts = [
        "",
        "sk24/gk7",
        "itrf",
        "utm37n",
        "british national grid",
        "Pulkowo 1942",
        "sk42/gk61",
        "sk42/lambert",
        "wgs84/utm18t",
        "wgs84/utm18",
        "EPSG:999999",
        "EPSG:5044",
        "EPSG:8441",
        "EPSG:5701",
        "EPSG:4978+5773",
        "EPSG:7405+5773",
        "EPSG:4326+32632",
        "+proj=robin +ellps=WGS84",
        "+proj=pipeline +step +proj=cart +step +proj=cart",
        "+proj=utm +zone=37",
        "+proj=utm +ellps=WGS84",
        "+proj=utm +zone=37 +ellps=WGS84 +x_0=0",
        "+proj=tmerc +lon0=39 +ellps=krass",
        "+proj=tmerc +lon_0=39 +lon_0=45 +ellps=krass",
        "+proj=tmerc +lon_0=38,5 +ellps=krass",
        "+proj=tmerc +lon_0=39N +ellps=krass",
        "+proj=tmerc +k=0 +ellps=krass",
        "+proj=tmerc +k=1 +k_0=0.9996 +ellps=krass",
        "+proj=tmerc +ellps=krass +units=ft +to_meter=1",
        "+proj=lcc +lat_1=30 +lat_2=-30 +ellps=krass",
        "+proj=longlat +ellps=krasovsky",
        "+proj=longlat +ellps=krass +a=6378137",
        "+proj=longlat +a=6378137",
        "+proj=longlat +ellps=krass +datum=WGS84",
        "+proj=longlat +datum=WGS84 +towgs84=1,2,3",
        "+proj=longlat +ellps=krass +towgs84=1,2,3,4",
        "+proj=longlat +ellps=krass +geoidgrids=egm96_15.gtx,@null",
        "+proj=longlat +ellps=krass +axis=wnu",
        "+proj=geocent +ellps=krass +pm=paris",
        &ESRI_GK7[..200],
        &esri("Gauss_Kruger", "Robinson"),
        &esri("6378245.0", "6378137.0"),
        &esri("39.0", "38,5"),
        &esri("Scale_Factor", "Azimuth"),
        &esri("Latitude_Of_Origin", "Central_Meridian"),
        &esri(r#",UNIT["Meter",1.0]"#, ""),
        &esri("298.3]", "298.3],TOWGS[1,2,3]"),
        &format!(r#"COMPD_CS["GK + Baltic",{ESRI_GK7},{vertical},{vertical}]"#),
        r#"LOCAL_CS["Site"]"#,
        &format!(r#"{MSK_MAPINFO} Affine Units "ft", 1, 0, 0, 0, 1, 0"#),
        &MSK_MAPINFO.replace("38.48", "38,48"),
        &MSK_MAPINFO[..100],
        r#""Robinson", 12, 104, 7, 0"#,
        "CoordSys Earth Projection 1, 44",
    ];
    let line = |text: &str| {
        let shown: String = text.chars().take(60).collect();
        format!("{shown}\n    {}\n", Crs::parse(text).unwrap_err())
    };
    insta::assert_snapshot!(texts.map(line).concat());
}

#[test]
fn size_and_nesting_are_limited() {
    assert_eq!(Crs::parse(&"A[".repeat(30_000)), Err(CrsError::TooDeep));
    let bytes = MAX_DEFINITION_BYTES + 1;
    assert_eq!(
        Crs::parse(&" ".repeat(bytes)),
        Err(CrsError::TooLong { bytes })
    );
    for piece in ["+a=1 ", "+title=\"a ", "1,", "x "] {
        assert!(Crs::parse(&piece.repeat(MAX_DEFINITION_BYTES / piece.len())).is_err());
    }
}

#[test]
fn a_method_with_no_descriptor_is_refused_by_name() {
    // Its parameters are those of a Lambert cone, but its formulas are not.
    assert!(
        Crs::from_epsg(22700)
            .unwrap_err()
            .to_string()
            .contains("Near-Conformal")
    );
}

#[test]
fn parameters_that_a_projection_lacks_are_refused() {
    for (text, cause) in [
        (
            "+proj=cass +k=0.9996 +ellps=GRS80",
            "cannot have the scale factor 0.9996",
        ),
        (
            "+proj=merc +lat_0=10 +ellps=GRS80",
            "cannot have the latitude of origin 10",
        ),
        (
            "+proj=merc +lat_ts=10 +k=0.9 +ellps=GRS80",
            "cannot have the scale factor 0.9",
        ),
        (
            "+proj=stere +lat_0=50 +lat_ts=60 +ellps=GRS80",
            "+lat_ts is not a known key",
        ),
        (
            "+proj=omerc +lat_0=4 +lon_0=115 +alpha=53 +ellps=GRS80",
            "+lon_0 is not a known key",
        ),
        (
            "+proj=aea +lat_1=30 +ellps=GRS80",
            "has no second standard parallel",
        ),
        ("+proj=krovak +ellps=GRS80", "PROJ itself would ignore"),
        ("+proj=nzmg +x_0=0 +ellps=intl", "PROJ itself would ignore"),
        ("+proj=topocentric +ellps=GRS80", "exactly one origin"),
        (
            r#"{"type":"GeographicCRS","datun":{}}"#,
            "`datun` is not known",
        ),
        (r#"{"type":"FeatureCollection"}"#, "JSON of the type"),
    ] {
        let message = Crs::parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
