"""The peer of the benchmark's rows on point clouds: laspy with pyproj.

clouds.py make CLOUD COUNT           writes a synthetic cloud in Gauss-Krüger zone 7
clouds.py move CLOUD OUTPUT FROM TO  prints the seconds that laspy and pyproj take
clouds.py copy CLOUD OUTPUT FROM TO  prints those that the bare decoder and encoder of LAZ take
clouds.py compare CLOUD OTHER        prints the greatest difference of a coordinate
"""

import sys
import time
from pathlib import Path

import laspy
import lazrs
import numpy as np
from pyproj import CRS, Transformer


def make(path: str, count: str) -> None:
    rng, size = np.random.default_rng(1), int(count)
    header = laspy.LasHeader(point_format=7, version="1.4")
    header.scales, header.offsets = np.full(3, 0.001), np.array([7.4e6, 6.18e6, 0])
    cloud = laspy.LasData(header)
    walk = np.cumsum(rng.normal(0, 0.3, (size, 3)), axis=0)
    cloud.x, cloud.y, cloud.z = (walk + np.array([7.41e6, 6.181e6, 150])).T
    cloud.intensity, cloud.red = rng.integers(0, 60_000, (2, size))
    cloud.gps_time = np.arange(size) * 0.01
    cloud.write(path)


def move(path: str, output: str, source: str, target: str) -> None:
    systems = CRS(source).to_3d(), CRS(target).to_3d()
    transformer = Transformer.from_crs(*systems, always_xy=True)
    start = time.perf_counter()
    cloud = laspy.read(path)
    moved = transformer.transform(cloud.x, cloud.y, cloud.z)
    cloud.header.offsets = cloud.points.offsets = np.array([4e5, 6.18e6, 0])
    cloud.x, cloud.y, cloud.z = moved
    cloud.write(output)
    print(time.perf_counter() - start)


def copy(path: str, output: str, *_systems: str) -> None:
    start = time.perf_counter()
    with laspy.open(path, laz_backend=laspy.LazBackend.LazrsParallel) as reader:
        records = reader.read_points(-1).array.view(np.uint8)
        coding = lazrs.LazVlr.new_for_compression(reader.header.point_format.id, 0)
    Path(output).write_bytes(lazrs.compress_points(coding, records, True))
    print(time.perf_counter() - start)


def compare(path: str, other: str) -> None:
    print(np.abs(laspy.read(path).xyz - laspy.read(other).xyz).max())


if __name__ == "__main__":
    step, *arguments = sys.argv[1:]
    if step == "make":
        make(*arguments)
    elif step == "move":
        move(*arguments)
    elif step == "copy":
        copy(*arguments)
    else:
        compare(*arguments)
