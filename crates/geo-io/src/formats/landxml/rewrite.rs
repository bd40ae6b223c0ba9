//! Moves a file part by part.

use std::io::{self, Write};

use geo_diagnostic::{Code, Diagnostic};

use super::edit::{Context, Editor};
use super::parts::Parts;
use super::survey::Findings;
use super::vocabulary::{NamedPoints, positions};
use super::write::{check_system, system_element};
use crate::error::{Location, ReadError, StreamError, about};
use crate::format::not_moved;
use crate::formats::gis::file::GisFile;
use crate::write::extent::Extent;
use crate::write::mover::{Mover, Site};
use crate::write::similarity::Losses;
use crate::write::steps::{length, volume};
use crate::write::task::{Task, Written};

/// A surface states its levels before its points come, and a point may be named before it is given.
fn look_ahead(mut parts: Parts, site: &Site<'_>, context: &mut Context<'_>) -> io::Result<()> {
    let mut mover = Mover::default();
    while let Some(part) = parts.next()? {
        let mut vertices = Vec::new();
        for (index, element) in part.elements.iter().enumerate() {
            match (&*element.name, context.surfaces.len().checked_sub(1)) {
                ("Definition", _) => context.surfaces.push([Extent::default(); 2]),
                ("P", Some(surface)) => vertices.extend(
                    positions(&part, index)?
                        .into_iter()
                        .map(|vertex| (surface, vertex)),
                ),
                ("CgPoint", _) if context.found.has_references => {
                    let name = part.attribute(index, "name").map(str::to_owned);
                    context
                        .named
                        .extend(name.zip(positions(&part, index)?.pop()));
                }
                _ => {}
            }
        }
        let moved = mover.run(site, |mover| {
            Vec::from_iter(vertices.iter().map(|&(_, vertex)| mover.probe(vertex)))
        });
        for ((surface, before), after) in vertices.into_iter().zip(moved) {
            let [old, new] = &mut context.surfaces[surface];
            old.add(before);
            new.add(after);
        }
    }
    Ok(())
}

pub(super) fn rewrite(
    (file, found): (&GisFile, &Findings),
    task: &Task<'_>,
    output: &mut (dyn Write + Send),
    remarks: &mut Vec<Diagnostic>,
) -> Result<Written, StreamError> {
    let unreadable = |error| StreamError::Read(ReadError::of(task.file, error));
    check_system(task.options).map_err(StreamError::Write)?;
    let site = Site::new(task, &found.sample);
    if found.has_handedness && volume(site.steps) * site.steps[2][2] < 0.0 {
        let reason = "this transformation mirrors the plan, which would turn every curve and offset the other way; check the order of the axes in the fit";
        return Err(ReadError::file(task.file, reason).into());
    }
    let mut context = Context {
        found,
        change: found.units.change(task.options),
        named: NamedPoints::new(),
        surfaces: Vec::new(),
        system: system_element(task.options),
    };
    let diameters =
        (found.has_diameters && context.change.diameter.is_none()).then(|| "the diameters".into());
    let sizes = found
        .sizes
        .iter()
        .filter(|_| !context.change.keeps_sizes)
        .cloned()
        .chain(diameters);
    let sizes = not_moved(
        Vec::from_iter(sizes).into_iter(),
        "the file does not say their unit, so choose a system in the same unit of length",
    );
    remarks.extend(sizes.map(|objection| about(task.file, objection)));
    let (scale, unit) = (length(site.steps[0]), found.units.get("linearUnit"));
    if !task.options.has_units && !unit.is_empty() && (scale - 1.0).abs() > 0.01 {
        remarks.push(Diagnostic::note(Code::UnitRemembered, format!(
            "the output still names {unit} as its unit, though lengths change by {scale:.4}, since the fit names none"
        )));
    }
    if found.has_surfaces || found.has_references {
        look_ahead(Parts::new(file.text()), &site, &mut context).map_err(unreadable)?;
    }

    let (mut parts, mut mover, mut losses) =
        (Parts::new(file.text()), Mover::default(), Losses::default());
    let (mut surfaces, mut points, mut is_first) = (0, 0, true);
    while let Some(part) = parts.next().map_err(unreadable)? {
        let (edited, count) = mover.run(&site, |mover| {
            (
                Editor::run(&context, (&part, surfaces), mover),
                mover.points,
            )
        });
        let mut edited = edited.map_err(unreadable)?;
        // Others may refer to a point, so none can be left out.
        if let Some((line, cause)) = edited.failure {
            return Err(ReadError::at(task.file, Location::Line(line), cause).into());
        }
        if std::mem::take(&mut is_first)
            && let Some((declaration, _)) = part
                .text
                .split_once("?>")
                .filter(|_| part.text.starts_with("<?xml "))
        {
            // The text is now UTF-8, whatever it was.
            let lower = declaration.to_ascii_lowercase();
            if lower.contains("encoding") && !lower.contains("utf-8") {
                edited.splices.push((
                    0..declaration.len(),
                    br#"<?xml version="1.0" encoding="UTF-8""#.into(),
                ));
            }
        }
        edited.splices.sort_by_key(|(span, _)| span.start);
        let (mut text, mut at) = (Vec::new(), 0);
        for (span, new) in edited.splices {
            if let Some(kept) = part.text.as_bytes().get(at..span.start) {
                text.extend(kept.iter().chain(&new));
                at = span.end;
            }
        }
        text.extend_from_slice(&part.text.as_bytes()[at..]);
        output.write_all(&text).map_err(StreamError::Write)?;
        (surfaces, points) = (edited.surfaces, points + count);
        losses.join(edited.losses);
    }
    output.flush().map_err(StreamError::Write)?;
    remarks.extend(losses.objection(task.file));
    Ok(Written {
        points,
        without_height: if site.is_flat() { points } else { 0 },
    })
}
