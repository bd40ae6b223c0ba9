//! How a job reads its points: the questions, and the system that a file names.

use geo_workflow::Code;

use crate::support::{assert_close, convert, refusal};

fn feature(system: &str, position: &str) -> String {
    format!(
        r#"{{"type":"Feature","crs":{{"type":"name","properties":{{"name":"{system}"}}}},"geometry":{{"type":"Point","coordinates":[{position}]}}}}"#
    )
}

#[test]
fn pnezd_on_a_state_plane_is_a_question() {
    let (systems, pnezd) = (
        "--from EPSG:2223 --to EPSG:4269",
        "1,890566.3691,652010.8490,1086.4,IP\n",
    );
    assert!(
        refusal(convert(systems, pnezd), Code::AxisOrderAmbiguous).contains("columns=id,n,e,h")
    );
    // PROJ gives the position, and the height is in feet of 0.3048 m.
    let moved = convert(&format!("{systems} --columns PNEZD --strict"), pnezd).unwrap();
    assert_close(&moved.numbers(["lon", "lat"]), &[[-112.074, 33.448]], 2e-9);
    assert_close(&moved.numbers(["H"]), &[[331.134_72]], 5e-5);
}

#[test]
fn pnezd_in_feet_is_written_back_as_it_came() {
    let pnezd = "1,900100.12,690200.34,1100.50,-EP\n2,900100.12,690200.34,-99999,IPF\n";
    let flags = "--from EPSG:2223 --to EPSG:2223 --columns PNEZD --decimals 2 --no-header";
    assert_eq!(convert(flags, pnezd).unwrap().csv, pnezd);
}

#[test]
fn angles_without_a_header_are_a_question_unless_they_are_only_copied() {
    refusal(
        convert("--from wgs84 --to EPSG:3857", "13.4,52.5\n"),
        Code::AxisOrderAmbiguous,
    );
    assert_eq!(
        convert("--from wgs84 --to wgs84 --decimals 0", "13.4,52.5\n")
            .unwrap()
            .csv,
        "lat,lon\n13.40000,52.50000\n"
    );
}

#[test]
fn epsgs_letters_say_which_axis_is_x() {
    // EPSG:9945 has its easting first and calls it Y; EPSG:3795 has it second and calls it X.
    for (system, header, want) in [
        (9945, "№,Y,X", [535_600.0, 651_300.0]),
        (3795, "id,X,Y", [359_000.0, 366_000.0]),
    ] {
        let flags = format!("--from EPSG:{system} --to EPSG:{system} --strict");
        let moved = convert(&flags, &format!("{header}\nA,{},{}\n", want[0], want[1])).unwrap();
        assert_close(&moved.numbers(["e", "n"]), &[want], 1e-4);
    }
}

#[test]
fn a_flag_keeps_the_files_vertical_system_and_may_not_contradict_the_file() {
    // NAVD88 in US survey feet, beside positions in metres.
    let file = feature(
        "urn:ogc:def:crs,crs:EPSG::26915,crs:EPSG::6360",
        "500000,4600000,3937",
    );
    let moved = convert("--from EPSG:26915 --to EPSG:26915+5703 --strict", &file).unwrap();
    assert_eq!(moved.numbers(["H"]), [[1200.0]]);
    for source in ["EPSG:26914", "EPSG:26915+5702"] {
        let flags = format!("--from {source} --to {source}");
        refusal(convert(&flags, &file), Code::SystemOverridden);
        assert_eq!(
            convert(&format!("{flags} --accept system-overridden"), &file)
                .unwrap()
                .warnings(),
            [Code::SystemOverridden]
        );
    }
}

#[test]
fn geojson_has_the_axes_that_gdal_gives_its_system() {
    let grads = convert("--to EPSG:4807", &feature("EPSG:4807", "0.5,50")).unwrap();
    assert_eq!(grads.numbers(["lon", "lat"]), [[0.45, 45.0]]);
    let krovak = convert("--to EPSG:5514", &feature("EPSG:5513", "1043823,743012")).unwrap();
    assert_close(
        &krovak.numbers(["e", "n"]),
        &[[-743_012.0, -1_043_823.0]],
        1e-3,
    );
}
