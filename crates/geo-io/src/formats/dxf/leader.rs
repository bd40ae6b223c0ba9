//! The groups of a multileader, whose codes have another meaning in each of its nested parts.

use super::figure::Role::{Attached, Direction, Length, Normal, Offset, Vertex};
use super::figure::Space::World;
use super::figure::{Figure, RADIANS, Role};
use super::groups::{Fault, Groups};
use crate::write::similarity::Axes;
use crate::write::steps::cross;

const POINT: Role = Attached(World);

/// Of the entity itself, of its context, of a leader, and of one of its lines.
#[rustfmt::skip]
const ROLES: [&[(i32, Role)]; 4] = [
    &[(45, Length)],
    &[
        (10, Vertex(World)), (12, POINT), (15, POINT), (110, POINT), (11, Normal), (14, Normal),
        (13, Direction), (111, Direction), (112, Direction), (42, RADIANS), (46, RADIANS),
        (40, Length), (41, Length), (43, Length), (44, Length), (140, Length), (142, Length), (143, Length), (144, Length), (145, Length),
        (16, Length), (26, Length), (36, Length),
    ],
    &[(10, Vertex(World)), (11, Direction), (12, POINT), (13, POINT), (40, Length)],
    &[(10, Vertex(World)), (11, POINT), (12, POINT)],
];

pub(super) fn describe(groups: Groups<'_>, figure: &mut Figure) -> Result<(), Fault> {
    figure.axes = Axes::about(cross(groups.position(111)?, groups.position(112)?));
    let (mut depth, mut matrix) = (0, Vec::new());
    for (index, &group) in groups.all.iter().enumerate() {
        match (depth, group.code) {
            (0, 300) | (1, 302) | (2, 304) => depth += 1,
            (1, 301) | (2, 303) | (3, 305) => depth -= 1,
            (1, 304) => figure.markup.push(group),
            (1, 47) => matrix.push(groups.slot_at(index)?),
            (_, code) => {
                if let Some(&(_, role)) = ROLES[depth].iter().find(|(own, _)| *own == code) {
                    figure.take(groups, index, role)?;
                }
            }
        }
    }
    // The rows of the matrix that places a block.
    for column in (0..4).filter(|_| matrix.len() == 16) {
        let role = if column == 3 { POINT } else { Offset(World) };
        figure.push(role, [0, 4, 8].map(|row| matrix[row + column]));
    }
    Ok(())
}
