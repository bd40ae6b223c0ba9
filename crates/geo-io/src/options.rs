//! The user's say in how a file is read.

use std::fmt;
use std::str::FromStr;

use geo_diagnostic::Policy;
use geo_ellipsoid::HeightKind;
use strum::{Display, EnumString, VariantArray};

use crate::error::OptionError;
use crate::heading::Heading;
use crate::source::decode::Encoding;
use crate::text::angle::AngleFormat;
use crate::unit::LengthUnit;

/// The meaning of each column, parsed from a list such as `id,n,e,h`.
///
/// `-` or any other word stands for a column that is only carried along. An angle that is spread
/// over several columns is named once for each: `id,lat,lat,lat,lon,lon,lon`. `wkt` is a column of
/// points such as `POINT (1 2)`.
///
/// One word such as `PNEZD` or `ENZ` names the columns by their initials: point, northing, easting,
/// height and description. A stream writes its points back in that order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Columns {
    names: Vec<String>,
    pub(crate) is_initials: bool,
}

/// The column that a letter of `PNEZD` stands for.
fn by_initial(letter: char) -> Option<&'static str> {
    Some(match letter.to_ascii_uppercase() {
        'P' => "id",
        'N' => "n",
        'E' => "e",
        'X' => "x",
        'Y' => "y",
        'Z' | 'H' => "z",
        'D' => "description",
        'C' => "code",
        _ => return None,
    })
}

/// The name of a column of WKT points.
const GEOMETRY: &str = "wkt";

impl Columns {
    pub(crate) fn headings(&self) -> Vec<Heading> {
        let name = |name: &String| {
            Heading::parse(if matches!(name.as_str(), "-" | "_") {
                ""
            } else {
                name
            })
        };
        self.names.iter().map(name).collect()
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.names.join(","))
    }
}

impl FromStr for Columns {
    type Err = OptionError;

    fn from_str(list: &str) -> Result<Self, OptionError> {
        let initials: Option<Vec<&str>> = list.trim().chars().map(by_initial).collect();
        let is_initials = initials.is_some();
        let names = initials.unwrap_or_else(|| list.split([',', ';']).map(str::trim).collect());
        let names = Vec::from_iter(names.into_iter().map(str::to_owned));
        let headings: Vec<Heading> = names.iter().map(|name| Heading::parse(name)).collect();
        let has_geometry = names.iter().any(|name| name == GEOMETRY);
        if Heading::name_a_position(&headings)
            || Heading::list_benchmarks(&headings)
            || has_geometry
        {
            Ok(Self { names, is_initials })
        } else {
            Err(OptionError::Columns(list.to_owned()))
        }
    }
}

/// The sign between the whole and the fractional part of a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "lowercase")]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum DecimalMark {
    /// `1234.5`
    Point,
    /// `1234,5`
    Comma,
}

impl DecimalMark {
    /// Both marks.
    pub const ALL: &[Self] = Self::VARIANTS;
}

/// How a file was read, as far as a like file would not show it by itself.
///
/// ```
/// use geo_io::{Input, PointTable, ReadOptions, SystemHint};
///
/// let read = |text: &'static str, options| {
///     PointTable::read(Input::new("site", text.as_bytes()), &SystemHint::plain(), &options)
/// };
/// let control = read("1,20.5,10.5\n", ReadOptions::new().with_columns("id,n,e".parse()?))?;
/// let detail = read("7,21.5,11.5\n", ReadOptions::new().with_precedent(control.reading().clone()))?;
/// assert_eq!(detail.coordinates()[0][..2], [11.5, 21.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Reading {
    /// The meaning of the columns, if it was given, or was a guess that another file might not repeat.
    pub columns: Option<Columns>,
    /// The names in the file's own header, to which `columns` and `angles` belong. Empty without one.
    pub header: Vec<String>,
    /// How many columns held numbers, apart from the points' names.
    pub numbers: usize,
    /// The unit of the positions, if it was given, or with no system named in the header.
    pub unit: Option<LengthUnit>,
    /// The unit of the heights, if it was given.
    pub height_unit: Option<LengthUnit>,
    /// The form of the angles, if it was given.
    pub angles: Option<AngleFormat>,
}

