//! Takes all that a file's points carry through a transformation.

use geo_diagnostic::{Code, Diagnostic};
use geo_io::{Block, PointStream};
use nalgebra::Matrix3;

use super::attitude::Attitude;
use super::axes::Axes;
use super::columns::{Quantity, Row};
use super::jacobian::{Jacobian, Transform};
use super::sigmas::Sigmas;
use super::vectors::{Normals, Velocities};
use crate::journal::Journal;

pub(crate) struct Carrier {
    axes: [Axes; 2],
    quantities: Vec<Box<dyn Quantity>>,
    decimals: u8,
}

impl Carrier {
    /// Finds the columns, and renames those whose axes get other names.
    pub(crate) fn new(
        input: &mut PointStream,
        axes: [Axes; 2],
        with_velocities: bool,
        with_normals: bool,
        decimals: u8,
    ) -> Self {
        fn boxed(quantity: impl Quantity + 'static) -> Box<dyn Quantity> {
            Box::new(quantity)
        }
        let mut quantities = Vec::from_iter(Sigmas::find(input, &axes).map(boxed));
        quantities.extend(Normals::find(input).filter(|_| with_normals).map(boxed));
        quantities.extend(
            with_velocities
                .then(|| Velocities::find(input, &axes))
                .flatten()
                .map(boxed),
        );
        quantities.extend(Attitude::find(input).map(boxed));
        Self {
            axes,
            quantities,
            decimals,
        }
    }

    /// For a file that stays whole, whose properties are copied: objects if that makes one wrong.
    pub(crate) fn leave_behind(
        &mut self,
        input: &PointStream,
        transform: Transform<'_>,
        journal: &Journal<'_>,
    ) {
        let first = input.head_points().first().copied();
        let jacobians = Jacobian::at(first.as_slice(), &self.axes, transform);
        for quantity in self.quantities.drain(..) {
            let is_turned =
                |matrix: Matrix3<f64>| (matrix - Matrix3::identity()).amax() > quantity.tolerance();
            if jacobians
                .iter()
                .any(|jacobian| jacobian.between(quantity.along()).is_some_and(is_turned))
            {
                let (file, name) = (input.file(), quantity.name());
                let text = format!(
                    "the properties of {file} are copied as they are, so its {name} would stay along the old axes; write a table, in which they turn with the points"
                );
                journal.tell(Diagnostic::objection(Code::NotTurned, text));
            }
        }
    }

    /// Rewrites the cells of a block whose points have not been moved yet.
    pub(crate) fn carry(&self, block: &mut Block, transform: Transform<'_>) {
        if self.quantities.is_empty() || block.is_trial() {
            return;
        }
        let columns = block.coordinates();
        let points = Vec::from_iter(
            (0..columns[0].len()).map(|index| columns.each_ref().map(|column| column[index])),
        );
        for (index, jacobian) in Jacobian::at(&points, &self.axes, transform)
            .iter()
            .enumerate()
        {
            // A point that cannot be moved fails with its own cause.
            for quantity in self.quantities.iter().filter(|_| jacobian.has_image()) {
                let mut row = Row {
                    block,
                    index,
                    decimals: self.decimals,
                };
                let matrix = jacobian
                    .between(quantity.along())
                    .ok_or("the axes have no direction here");
                if let Err(cause) = matrix.and_then(|matrix| quantity.carry(&mut row, matrix)) {
                    block.fail(
                        index,
                        format_args!(
                            "the point's {} cannot be turned with it: {cause}",
                            quantity.name()
                        ),
                    );
                }
            }
        }
    }
}
