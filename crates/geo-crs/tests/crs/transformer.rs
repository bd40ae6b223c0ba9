//! The one-call converter. Expected values are from PROJ 9.9.

use geo_crs::{Code, ConvertError, Diagnostic, Jacobian, Strided, TransformOptions, Transformer};

use super::*;

const BERLIN: [f64; 2] = [13.405, 52.52];
const BERLIN_UTM: [f64; 2] = [391_779.259_252_75, 5_820_072.159_211];

fn to_utm() -> Transformer {
    Transformer::new("EPSG:4326", 32633).unwrap()
}

#[track_caller]
fn assert_all_near(got: &[f64], wanted: &[f64], tolerance: f64) {
    let is_near = got
        .iter()
        .zip(wanted)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(
        is_near && got.len() == wanted.len(),
        "{got:?} is not {wanted:?}"
    );
}

fn code<T: std::fmt::Debug>(result: Result<T, ConvertError>) -> Code {
    Diagnostic::from(result.unwrap_err()).code()
}

#[test]
fn points_are_taken_as_they_are_held() {
    let (to_utm, [x, y], [e, n]) = (to_utm(), BERLIN, BERLIN_UTM);
    assert_all_near(&to_utm.forward(BERLIN).unwrap(), &BERLIN_UTM, 1e-6);
    assert_all_near(&to_utm.inverse(BERLIN_UTM).unwrap(), &BERLIN, 1e-10);
    assert_all_near(
        &<[_; 3]>::from(to_utm.forward((x, y, 34.0)).unwrap()),
        &[e, n, 34.0],
        1e-6,
    );
    assert_all_near(
        &to_utm.forward([x as f32, y as f32]).unwrap().map(f64::from),
        &BERLIN_UTM,
        0.5,
    );

    let mut rows = vec![BERLIN; 2_500];
    to_utm.forward_batch(&mut rows[..]).unwrap();
    assert_all_near(rows.as_flattened(), &BERLIN_UTM.repeat(2_500), 1e-6);

    let (mut first, mut second) = (vec![x; 3], vec![y; 3]);
    to_utm
        .forward_batch(&mut [&mut first[..], &mut second[..]])
        .unwrap();
    assert_all_near(&[first[2], second[2]], &BERLIN_UTM, 1e-6);

    let mut records = [x, y, 1.0, 7.0, x, y, 2.0];
    to_utm
        .forward_batch(&mut Strided::<_, 3>::new(&mut records, 4))
        .unwrap();
    assert_all_near(&records, &[e, n, 1.0, 7.0, e, n, 2.0], 1e-6);
    assert_eq!(to_utm.shifts()[0].1, 2_509);
}

#[test]
fn a_point_that_cannot_be_meant_is_refused_unless_accepted() {
    let mut points = vec![BERLIN; 2_000];
    points[1_500].reverse();
    let error = to_utm().forward_batch(&mut points).unwrap_err();
    assert!(
        matches!(error.failures(), [(1_500, cause)] if cause.to_string().contains("exchanged")),
        "{error}"
    );
    assert!(points[1_500][0].is_nan());
    assert_all_near(&points[1_501], &BERLIN_UTM, 1e-6);

    assert_eq!(
        code(to_utm().forward([60.0, 50.0])),
        Code::OutsideSystemArea
    );
    let options = TransformOptions {
        accept: vec![Code::OutsideSystemArea],
        ..Default::default()
    };
    assert!(
        Transformer::with(4326, 32633, &options)
            .unwrap()
            .forward([60.0, 50.0])
            .is_ok()
    );
}

