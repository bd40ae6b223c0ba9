//! Moves the vertices and turns the normals. All else is copied.

use std::io::Write;

use super::header::{Form, Header, Number, POSITION, comment};
use super::records::{Batch, Records};
use crate::error::{Location, ReadError, StreamError};
use crate::named::NamedSystem;
use crate::text::precise::push_precise;
use crate::write::mover::{Asking, Mover, Site};
use crate::write::relay;
use crate::write::sample::Sample;
use crate::write::steps::{turned_normal, volume};
use crate::write::task::{Task, Written};

/// Positions become doubles, since a float resolves a northing only to half a metre.
fn new_header(header: &Header, task: &Task<'_>) -> Vec<u8> {
    let mut lines = header.lines.clone();
    let end = if lines[0].ends_with(b"\r\n") {
        "\r\n"
    } else {
        "\n"
    };
    for element in &header.elements {
        for (at, name) in element.position().into_iter().flatten().zip(POSITION) {
            lines[element.properties[at].line] = format!("property double {name}{end}").into();
        }
    }
    lines.retain(|line| NamedSystem::of_labels(comment(line)).is_none());
    let labels = task
        .options
        .labels()
        .map(|label| format!("comment {label}{end}").into_bytes());
    let after_format = lines
        .iter()
        .position(|line| line.starts_with(b"format"))
        .unwrap_or(0)
        + 1;
    lines.splice(after_format..after_format, labels);
    lines.concat()
}

fn push(out: &mut Vec<u8>, value: f64, bytes: usize, form: Form) {
    let start = out.len();
    match (form, bytes) {
        (Form::Text, 4) => out.extend((value as f32).to_string().bytes()),
        (Form::Text, _) => push_precise(out, value),
        (_, 4) => out.extend((value as f32).to_le_bytes()),
        _ => out.extend(value.to_le_bytes()),
    }
    if form == Form::BigEndian {
        out[start..].reverse();
    }
}

/// A face's corners run anticlockwise from outside, also after a mirror.
fn push_reversed(out: &mut Vec<u8>, list: &[u8], number: Number, form: Form) {
    match form {
        Form::Text => list
            .rsplit(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
            .for_each(|word| out.extend(b" ".iter().chain(word))),
        _ => out.extend(list.rchunks(number.bytes()).flatten()),
    }
}

fn edit(header: &Header, batch: &Batch, mover: &mut Asking<'_>) -> Result<Vec<u8>, ReadError> {
    let (element, site) = (&header.elements[batch.element], mover.site);
    let (position, normal, is_mirror) = (
        element.position(),
        element.normal(),
        volume(site.steps) < 0.0,
    );
    let (mut out, mut at) = (Vec::new(), 0);
    for (number, record) in (batch.first + 1..).zip(batch.records(header)) {
        let given = position.map(|own| batch.vector(header, record, own));
        // A scanner's grid has NaN where no light came back.
        let given = given.filter(|given| given.iter().all(|value| value.is_finite()));
        let moved = given.map(|given| mover.point(given));
        // A face's normal takes the turn of the middle.
        let steps = given
            .filter(|_| normal.is_some())
            .map_or(site.steps, |given| mover.steps(given).1);
        if let Some(cause) = mover.failure.take() {
            // Faces count the vertices, so none can be left out.
            return Err(ReadError::at(
                site.task.file,
                Location::Point(number),
                cause,
            ));
        } else if !mover.is_answered {
            continue;
        }
        let turned = normal.and_then(|own| {
            turned_normal(
                batch.vector(header, record, own),
                site.steps_in_metres(steps),
            )
        });
        for (index, (span, property)) in record.iter().zip(&element.properties).enumerate() {
            let axis = |own: Option<[usize; 3]>| own?.iter().position(|&own| own == index);
            let is_reversed =
                is_mirror && property.count.is_some() && property.name.starts_with("vertex_ind");
            let value = match (axis(position), axis(normal).zip(turned)) {
                (Some(axis), _) if moved.is_some() || header.form != Form::Text => {
                    Some((moved.map_or(f64::NAN, |moved| moved[axis]), 8))
                }
                (_, Some((axis, turned))) => Some((turned[axis], property.number.bytes())),
                _ if is_reversed => None,
                _ => continue,
            };
            out.extend_from_slice(&batch.bytes[at..span.start]);
            at = span.end;
            match value {
                Some((value, bytes)) => push(&mut out, value, bytes, header.form),
                None => push_reversed(
                    &mut out,
                    &batch.bytes[span.clone()],
                    property.number,
                    header.form,
                ),
            }
        }
    }
    out.extend_from_slice(&batch.bytes[at..]);
    Ok(out)
}

#[derive(Default)]
struct Job {
    batch: Batch,
    mover: Mover,
    outcome: Option<(Result<Vec<u8>, ReadError>, u64)>,
}

pub(super) fn rewrite(
    (header, sample): (&Header, &Sample),
    task: &Task<'_>,
    output: &mut (dyn Write + Send),
) -> Result<Written, StreamError> {
    let (site, mut records, mut points) = (Site::new(task, sample), Records::new(header), 0);
    output
        .write_all(&new_header(header, task))
        .map_err(StreamError::Write)?;
    relay::run(
        task.threads,
        |job: &mut Job| {
            records
                .fill(header, &mut job.batch)
                .map_err(|error| ReadError::of(task.file, error).into())
        },
        |job| {
            job.outcome = Some(job.mover.run(&site, |mover| {
                (edit(header, &job.batch, mover), mover.points)
            }))
        },
        |job| {
            let (bytes, count) = job.outcome.take().unwrap_or((Ok(Vec::new()), 0));
            points += count;
            output.write_all(&bytes?).map_err(StreamError::Write)
        },
    )?;
    output.flush().map_err(StreamError::Write)?;
    Ok(Written {
        points,
        without_height: if site.is_flat() { points } else { 0 },
    })
}
