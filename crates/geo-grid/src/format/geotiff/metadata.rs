//! GDAL's metadata: named texts for an image and for each of its bands.

use std::collections::HashMap;
use std::io::{Read, Seek};

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::error::Fault;

pub(super) const METADATA_TAG: Tag = Tag::Unknown(42112);

pub(super) struct Metadata {
    /// By name and band.
    items: HashMap<(String, Option<usize>), String>,
    /// The stored value that marks a missing one.
    pub(super) missing: Option<f64>,
}

impl Metadata {
    pub(super) fn read(tiff: &mut Decoder<impl Read + Seek>) -> Result<Self, Fault> {
        let mut text = |tag| -> Result<String, Fault> {
            // As bytes, because a name in the metadata need not be UTF-8.
            let mut tags = tiff.image_ifd();
            let mut bytes = vec![
                0;
                tags.find_entry(tag)
                    .map_or(0, |entry| entry.count() as usize)
            ];
            tags.find_tag_bytes(tag, &mut bytes, 0)?;
            Ok(String::from_utf8_lossy(&bytes)
                .trim_matches(['\0', ' '])
                .to_owned())
        };
        let missing = match text(Tag::GdalNodata)?.as_str() {
            "" => None,
            mark => Some(number("mark for missing values", mark)?),
        };
        let items = items(&text(METADATA_TAG)?);
        Ok(Self {
            items: items.ok_or_else(|| Fault::damaged("an item of its metadata cannot be read"))?,
            missing,
        })
    }

    pub(super) fn item(&self, name: &str, band: Option<usize>) -> Option<&str> {
        let text = self.items.get(&(name.to_owned(), band))?;
        (!text.is_empty()).then_some(text)
    }

    pub(super) fn number(&self, name: &str, band: usize) -> Result<Option<f64>, Fault> {
        self.item(name, Some(band))
            .map(|text| number(name, text))
            .transpose()
    }
}

fn number(name: &str, text: &str) -> Result<f64, Fault> {
    text.parse()
        .map_err(|_| Fault::Damaged(format!("its {name} {text:?} is not a number")))
}

/// Reads each `<Item name="UNITTYPE" sample="0">metre</Item>`.
fn items(xml: &str) -> Option<HashMap<(String, Option<usize>), String>> {
    if xml.is_empty() {
        return Some(HashMap::new());
    }
    let item = |item: roxmltree::Node<'_, '_>| {
        let band = item.attribute("sample").map(str::parse).transpose().ok()?;
        let value = item.text().unwrap_or_default().trim();
        Some(((item.attribute("name")?.to_owned(), band), value.to_owned()))
    };
    let document = roxmltree::Document::parse(xml).ok()?;
    document
        .descendants()
        .filter(|node| node.has_tag_name("Item"))
        .map(item)
        .collect()
}

pub(super) fn write<'a>(items: impl Iterator<Item = (&'a str, Option<usize>, &'a str)>) -> String {
    let lines = items.map(|(name, band, value)| {
        let mut attributes = band.map_or_else(String::new, |band| format!(" sample=\"{band}\""));
        // GDAL knows a band's own properties by their role.
        if matches!(name, "DESCRIPTION" | "UNITTYPE") {
            attributes += &format!(" role=\"{}\"", name.to_lowercase());
        }
        format!("  <Item name=\"{name}\"{attributes}>{value}</Item>\n")
    });
    format!(
        "<GDALMetadata>\n{}</GDALMetadata>",
        lines.collect::<String>()
    )
}
