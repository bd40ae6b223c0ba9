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
        "EPSG:5880",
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
        &esri("Gauss_Kruger", "Polyconic"),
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
        r#""Brazil", 27, 92, 7, -54, 0, 5000000, 10000000"#,
        "CoordSys Earth Projection 1, 44",
    ];
    let line = |text: &str| {
        let shown: String = text.chars().take(60).collect();
        format!("{shown}\n    {}\n", Crs::parse(text).unwrap_err())
    };
    insta::assert_snapshot!(texts.map(line).concat());
}

#[test]
fn shifts_named_and_refused() {
    let bare = "+proj=longlat +ellps=krass";
    let cases = [
        ("sk42", "pz90.11", "", [37.6, 55.75]),
        ("wgs84", MSK_PROJ, "", [37.6, 55.75]),
        ("EPSG:9055", "wgs84", "", [37.6, 55.75]),
        ("sk42", "gsk2011", "gost", [0.0; 2]),
        ("sk42", "wgs84", "25,-141,-80", [0.0; 2]),
        (bare, "wgs84", "", [37.6, 55.75]),
        ("sk42", "wgs84", "", [37.6, -55.75]),
        ("EPSG:4267", "EPSG:4269", "", [-100.0, 40.0]),
        ("itrf2014", "itrf2020", "", [37.6, 55.75]),
        ("sk95", "wgs84", "EPSG:5044", [0.0; 2]),
        (bare, bare, "EPSG:5586", [0.0; 2]),
        ("EPSG:4267", "EPSG:4269", "EPSG:1241", [0.0; 2]),
        ("sk42", "wgs84", "EPSG:4326", [0.0; 2]),
        ("sk42", "wgs84", "1,2,3,4,5,6,7", [0.0; 2]),
        ("sk42", "wgs84", "best", [0.0; 2]),
        ("EPSG:4277", "wgs84", "gost", [0.0; 2]),
    ];
    let line = |(source, target, via, [x, y]): (&str, &str, &str, [f64; 2])| {
        let (source, target) = (crs(source), crs(target));
        let shift = match via {
            "" => Shift::select(&source, &target, &[[x, y, 0.0]], None),
            _ => Shift::parse(via, &source, &target, None),
        };
        let text = shift.map_or_else(|error| format!("error: {error}"), |shift| shift.to_string());
        format!("{source} → {target} [{via}]\n    {text}\n")
    };
    insta::assert_snapshot!(cases.map(line).concat());
}

#[test]
fn unwritable_systems_and_bad_points() {
    let refusals = [
        crs("sk42/gk").to_wkt(),
        crs("sk42/xyz").to_mapinfo(),
        crs("EPSG:2046").to_mapinfo(),
        crs("gsk2011").to_mapinfo(),
    ];
    let point = best("sk42/gk", "sk42", MOSCOW_GK7)
        .forward([412_088.8, 6_181_724.3, 0.0])
        .unwrap_err();
    insta::assert_snapshot!(
        refusals
            .map(|text| format!("{}\n", text.unwrap_err()))
            .concat()
            + &point.to_string()
    );
}
