#!/usr/bin/env python3
"""Writes the synthetic networks that have a distortion. README.md gives their truth."""

import math

from synthetic import WGS84_TO_SK42, observed, positions, write


def main() -> None:
    gnss = positions(150, 38.2, 55.7, 1.5)
    grid = observed(f"{WGS84_TO_SK42} +step +proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass", gnss, 0.01)
    grid = [
        (e + 0.5 * math.sin(e / 31e3) * math.cos(n / 37e3), n + 0.4 * math.cos((e + 2 * n) / 59e3), math.nan)
        for e, n, _ in grid
    ]
    grid[40] = (grid[40][0] + 0.25, grid[40][1], math.nan)
    write("bent", ("wgs84.csv", "sk42-gk7.csv"), "B", gnss, grid)

    gnss = positions(40, 37.6, 55.75, 0.12)
    grid = observed("+step +proj=tmerc +lat_0=55.75 +lon_0=37.6 +x_0=20000 +y_0=30000 +ellps=WGS84", gnss, 0.005)
    grid = [(e, n, h - 14.5 - 0.08 * math.sin(e / 3e3) * math.cos(n / 4e3)) for e, n, h in grid]
    write("valley", ("gnss.csv", "grid.csv"), "V", gnss, grid)


if __name__ == "__main__":
    main()
