//! Transformations that are linear in each triangle of a network.

use std::fmt;
use std::sync::{Arc, OnceLock};

use geo_ellipsoid::{Batch, BatchError, CoordinateError};
use geo_simd::{Kernel, Lanes};

use crate::cells::{OnePoint, lane_by_lane};
use crate::error::{GridError, GridPointError, lasting};
use crate::mesh::{self, Located, Mesh};

/// Far beyond any coordinate, and small enough that no area overflows.
const MAX_VALUE: f64 = 1e15;

/// What becomes of a point that no triangle holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fallback {
    /// It is refused.
    #[default]
    Refuse,
    /// The triangle with the nearest side is extended to it.
    NearestSide,
    /// The triangle with the nearest centroid is extended to it.
    NearestCentroid,
}

/// Vertices on one side of the transformation, with an index that is built when first needed.
pub(crate) struct Plan {
    pub(crate) vertices: Vec<[f64; 2]>,
    mesh: OnceLock<Mesh>,
}

impl Plan {
    fn new(vertices: Vec<[f64; 2]>) -> Result<Arc<Self>, GridError> {
        check_values(vertices.as_flattened())?;
        Ok(Arc::new(Self {
            vertices,
            mesh: OnceLock::new(),
        }))
    }
}

/// Triangles whose corners are known in two systems, as in PROJ's `tinshift`.
///
/// Points are in the vertices' own units, with easting or longitude first. Vertices map exactly,
/// and the inverse is exact unless triangles overlap in the target. Clones share the network.
///
/// ```
/// use geo_grid::Triangulation;
///
/// let network = Triangulation::new(vec![[0.0, 0.0], [100.0, 0.0], [0.0, 100.0]], vec![[0, 1, 2]])?
///     .with_targets(vec![[10.0, 20.0], [110.5, 20.0], [10.0, 120.0]])?;
/// assert_eq!(network.forward([50.0, 25.0, 7.0])?, [60.25, 45.0, 7.0]);
/// assert!(network.forward([90.0, 90.0, 0.0]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Triangulation {
    pub(crate) name: &'static str,
    pub(crate) triangles: Arc<[[usize; 3]]>,
    pub(crate) source: Arc<Plan>,
    pub(crate) target: Option<Arc<Plan>>,
    pub(crate) height_offsets: Option<Arc<[f64]>>,
    pub(crate) fallback: Fallback,
    pub(crate) systems: [Option<String>; 2],
}

impl Triangulation {
    /// A network that moves nothing yet. Each triangle is three indices into `sources`.
    ///
    /// # Errors
    /// If there is no triangle, an index is too large, or a coordinate is not finite.
    pub fn new(sources: Vec<[f64; 2]>, triangles: Vec<[usize; 3]>) -> Result<Self, GridError> {
        if triangles.is_empty() {
            return Err(GridError::Invalid("it has no triangles".into()));
        }
        let count = sources.len();
        if let Some(index) = triangles
            .as_flattened()
            .iter()
            .find(|&&index| index >= count)
        {
            return Err(GridError::Invalid(format!(
                "a triangle uses vertex {index}, but there are only {count}, counted from 0"
            )));
        }
        Ok(Self {
            name: "the network",
            triangles: triangles.into(),
            source: Plan::new(sources)?,
            target: None,
            height_offsets: None,
            fallback: Fallback::Refuse,
            systems: [None, None],
        })
    }

    /// Moves each vertex to its target.
    ///
    /// # Errors
    /// Unless there is one finite target for each vertex.
    pub fn with_targets(mut self, targets: Vec<[f64; 2]>) -> Result<Self, GridError> {
        self.check_count(targets.len())?;
        self.target = Some(Plan::new(targets)?);
        Ok(self)
    }

    /// Adds an offset to the height at each vertex.
    ///
    /// # Errors
    /// Unless there is one finite offset for each vertex.
    pub fn with_height_offsets(mut self, offsets: Vec<f64>) -> Result<Self, GridError> {
        self.check_count(offsets.len())?;
        check_values(&offsets)?;
        self.height_offsets = Some(offsets.into());
        Ok(self)
    }

    /// Says what becomes of points outside the triangles.
    #[must_use]
    pub fn with_fallback(self, fallback: Fallback) -> Self {
        Self { fallback, ..self }
    }

    /// Names the source and target systems, as in `EPSG:2393`.
    #[must_use]
    pub fn with_systems(mut self, source: impl Into<String>, target: impl Into<String>) -> Self {
        self.systems = [Some(source.into()), Some(target.into())];
        self
    }

    /// Names the network in errors and in its file.
    #[must_use]
    pub fn with_name(mut self, name: &str) -> Self {
        self.name = lasting(name);
        self
    }

