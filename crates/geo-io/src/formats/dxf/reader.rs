//! Cuts a drawing into batches of whole records.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use super::groups::{Fault, Group, Groups};
use crate::error::{invalid, quoted};

const BATCH_BYTES: u64 = 1 << 17;
/// Enough for a mesh of two million vertices.
const LONGEST_ENTITY: usize = 256 << 20;
pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// In upper case, since CAD ignores the case.
pub(super) type BlockName = Arc<[u8]>;

pub(super) fn block_name(groups: Groups<'_>) -> BlockName {
    groups.text_of(2).to_ascii_uppercase().into()
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Owner {
    /// The entity is in model space.
    Model,
    Block(BlockName),
    /// Paper space, and all that is no entity.
    Other,
}

/// An entity with its vertices or attributes, an entry of a table, or the whole header.
pub(super) struct Record {
    groups: Range<usize>,
    pub(super) span: Range<usize>,
    pub(super) line: u64,
    pub(super) owner: Owner,
}

#[derive(Default)]
pub(super) struct Batch {
    pub(super) text: Vec<u8>,
    groups: Vec<Group>,
    pub(super) records: Vec<Record>,
}

impl Batch {
    pub(super) fn groups(&self, record: &Record) -> Groups<'_> {
        Groups {
            text: &self.text,
            all: &self.groups[record.groups.clone()],
        }
    }

    pub(super) fn locate(&self, record: &Record, fault: Fault) -> io::Error {
        let before = &self.text[record.span.start..fault.at as usize];
        let line = record.line + memchr::memchr_iter(b'\n', before).count() as u64;
        invalid(format!("line {line}: {}", fault.reason))
    }
}

pub(super) struct Reader {
    source: Box<dyn Read + Send>,
    /// The start of a record that the last batch did not hold whole.
    rest: Vec<u8>,
    line: u64,
    /// Of the entities that come next.
    owner: Owner,
    has_ended: bool,
}

impl Reader {
    pub(super) fn new(source: impl Read + Send + 'static) -> Self {
        Self {
            source: Box::new(source),
            rest: Vec::new(),
            line: 1,
            owner: Owner::Other,
            has_ended: false,
        }
    }

    /// Tells whether there was anything left.
    pub(super) fn fill(&mut self, batch: &mut Batch) -> io::Result<bool> {
        batch.text = std::mem::take(&mut self.rest);
        batch.groups.clear();
        batch.records.clear();
        // Where the next group begins; and the open record, in the text and among the groups.
        let (mut at, mut open) = (0, (0, 0));
        while batch.records.is_empty() && !self.has_ended {
            let is_last = (&mut self.source)
                .take(BATCH_BYTES)
                .read_to_end(&mut batch.text)?
                == 0;
            while !self.has_ended
                && let Some((code, value, next)) = lines_at(&batch.text, at, is_last)
            {
                let line = self.line + 2 * (batch.groups.len() - open.1) as u64;
                let code = str::from_utf8(code.strip_prefix(BYTE_ORDER_MARK).unwrap_or(code).trim_ascii())
                    .ok()
                    .and_then(|code| code.parse().ok())
                    .ok_or_else(|| invalid(format!(
                        "line {line}: {} is no group code, so the drawing is damaged; export it again",
                        quoted(&String::from_utf8_lossy(code))
                    )))?;
                let kind = batch.text[value.clone()].trim_ascii();
                let is_end = code == 0 && kind == b"EOF";
                if code == 0 && at > open.0 && !matches!(kind, b"VERTEX" | b"ATTRIB" | b"SEQEND") {
                    self.close(batch, open, at);
                    open = (at, batch.groups.len());
                }
                batch.groups.push(Group {
                    code,
                    start: value.start as u32,
                    end: value.end as u32,
                });
                at = next;
                if is_end {
                    self.close(batch, open, batch.text.len());
                    (self.has_ended, open.0) = (true, batch.text.len());
                }
            }
            if is_last && !self.has_ended {
                return Err(invalid(
                    "the drawing ends before its EOF; it is truncated, so copy or export it again",
                ));
            } else if batch.text.len() > LONGEST_ENTITY {
                return Err(invalid(format!(
                    "line {}: an entity is longer than the limit of 256 MiB; split it",
                    self.line
                )));
            }
        }
        self.rest = batch.text.split_off(open.0);
        Ok(!batch.records.is_empty())
    }

    fn close(&mut self, batch: &mut Batch, (start, first): (usize, usize), end: usize) {
        let groups = Groups {
            text: &batch.text,
            all: &batch.groups[first..],
        };
        let mut owner = Owner::Other;
        match groups.kind() {
            b"SECTION" if groups.text_of(2) == b"ENTITIES" => self.owner = Owner::Model,
            b"SECTION" | b"ENDSEC" | b"ENDBLK" | b"EOF" => self.owner = Owner::Other,
            b"BLOCK" => {
                let name = block_name(groups);
                self.owner = if name.ends_with(b"MODEL_SPACE") && name.len() == 12 {
                    Owner::Model
                } else {
                    Owner::Block(name)
                };
            }
            _ if self.owner == Owner::Model
                && groups
                    .members()
                    .next()
                    .is_some_and(|head| head.whole(67) == 1) => {}
            _ => owner = self.owner.clone(),
        }
        let groups = first..batch.groups.len();
        let line = self.line;
        self.line += 2 * groups.len() as u64;
        batch.records.push(Record {
            groups,
            span: start..end,
            line,
            owner,
        });
    }
}

/// The line of a code, the place of its value, and the start of the next group.
fn lines_at(text: &[u8], at: usize, is_last: bool) -> Option<(&[u8], Range<usize>, usize)> {
    let start = at + text.get(at..)?.iter().position(|&byte| byte == b'\n')? + 1;
    let end =
        start + memchr::memchr(b'\n', &text[start..]).or(is_last.then_some(text.len() - start))?;
    let value = start..end - usize::from(end > start && text[end - 1] == b'\r');
    Some((&text[at..start], value, end + 1))
}
