//! Synthetic files in the shapes that survey programs write.

use geo_diagnostic::Code;
use geo_io::{
    AngleFormat, AxisOrder, CoordinateKind, PointPairs, PointStream, PointTable, ReadOptions,
    SystemHint, WriteOptions,
};

use crate::support::{
    NONE, check, codes, columns, copy, input, names, north_west, open, read, stopped, tidy,
    warnings, world,
};

const PLACE: [f64; 3] = [11.5701, 48.1301, 565.12];
const GRID: [f64; 3] = [691_228.451, 5_333_955.293, 565.12];

/// A grid whose x is north, and which holds both orders.
fn north_first() -> SystemHint {
    SystemHint::grid(AxisOrder::NorthEast)
}

#[test]
fn rtklib_solutions() {
    let head = "% program   : RTKPOST ver.2.4.3\n% ref pos   : 48.100000000   11.500000000   520.0000\n%\n\
                % (lat/lon/height=WGS84/ellipsoidal,Q=1:fix,2:float,ns=# of satellites)\n";
    let rest = "   Q  ns   sdn(m)   sde(m)   sdu(m)  sdne(m)  sdeu(m)  sdun(m) age(s)  ratio\n";
    let tail = "   1  14   0.0031   0.0025   0.0072  -0.0010   0.0012  -0.0021   0.00   25.3\n";
    let decimal = "latitude(deg) longitude(deg)  height(m)";
    let parts = "latitude(d'\")   longitude(d'\")  height(m)";
    for time in ["2024/05/14 09:00:00.000", "2314 205200.000"] {
        let file =
            |names, cells| format!("{head}%  GPST          {names}{rest}{time} {cells}{tail}");
        check(
            &world(),
            &[PLACE],
            &[
                &file(decimal, "  48.130100000   11.570100000   565.1200"),
                &file(parts, "  48 07 48.36000   11 34 12.36000   565.1200"),
            ],
        );
        let ecef = file(
            "x-ecef(m)      y-ecef(m)      z-ecef(m)",
            "-4178000.1234 -3855000.5678   4727000.9012",
        );
        check(
            &SystemHint::geocentric(),
            &[[-4_178_000.123_4, -3_855_000.567_8, 4_727_000.901_2]],
            &[&ecef],
        );
    }
    check(
        &north_west(),
        &[PLACE],
        &[
            "%  GPST                  ,latitude(deg),longitude(deg),height(m),Q\n2024/05/14 09:00:00.000, 48.1301, 11.5701, 565.12, 1\n",
            "%  UTC   latitude(deg) longitude(deg) height(m) Q\n2024/05/14 09:00:00.000 48.1301 11.5701 565.12 1\n",
            "time lat lon h\n2314 205200.0 48.1301 11.5701 565.12\n",
            "Date Time Lat Lon H Q\n2024-05-14 09:00:00 48.1301 11.5701 565.12 1\n",
            "Datum Uhrzeit Lat Lon H Code\n14.05.2024 09:00:00 48.1301 11.5701 565.12 alter Stein\n",
            "Name Observed Lat Lon H Fix Sats Foo\nA 05/14/2024 9:00:00 AM 48.1301 11.5701 565.12 RTK 14 x\n",
            "2024/05/14 09:00:00.000 48.1301 11.5701 565.12\n",
            "2024/05/14,09:00:00.000,48.1301,11.5701,565.12\n",
        ],
    );
}

