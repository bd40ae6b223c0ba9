//! What the groups of each kind of entity mean.

use super::blocks::{Blocks, Placement};
use super::figure::Role::{
    Angle, Attached, Depth, Direction, Elevation, Length, Normal, Offset, Optional, Vertex,
};
use super::figure::Space::{Object, Plane, World};
use super::figure::{DEGREES, Figure, Role};
use super::groups::{Fault, Groups};
use super::{hatch, leader};
use crate::write::similarity::Axes;
use crate::write::steps::{Vector, combined, cross};

type Roles = &'static [(i32, Role)];

/// For these a list of roles is enough.
#[rustfmt::skip]
fn plain_roles(kind: &[u8]) -> Option<Roles> {
    Some(match kind {
        b"POINT" | b"LINE" | b"3DLINE" | b"3DFACE" | b"MESH" | b"LIGHT" => &[(10, Vertex(World)), (11, Vertex(World)), (12, Vertex(World)), (13, Vertex(World))],
        b"SOLID" | b"TRACE" => &[(10, Vertex(Object)), (11, Vertex(Object)), (12, Vertex(Object)), (13, Vertex(Object))],
        b"SPLINE" => &[(10, Vertex(World)), (11, Vertex(World)), (12, Direction), (13, Direction)],
        b"RAY" | b"XLINE" | b"TOLERANCE" => &[(10, Vertex(World)), (11, Direction)],
        b"LEADER" => &[(10, Vertex(World)), (40, Length), (41, Length), (211, Direction), (212, Offset(World)), (213, Offset(World))],
        b"MLINE" => &[(10, Vertex(World)), (11, Vertex(World)), (12, Direction), (13, Direction), (40, Length), (41, Length), (42, Length)],
        b"SEQEND" | b"VIEWPORT" => &[],
        _ => return None,
    })
}

/// Extended data that CAD moves along with its entity.
const EXTENDED: Roles = &[
    (1011, Attached(World)),
    (1012, Offset(World)),
    (1013, Direction),
    (1041, Length),
    (1042, Length),
];
const TEXT_BOX: Roles = &[
    (40, Length),
    (41, Length),
    (42, Length),
    (43, Length),
    (46, Length),
];

/// Hands over the figures of a record. Tells whether its kind is known.
pub(super) fn figures(
    record: Groups<'_>,
    blocks: &Blocks,
    mut see: impl FnMut(Figure),
) -> Result<bool, Fault> {
    if record.kind() == b"POLYLINE" {
        see(polyline(record)?);
        return Ok(true);
    }
    for member in record.members() {
        let (own, extended) = member.split(|group| group.code >= 1000);
        let (own, embedded) = own.split(|group| group.code == 101);
        let mut figure = Figure::default();
        if !describe(own, blocks, &mut figure)? {
            return Ok(false);
        }
        // The same object has its place and its direction the other way round within MTEXT.
        let [place, direction] = if own.kind() == b"MTEXT" {
            [11, 10]
        } else {
            [10, 11]
        };
        figure.take_all(
            embedded,
            &[
                (place, Attached(World)),
                (direction, Direction),
                (44, Length),
                (210, Normal),
            ],
        )?;
        figure.take_all(embedded, if place == 11 { &[(45, Length)] } else { &[] })?;
        figure.take_all(embedded, TEXT_BOX)?;
        figure.take_all(extended, EXTENDED)?;
        see(figure);
    }
    Ok(true)
}

/// Where a group that is absent can go: after the first point of a code, or else at the end.
fn after(groups: Groups<'_>, code: i32) -> usize {
    groups
        .find(code)
        .map_or(groups.all.len() - 1, |at| groups.point_end(at))
}