#[test]
fn nothing_is_assumed() {
    let to_xyz = Transformer::new("wgs84", "wgs84/xyz").unwrap();
    assert_eq!(code(to_xyz.forward(BERLIN)), Code::HeightMissing);
    let refusal = |source, target| Transformer::new(source, target).unwrap_err().code();
    assert_eq!(refusal("itrf2020", "EPSG:9794"), Code::EpochNeeded);
    assert_eq!(
        refusal("+proj=longlat +ellps=krass", "wgs84"),
        Code::NoShiftKnown
    );

    let [x, y, height] = Transformer::new("sk42", "wgs84")
        .unwrap()
        .forward(MOSCOW)
        .unwrap();
    assert_all_near(
        &[x, y, height],
        &[MOSCOW_WGS84[0], MOSCOW_WGS84[1], MOSCOW[2]],
        1e-9,
    );
}

#[test]
fn a_box_is_followed_along_its_edges_across_the_antimeridian_and_around_a_pole() {
    let image = |source: u32, target: u32, bounds| {
        Transformer::new(source, target)
            .unwrap()
            .forward_bounds(bounds)
            .unwrap()
    };
    assert_all_near(
        &image(4326, 32633, [12.0, 50.0, 18.0, 55.0]),
        &[285_015.763, 5_538_630.703, 714_984.237, 6_098_907.825],
        1e-3,
    );
    assert_all_near(
        &image(32760, 4326, [700e3, 8000e3, 900e3, 8200e3]),
        &[178.871_582_2, -18.079_454_7, -179.222_641_7, -16.247_769_5],
        1e-7,
    );
    assert_all_near(
        &image(3031, 4326, [-1e6, -1e6, 1e6, 1e6]),
        &[-180.0, -90.0, 180.0, -77.037_400_6],
        1e-7,
    );
}

#[cfg(feature = "geo-types")]
#[test]
fn a_geometry_takes_one_shift() {
    use geo_types::{Geometry, polygon};

    let plot = polygon![(x: 26.98, y: -16.8), (x: 24.0, y: -12.0), (x: 31.05, y: -17.83)];
    let transformer = Transformer::new("EPSG:4209", "wgs84").unwrap();
    let Geometry::Polygon(moved) = transformer.forward_geometry(&Geometry::from(plot)).unwrap()
    else {
        panic!("it is no polygon any more");
    };
    let ring = moved.exterior();
    assert_all_near(
        &[ring[0].x, ring[0].y],
        &[26.980_006_985_838, -16.801_135_175_427],
        1e-9,
    );
    assert!(ring.is_closed() && ring.0.len() == 4);
    assert!(matches!(&transformer.shifts()[..], [(shift, 4)] if shift.to_text() == "EPSG:1120"));
}

#[test]
fn a_vector_and_a_covariance_turn_by_the_convergence() {
    let (scale, (sin, cos)) = (
        0.999_743_758_685,
        (-1.265_859_403_516_f64).to_radians().sin_cos(),
    );
    let place = [BERLIN[0], BERLIN[1], 0.0];
    let jacobian = Jacobian::at(&to_utm().pipeline_at(&place).unwrap(), place).unwrap();
    let north = [-sin * scale, cos * scale, 0.0];
    assert_all_near(&jacobian.vector([0.0, 1.0, 0.0]), &north, 1e-8);
    let along_north = jacobian.covariance([[0.0; 3], [0.0, 4.0, 0.0], [0.0; 3]]);
    assert_all_near(
        along_north.as_flattened(),
        north.map(|a| north.map(|b| 4.0 * a * b)).as_flattened(),
        1e-7,
    );
}