#[test]
fn formats_that_put_east_first() {
    let row = "691228.451,5333955.293,565.12";
    for text in [
        format!("OID_,POINT_X,POINT_Y,POINT_Z\n1,{row}\n"),
        format!("xcoord,ycoord,zcoord\n{row}\n"),
        format!("#Label,X,Y,Z,X_est,Y_est,Z_est\n1,{row},1.5,2.5,3.5\n"),
        format!("#Label,X/Easting,Y/Northing,Z/Altitude,X_est,Y_est,Z_est\n1,,,,{row}\n"),
        format!(
            "# Cameras (1)\n# PhotoID, X, Y, Z, Omega, Phi, Kappa, r11, r12, r13, r21\na.jpg\t{}\t0.5\t1.2\t88.1\t1\t0\t0\t0\n",
            row.replace(',', "\t")
        ),
        "imageName X Y Z Omega Phi Kappa\na.jpg 691228.451 5333955.293 565.12 0.5 1.2 88.1\n"
            .into(),
        "WGS84 UTM 32N\n691228.451 5333955.293 565.12 800 600 a.JPG gcp1\n".into(),
        "+proj=utm +zone=32\na.jpg 691228.451 5333955.293 565.12 10.5 0.5 1.5\n".into(),
        "wkt_geom\tname\nPointZ (691228.451 5333955.293 565.12)\tA\n".into(),
        "WKT,elev,rms\n\"MULTIPOINT ((691228.451 5333955.293))\",565.12,0.02\n".into(),
        "WKT,X,Y,Z\nPOINT (691228.451 5333955.293),691228.451,5333955.293,565.12\n".into(),
        "id,lat,lon,geometry\nA,48.1,11.5,POINT (691228.451 5333955.293 565.12)\n".into(),
        format!("POINT_X,POINT_Y,POINT_Z,POINT_M\n{row},\n"),
        "A,SRID=25832;POINT ZM(691228.451 5333955.293 565.12 7)\n".into(),
    ] {
        check(&north_first(), &[GRID], &[&text]);
        assert_eq!(
            warnings(read(&text, &north_first()).unwrap().remarks()),
            [""; 0],
            "{text}"
        );
    }
    let line = "WKT,name\nPOINT (1 2),A\n\"LINESTRING (1 2,3 4)\",B\n";
    assert!(
        read(line, &north_first())
            .unwrap_err()
            .to_string()
            .contains("line 3")
    );
}

const EMLID: &str = "Name,Code,Easting,Northing,Elevation,Description,Longitude,Latitude,Ellipsoidal height,\
    Easting RMS,Northing RMS,Elevation RMS,Antenna height,Base easting,Base northing,Base elevation,Base longitude,Base latitude\n\
    A,CP,691228.451,5333955.293,519.62,nail,11.5701,48.1301,565.12,0.01,0.01,0.02,1.934,691000.5,5333000.5,500.5,11.5,48.1\n";

#[test]
fn each_system_takes_its_own_set_of_coordinates() {
    let levelled = [GRID[0], GRID[1], 519.62];
    let leica = "Point Id,WGS84 Cartesian X [m],WGS84 Cartesian Y [m],WGS84 Cartesian Z [m],WGS84 Latitude [°],WGS84 Longitude [°],\
        WGS84 Ellip. Height [m],Easting [m],Northing [m],Ortho. Height [m]\n\
        A,4178000.5,855000.5,4727000.5,48.1301,11.5701,565.12,691228.451,5333955.293,519.62\n";
    let trimble = "Point ID,Northing,Easting,Elevation,Latitude (Global),Longitude (Global),Height (Global)\n\
        A,5333955.293,691228.451,519.62,N48°07'48.36\",E11°34'12.36\",565.12\n";
    let alike = "id,Easting,Northing,Height,Latitude,Longitude,Height\nA,691228.451,5333955.293,519.62,48.1301,11.5701,565.12\n";
    let letters = "id,lat,lon,h,e,n,H\nA,48.1301,11.5701,565.12,691228.451,5333955.293,519.62\n";
    let files = [EMLID, leica, trimble, alike, letters];
    check(&world(), &[PLACE], &files);
    check(&SystemHint::site(), &[levelled], &files);
    check(&north_first(), &[GRID], &files[..2]);
    for text in files {
        let pairs = PointPairs::read(
            input(text),
            &world(),
            &SystemHint::site(),
            &ReadOptions::new(),
        )
        .unwrap();
        assert_eq!(pairs.source().coordinates()[0][2], PLACE[2], "{text}");
        assert_eq!(pairs.target().coordinates(), [levelled], "{text}");
        assert_eq!(pairs.source().kind(), CoordinateKind::Geodetic);
    }
    check(
        &world(),
        &[PLACE],
        &[
            "image,longitude,latitude,altitude,omega,phi,kappa\na.jpg,11.5701,48.1301,565.12,0.5,1.2,88.1\n",
            "点名,经度,纬度,高程\nA1,11.5701,48.1301,565.12\n",
            "name,lat,lon,ele\nA,48.1301,11.5701,565.12\n",
        ],
    );
}

#[test]
fn an_unused_height_gets_a_note() {
    let table = read("id,lat,lon,GroundElev_2019\nA,48.1,11.5,519.6\n", &world()).unwrap();
    assert_eq!(codes(table.remarks()), ["height-column-unused"]);
    assert!(!table.has_heights());
    let table = read("id,lat,lon,Antenna height\nA,48.1,11.5,1.8\n", &world()).unwrap();
    assert_eq!(codes(table.remarks()), [""; 0]);
}

