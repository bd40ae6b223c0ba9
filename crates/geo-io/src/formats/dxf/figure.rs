//! The geometry of an entity, and how it follows a transformation.
//!
//! Vertices go exactly where the transformation takes them. All else follows one similarity.

use super::groups::{Edits, Fault, Group, Groups, Slot};
use crate::text::precise::push_precise;
use crate::write::extent::Extent;
use crate::write::mover::Asking;
use crate::write::similarity::{Axes, Similarity, TOLERANCE};
use crate::write::steps::{Vector, combined, cross, difference, dot, length};

/// Beyond this tilt, in radians, no level figure stays level.
const LEVEL: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Space {
    World,
    /// The entity's object coordinate system.
    Object,
    /// The same in two coordinates, at the entity's elevation.
    Plane,
}

/// What a group's number is.
#[derive(Debug, Clone, Copy)]
pub(super) enum Role {
    Vertex(Space),
    /// A vertex, unless it is at the origin, as a point that is not in use is.
    Optional(Space),
    /// A point that keeps its place within the figure, such as the centre of an arc.
    Attached(Space),
    Offset(Space),
    Direction,
    Length,
    /// Along the normal.
    Depth,
    /// With what it gains for a degree of an anticlockwise turn.
    Angle(f64),
    Elevation,
    Normal,
}

pub(super) const DEGREES: Role = Role::Angle(1.0);
pub(super) const RADIANS: Role = Role::Angle(std::f64::consts::PI / 180.0);

pub(super) struct Figure {
    pub(super) axes: Axes,
    pub(super) elevation: f64,
    fields: Vec<(Role, [Slot; 3])>,
    /// Texts that may hold heights of letters.
    pub(super) markup: Vec<Group>,
    /// Where the similarity is taken. By default it is amid the vertices.
    pub(super) anchor: Option<Vector>,
    /// Points of what keeps its shape, which show what that loses.
    pub(super) outline: Vec<Vector>,
    /// The ends of each arc of a polyline, and its bulge.
    bulges: Vec<([Vector; 2], f64)>,
}

impl Default for Figure {
    fn default() -> Self {
        Self {
            axes: Axes::WORLD,
            elevation: 0.0,
            fields: Vec::new(),
            markup: Vec::new(),
            anchor: None,
            outline: Vec::new(),
            bulges: Vec::new(),
        }
    }
}

/// The middle of an arc between two points of a plane.
fn crown([from, to]: [Vector; 2], bulge: f64, normal: Vector) -> Vector {
    combined(
        [0.5, 0.5, bulge / 2.0],
        [from, to, cross(difference(to, from), normal)],
    )
}

impl Figure {
    pub(super) fn push(&mut self, role: Role, slots: [Slot; 3]) {
        let role = match role {
            Role::Optional(space) if slots[..2].iter().all(|slot| slot.value == 0.0) => {
                Role::Attached(space)
            }
            Role::Optional(space) => Role::Vertex(space),
            role => role,
        };
        self.fields.push((role, slots));
    }

    /// Takes the number or the point that begins at `index`, and gives it as it stands.
    pub(super) fn take(
        &mut self,
        groups: Groups<'_>,
        index: usize,
        role: Role,
    ) -> Result<Vector, Fault> {
        let slots = match role {
            Role::Length | Role::Depth | Role::Angle(_) | Role::Elevation => {
                [groups.slot_at(index)?; 3]
            }
            Role::Offset(_) | Role::Direction | Role::Normal => groups.point_at(index, 0.0)?,
            _ => groups.point_at(index, self.elevation)?,
        };
        self.push(role, slots);
        Ok(slots.map(|slot| slot.value))
    }

    /// Takes every group whose code is listed.
    pub(super) fn take_all(
        &mut self,
        groups: Groups<'_>,
        roles: &[(i32, Role)],
    ) -> Result<(), Fault> {
        for (index, group) in groups.all.iter().enumerate() {
            if let Some(&(_, role)) = roles.iter().find(|(code, _)| *code == group.code) {
                self.take(groups, index, role)?;
            }
        }
        Ok(())
    }

    /// Takes a number that has a default, and may have to be added after the group at `after`.
    pub(super) fn take_or(
        &mut self,
        groups: Groups<'_>,
        (code, role): (i32, Role),
        default: f64,
        after: usize,
    ) -> Result<f64, Fault> {
        let slot = groups.slot(code, default, after)?;
        self.push(role, [slot; 3]);
        Ok(slot.value)
    }

