//! Numbers as an .xlsx sheet shows them, so that a point named `007` or `P012` keeps its name.

use std::collections::HashMap;
use std::io::{Read, Seek};

use calamine::{Style, Xlsx, XlsxError};

/// A format that adds to a number without rounding it, such as `000`, `0.00` or `"P"000`.
#[derive(Debug, Clone, PartialEq)]
struct Form {
    prefix: String,
    digits: usize,
    decimals: usize,
}

impl Form {
    fn parse(code: &str) -> Option<Self> {
        let (prefix, number) = match code.strip_prefix('"') {
            Some(rest) => rest.split_once('"')?,
            None => code.split_at(
                code.find('0')
                    .filter(|&at| at == 0 || code.starts_with('\\'))?,
            ),
        };
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let form = Self {
            prefix: prefix.replace('\\', ""),
            digits: whole.len(),
            decimals: fraction.len(),
        };
        let is_plain = whole.chars().chain(fraction.chars()).all(|c| c == '0');
        (is_plain && (number != "0" || !prefix.is_empty())).then_some(form)
    }

    /// `None` where the form would round the number, or make a whole one look like a coordinate.
    fn show(&self, number: f64) -> Option<String> {
        let (decimals, is_whole) = (self.decimals, number.fract() == 0.0);
        let width = self.digits + decimals + usize::from(decimals > 0);
        let text = format!("{number:0width$.decimals$}");
        let is_kept = number >= 0.0 && text.parse() == Ok(number) && is_whole == (decimals == 0);
        (is_kept && (is_whole || self.prefix.is_empty())).then(|| format!("{}{text}", self.prefix))
    }
}

/// The forms of a sheet's cells.
pub(super) struct Forms {
    by_style: Vec<Option<Form>>,
    styles: HashMap<(u32, u32), usize>,
}

/// A name such as 1.10 stands in one of the first columns; further on, decimals are measurements.
const NAME_COLUMNS: u32 = 2;

pub(super) fn forms<R: Read + Seek>(book: &mut Xlsx<R>, sheet: &str) -> Result<Forms, XlsxError> {
    let mut cells = book.worksheet_cells_reader(sheet)?;
    let form = |style: &Style| Form::parse(&style.number_format.as_ref()?.format_code);
    let by_style: Vec<Option<Form>> = cells.styles().iter().map(form).collect();
    let mut styles = HashMap::new();
    if by_style.iter().any(Option::is_some) {
        while let Some((row, column, style)) = cells.next_style_id()? {
            if by_style[style]
                .as_ref()
                .is_some_and(|form| form.decimals == 0 || column < NAME_COLUMNS)
            {
                styles.insert((row, column), style);
            }
        }
    }
    Ok(Forms { by_style, styles })
}

impl Forms {
    /// The cell's text, if its format adds to the number.
    pub(super) fn shown(&self, position: (u32, u32), number: f64) -> Option<String> {
        self.by_style[*self.styles.get(&position)?]
            .as_ref()?
            .show(number)
    }
}
