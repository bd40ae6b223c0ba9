//! A record's points, as a field takes them.

use geo_datum::Affine;
use geo_datum::field::{FieldFit, Part, Residual};
use geo_datum::fit::Role;
use geo_ellipsoid::{Cartesian, Metres};

use crate::fit::control::axes_on_earth;
use crate::fit::{ControlPoint, MarkAccuracy, PointRecord, PointTest};

/// What a point does in plan, and in height.
pub(super) type Roles = [Option<Role>; 2];

/// A fit in space has one test for both parts.
pub(super) fn test_of(point: &PointRecord, part: Part) -> Option<&PointTest> {
    match part {
        Part::Plan => point.position_test.as_ref(),
        Part::Height => (point
            .height_test
            .as_deref()
            .or(point.position_test.as_ref()))
        .filter(|_| point.has_height),
    }
}

pub(super) fn roles(point: &PointRecord) -> Roles {
    Part::ALL.map(|part| test_of(point, part).map(|test| test.role))
}

/// Whether the residuals of a part are more than noise, so that neighbours can judge a point.
pub(super) fn has_function(fit: &FieldFit, part: Part) -> bool {
    fit.field()
        .and_then(|field| field.layer(part)?.function())
        .is_some()
}

pub(super) fn residual_of(point: &PointRecord) -> Cartesian {
    [0, 1, 2]
        .map(|axis| point.residual.get(axis).copied().unwrap_or(0.0))
        .into()
}

/// The direction of up at a point's image.
pub(super) fn up(point: &PointRecord, image: Cartesian) -> [f64; 3] {
    let axes = point.residual_enu.and_then(|_| axes_on_earth(image));
    axes.map_or([0.0, 0.0, 1.0], |axes| axes[2])
}

pub(super) fn of(affine: &Affine, fitted: &[PointRecord], given: &[ControlPoint]) -> Vec<Residual> {
    let scale = affine.matrix()[0]
        .iter()
        .fold(0.0, |length, &part| part.hypot(length));
    // The fit has the points in their order, but may have left some out.
    let mut given = given.iter();
    let residual = |fitted: &PointRecord| {
        let given = given.find(|point| point.name == fitted.id);
        let marks = given
            .map(|point| point.marks.map(|mark| mark.accuracy))
            .unwrap_or_default();
        let image = affine.forward(fitted.source.into());
        let [source, target] = marks.map(|accuracy| variances(accuracy, up(fitted, image)));
        let sigma = |part: Part| {
            Metres((scale * scale * source[part as usize] + target[part as usize]).sqrt())
        };
        let cofactors = marks.iter().filter_map(|accuracy| match accuracy {
            MarkAccuracy::Weight(weight) => Some(weight.recip()),
            _ => None,
        });
        Residual::new(image, image - residual_of(fitted))
            .with_sigma(Part::Plan, sigma(Part::Plan))
            .with_sigma(Part::Height, sigma(Part::Height))
            .with_weight(cofactors.reduce(|a, b| a + b).map_or(1.0, f64::recip))
    };
    fitted.iter().map(residual).collect()
}

/// Of a horizontal component on average, and of the vertical one.
fn variances(accuracy: MarkAccuracy, up: [f64; 3]) -> [f64; 2] {
    let (sigmas, up) = match accuracy {
        MarkAccuracy::Xyz(sigmas)
        | MarkAccuracy::Correlated {
            sigmas,
            is_local: false,
            ..
        } => (sigmas, up),
        MarkAccuracy::EastNorthUp(sigmas) | MarkAccuracy::Correlated { sigmas, .. } => {
            (sigmas, [0.0, 0.0, 1.0])
        }
        _ => return [0.0; 2],
    };
    // A plan or a height that is not used may have no standard deviation.
    let squares = sigmas.map(|sigma| sigma.0.max(0.0).powi(2));
    let vertical: f64 = (0..3).map(|axis| up[axis] * up[axis] * squares[axis]).sum();
    [
        (squares.iter().sum::<f64>() - vertical).max(0.0) / 2.0,
        vertical,
    ]
}