fn describe(groups: Groups<'_>, blocks: &Blocks, figure: &mut Figure) -> Result<bool, Fault> {
    if groups.all.is_empty() {
        return Ok(false);
    }
    let (kind, end) = (groups.kind(), after(groups, 10));
    let plain = plain_roles(kind);
    if matches!(kind, b"MULTILEADER" | b"MLEADER") {
        return leader::describe(groups, figure).map(|()| true);
    }
    let has_thickness = groups.find(39).is_some();
    if plain.is_none()
        || has_thickness
        || groups.find(210).is_some()
        || matches!(kind, b"SOLID" | b"TRACE")
    {
        let is_image = matches!(kind, b"IMAGE" | b"WIPEOUT");
        if !is_image {
            figure.take_normal(
                groups,
                if kind == b"LWPOLYLINE" {
                    groups.all.len() - 1
                } else {
                    end
                },
            )?;
        }
    }
    figure.take_all(groups, &[(39, Depth)])?;
    figure.elevation = groups.slot(38, 0.0, end)?.value;
    let first = |figure: &mut Figure, code, role| {
        groups
            .find(code)
            .map_or(Ok(Vector::default()), |at| figure.take(groups, at, role))
    };
    match kind {
        _ if plain.is_some() => figure.take_all(groups, plain.unwrap_or_default())?,
        b"CIRCLE" | b"ARC" => {
            let (centre, [radius, ..]) = (
                first(figure, 10, Attached(Object))?,
                first(figure, 40, Length)?,
            );
            let mut angles = [0.0; 2];
            if kind == b"ARC" {
                angles = figure.take_angles(groups, DEGREES)?;
            }
            let axes = [centre, [radius, 0.0, 0.0], [0.0, radius, 0.0]]
                .map(|own| figure.axes.to_world(own));
            figure.anchor = Some(figure.take_arc(axes, angles.map(f64::to_radians)));
        }
        b"ELLIPSE" => {
            let (centre, major) = (
                first(figure, 10, Attached(World))?,
                first(figure, 11, Offset(World))?,
            );
            let [ratio, from, to] =
                [40, 41, 42].map(|code| groups.slot(code, 0.0, end).map(|slot| slot.value));
            let ratio = ratio?;
            let minor = cross(figure.axes.normal(), major).map(|part| part * ratio);
            figure.anchor = Some(figure.take_arc([centre, major, minor], [from?, to?]));
        }
        b"LWPOLYLINE" => {
            let head = groups.find(10).map_or(end, |at| at - 1);
            figure.take_or(groups, (38, Elevation), 0.0, head)?;
            figure.take_all(groups, &[(40, Length), (41, Length), (43, Length)])?;
            let mut vertices = Vec::new();
            for index in 0..groups.all.len() {
                match (groups.all[index].code, vertices.last_mut()) {
                    (10, _) => vertices.push((figure.take(groups, index, Vertex(Plane))?, 0.0)),
                    (42, Some(last)) => last.1 = groups.slot_at(index)?.value,
                    _ => {}
                }
            }
            figure.take_bulges(&vertices, groups.whole(70) & 1 != 0);
        }
        b"TEXT" | b"ATTRIB" | b"ATTDEF" | b"SHAPE" => {
            figure.take_all(
                groups,
                &[(10, Optional(Object)), (11, Optional(Object)), (40, Length)],
            )?;
            figure.take_or(groups, (50, DEGREES), 0.0, end)?;
        }
        b"MTEXT" => {
            figure.take_all(
                groups,
                &[
                    (10, Vertex(World)),
                    (11, Direction),
                    (48, Length),
                    (49, Length),
                ],
            )?;
            figure.take_all(groups, TEXT_BOX)?;
            // After the type of columns, this code holds their heights.
            let (own, columns) = groups.split(|group| group.code == 75);
            figure.take_all(own, &[(50, DEGREES)])?;
            if own.find(11).is_none() {
                // Programs differ on what an angle counts from, but not on a direction.
                let (sine, cosine) = own.slot(50, 0.0, 0)?.value.to_radians().sin_cos();
                let axes = if own.find(50).is_some() {
                    figure.axes
                } else {
                    Axes::WORLD
                };
                let ([x, y, z], end) = (axes.to_world([cosine, sine, 0.0]), after(own, 10));
                figure.push(
                    Direction,
                    [
                        own.slot(11, x, end)?,
                        own.slot(21, y, end)?,
                        own.slot(31, z, end)?,
                    ],
                );
            }
            figure.take_all(columns, &[(50, Length)])?;
            figure.markup.extend(
                groups
                    .all
                    .iter()
                    .filter(|group| matches!(group.code, 1 | 3)),
            );
        }
        b"INSERT" | b"PDFUNDERLAY" | b"DWFUNDERLAY" | b"DGNUNDERLAY" => {
            first(figure, 10, Attached(Object))?;
            figure.take_all(groups, &[(44, Length), (45, Length)])?;
            let (anchor, outline, is_flat) = blocks.cover(&Placement::of(groups)?);
            (figure.anchor, figure.outline) = (Some(anchor), outline);
            // A flat block keeps three equal scales, as CAD needs to explode it.
            let height = if is_flat { Length } else { Depth };
            for (code, role) in [(41, Length), (42, Length), (43, height)] {
                figure.take_or(groups, (code, role), 1.0, end)?;
            }
            figure.take_or(groups, (50, DEGREES), 0.0, end)?;
        }
        b"IMAGE" | b"WIPEOUT" => {
            let axes = [
                first(figure, 10, Attached(World))?,
                first(figure, 11, Offset(World))?,
                first(figure, 12, Offset(World))?,
            ];
            let [width, height, _] = groups.position(13)?;
            let at = |[x, y]: [f64; 2]| combined([1.0, x * width, y * height], axes);
            figure
                .outline
                .extend([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(at));
            figure.anchor = Some(at([0.5; 2]));
        }
        b"ACAD_TABLE" => drop((
            first(figure, 10, Vertex(World))?,
            first(figure, 11, Direction)?,
        )),
        b"DIMENSION" => dimension(groups, figure)?,
        b"HATCH" => hatch::describe(groups, figure)?,
        _ => return Ok(false),
    }
    Ok(true)
}

/// Its picture is a block of its own, which is moved as model space is.
fn dimension(groups: Groups<'_>, figure: &mut Figure) -> Result<(), Fault> {
    const ORDINATE: i64 = 6;
    let kind = groups.whole(70) & 7;
    let origin = if kind == ORDINATE {
        Attached(World)
    } else {
        Optional(World)
    };
    figure.take_all(
        groups,
        &[
            (10, origin),
            (11, Optional(Object)),
            (12, Offset(Object)),
            (16, Optional(Object)),
            (40, Length),
        ],
    )?;
    figure.take_all(groups, &[13, 14, 15].map(|code| (code, Optional(World))))?;
    figure.take_or(groups, (51, Angle(-1.0)), 0.0, after(groups, 10))?;
    if kind == 0 {
        figure.take_or(groups, (50, DEGREES), 0.0, after(groups, 14))?;
    }
    // A text's angle of 0 stands for the style's own, and a measurement of −1 for none.
    if groups.slot(53, 0.0, 0)?.value != 0.0 {
        figure.take_all(groups, &[(53, DEGREES)])?;
    }
    if !matches!(kind, 2 | 5) && groups.slot(42, 0.0, 0)?.value > 0.0 {
        figure.take_all(groups, &[(42, Length)])?;
    }
    Ok(())
}

fn polyline(record: Groups<'_>) -> Result<Figure, Fault> {
    /// The flags of a polyline in space, and of the two kinds of mesh.
    const SPATIAL: i64 = 8 | 16 | 64;
    const HAS_POSITION: i64 = 64;
    const OF_POLYFACE: i64 = 128;
    let (mut figure, mut members) = (Figure::default(), record.members());
    let Some((head, extended)) = members
        .next()
        .map(|head| head.split(|group| group.code >= 1000))
    else {
        return Ok(figure);
    };
    let is_face =
        |vertex: &Groups<'_>| vertex.whole(70) & (HAS_POSITION | OF_POLYFACE) == OF_POLYFACE;
    let vertices = members.filter(|member| member.kind() == b"VERTEX" && !is_face(member));
    let vertices = Vec::from_iter(vertices.filter_map(|vertex| Some((vertex, vertex.find(10)?))));
    figure.take_all(extended, EXTENDED)?;
    if head.whole(70) & SPATIAL != 0 {
        for (vertex, at) in vertices {
            figure.take(vertex, at, Vertex(World))?;
        }
        return Ok(figure);
    }
    let end = after(head, 10);
    figure.take_normal(head, end)?;
    figure.take_all(head, &[(39, Depth), (40, Length), (41, Length)])?;
    // Some programs give the elevation only at the vertices.
    figure.elevation = head.slot(30, 0.0, end)?.value;
    if let Some((vertex, _)) = vertices.first().filter(|_| figure.elevation == 0.0) {
        figure.elevation = vertex.position(10)?[2];
    }
    let is_elevation_whole = head.find(10).is_some();
    if is_elevation_whole {
        figure.take_or(head, (30, Elevation), 0.0, end)?;
    }
    let mut bulges = Vec::new();
    for (vertex, at) in vertices {
        bulges.push((
            figure.take(vertex, at, Vertex(Plane))?,
            vertex.slot(42, 0.0, at)?.value,
        ));
        figure.take_or(vertex, (30, Elevation), 0.0, vertex.point_end(at))?;
        figure.take_all(vertex, &[(40, Length), (41, Length), (50, DEGREES)])?;
    }
    figure.take_bulges(&bulges, head.whole(70) & 1 != 0);
    Ok(figure)
}
