//! The variable-length records before and after a cloud's points.

use std::io::{self, Read};
use std::ops::Range;

use crate::error::invalid;
use crate::source::slice::Slice;

/// Real files have a few, or a few hundred that describe waveforms.
const MOST_RECORDS: u32 = 65_536;
/// The longest record whose content is read. The others are only copied.
const LONGEST_READ: u64 = 1 << 20;

const USER: Range<usize> = 2..18;
const ID: usize = 18;
const LENGTH: usize = 20;
const DESCRIPTION_BYTES: usize = 32;

pub(super) const PROJECTION: &str = "LASF_Projection";
pub(super) const WKT: u16 = 2112;
pub(super) const GEO_KEYS: u16 = 34735;
pub(super) const GEO_DOUBLES: u16 = 34736;
/// PDAL's own copy of the system, which it prefers to the others.
const PROJJSON: u16 = 4225;

pub(super) fn cut_off(place: &str) -> io::Error {
    invalid(format!(
        "the file ends too soon, {place}; it is truncated, so copy or export it again"
    ))
}

pub(super) fn damaged(fault: impl std::fmt::Display) -> io::Error {
    invalid(format!(
        "{fault}; the file is damaged, so copy or export it again"
    ))
}

/// Where a record lies, and what it is.
#[derive(Debug, Clone)]
pub(super) struct Record {
    user: String,
    pub(super) id: u16,
    pub(super) description: String,
    /// With its heading.
    pub(super) span: Range<u64>,
    pub(super) content: u64,
}

impl Record {
    /// Finds `count` records in a row.
    pub(super) fn find(within: &Slice, count: u32, extended: bool) -> io::Result<Vec<Self>> {
        let Range { mut start, end } = within.span();
        let overrun = || match extended {
            true => cut_off("in the records after its points"),
            false => damaged("the records of the header run into the points"),
        };
        let length_bytes = if extended { 8 } else { 2 };
        let mut heading = vec![0; LENGTH + length_bytes + DESCRIPTION_BYTES];
        let mut records = Vec::new();
        for number in 1..=count {
            if number > MOST_RECORDS {
                return Err(invalid(format!(
                    "the file has more records than the limit of {MOST_RECORDS}; export it with fewer"
                )));
            }
            let content = start.saturating_add(heading.len() as u64);
            if content > end {
                return Err(overrun());
            }
            within.part(start..content).read_exact(&mut heading)?;
            let mut length = [0; 8];
            length[..length_bytes].copy_from_slice(&heading[LENGTH..][..length_bytes]);
            let next = content.saturating_add(u64::from_le_bytes(length));
            if next > end {
                return Err(overrun());
            }
            let text = |bytes: &[u8]| {
                String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
                    .into()
            };
            records.push(Self {
                user: text(&heading[USER]),
                description: text(&heading[LENGTH + length_bytes..]),
                id: u16::from_le_bytes([heading[ID], heading[ID + 1]]),
                span: start..next,
                content,
            });
            start = next;
        }
        Ok(records)
    }

    pub(super) fn content(&self, file: &Slice) -> io::Result<Vec<u8>> {
        let end = self.span.end.min(self.content + LONGEST_READ);
        let mut content = Vec::new();
        file.part(self.content..end).read_to_end(&mut content)?;
        Ok(content)
    }

    pub(super) fn is_system(&self) -> bool {
        self.user == PROJECTION
            || matches!((&*self.user, self.id), ("liblas", WKT) | ("PDAL", PROJJSON))
    }

    pub(super) fn describes_extra_bytes(&self) -> bool {
        self.user == "LASF_Spec" && self.id == 4
    }

    pub(super) fn is_compression(&self) -> bool {
        self.user == laz::LazVlr::USER_ID
    }

    pub(super) fn is_waveforms(&self) -> bool {
        self.user == "LASF_Spec" && self.id == u16::MAX
    }

    pub(super) fn is_copc(&self) -> bool {
        self.user == "copc"
    }

    /// Whether it tells which points lie where, as COPC's octree and a `.lax` tree do.
    pub(super) fn is_index(&self) -> bool {
        self.is_copc() || (self.user == "LAStools" && self.id == 30)
    }
}

/// The bytes of a new record before the points.
pub(super) fn new_record(
    user: &str,
    id: u16,
    description: &str,
    content: &[u8],
) -> io::Result<Vec<u8>> {
    let length = u16::try_from(content.len())
        .map_err(|_| io::Error::other("the system's definition is too long for a LAS record"))?;
    let mut bytes = vec![0; LENGTH + 2 + DESCRIPTION_BYTES];
    bytes[USER][..user.len()].copy_from_slice(user.as_bytes());
    bytes[ID..][..2].copy_from_slice(&id.to_le_bytes());
    bytes[LENGTH..][..2].copy_from_slice(&length.to_le_bytes());
    bytes[LENGTH + 2..][..description.len()].copy_from_slice(description.as_bytes());
    bytes.extend(content);
    Ok(bytes)
}
