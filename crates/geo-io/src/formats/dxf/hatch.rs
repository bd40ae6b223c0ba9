//! The groups of a hatch, whose meaning depends on those before them.

use super::figure::Role::{Angle, Attached, Elevation, Length, Offset, Vertex};
use super::figure::Space::Plane;
use super::figure::{DEGREES, Figure, RADIANS};
use super::groups::{Fault, Groups};

/// A flag of a boundary path.
const POLYLINE: i64 = 2;
/// The kinds of edge that are neither a line nor a spline.
const ARC: i64 = 2;
const ELLIPSE: i64 = 3;

/// The runs of groups that each begin with this code.
fn runs(groups: Groups<'_>, code: i32) -> impl Iterator<Item = Groups<'_>> {
    let (_, rest) = groups.split(|group| group.code == code);
    rest.all
        .chunk_by(move |_, next| next.code != code)
        .map(move |all| Groups { all, ..rest })
}

pub(super) fn describe(groups: Groups<'_>, figure: &mut Figure) -> Result<(), Fault> {
    let (head, rest) = groups.split(|group| group.code == 91);
    let (paths, pattern) = rest.split(|group| matches!(group.code, 75 | 98));
    let after = head
        .find(10)
        .map_or(head.all.len() - 1, |at| head.point_end(at));
    figure.elevation = figure.take_or(head, (30, Elevation), 0.0, after)?;
    for path in runs(paths, 92) {
        if path.whole(92) & POLYLINE == 0 {
            runs(path, 72).try_for_each(|own| edge(own, figure))?;
            continue;
        }
        let mut vertices = Vec::new();
        for vertex in runs(path, 10) {
            vertices.push((
                figure.take(vertex, 0, Vertex(Plane))?,
                vertex.slot(42, 0.0, 0)?.value,
            ));
        }
        figure.take_bulges(&vertices, true);
    }

    let seeds = (10, Attached(Plane));
    figure.take_all(
        pattern,
        &[
            (41, Length),
            (49, Length),
            (52, DEGREES),
            (53, DEGREES),
            (460, RADIANS),
            seeds,
        ],
    )?;
    for line in runs(pattern, 53) {
        for (codes, role) in [([43, 44], Attached(Plane)), ([45, 46], Offset(Plane))] {
            let [x, y] = codes.map(|code| line.slot(code, 0.0, 0));
            let (x, y) = (x?, y?);
            figure.push(role, [x, y, y]);
        }
    }
    Ok(())
}

fn edge(groups: Groups<'_>, figure: &mut Figure) -> Result<(), Fault> {
    let kind = groups.whole(72);
    if !matches!(kind, ARC | ELLIPSE) {
        return figure.take_all(
            groups,
            &[
                (10, Vertex(Plane)),
                (11, Vertex(Plane)),
                (12, Offset(Plane)),
                (13, Offset(Plane)),
            ],
        );
    }
    let [size, from, to] =
        [40, 50, 51].map(|code| groups.slot(code, 0.0, 0).map(|slot| slot.value));
    // A clockwise edge counts its angles clockwise.
    let (size, sense) = (size?, if groups.whole(73) == 0 { -1.0 } else { 1.0 });
    let ([x, y, _], ratio) = if kind == ARC {
        figure.take_all(groups, &[(10, Attached(Plane)), (40, Length)])?;
        figure.take_angles(groups, Angle(sense))?;
        ([size, 0.0, 0.0], sense)
    } else {
        figure.take_all(groups, &[(10, Attached(Plane)), (11, Offset(Plane))])?;
        (groups.position(11)?, sense * size)
    };
    let [major, minor] =
        [[x, y, 0.0], [-y * ratio, x * ratio, 0.0]].map(|own| figure.axes.to_world(own));
    let centre = figure.on_plane(groups.position(10)?);
    let middle = figure.take_arc([centre, major, minor], [from?, to?].map(f64::to_radians));
    figure.anchor.get_or_insert(middle);
    Ok(())
}