#[cfg(feature = "serde")]
#[test]
#[expect(
    clippy::mutable_key_type,
    reason = "only a cache changes, which is neither compared nor hashed"
)]
fn a_system_is_a_key_and_is_read_from_a_text() {
    let british: Crs = serde_json::from_str(r#""EPSG:27700""#).unwrap();
    let stored: Crs = serde_json::from_str(&serde_json::to_string(&british).unwrap()).unwrap();
    let systems = std::collections::HashSet::from([british, stored, crs("27700"), crs("wgs84")]);
    assert_eq!(systems.len(), 2);
}

#[cfg(all(feature = "geo-traits", feature = "mint", feature = "nalgebra"))]
#[test]
fn the_points_of_other_crates_are_taken() {
    let moved = to_utm().forward(mint::Point2::from(BERLIN)).unwrap();
    assert_all_near(&[moved.x, moved.y], &BERLIN_UTM, 1e-6);
    let mut cloud = [nalgebra::Point3::new(BERLIN[0], BERLIN[1], 75.0)];
    to_utm().forward_batch(&mut cloud[..]).unwrap();
    assert_all_near(
        cloud[0].coords.as_slice(),
        &[BERLIN_UTM[0], BERLIN_UTM[1], 75.0],
        1e-6,
    );
    let shape = to_utm()
        .forward_any_geometry(&geo_types::Point::from(BERLIN))
        .unwrap();
    let moved = geo_types::Point::try_from(shape).unwrap();
    assert_all_near(&[moved.x(), moved.y()], &BERLIN_UTM, 1e-6);
}

#[test]
fn a_geoid_in_memory_is_found_by_its_name() {
    // A synthetic GTX file: 2 × 2 nodes a degree apart, all 40 m up.
    let corner = [52.0, 13.0, 1.0, 1.0]
        .into_iter()
        .flat_map(f64::to_be_bytes);
    let size = [2, 2].into_iter().flat_map(i32::to_be_bytes);
    let bytes = corner
        .chain(size)
        .chain([40f32.to_be_bytes(); 4].concat())
        .collect();
    let options = TransformOptions {
        grids: vec![geo_crs::GridFile::from_bytes("egm96_15.gtx", bytes).unwrap()],
        ..TransformOptions::default()
    };
    let to_sea = Transformer::with("EPSG:4979", "EPSG:4326+5773", &options).unwrap();
    assert_all_near(
        &to_sea.forward([13.4, 52.5, 75.0]).unwrap(),
        &[13.4, 52.5, 35.0],
        1e-9,
    );
}

#[test]
fn a_grid_may_reach_beyond_the_area_of_its_datum() {
    let to_europe = Transformer::new(4258, 3035).unwrap();
    assert_all_near(
        &to_europe.forward([42.6, 36.7]).unwrap(),
        &[7160449.5102, 2132555.7078],
        1e-3,
    );
}

#[test]
fn a_grid_without_its_code_keeps_an_area_that_reaches_beyond_its_datums() {
    let esri = r#"PROJCS["ETRS_1989_LAEA",GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Lambert_Azimuthal_Equal_Area"],PARAMETER["False_Easting",4321000.0],PARAMETER["False_Northing",3210000.0],PARAMETER["Central_Meridian",10.0],PARAMETER["Latitude_Of_Origin",52.0],UNIT["Meter",1.0]]"#;
    let to_grid = Transformer::new(4258, esri).unwrap();
    assert_all_near(
        &to_grid.forward([42.0, 26.0]).unwrap(),
        &[7_510_785.705_3, 1_000_555.881_7],
        1e-3,
    );
    assert_eq!(
        code(to_grid.forward([100.0, 20.0])),
        Code::OutsideSystemArea
    );
}

#[test]
fn a_cylinder_that_esri_and_proj_read_differently_is_refused() {
    let text = |method: &str| {
        format!(
            r#"PROJCS["World",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["{method}"],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",0.0],UNIT["Meter",1.0]]"#
        )
    };
    let refusal = Crs::parse(&text("Equidistant_Cylindrical")).unwrap_err();
    assert!(refusal.to_string().contains("EPSG:4087"));
    for (method, north) in [
        ("Plate_Carree", 5_565_974.539_7),
        ("Equidistant_Cylindrical_Ellipsoidal", 5_540_847.041_7),
    ] {
        let to_grid = Transformer::new(4326, &*text(method)).unwrap();
        assert_all_near(&to_grid.forward([0.0, 50.0]).unwrap(), &[0.0, north], 1e-3);
    }
}
