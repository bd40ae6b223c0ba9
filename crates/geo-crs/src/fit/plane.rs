//! The points of a fit in the plane, as the model of their heights takes them.

use geo_datum::fit::Fit;
use geo_ellipsoid::{Angle, Side};
use geo_proj::Origin;

use super::heights::Located;
use super::pairing::End;
use super::side::local_projection;
use super::{ControlPoint, PointTest, SideRecord, SolutionError};
use crate::CrsKind;

/// Two networks whose centres are this near, in degrees, are one place on two datums. They share a
/// projection, so that the fit's shift and rotation are those of the datums.
const SAME_PLACE: f64 = 0.1;

/// Gives each side in latitude and longitude a projection at the centre of its points.
pub(super) fn project_sides(
    sides: &mut [SideRecord; 2],
    points: &[ControlPoint],
) -> Result<(), SolutionError> {
    let mut first: Option<[f64; 2]> = None;
    for side in Side::BOTH {
        let Some(crs) = sides[side]
            .crs
            .as_ref()
            .filter(|crs| crs.kind() == CrsKind::Geographic)
        else {
            continue;
        };
        let own = centre(points.iter().filter_map(|point| point.marks[side].plan));
        let shared =
            first.filter(|other| (other[0] - own[0]).hypot(other[1] - own[1]) < SAME_PLACE);
        let [longitude, latitude] = first.insert(shared.unwrap_or(own)).map(Angle::from_degrees);
        sides[side].projection = Some(local_projection(
            crs,
            Origin::new(latitude, longitude),
            "Local projection",
        )?);
    }
    Ok(())
}

/// The mean longitude and latitude, also across the 180th meridian.
fn centre(places: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    let (mut sine, mut cosine, mut latitudes, mut count) = (0.0, 0.0, 0.0, 0.0_f64);
    for [longitude, latitude] in places {
        let (across, along) = longitude.to_radians().sin_cos();
        (sine, cosine, latitudes, count) = (
            sine + across,
            cosine + along,
            latitudes + latitude,
            count + 1.0,
        );
    }
    [
        f64::atan2(sine, cosine).to_degrees(),
        latitudes / count.max(1.0),
    ]
}

/// The points with their places and heights in metres. `fit` is that of their positions, unless
/// those stay as they are.
pub(super) fn locate(
    points: Vec<ControlPoint>,
    ends: &[End<'_>; 2],
    fit: Option<&Fit>,
) -> Result<Vec<Located>, SolutionError> {
    let mut fitted = fit.into_iter().flat_map(Fit::points);
    let locate = |point: ControlPoint| {
        let marks = point.marks;
        let placed = |side: Side| {
            let place = marks[side].plan.map(|plan| ends[side].place(plan, 0.0));
            place
                .transpose()
                .map_err(|cause| SolutionError::at(&point.name, cause))
        };
        let place = match (placed(Side::Source)?, fit) {
            (None, Some(fit)) => {
                placed(Side::Target)?.map(|target| fit.transform().inverse(target))
            }
            (source, _) => source,
        };
        let is_paired = marks.iter().all(|mark| mark.plan.is_some()) && !point.position_off;
        let [source, target] =
            Side::BOTH.map(|side| Some(marks[side].height? * ends[side].height_unit()));
        let variances = marks
            .iter()
            .filter_map(|mark| mark.accuracy.height_variance());
        Ok(Located {
            place: place.map_or([0.0; 2], |place| [place.x, place.y]),
            plan: (is_paired.then(|| fitted.next()).flatten()).map(|fitted| {
                (
                    [fitted.residual.x, fitted.residual.y],
                    PointTest::of(fitted),
                )
            }),
            heights: source
                .zip(target)
                .map(Into::into)
                .filter(|_| place.is_some() && !point.height_off),
            variance: variances.reduce(|a, b| a + b).unwrap_or(1.0),
            check: point.check,
            name: point.name,
        })
    };
    points.into_iter().map(locate).collect()
}
