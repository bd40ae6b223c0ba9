//! The matrix of a network's solution, which ties the errors of its stations together.

/// The most parameters of a matrix that is read: 1,500 stations with velocities, and some to spare.
pub(crate) const MOST_PARAMETERS: usize = 10_000;

/// Where a station's x, y, z and their velocities are among the parameters of a [`SolutionMatrix`].
pub type StationParameters = [Option<usize>; 6];

/// The covariance of all the parameters of a SINEX file, or its inverse. See
/// [`PointTable::solution_matrix`](crate::PointTable::solution_matrix).
#[derive(Debug, Clone, PartialEq)]
pub struct SolutionMatrix {
    pub(crate) size: usize,
    pub(crate) triangle: Vec<f64>,
    pub(crate) is_normal: bool,
    /// For each row of the listing.
    pub(crate) parameters: Vec<StationParameters>,
}

/// Where an entry of a symmetric matrix stands in its lower triangle, by rows.
pub(crate) fn packed(row: usize, column: usize) -> usize {
    let (row, column) = (row.max(column), row.min(column));
    row * (row + 1) / 2 + column
}

impl SolutionMatrix {
    /// The covariance of two parameters, in metres and years. For a normal matrix, it is that one's entry.
    ///
    /// # Panics
    /// If there is no such parameter.
    #[inline]
    pub fn get(&self, first: usize, second: usize) -> f64 {
        self.triangle[packed(first, second)]
    }

    /// Whether it is a normal matrix, which must be [inverted](Self::inverted).
    pub fn is_normal(&self) -> bool {
        self.is_normal
    }

    /// The inverse. `invert` replaces a lower triangle by rows, of so many rows.
    ///
    /// # Errors
    /// That of `invert`.
    pub fn inverted<E>(
        &self,
        invert: impl FnOnce(&mut [f64], usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut inverse = Self {
            is_normal: !self.is_normal,
            ..self.clone()
        };
        invert(&mut inverse.triangle, self.size).map(|()| inverse)
    }

    /// The covariance of two coordinates of a row's station, if it is at hand.
    pub(crate) fn covariance_within(&self, row: usize, axes: [usize; 2]) -> Option<f64> {
        let [first, second] = axes.map(|axis| self.parameters[row][axis]);
        Some(self.get(first?, second?)).filter(|_| !self.is_normal)
    }
}
