"""Exports distortion fields as grid files, and runs those through PROJ.

The first argument is the `geodatum` command. A file must give the coordinates that `apply` gives.
"""

import csv
import math
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from pyproj import Transformer

Point = tuple[float, float, float]
DATA = Path(__file__).resolve().parents[2] / "testdata"
GK7 = "+proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass"
BENT = [
    "fit",
    f"{DATA}/bent/sk42-gk7.csv",
    f"{DATA}/bent/wgs84.csv",
    "--source-crs=sk42/gk7",
    "--target-crs=wgs84",
    "--reject",
    "--model=translation",
]
VALLEY = ["calibrate", f"{DATA}/valley/gnss.csv", f"{DATA}/valley/grid.csv", "--source-crs=wgs84"]
LEVELS = ["calibrate", f"{DATA}/valley/gnss.csv", f"{DATA}/valley/levels.csv", "--source-crs=wgs84"]
SHIFTED = f"+proj=pipeline +step +inv {GK7} +step +proj=hgridshift +grids="
# The job, the format, the operation that runs the file, and the metres in each unit that is compared.
CASES = [
    (BENT, "ntv2", SHIFTED, (62_700, 111_300, 0)),
    (BENT, "geotiff", SHIFTED, (62_700, 111_300, 0)),
    (VALLEY, "gtx", "+proj=vgridshift +grids=", (0, 0, 1)),
    (VALLEY, "geotiff", "+proj=vgridshift +grids=", (0, 0, 1)),
    (LEVELS, "gtx", "+proj=vgridshift +grids=", (0, 0, 1)),
    (LEVELS, "geotiff", "+proj=vgridshift +grids=", (0, 0, 1)),
    (VALLEY, "tinshift", "+proj=tinshift +file=", (1, 1, 1)),
]
SUFFIXES = {"ntv2": "gsb", "geotiff": "tif", "gtx": "gtx", "tinshift": "json"}
PROMISED = 0.005


def run(*arguments: str, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.argv[1], *arguments], input=text, capture_output=True, text=True, check=True)


def coordinates(text: str) -> list[Point]:
    rows = list(csv.DictReader(text.lower().splitlines()))
    first, second = ("lon", "lat") if "lon" in rows[0] else ("e", "n")
    return [(float(row[first]), float(row[second]), float(row["h"] or 195)) for row in rows]


def among(control: list[Point]) -> list[Point]:
    """Points in triangles of control points, at the middle height. On the outline, rounding decides what is inside."""
    rng = random.Random(1)

    def point() -> Point:
        corners, weights = rng.sample(control, 3), [rng.uniform(0.01, 1) ** 3 for _ in range(3)]
        x, y = (fmean([corner[axis] for corner in corners], weights) for axis in (0, 1))
        return x, y, 195

    return [point() for _ in range(2000)]


def main() -> int:
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for number, (job, form, operation, metres) in enumerate(CASES):
            for method in "collocation", "tin":
                saved, grid = f"{folder}/fit.json", f"{folder}/{number}{method}.{SUFFIXES[form]}"
                run(*job, "--distortion", method, "--save", saved)
                said = run("export", saved, "--format", form, "-o", grid).stderr
                stated = max(map(float, re.findall(r"at most ([\d.]+) m", said)), default=0.0)
                points = among(coordinates(Path(job[1]).read_text()))
                header = "e,n,h\n" if job is BENT else "lon,lat,h\n"
                text = header + "".join(f"{x!r},{y!r},{z!r}\n" for x, y, z in points)
                ours = coordinates(run("apply", saved, "-", "--decimals", "6", text=text).stdout)
                theirs = Transformer.from_pipeline(operation + grid).itransform(points)
                worst = max(
                    math.hypot(*((p - q) * m for p, q, m in zip(a, b, metres, strict=True)))
                    for a, b in zip(ours, theirs, strict=True)
                )
                failed |= not worst <= max(PROMISED, 1.25 * stated)
                print(f"{job[0]} {method} as {form}: stated {1000 * stated:.1f} mm, found {1000 * worst:.1f} mm")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
