//! Systems by their names, and by the codes of others than EPSG.

use geo_system::Crs;

#[test]
fn a_name_or_an_address_is_its_system() {
    for (name, code) in [
        ("NAD83(2011)", 6318),
        ("nad83(2011)", 6318),
        ("igs20", 10178),
        ("Amersfoort / RD New", 28992),
        ("IGM95 / UTM zone 33N", 3065),
        ("WGS 84 / UTM zone 33N", 32633),
    ] {
        assert_eq!(Crs::parse(name).unwrap().epsg(), Some(code), "{name}");
    }
    let crs84 = Crs::parse("http://www.opengis.net/def/crs/OGC/1.3/CRS84").unwrap();
    assert_eq!(crs84, Crs::parse("OGC:CRS84").unwrap());
}

#[test]
fn an_esri_code_is_its_definition() {
    let proj = |name: &str| Crs::parse(name).unwrap().to_proj().unwrap();
    assert_eq!(proj("ESRI:102100"), proj("EPSG:3857"));
    let albers = proj("ESRI:102003");
    for key in [
        "+proj=aea",
        "+lat_0=37.5",
        "+lon_0=-96",
        "+lat_1=29.5",
        "+lat_2=45.5",
    ] {
        assert!(albers.contains(key), "{albers}");
    }
    assert!(Crs::parse("ESRI:1").is_err());
}
