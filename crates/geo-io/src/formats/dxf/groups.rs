//! The groups of one record, and the edits to their values.

use std::ops::Range;

use crate::error::quoted;
use crate::text::precise::push_precise;

/// A code, and where its value stands in the text.
#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    pub(super) code: i32,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// A number of a record. One that the record leaves to its default has an empty place, where it would go.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slot {
    pub(super) value: f64,
    group: Group,
}

impl Slot {
    pub(super) fn is_written(&self) -> bool {
        self.group.start < self.group.end
    }
}

#[derive(Clone, Copy)]
pub(super) struct Groups<'a> {
    pub(super) text: &'a [u8],
    pub(super) all: &'a [Group],
}

/// What is wrong with a value.
pub(super) struct Fault {
    pub(super) at: u32,
    pub(super) reason: String,
}

impl<'a> Groups<'a> {
    pub(super) fn part(self, range: Range<usize>) -> Self {
        Self {
            all: &self.all[range],
            ..self
        }
    }

    /// Those before the first that passes the test, and the others.
    pub(super) fn split(self, test: impl Fn(&Group) -> bool) -> (Self, Self) {
        let at = self.all.iter().position(test).unwrap_or(self.all.len());
        (self.part(0..at), self.part(at..self.all.len()))
    }

    /// An entity and those that belong to it, such as a polyline's vertices.
    pub(super) fn members(self) -> impl Iterator<Item = Self> {
        self.all
            .chunk_by(|_, next| next.code != 0)
            .map(move |all| Self { all, ..self })
    }

    pub(super) fn value(self, group: Group) -> &'a [u8] {
        self.text[group.start as usize..group.end as usize].trim_ascii()
    }

    pub(super) fn find(self, code: i32) -> Option<usize> {
        self.all.iter().position(|group| group.code == code)
    }

    pub(super) fn text_of(self, code: i32) -> &'a [u8] {
        self.find(code).map_or(b"", |at| self.value(self.all[at]))
    }

    pub(super) fn kind(self) -> &'a [u8] {
        self.text_of(0)
    }

    pub(super) fn whole_at(self, index: usize) -> i64 {
        str::from_utf8(self.value(self.all[index]))
            .ok()
            .and_then(|text| text.parse().ok())
            .unwrap_or(0)
    }

    /// Flags and counts are 0 by default.
    pub(super) fn whole(self, code: i32) -> i64 {
        self.find(code).map_or(0, |at| self.whole_at(at))
    }

    pub(super) fn slot_at(self, index: usize) -> Result<Slot, Fault> {
        let group = self.all[index];
        let text = self.value(group);
        match str::from_utf8(text)
            .ok()
            .and_then(|text| text.parse::<f64>().ok())
        {
            Some(value) if value.is_finite() => Ok(Slot { value, group }),
            _ => Err(Fault {
                at: group.start,
                reason: format!(
                    "{} is not a number; export the drawing again",
                    quoted(&String::from_utf8_lossy(text))
                ),
            }),
        }
    }

    fn absent(self, code: i32, value: f64, after: usize) -> Slot {
        let end = self.all[after].end;
        Slot {
            value,
            group: Group {
                code,
                start: end,
                end,
            },
        }
    }

    /// If it is absent, its place is after the group at `after`.
    pub(super) fn slot(self, code: i32, default: f64, after: usize) -> Result<Slot, Fault> {
        self.find(code)
            .map_or(Ok(self.absent(code, default, after)), |at| self.slot_at(at))
    }

    /// The index of the last coordinate of the point that begins at `index`.
    pub(super) fn point_end(self, index: usize) -> usize {
        let code = self.all[index].code;
        let follows = |&step: &usize| {
            self.all
                .get(index + step)
                .is_some_and(|next| next.code == code + 10 * step as i32)
        };
        index + (1..3).take_while(follows).count()
    }

    /// The point that begins at `index`.
    pub(super) fn point_at(self, index: usize, elevation: f64) -> Result<[Slot; 3], Fault> {
        let (first, last) = (self.all[index], self.point_end(index));
        let height = match last - index {
            0 => {
                let reason =
                    "a point's y does not follow its x; save the drawing again from a CAD program";
                return Err(Fault {
                    at: first.start,
                    reason: reason.into(),
                });
            }
            1 => self.absent(first.code + 20, elevation, last),
            _ => self.slot_at(last)?,
        };
        Ok([self.slot_at(index)?, self.slot_at(index + 1)?, height])
    }

    /// The first point of a code, or the origin.
    pub(super) fn position(self, code: i32) -> Result<[f64; 3], Fault> {
        self.find(code).map_or(Ok([0.0; 3]), |at| {
            Ok(self.point_at(at, 0.0)?.map(|slot| slot.value))
        })
    }
}

enum Value {
    Number(f64),
    Text(Vec<u8>),
}

#[derive(Default)]
pub(super) struct Edits(Vec<(Group, Value)>);

impl Edits {
    pub(super) fn set(&mut self, slot: Slot, value: f64) {
        if value != slot.value {
            self.0.push((slot.group, Value::Number(value)));
        }
    }

    /// A vector that is absent is written whole or not at all.
    pub(super) fn set_all(&mut self, slots: [Slot; 3], values: [f64; 3]) {
        let is_new = !slots[0].is_written() && values != slots.map(|slot| slot.value);
        for (slot, value) in slots.into_iter().zip(values) {
            self.set(
                Slot {
                    value: if is_new { f64::NAN } else { slot.value },
                    ..slot
                },
                value,
            );
        }
    }

    pub(super) fn set_text(&mut self, group: Group, text: Vec<u8>) {
        if group.start < group.end {
            self.0.push((group, Value::Text(text)));
        }
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Appends a span of the text with the edits, and forgets them.
    pub(super) fn write(&mut self, out: &mut Vec<u8>, text: &[u8], span: Range<usize>) {
        self.0
            .sort_by_key(|(group, _)| (group.start, group.code != 30, group.code));
        let mut at = span.start;
        for (group, value) in self.0.drain(..) {
            let (start, end) = (group.start as usize, group.end as usize);
            let Some(before) = text.get(at..start) else {
                continue;
            };
            out.extend_from_slice(before);
            at = end;
            if start == end {
                let line_end = if text.get(end) == Some(&b'\r') {
                    "\r\n"
                } else {
                    "\n"
                };
                out.extend(format!("{line_end}{:3}{line_end}", group.code).bytes());
            }
            match value {
                Value::Number(number) => push_precise(out, number),
                Value::Text(text) => out.extend(text),
            }
        }
        out.extend_from_slice(&text[at..span.end]);
    }
}