    /// Takes the angles of an arc's ends. Those of a whole circle stay, since they would come out equal.
    pub(super) fn take_angles(
        &mut self,
        groups: Groups<'_>,
        role: Role,
    ) -> Result<[f64; 2], Fault> {
        let last = groups.all.len() - 1;
        let ends = [groups.slot(50, 0.0, last)?, groups.slot(51, 360.0, last)?];
        if (ends[1].value - ends[0].value).abs() < 360.0 - 1e-9 {
            ends.into_iter().for_each(|end| self.push(role, [end; 3]));
        }
        Ok(ends.map(|end| end.value))
    }

    /// Takes the object coordinate system.
    pub(super) fn take_normal(&mut self, groups: Groups<'_>, after: usize) -> Result<(), Fault> {
        let slots = [
            groups.slot(210, 0.0, after)?,
            groups.slot(220, 0.0, after)?,
            groups.slot(230, 1.0, after)?,
        ];
        self.axes = Axes::about(slots.map(|slot| slot.value));
        self.push(Role::Normal, slots);
        Ok(())
    }

    pub(super) fn on_plane(&self, [x, y, _]: Vector) -> Vector {
        self.axes.to_world([x, y, self.elevation])
    }

    /// Notes the arcs of a polyline, from its vertices on the plane with their bulges.
    pub(super) fn take_bulges(&mut self, vertices: &[(Vector, f64)], is_closed: bool) {
        let ends = vertices
            .iter()
            .skip(1)
            .chain(vertices.first().filter(|_| is_closed));
        for (&(from, bulge), &(to, _)) in
            vertices.iter().zip(ends).filter(|(from, _)| from.1 != 0.0)
        {
            self.bulges
                .push(([from, to].map(|end| self.on_plane(end)), bulge));
        }
    }

    /// Notes an arc of an ellipse, in the world, by its half axes and its parameters. Gives its middle:
    /// the centre of a flat arc lies far off, where the transformation is another.
    pub(super) fn take_arc(
        &mut self,
        axes @ [centre, ..]: [Vector; 3],
        [from, to]: [f64; 2],
    ) -> Vector {
        use std::f64::consts::{PI, TAU};
        let sweep = TAU - (from - to).rem_euclid(TAU);
        let at = |share: f64| {
            let (sine, cosine) = (from + share * sweep).sin_cos();
            combined([1.0, cosine, sine], axes)
        };
        self.outline.extend([0.0, 0.25, 0.5, 0.75, 1.0].map(at));
        if sweep > PI { centre } else { at(0.5) }
    }

    fn in_world(&self, space: Space, slots: &[Slot; 3], elevation: f64) -> Vector {
        let own @ [x, y, _] = slots.map(|slot| slot.value);
        match space {
            Space::World => own,
            Space::Object => self.axes.to_world(own),
            Space::Plane => self.axes.to_world([x, y, elevation]),
        }
    }

    fn vertices(&self) -> impl Iterator<Item = (Space, Vector)> {
        self.fields.iter().filter_map(|(role, slots)| match *role {
            Role::Vertex(space) => Some((space, self.in_world(space, slots, self.elevation))),
            _ => None,
        })
    }

    fn anchor(&self) -> Vector {
        let mut extent = Extent::default();
        self.vertices()
            .for_each(|(_, vertex)| extent.add(self.axes.to_own(vertex)));
        let attached = || {
            self.fields.iter().find_map(|(role, slots)| match *role {
                Role::Attached(space) => Some(self.in_world(space, slots, self.elevation)),
                _ => None,
            })
        };
        let amid = extent.has(0).then(|| self.axes.to_world(extent.middle()));
        self.anchor.or(amid).or_else(attached).unwrap_or_default()
    }

    pub(super) fn is_empty(&self) -> bool {
        !self
            .fields
            .iter()
            .any(|(role, _)| matches!(role, Role::Vertex(_) | Role::Attached(_)))
    }

    /// The points that tell where it lies.
    pub(super) fn places(&self) -> impl Iterator<Item = Vector> {
        let anchor = (self.vertices().next().is_none() && !self.is_empty()).then(|| self.anchor());
        self.vertices().map(|(_, vertex)| vertex).chain(anchor)
    }

