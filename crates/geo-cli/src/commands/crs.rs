//! `geodatum crs`

use clap::{Args, ValueEnum};
use geo_crs::{
    AxisOrder, Crs, CrsError, CrsKind, EPSG_CREDIT, EPSG_VERSION, EpsgHeightShift, EpsgShift,
    EpsgSystem, GridFolders, PortableDefinition,
};
use geo_workflow::System;

use super::{crs_heights, crs_shift};
use crate::failure::Failure;
use crate::{console, output};
use geo_workflow::options::GridOptions;

/// Entries beyond so many are listed only with `--all`.
const LISTED: usize = 30;

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  geodatum crs pulkovo 1942 zone 7
  geodatum crs sk42/gk7
  geodatum crs site.prj --format proj
  geodatum crs EPSG:5044")]
pub(crate) struct Query {
    /// Words to search for, a system to describe, or a datum shift's code [default: list the short names]
    #[arg(value_name = "QUERY")]
    words: Vec<String>,

    /// List every match and every shift
    #[arg(long)]
    all: bool,

    /// Print only the system's definition
    #[arg(long, requires = "words")]
    format: Option<Format>,

    #[command(flatten)]
    grids: GridOptions,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Format {
    Proj,
    Wkt1,
    Wkt2,
    Projjson,
    Mapinfo,
}

impl Query {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let query = self.words.join(" ");
        let lines = match self.format {
            Some(Format::Proj) => written(&query, PortableDefinition::proj)?,
            Some(Format::Wkt2) => vec![system(&query)?.to_wkt()?],
            Some(Format::Wkt1) => vec![system(&query)?.to_wkt1()?],
            Some(Format::Projjson) => vec![system(&query)?.to_projjson()?],
            Some(Format::Mapinfo) => written(&query, PortableDefinition::mapinfo)?,
            None if query.trim().is_empty() => short_names(),
            None => self.answer(&query)?,
        };
        output::print(&(lines.join("\n") + "\n"))
    }

    fn answer(&self, query: &str) -> Result<Vec<String>, Failure> {
        let error = match Crs::parse(query) {
            Err(error) if !System::from(query).is_file() => error,
            _ => return Ok(self.describe(&system(query)?)),
        };
        let code = query
            .trim()
            .to_lowercase()
            .trim_start_matches("epsg:")
            .parse()
            .ok();
        if let Some(lines) = code.and_then(|code| self.describe_vertical(code)) {
            return Ok(lines);
        }
        if let CrsError::UnknownCode { code } = error {
            return EpsgShift::find(code)
                .map(|shift| describe_shift(shift, &self.grids.folders()))
                .ok_or_else(|| error.into());
        }
        if let Some(shift) = code
            .filter(|&code| EpsgSystem::find(code).is_none())
            .and_then(EpsgShift::find)
        {
            return Ok(describe_shift(shift, &self.grids.folders()));
        }
        match &EpsgSystem::search(query)[..] {
            [] => Err(error.into()),
            [_] if code.is_some() => Err(error.into()),
            [only] if Crs::from_epsg(only.code()).is_ok() => {
                Ok(self.describe(&Crs::from_epsg(only.code())?))
            }
            found => Ok(self.list(found, system_row)),
        }
    }

    fn describe(&self, crs: &Crs) -> Vec<String> {
        let ellipsoid = crs.ellipsoid();
        let shape = ellipsoid
            .inverse_flattening()
            .map_or("a sphere".into(), |inverse| format!("1/f = {inverse}"));
        let figures = format!("a = {}, {shape}", ellipsoid.semi_major_axis());
        let meridian = crs.prime_meridian().degrees();
        let portable = PortableDefinition::proj(crs).ok();
        let mut lines = vec![crs.to_string()];
        lines.extend(facts([
            (
                "Kind",
                Some(
                    crs.projection_name()
                        .map_or(crs.kind().to_string(), |name| format!("projected, {name}")),
                ),
            ),
            (
                "Datum",
                Some(crs.datum_name().unwrap_or("not named").to_owned()),
            ),
            (
                "Ellipsoid",
                Some(
                    crs.ellipsoid_name()
                        .map_or(figures.clone(), |name| format!("{name} ({figures})")),
                ),
            ),
            (
                "Meridian",
                (meridian != 0.0).then(|| format!("{meridian}° east of Greenwich")),
            ),
            ("Axes", Some(axes(crs))),
            ("Area", crs.area().map(ToString::to_string)),
            ("PROJ", portable.as_ref().map(|it| it.text.clone())),
            (
                "Note",
                portable.and_then(|it| Some(it.diagnostic?.to_string())),
            ),
        ]));
        let (shifts, folders) = (crs.shifts(), self.grids.folders());
        lines.extend(self.heights(crs));
        if !shifts.is_empty() {
            lines.push(format!(
                "\nDatum shifts in EPSG {EPSG_VERSION}, most accurate first:"
            ));
            lines.extend(
                self.list(&shifts, |shift| crs_shift::row(shift, &folders))
                    .iter()
                    .map(|row| format!("  {row}")),
            );
        }
        lines
    }

