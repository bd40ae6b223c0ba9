"""Runs the recipe of docs/shifts.md for a GeoPackage, and compares GDAL's result with the command's.

The argument is the `geodatum` command.
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

# The systems, a point as GDAL holds it, and the metres in a unit of the target.
CASES = [
    ("EPSG:28407", "EPSG:32637", (7_412_000, 6_181_000), 1),
    ("EPSG:4209", "EPSG:4326", (26.98, -16.8), 111_320),
    ("EPSG:4326", "EPSG:31467", (9.2, 48.8), 1),
    ("EPSG:4807", "EPSG:2154", (0.1, 54.2), 1),
    ("EPSG:2263", "EPSG:4269", (990_000, 200_000), 111_320),
]
TOLERANCE = 1e-3


def run(*command: object, given: str = "") -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def as_geojson(path: Path) -> str:
    return run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path)


def miss(program: str, source: str, target: str, point: tuple[float, float]) -> float:
    with tempfile.TemporaryDirectory() as name:
        table, given, theirs, ours = (Path(name, file) for file in ("a.csv", "a.gpkg", "b.gpkg", "b.geojson"))
        table.write_text(f'WKT,id\n"POINT({point[0]} {point[1]})",1\n')
        run("ogr2ogr", "-a_srs", source, given, table)
        convert = [program, "convert", "--from", source, "--to", target]
        operation = run(*convert, "--print-operation=gdal", given=as_geojson(given))
        run("ogr2ogr", "-ct", operation.strip(), "-s_srs", source, "-t_srs", target, theirs, given)
        run(*convert, "-o", ours, given=as_geojson(given))
        texts = as_geojson(theirs), ours.read_text()
        return math.dist(*(json.loads(text)["features"][0]["geometry"]["coordinates"] for text in texts))


def main(program: str) -> int:
    misses = [unit * miss(program, source, target, point) for source, target, point, unit in CASES]
    for (source, target, _, _), metres in zip(CASES, misses, strict=True):
        print(f"{'' if metres <= TOLERANCE else 'FAIL '}ogr2ogr from {source} to {target}: {metres:.1e} m")
    return 0 if all(metres <= TOLERANCE for metres in misses) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
