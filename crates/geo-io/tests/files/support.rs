use std::io::Cursor;

use geo_diagnostic::{Code, Diagnostic, Level, Policy};
use geo_io::{
    AxisOrder, Input, PointStream, PointTable, ReadError, ReadOptions, StreamError, SystemHint,
    WriteOptions,
};

pub(crate) const NONE: f64 = f64::NAN;

pub(crate) fn input(bytes: impl AsRef<[u8]>) -> Input {
    Input::new("points", Cursor::new(bytes.as_ref().to_vec()))
}

/// Gauss–Krüger zone 7: north first, with eastings of seven and a half million.
pub(crate) fn zone() -> SystemHint {
    SystemHint::grid(AxisOrder::NorthEast)
        .with_area(|[east, north]| (7.2e6..7.8e6).contains(&east) && (4e6..7e6).contains(&north))
}

pub(crate) fn world() -> SystemHint {
    SystemHint::geodetic(AxisOrder::NorthEast)
}

/// The part of the world where the latitude exceeds the longitude, which shows the order of the axes.
pub(crate) fn north_west() -> SystemHint {
    world().with_area(|[longitude, latitude]| latitude > longitude)
}

pub(crate) fn columns(list: &str) -> ReadOptions {
    ReadOptions::new().with_columns(list.parse().unwrap())
}

pub(crate) fn read(bytes: impl AsRef<[u8]>, system: &SystemHint) -> Result<PointTable, ReadError> {
    PointTable::read(input(bytes), system, &ReadOptions::new())
}

pub(crate) fn names(table: &PointTable) -> Vec<&str> {
    (0..table.len()).map(|index| table.name(index)).collect()
}

pub(crate) fn codes(remarks: &[Diagnostic]) -> Vec<&'static str> {
    remarks.iter().map(|remark| remark.code().name()).collect()
}

/// The code of the question or the error that stops the reader.
#[track_caller]
pub(crate) fn stopped<T: std::fmt::Debug>(result: Result<T, ReadError>) -> Code {
    result.unwrap_err().diagnostic().code()
}

pub(crate) fn accepting(code: Code) -> ReadOptions {
    ReadOptions::new().with_policy(Policy {
        strict: false,
        accept: vec![code],
    })
}

pub(crate) fn warnings(remarks: &[Diagnostic]) -> Vec<String> {
    let warnings = remarks
        .iter()
        .filter(|remark| remark.level() == Level::Warning);
    warnings.map(ToString::to_string).collect()
}

pub(crate) fn agree(got: &[[f64; 3]], want: &[[f64; 3]]) -> bool {
    let same = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 || (a.is_nan() && b.is_nan());
    got.len() == want.len() && got.as_flattened().iter().zip(want.as_flattened()).all(same)
}

/// Every form must give the same points.
#[track_caller]
pub(crate) fn check(system: &SystemHint, want: &[[f64; 3]], forms: &[&str]) {
    let faults: Vec<String> = forms
        .iter()
        .filter_map(|form| match read(form, system) {
            Ok(table) if agree(table.coordinates(), want) => None,
            Ok(table) => Some(format!("{form:?}\n  gives {:?}", table.coordinates())),
            Err(error) => Some(format!("{form:?}\n  fails: {error}")),
        })
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Writes the points as they were read.
pub(crate) fn copy(stream: PointStream, options: &WriteOptions) -> Result<Vec<u8>, StreamError> {
    let mut output = Vec::new();
    stream
        .run(options, &mut output, |_| {}, |_| {})
        .map(|_| output)
}

pub(crate) fn open(bytes: impl AsRef<[u8]>, system: &SystemHint) -> PointStream {
    PointStream::new(input(bytes), system, &ReadOptions::new()).unwrap()
}

/// The file as CSV with one decimal.
pub(crate) fn tidy(bytes: impl AsRef<[u8]>, system: &SystemHint) -> String {
    let stream = open(bytes, system);
    let options = WriteOptions::new(stream.kind()).with_decimals(1);
    String::from_utf8(copy(stream, &options).unwrap()).unwrap()
}
