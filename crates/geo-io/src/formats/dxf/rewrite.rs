//! Moves model space. All other text is copied as it stands.

use std::io::{self, Write};

use geo_diagnostic::{Code, Diagnostic};

use super::entities::figures;
use super::groups::{Edits, Fault, Groups};
use super::reader::{BYTE_ORDER_MARK, Batch, Owner, Reader};
use super::survey::{Findings, variables};
use super::write::{labels, unit_code};
use crate::error::{Location, ReadError, StreamError};
use crate::named::NamedSystem;
use crate::write::extent::Extent;
use crate::write::mover::{Asking, Mover, Site};
use crate::write::relay;
use crate::write::similarity::Losses;
use crate::write::steps::length;
use crate::write::task::{Complaint, Task, Written};

#[derive(Default)]
struct Job {
    batch: Batch,
    mover: Mover,
    outcome: Option<io::Result<Outcome>>,
}

#[derive(Default)]
struct Outcome {
    text: Vec<u8>,
    points: u64,
    losses: Losses,
    left_out: Vec<(u64, Diagnostic)>,
}

struct Editor<'a> {
    found: &'a Findings,
    /// Of the moved drawing.
    extent: Extent,
}

impl Editor<'_> {
    fn edit(&self, batch: &Batch, mover: &mut Asking<'_>) -> io::Result<Outcome> {
        let (mut outcome, mut edits) = (Outcome::default(), Edits::default());
        for record in &batch.records {
            let (groups, mut loss) = (batch.groups(record), 0f64);
            let is_moved = match &record.owner {
                Owner::Block(name) => self.found.pictures.contains(name),
                owner => *owner == Owner::Model,
            };
            let points = mover.points;
            let edited = match is_moved {
                true => figures(groups, &self.found.blocks, |figure| {
                    loss = loss.max(figure.follow(&batch.text, mover, &mut edits))
                })
                .map(drop),
                false => self.edit_settings(groups, mover.site, &mut edits),
            };
            edited.map_err(|fault| batch.locate(record, fault))?;
            if let Some(cause) = mover.failure.take() {
                outcome.left_out.push((record.line + 1, cause));
            } else if mover.is_answered {
                outcome.points += mover.points - points;
                outcome.losses.see(loss, record.line + 1);
                let (mut span, text) = (record.span.clone(), &mut outcome.text);
                if record.line == 1 {
                    span.start += relabel(text, groups, mover.site.task);
                }
                edits.write(text, &batch.text, span);
            }
            edits.clear();
        }
        Ok(outcome)
    }

    /// The header's extents and unit, and the view with which the drawing opens.
    fn edit_settings(
        &self,
        groups: Groups<'_>,
        site: &Site<'_>,
        edits: &mut Edits,
    ) -> Result<(), Fault> {
        let mut set = |groups: Groups<'_>, code, point: [f64; 3]| {
            if let Some(at) = groups.find(code).filter(|_| self.extent.has(0)) {
                let slots = groups.point_at(at, 0.0)?;
                slots
                    .into_iter()
                    .zip(point)
                    .filter(|(slot, _)| slot.is_written())
                    .for_each(|(slot, value)| edits.set(slot, value));
            }
            Ok(())
        };
        match groups.kind() {
            b"SECTION" => {
                let mut unit = None;
                for (name, own) in variables(groups) {
                    match name {
                        b"$EXTMIN" => set(own, 10, self.extent.least)?,
                        b"$EXTMAX" => set(own, 10, self.extent.greatest)?,
                        b"$INSUNITS" => unit = own.find(70).map(|at| own.all[at]),
                        _ => {}
                    }
                }
                if let Some((group, code)) = unit.zip(unit_code(site.task.options)) {
                    edits.set_text(group, code.to_string().into());
                }
            }
            b"VPORT"
                if groups.text_of(2).eq_ignore_ascii_case(b"*ACTIVE") && self.extent.has(0) =>
            {
                set(groups, 12, [0.0; 3])?;
                set(groups, 17, self.extent.middle())?;
                let size = (0..2)
                    .map(|axis| self.extent.greatest[axis] - self.extent.least[axis])
                    .fold(0.0, f64::max);
                if let Some(at) = groups.find(40).filter(|_| size > 0.0) {
                    edits.set(groups.slot_at(at)?, 1.1 * size);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Writes the comments that name the new system. Gives the length of what they replace in the first record.
fn relabel(out: &mut Vec<u8>, first: Groups<'_>, task: &Task<'_>) -> usize {
    let mark = if first.text.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK
    } else {
        b""
    };
    let is_windows = first
        .all
        .first()
        .is_some_and(|group| first.text.get(group.end as usize) == Some(&b'\r'));
    let line_end = if is_windows { "\r\n" } else { "\n" };
    out.extend(
        mark.iter()
            .chain(labels(task.options).replace('\n', line_end).as_bytes()),
    );
    let old = first.all.iter().take_while(|&&group| {
        group.code == 999
            && NamedSystem::of_labels([String::from_utf8_lossy(first.value(group))]).is_some()
    });
    old.last().map_or(mark.len(), |last| {
        let rest = &first.text[last.end as usize..];
        last.end as usize + memchr::memchr(b'\n', rest).map_or(0, |end| end + 1)
    })
}

pub(super) fn rewrite(
    (mut reader, found): (Reader, &Findings),
    task: &Task<'_>,
    output: &mut (dyn Write + Send),
    complain: Complaint<'_>,
    remarks: &mut Vec<Diagnostic>,
) -> Result<Written, StreamError> {
    let unreadable = |error| StreamError::Read(ReadError::of(task.file, error));
    let (site, mut extent) = (Site::new(task, &found.sample), Extent::default());
    if found.sample.extent.has(0) {
        let corners = Mover::default().run(&site, |mover| {
            found
                .sample
                .extent
                .corners()
                .map(|corner| mover.probe(corner))
        });
        corners
            .into_iter()
            .filter(|corner| corner[0].is_finite())
            .for_each(|corner| extent.add(corner));
    }
    let editor = Editor { found, extent };
    let (mut points, mut losses) = (0, Losses::default());
    relay::run(
        task.threads,
        |job: &mut Job| reader.fill(&mut job.batch).map_err(unreadable),
        |job| job.outcome = Some(job.mover.run(&site, |mover| editor.edit(&job.batch, mover))),
        |job| {
            let outcome = job
                .outcome
                .take()
                .transpose()
                .map_err(unreadable)?
                .unwrap_or_default();
            for (line, cause) in outcome.left_out {
                complain(ReadError::at(task.file, Location::Line(line), cause))?;
            }
            points += outcome.points;
            losses.join(outcome.losses);
            output.write_all(&outcome.text).map_err(StreamError::Write)
        },
    )?;
    output.flush().map_err(StreamError::Write)?;
    remarks.extend(losses.objection(task.file));
    if !found.pictures.is_empty() && (length(site.steps[0]) - 1.0).abs() > 1e-6 {
        let text = "the dimensions show their old lengths until CAD updates them, as DIMREGEN does";
        remarks.push(Diagnostic::note(Code::DimensionsOutdated, text));
    }
    Ok(Written {
        points,
        without_height: if site.is_flat() { points } else { 0 },
    })
}
