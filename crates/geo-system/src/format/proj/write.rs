//! Writing PROJ strings.

use geo_ellipsoid::Ellipsoid;

use crate::format::refusals::{heights_refused, other_hub_refused, projection_refused};
use crate::projection::map_projection::MapProjection;
use crate::projection::projector::Projector;
use crate::projection::spelling::{Dialect, Surroundings};
use crate::system::definition::Definition;
use crate::system::definition::{Coordinates, Direction, Figure, Unit, WGS84_DATUM};
use crate::system::vocabulary;
use crate::text::{join, proj_value};
use crate::{CrsError, CrsKind};

pub const FORMAT: &str = "a PROJ string";

/// Metres. A name is written only for an ellipsoid that has its very figures.
const SAME_FIGURES: f64 = 1e-8;

pub(crate) fn to_proj(definition: &Definition) -> Result<String, CrsError> {
    let datum = &definition.datum;
    let mut words = vec![match definition.coordinates {
        Coordinates::Geographic => "+proj=longlat".into(),
        Coordinates::Geocentric => "+proj=geocent".into(),
        Coordinates::Projected(projection) if projection.derived.is_some() => {
            return Err(CrsError::unwritable(
                FORMAT,
                "a derived grid",
                "write WKT2, or the pipeline to this system",
            ));
        }
        Coordinates::Projected(projection) => method(&projection, datum.checked_ellipsoid()?)?,
    }];
    let named = vocabulary::PROJ_DATUMS
        .iter()
        .find(|&&(_, code)| Some(code) == datum.frame());
    words.push(match named {
        Some((name, _)) if datum.bound.is_none() && datum.grids.is_none() => {
            format!("+datum={name}")
        }
        _ => named_or_shape(datum.checked_ellipsoid()?),
    });
    if datum.prime_meridian != 0.0 {
        words.push(format!("+pm={}", datum.prime_meridian));
    }
    words.extend(datum.grids.iter().map(|grids| format!("+nadgrids={grids}")));
    if let Some(bound) = datum.bound {
        if bound.to_epsg_datum != WGS84_DATUM {
            return Err(other_hub_refused(FORMAT));
        }
        words.push(format!("+towgs84={}", join(&bound.position_vector, ",")));
    }
    if definition.coordinates.kind() != CrsKind::Geographic {
        words.push(unit(&definition.unit, ""));
    }
    match &definition.vertical {
        Some(heights) if heights.geoid_files.is_empty() || heights.is_depth() => {
            return Err(heights_refused(FORMAT, heights));
        }
        Some(heights) => words.push(format!("+geoidgrids={}", proj_value(&heights.geoid_list()))),
        None => {}
    }
    let base = definition
        .vertical
        .as_ref()
        .and_then(|heights| heights.geoid_base);
    words.extend(base.map(|base| format!("+geoid_crs={base}")));
    if definition.has_own_height_unit() && !definition.coordinates.is_spatial() {
        words.push(unit(&definition.height_unit, "v"));
    }
    if definition.has_reversed_axis() {
        let mut axes = definition.axes;
        axes.sort_by_key(|axis| axis.is_meridional());
        let [east, north] = axes.map(|axis| &Direction::name(axis)[..1]);
        words.push(format!("+axis={east}{north}u"));
    }
    Ok(words.join(" ") + " +type=crs")
}

/// The operation from longitude and latitude, in radians, to a projector's coordinates before any
/// derivation: one step, or two for a topocentric system.
pub fn projection_steps(projector: &Projector) -> Result<Vec<String>, CrsError> {
    let (projection, shape) = (projector.projection(), shape(projector.ellipsoid()));
    let to_cartesian = projection
        .is_spatial()
        .then(|| format!("+proj=cart {shape}"));
    let step = format!("{} {shape}", method(projection, projector.ellipsoid())?);
    Ok(to_cartesian.into_iter().chain([step]).collect())
}

fn method(projection: &MapProjection, ellipsoid: Ellipsoid) -> Result<String, CrsError> {
    let spelt = projection.spell(
        Dialect::Proj,
        Surroundings {
            ellipsoid,
            is_turned: false,
        },
    );
    let (spelling, terms) = spelt.ok_or_else(|| projection_refused(FORMAT, projection))?;
    let keys = terms
        .iter()
        .map(|(term, value)| format!(" +{}={value}", term.name));
    Ok(format!(
        "+proj={}{}",
        spelling.names[0],
        keys.collect::<String>()
    ))
}

/// By figures, as PROJ drops a step between the names GRS80 and WGS84 from a pipeline.
pub fn shape(ellipsoid: Ellipsoid) -> String {
    let a = ellipsoid.semi_major_axis().0;
    ellipsoid
        .inverse_flattening()
        .map_or_else(|| format!("+R={a}"), |rf| format!("+a={a} +rf={rf}"))
}

fn named_or_shape(ellipsoid: Ellipsoid) -> String {
    let figure = Figure::from(ellipsoid);
    let named = vocabulary::ellipsoids()
        .find(|(proj, _, known)| !proj.is_empty() && known.distance(&figure) < SAME_FIGURES);
    named.map_or_else(|| shape(ellipsoid), |(name, ..)| format!("+ellps={name}"))
}

fn unit(unit: &Unit, prefix: &str) -> String {
    match vocabulary::unit_of_length(unit.metres).filter(|known| !known.proj.is_empty()) {
        Some(known) => format!("+{prefix}units={}", known.proj),
        None => format!("+{prefix}to_meter={}", unit.metres),
    }
}
