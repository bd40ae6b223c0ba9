//! The options for writing points.

use clap::{Args, value_parser};
use geo_io::{AngleFormat, Columns, LengthUnit, OutputFormat};

use super::values::{Named, named, one_of};

fn dialects() -> Named<OutputFormat> {
    fn is_dialect(format: &OutputFormat) -> bool {
        format.properties().is_delimited
    }
    named(
        OutputFormat::ALL.iter().copied().filter(is_dialect),
        |name| name.parse().ok().filter(is_dialect),
    )
}

/// The form in which points are written.
#[derive(Debug, Clone, Args)]
#[command(next_help_heading = "Writing points")]
pub struct WritingOptions {
    /// Decimals of lengths; degrees get five more, and seconds two more
    #[arg(long, value_name = "N", default_value_t = Self::default().decimals, value_parser = value_parser!(u8).range(..=20))]
    pub decimals: u8,

    /// How to write angles: 55.505, 55°30′18″N, 55.3018, 5530.3N or 61.6722 [default: decimal]
    #[arg(long, value_name = "FORM", value_parser = one_of(AngleFormat::ALL))]
    pub output_angles: Option<AngleFormat>,

    /// The order of the columns written, such as id,n,e,h or PNEZD; the others follow
    #[arg(long, value_name = "LIST")]
    pub output_columns: Option<Columns>,

    /// Write CSV without the line of names
    #[arg(long)]
    pub no_header: bool,

    /// The unit of the heights written [default: the target's]
    #[arg(long, value_name = "UNIT", value_parser = one_of(LengthUnit::ALL))]
    pub output_height_unit: Option<LengthUnit>,

    /// The form of CSV; excel-ru has semicolons, decimal commas and a byte-order mark, and tsv has tabs
    #[arg(long, value_name = "NAME", value_parser = dialects())]
    pub dialect: Option<OutputFormat>,
}

impl Default for WritingOptions {
    fn default() -> Self {
        Self {
            // A tenth of a millimetre.
            decimals: 4,
            output_angles: None,
            output_columns: None,
            no_header: false,
            output_height_unit: None,
            dialect: None,
        }
    }
}