#[test]
fn angles_whose_parts_run_together() {
    let rows = [
        "\"48 07 48.36000(N)\",\"011 34 12.36000(E)\"",
        "480748.36N,0113412.36E",
        "N480748.36,E113412.36",
        "4807.806N,01134.206E",
    ];
    let files = rows.map(|row| format!("id,lat,lon,h\nA,{row},565.12\n"));
    check(&world(), &[PLACE], &files.each_ref().map(String::as_str));
    check(
        &world(),
        &[PLACE],
        &[
            "id,lat,ns,lon,ew,h\nA,4807.806,N,01134.206,E,565.12\n",
            "A 48 07 48.36000(N) 011 34 12.36000(E) 565.12\n",
            "A 480748.36N 0113412.36E 565.12\n",
            "lat (ddmm.mm),lon (dddmm.mm),h\n4807.806,1134.206,565.12\n",
        ],
    );
    check(&world(), &[[-111.5, -41.5, NONE]], &["413000S 1113000W\n"]);
    for text in [
        "lat,lon\n4807.806N,11134.206E\n",
        "lat,lon\n4807.806,1134.206\n",
    ] {
        assert!(
            read(text, &world())
                .unwrap_err()
                .to_string()
                .contains("angles=nmea"),
            "{text}"
        );
    }
    let nmea = ReadOptions::new().with_angles(AngleFormat::Nmea);
    let table = PointTable::read(input("lat,lon\n-30.0,11130.0E\n"), &world(), &nmea).unwrap();
    assert_eq!(table.coordinates()[0][..2], [111.5, -0.5]);
    let options = WriteOptions::new(CoordinateKind::Geodetic)
        .with_angles(AngleFormat::Nmea)
        .with_decimals(0);
    assert_eq!(
        copy(open("lat,lon\n-8.5,11.99999999\n", &world()), &options).unwrap(),
        b"lat (DDMM.MM),lon (DDMM.MM)\n0830.0000S,01200.0000E\n"
    );
}

#[test]
fn other_formats_are_refused_by_name() {
    for (name, text) in [
        (
            "SDR33",
            "00NMSDR33 V04-04.02     14-May-24 09:00 113111\n08KI               1 5333955.293     691228.451      565.120\n",
        ),
        (
            "RINEX",
            "     3.04           OBSERVATION DATA    M                   RINEX VERSION / TYPE\n",
        ),
        (
            "RW5",
            "--SurvCE Version 6\nJB,NMSITE,DT05-14-2024,TM09:00:00\nSP,PN1,N 5000.000,E 2000.000,EL100.000\n",
        ),
        (
            "NMEA",
            "$GNGGA,090000.00,4807.806,N,01134.206,E,4,14,0.6,519.6,M,45.5,M,,*4F\n",
        ),
        (
            "raw observations",
            "Point,Hz,V,SD,Target height\n1,120.1234,89.5012,45.678,1.500\n",
        ),
    ] {
        let options = ReadOptions::new().with_skip_bad(true);
        let refusal = PointTable::read(input(text), &SystemHint::plain(), &options).unwrap_err();
        assert!(refusal.to_string().contains(name), "{refusal}");
    }
}

#[test]
fn a_workbook_keeps_names_as_it_shows_them() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["id", "e", "n"]).unwrap();
    for ((name, code), row) in [(7.0, "000"), (12.0, "\"P\"000"), (1.1, "0.00")]
        .into_iter()
        .zip(1..)
    {
        let format = rust_xlsxwriter::Format::new().set_num_format(code);
        sheet.write_with_format(row, 0, name, &format).unwrap();
        sheet.write_with_format(row, 1, 10.125, &format).unwrap();
        sheet.write(row, 2, 20.5).unwrap();
    }
    let table = read(book.save_to_buffer().unwrap(), &SystemHint::plain()).unwrap();
    assert_eq!(names(&table), ["007", "P012", "1.10"]);
    assert!(table.coordinates().iter().all(|point| point[0] == 10.125));
}

#[test]
fn pnezd_is_written_back() {
    let text = "1,20.5,10.5,3.5,-EP\n2,21.5,11.5,,old pipe\n3,22.5,12.5,-99999,+CL 2\n";
    let open = |list| PointStream::new(input(text), &north_first(), &columns(list)).unwrap();
    let options = WriteOptions::new(CoordinateKind::Grid).with_decimals(1);
    let bare = options.clone().with_header(false);
    for list in ["id,n,e,h", "p,n,e,z,d", "PNEZD"] {
        assert_eq!(
            copy(
                open("id,n,e,h"),
                &bare.clone().with_columns(list.parse().unwrap())
            )
            .unwrap(),
            text.as_bytes()
        );
    }
    for initials in ["PNEZD", "penzd", "PNEZ"] {
        assert_eq!(copy(open(initials), &bare).unwrap(), text.as_bytes());
    }
    assert!(
        copy(open("PNEZD"), &options)
            .unwrap()
            .starts_with(b"id,n,e,H,description\n1,20.5,")
    );
    assert!(
        copy(open("id,n,e,h"), &options)
            .unwrap()
            .starts_with(b"id,e,n,H,column5\n1,10.5,")
    );
    let wrong = options.with_columns("id,lat,lon".parse().unwrap());
    assert!(
        copy(open("PNEZD"), &wrong)
            .unwrap_err()
            .to_string()
            .contains("e,n,h")
    );
}

