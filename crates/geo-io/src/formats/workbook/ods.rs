//! Measures an .ods document before it is loaded.
//!
//! The format can repeat a row or a cell by a count, so a few bytes may stand for gigabytes.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

/// The extent of a table, as far as its last cell with a value.
#[derive(Default)]
struct Extent {
    rows: usize,
    columns: usize,
}

fn count(tag: &BytesStart<'_>, attribute: &str) -> usize {
    let value = tag.try_get_attribute(attribute).ok().flatten();
    value
        .and_then(|found| found.value.parse().ok())
        .unwrap_or(1)
}

/// Whether all tables together stay within so many cells, and bytes of text.
pub(super) fn fits(
    content: impl BufRead,
    cell_limit: usize,
    text_limit: usize,
) -> quick_xml::Result<bool> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut buffer = Vec::new();
    let (mut earlier_cells, mut text) = (0_usize, 0_usize);
    let (mut extent, mut at) = (Extent::default(), Extent::default());
    let (mut row_repeats, mut repeats) = (1, 1_usize);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer)?;
        let mut bytes = 0;
        match &event {
            Event::Eof => return Ok(true),
            Event::Start(tag) | Event::Empty(tag) => match tag.name().0 {
                "table:table" => {
                    earlier_cells += extent.rows * extent.columns;
                    (extent, at) = Default::default();
                }
                "table:table-row" => {
                    row_repeats = count(tag, "table:number-rows-repeated").max(1);
                    (at.rows, at.columns) = (at.rows.saturating_add(row_repeats), 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let columns = count(tag, "table:number-columns-repeated");
                    at.columns = at.columns.saturating_add(columns);
                    repeats = columns.saturating_mul(row_repeats);
                    let has_value =
                        |key: &str| key.starts_with("office:") || key == "table:formula";
                    if tag
                        .attributes()
                        .flatten()
                        .any(|attribute| has_value(attribute.key.0))
                    {
                        extent = Extent {
                            rows: at.rows,
                            columns: extent.columns.max(at.columns),
                        };
                        // The names of the usual attributes are not kept.
                        bytes = tag.len().saturating_sub(200);
                    }
                }
                "text:s" => bytes = count(tag, "text:c"),
                _ => bytes = 1,
            },
            Event::End(tag) if tag.name().0 == "table:table-cell" => repeats = 1,
            Event::End(_) => {}
            other => bytes = other.len(),
        }
        text = text.saturating_add(bytes.saturating_mul(repeats));
        if text > text_limit
            || extent.rows.saturating_mul(extent.columns) > cell_limit - earlier_cells
        {
            return Ok(false);
        }
    }
}
