//! A cloud's header, and where its parts lie.

use std::io::{self, BufReader};
use std::ops::Range;

use las::Version;
use las::point::Format;
use las::raw::Header;

use super::attributes::Attributes;
use super::chunks::{Compression, PointShape};
use super::keys;
use super::records::{self, Record, cut_off, damaged};
use crate::error::invalid;
use crate::named::NamedSystem;
use crate::source::slice::Slice;

/// The bits of the point format's number that mark LAZ.
const COMPRESSED: u8 = 0b1100_0000;
/// The bit of the global encoding that says that the system is in WKT.
pub(super) const SYSTEM_IN_WKT: u16 = 1 << 4;

/// A LAS or LAZ file whose parts agree with each other.
pub(super) struct Cloud {
    pub(super) file: Slice,
    pub(super) header: Header,
    pub(super) shape: PointShape,
    pub(super) has_waveforms: bool,
    pub(super) attributes: Attributes,
    pub(super) count: u64,
    pub(super) records_before: Vec<Record>,
    /// What the writer left between those records and the points.
    pub(super) padding: Range<u64>,
    pub(super) records_after: Vec<Record>,
    pub(super) system: Option<NamedSystem>,
    pub(super) compression: Option<Compression>,
}

impl Cloud {
    pub(super) fn open(file: Slice) -> io::Result<Self> {
        let header = read_header(&file)?;
        let (shape, has_waveforms) = point_shape(&header)?;
        let count = point_count(&header)?;
        let (first_point, end) = (u64::from(header.offset_to_point_data), file.span().end);
        if first_point > end {
            return Err(cut_off("before its points"));
        }
        let before = u64::from(header.header_size)..first_point;
        let records_before = Record::find(
            &file.part(before.clone()),
            header.number_of_variable_length_records,
            false,
        )?;
        let last = records_before.last();
        let padding = last.map_or(before.start, |last| last.span.end)..first_point;
        let is_compressed = header.point_data_record_format & COMPRESSED != 0;
        let compression = if is_compressed {
            let record = (records_before.iter().find(|record| record.is_compression()))
                .ok_or_else(|| damaged("the points are compressed, and no record says how"))?;
            let points = file.part(first_point..end);
            let record = record.content(&file)?;
            Some(Compression::read(&record, &points, count, shape)?)
        } else {
            None
        };
        let mut cloud = Self {
            records_after: Vec::new(),
            system: None,
            attributes: Attributes::default(),
            file,
            header,
            shape,
            has_waveforms,
            count,
            records_before,
            padding,
            compression,
        };
        if !is_compressed {
            cloud.check_count()?;
        }
        cloud.records_after = cloud.find_records_after()?;
        cloud.system = cloud.read_system()?;
        let described = cloud
            .records()
            .find(|record| record.describes_extra_bytes());
        let described = described
            .map(|record| record.content(&cloud.file))
            .transpose()?;
        cloud.attributes = Attributes::read(shape, &described.unwrap_or_default());
        Ok(cloud)
    }

    /// Where the header says that waveforms begin, if they are in this file.
    fn waveforms(&self) -> Option<u64> {
        let start = self.header.start_of_waveform_data_packet_record;
        // Programs that drop the waveforms often leave their place in the header.
        const INTERNAL: u16 = 1 << 1;
        let are_claimed = self.has_waveforms && self.header.global_encoding & INTERNAL != 0;
        let is_record = |&start: &u64| {
            let found = Record::find(&self.file.part(start..u64::MAX), 1, true);
            found.is_ok_and(|found| found[0].is_waveforms())
        };
        start.filter(|start| are_claimed || is_record(start))
    }

    pub(super) fn holds_waveforms(&self, record: &Record) -> bool {
        record.is_waveforms() || self.waveforms() == Some(record.span.start)
    }

    /// The place and the number of the records after the points.
    fn after_points(&self) -> Option<(u64, u32)> {
        let listed = self.header.evlr;
        let listed = listed.map(|evlr| (evlr.start_of_first_evlr, evlr.number_of_evlrs));
        // LAS 1.3 has only one, that of the waveforms.
        listed.or(self.waveforms().map(|start| (start, 1)))
    }

    fn check_count(&self) -> io::Result<()> {
        let length = self.file.span().end;
        let end = self.after_points().map_or(length, |(start, _)| start);
        let held = end.min(length).saturating_sub(self.padding.end) / self.shape.bytes as u64;
        let count = self.count;
        if held == count {
            Ok(())
        } else if held < count && end >= length {
            Err(cut_off(&format!("after {held} of its {count} points")))
        } else {
            Err(damaged(format!(
                "the header counts {count} points, and the file holds {held}"
            )))
        }
    }

    fn find_records_after(&self) -> io::Result<Vec<Record>> {
        let Some((start, count)) = self.after_points() else {
            return Ok(Vec::new());
        };
        let packed = self.compression.as_ref().and_then(Compression::end);
        if start < packed.unwrap_or(self.padding.end) {
            return Err(damaged(
                "the records that should follow the points begin before them",
            ));
        }
        let mut records = Record::find(&self.file.part(start..u64::MAX), count, true)?;
        let end = records.last().map_or(start, |last| last.span.end);
        // Waveforms may follow the records that the header counts.
        if let Some(waveforms) = self.waveforms().filter(|&waveforms| waveforms >= end) {
            records.extend(Record::find(&self.file.part(waveforms..u64::MAX), 1, true)?);
        }
        // Some writers leave the length of the waveforms zero, and they reach to the end of the file.
        if let Some(last) = records.last_mut().filter(|last| self.holds_waveforms(last)) {
            last.span.end = self.file.span().end;
        }
        Ok(records)
    }

