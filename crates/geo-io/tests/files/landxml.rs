//! LandXML. The files are synthetic, and the expected values are worked out by hand.

use geo_diagnostic::Code;
use geo_ellipsoid::Metres;
use geo_io::{OutputFormat, ReadOptions, StreamError, SystemHint};

use crate::support::{copy, names, open, read};
use crate::whole::*;

const METRIC: &str = r#"<Metric linearUnit="meter" directionUnit="decimal degrees"/>"#;

fn file(units: &str, body: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<LandXML><Units>{units}</Units>\n<!-- a < b -->{body}</LandXML>\n"
    )
}

fn run(text: &str, change: Change) -> Result<String, StreamError> {
    moved(
        text,
        (&ReadOptions::new(), &writing(OutputFormat::LandXml)),
        change,
    )
    .map(|bytes| String::from_utf8(bytes).unwrap())
}

/// The numbers that follow a text, up to the next quote or tag.
fn after(text: &str, start: &str) -> Vec<f64> {
    let (_, rest) = text.split_once(start).unwrap();
    rest.split(['"', '<'])
        .next()
        .unwrap()
        .split(' ')
        .map(|word| word.parse().unwrap())
        .collect()
}

/// In each pair of braces stands what is given, and then what becomes of it.
const DESIGN: &str = r#"
<CgPoints><CgPoint name="A&amp;B" desc='x="1"'>{2 1 3|2002.0 996.0 8.0}</CgPoint><CgPoint name="S">{0 0|2000.0 1000.0}</CgPoint></CgPoints>
<Parcels><Parcel area="{100|400.0}"><Center>{5 5|2010.0 990.0}</Center></Parcel></Parcels>
<Alignments><Alignment staStart="50" length="{115.707963|231.415926}"><CoordGeom>
<Line dir="{90|0.0}" length="{100|200.0}"><Start pntRef="S"/><End>{0 100|2200.0 1000.0}</End></Line>
<Curve rot="ccw" radius="{10|20.0}" length="{15.707963|31.415926}"><Start>{0 100|2200.0 1000.0}</Start><Center>{10 100|2200.0 980.0}</Center><End>{10 110|2220.0 980.0}</End></Curve>
<Line dir="{30|300.0}" length="0"><Start>{0 0|2000.0 1000.0}</Start><End>{17.3205 10|2020.0 965.359}</End></Line>
</CoordGeom><StaEquation staInternal="{100|150.0}" staBack="{100|150.0}" staAhead="500"/>
<Profile><ProfAlign><PVI>{50 10|50.0 15.0}</PVI><ParaCurve length="{20|40.0}">{120 12|190.0 17.0}</ParaCurve></ProfAlign></Profile>
<CrossSects><CrossSect sta="{60|70.0}"><CrossSectSurf><PntList2D>{-3 10 3 11|-6.0 15.0 6.0 16.0}</PntList2D></CrossSectSurf></CrossSect></CrossSects>
</Alignment></Alignments>
<PipeNetworks><PipeNetwork><Structs><Struct elevRim="{9|14.0}"><Center>{0 0|2000.0 1000.0}</Center><RectStruct length="1.2"/><Invert refPipe="p" elev="{7|12.0}"/></Struct>
<Struct><Center>{0 100|2200.0 1000.0}</Center><Invert refPipe="p" elev="{6|11.0}"/></Struct></Structs>
<Pipes><Pipe name="p" length="{100|200.0}" slope="{0.01|0.005}"><CircPipe diameter="300"/></Pipe></Pipes></PipeNetwork></PipeNetworks>
<Surfaces><Surface><Definition area2DSurf="{3|12.0}" elevMax="{4|9.0}" elevMin="{1|6.0}"><Pnts><P id="1">{0 0 4|2000.0 1000.0 9.0}</P><P id="2">{0 9000 1|20000.0 1000.0 6.0}</P></Pnts>
<Faces><F>1 2 3</F></Faces></Definition></Surface></Surfaces>"#;

fn design(side: usize) -> String {
    let parts = DESIGN
        .split(['{', '}'])
        .map(|part| part.split('|').nth(side).unwrap_or(part));
    file(METRIC, &String::from_iter(parts))
}

#[test]
fn lengths_stations_and_levels_stay_consistent() {
    assert_eq!(run(&design(0), TURN).unwrap(), design(1));
}

