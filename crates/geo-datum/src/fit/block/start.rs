//! Start values for a block, and what shows that it has none.
//!
//! A part grows from one model by the neighbour that shares the widest spread of points with it. The
//! parts that this leaves are joined in the same way, until one is left or none can be joined.

use std::collections::{BTreeMap, BinaryHeap};

use super::error::BlockError;
use super::ground::{self, Placement};
use super::input::{BlockModel, GroundPoint, Network};
use crate::fit::diagnose::{FAR_BETTER, NARROW};
use crate::fit::moments::{Moments, Weighted};
use crate::fit::start::misfit;
use crate::matrix::{Matrix, Vector, vector};

/// Shared points lie on a line if they spread across it by less than this share of their part's radius.
const ON_A_LINE: f64 = 1e-3;

pub(super) struct Start {
    pub(super) models: Vec<Placement>,
    pub(super) points: BTreeMap<usize, Vector>,
    pub(super) weak_links: Vec<WeakLink>,
    pub(super) is_assumed_upright: bool,
}

/// Models that were joined by points near one line.
pub(super) struct WeakLink {
    pub(super) models: Vec<usize>,
    /// The spread across that line, in the frame that they joined.
    pub(super) width: f64,
}

/// Models and their points in one frame. The first part's is that of the block.
#[derive(Default)]
struct Part {
    models: Vec<(usize, Placement)>,
    points: BTreeMap<usize, Vector>,
}

/// The points that a part shares with the one that it is to join.
struct Link {
    pairs: Vec<Weighted>,
    width: f64,
    /// The width as a share of the part's radius.
    share: f64,
}

impl Part {
    fn members(&self) -> Vec<usize> {
        let mut members = Vec::from_iter(self.models.iter().map(|own| own.0));
        members.sort_unstable();
        members
    }

    fn link_to(&self, other: &BTreeMap<usize, Vector>, model: BlockModel) -> Link {
        let shared = self
            .points
            .iter()
            .filter_map(|(point, own)| Some((*own, *other.get(point)?, 1.0)));
        let pairs = Vec::from_iter(shared);
        let all = Moments::of(self.points.values().map(|&own| (own, own, 1.0)));
        let width = match pairs.len() > model.span() {
            true => Moments::of(in_plane(&pairs, model)).extents()[model.span() - 1],
            false => 0.0,
        };
        Link {
            pairs,
            width,
            share: if width > 0.0 {
                width / all.radius()
            } else {
                0.0
            },
        }
    }

    /// Takes in another part, and gives the points that are new.
    fn absorb(&mut self, other: Self, (matrix, shift): Placement) -> Vec<usize> {
        let placed = other
            .models
            .into_iter()
            .map(|(model, own)| (model, (matrix * own.0, matrix * own.1 + shift)));
        self.models.extend(placed);
        let new = Vec::from_iter(
            other
                .points
                .into_iter()
                .filter(|own| !self.points.contains_key(&own.0)),
        );
        self.points.extend(
            new.iter()
                .map(|&(point, own)| (point, matrix * own + shift)),
        );
        new.into_iter().map(|own| own.0).collect()
    }
}

/// Levelled models turn only in plan.
fn in_plane(pairs: &[Weighted], model: BlockModel) -> impl Iterator<Item = Weighted> + Clone {
    let keep = Vector::new(1.0, 1.0, f64::from(model != BlockModel::Levelled));
    pairs.iter().map(move |pair| {
        (
            pair.0.component_mul(&keep),
            pair.1.component_mul(&keep),
            pair.2,
        )
    })
}

impl Link {
    /// `None` if only a mirror image fits.
    fn placement(&self, model: BlockModel) -> Option<Placement> {
        let (pairs, dimension) = (in_plane(&self.pairs, model), model.span() + 1);
        let moments = Moments::of(pairs.clone());
        let [same, mirrored] =
            [false, true].map(|mirrored| moments.similarity(dimension, mirrored));
        let [own, other] = [same, mirrored].map(|it| misfit(&moments, &it.matrix(), pairs.clone()));
        let is_gross = own > (ON_A_LINE * same.scale * moments.radius()).powi(2) * moments.weight;
        let matrix = if model == BlockModel::Helmert {
            same.matrix()
        } else {
            same.rotation
        };
        (!is_gross || other > FAR_BETTER.powi(2) * own).then(|| {
            (
                matrix,
                Moments::of(self.pairs.iter().copied()).translation(&matrix),
            )
        })
    }
}