    fn check_count(&self, given: usize) -> Result<(), GridError> {
        match self.source.vertices.len() {
            count if count == given => Ok(()),
            count => Err(GridError::Invalid(format!(
                "it has {count} vertices, but {given} values for them"
            ))),
        }
    }

    /// The name that it was given, or that of its file.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The source and target systems, where they are named.
    pub fn systems(&self) -> [Option<&str>; 2] {
        self.systems.each_ref().map(Option::as_deref)
    }

    /// Whether the first two coordinates change.
    pub fn shifts_plan(&self) -> bool {
        self.target.is_some()
    }

    /// Whether heights change.
    pub fn shifts_heights(&self) -> bool {
        self.height_offsets.is_some()
    }

    /// The vertices of the triangle that holds a source point, and their weights there.
    pub fn locate(&self, point: [f64; 2]) -> Option<([usize; 3], [f64; 3])> {
        let (index, weights) = self.mesh(&self.source).locate(point)?;
        Some((self.triangles[index], weights))
    }

    /// Moves a point from the source system to the target.
    ///
    /// # Errors
    /// If no triangle holds the point, and there is no [`Fallback`].
    pub fn forward(&self, point: [f64; 3]) -> Result<[f64; 3], GridPointError> {
        Move(self, false).one(point)
    }

    /// Moves a point from the target system to the source.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn inverse(&self, point: [f64; 3]) -> Result<[f64; 3], GridPointError> {
        Move(self, true).one(point)
    }

    /// [`forward`](Self::forward) for many points, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        Move(self, false).batch(points.into())
    }

    /// [`inverse`](Self::inverse) for many points, in place.
    ///
    /// # Errors
    /// The rows that fail, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<GridPointError>> {
        Move(self, true).batch(points.into())
    }

    fn mesh<'a>(&self, plan: &'a Plan) -> &'a Mesh {
        plan.mesh
            .get_or_init(|| Mesh::new(&plan.vertices, &self.triangles))
    }

    fn serving(&self, plan: &Plan, point: [f64; 2]) -> Option<Located> {
        let mesh = self.mesh(plan);
        mesh.locate(point).or_else(|| match self.fallback {
            Fallback::Refuse => None,
            Fallback::NearestSide => mesh.nearest(point, mesh::squared_distance_to_sides),
            Fallback::NearestCentroid => mesh.nearest(point, mesh::squared_distance_to_centroid),
        })
    }
}

impl fmt::Debug for Triangulation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Triangulation");
        fields
            .field("name", &self.name)
            .field("triangles", &self.triangles.len());
        fields.finish_non_exhaustive()
    }
}

fn unusable(values: &[f64]) -> Option<f64> {
    values
        .iter()
        .copied()
        .find(|value| !(-MAX_VALUE..=MAX_VALUE).contains(value))
}

fn check_values(values: &[f64]) -> Result<(), GridError> {
    unusable(values).map_or(Ok(()), |value| {
        Err(GridError::Invalid(format!(
            "a vertex has the value {value:?}, which is not a coordinate"
        )))
    })
}

/// A network, and whether it is run backwards.
struct Move<'a>(&'a Triangulation, bool);

impl Move<'_> {
    fn batch(&self, points: Batch<'_>) -> Result<(), BatchError<GridPointError>> {
        points.run(self)
    }
}

impl OnePoint for Move<'_> {
    fn one(&self, mut point: [f64; 3]) -> Result<[f64; 3], GridPointError> {
        if let Some(value) = unusable(&point) {
            return Err(CoordinateError::Length(value).into());
        }
        let &Self(network, backwards) = self;
        let (source, target) = (
            &network.source,
            network.target.as_ref().unwrap_or(&network.source),
        );
        let (from, to, sign) = if backwards {
            (target, source, -1.0)
        } else {
            (source, target, 1.0)
        };
        let (index, weights) = network
            .serving(from, [point[0], point[1]])
            .ok_or(GridPointError::OutsideTriangles { grid: network.name })?;
        let corners = network.triangles[index];
        // As differences from the first corner, which keeps the digits of large coordinates.
        let blend = |[first, second, third]: [f64; 3]| {
            first + (weights[1] * (second - first) + weights[2] * (third - first))
        };
        if network.target.is_some() {
            for (axis, value) in point[..2].iter_mut().enumerate() {
                *value = blend(corners.map(|corner| to.vertices[corner][axis]));
            }
        }
        if let Some(offsets) = &network.height_offsets {
            point[2] += sign * blend(corners.map(|corner| offsets[corner]));
        }
        Ok(point)
    }
}

impl Kernel<3> for Move<'_> {
    type Error = GridPointError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, given: [V; 3]) -> ([V; 3], V::Mask) {
        lane_by_lane(self, given)
    }

    fn explain(&self, point: [f64; 3]) -> GridPointError {
        self.cause(point)
    }
}