#[test]
fn a_formula_stays_text_also_without_a_header() {
    let written = tidy(
        "A,1.5,2.5,3.5,=A1\nB,1.5,2.5,3.5,-SUM(A1)\nC,1.5,2.5,3.5,-EP\n",
        &SystemHint::plain(),
    );
    assert_eq!(
        Vec::from_iter(written.lines().filter_map(|line| line.rsplit(',').next()))[1..],
        ["'=A1", "'-SUM(A1)", "-EP"]
    );
}

#[test]
fn open_drone_map_repeats_points_and_leaves_out_cells() {
    let system = |line: &str| {
        input(format!("{line}\n1 2 3 4 5 a.jpg\n"))
            .named_system()
            .unwrap()
            .unwrap()
    };
    for (line, code) in [
        ("WGS84", "EPSG:4326"),
        ("WGS84 UTM 30U", "EPSG:32630"),
        ("WGS84 UTM 56H", "EPSG:32756"),
        ("WGS84 UTM 18S", "EPSG:32718"),
    ] {
        assert_eq!(system(line).definition(), Some(code));
    }
    let want = [[10.5, 20.5, NONE], [30.5, 40.5, 7.0]];
    let unnamed = "WGS84 UTM 30U\n10.5 20.5 NaN 1 2 a.jpg\n30.5 40.5 7 3 4 a.jpg Mill\n10.5 20.5 NaN 5 6 b.jpg\n";
    let cameras = "EPSG:32630\na.jpg 10.5 20.5\nb.jpg 30.5 40.5 7 90.5 0.5 0.1 0.02 0.05\n";
    check(&north_first(), &want, &[unnamed, cameras]);
    let named = read(
        "WGS84\n10.5 20.5 NaN 1 2 a.jpg A\n30.5 40.5 7 3 4 a.jpg B\n10.5 20.5 NaN 5 6 b.jpg A\n",
        &world(),
    );
    let other = read("id,x,y\nA,1,2\nB,3,4\nC,5,6\n", &SystemHint::plain());
    let pairs = PointPairs::from_tables(named.unwrap(), other.unwrap()).unwrap();
    assert!(
        crate::support::agree(pairs.source().coordinates(), &want)
            && warnings(pairs.remarks()).is_empty()
    );
}

#[test]
fn a_zone_after_a_name_is_no_side_and_no_axis() {
    check(
        &north_first(),
        &[[2.5, 1.5, NONE]],
        &[
            "№;X, м (зона 1);Y, м (зона 1)\n1;1,5;2,5\n",
            "id,Easting zone 33N,Northing zone 33N\nA,2.5,1.5\n",
            "id,n1,e1\nA,1.5,2.5\n",
        ],
    );
}

#[test]
fn a_global_set_beside_a_local_one_is_a_question() {
    let text = "Point,Local Latitude,Local Longitude,Local Ellipsoid Height,Global Latitude,Global Longitude,Global Ellipsoid Height\n\
                A,48.1,11.5,500,48.1301,11.5701,565.12\n";
    assert_eq!(stopped(read(text, &world())), Code::CoordinateSetAssumed);
    let global = PointTable::read(input(text), &world(), &columns("id,-,-,-,lat,lon,h")).unwrap();
    assert_eq!(
        (global.coordinates(), global.height_kind()),
        (&[PLACE][..], geo_ellipsoid::HeightKind::Ellipsoidal)
    );
}

#[test]
fn a_georeferencers_degrees_are_not_taken_for_lengths_in_silence() {
    let (plain, text) = (
        SystemHint::plain(),
        "mapX,mapY,pixelX,pixelY\n10.1,60.1,0,0\n10.2,60.0,900,-900\n",
    );
    assert_eq!(
        stopped(PointPairs::read(
            input(text),
            &plain,
            &plain,
            &ReadOptions::new()
        )),
        Code::MapMayBeDegrees
    );
}
