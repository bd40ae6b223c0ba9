#!/usr/bin/env python3
"""Writes the synthetic control points with PROJ (pyproj) and seeded noise. README.md gives their truth."""

import math
import random
import struct
from pathlib import Path

from pyproj import Transformer

HERE = Path(__file__).resolve().parent
Point = tuple[float, float, float]
WGS84_TO_SK42 = (
    "+step +proj=cart +ellps=WGS84 +step +inv +proj=helmert +x=23.57 +y=-140.95 +z=-79.8 +ry=-0.35 +rz=-0.79"
    " +s=-0.22 +exact +convention=coordinate_frame +step +inv +proj=cart +ellps=krass"
)
rng = random.Random(42)


def positions(count: int, lon: float, lat: float, degrees: float) -> list[Point]:
    """On a spiral with some jitter, as evenly spread as control points usually are."""
    polar = [
        (math.sqrt((i + rng.uniform(0.3, 1)) / count) * degrees, 2.4 * i + rng.uniform(0, 0.5)) for i in range(count)
    ]
    return [
        (round(lon + r * math.cos(a), 9), round(lat + 0.4 * r * math.sin(a), 9), round(rng.uniform(130, 260), 3))
        for r, a in polar
    ]


def observed(steps: str, points: list[Point], sigma: float) -> list[Point]:
    transformer = Transformer.from_pipeline(f"+proj=pipeline {steps}")
    exact = [transformer.transform(*point) for point in points]
    return [(e + rng.gauss(0, sigma), n + rng.gauss(0, sigma), h + rng.gauss(0, sigma)) for e, n, h in exact]


def write(folder: str, names: tuple[str, str], prefix: str, gnss: list[Point], grid: list[Point]) -> None:
    def cell(value: float) -> str:
        return "" if math.isnan(value) else f"{value:.3f}"

    (HERE / folder).mkdir(exist_ok=True)
    tables = (
        ["id,lat,lon,h", *(f"{prefix}{i},{lat:.9f},{lon:.9f},{h:.3f}" for i, (lon, lat, h) in enumerate(gnss, 1))],
        ["id,e,n,h", *(f"{prefix}{i},{','.join(map(cell, point))}" for i, point in enumerate(grid, 1))],
    )
    for name, lines in zip(names, tables, strict=True):
        (HERE / folder / name).write_text("\n".join(lines) + "\n")


def geoid() -> None:
    """A plane around the site, as GTX: N = 14.5 + (lon - 37.5) / 2 - (lat - 55.75)."""
    heights = [14.5 + (column - 2) / 8 - (row - 3) / 4 for row in range(6) for column in range(6)]
    (HERE / "fits/geoid.gtx").write_bytes(struct.pack(">4d2i36f", 55, 37, 0.25, 0.25, 6, 6, *heights))


def main() -> None:
    geoid()
    gnss = positions(14, 38.2, 55.7, 1.0)
    grid = observed(f"{WGS84_TO_SK42} +step +proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass", gnss, 0.015)
    grid[8] = (grid[8][0] + 0.3, grid[8][1] - 0.2, grid[8][2])
    write("sk42-wgs84", ("wgs84.csv", "sk42-gk7.csv"), "T", gnss, grid)

    gnss = positions(9, 37.6, 55.75, 0.02)
    cos, sin = 1.00002 * math.cos(0.3), 1.00002 * math.sin(0.3)
    grid = observed(
        "+step +proj=tmerc +lat_0=55.75 +lon_0=37.6 +ellps=WGS84 +step +proj=affine +xoff=2000 +yoff=5000 +zoff=-14.5"
        f" +s11={cos} +s12={-sin} +s21={sin} +s22={cos} +s31=0.00001 +s32=-0.00002",
        gnss,
        0.005,
    )
    grid[0], grid[1] = (grid[0][0], grid[0][1], math.nan), (math.nan, math.nan, grid[1][2])
    write("site", ("gnss.csv", "grid.csv"), "S", gnss, grid)

    gnss = positions(10, 60.6, 56.8, 0.5)
    grid = observed(
        f"{WGS84_TO_SK42} +step +proj=tmerc +lon_0=60.05 +x_0=1500000 +y_0=-5911057.63 +ellps=krass", gnss, 0.01
    )
    write("regional", ("gnss.csv", "grid.csv"), "R", gnss, [(e, n, math.nan) for e, n, _ in grid])


if __name__ == "__main__":
    main()
