//! The options for reading points.

use clap::Args;
use geo_diagnostic::{Opt, message};
use geo_ellipsoid::{HeightKind, Side};
use geo_io::{AngleFormat, Columns, DecimalMark, Encoding, HeightLabel, LengthUnit, ReadOptions};

use super::values::{Named, named, one_of};
use crate::control::ControlInput;
use crate::error::Error;
use crate::points::Points;

/// A vertical system is named with the system, so it is none of these.
fn height_kinds() -> Named<HeightKind> {
    named(HeightLabel::ALL, |name| {
        name.parse::<HeightLabel>().ok().map(Into::into)
    })
}

/// How a file of points is read. Whatever is left unset is taken from the file.
#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = "Reading points")]
pub struct ReadingOptions {
    /// What the columns hold, whatever the header says, such as id,n,e,h; - passes over a column. With PNEZD and its like, points are written back in that order
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub columns: Option<Columns>,

    /// What bare numbers in columns of angles are: 55.505, 55.3018 (packed), 5530.3 (nmea) or grads
    #[arg(long, value_name = "FORM", value_parser = one_of(AngleFormat::ALL))]
    pub angles: Option<AngleFormat>,

    /// The unit of the input's positions, and of its heights unless they have their own [default: the header's, or the system's]
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub unit: Option<LengthUnit>,

    /// The unit of the input's heights [default: the header's, the vertical system's, or that of the positions]
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub height_unit: Option<LengthUnit>,

    /// What the input's heights are; a datum shift changes only ellipsoidal ones [default: what the system, the format or the header says]
    #[arg(long, value_name = "KIND", value_parser = height_kinds())]
    pub height_kind: Option<HeightKind>,
    /// The encoding of text that is not UTF-8 and has no byte-order mark, such as windows-1251
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,

    /// The decimal mark, for numbers such as 1,234 [default: detected]
    #[arg(long, value_name = "MARK", value_parser = one_of(DecimalMark::ALL))]
    pub decimal_mark: Option<DecimalMark>,

    /// A workbook's sheet, by name or by number from 1 [default: the one with points]
    #[arg(long, value_name = "SHEET")]
    pub sheet: Option<String>,

    /// Read rows that begin with a name such as #12 as points, and not as comments
    #[arg(long)]
    pub hash_names: bool,
    /// List the rows that cannot be read or converted, and go on
    #[arg(long)]
    pub skip_bad: bool,
}

impl From<ReadingOptions> for ReadOptions {
    fn from(given: ReadingOptions) -> Self {
        let mut options = Self::new()
            .with_skip_bad(given.skip_bad)
            .with_hash_names(given.hash_names);
        options = given
            .height_kind
            .into_iter()
            .fold(options, Self::with_height_kind);
        options = given.columns.into_iter().fold(options, Self::with_columns);
        options = given.angles.into_iter().fold(options, Self::with_angles);
        options = given.unit.into_iter().fold(options, Self::with_unit);
        options = given
            .height_unit
            .into_iter()
            .fold(options, Self::with_height_unit);
        options = given
            .encoding
            .into_iter()
            .fold(options, Self::with_encoding);
        options = given
            .decimal_mark
            .into_iter()
            .fold(options, Self::with_decimal_mark);
        given.sheet.into_iter().fold(options, Self::with_sheet)
    }
}

/// How the control points of a fit are read. What is said of one side outranks what is said of both.
#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = "Reading points")]
pub struct ControlReadingOptions {
    /// For both sides.
    #[command(flatten)]
    pub both: ReadingOptions,

    /// As --columns, for the first file alone
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub source_columns: Option<Columns>,

    /// As --columns, for the second file alone
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub target_columns: Option<Columns>,

    /// As --unit, for the source alone
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub source_unit: Option<LengthUnit>,

    /// As --unit, for the target alone
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub target_unit: Option<LengthUnit>,

    /// As --height-unit, for the source alone
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub source_height_unit: Option<LengthUnit>,

    /// As --height-unit, for the target alone
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub target_height_unit: Option<LengthUnit>,
    /// As --height-kind, for the source alone
    #[arg(long, value_name = "KIND", value_parser = height_kinds())]
    pub source_height_kind: Option<HeightKind>,
    /// As --height-kind, for the target alone
    #[arg(long, value_name = "KIND", value_parser = height_kinds())]
    pub target_height_kind: Option<HeightKind>,
}

impl ControlReadingOptions {
    /// The points of the two sides, or one file of pairs, to be read with these options.
    ///
    /// # Errors
    /// If one file of pairs is given the columns of one side.
    pub fn input(self, first: Points, second: Option<Points>) -> Result<ControlInput, Error> {
        let Self { both, .. } = &self;
        let units = [self.source_unit, self.target_unit].map(|own| own.or(both.unit));
        let height_units =
            [self.source_height_unit, self.target_height_unit].map(|own| own.or(both.height_unit));
        let height_kinds =
            [self.source_height_kind, self.target_height_kind].map(|own| own.or(both.height_kind));
        let columns = [&self.source_columns, &self.target_columns];
        let Some(second) = second else {
            if columns.iter().any(|own| own.is_some()) {
                return Err(Error::usage(message![
                    "one file of pairs has one list of columns, as in ",
                    Opt::Columns.set("id,x1,y1,z1,x2,y2,z2")
                ]));
            }
            let options = ReadOptions::from(self.both)
                .with_pair_units(units)
                .with_pair_height_kinds(height_kinds);
            return Ok(ControlInput::Pairs(
                first.options(options.with_pair_height_units(height_units)),
            ));
        };
        let [source, target] = Side::BOTH.map(|side| ReadingOptions {
            columns: columns[side].clone().or(both.columns.clone()),
            unit: units[side],
            height_unit: height_units[side],
            height_kind: height_kinds[side],
            ..both.clone()
        });
        Ok(ControlInput::Two(
            first.options(source),
            second.options(target),
        ))
    }
}
