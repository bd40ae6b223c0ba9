//! Every projection, in every format.

use geo_crs::{Crs, Pipeline, Shift};

use crate::{check_pipeline, crs};

/// Both ways within 0.1 mm, from the system's own datum.
#[track_caller]
fn check_grid(system: &Crs, place: [f64; 3], grid: [f64; 3]) {
    let pipeline = Pipeline::new(&system.geographic(), system, &Shift::none()).unwrap();
    let got = pipeline.forward(place).unwrap();
    let miss = (got[0] - grid[0]).hypot(got[1] - grid[1]) * system.unit().0;
    assert!(miss < 2e-4, "{got:?} is not {grid:?} in {system:?}");
    check_pipeline(&pipeline, place, got);
}

/// Each EPSG system with a place, its coordinates, and its other spellings.
fn samples() -> impl Iterator<Item = (Crs, [f64; 3], [f64; 3], Vec<&'static str>)> {
    let lines = include_str!("projections.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'));
    lines.map(|line| {
        let cells: Vec<&str> = line.split('\t').collect();
        let point = |first: usize| {
            [
                cells[first].parse().unwrap(),
                cells[first + 1].parse().unwrap(),
                0.0,
            ]
        };
        (crs(cells[0]), point(1), point(3), cells[5..].to_vec())
    })
}

#[test]
fn each_projection_is_read_as_proj_writes_it() {
    for (system, place, grid, texts) in samples() {
        check_grid(&system, place, grid);
        assert!(system.is_plausible(grid), "{system}");
        for text in texts {
            check_grid(&crs(text), place, grid);
        }
    }
}

#[test]
fn each_projection_is_read_back_from_every_writer() {
    let mut in_mapinfo = 0;
    for (system, place, grid, _) in samples() {
        for text in [system.to_wkt(), system.to_wkt1(), system.to_projjson()] {
            let again = crs(&text.unwrap());
            check_grid(&again, place, grid);
            assert_eq!(
                (again.epsg(), again.axis_order()),
                (system.epsg(), system.axis_order())
            );
        }
        check_grid(&crs(&system.to_proj().unwrap()), place, grid);
        if let Ok(text) = system.to_mapinfo() {
            check_grid(&crs(&text), place, grid);
            in_mapinfo += 1;
        }
        #[cfg(feature = "serde")]
        assert_eq!(
            serde_json::from_str::<Crs>(&serde_json::to_string(&system).unwrap()).unwrap(),
            system
        );
    }
    assert!(in_mapinfo >= 4, "{in_mapinfo}");
}

/// PROJ has none of these three. The values are those of its plain projections, moved by hand.
#[test]
fn the_belgian_westward_and_third_polar_forms_follow_epsg() {
    // EPSG:31370 is the same grid of 1972, with the turn put into the central meridian.
    let place = [5.80737, 50.679572, 0.0];
    let [turned, plain] = ["EPSG:31300", "EPSG:31370"].map(|code| {
        let system = crs(code);
        Pipeline::new(&system.geographic(), &system, &Shift::none())
            .unwrap()
            .forward(place)
            .unwrap()
    });
    assert!(
        (turned[0] - plain[0]).hypot(turned[1] - plain[1]) < 0.05,
        "{turned:?} {plain:?}"
    );
    check_grid(
        &crs("EPSG:3053"),
        [-21.9, 64.1, 0.0],
        [690063.7314, 405518.5449, 0.0],
    );
    check_grid(
        &crs("EPSG:2985"),
        [140.0714, -66.605227778, 0.0],
        [303169.5219, 244055.7205, 0.0],
    );
}

#[test]
fn web_mercator_is_not_taken_for_mercator() {
    let (system, place, grid, texts) = samples()
        .find(|sample| sample.0.epsg() == Some(3857))
        .unwrap();
    let (before, rest) = texts[1].split_once(",EXTENSION").unwrap();
    assert!(rest.contains("nadgrids=@null"));
    check_grid(&crs(&format!("{before}]")), place, grid);
    assert_eq!(crs(texts[0]).datum_epsg(), system.datum_epsg());
}

#[test]
fn a_topocentric_system_gives_east_north_and_up() {
    let system = crs("+proj=topocentric +lat_0=55 +lon_0=5 +h_0=200 +datum=WGS84");
    for text in [system.to_proj(), system.to_wkt(), system.to_projjson()] {
        crate::check(
            "wgs84",
            &text.unwrap(),
            [2.12955, 53.809394444, 73.0],
            [-189013.8692, -128642.0399, -4220.1708],
        );
    }
    assert!(system.factors([0.0; 3]).is_none());
}

#[test]
fn a_derived_grid_is_read_and_written() {
    let line = r#"CoordSys Earth Projection 8, 104, "ft", 37.6, 55.75, 1, 10, 20 Affine Units "ft", 0.8, 0.6, 1000, -0.6, 0.8, 5000"#;
    let site = crs(line);
    assert_eq!(site.to_mapinfo().unwrap(), line);
    let listed = r#""Site", 3008, 104, 3, 37.6, 55.75, 1, 10, 20, 3, 0.8, 0.6, 1000, -0.6, 0.8, 5000, 0, 0, 9000, 9000"#;
    for text in [
        line.into(),
        listed.into(),
        site.to_wkt().unwrap(),
        site.to_projjson().unwrap(),
    ] {
        crate::check("wgs84", &text, [37.6, 55.75, 5.0], [1020.0, 5010.0, 5.0]);
    }
    assert!(site.to_proj().is_err());
    let factors = site.factors([1020.0, 5010.0, 0.0]).unwrap().unwrap();
    assert!((factors.convergence.degrees() + 0.75f64.atan().to_degrees()).abs() < 1e-9);
    assert!((factors.scale - 1.0).abs() < 1e-12 && factors.parallel_scale.is_none());
}

#[test]
fn a_bound_system_keeps_its_shift_in_projjson_and_wkt1() {
    let system = crs(crate::MSK_PROJ);
    for text in [system.to_projjson(), system.to_wkt1()] {
        crate::check(
            &text.unwrap(),
            "wgs84",
            crate::MSK_POINT,
            crate::MSK_POINT_WGS84,
        );
    }
}

#[test]
fn factors_are_those_of_the_zone_that_the_easting_names() {
    // 370 km east of the meridian of zone 7, and so within zone 8.
    let point = [7_870_000.0, 6_000_000.0, 0.0];
    let [zoned, fixed] =
        ["sk42/gk", "sk42/gk7"].map(|name| crs(name).factors(point).unwrap().unwrap());
    assert_eq!(zoned, fixed);
}
