//! The points of other crates, which are arrays to us.

use super::points::{Coordinates, Number};

macro_rules! through_array {
    ($point:ty, $count:literal $(, $bound:path)?) => {
        impl<T: Number $(+ $bound)?> Coordinates for $point {
            const HAS_HEIGHT: bool = $count == 3;

            #[inline]
            fn read(&self) -> [f64; 3] {
                <[T; $count]>::from(*self).read()
            }

            #[inline]
            fn write(&mut self, point: [f64; 3]) {
                *self = std::array::from_fn::<T, $count, _>(|axis| T::nearest(point[axis])).into();
            }
        }
    };
}

#[cfg(feature = "mint")]
through_array!(mint::Point2<T>, 2);
#[cfg(feature = "mint")]
through_array!(mint::Point3<T>, 3);
#[cfg(feature = "nalgebra")]
through_array!(nalgebra::Point2<T>, 2, nalgebra::Scalar);
#[cfg(feature = "nalgebra")]
through_array!(nalgebra::Point3<T>, 3, nalgebra::Scalar);
