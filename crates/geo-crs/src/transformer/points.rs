//! Points as their owners hold them.

/// A point with east or longitude first: an array or a tuple of two or three numbers, or a type of your own.
pub trait Coordinates {
    /// Whether it has a third coordinate.
    const HAS_HEIGHT: bool;

    /// Its coordinates, with 0 for a third that it lacks.
    fn read(&self) -> [f64; 3];

    /// Replaces those that it has.
    fn write(&mut self, point: [f64; 3]);
}

/// Many points, which are converted in place.
pub trait PointBuffer {
    /// Whether they have a third coordinate.
    const HAS_HEIGHTS: bool;

    /// How many there are.
    fn count(&self) -> usize;

    /// A point, with 0 for a third coordinate that it lacks.
    fn read(&self, index: usize) -> [f64; 3];

    /// Replaces a point.
    fn write(&mut self, index: usize, point: [f64; 3]);

    /// Fills three columns of one length with the points from `start` on.
    #[inline]
    fn read_into(&self, start: usize, [x, y, z]: [&mut [f64]; 3]) {
        for (index, ((x, y), z)) in (start..).zip(x.iter_mut().zip(y).zip(z)) {
            [*x, *y, *z] = self.read(index);
        }
    }

    /// The reverse of [`read_into`](Self::read_into).
    #[inline]
    fn write_from(&mut self, start: usize, [x, y, z]: [&[f64]; 3]) {
        for (index, ((x, y), z)) in (start..).zip(x.iter().zip(y).zip(z)) {
            self.write(index, [*x, *y, *z]);
        }
    }
}

/// `f64`, or `f32`, which rounds a UTM northing to half a metre and a longitude to a metre or two.
pub trait Number: Copy + Into<f64> {
    /// The nearest value.
    fn nearest(value: f64) -> Self;
}

impl Number for f64 {
    #[inline]
    fn nearest(value: f64) -> Self {
        value
    }
}

impl Number for f32 {
    #[inline]
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

/// Whether points of so many coordinates have a height. Any count but 2 and 3 does not compile.
const fn has_height(count: usize) -> bool {
    assert!(
        count == 2 || count == 3,
        "a point has two or three coordinates"
    );
    count == 3
}

#[inline]
fn padded<const N: usize>(coordinate: impl Fn(usize) -> f64) -> [f64; 3] {
    std::array::from_fn(|axis| if axis < N { coordinate(axis) } else { 0.0 })
}

impl<T: Number, const N: usize> Coordinates for [T; N] {
    const HAS_HEIGHT: bool = has_height(N);

    #[inline]
    fn read(&self) -> [f64; 3] {
        padded::<N>(|axis| self[axis].into())
    }

    #[inline]
    fn write(&mut self, point: [f64; 3]) {
        *self = std::array::from_fn(|axis| T::nearest(point[axis]));
    }
}

impl<T: Number> Coordinates for (T, T) {
    const HAS_HEIGHT: bool = false;

    fn read(&self) -> [f64; 3] {
        [self.0.into(), self.1.into(), 0.0]
    }

    fn write(&mut self, [x, y, _]: [f64; 3]) {
        *self = [x, y].map(T::nearest).into();
    }
}

impl<T: Number> Coordinates for (T, T, T) {
    const HAS_HEIGHT: bool = true;

    fn read(&self) -> [f64; 3] {
        <[T; 3]>::from(*self).map(Into::into)
    }

