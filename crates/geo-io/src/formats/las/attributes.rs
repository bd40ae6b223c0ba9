//! What a point holds besides its position: the fields of its format, and the extra bytes that a
//! record describes.

use std::io::Write;

use super::chunks::PointShape;
use crate::heading::bare_name;

/// The first of the point formats that LAS 1.4 added.
pub(super) const FIRST_EXTENDED_FORMAT: u8 = 6;
/// The bytes that describe one extra attribute.
const DESCRIPTOR: usize = 192;
/// Where a descriptor has its type, its options, its name, its scales and its offsets.
const TYPE: usize = 2;
const OPTIONS: usize = 3;
const NAME: usize = 4;
const SCALES: usize = 112;
const OFFSETS: usize = 136;
/// The bits of the options that say that a descriptor has bounds, a scale and an offset.
const HAS_BOUNDS: u8 = 0b110;
const HAS_SCALE: u8 = 1 << 3;
const HAS_OFFSET: u8 = 1 << 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// The lowest bit and the count of bits, within one byte.
    Bits(u8, u8),
    /// Of so many bytes.
    Unsigned(usize),
    Signed(usize),
    Single,
    Double,
}

#[derive(Debug, Clone)]
pub(super) struct Attribute {
    pub(super) name: String,
    at: usize,
    storage: Storage,
    scale: f64,
    offset: f64,
}

#[derive(Debug, Default)]
pub(super) struct Attributes {
    pub(super) listed: Vec<Attribute>,
    /// The parts of the normal, if there is one.
    pub(super) normal: Option<[Attribute; 3]>,
    /// The places, in the record's content, of the options of the normal's descriptors.
    normal_options: Vec<usize>,
    pub(super) has_unknown_bytes: bool,
}

impl Storage {
    fn bytes(self) -> usize {
        match self {
            Self::Bits(..) => 1,
            Self::Unsigned(bytes) | Self::Signed(bytes) => bytes,
            Self::Single => 4,
            Self::Double => 8,
        }
    }
}

impl Attribute {
    pub(super) fn new(name: &str, at: usize, storage: Storage) -> Self {
        Self {
            name: name.to_owned(),
            at,
            storage,
            scale: 1.0,
            offset: 0.0,
        }
    }

    fn bits(&self, point: &[u8]) -> u64 {
        let (mut word, bytes) = ([0; 8], self.storage.bytes());
        word[..bytes].copy_from_slice(&point[self.at..][..bytes]);
        u64::from_le_bytes(word)
    }

    /// `None` if it is stored as a floating-point number.
    fn whole(&self, point: &[u8]) -> Option<i128> {
        let bits = self.bits(point);
        match self.storage {
            Storage::Bits(lowest, count) => Some((bits >> lowest & ((1 << count) - 1)).into()),
            Storage::Unsigned(_) => Some(bits.into()),
            Storage::Signed(bytes) => {
                Some(((bits << (64 - 8 * bytes)).cast_signed() >> (64 - 8 * bytes)).into())
            }
            Storage::Single | Storage::Double => None,
        }
    }

    pub(super) fn get(&self, point: &[u8]) -> f64 {
        let stored = match (self.whole(point), self.storage) {
            (Some(whole), _) => whole as f64,
            (_, Storage::Single) => f32::from_bits(self.bits(point) as u32).into(),
            _ => f64::from_bits(self.bits(point)),
        };
        stored * self.scale + self.offset
    }

    /// Stores the nearest value that fits.
    pub(super) fn set(&self, point: &mut [u8], value: f64) {
        let (stored, bytes) = ((value - self.offset) / self.scale, self.storage.bytes());
        let half = 1_i128 << (8 * bytes - 1);
        let bits = match self.storage {
            Storage::Bits(lowest, count) => {
                let mask = ((1 << count) - 1) << lowest;
                self.bits(point) & !mask | (stored as u64) << lowest & mask
            }
            Storage::Single => (stored as f32).to_bits().into(),
            Storage::Double => stored.to_bits(),
            Storage::Signed(_) => (stored.round() as i128).clamp(-half, half - 1) as u64,
            _ => (stored.round() as i128).clamp(0, 2 * half - 1) as u64,
        };
        point[self.at..][..bytes].copy_from_slice(&bits.to_le_bytes()[..bytes]);
    }

    /// Appends the shortest text that keeps the value.
    pub(super) fn push(&self, point: &[u8], out: &mut Vec<u8>) -> std::io::Result<()> {
        let is_scaled = self.scale != 1.0 || self.offset != 0.0;
        match (self.whole(point), self.storage) {
            (Some(_), _) if is_scaled => {
                let decimals = |value: f64| {
                    value
                        .to_string()
                        .split_once('.')
                        .map_or(0, |(_, decimals)| decimals.len())
                };
                write!(
                    out,
                    "{:.*}",
                    decimals(self.scale).max(decimals(self.offset)),
                    self.get(point)
                )
            }
            (Some(whole), _) => write!(out, "{whole}"),
            (_, Storage::Single) if !is_scaled => write!(out, "{}", self.get(point) as f32),
            _ => write!(out, "{}", self.get(point)),
        }
    }
}

