use crate::support::{fail, succeed, words};

#[test]
fn a_system_is_described_with_its_shifts() {
    let text = succeed(&words("crs sk42/gk7 --all"), "").stdout;
    for fact in [
        "EPSG:28407",
        "north, east (metre)",
        "298.3",
        "+lon_0=39",
        "EPSG:5044",
    ] {
        assert!(text.contains(fact), "{fact} is not in {text}");
    }
}

#[test]
fn words_find_systems_and_a_code_finds_a_shift() {
    assert!(
        succeed(&words("crs pulkovo 1942 zone 7"), "")
            .stdout
            .contains("EPSG:28407")
    );
    assert!(
        succeed(&words("crs EPSG:5044"), "")
            .stdout
            .contains("Accuracy   3 m")
    );
    assert!(succeed(&["crs"], "").stdout.contains("IOGP"));
    assert!(fail(1, &words("crs wsg84"), "").contains("wgs84"));
}

#[test]
fn a_printed_definition_serves_as_a_file_in_any_encoding() {
    let wkt = succeed(&words("crs EPSG:28407 --format wkt2"), "").stdout;
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("zone.prj");
    std::fs::write(
        &path,
        format!("\u{feff}{wkt}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    )
    .unwrap();
    let outcome = succeed(
        &["convert", "--from", "sk42", "--to", path.to_str().unwrap()],
        "lat,lon\n55.75,37.6\n",
    );
    assert_eq!(outcome.stdout, "e,n\n7412088.8357,6181724.2760\n");
}
