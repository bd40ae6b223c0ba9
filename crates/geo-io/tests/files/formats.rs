use std::io::{Cursor, Write};

use geo_io::{
    AngleFormat, CoordinateKind, OutputFormat, PointTable, ReadOptions, SystemHint, WriteOptions,
};
use rust_xlsxwriter::Workbook;
use zip::write::SimpleFileOptions;

use crate::support::{NONE, agree, copy, input, open, read, tidy, world};

#[test]
fn gsi_8_with_its_units() {
    let text = "410001+00000013 42....+000TREES \r\n\
                110002+00000H66 21.102+17920860 81..00+12345678 82..06-12345678 83..08+12345678 71....+0000PIPE \r\n\
                110003+00000100 21.102+17920860 31..00+00003387 \r\n\
                110004+00000ST1 84..10+00001000 85..10+00002000 \r\n";
    let table = read(text, &SystemHint::plain()).unwrap();
    assert!(agree(
        table.coordinates(),
        &[[12_345.678, -1_234.567_8, 123.456_78], [1.0, 2.0, NONE]]
    ));
    assert_eq!([table.line(0), table.line(1)], [2, 4]);
    assert_eq!(
        tidy(text, &SystemHint::plain()),
        "id,e,n,H,code\nH66,12345.7,-1234.6,123.5,PIPE\nST1,1.0,2.0,,\n"
    );
}

#[test]
fn gsi_16() {
    let text = "*110001+0000000000PILLAR 81..10+0000007412088836 82..10+0000006181724276 83..10-0000000000003500";
    let table = read(text, &SystemHint::plain()).unwrap();
    assert_eq!(
        (table.name(0), table.coordinates()),
        ("PILLAR", &[[7_412_088.836, 6_181_724.276, -3.5]][..])
    );
}

#[test]
fn of_two_sheets_with_points_one_must_be_chosen() {
    let mut book = Workbook::new();
    book.add_worksheet()
        .set_name("Cover")
        .unwrap()
        .write(0, 0, "Survey")
        .unwrap();
    for (name, latitude) in [("First", 55.3), ("Second", 55.299_999_999_999_99)] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row(2, 1, ["Пункт", "B", "L", "H,\nм"]).unwrap();
        sheet
            .write(3, 1, "007")
            .unwrap()
            .write_row(3, 2, [latitude, 37.45, 1.234])
            .unwrap();
        sheet
            .write(4, 1, 8)
            .unwrap()
            .write_row(4, 2, ["55,3", "37,45", "1,5"])
            .unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    assert_eq!(
        crate::support::stopped(read(&bytes, &world())),
        geo_diagnostic::Code::SheetChosen
    );
    let table =
        PointTable::read(input(&bytes), &world(), &ReadOptions::new().with_sheet("2")).unwrap();
    assert_eq!(
        table.coordinates(),
        [[37.45, 55.3, 1.234], [37.45, 55.3, 1.5]]
    );
    assert_eq!(
        (table.name(0), table.name(1), table.line(1)),
        ("007", "8", 5)
    );

    let options = ReadOptions::new()
        .with_sheet("second")
        .with_angles(AngleFormat::Packed);
    assert_eq!(
        PointTable::read(input(bytes), &world(), &options)
            .unwrap()
            .coordinates()[0],
        [37.75, 55.5, 1.234]
    );
}

#[test]
fn a_formula_with_no_saved_value_is_no_blank() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_formula_result_default("");
    sheet.write_row(0, 0, ["e", "n", "h"]).unwrap();
    sheet.write_row(1, 0, [1.5, 2.5]).unwrap();
    sheet.write_formula(1, 2, "=100+50").unwrap();
    let bytes = book.save_to_buffer().unwrap();
    // As saved, the formula's value is an empty text, which is a blank.
    assert!(read(&bytes, &SystemHint::plain()).unwrap().coordinates()[0][2].is_nan());

    let mut saved = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut untyped = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..saved.len() {
        let entry = saved.by_index(index).unwrap();
        untyped
            .start_file(entry.name().unwrap(), SimpleFileOptions::default())
            .unwrap();
        let xml = std::io::read_to_string(entry)
            .unwrap()
            .replace(r#" t="str""#, "");
        untyped.write_all(xml.as_bytes()).unwrap();
    }
    let error = read(untyped.finish().unwrap().into_inner(), &SystemHint::plain()).unwrap_err();
    assert!(error.to_string().contains("no saved value"), "{error}");
}

