//! GeoJSON, GPX and KML.

use std::num::NonZero;

use geo_io::{
    AxisOrder, Block, CoordinateKind, OutputFormat, PointStream, ReadOptions, StreamError,
    SystemHint, WriteOptions,
};

use crate::support::{NONE, agree, copy, input, names, open, read, tidy, world};

/// Doubles the east, adds 100 to the north and 1 to the height, and fails at the equator.
fn stretch(block: &mut Block) {
    let [east, north, height] = block.coordinates();
    east.iter_mut().for_each(|east| *east *= 2.0);
    north
        .iter_mut()
        .for_each(|north| *north += if *north == 0.0 { f64::NAN } else { 100.0 });
    height.iter_mut().for_each(|height| *height += 1.0);
}

fn geojson(kind: CoordinateKind) -> WriteOptions {
    WriteOptions::new(kind)
        .with_format(OutputFormat::GeoJson)
        .with_decimals(0)
}

fn rewrite(text: &str, read: &ReadOptions, write: &WriteOptions) -> Result<String, StreamError> {
    let mut output = Vec::new();
    let stream = PointStream::new(input(text), &world(), read)?;
    (stream.with_threads(NonZero::new(3).unwrap())).run(write, &mut output, stretch, |_| {})?;
    Ok(String::from_utf8(output).unwrap())
}

fn stretched(text: &str) -> String {
    rewrite(text, &ReadOptions::new(), &geojson(CoordinateKind::Grid)).unwrap()
}

fn refusal(text: &str) -> String {
    let outcome = rewrite(text, &ReadOptions::new(), &geojson(CoordinateKind::Grid));
    outcome.unwrap_err().to_string()
}

#[test]
fn only_positions_and_boxes_change() {
    let given = r#"{ "bbox": [0,0,0,0], "name": "plots", "features": [
  {"id": 7, "properties": {"big": 12345678901234567890, "one": 1.0, "coordinates": [1,2], "bbox": [1], "é": "\u00e9\""},
   "geometry": {"coordinates": [[[[1,2,3,99],[4.0, 5e0, 6],[1,2,3]]]], "type": "MultiPolygon"}, "bbox": [0,0,0,0,0,0], "type": "Feature"},
  {"bbox": [1,1,2,2], "type": "Feature", "geometry": null, "label": {"type": "Point", "coordinates": [1,2]}},
  {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [
    {"type": "Point", "coordinates": [-3,9], "bbox": [0,0,0,0]}, {"type": "LineString", "coordinates": [], "bbox": [0,0,0,0]}]}}
], "type": "FeatureCollection" }
"#;
    let want = r#"{ "bbox":[-6,102,8,109], "name": "plots", "features": [
  {"id": 7, "properties": {"big": 12345678901234567890, "one": 1.0, "coordinates": [1,2], "bbox": [1], "é": "\u00e9\""},
   "geometry": {"coordinates": [[[[2,102,4,99],[8,105,7],[2,102,4]]]], "type": "MultiPolygon"}, "bbox":[2,102,4,8,105,7], "type": "Feature"},
  { "type": "Feature", "geometry": null, "label": {"type": "Point", "coordinates": [1,2]}},
  {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [
    {"type": "Point", "coordinates": [-6,109], "bbox":[-6,109,-6,109]}, {"type": "LineString", "coordinates": []}]}}
], "type": "FeatureCollection","crs":null }
"#;
    assert_eq!(stretched(given), want);
}