impl Start {
    pub(super) fn new(network: &Network<'_>, excluded: &[bool]) -> Result<Self, BlockError> {
        let used = network
            .groups
            .iter()
            .zip(excluded)
            .filter(|(_, is_out)| !**is_out)
            .map(|own| *own.0);
        let control = Vec::from_iter(used.clone().filter_map(|index| network.ground_point(index)));
        let unmoved = |model| Part {
            models: vec![(model, (Matrix::identity(), Vector::zeros()))],
            ..Part::default()
        };
        let mut parts = Vec::from_iter((0..network.models).map(unmoved));
        for sighting in used.filter_map(|index| network.sightings.get(index)) {
            parts[sighting.model]
                .points
                .insert(sighting.point, vector(sighting.position));
        }
        if !network.ground.is_empty() {
            let whole = control.iter().filter(|own| own.axes().len() == 3);
            let points = whole
                .map(|own| (own.point, vector(own.position())))
                .collect();
            parts.insert(
                0,
                Part {
                    points,
                    ..Part::default()
                },
            );
        }
        let mut start = Self {
            models: Vec::new(),
            points: BTreeMap::new(),
            weak_links: Vec::new(),
            is_assumed_upright: false,
        };
        // A narrow link is taken only when no wide one is left.
        while parts.len() > 1 {
            let count = parts.len();
            for least in [NARROW, 0.0, ON_A_LINE] {
                parts = match least {
                    _ if parts.len() < count => break,
                    0.0 => start.put_on_ground(parts, &control, network.model)?,
                    _ => start.join(parts, least, network.model)?,
                };
            }
            if parts.len() == count {
                return Err(fault(&parts, &control, network.model));
            }
        }
        let mut whole = parts.pop().unwrap_or_default();
        whole.models.sort_by_key(|own| own.0);
        start.models = whole.models.into_iter().map(|own| own.1).collect();
        Ok(Self {
            points: whole.points,
            ..start
        })
    }

    /// Grows each part in turn by the later ones whose links are at least so wide.
    fn join(
        &mut self,
        parts: Vec<Part>,
        least: f64,
        model: BlockModel,
    ) -> Result<Vec<Part>, BlockError> {
        let mut holders = BTreeMap::<usize, Vec<usize>>::new();
        for (index, part) in parts.iter().enumerate() {
            part.points
                .keys()
                .for_each(|&point| holders.entry(point).or_default().push(index));
        }
        let (mut waiting, mut grown) = (Vec::from_iter(parts.into_iter().map(Some)), Vec::new());
        for seed in 0..waiting.len() {
            let Some(mut part) = waiting[seed].take() else {
                continue;
            };
            let (mut new, mut queue) = (
                Vec::from_iter(part.points.keys().copied()),
                BinaryHeap::new(),
            );
            loop {
                let mut touched =
                    Vec::from_iter(new.iter().flat_map(|point| &holders[point]).copied());
                touched.sort_unstable();
                touched.dedup();
                for (index, other) in touched
                    .into_iter()
                    .filter_map(|index| Some((index, waiting[index].as_ref()?)))
                {
                    let link = other.link_to(&part.points, model);
                    let strength = link.share * (link.pairs.len() as f64).sqrt();
                    // The bits of a positive number are in its order.
                    queue.extend((link.share >= least).then_some((strength.to_bits(), index)));
                }
                let Some(other) =
                    std::iter::from_fn(|| queue.pop()).find_map(|best| waiting[best.1].take())
                else {
                    break;
                };
                let link = other.link_to(&part.points, model);
                let placement = link.placement(model).ok_or_else(|| BlockError::Mirrored {
                    models: other.members(),
                })?;
                if link.share < NARROW && least < NARROW {
                    self.weak_links.push(WeakLink {
                        models: other.members(),
                        width: link.width * placement.0.column(0).norm(),
                    });
                }
                new = part.absorb(other, placement);
            }
            grown.push(part);
        }
        Ok(grown)
    }

    /// Joins to the first part those that positions and heights hold between them.
    fn put_on_ground(
        &mut self,
        parts: Vec<Part>,
        control: &[&GroundPoint],
        model: BlockModel,
    ) -> Result<Vec<Part>, BlockError> {
        let mut left = Vec::<Part>::new();
        for part in parts {
            let Some(first) = left.first_mut().filter(|_| !control.is_empty()) else {
                left.push(part);
                continue;
            };
            let shared = part
                .link_to(&first.points, model)
                .pairs
                .into_iter()
                .map(|pair| (pair.0, pair.1, 0..3));
            let partial = control
                .iter()
                .filter(|own| !first.points.contains_key(&own.point));
            let partial = partial.filter_map(|own| {
                Some((
                    *part.points.get(&own.point)?,
                    vector(own.position()),
                    own.axes(),
                ))
            });
            match ground::orient(&Vec::from_iter(shared.chain(partial)), model)? {
                Some((placement, is_assumed)) => {
                    self.is_assumed_upright |= is_assumed;
                    first.absorb(part, placement);
                }
                None => left.push(part),
            }
        }
        Ok(left)
    }
}

/// Why the smallest part cannot be joined to the others.
fn fault(parts: &[Part], control: &[&GroundPoint], model: BlockModel) -> BlockError {
    let with_models = parts.iter().filter(|part| !part.models.is_empty());
    let loose = parts
        .iter()
        .skip(usize::from(!control.is_empty()))
        .rev()
        .min_by_key(|part| part.models.len());
    let Some(loose) = loose.filter(|part| with_models.count() > 1 && !part.models.is_empty())
    else {
        let count =
            |known: fn(&GroundPoint) -> bool| control.iter().filter(|own| known(own)).count();
        return BlockError::TooLittleControl {
            positions: count(|own| own.plan.is_some()),
            heights: count(|own| own.height.is_some()),
        };
    };
    let others = parts.iter().filter(|part| !std::ptr::eq(*part, loose));
    let counts = others
        .clone()
        .map(|other| loose.link_to(&other.points, model).pairs.len());
    let (models, needed) = (loose.members(), model.span() + 1);
    match counts.max().unwrap_or(0) {
        0 => BlockError::NotJoined { models },
        count if count < needed => BlockError::TooFewShared {
            models,
            count,
            needed,
        },
        _ => BlockError::OnALine { models },
    }
}
