//! Turns a cloud's normals and the directions of its waveforms with their points.
//!
//! Whatever the transformation is, a short step along each axis shows what it does to a direction.

use geo_ellipsoid::{Angle, Ellipsoid};

use super::attributes::{Attribute, Storage};
use super::file::Cloud;
use crate::block::Block;
use crate::system::CoordinateKind;
use crate::text::angle::DEGREES_IN_A_GRAD;
use crate::write::task::Task;

/// By rows: what a step of 1 along an axis of the input does to the output.
type Steps = [[f64; 3]; 3];

pub(super) struct Directions {
    normal: Option<[Attribute; 3]>,
    /// In the units of the coordinates, for each picosecond.
    wave: Option<[Attribute; 3]>,
}

/// The metres in a unit of each of a system's coordinates, at a latitude if they are angles.
fn metres(kind: CoordinateKind, [positions, heights]: [f64; 2], north: f64) -> [f64; 3] {
    if kind != CoordinateKind::Geodetic {
        return [positions, positions, heights];
    }
    // Other ellipsoids differ by less than a normal's precision.
    let (earth, latitude) = (Ellipsoid::WGS84, Angle::from_degrees(north));
    let parallel = earth.prime_vertical_radius(latitude).0 * latitude.radians().cos();
    [
        parallel.to_radians(),
        earth.meridian_radius(latitude).0.to_radians(),
        heights,
    ]
}

impl Directions {
    /// `None` if the points have none.
    pub(super) fn of(cloud: &Cloud) -> Option<Self> {
        let end = cloud.shape.bytes - usize::from(cloud.shape.extra_bytes);
        let wave = cloud
            .has_waveforms
            .then(|| [12, 8, 4].map(|before| Attribute::new("", end - before, Storage::Single)));
        let normal = cloud.attributes.normal.clone();
        (normal.is_some() || wave.is_some()).then_some(Self { normal, wave })
    }

    /// `points` still have their old positions, and `moved` has the new ones. A point whose neighbourhood
    /// cannot be transformed fails.
    pub(super) fn turn(
        &self,
        (cloud, task): (&Cloud, &Task<'_>),
        points: &mut [u8],
        moved: &mut Block,
    ) {
        let (axes, form) = (task.axes, task.options);
        let given = Vec::from_iter(
            points
                .chunks_exact(cloud.shape.bytes)
                .map(|point| cloud.position(point)),
        );
        let given_metres = |position: [f64; 3]| {
            let in_system = metres(axes.kind, axes.system_units, axes.in_system(position)[1]);
            [0, 1, 2].map(|axis| in_system[axis] * axes.scales[axis])
        };
        let mut trial = Block {
            is_trial: true,
            ..Block::default()
        };
        let stepped = [0, 1, 2].map(|axis| {
            let a_metre_further = |&position: &[f64; 3]| {
                let mut further = position;
                further[axis] += given_metres(position)[axis].recip();
                axes.in_system(further)
            };
            let mut positions = Vec::from_iter(given.iter().map(a_metre_further));
            moved
                .failures
                .extend(task.move_points(&mut positions, &moved.shapes, &mut trial));
            positions
        });
        moved.settle_failures();
        let degrees = if form.system_in_grads {
            DEGREES_IN_A_GRAD
        } else {
            1.0
        };
        for (index, point) in points.chunks_exact_mut(cloud.shape.bytes).enumerate() {
            let arrival = moved.coordinates.each_ref().map(|column| column[index]);
            let steps: Steps = stepped.each_ref().map(|positions| {
                let mut step = [0, 1, 2].map(|axis| positions[index][axis] - arrival[axis]);
                if form.kind == CoordinateKind::Geodetic {
                    step[0] = Angle::from_degrees(step[0] * degrees).wrapped().degrees() / degrees;
                }
                step
            });
            if let Some(parts) = &self.wave {
                let units = given_metres(given[index]);
                let wave = [0, 1, 2].map(|axis| parts[axis].get(point) * units[axis]);
                parts
                    .iter()
                    .zip(combined(wave, steps))
                    .for_each(|(part, value)| part.set(point, value));
            }
            if let Some(parts) = &self.normal {
                let mut units = metres(form.kind, form.system_units, arrival[1] * degrees);
                units[..2].iter_mut().for_each(|unit| *unit *= degrees);
                let in_metres = steps.map(|step| [0, 1, 2].map(|axis| step[axis] * units[axis]));
                if let Some(normal) =
                    turned_normal(parts.each_ref().map(|part| part.get(point)), in_metres)
                {
                    parts
                        .iter()
                        .zip(normal)
                        .for_each(|(part, value)| part.set(point, value));
                }
            }
        }
    }
}

fn combined(weights: [f64; 3], vectors: Steps) -> [f64; 3] {
    [0, 1, 2].map(|axis| (0..3).map(|row| weights[row] * vectors[row][axis]).sum())
}

/// A normal stays square to its surface and on the same side of it, and keeps its length. `None` for one
/// of no length, which stands for none.
fn turned_normal(normal: [f64; 3], steps: Steps) -> Option<[f64; 3]> {
    let cross = |a: [f64; 3], b: [f64; 3]| {
        [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
    };
    let faces = [0, 1, 2].map(|axis| cross(steps[(axis + 1) % 3], steps[(axis + 2) % 3]));
    let volume: f64 = (0..3).map(|axis| steps[0][axis] * faces[0][axis]).sum();
    let (turned, length) = (combined(normal, faces), |[a, b, c]: [f64; 3]| {
        a.hypot(b).hypot(c)
    });
    let scale = (length(normal) / length(turned)).copysign(volume);
    scale.is_normal().then(|| turned.map(|part| part * scale))
}