#[test]
fn levels_follow_a_slope_at_their_own_places() {
    let moved = run(&design(0), SLOPE).unwrap();
    assert_near(&after(&moved, "length=\"20\">"), &[120.0, 12.07], 1e-9);
    assert_near(&after(&moved, "slope=\""), &[0.009], 1e-9);
    // The lowest point has become the highest.
    assert_near(
        &[
            after(&moved, "elevMin=\"")[0],
            after(&moved, "elevMax=\"")[0],
        ],
        &[4.0, 10.0],
        1e-9,
    );
}

#[test]
fn a_direction_turns_in_the_files_own_sense_and_unit() {
    for (unit, given, wanted) in [
        ("decimal degrees", 30.0, 120.0),
        ("grads", 200.0 / 3.0, 1100.0 / 3.0),
        ("decimal dd.mm.ss", 59.59599, 329.59599),
    ] {
        let line = format!(r#"<Line dir="{given}"><Start>0 0</Start><End>10 17.3205</End></Line>"#);
        let moved = run(&file(&METRIC.replace("decimal degrees", unit), &line), TURN).unwrap();
        assert_near(&after(&moved, " dir=\""), &[wanted], 1e-9);
    }
}

#[test]
fn the_units_and_the_system_are_the_outputs() {
    let feet = r#"<Imperial linearUnit="foot" areaUnit="acre" diameterUnit="inch"/>"#;
    let body = r#"<CoordinateSystem epsgCode="2222"></CoordinateSystem><Parcel area="1"><Center>0 100</Center></Parcel><CircPipe diameter="10"/>"#;
    let options = writing(OutputFormat::LandXml)
        .with_system_units(Metres(1.0), Metres(1.0))
        .with_epsg_code(26948)
        .with_wkt("PROJCS[\"new\"]");
    let run = |body: &str| {
        moved(file(feet, body), (&ReadOptions::new(), &options), |point| {
            point.map(|value| 0.3048 * value)
        })
    };
    let text = String::from_utf8(run(body).unwrap()).unwrap();
    assert!(
        text.contains(r#"<Metric linearUnit="meter" areaUnit="squareMeter""#)
            && text.contains(r#"epsgCode="26948""#)
            && !text.contains("2222"),
        "{text}"
    );
    assert_near(
        &[after(&text, " area=\"")[0], after(&text, " diameter=\"")[0]],
        &[4046.8564224, 254.0],
        1e-9,
    );
    assert_eq!(
        refusal(run(&format!(r#"{body}<RectPipe width="2"/>"#))).0,
        Code::NotMoved
    );
}

#[test]
fn what_cannot_follow_is_refused() {
    let unknown = file(METRIC, "<CgPoint>1 2</CgPoint><Corner>3 4 5</Corner>");
    assert!(refusal(run(&unknown, TURN)).1.contains("Corner"));
    assert!(refusal(run(&design(0), MIRROR)).1.contains("mirrors"));
    let long = file(
        METRIC,
        "<Curve><Start>0 0</Start><Center>0 500</Center><End>0 1000</End></Curve>",
    );
    assert_eq!(refusal(run(&long, BEND)).0, Code::ShapeDistorted);
}

#[test]
fn a_list_becomes_points_that_read_back() {
    let list = open("id,e,n,h\n<A&B>,10,20,3\n", &SystemHint::plain());
    let table = read(
        copy(list, &writing(OutputFormat::LandXml)).unwrap(),
        &SystemHint::plain(),
    )
    .unwrap();
    assert_eq!(
        (names(&table), table.coordinates()),
        (vec!["<A&B>"], &[[10.0, 20.0, 3.0]][..])
    );
}

#[test]
fn a_long_file_is_the_same_in_every_part() {
    let [given, wanted] = [
        "<P id='1'>2 1 3</P><Pnts/>\n",
        "<P id='1'>2002.0 996.0 8.0</P><Pnts/>\n",
    ]
    .map(|point| file(METRIC, &format!("<Pnts>{}</Pnts>", point.repeat(20_000))));
    assert!(run(&given, TURN).unwrap() == wanted);
}

#[test]
fn damage_is_withstood() {
    withstands_damage(design(0).as_bytes(), OutputFormat::LandXml);
}
