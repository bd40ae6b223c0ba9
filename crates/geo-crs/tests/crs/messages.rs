use super::*;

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
