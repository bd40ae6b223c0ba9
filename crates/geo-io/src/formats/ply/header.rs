//! What a file says of its elements.

use std::io::{self, BufRead, BufReader, Read};

use crate::error::{invalid, quoted};
use crate::source::slice::Slice;

const LONGEST: u64 = 1 << 20;
pub(super) const POSITION: [&str; 3] = ["x", "y", "z"];
const NORMALS: [[&str; 3]; 2] = [["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    Text,
    LittleEndian,
    BigEndian,
}

/// With its bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Number {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Number {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }

    pub(super) fn bytes(self) -> usize {
        let (Self::Signed(bytes) | Self::Unsigned(bytes) | Self::Float(bytes)) = self;
        bytes
    }
}

pub(super) struct Property {
    pub(super) name: String,
    pub(super) number: Number,
    /// The type of its count, if it is a list.
    pub(super) count: Option<Number>,
    /// Among the header's lines.
    pub(super) line: usize,
}

pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: u64,
    pub(super) properties: Vec<Property>,
}

impl Element {
    fn find(&self, names: [&str; 3]) -> Option<[usize; 3]> {
        let [x, y, z] = names.map(|name| {
            self.properties
                .iter()
                .position(|own| own.name == name && own.count.is_none())
        });
        Some([x?, y?, z?])
    }

    pub(super) fn position(&self) -> Option<[usize; 3]> {
        self.find(POSITION).filter(|_| self.name == "vertex")
    }

    pub(super) fn normal(&self) -> Option<[usize; 3]> {
        let is_float = |found: &[usize; 3]| {
            found
                .iter()
                .all(|&at| matches!(self.properties[at].number, Number::Float(_)))
        };
        NORMALS
            .into_iter()
            .find_map(|names| self.find(names))
            .filter(is_float)
    }

    /// What it has of places, directions and sizes that we do not move.
    pub(super) fn immovable(&self) -> Option<String> {
        let has = |name: &str| self.properties.iter().any(|own| own.name == name);
        let is_left = (has("x") && self.position().is_none())
            || (has("nx") && self.normal().is_none())
            || has("view_px")
            || has("rot_0");
        (is_left && self.count > 0)
            .then(|| format!("properties of the element {}", quoted(&self.name)))
    }
}

pub(super) struct Header {
    /// With their ends.
    pub(super) lines: Vec<Vec<u8>>,
    pub(super) form: Form,
    pub(super) elements: Vec<Element>,
    /// All that follows it.
    pub(super) body: Slice,
}

/// The text of a line that is a comment.
pub(super) fn comment(line: &[u8]) -> Option<std::borrow::Cow<'_, str>> {
    line.strip_prefix(b"comment ")
        .map(|text| String::from_utf8_lossy(text.trim_ascii()))
}

impl Header {
    pub(super) fn read(file: &Slice) -> io::Result<Self> {
        let mut reader = BufReader::new(file.clone().take(LONGEST));
        let (mut lines, mut form, mut elements) = (Vec::new(), None, Vec::<Element>::new());
        loop {
            let mut line = Vec::new();
            if reader.read_until(b'\n', &mut line)? == 0 {
                return Err(invalid(
                    "the header has no end within 1 MiB; it is truncated, or its lines end in CR alone, so copy or export the file again",
                ));
            }
            let text = String::from_utf8_lossy(&line).into_owned();
            let unknown = || {
                invalid(format!(
                    "line {}: {} is not understood; export the file again",
                    lines.len() + 1,
                    quoted(text.trim())
                ))
            };
            let number = |name| Number::named(name).ok_or_else(unknown);
            let words = Vec::from_iter(text.split_whitespace());
            match (&words[..], elements.last_mut()) {
                (["format", "ascii", ..], _) => form = Some(Form::Text),
                (["format", "binary_little_endian", ..], _) => form = Some(Form::LittleEndian),
                (["format", "binary_big_endian", ..], _) => form = Some(Form::BigEndian),
                (["element", name, count], _) => elements.push(Element {
                    name: (*name).into(),
                    count: count.parse().map_err(|_| unknown())?,
                    properties: Vec::new(),
                }),
                (["property", kinds @ .., name], Some(element)) => {
                    let (count, number) = match kinds {
                        ["list", count, kind] => (Some(number(count)?), number(kind)?),
                        [kind] => (None, number(kind)?),
                        _ => return Err(unknown()),
                    };
                    element.properties.push(Property {
                        name: (*name).into(),
                        number,
                        count,
                        line: lines.len(),
                    });
                }
                (["ply" | "comment" | "obj_info" | "end_header", ..] | [], _) => {}
                _ => return Err(unknown()),
            }
            lines.push(line);
            if words == ["end_header"] {
                break;
            }
        }
        elements.retain(|element| !element.properties.is_empty());
        let form = form.filter(|_| elements.iter().filter_map(Element::position).count() == 1);
        let form = form.ok_or_else(|| invalid("the header must name a format, and one element vertex with x, y and z; export the file again"))?;
        let body = file.part(lines.iter().map(|line| line.len() as u64).sum()..u64::MAX);
        Ok(Self {
            lines,
            form,
            elements,
            body,
        })
    }
}
