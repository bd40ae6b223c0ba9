//! Moves points for code that edits a file one point at a time, while the transformation takes batches.
//!
//! That code runs twice. The first time its questions are only noted, and the second time they are
//! answered. So what it asks must not depend on any answer.

use std::collections::VecDeque;

use geo_diagnostic::Diagnostic;

use super::sample::Sample;
use super::steps::{self, Steps, Vector, difference, length};
use super::task::Task;
use crate::block::{Block, Shape};
use crate::system::CoordinateKind;
use crate::text::angle::DEGREES_IN_A_GRAD;

/// What holds for the whole file, which takes the datum shift of its middle.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub(crate) task: &'a Task<'a>,
    /// In the file's coordinates.
    pub(crate) middle: Vector,
    /// The metres in a unit of each coordinate of the file, and of the output.
    metres: [Vector; 2],
    /// For a file without heights, whose 0 stays 0: the scale of what stands on that level.
    flat_scale: Option<f64>,
    /// In the output's unit of longitudes, if it has any.
    full_turn: f64,
    /// At the middle.
    pub(crate) steps: Steps,
}

impl<'a> Site<'a> {
    pub(crate) fn new(task: &'a Task<'a>, sample: &Sample) -> Self {
        let (axes, form, middle) = (task.axes, task.options, sample.middle());
        let degrees = if form.system_in_grads {
            DEGREES_IN_A_GRAD
        } else {
            1.0
        };
        let given = steps::metres(axes.kind, axes.system_units, axes.in_system(middle)[1]);
        let mut site = Self {
            task,
            middle,
            metres: [
                [0, 1, 2].map(|axis| given[axis] * axes.scales[axis]),
                [1.0; 3],
            ],
            flat_scale: None,
            full_turn: if form.kind == CoordinateKind::Geodetic {
                360.0 / degrees
            } else {
                f64::MAX
            },
            steps: Steps::default(),
        };
        let (arrival, steps) = Mover::default().run(&site, |mover| mover.steps(middle));
        let [east, north, up] = steps::metres(form.kind, form.system_units, arrival[1] * degrees);
        site.metres[1] = [east * degrees, north * degrees, up];
        site.flat_scale = (!sample.has_heights() && !form.always_third).then_some(steps[2][2]);
        site.steps = steps;
        site
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.flat_scale.is_some()
    }

    /// A difference of the output's coordinates, in metres.
    pub(crate) fn in_metres(&self, vector: Vector) -> Vector {
        [0, 1, 2].map(|axis| vector[axis] * self.metres[1][axis])
    }

    /// From metres to metres.
    pub(crate) fn steps_in_metres(&self, steps: Steps) -> Steps {
        [0, 1, 2].map(|axis| {
            self.in_metres(steps[axis])
                .map(|part| part / self.metres[0][axis])
        })
    }

    /// Of two points of the output, in metres.
    pub(crate) fn distance(&self, a: Vector, b: Vector) -> f64 {
        length(self.in_metres(difference(a, b)))
    }
}

#[derive(Default)]
struct Queue {
    /// The questions, and then their answers.
    points: Vec<Vector>,
    failures: VecDeque<(usize, Diagnostic)>,
    next: usize,
}

/// Work space, which one thread reuses.
#[derive(Default)]
pub(crate) struct Mover {
    /// The file's own points, and those that are only tried.
    queues: [Queue; 2],
    block: Block,
}

/// One of the two runs.
pub(crate) struct Asking<'a> {
    pub(crate) site: &'a Site<'a>,
    queues: &'a mut [Queue; 2],
    pub(crate) is_answered: bool,
    /// Why an answer was NaN, since this was last taken.
    pub(crate) failure: Option<Diagnostic>,
    /// The file's own points so far.
    pub(crate) points: u64,
}

impl Mover {
    /// Gives the result of the second run.
    pub(crate) fn run<T>(
        &mut self,
        site: &Site<'_>,
        mut edit: impl FnMut(&mut Asking<'_>) -> T,
    ) -> T {
        let mut ask = |queues: &mut [Queue; 2], is_answered| {
            edit(&mut Asking {
                site,
                queues,
                is_answered,
                failure: None,
                points: 0,
            })
        };
        self.queues
            .iter_mut()
            .for_each(|queue| queue.points.clear());
        ask(&mut self.queues, false);
        for (queue, is_trial) in self.queues.iter_mut().zip([false, true]) {
            let whole = [Shape {
                points: 0..queue.points.len(),
                middle: site.task.axes.in_system(site.middle),
            }];
            self.block.is_trial = is_trial;
            queue.failures = site
                .task
                .move_points(&mut queue.points, &whole, &mut self.block)
                .into();
            queue.next = 0;
        }
        ask(&mut self.queues, true)
    }
}

impl Asking<'_> {
    /// A point without a height lies at that of the middle, and gets none.
    fn ask(&mut self, is_trial: bool, given @ [east, north, height]: Vector) -> Vector {
        let (site, queue) = (self.site, &mut self.queues[usize::from(is_trial)]);
        if !self.is_answered {
            let height = if height.is_nan() {
                site.middle[2]
            } else {
                height
            };
            queue
                .points
                .push(site.task.axes.in_system([east, north, height]));
            return given;
        }
        if let Some((_, cause)) = queue
            .failures
            .pop_front_if(|failure| failure.0 == queue.next)
        {
            self.failure.get_or_insert(cause);
        }
        let [east, north, moved] = queue
            .points
            .get(queue.next)
            .copied()
            .unwrap_or([f64::NAN; 3]);
        queue.next += 1;
        let factor = site.flat_scale.or(height.is_nan().then_some(1.0));
        [east, north, factor.map_or(moved, |factor| factor * height)]
    }

    /// One of the file's own points, which is counted and tested against the areas.
    pub(crate) fn point(&mut self, point: Vector) -> Vector {
        self.points += 1;
        self.ask(false, point)
    }

    /// Any other place.
    pub(crate) fn probe(&mut self, point: Vector) -> Vector {
        self.ask(true, point)
    }

    /// Where a place goes, and what becomes of steps of a metre from it.
    pub(crate) fn steps(&mut self, [east, north, height]: Vector) -> (Vector, Steps) {
        let place = [
            east,
            north,
            if height.is_nan() {
                self.site.middle[2]
            } else {
                height
            },
        ];
        let arrival = self.probe(place);
        let steps = [0, 1, 2].map(|axis| {
            let (mut further, turn) = (place, self.site.full_turn);
            further[axis] += self.site.metres[0][axis].recip();
            let mut step = difference(self.probe(further), arrival);
            step[0] -= turn * (step[0] / turn).round();
            step.map(|part| part / (further[axis] - place[axis]))
        });
        (arrival, steps)
    }
}
