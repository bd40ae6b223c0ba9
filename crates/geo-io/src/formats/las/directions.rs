//! Turns a cloud's normals and the directions of its waveforms with their points.

use geo_ellipsoid::Angle;

use super::attributes::{Attribute, Storage};
use super::file::Cloud;
use crate::block::Block;
use crate::system::CoordinateKind;
use crate::text::angle::DEGREES_IN_A_GRAD;
use crate::write::steps::{Steps, combined, metres, turned_normal};
use crate::write::task::Task;

pub(super) struct Directions {
    normal: Option<[Attribute; 3]>,
    /// In the units of the coordinates, for each picosecond.
    wave: Option<[Attribute; 3]>,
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
