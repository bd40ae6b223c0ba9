"""Checks grids and heights against PROJ: the files that geo-grid writes, Debian's proj-data, and EPSG's table.

The arguments are the `geodatum` command and the `write_grids` example of geo-grid.
"""

import csv
import math
import random
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from pyproj import CRS, Transformer, datadir
from pyproj._crs import CoordinateOperation

Point = tuple[float, float, float]
Box = tuple[float, float, float, float]
# What was checked, and the greatest difference in metres.
Result = tuple[str, float]

HEIGHTS = Path(__file__).parents[2] / "crates/geo-system/data/heights.tsv"
DEBIAN = Path("/usr/share/proj")
PLAIN = ["--from=+proj=longlat +ellps=GRS80", "--to=+proj=longlat +ellps=GRS80"]
# PROJ rounds each shift to single precision, which is up to 0.03 mm.
TOLERANCE = 5e-5
CLOSURE = 1e-5
METRES_PER_DEGREE = 111_320

WRITTEN: dict[str, Box] = {
    "shifts.gsb": (170, -48, 184, -34),
    "shifts.tif": (170, -48, 184, -34),
    "geoid.gtx": (-180, -90, 180, 90),
    "geoid.tif": (-180, -90, 180, 90),
    "triangles.json": (10, 50, 11, 51),
}
PACKAGED: dict[str, Box] = {
    "BETA2007.gsb": (5, 46.5, 16, 55.5),
    "CHENYX06.gsb": (5.5, 45.4, 11.1, 48.1),
    "CHENYX06a.gsb": (5.5, 45.4, 11.1, 48.1),
    "CHENYX06_etrs.gsb": (5.5, 45.4, 11.1, 48.1),
    "ntf_r93.gsb": (-6, 40.5, 10.5, 52.5),
    "nzgd2kgrid0005.gsb": (165, -48.5, 180, -33.5),
    "egm96_15.gtx": (-180, -90, 180, 90),
}


def convert(options: Sequence[str], points: Sequence[Point]) -> tuple[dict[int, Point], str]:
    """The points that were converted, by their index, and the messages."""
    text = "id,lon,lat,z\n" + "".join(f"{k},{x!r},{y!r},{h!r}\n" for k, (x, y, h) in enumerate(points))
    command = [sys.argv[1], "convert", *options, "--skip-bad", "--decimals=9"]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    rows = csv.DictReader(done.stdout.lower().splitlines())
    return {int(r["id"]): (float(r["lon"]), float(r["lat"]), float(r["h"])) for r in rows}, done.stderr


def farthest(ours: dict[int, Point], theirs: dict[int, Point]) -> float:
    if not ours or ours.keys() != theirs.keys():
        return math.inf
    differences = ([a - b for a, b in zip(ours[k], theirs[k], strict=True)] for k in ours)
    return max(
        math.hypot(math.remainder(x, 360) * METRES_PER_DEGREE, y * METRES_PER_DEGREE, h) for x, y, h in differences
    )


def check_file(path: Path, box: Box) -> Iterator[Result]:
    """Both must refuse the same points, and agree on the others."""
    rng = random.Random(15)
    points = [
        (math.remainder(rng.uniform(box[0], box[2]), 360), rng.uniform(box[1], box[3]), 100.0) for _ in range(3000)
    ]
    if path.stem in ("geoid", "egm96_15"):
        points += [(180.0, 0.0, 0.0), (-180.0, 10.0, 0.0), (179.9, 90.0, 0.0), (5.0, -90.0, 0.0)]
        step, there, back = "vgridshift +grids", f"--target-geoid={path}", f"--source-geoid={path}"
    else:
        step = "tinshift +file" if path.suffix == ".json" else "hgridshift +grids"
        there, back = f"--via={path}", f"--via=inverse:{path}"
    results = enumerate(Transformer.from_pipeline(f"+proj={step}={path}").itransform(points))
    ours, _ = convert([*PLAIN, there], points)
    yield path.name, farthest(ours, {k: (x, y, h) for k, (x, y, h) in results if math.isfinite(x + y + h)})
    returned, _ = convert([*PLAIN, back], list(ours.values()))
    closure = farthest(returned, dict(enumerate(points[k] for k in ours)))
    yield f"{path.name}, there and back", closure if closure <= CLOSURE else math.inf


def check_table(geoid: Path) -> Iterator[Result]:
    """Runs each of EPSG's height operations that is the default in its own area. One file stands for every grid."""
    database = sqlite3.connect(f"file:{datadir.get_data_dir()}/proj.db?mode=ro", uri=True)
    query = (
        "select source_crs_code, target_crs_code from coordinate_operation_view where auth_name = 'EPSG' and code = ?"
    )
    misses: dict[str, list[float]] = {"geoid": [], "grid": [], "offset": []}
    for code, *cells in (line.split("\t") for line in HEIGHTS.read_text().splitlines()):
        kind, file = cells[4], cells[8]
        if code == "0" or (kind != "offset" and not file.endswith(".tif")):
            continue
        operation = CoordinateOperation.from_epsg(int(code))
        source, target = (CRS.from_epsg(end) for end in database.execute(query, [int(code)]).fetchone())
        west, south, east, north = operation.area_of_use.bounds if operation.area_of_use else (0, 0, 0, 0)
        point = (math.remainder(west + (east - west) % 360 * 0.4, 360), (south + north) / 2, 100.0)
        horizontal = f"EPSG:{source.to_epsg()}" if kind == "geoid" else "EPSG:4258"
        start = horizontal if kind == "geoid" else f"{horizontal}+{source.to_epsg()}"
        with tempfile.TemporaryDirectory() as folder:
            if kind != "offset":
                Path(folder, file).symlink_to(geoid)
            options = [f"--from={start}", f"--to={horizontal}+{target.to_epsg()}", f"--grid-dir={folder}"]
            options += [] if kind == "geoid" else ["--accept=outside-system-area"]
            ours, said = convert(options, [point])
        steps = operation.to_proj4()
        if not steps or said.count("note: heights:") != 1 or f"heights: EPSG:{code} " not in said:
            continue
        steps = steps.replace(f"+grids={file}", f"+grids={geoid}")
        given = (point[1], point[0], point[2]) if "+order=2,1" in steps else point
        miss = abs(Transformer.from_pipeline(steps).transform(*given)[2] - ours[0][2]) if ours else math.inf
        misses[kind].append(miss)
        if not miss <= TOLERANCE:
            yield f"EPSG:{code} {operation.name}", miss
    for kind, found in misses.items():
        yield f"{len(found)} of EPSG's operations by {kind}", max(found, default=math.inf)


def main() -> int:
    if not all((DEBIAN / name).exists() for name in PACKAGED):
        sys.exit(f"the checks need the grids in {DEBIAN}; install proj-data")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[2], folder], check=True)
        files = {Path(folder, name): box for name, box in WRITTEN.items()}
        files |= {DEBIAN / name: box for name, box in PACKAGED.items()}
        results = [result for path, box in files.items() for result in check_file(path, box)]
        results += check_table(Path(folder, "geoid.tif"))
    for name, metres in results:
        print(f"{'' if metres <= TOLERANCE else 'FAIL '}{name}: {metres:.1e} m")
    return 0 if all(metres <= TOLERANCE for _, metres in results) else 1


if __name__ == "__main__":
    sys.exit(main())
