//! Recognises formats that hold numbers in rows, but are no table of points.

use geo_diagnostic::{Message, Opt, message};

use crate::heading::{Heading, bare_name};

/// A format shows its signature within so many lines.
const EXAMINED_LINES: usize = 40;

const EXPORT: &str = "export the points as CSV from the program that wrote it";
const REDUCE: &str =
    "it holds observations, so compute the points' coordinates first and export them as CSV";

/// A format's name, what to do about it, and the test of one line.
type Signature = (&'static str, &'static str, fn(&str) -> bool);

fn begins(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}

const SIGNATURES: [Signature; 15] = [
    (
        "a list of RTKLIB baselines",
        "have RTKLIB write latitudes and longitudes, or geocentric coordinates",
        |line| line.starts_with('%') && line.contains("e-baseline"),
    ),
    ("a Sokkia SDR file (SDR33 or SDR2x)", EXPORT, |line| {
        line.starts_with("00") && line.get(4..7) == Some("SDR")
    }),
    ("a Trimble DC file", EXPORT, |line| {
        line.starts_with("00") && line.get(4..8) == Some("SC V")
    }),
    ("a Sokkia SDR file (SDR33 or SDR2x)", EXPORT, |line| {
        begins(line, &["08KI  ", "08TP  ", "08CO  ", "09F1  "]) && line.len() > SDR_RECORD
    }),
    (
        "a part of a SINEX file",
        "give the whole file, from its line %=SNX",
        |line| begins(line, &["+SOLUTION/ESTIMATE", "+SITE/ID"]),
    ),
    ("a RINEX file", REDUCE, |line| line.contains("RINEX VERS")),
    ("an SP3 file of orbits", EXPORT, |line| {
        begins(line, &["#aP", "#cP", "#dP", "#cV", "#dV"]) && line[3..].starts_with(['1', '2'])
    }),
    ("an RW5 raw file (Carlson or TDS)", REDUCE, |line| {
        begins(
            line,
            &[
                "JB,NM", "MO,AD", "OC,OP", "SS,OP", "TR,OP", "GPS,PN", "SP,PN",
            ],
        )
    }),
    ("a Nikon raw file", REDUCE, |line| {
        line.starts_with("CO,Nikon RAW")
    }),
    ("a Topcon GTS raw file", REDUCE, |line| {
        begins(line, &["GTS-7", "TTools v"])
    }),
    ("a Zeiss or Trimble M5 file", EXPORT, |line| {
        begins(line, &["For M5|", "For_M5|"])
    }),
    ("a Leica IDEX file", EXPORT, |line| {
        line.starts_with("POINTS") && line.contains("(PointNo")
    }),
    (
        "a DXF drawing with a damaged start or with CR alone between its lines",
        "save it again from CAD",
        |line| matches!(line, "$ACADVER" | "ENTITIES"),
    ),
    ("an ESRI ASCII grid", EXPORT, |line| {
        begins(&line.to_lowercase(), &["xllcorner ", "xllcenter "])
    }),
    (
        NMEA,
        "convert it to CSV or GPX, or keep one kind of sentence and name its fields with ",
        |line| {
            line.starts_with('$')
                && matches!(
                    line.get(3..7),
                    Some("GGA," | "RMC," | "GLL," | "GNS," | "GSA," | "GSV,")
                )
        },
    ),
];

const NMEA: &str = "a log of NMEA sentences";
/// An SDR record of coordinates has a name and three numbers of at least ten characters each.
const SDR_RECORD: usize = 36;

/// Refuses such a format by its name. Only NMEA sentences and baselines can be read once their columns are named.
pub(super) fn refuse(text: &[u8], has_columns: bool) -> Result<(), Message> {
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r'));
    for line in lines.filter(|line| !line.is_empty()).take(EXAMINED_LINES) {
        let line = String::from_utf8_lossy(line);
        let line = line.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
        let found = SIGNATURES.iter().find(|(.., test)| test(line.trim_end()));
        if let Some((name, remedy, _)) =
            found.filter(|found| !(has_columns && (found.0 == NMEA || found.0.contains("RTKLIB"))))
        {
            let text = message!["this is {name}, which is not read; {remedy}"];
            return Err(if *name == NMEA {
                text.and(Opt::Columns)
            } else {
                text
            });
        }
    }
    Ok(())
}

/// Refuses a header that names no position, but the angles and distances of a total station.
pub(super) fn refuse_observations(header: &[Heading]) -> Result<(), Message> {
    const OBSERVED: [&str; 3] = [
        "hz ha hangle hzangle horizontalangle horizangle horzangle horizontalcircle azimuth bearing direction",
        "v va za vz zenith vangle verticalangle vertangle zenithangle verticalcircle",
        "sd hd slope sdist slopedist slopedistance distance dist horizontaldistance",
    ];
    let names: Vec<String> = header
        .iter()
        .map(|heading| bare_name(&heading.name))
        .collect();
    let is_named = |words: &&&str| {
        words
            .split(' ')
            .any(|word| names.iter().any(|name| name == word))
    };
    match OBSERVED.iter().filter(is_named).count() {
        0 | 1 => Ok(()),
        _ => Err("the header names raw observations, angles and distances, and no coordinates; compute the points' coordinates first".into()),
    }
}
