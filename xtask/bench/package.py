"""The benchmark's rows of the Python package, which must be installed.

package.py CASE   prints the nanoseconds that the peer takes for a point, and ours
"""

import sys
import timeit
from collections.abc import Callable

import geodatum
import geopandas
import numpy as np
import pandas
import pyproj
import shapely
from scipy.spatial.transform import Rotation

COUNT = 500_000
RANDOM = np.random.default_rng(1)
FRAME = pandas.DataFrame({"lon": RANDOM.uniform(36, 42, COUNT), "lat": RANDOM.uniform(45, 60, COUNT), "code": "x"})
PEER = pyproj.Transformer.from_crs(4326, 32637, always_xy=True)

# The peer's work, ours, and the points in it.
Case = tuple[Callable[[], object], Callable[[], object], int]


def frame() -> Case:
    return (
        lambda: FRAME.assign(**dict(zip("en", PEER.transform(FRAME.lon, FRAME.lat), strict=True))),
        lambda: geodatum.convert(FRAME, source_crs=4326, target_crs=32637),
        COUNT,
    )


def point() -> Case:
    ours = geodatum.Transformer(4326, 32637)
    return lambda: PEER.transform(37.0, 55.0), lambda: ours.transform(37.0, 55.0), 1


def layer(shapes: object) -> Case:
    given = geopandas.GeoDataFrame(geometry=shapes, crs=4326).assign(code="x")
    return (
        lambda: given.to_crs(32637),
        lambda: geodatum.convert(given, target_crs=32637),
        shapely.count_coordinates(shapes),
    )


def fit(count: int) -> Case:
    source = RANDOM.uniform(0, 1000, (count, 3))
    target = source + RANDOM.normal(5, 0.01, source.shape)
    return (
        lambda: Rotation.align_vectors(target - target.mean(0), source - source.mean(0)),
        lambda: geodatum.fit(source, target),
        count,
    )


def least(work: Callable[[], object]) -> float:
    timer = timeit.Timer(work, "import gc; gc.enable()")
    calls, _ = timer.autorange()
    return min(timer.repeat(3, calls)) / calls


CASES: dict[str, Callable[[], Case]] = {
    "frame": frame,
    "point": point,
    "points": lambda: layer(shapely.points(FRAME.lon, FRAME.lat)),
    "polygons": lambda: layer(shapely.buffer(shapely.points(FRAME.lon[:8000], FRAME.lat[:8000]), 0.001, quad_segs=16)),
    "large_fit": lambda: fit(COUNT),
    "small_fit": lambda: fit(10),
}

if __name__ == "__main__":
    theirs, ours, points = CASES[sys.argv[1]]()
    print(1e9 * least(theirs) / points, 1e9 * least(ours) / points)
