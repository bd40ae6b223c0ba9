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
        let items = text(METADATA_TAG)?
            .split("<Item")
            .skip(1)
            .map(item)
            .collect::<Option<_>>();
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

/// Reads ` name="UNITTYPE" sample="0">metre</Item>`. The values that matter hold no entities.
fn item(text: &str) -> Option<((String, Option<usize>), String)> {
    let (attributes, rest) = text.split_once('>')?;
    let attribute = |name: &str| {
        let quoted = attributes.split_once(&format!("{name}="))?.1;
        quoted.split(['"', '\'']).nth(1)
    };
    let band = attribute("sample").map(str::parse).transpose().ok()?;
    let value = match attributes.ends_with('/') {
        true => "",
        false => rest.split_once("</Item")?.0.trim(),
    };
    Some(((attribute("name")?.to_owned(), band), value.to_owned()))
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