    fn write(&mut self, point: [f64; 3]) {
        *self = point.map(T::nearest).into();
    }
}

macro_rules! rows {
    ($([$($extra:tt)*] $rows:ty),*) => {$(
        impl<P: Coordinates, $($extra)*> PointBuffer for $rows {
            const HAS_HEIGHTS: bool = P::HAS_HEIGHT;

            fn count(&self) -> usize {
                self.len()
            }

            #[inline]
            fn read(&self, index: usize) -> [f64; 3] {
                self[index].read()
            }

            #[inline]
            fn write(&mut self, index: usize, point: [f64; 3]) {
                self[index].write(point);
            }

            #[inline]
            fn read_into(&self, start: usize, [x, y, z]: [&mut [f64]; 3]) {
                for (point, ((x, y), z)) in self[start..].iter().zip(x.iter_mut().zip(y).zip(z)) {
                    [*x, *y, *z] = point.read();
                }
            }

            #[inline]
            fn write_from(&mut self, start: usize, [x, y, z]: [&[f64]; 3]) {
                for (point, ((x, y), z)) in self[start..].iter_mut().zip(x.iter().zip(y).zip(z)) {
                    point.write([*x, *y, *z]);
                }
            }
        }
    )*};
}

rows!([] [P], [] Vec<P>, [const COUNT: usize] [P; COUNT]);

/// Two or three columns of one length.
impl<T: Number, const N: usize> PointBuffer for [&mut [T]; N] {
    const HAS_HEIGHTS: bool = has_height(N);

    fn count(&self) -> usize {
        let count = self[0].len();
        assert!(
            self.iter().all(|column| column.len() == count),
            "the columns differ in length"
        );
        count
    }

    #[inline]
    fn read(&self, index: usize) -> [f64; 3] {
        padded::<N>(|axis| self[axis][index].into())
    }

    #[inline]
    fn write(&mut self, index: usize, point: [f64; 3]) {
        self.iter_mut()
            .zip(point)
            .for_each(|(column, value)| column[index] = T::nearest(value));
    }

    #[inline]
    fn read_into(&self, start: usize, mut columns: [&mut [f64]; 3]) {
        columns[N..]
            .iter_mut()
            .for_each(|heights| heights.fill(0.0));
        for (own, copy) in self.iter().zip(columns) {
            copy.iter_mut()
                .zip(&own[start..])
                .for_each(|(copy, &own)| *copy = own.into());
        }
    }

    #[inline]
    fn write_from(&mut self, start: usize, columns: [&[f64]; 3]) {
        for (own, copy) in self.iter_mut().zip(columns) {
            own[start..]
                .iter_mut()
                .zip(copy)
                .for_each(|(own, &copy)| *own = T::nearest(copy));
        }
    }
}

/// Records of numbers that each begin with a point of `N` coordinates, as in a vertex buffer.
///
/// ```
/// use geo_crs::{Strided, Transformer};
///
/// let mut records = [15.0, 0.0, 7.0, 15.0, 0.0, 8.0]; // longitude, latitude, intensity
/// Transformer::new(4326, 32633)?.forward_batch(&mut Strided::<_, 2>::new(&mut records, 3))?;
/// assert_eq!(records, [500_000.0, 0.0, 7.0, 500_000.0, 0.0, 8.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Strided<'a, T, const N: usize> {
    numbers: &'a mut [T],
    stride: usize,
}

impl<'a, T, const N: usize> Strided<'a, T, N> {
    /// A point begins at every `stride`th number. The last record may end with its point.
    ///
    /// # Panics
    /// If the points would overlap, or the last is cut off.
    pub fn new(numbers: &'a mut [T], stride: usize) -> Self {
        assert!(
            stride >= N,
            "a stride of {stride} is too short for {N} coordinates"
        );
        assert!(
            !(1..N).contains(&(numbers.len() % stride)),
            "the last point is cut off"
        );
        Self { numbers, stride }
    }
}

impl<T: Number, const N: usize> PointBuffer for Strided<'_, T, N> {
    const HAS_HEIGHTS: bool = has_height(N);

    fn count(&self) -> usize {
        self.numbers.len().div_ceil(self.stride)
    }

    #[inline]
    fn read(&self, index: usize) -> [f64; 3] {
        padded::<N>(|axis| self.numbers[index * self.stride + axis].into())
    }

    #[inline]
    fn write(&mut self, index: usize, point: [f64; 3]) {
        let numbers = &mut self.numbers[index * self.stride..][..N];
        numbers
            .iter_mut()
            .zip(point)
            .for_each(|(number, value)| *number = T::nearest(value));
    }
}