/// The fields of a point format, without those of waveforms.
fn of_format(format: u8) -> Vec<Attribute> {
    use Storage::{Bits, Double, Signed, Unsigned};
    let (byte, short) = (Unsigned(1), Unsigned(2));
    #[rustfmt::skip]
    let mut fields = match format {
        ..FIRST_EXTENDED_FORMAT => vec![
            ("intensity", 12, short), ("classification", 15, Bits(0, 5)),
            ("return_number", 14, Bits(0, 3)), ("number_of_returns", 14, Bits(3, 3)),
            ("classification_flags", 15, Bits(5, 3)), ("scan_direction", 14, Bits(6, 1)),
            ("edge_of_flight_line", 14, Bits(7, 1)), ("scan_angle", 16, Signed(1)),
            ("user_data", 17, byte), ("flight_line", 18, short),
        ],
        _ => vec![
            ("intensity", 12, short), ("classification", 16, byte),
            ("return_number", 14, Bits(0, 4)), ("number_of_returns", 14, Bits(4, 4)),
            ("classification_flags", 15, Bits(0, 4)), ("scan_direction", 15, Bits(6, 1)),
            ("edge_of_flight_line", 15, Bits(7, 1)), ("scan_angle", 18, Signed(2)),
            ("user_data", 17, byte), ("flight_line", 20, short), ("scanner_channel", 15, Bits(4, 2)),
        ],
    };
    let (time, colour) = match format {
        0 => (None, None),
        2 => (None, Some(20)),
        1 | 4 => (Some(20), None),
        3 | 5 => (Some(20), Some(28)),
        6 | 9 => (Some(22), None),
        _ => (Some(22), Some(30)),
    };
    fields.extend(time.map(|at| ("gps_time", at, Double)));
    let channels = ["red", "green", "blue", "infrared"]
        .into_iter()
        .take(3 + usize::from(matches!(format, 8 | 10)));
    fields.extend(colour.into_iter().flat_map(|first| {
        channels
            .clone()
            .zip((first..).step_by(2))
            .map(|(name, at)| (name, at, short))
    }));
    let attribute = |(name, at, storage)| Attribute {
        // The newer formats count the scan angle in steps of 0.006°.
        scale: if storage == Signed(2) { 0.006 } else { 1.0 },
        ..Attribute::new(name, at, storage)
    };
    fields.into_iter().map(attribute).collect()
}

impl Attributes {
    /// `record` is the content of the record that describes the extra bytes.
    pub(super) fn read(shape: PointShape, record: &[u8]) -> Self {
        use Storage::{Double, Signed, Single, Unsigned};
        #[rustfmt::skip]
        const TYPES: [Storage; 10] = [
            Unsigned(1), Signed(1), Unsigned(2), Signed(2), Unsigned(4), Signed(4), Unsigned(8), Signed(8), Single, Double,
        ];
        let mut found = Self {
            listed: of_format(shape.format),
            ..Self::default()
        };
        let mut at = shape.bytes - usize::from(shape.extra_bytes);
        let mut normal = [None, None, None];
        for (index, descriptor) in record.as_chunks::<DESCRIPTOR>().0.iter().enumerate() {
            let options = descriptor[OPTIONS];
            // The types from 11 are pairs, and those from 21 triples. Type 0 has its length as its options.
            let Some(kind) = usize::from(descriptor[TYPE]).checked_sub(1) else {
                (at, found.has_unknown_bytes) = (at + usize::from(options), true);
                continue;
            };
            let (storage, parts) = (TYPES[kind % 10], kind / 10 + 1);
            if parts > 3 || at + parts * storage.bytes() > shape.bytes {
                break;
            }
            let name = descriptor[NAME..][..32]
                .split(|&byte| byte == 0)
                .next()
                .unwrap_or_default();
            for part in 0..parts {
                let number = |first: usize, bit: u8| {
                    let bytes = descriptor[first + 8 * part..]
                        .first_chunk()
                        .filter(|_| options & bit != 0)?;
                    Some(f64::from_le_bytes(*bytes)).filter(|number| number.is_normal())
                };
                let ending = if parts > 1 {
                    [" x", " y", " z"][part]
                } else {
                    ""
                };
                let mut attribute = Attribute {
                    scale: number(SCALES, HAS_SCALE).unwrap_or(1.0),
                    offset: number(OFFSETS, HAS_OFFSET).unwrap_or(0.0),
                    ..Attribute::new(&(String::from_utf8_lossy(name) + ending), at, storage)
                };
                if let Some(axis) =
                    axis_of_normal(&attribute.name).filter(|&axis| normal[axis].is_none())
                {
                    ["nx", "ny", "nz"][axis].clone_into(&mut attribute.name);
                    normal[axis] = Some(attribute.clone());
                    found.normal_options.push(index * DESCRIPTOR + OPTIONS);
                }
                found.listed.push(attribute);
                at += storage.bytes();
            }
        }
        found.has_unknown_bytes |= at < shape.bytes;
        if let [Some(x), Some(y), Some(z)] = normal {
            found.normal = Some([x, y, z]);
        }
        found
    }

    /// Takes the bounds of a normal, which no longer hold once it is turned, out of the record's content.
    pub(super) fn drop_bounds_of_normal(&self, record: &mut [u8]) {
        for &at in self.normal_options.iter().filter(|_| self.normal.is_some()) {
            record
                .get_mut(at)
                .into_iter()
                .for_each(|options| *options &= !HAS_BOUNDS);
        }
    }
}

/// Programs write `NormalX`, `normal x` or `Nx`.
fn axis_of_normal(name: &str) -> Option<usize> {
    let name = bare_name(name);
    let axis = ["normals", "normal", "n"]
        .into_iter()
        .find_map(|start| name.strip_prefix(start))?;
    ["x", "y", "z"].into_iter().position(|own| own == axis)
}
