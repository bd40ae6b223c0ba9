"""Checks geo-crs's readers and writers against PROJ and GDAL on definitions that EPSG does not have.

The first argument is the `pipelines` example of geo-crs.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from pyproj import CRS, Transformer, get_ellps_map, get_prime_meridians_map, get_units_map
from sweep import TOLERANCE, Point, points, worst

SHIFT = "+towgs84=23.57,-140.95,-79.8,1.5,-2.35,3.79,-4.22"
GRID = "+proj=tmerc +lat_0=1 +lon_0=38d29 +k=0.9999 +x_0=2250000 +y_0=-5712900.566"
MOSCOW: Point = (37.6, 55.75, 150.0)

# Each has a place in WGS 84 that lies on it, and says whether MapInfo can hold it.
BOUND: list[tuple[str, Point, bool]] = [
    (f"+proj=longlat +ellps=krass {SHIFT}", MOSCOW, True),
    (f"{GRID} +ellps=krass {SHIFT}", MOSCOW, True),
    (f"{GRID} +ellps=bessel {SHIFT} +units=us-ft", MOSCOW, True),
    (f"{GRID} +ellps=krass {SHIFT} +units=ft +vunits=ft", MOSCOW, False),
    (f"{GRID} +a=6378245 +b=6356863.019 {SHIFT} +axis=wnu", MOSCOW, False),
    (f"+proj=utm +zone=18 +south +ellps=intl {SHIFT}", (-76.0, -12.0, 30.0), True),
    (f"+proj=lcc +lat_1=44 +lat_2=49 +lat_0=46.5 +lon_0=3 +x_0=7e5 +ellps=GRS80 {SHIFT}", (2.0, 47.0, 90.0), True),
    (f"+proj=lcc +lat_1=-30 +lat_2=-35 +lat_0=-20 +lon_0=140 +k_0=0.9999 +ellps=GRS80 {SHIFT}",
     (141.0, -33.0, 9.0), True),
    (f"+proj=lcc +lat_1=46.8 +lat_0=46.8 +k_0=0.99987742 +x_0=6e5 +ellps=clrk80ign +pm=paris {SHIFT}",
     (2.0, 47.0, 90.0), True),
    *((f"{GRID} +ellps={name} {SHIFT}", MOSCOW, False) for name in get_ellps_map()),
    *((f"{GRID} +ellps=krass {SHIFT} +units={u.proj_short_name}", MOSCOW, False)
      for u in get_units_map(category="linear").values() if u.proj_short_name),
    *((f"+proj=longlat +ellps=bessel +pm={name} {SHIFT}", MOSCOW, False) for name in get_prime_meridians_map()),
]  # fmt: skip


def ask(program: str, source: str, target: str, given: Point) -> dict[str, str]:
    request = "\t".join([source, target, "best", "2020", " ".join(map(repr, given)), ""]) + "\n"
    reply = subprocess.run([program], input=request, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    cells = dict(cell.split("=", 1) for cell in reply.rstrip("\n").split("\t"))
    if "error" in cells:
        raise ValueError(f"{source} to {target}: {cells['error']}")
    return cells


def to_wgs84(definition: str) -> Transformer:
    return Transformer.from_crs(CRS(definition).to_3d(), 4979, always_xy=True)


def as_gdal_reads(coordsys: str) -> str:
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory) / "empty.mif"
        path.write_text(f'Version 300\nCharset "Neutral"\n{coordsys}\nColumns 1\n  id Integer\nData\n\n')
        return subprocess.run(
            ["gdalsrsinfo", "-o", "proj4", path], capture_output=True, text=True, check=True
        ).stdout.strip()


def misses(program: str, definition: str, place: Point, in_mapinfo: bool) -> dict[str, float]:
    """Runs only towards WGS 84, as PROJ's inverse of a small-angle matrix is approximate."""
    given = to_wgs84(definition).transform(*place, direction="INVERSE")
    wanted = to_wgs84(definition).transform(*given)
    written = ask(program, "wgs84", definition, place)
    texts = {"PROJ string": definition, "PROJ's WKT2": CRS(definition).to_wkt()}
    texts |= {f"our {name}": written[name] for name in ("wkt", "proj", *(["mapinfo"] if in_mapinfo else []))}
    got = {f"reading {name}": points(ask(program, text, "wgs84", given)["forward"])[0] for name, text in texts.items()}
    got["our wkt in PROJ"] = to_wgs84(written["wkt"]).transform(*given)
    got["our proj in PROJ"] = to_wgs84(written["proj"]).transform(*given)
    got["our pipeline in PROJ"] = Transformer.from_pipeline(written["pipeline"]).transform(*given, direction="INVERSE")
    if in_mapinfo:
        got["our mapinfo in GDAL"] = to_wgs84(as_gdal_reads(written["mapinfo"])).transform(*given)
    return {name: worst([point], [wanted], 0) for name, point in got.items()}


def main(program: str) -> int:
    results = [(case[0], name, miss) for case in BOUND for name, miss in misses(program, *case).items()]
    failures = [result for result in results if not result[2] <= TOLERANCE]
    for definition, name, miss in failures:
        print(f"FAIL {name}: {miss:.3g} m for {definition}")
    print(f"{len(BOUND)} definitions, {len(results)} checks, {len(failures)} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
