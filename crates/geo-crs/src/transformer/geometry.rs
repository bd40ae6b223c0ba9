//! The geometries of `geo-types`.

use geo_types::{
    Coord, Geometry, GeometryCollection, Line, LineString, MultiLineString, MultiPoint,
    MultiPolygon, Point, Polygon, Triangle,
};

use super::points::Coordinates;

impl Coordinates for Coord {
    const HAS_HEIGHT: bool = false;

    fn read(&self) -> [f64; 3] {
        [self.x, self.y, 0.0]
    }

    fn write(&mut self, [x, y, _]: [f64; 3]) {
        *self = Self { x, y };
    }
}

impl Coordinates for Point {
    const HAS_HEIGHT: bool = false;

    fn read(&self) -> [f64; 3] {
        self.0.read()
    }

    fn write(&mut self, point: [f64; 3]) {
        self.0.write(point);
    }
}

/// A geometry of `geo-types`. A `Rect` is no rectangle in another system, so within a `Geometry` it
/// becomes a polygon; for a box, see [`Transformer::forward_bounds`](crate::Transformer::forward_bounds).
pub trait Shape: Clone {
    /// Hands over each of its points, always in the same order.
    fn visit(&mut self, each: &mut dyn FnMut(&mut Coord));
}

macro_rules! of_parts {
    ($($shape:ty: $this:ident => $parts:expr;)*) => {$(
        impl Shape for $shape {
            fn visit(&mut self, each: &mut dyn FnMut(&mut Coord)) {
                let $this = self;
                $parts.into_iter().for_each(|part| part.visit(each));
            }
        }
    )*};
}

of_parts! {
    Point: point => [&mut point.0];
    Line: line => [&mut line.start, &mut line.end];
    LineString: line => &mut line.0;
    MultiPoint: points => &mut points.0;
    MultiLineString: lines => &mut lines.0;
    MultiPolygon: polygons => &mut polygons.0;
    GeometryCollection: parts => &mut parts.0;
}

impl Shape for Coord {
    fn visit(&mut self, each: &mut dyn FnMut(&mut Coord)) {
        each(self);
    }
}

impl Shape for Triangle {
    fn visit(&mut self, each: &mut dyn FnMut(&mut Coord)) {
        let mut corners = self.to_array();
        corners.iter_mut().for_each(each);
        *self = corners.into();
    }
}

impl Shape for Polygon {
    fn visit(&mut self, each: &mut dyn FnMut(&mut Coord)) {
        self.exterior_mut(|ring| ring.visit(each));
        self.interiors_mut(|rings| rings.iter_mut().for_each(|ring| ring.visit(each)));
    }
}

impl Shape for Geometry {
    fn visit(&mut self, each: &mut dyn FnMut(&mut Coord)) {
        match self {
            Self::Point(shape) => shape.visit(each),
            Self::Line(shape) => shape.visit(each),
            Self::LineString(shape) => shape.visit(each),
            Self::Polygon(shape) => shape.visit(each),
            Self::MultiPoint(shape) => shape.visit(each),
            Self::MultiLineString(shape) => shape.visit(each),
            Self::MultiPolygon(shape) => shape.visit(each),
            Self::GeometryCollection(shape) => shape.visit(each),
            Self::Triangle(shape) => shape.visit(each),
            Self::Rect(rectangle) => {
                *self = rectangle.to_polygon().into();
                self.visit(each);
            }
        }
    }
}
