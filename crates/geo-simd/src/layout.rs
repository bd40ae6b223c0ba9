//! How a batch's points lie in memory.

use crate::Lanes;

#[derive(Debug)]
pub(crate) enum Layout<'a, const N: usize> {
    Columns([&'a mut [f64]; N]),
    Pairs(&'a mut [[f64; 2]]),
    Triples(&'a mut [[f64; 3]]),
}

impl<'a, const N: usize> Layout<'a, N> {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Columns(columns) => columns[0].len(),
            Self::Pairs(rows) => rows.len(),
            Self::Triples(rows) => rows.len(),
        }
    }

    pub(crate) fn reborrow(&mut self) -> Layout<'_, N> {
        match self {
            Self::Columns(columns) => Layout::Columns(columns.each_mut().map(|c| &mut **c)),
            Self::Pairs(rows) => Layout::Pairs(rows),
            Self::Triples(rows) => Layout::Triples(rows),
        }
    }

    /// Splits off the first `count` points, or all if there are fewer.
    pub(crate) fn take_front(&mut self, count: usize) -> Self {
        fn front<'a, T>(slice: &mut &'a mut [T], count: usize) -> &'a mut [T] {
            slice
                .split_off_mut(..count.min(slice.len()))
                .unwrap_or_default()
        }
        match self {
            Self::Columns(columns) => Self::Columns(columns.each_mut().map(|c| front(c, count))),
            Self::Pairs(rows) => Self::Pairs(front(rows, count)),
            Self::Triples(rows) => Self::Triples(front(rows, count)),
        }
    }

    /// Consecutive pieces, each with the index of its first point.
    pub(crate) fn pieces(mut self, size: usize) -> impl Iterator<Item = (usize, Self)> {
        (0..self.len())
            .step_by(size)
            .map(move |start| (start, self.take_front(size)))
    }

    /// Copies the points from `start` on into the front of columns, `count` of them.
    #[inline(always)]
    pub(crate) fn read<const POINTS: usize>(
        &self,
        start: usize,
        count: usize,
        into: &mut [[f64; POINTS]; N],
    ) {
        match self {
            Self::Columns(columns) => {
                for (copy, column) in into.iter_mut().zip(columns) {
                    copy[..count].copy_from_slice(&column[start..start + count]);
                }
            }
            Self::Pairs(rows) => to_columns(&rows[start..start + count], into),
            Self::Triples(rows) => to_columns(&rows[start..start + count], into),
        }
    }

    /// The reverse of [`read`](Self::read).
    #[inline(always)]
    pub(crate) fn write<const POINTS: usize>(
        &mut self,
        start: usize,
        count: usize,
        from: &[[f64; POINTS]; N],
    ) {
        match self {
            Self::Columns(columns) => {
                for (copy, column) in from.iter().zip(columns) {
                    column[start..start + count].copy_from_slice(&copy[..count]);
                }
            }
            Self::Pairs(rows) => to_rows(from, &mut rows[start..start + count]),
            Self::Triples(rows) => to_rows(from, &mut rows[start..start + count]),
        }
    }

    /// As [`read`](Self::read), for whole vectors. Pairs are shuffled in registers, since a vector
    /// that is loaded from single stores must wait for them all.
    #[inline(always)]
    pub(crate) fn read_vectors<V: Lanes, const POINTS: usize>(
        &self,
        zero: V,
        start: usize,
        into: &mut [[f64; POINTS]; N],
    ) {
        let Self::Pairs(rows) = self else {
            return self.read(start, POINTS, into);
        };
        let numbers = rows[start..start + POINTS].as_flattened();
        for lane in (0..POINTS).step_by(V::WIDTH) {
            let next = zero.load(&numbers[2 * lane + V::WIDTH..]);
            let (first, second) = zero.load(&numbers[2 * lane..]).deinterleave(next);
            first.store(&mut into[0][lane..]);
            second.store(&mut into[1 % N][lane..]);
        }
    }

    /// The reverse of [`read_vectors`](Self::read_vectors).
    #[inline(always)]
    pub(crate) fn write_vectors<V: Lanes, const POINTS: usize>(
        &mut self,
        zero: V,
        start: usize,
        from: &[[f64; POINTS]; N],
    ) {
        let Self::Pairs(rows) = self else {
            return self.write(start, POINTS, from);
        };
        let numbers = rows[start..start + POINTS].as_flattened_mut();
        for lane in (0..POINTS).step_by(V::WIDTH) {
            let second = zero.load(&from[1 % N][lane..]);
            let (front, back) = zero.load(&from[0][lane..]).interleave(second);
            front.store(&mut numbers[2 * lane..]);
            back.store(&mut numbers[2 * lane + V::WIDTH..]);
        }
    }

    pub(crate) fn get(&self, index: usize) -> [f64; N] {
        let mut point = [[0.0]; N];
        self.read(index, 1, &mut point);
        point.map(|[value]| value)
    }

    pub(crate) fn set(&mut self, index: usize, point: [f64; N]) {
        self.write(index, 1, &point.map(|value| [value]));
    }
}

// Plain loops, which the compiler turns into the shuffles of the instruction set they are inlined in.

#[inline(always)]
fn to_columns<const N: usize, const ROW: usize, const POINTS: usize>(
    rows: &[[f64; ROW]],
    columns: &mut [[f64; POINTS]; N],
) {
    for (index, row) in rows.iter().take(POINTS).enumerate() {
        for (column, &value) in columns.iter_mut().zip(row) {
            column[index] = value;
        }
    }
}

#[inline(always)]
fn to_rows<const N: usize, const ROW: usize, const POINTS: usize>(
    columns: &[[f64; POINTS]; N],
    rows: &mut [[f64; ROW]],
) {
    for (index, row) in rows.iter_mut().take(POINTS).enumerate() {
        for (column, value) in columns.iter().zip(row) {
            *value = column[index];
        }
    }
}
