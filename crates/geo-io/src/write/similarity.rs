//! The similarity that stands for a transformation near one place, for sizes and angles.

use geo_diagnostic::{Code, Diagnostic};

use super::steps::{Steps, Vector, combined, cross, difference, dot, length};

/// What a figure may lose, in metres, by keeping its shape.
pub(crate) const TOLERANCE: f64 = 1e-3;

pub(crate) const UP: Vector = [0.0, 0.0, 1.0];

/// The axes of a plane, and its normal last.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Axes(pub(crate) [Vector; 3]);

fn unit(vector: Vector) -> Vector {
    let length = length(vector);
    vector.map(|part| part / length)
}

impl Axes {
    pub(crate) const WORLD: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], UP]);

    /// By DXF's arbitrary axis algorithm. A normal of no length stands for the usual one.
    pub(crate) fn about(normal: Vector) -> Self {
        if normal == UP || normal == [0.0; 3] {
            return Self::WORLD;
        }
        let normal = unit(normal);
        let is_steep = normal[0].abs().max(normal[1].abs()) < 1.0 / 64.0;
        let first = unit(cross(if is_steep { [0.0, 1.0, 0.0] } else { UP }, normal));
        Self([first, cross(normal, first), normal])
    }

    pub(crate) fn normal(&self) -> Vector {
        self.0[2]
    }

    pub(crate) fn to_world(self, own: Vector) -> Vector {
        combined(own, self.0)
    }

    pub(crate) fn to_own(self, world: Vector) -> Vector {
        self.0.map(|axis| dot(axis, world))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Similarity {
    /// The place, before and after.
    pub(crate) anchors: [Vector; 2],
    pub(crate) axes: [Axes; 2],
    pub(crate) scale: f64,
    /// Along the normal. It is negative for a mirror.
    pub(crate) depth: f64,
    /// Anticlockwise about the normal, in degrees.
    pub(crate) turn: f64,
}

/// Steps of a metre at ten million have nine digits, and the noise beyond should not reach a file.
fn rounded(scale: f64) -> f64 {
    let power = 10f64.powf(8.0 - (2.0 * scale.abs()).log10().floor().max(-300.0));
    (scale * power).round() / power
}

impl Similarity {
    /// For a figure in the plane of `axes`. With `stays_level` the plane is not tilted, though a
    /// mirror turns it over.
    pub(crate) fn new(
        anchor: Vector,
        (arrival, steps): (Vector, Steps),
        axes: Axes,
        stays_level: bool,
    ) -> Self {
        let [first, second, normal] = axes.0.map(|axis| combined(axis, steps));
        let square = cross(first, second);
        let new = Axes::about(if stays_level {
            [0.0, 0.0, square[2].signum()]
        } else {
            square
        });
        let (first, second) = (new.to_own(first), new.to_own(second));
        let (cosine, sine) = (first[0].midpoint(second[1]), first[1].midpoint(-second[0]));
        Self {
            anchors: [anchor, arrival],
            axes: [axes, new],
            scale: rounded(cosine.hypot(sine)),
            depth: rounded(dot(normal, new.normal())),
            turn: (sine.atan2(cosine).to_degrees() * 1e6).round() / 1e6,
        }
    }

    pub(crate) fn vector(&self, vector: Vector) -> Vector {
        let ([x, y, z], (sine, cosine)) = (
            self.axes[0].to_own(vector),
            self.turn.to_radians().sin_cos(),
        );
        let turned = [cosine * x - sine * y, sine * x + cosine * y].map(|part| part * self.scale);
        self.axes[1].to_world([turned[0], turned[1], self.depth * z])
    }

    pub(crate) fn point(&self, point: Vector) -> Vector {
        let offset = self.vector(difference(point, self.anchors[0]));
        [0, 1, 2].map(|axis| self.anchors[1][axis] + offset[axis])
    }
}

/// The figures that lose more than the tolerance.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Losses {
    count: u64,
    /// In metres, with its line.
    worst: (f64, u64),
}

impl Losses {
    pub(crate) fn see(&mut self, metres: f64, line: u64) {
        if metres > TOLERANCE {
            self.join(Self {
                count: 1,
                worst: (metres, line),
            });
        }
    }

    pub(crate) fn join(&mut self, other: Self) {
        self.count += other.count;
        if other.worst.0 > self.worst.0 {
            self.worst = other.worst;
        }
    }

    pub(crate) fn objection(self, file: &str) -> Option<Diagnostic> {
        let Self {
            count,
            worst: (metres, line),
        } = self;
        (count > 0).then(|| Diagnostic::objection(Code::ShapeDistorted, format!(
            "{file}: the transformation bends or stretches {count} of the arcs, blocks or level figures, which must keep their shape, so the one on line {line} would be {metres:.4} m off; break such figures into short lines"
        )))
    }
}