#[test]
fn a_far_cell_is_refused_without_filling_the_sheet() {
    let mut book = Workbook::new();
    book.add_worksheet()
        .write_row(0, 0, [1.5, 2.5])
        .unwrap()
        .write(1_000_000, 16_000, "x")
        .unwrap();
    let error = read(book.save_to_buffer().unwrap(), &SystemHint::plain()).unwrap_err();
    assert!(error.to_string().contains("1,024 columns"), "{error}");
}

#[test]
fn repeated_ods_cells_are_counted_before_they_are_made() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("content.xml", SimpleFileOptions::default())
        .unwrap();
    let content = r#"<table:table><table:table-row table:number-rows-repeated="90000">
        <table:table-cell table:number-columns-repeated="1000" office:value="1"/></table:table-row></table:table>"#;
    archive.write_all(content.as_bytes()).unwrap();
    let error = read(archive.finish().unwrap().into_inner(), &SystemHint::plain()).unwrap_err();
    assert!(error.to_string().contains("10 million cells"), "{error}");
}

fn written(text: &str, format: OutputFormat) -> Vec<u8> {
    let options = WriteOptions::new(CoordinateKind::Geodetic)
        .with_decimals(1)
        .with_format(format);
    copy(open(text, &world()), &options).unwrap()
}

const AWKWARD: &str =
    "id,lat,lon,h,note\n007,55.75,-37.6,,\"=1+1\"\n@B,1,2,3,\"a;\"\"b\"\"\\\nc\"\n";

#[test]
fn formulas_stay_text() {
    let text = String::from_utf8(written(AWKWARD, OutputFormat::ExcelRu)).unwrap();
    assert_eq!(
        text,
        "\u{feff}id;lat;lon;h;note\r\n007;55,750000;-37,600000;;'=1+1\r\n'@B;1,000000;2,000000;3,0;\"a;\"\"b\"\"\\\nc\"\r\n"
    );
    for format in [OutputFormat::Csv, OutputFormat::ExcelRu, OutputFormat::Xlsx] {
        assert_eq!(
            tidy(written(AWKWARD, format), &world()),
            tidy(AWKWARD, &world()),
            "{format:?}"
        );
    }
}

#[test]
fn geojson_has_longitude_first() {
    let parse = |text| {
        serde_json::from_slice::<serde_json::Value>(&written(text, OutputFormat::GeoJson)).unwrap()
    };
    let feature = |coordinates: &[f64], id, note| serde_json::json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": coordinates}, "properties": {"id": id, "note": note}});
    let features = [
        feature(&[-37.6, 55.75], "007", "=1+1"),
        feature(&[2.0, 1.0, 3.0], "@B", "a;\"b\"\\\nc"),
    ];
    assert_eq!(
        parse(AWKWARD),
        serde_json::json!({"type": "FeatureCollection", "features": features})
    );
    assert_eq!(parse("lat,lon\n")["features"], serde_json::json!([]));
}

#[test]
fn an_ending_names_its_format_or_none() {
    let of = OutputFormat::from_path;
    assert_eq!(
        [of("a.TXT"), of("a.b.tsv"), of("a.geojsonl")],
        [
            OutputFormat::Csv,
            OutputFormat::Tsv,
            OutputFormat::GeoJsonLines
        ]
        .map(Some)
    );
    assert_eq!(["a.mif", "a.copc.laz", "a.pdf", "csv"].map(of), [None; 4]);
    let written = |format| {
        let options = WriteOptions::new(CoordinateKind::Geodetic)
            .with_format(format)
            .with_decimals(0);
        String::from_utf8(copy(open("id,lat,lon\n\"A,1\",1.5,2.5\n", &world()), &options).unwrap())
            .unwrap()
    };
    assert_eq!(
        written(OutputFormat::Tsv),
        "id\tlat\tlon\nA,1\t1.50000\t2.50000\n"
    );
    let line: serde_json::Value =
        serde_json::from_str(written(OutputFormat::GeoJsonLines).lines().next().unwrap()).unwrap();
    assert_eq!(
        line["geometry"]["coordinates"],
        serde_json::json!([2.5, 1.5])
    );
}