    pub(super) fn records(&self) -> impl Iterator<Item = &Record> {
        self.records_before.iter().chain(&self.records_after)
    }

    fn read_system(&self) -> io::Result<Option<NamedSystem>> {
        let content = |id| {
            let mut records = self.records();
            let found = records.find(|record| record.is_system() && record.id == id);
            found.map(|record| record.content(&self.file)).transpose()
        };
        let in_wkt = content(records::WKT)?.and_then(|text| keys::read_wkt(&text));
        let doubles = content(records::GEO_DOUBLES)?.unwrap_or_default();
        let in_keys = content(records::GEO_KEYS)?.and_then(|keys| keys::read_keys(&keys, &doubles));
        let named = match (in_wkt, in_keys) {
            (Some(_), Some(in_keys))
                if self.header.global_encoding & SYSTEM_IN_WKT == 0 && keys::say_all(&in_keys) =>
            {
                Some(in_keys)
            }
            // A vertical system in the WKT has its own unit.
            (Some(in_wkt), Some(in_keys)) if in_wkt.height_kind.is_none() => Some(NamedSystem {
                height_unit: in_keys.height_unit,
                height_kind: in_keys.height_kind,
                ..in_wkt
            }),
            (in_wkt, in_keys) => in_wkt.or(in_keys),
        };
        let mut descriptions = self.records().filter(|record| record.is_system());
        let labelled = descriptions.find_map(|record| keys::labelled_heights(&record.description));
        Ok(named.map(|named| NamedSystem {
            height_kind: named.height_kind.or(labelled),
            ..named
        }))
    }

    pub(super) fn scales(&self) -> [f64; 3] {
        scales(&self.header)
    }

    pub(super) fn offsets(&self) -> [f64; 3] {
        offsets(&self.header)
    }

    /// The least and the greatest coordinates, as the header claims them.
    pub(super) fn bounds(&self) -> [[f64; 3]; 2] {
        let header = &self.header;
        [
            [header.min_x, header.min_y, header.min_z],
            [header.max_x, header.max_y, header.max_z],
        ]
    }

    pub(super) fn position(&self, point: &[u8]) -> [f64; 3] {
        let (steps, scales, offsets) = (steps(point), self.scales(), self.offsets());
        [0, 1, 2].map(|axis| f64::from(steps[axis]) * scales[axis] + offsets[axis])
    }
}

/// A point's coordinates as they are stored: whole steps of the scale from the offset.
#[inline(always)]
pub(super) fn steps(point: &[u8]) -> [i32; 3] {
    let (words, _) = point[..12].as_chunks();
    [0, 1, 2].map(|axis| i32::from_le_bytes(words[axis]))
}

fn scales(header: &Header) -> [f64; 3] {
    [
        header.x_scale_factor,
        header.y_scale_factor,
        header.z_scale_factor,
    ]
}

fn offsets(header: &Header) -> [f64; 3] {
    [header.x_offset, header.y_offset, header.z_offset]
}

fn read_header(file: &Slice) -> io::Result<Header> {
    let header =
        Header::read_from(BufReader::new(file.clone())).map_err(|_| cut_off("in its header"))?;
    let version = header.version;
    if !(Version::new(1, 0)..=Version::new(1, 4)).contains(&version) {
        return Err(invalid(format!(
            "LAS {version} is not read; export the cloud as LAS 1.2, 1.3 or 1.4"
        )));
    }
    if header.header_size < version.header_size()
        || header.offset_to_point_data < header.header_size.into()
    {
        return Err(damaged(format!(
            "the header is too short for LAS {version}"
        )));
    }
    if !scales(&header).iter().all(|scale| scale.is_normal())
        || !offsets(&header).iter().all(|offset| offset.is_finite())
    {
        return Err(damaged(
            "a scale in the header is zero, or a scale or an offset is not a number",
        ));
    }
    Ok(header)
}

/// Also tells whether the points refer to waveforms.
fn point_shape(header: &Header) -> io::Result<(PointShape, bool)> {
    let format = header.point_data_record_format & !COMPRESSED;
    let length = header.point_data_record_length;
    let parts =
        Format::new(format).map_err(|_| damaged(format!("LAS has no point format {format}")))?;
    let extra_bytes = length.checked_sub(parts.len()).ok_or_else(|| {
        damaged(format!(
            "the header gives points a length of {length} bytes, and format {format} needs {}",
            parts.len()
        ))
    })?;
    let shape = PointShape {
        format,
        extra_bytes,
        bytes: length.into(),
    };
    Ok((shape, parts.has_waveform))
}

/// LAS 1.4 has two counts, of which either may be left zero.
fn point_count(header: &Header) -> io::Result<u64> {
    let short = u64::from(header.number_of_point_records);
    let long = header.large_file.map(|file| file.number_of_point_records);
    match (short, long.unwrap_or(0)) {
        (0, count) | (count, 0) => Ok(count),
        // Some writers put the greatest number, or the lowest bits, where the count does not fit.
        (short, long) if short == long || long > u32::MAX.into() => Ok(long),
        (short, long) => Err(damaged(format!(
            "the header counts both {short} and {long} points"
        ))),
    }
}
