"""GeoDataFrames, whose geometry has the coordinates and names their system."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from . import _frames
from ._core import SAMPLE
from ._diagnostics import GeodatumError

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import Series

    from ._core import _Column, _Layer, _MovedColumn


def is_layer(given: object) -> "TypeGuard[GeoDataFrame]":
    """Whether it is a GeoDataFrame that has a geometry."""
    geopandas = sys.modules.get("geopandas")
    return geopandas is not None and isinstance(given, geopandas.GeoDataFrame) and hasattr(given, "geometry")


def of_points(frame: "GeoDataFrame", name: str) -> "_Layer":
    """A list of points, for a fit or a file."""
    layer = Layer(frame)
    if (layer.sizes != 1).any():
        raise GeodatumError(
            f"{name} has rows that are not single points; drop those, or save it with `to_file`", "bad-row"
        )
    return layer.with_columns(name, _frames.columns(layer.properties))


@contextmanager
def _uncollected() -> Iterator[None]:
    """Geometries have no cycles, yet looking for some takes as long as making them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Layer:
    """A GeoDataFrame on its way through a job, with a row for each vertex."""

    def __init__(self, frame: "GeoDataFrame") -> None:
        import shapely

        self._frame, self._shapes = frame, np.asarray(frame.geometry.array)
        if shapely.geos_version >= (3, 12) and hasattr(shapely, "has_m") and shapely.has_m(self._shapes).any():
            raise GeodatumError(
                "the geometry's measures would be lost; remove them with `force_2d` or `force_3d`", "would-lose-data"
            )
        self._vertices, self._owners = shapely.get_coordinates(self._shapes, include_z=True, return_index=True)
        self.sizes, self.rows = np.bincount(self._owners, minlength=len(frame)), len(self._owners)
        self._axes = 2 if np.isnan(self._vertices[:, 2]).all() else 3
        self._places = [place for place, kind in enumerate(frame.dtypes) if kind.name != "geometry"]
        self.properties = frame.iloc[:, self._places]

    def with_columns(self, name: str, columns: "list[_Column]") -> "_Layer":
        crs = self._frame.crs
        system = None if crs is None else crs.srs if crs.srs.upper().startswith("EPSG:") else crs.to_wkt()
        return name, columns, list(self._vertices.T[: self._axes]), self.sizes.astype(np.uintp), system

    def source(self, *, is_sampled: bool) -> "_Layer":
        def handed(label: object, column: "Series[Any]") -> "_Column":
            if is_sampled:
                return str(label), {"sample": _frames.texts(column.iloc[self._owners[:SAMPLE]])}
            return str(label), _frames.cells(column.iloc[self._owners])

        return self.with_columns("the frame", [handed(label, column) for label, column in self.properties.items()])

    @_uncollected()
    def like(self, moved: "list[_MovedColumn]", system: str | None) -> "GeoDataFrame":
        """The frame with new geometry. A feature of which any vertex failed has none."""
        import geopandas
        import pandas
        import shapely

        axes = {axis: cells for _, cells, _, axis in moved if axis is not None}
        vertices = np.column_stack([axes[axis] for axis in sorted(axes)])
        if vertices.dtype.kind != "f":
            raise GeodatumError("a geometry holds decimal degrees; leave out `output_angles`", "bad-options")
        failed = self._owners[np.isnan(vertices[:, 0])]
        if self.rows == len(self._frame) and len(axes) == 2 and not shapely.get_type_id(self._shapes).any():
            shapes = shapely.points(vertices)
        else:
            # A geocentric result has a third coordinate in any case. A ring of NaN would not close.
            lacks_third = len(axes) == 3 and not np.isnan(vertices[np.isnan(self._vertices[:, 2]), 2]).all()
            shapes = shapely.force_3d(self._shapes) if lacks_third else self._shapes.copy()
            vertices[np.isin(self._owners, failed), :] = 0
            shapes = shapely.set_coordinates(shapes, vertices)
        shapes[failed] = None

        kept = {place - self._axes for _, _, place, _ in moved if place is not None}
        changed = {place for own, place in enumerate(self._places) if own not in kept}
        result = self._frame.iloc[:, [place for place in range(self._frame.shape[1]) if place not in changed]].copy()
        # A column that turns with its points, such as a standard deviation, has the value of the first vertex.
        firsts = np.where(self.sizes > 0, np.cumsum(self.sizes) - self.sizes, -1)
        for heading, cells, place, axis in moved:
            if place is None and axis is None:
                result[heading] = pandas.Series(cells).reindex(firsts).array
        result[self._frame.geometry.name] = geopandas.array.GeometryArray(shapes, crs=system)
        return result.set_crs(system, allow_override=True, inplace=True)