    fn heights(&self, crs: &Crs) -> Vec<String> {
        let folders = self.grids.folders();
        let mut lines = Vec::from_iter(facts(crs_heights::facts(crs, &folders)));
        let shifts = crs.vertical().map(|heights| heights.epsg_shifts());
        if let Some(shifts) = shifts.filter(|shifts| !shifts.is_empty()) {
            lines.push(format!(
                "\nGeoids and height offsets in EPSG {EPSG_VERSION}:"
            ));
            let rows = self.list(&shifts, |shift| crs_heights::row(shift, &folders));
            lines.extend(rows.iter().map(|row| format!("  {row}")));
        }
        lines
    }

    /// A vertical system, or an operation that leads to one.
    fn describe_vertical(&self, code: u32) -> Option<Vec<String>> {
        if let Some(shift) = EpsgHeightShift::find(code) {
            let facts = facts(crs_heights::shift_facts(shift, &self.grids.folders()));
            return Some(std::iter::once(shift.to_string()).chain(facts).collect());
        }
        let on_any_datum = Crs::parse(&format!("wgs84+{code}")).ok()?;
        let name = on_any_datum.vertical()?.name();
        let kind = format!("vertical; put a horizontal system before it, as in wgs84+{code}");
        let head =
            std::iter::once(format!("EPSG:{code} {name}")).chain(facts([("Kind", Some(kind))]));
        Some(head.chain(self.heights(&on_any_datum)).collect())
    }

    /// A table of the first entries, with its columns aligned.
    fn list<T>(&self, entries: &[T], row: impl Fn(&T) -> [String; 4]) -> Vec<String> {
        let shown = if self.all { entries.len() } else { LISTED };
        let rows: Vec<[String; 4]> = entries.iter().take(shown).map(row).collect();
        let [a, b, c] = [0, 1, 2].map(|column| {
            rows.iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        });
        let aligned = |[code, name, kind, area]: &[String; 4]| {
            format!("{code:a$}  {name:b$}  {kind:c$}  {area}")
                .trim_end()
                .to_owned()
        };
        if entries.len() > shown {
            console::note(format!(
                "showing {shown} of {}; --all lists them all",
                entries.len()
            ));
        }
        rows.iter().map(aligned).collect()
    }
}

fn system(text: &str) -> Result<Crs, Failure> {
    let (crs, assumed) = System::from(text).read()?;
    assumed.iter().for_each(console::tell);
    Ok(crs)
}

fn facts(
    facts: impl IntoIterator<Item = (&'static str, Option<String>)>,
) -> impl Iterator<Item = String> {
    facts
        .into_iter()
        .filter_map(|(label, fact)| Some(format!("  {label:10} {}", fact?)))
}

fn axes(crs: &Crs) -> String {
    let (mut names, unit) = match crs.kind() {
        CrsKind::Geocentric => return format!("x, y, z ({})", crs.unit_name()),
        CrsKind::Geographic => (["longitude", "latitude"], "degree"),
        CrsKind::Projected => {
            let east = if crs.is_westward() { "west" } else { "east" };
            (
                [east, if crs.is_southward() { "south" } else { "north" }],
                crs.unit_name(),
            )
        }
    };
    if crs.axis_order() == AxisOrder::NorthEast {
        names.reverse();
    }
    format!("{} ({unit})", names.join(", "))
}

fn system_row(system: &EpsgSystem) -> [String; 4] {
    let parsed = Crs::from_epsg(system.code());
    let is_vertical = matches!(parsed, Err(CrsError::GravityHeights { .. }));
    let other = if is_vertical { "vertical" } else { "compound" };
    let mut kind = system.kind().map_or(other.into(), |kind| kind.to_string());
    if system.is_deprecated() {
        kind += ", deprecated";
    } else if parsed.is_err() && !is_vertical {
        kind += ", not supported";
    }
    let area = system.area().map(|area| area.name().to_owned());
    [
        format!("EPSG:{}", system.code()),
        system.name().into(),
        kind,
        area.unwrap_or_default(),
    ]
}

/// A system in a format that cannot name every datum.
fn written(
    query: &str,
    write: fn(&Crs) -> Result<PortableDefinition, CrsError>,
) -> Result<Vec<String>, Failure> {
    let PortableDefinition { text, diagnostic } = write(&system(query)?)?;
    diagnostic.iter().for_each(console::tell);
    Ok(vec![text])
}

fn describe_shift(shift: EpsgShift, folders: &GridFolders) -> Vec<String> {
    let facts = facts(crs_shift::facts(shift, folders));
    std::iter::once(shift.to_string()).chain(facts).collect()
}

fn short_names() -> Vec<String> {
    let mut lines = vec![
        "Short names; add /xyz, /gk, /gk7 or /utm37n for geocentric or grid coordinates:"
            .to_owned(),
    ];
    lines.extend(
        Crs::short_names().map(|(name, system)| {
            format!("  {name:10} EPSG:{:<6} {}", system.code(), system.name())
        }),
    );
    lines.push(format!("\nEPSG {EPSG_VERSION}. {EPSG_CREDIT}"));
    lines
}