#[test]
fn a_lone_geometry_and_a_sequence_need_no_collection() {
    let point = |position: &str| format!(r#"{{"type":"Point","coordinates":[{position}]}}"#);
    for form in ["A\n", "A\nA\n", "\x1eA\n\x1eA\n"] {
        assert_eq!(
            stretched(&form.replace('A', &point("1,2"))),
            form.replace('A', r#"{"type":"Point","crs":null,"coordinates":[2,102]}"#)
        );
    }
}

#[test]
fn the_crs_member_is_read_and_replaced() {
    let member =
        |name: &str| format!(r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}}"#);
    let file = |member: &str| format!(r#"{{"type":"FeatureCollection"{member},"features":[]}}"#);
    let named = |text: &str| {
        input(text)
            .named_system()
            .unwrap()
            .map(|named| named.definition().map(str::to_owned))
    };
    for (name, want) in [
        ("urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326"),
        ("urn:ogc:def:crs:EPSG:6.6:28407", "EPSG:28407"),
        ("http://www.opengis.net/def/crs/EPSG/0/4284", "EPSG:4284"),
        (
            "urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701",
            "EPSG:27700+5701",
        ),
    ] {
        let last = format!(
            r#"{{"type":"FeatureCollection","features":[],{}}}"#,
            member(name)
        );
        assert_eq!(named(&last), Some(Some(want.into())));
    }
    assert_eq!(named(&file(r#","crs":null"#)), Some(None));
    assert_eq!(
        named(r#"{"type":"Point","coordinates":[412000,6181000]}"#),
        None
    );

    let [old, new] = ["EPSG:4284", "urn:ogc:def:crs:EPSG::32637"]
        .map(|name| file(&format!(",{}", member(name))));
    let to = |code, text| {
        rewrite(
            text,
            &ReadOptions::new(),
            &geojson(CoordinateKind::Grid).with_epsg_code(code),
        )
        .unwrap()
    };
    let none = file("");
    assert_eq!(
        [to(32637, &old), to(32637, &none), to(4326, &old)],
        [&*new, &new, &none]
    );
}

#[test]
fn a_box_across_the_antimeridian_stays_across_it() {
    let text =
        r#"{"type":"MultiPoint","bbox":[177,1,-178,2],"coordinates":[[177,1],[179,1],[-178,2]]}"#;
    let output = copy(open(text, &world()), &geojson(CoordinateKind::Geodetic)).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&output).unwrap();
    assert_eq!(json["bbox"], serde_json::json!([177.0, 1.0, -178.0, 2.0]));
}

#[test]
fn many_features_keep_their_order_and_a_bad_one_is_named_or_left_out() {
    let feature = |id: usize, east: usize, north: usize| {
        format!(
            "\n{{\"type\":\"Feature\",\"id\":{id},\"geometry\":{{\"type\":\"Point\",\"coordinates\":[{east},{north}]}}}}"
        )
    };
    let file = |features: Vec<String>| {
        format!(
            r#"{{"type":"FeatureCollection","features":[{}]}}"#,
            features.join(",")
        )
    };
    let north = |id: usize| usize::from(id != 4000);
    let given = file(
        (0..5000)
            .map(|id| feature(id, id % 90, north(id)))
            .collect(),
    );
    assert!(refusal(&given).starts_with("points, line 4002: "));
    let skipping = ReadOptions::new().with_skip_bad(true);
    let kept = (0..5000).filter(|&id| id != 4000);
    let want = file(kept.map(|id| feature(id, id % 90 * 2, 101)).collect());
    let want = want.replace(r#","features""#, r#","crs":null,"features""#);
    assert!(rewrite(&given, &skipping, &geojson(CoordinateKind::Grid)).unwrap() == want);
}

const GEOJSON: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","id":"A","properties":{"code":"a & b"},"geometry":{"type":"Point","coordinates":[37.5,55.25,150]}},
{"type":"Feature","id":"Ё","properties":null,"geometry":{"type":"Point","coordinates":[-1,2]}}]}"#;
const GPX: &str = r#"<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>walk</name></metadata>
<wpt lat="55.25" lon="37.5"><ele>150</ele><name>A</name><extensions><x:code>a &amp; b</x:code></extensions></wpt>
<wpt lon='-1' lat='2'><name>&#x401;</name></wpt></gpx>"#;
const KML: &str = r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>all</name>
<Placemark><name>A</name><ExtendedData><SchemaData><SimpleData name="code"><![CDATA[a & b]]></SimpleData></SchemaData></ExtendedData>
<LookAt><longitude>1</longitude></LookAt><Point><coordinates> 37.5, 55.25, 150
</coordinates></Point></Placemark>
<Placemark><Point><coordinates>-1,2,0</coordinates></Point><name>Ё</name></Placemark></Folder></kml>"#;
const LISTED: &str =
    "id,lat,lon,H,code\nA,55.250000,37.500000,150.0,a & b\nЁ,2.000000,-1.000000,,\n";

#[test]
fn points_are_read_with_their_names_and_values() {
    for (text, heading) in [(GEOJSON, ",h,"), (GPX, ",H,"), (KML, ",H,")] {
        assert_eq!(tidy(text, &world()), LISTED.replace(",H,", heading));
        let utf16: Vec<u8> = format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let table = read(utf16, &world()).unwrap();
        assert_eq!(names(&table), ["A", "Ё"]);
        assert!(agree(
            table.coordinates(),
            &[[37.5, 55.25, 150.0], [-1.0, 2.0, NONE]]
        ));
    }
    let declared = format!(r#"<?xml version="1.0" encoding="KOI8-R"?>{KML}"#);
    assert_eq!(
        tidy(encoding_rs::KOI8_R.encode(&declared).0, &world()),
        LISTED
    );
}

#[test]
fn every_layer_of_a_kmz_is_read() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let links = "<kml><NetworkLink><Link><href>layers/a.kml</href></Link></NetworkLink></kml>";
    for (name, text) in [("icon.png", "<"), ("doc.kml", links), ("layers/a.kml", KML)] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        std::io::Write::write_all(
            &mut archive,
            format!("<?xml version='1.0'?>{text}").as_bytes(),
        )
        .unwrap();
    }
    assert_eq!(
        tidy(archive.finish().unwrap().into_inner(), &world()),
        LISTED
    );
}

#[test]
fn what_is_written_is_read_back() {
    for format in [OutputFormat::GeoJson, OutputFormat::Kml] {
        let options = WriteOptions::new(CoordinateKind::Geodetic)
            .with_format(format)
            .with_epsg_code(4326);
        let written = copy(open(LISTED, &world()), &options).unwrap();
        assert_eq!(tidy(written, &world()), LISTED);
    }
}

#[test]
fn the_geometry_outranks_properties_and_the_systems_order() {
    let text = r#"{"type":"Feature","properties":{"x":1,"Northing":2,"name":"A"},"id":5,
        "geometry":{"type":"Point","coordinates":[7412000,6181000]}}"#;
    assert_eq!(
        tidy(text, &SystemHint::grid(AxisOrder::NorthEast)),
        "id,e,n,feature_id,x,Northing\nA,7412000.0,6181000.0,5,1,2\n"
    );
}

#[test]
fn the_head_has_the_values_of_points_and_the_positions_of_shapes() {
    let text = r#"{"type":"LineString","coordinates":[[1,2],[3,4]]}
        {"type":"Feature","properties":{"epoch":2020.5},"geometry":{"type":"Point","coordinates":[5,6]}}"#;
    let stream = open(text, &world());
    assert_eq!(
        stream.head_points(),
        [[5.0, 6.0, 0.0], [1.0, 2.0, 0.0], [3.0, 4.0, 0.0]]
    );
    let epochs = stream.head_cells(stream.find_column("epoch").unwrap());
    assert_eq!(Vec::from_iter(epochs), ["2020.5", "", ""]);
}

#[test]
fn a_track_is_converted_but_is_no_control() {
    let text = GPX.replace(
        "</gpx>",
        r#"<trk><name>T</name><trkseg><trkpt lat="3" lon="4"/></trkseg></trk></gpx>"#,
    );
    assert!(tidy(&text, &world()).ends_with("\n,3.000000,4.000000,,,T\n"));
    assert_eq!(names(&read(&text, &world()).unwrap()), ["A", "Ё"]);
}

#[test]
fn shapes_that_a_table_cannot_hold_are_an_objection() {
    let path = "<Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>";
    let stream = open(
        KML.replace("</Folder>", &format!("{path}</Folder>")),
        &world(),
    );
    let summary = stream.run(
        &WriteOptions::new(CoordinateKind::Geodetic),
        Vec::new(),
        |_| {},
        |_| {},
    );
    assert!(
        summary
            .unwrap_err()
            .to_string()
            .contains("accept=shapes-left-out")
    );
    assert!(refusal(&format!("<kml>{path}</kml>")).contains("no points"));
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    for text in [GEOJSON, GPX, KML] {
        for length in (text.find('\n').unwrap()..text.len()).filter(|&at| text.is_char_boundary(at))
        {
            let message = refusal(&text[..length]);
            assert!(message.contains("truncated"), "{length}: {message}");
        }
    }
}

#[test]
fn bad_files_are_refused_with_their_cause() {
    let geometry =
        |kind, coordinates| format!(r#"{{"type":"{kind}","coordinates":{coordinates}}}"#);
    let crs = |code| format!(r#"{{"type":"Point","crs":"EPSG:{code}","coordinates":[1,2]}}"#);
    let cases = [
        (
            geometry("LineString", "[1,2,3,4]"),
            "not the coordinates of a LineString",
        ),
        (
            geometry("Point", r#"["1","2"]"#),
            "not the coordinates of a Point",
        ),
        (
            geometry("Point", "[1e999,2]"),
            "not the coordinates of a Point",
        ),
        (geometry("Circle", "[1,2]"), "no type \"Circle\""),
        (
            r#"{"features":[{"geometry":{"x":1,"y":2}}]}"#.into(),
            "not GeoJSON",
        ),
        (format!("{GEOJSON}{GEOJSON}"), "line 3: more text follows"),
        (crs(4284) + &crs(4326), "more than one system"),
        (format!(r#"{{"a":{}"#, "[".repeat(100_000)), "limit of 128"),
        (
            format!("<kml>{}", "<Folder>".repeat(100_000)),
            "limit of 128",
        ),
        (
            format!(r#"<!DOCTYPE kml [<!ENTITY a "b">]>{KML}"#),
            "not expanded",
        ),
        (KML.replace("all", "&all;"), "not expanded"),
        (
            KML.replace("-1,2,0", "-1,2 3,4"),
            "line 5: \"-1,2 3,4\" is not one point",
        ),
        (GPX.replace("lat='2'", ""), "line 3: a point lacks its lat"),
        (GPX.replace("lat='2'", "lat='92'"), "point 2: "),
    ];
    for (text, want) in cases {
        assert!(refusal(&text).contains(want), "{}", refusal(&text));
    }
}

#[test]
fn a_collection_becomes_a_feature_on_each_line() {
    let text = "{\"type\":\"FeatureCollection\",\"features\":[\n {\"type\":\"Feature\",\n\"geometry\":null},\r\n{\"type\":\"Feature\",\"geometry\":{\"type\":\"LineString\",\n\"coordinates\":[[1,2],[3,4]]}}]}";
    let options =
        WriteOptions::new(CoordinateKind::Geodetic).with_format(OutputFormat::GeoJsonLines);
    let written = String::from_utf8(copy(open(text, &world()), &options).unwrap()).unwrap();
    let lines = Vec::from_iter(
        written
            .lines()
            .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()),
    );
    assert_eq!(
        (lines.len(), &lines[1]["geometry"]["coordinates"][1][0]),
        (2, &3.0.into())
    );
}

#[test]
fn each_feature_is_one_shape_also_across_blocks() {
    let line =
        Vec::from_iter((0..1500).map(|step| format!("[{},0]", f64::from(step) / 100.0))).join(",");
    let text = format!(
        "{{\"type\":\"Point\",\"coordinates\":[50,60]}}\n{{\"type\":\"LineString\",\"coordinates\":[{line}]}}"
    );
    let (options, seen) = (
        WriteOptions::new(CoordinateKind::Geodetic).with_format(OutputFormat::GeoJson),
        std::sync::Mutex::new(Vec::new()),
    );
    let see = |block: &mut geo_io::Block| {
        seen.lock().unwrap().extend(
            block
                .shapes()
                .iter()
                .map(|shape| (shape.points.clone(), shape.middle[0])),
        )
    };
    open(text, &world())
        .run(&options, Vec::new(), see, |_| {})
        .unwrap();
    assert_eq!(
        seen.into_inner().unwrap(),
        [(0..1, 50.0), (1..1024, 7.495), (0..477, 7.495)]
    );
}

#[test]
fn a_system_may_put_north_first_or_count_in_grads() {
    let text = r#"{"type":"Point","crs":"EPSG:1","coordinates":[10,50]}"#;
    let grid = WriteOptions::new(CoordinateKind::Grid).with_north_first_in_gis();
    let angles = WriteOptions::new(CoordinateKind::Geodetic).with_system_in_grads();
    let krovak = SystemHint::grid(AxisOrder::NorthEast).with_north_first_in_gis();
    for (system, options, want) in [
        (krovak, grid, [50.0, 10.0, 0.0]),
        (world().with_grads(), angles, [9.0, 45.0, 0.0]),
    ] {
        let options = options.with_format(OutputFormat::GeoJson);
        assert_eq!(open(text, &system).head_points(), [want]);
        let listed = tidy(text, &system);
        for stream in [open(text, &system), open(listed, &system)] {
            let written = String::from_utf8(copy(stream, &options).unwrap()).unwrap();
            assert!(
                written.contains("[10.0000") && written.contains(",50.0000"),
                "{written}"
            );
        }
    }
}