/// How to read a file. Whatever is left unset is detected.
///
/// ```
/// use geo_io::{Input, PointTable, ReadOptions, SystemHint};
///
/// let options = ReadOptions::new().with_columns("id,n,e".parse()?).with_skip_bad(true);
/// let input = Input::new("site", "1,20.5,10.5\n2,lost,11.5\n3,22.5,12.5\n".as_bytes());
/// let table = PointTable::read(input, &SystemHint::plain(), &options)?;
/// assert_eq!((table.len(), table.coordinates()[0][0]), (2, 10.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    pub(crate) encoding: Option<Encoding>,
    pub(crate) columns: Option<Columns>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) angles: Option<AngleFormat>,
    pub(crate) sheet: Option<String>,
    pub(crate) skip_bad: bool,
    pub(crate) hash_names: bool,
    pub(crate) policy: Policy,
    /// For the source and the target of a file of pairs. Any other file has the first.
    pub(crate) units: [Option<LengthUnit>; 2],
    pub(crate) height_units: [Option<LengthUnit>; 2],
    pub(crate) height_kinds: [Option<HeightKind>; 2],
    pub(crate) precedent: Option<Box<Reading>>,
}

impl ReadOptions {
    /// Detects everything, and stops at the first question or bad row.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets which objections are overruled, and whether a warning stops the reader too.
    #[must_use]
    pub fn with_policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// Sets whether a row that begins with `#` and looks like a point is one, and not a comment.
    #[must_use]
    pub fn with_hash_names(self, hash_names: bool) -> Self {
        Self { hash_names, ..self }
    }

    /// Sets what the heights are, whatever the file says.
    #[must_use]
    pub fn with_height_kind(self, kind: HeightKind) -> Self {
        self.with_pair_height_kinds([Some(kind); 2])
    }

    /// The same for the source and the target of a file of pairs.
    #[must_use]
    pub fn with_pair_height_kinds(self, height_kinds: [Option<HeightKind>; 2]) -> Self {
        Self {
            height_kinds,
            ..self
        }
    }

    /// The kind of height that has been set, for the source if there are two.
    pub fn height_kind(&self) -> Option<HeightKind> {
        self.height_kinds[0]
    }

    /// Sets the encoding of a text file that is not UTF-8, and has no byte-order mark.
    #[must_use]
    pub fn with_encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Sets the meaning of the columns, whatever the header says.
    #[must_use]
    pub fn with_columns(mut self, columns: Columns) -> Self {
        self.columns = Some(columns);
        self
    }

    /// Sets the decimal mark; the other mark may then group digits.
    #[must_use]
    pub fn with_decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.decimal_mark = Some(mark);
        self
    }

    /// Sets how angles are written. Only bare numbers that are not decimal degrees need it.
    #[must_use]
    pub fn with_angles(mut self, angles: AngleFormat) -> Self {
        self.angles = Some(angles);
        self
    }

    /// Sets the unit of the file's positions, whatever the header says. It is also that of heights
    /// for which no other is named.
    #[must_use]
    pub fn with_unit(self, unit: LengthUnit) -> Self {
        self.with_pair_units([Some(unit); 2])
    }

    /// Sets the unit of the file's heights, whatever the header says.
    #[must_use]
    pub fn with_height_unit(self, unit: LengthUnit) -> Self {
        self.with_pair_height_units([Some(unit); 2])
    }

    /// As [`with_unit`](Self::with_unit), for the source and the target of a file of pairs.
    #[must_use]
    pub fn with_pair_units(self, units: [Option<LengthUnit>; 2]) -> Self {
        Self { units, ..self }
    }

    /// As [`with_height_unit`](Self::with_height_unit), for the source and the target of a file of pairs.
    #[must_use]
    pub fn with_pair_height_units(self, height_units: [Option<LengthUnit>; 2]) -> Self {
        Self {
            height_units,
            ..self
        }
    }

    /// Reads the file as another was read, wherever neither an option nor its own header says otherwise.
    #[must_use]
    pub fn with_precedent(mut self, precedent: Reading) -> Self {
        self.precedent = Some(Box::new(precedent));
        self
    }

    /// Chooses a workbook's sheet, by its name or its number from 1.
    #[must_use]
    pub fn with_sheet(mut self, sheet: impl Into<String>) -> Self {
        self.sheet = Some(sheet.into());
        self
    }

    /// Sets whether a bad row is reported and left out, instead of being an error.
    #[must_use]
    pub fn with_skip_bad(mut self, skip: bool) -> Self {
        self.skip_bad = skip;
        self
    }
}
