//! The numbers of the keys are those of OGC 19-008r4.

use geo_ellipsoid::{HeightKind, Metres};

use super::*;

fn read(keys: &[(u16, f64)]) -> Crs {
    Crs::from_geotiff_keys(keys).unwrap()
}

#[test]
fn vertical_keys_give_the_datum_and_the_unit() {
    let with = |keys: &[(u16, f64)]| read(&[&[(1024, 1.0), (3072, 2232.0)], keys].concat());
    let vertical = |keys: &[(u16, f64)]| with(keys).vertical().unwrap().epsg();
    assert_eq!(with(&[]).height_unit(), Metres::US_SURVEY_FOOT);
    assert_eq!(with(&[(4099, 1033.0)]).height_unit(), Metres(0.01));
    assert_eq!(
        with(&[(4096, 5030.0)]).height_kind(),
        HeightKind::Ellipsoidal
    );
    assert_eq!(vertical(&[(4096, 5703.0)]), Some(5703));
    assert_eq!(vertical(&[(4096, 5703.0), (4099, 9003.0)]), Some(6360));
    assert_eq!(vertical(&[(4096, 5103.0)]), Some(6360));
    assert_eq!(
        vertical(&[(4096, 32767.0), (4098, 5103.0), (4099, 9001.0)]),
        Some(5703)
    );
    assert!(Crs::from_geotiff_keys(&[(3072, 2232.0), (4096, 12.0)]).is_err());
}

#[test]
fn a_grid_is_read_from_its_parameters_or_its_conversion() {
    let base = [(1024, 1.0), (2048, 4269.0), (3072, 32767.0)];
    let colorado = [
        (3075, 8.0),
        (3076, 9003.0),
        (3078, 39.75),
        (3079, 38.45),
        (3084, -105.5),
        (3085, 37.0 + 5.0 / 6.0),
        (3086, 3e6),
        (3087, 1e6),
    ];
    let wanted = "+proj=lcc +lat_1=39.75 +lat_2=38.45 +lat_0=37.833333333333336 +lon_0=-105.5 +k_0=1 +x_0=914401.8288036576";
    assert!(
        read(&[&base[..], &colorado].concat())
            .to_proj()
            .unwrap()
            .starts_with(wanted)
    );
    let utm = read(&[&base[..], &[(3074, 16013.0)]].concat());
    assert_eq!(utm.to_proj(), crs("EPSG:26913").to_proj());
    assert!(Crs::from_geotiff_keys(&base).is_err());
}

#[test]
fn written_keys_read_back_and_hold_no_3d_code_for_the_positions() {
    for text in [
        "EPSG:2232+6360",
        "EPSG:7405",
        "EPSG:4807",
        "EPSG:32632+4979",
        "EPSG:4978",
    ] {
        let keys = crs(text).to_geotiff_keys().unwrap();
        let again = read(&Vec::from_iter(
            keys.iter().map(|&(key, value)| (key, value.into())),
        ));
        assert_eq!(
            (again.to_string(), again.height_kind()),
            (crs(text).to_string(), crs(text).height_kind())
        );
    }
    let keys = crs("EPSG:4979").to_geotiff_keys().unwrap();
    assert!(keys.contains(&(2048, 4326)) && keys.contains(&(4096, 4979)));
    assert_eq!(crs(MSK_PROJ).to_geotiff_keys(), None);
}