    /// Gives what the figure loses, in metres.
    pub(super) fn follow(&self, text: &[u8], mover: &mut Asking<'_>, edits: &mut Edits) -> f64 {
        if self
            .fields
            .iter()
            .all(|(role, _)| matches!(role, Role::Vertex(Space::World)))
        {
            for (_, slots) in &self.fields {
                edits.set_all(*slots, mover.point(slots.map(|slot| slot.value)));
            }
            return 0.0;
        } else if self.is_empty() {
            return 0.0;
        }
        let (anchor, site) = (self.anchor(), mover.site);
        let moved = Vec::from_iter(self.places().map(|place| mover.point(place)));
        let local = mover.steps(anchor);
        let outline = Vec::from_iter(self.outline.iter().map(|&point| mover.probe(point)));
        let arcs = Vec::from_iter(self.bulges.iter().map(|&(ends @ [from, to], bulge)| {
            [from, to, crown(ends, bulge, self.axes.normal())].map(|point| mover.probe(point))
        }));
        if !mover.is_answered {
            return 0.0;
        }

        let with_loss = |stays_level| {
            let similarity = Similarity::new(anchor, local, self.axes, stays_level);
            let normal = similarity.axes[1].normal();
            let shapes = self
                .outline
                .iter()
                .zip(&outline)
                .map(|(&point, &true_place)| site.distance(similarity.point(point), true_place));
            let arcs = self
                .bulges
                .iter()
                .zip(&arcs)
                .map(|(&(_, bulge), &[from, to, middle])| {
                    site.distance(crown([from, to], bulge, normal), middle)
                });
            let planar = self
                .vertices()
                .zip(&moved)
                .filter(|((space, _), _)| *space == Space::Plane);
            let off_plane = planar.map(|(_, &vertex)| {
                dot(difference(vertex, local.0), normal).abs() * length(site.in_metres(normal))
            });
            (
                similarity,
                shapes.chain(arcs).chain(off_plane).fold(0.0, f64::max),
            )
        };
        let ([east, north, up], [x, y, _]) = (site.in_metres(local.1[2]), self.axes.normal());
        let can_stay_level = x.hypot(y) < 1e-12 && east.hypot(north) < LEVEL * up.abs();
        let mut chosen = with_loss(can_stay_level);
        // CAD users dislike a tilted object system, so a figure gets one only if it needs one.
        if chosen.1 > TOLERANCE {
            chosen = Some(with_loss(false))
                .filter(|tilted| tilted.1 <= TOLERANCE)
                .unwrap_or(chosen);
        }
        self.write(&chosen.0, &moved, edits);
        for &group in self
            .markup
            .iter()
            .filter(|_| (chosen.0.scale - 1.0).abs() > 1e-3)
        {
            edits.set_text(
                group,
                scaled_markup(
                    &text[group.start as usize..group.end as usize],
                    chosen.0.scale,
                ),
            );
        }
        chosen.1
    }

    fn write(&self, similarity: &Similarity, moved: &[Vector], edits: &mut Edits) {
        let (axes, mut moved) = (similarity.axes[1], moved.iter().copied());
        for &(role, slots @ [slot, ..]) in &self.fields {
            let (space, vector) = match role {
                Role::Vertex(space) | Role::Optional(space) => {
                    (space, moved.next().unwrap_or_default())
                }
                Role::Attached(space) => (
                    space,
                    similarity.point(self.in_world(space, &slots, self.elevation)),
                ),
                Role::Offset(space) => {
                    (space, similarity.vector(self.in_world(space, &slots, 0.0)))
                }
                Role::Direction => {
                    let own = slots.map(|slot| slot.value);
                    let turned = similarity.vector(own);
                    (
                        Space::World,
                        turned
                            .map(|part| part * length(own) / length(turned).max(f64::MIN_POSITIVE)),
                    )
                }
                Role::Normal => (Space::World, axes.normal()),
                Role::Length | Role::Depth | Role::Angle(_) | Role::Elevation => {
                    edits.set(
                        slot,
                        match role {
                            Role::Length => slot.value * similarity.scale,
                            Role::Depth => slot.value * similarity.depth,
                            Role::Angle(gain) => {
                                (slot.value + gain * similarity.turn).rem_euclid(360.0 * gain.abs())
                            }
                            _ => dot(similarity.anchors[1], axes.normal()),
                        },
                    );
                    continue;
                }
            };
            let own @ [x, y, _] = if space == Space::World {
                vector
            } else {
                axes.to_own(vector)
            };
            edits.set_all(
                slots,
                if space == Space::Plane {
                    [x, y, slots[2].value]
                } else {
                    own
                },
            );
        }
    }
}

/// MTEXT gives a height of letters as `\H2.5;`, or relative to the last as `\H0.5x;`.
fn scaled_markup(mut text: &[u8], scale: f64) -> Vec<u8> {
    let mut out = Vec::new();
    while let Some(at) = memchr::memchr(b'\\', text).filter(|at| at + 2 < text.len()) {
        let (before, rest) = text.split_at(at + 2);
        out.extend_from_slice(before);
        text = rest;
        if before.ends_with(b"H")
            && let Some(end) = memchr::memchr(b';', rest)
            && let Ok(height) = String::from_utf8_lossy(&rest[..end]).parse::<f64>()
            && (height * scale).is_finite()
        {
            push_precise(&mut out, (height * scale * 1e6).round() / 1e6);
            text = &rest[end..];
        }
    }
    [&out, text].concat()
}
