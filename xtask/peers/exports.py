"""Fits synthetic points, and runs every export of each fit through PROJ or, for MapInfo, GDAL.

The first argument is the `geodatum` command. An export must give the coordinates that `apply` gives.
"""

import csv
import math
import random
import re
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from multiprocessing import Pool
from pathlib import Path

from definitions import as_gdal_reads
from pyproj import CRS, Transformer
from sweep import TOLERANCE, Point, worst

# What a PROJ string loses of a system is its datum's name, which is the purpose here.
warnings.filterwarnings("ignore", "You will likely lose important projection information")

FORMATS = ("proj", "towgs84", "wkt2", "mapinfo")
GRID_FORMATS = ("proj", "wkt2", "mapinfo")
SHIFT = "+proj=helmert +x=443.7 +y=-122.9 +z=241.7 +rx=6 +ry=-8.7 +rz=3.3 +s=-8.8 +exact +convention=position_vector"
TURN = "+proj=helmert +x=1000 +y=-200 +z=30 +rx=200000 +ry=-150000 +rz=500000 +s=700 +exact +convention=position_vector"
PLANE = "+proj=affine +xoff=2000 +yoff=5000 +zoff=-14.5 +s11=0.8 +s12=-0.60002 +s21=0.60002 +s22=0.8 +s31=1e-5"
SWAP = "+proj=axisswap +order=2,1"
KRASOVSKY = "+proj=longlat +ellps=krass"
MOSCOW, PARIS, SYDNEY, TEXAS, CAPE = (38.2, 55.7), (2.5, 47.0), (151.0, -33.9), (-98.0, 30.5), (19.2, -33.5)


@dataclass(frozen=True)
class Case:
    """Points around `place` go from `source` through the steps of `truth` to `target`.

    A side without a system holds geocentric coordinates in the source, and what `truth` gives in the target.
    """

    command: str
    source: str | None
    target: str | None
    truth: str
    formats: tuple[str, ...] = FORMATS
    place: tuple[float, float] = MOSCOW
    degrees: float = 0.5
    # For a fit whose source is the end that stands for WGS 84.
    from_wgs84: bool = False


def site(source: str, place: tuple[float, float], options: str = "", then: str = "") -> Case:
    local = f"+inv +proj=cart +step +proj=tmerc +lon_0={place[0]} +lat_0={place[1]} +step {PLANE} {then}"
    return Case(f"calibrate {options}", source, None, local, GRID_FORMATS, place, 0.02)


def recovered(source: str, place: tuple[float, float], grid: str, options: str = "") -> Case:
    kind, ellipsoid = grid.split()[0].removeprefix("+proj="), grid.split()[-1]
    steps = f"+inv +proj=cart {ellipsoid} +step {grid}"
    return Case(f"calibrate --recover {kind} {options}", source, None, steps, GRID_FORMATS, place)


IN_SPACE = ("helmert", "bursa-wolf", "molodensky-badekas", "translation", "rigid", "affine9", "affine12")
IN_PLANE = ("helmert2d", "rigid2d", "affine2d")
REGIONAL = "+proj=tmerc +lon_0=38.48 +x_0=2250000 +y_0=-5712900.566 +ellps=krass"
CASES = [
    *(Case(f"fit --model {model}", "EPSG:28407", "EPSG:4326", SHIFT) for model in IN_SPACE),
    *(Case(f"fit --model {model} --convention coordinate-frame", None, None, f"{TURN} {mirror}", ("proj",))
      for model in ("helmert", "rigid", "affine9", "affine12") for mirror in ("", f"+step {SWAP}")),
    *(Case(f"fit --model {model}", None, None, f"{PLANE} {mirror}", ("proj",))
      for model in IN_PLANE for mirror in ("", f"+step {SWAP}")),
    *(Case(f"fit --model {model}", "EPSG:28407", "EPSG:32637", SHIFT, GRID_FORMATS) for model in IN_PLANE),
    Case("fit --model helmert2d", "EPSG:2277", "EPSG:32614", SHIFT, GRID_FORMATS, TEXAS),
    Case("fit --model helmert2d", "EPSG:32614", "EPSG:2277", SHIFT, ("proj",), TEXAS),
    Case("fit --model helmert2d", "EPSG:2048", "EPSG:32734", SHIFT, GRID_FORMATS, CAPE),
    Case("fit --convention coordinate-frame", KRASOVSKY, "EPSG:32637", SHIFT),
    Case("fit", "EPSG:4326", "EPSG:28407", SHIFT, from_wgs84=True),
    Case("fit", "EPSG:4978", KRASOVSKY, SHIFT, from_wgs84=True),
    Case("fit", "EPSG:27572", "EPSG:4258", SHIFT, place=PARIS),
    Case("fit", "+proj=longlat +ellps=clrk80ign +pm=paris", "EPSG:4326", SHIFT, place=PARIS),
    Case("fit", "EPSG:32039", "EPSG:7912", SHIFT, place=TEXAS),
    Case("fit", "EPSG:20256", "EPSG:4326", SHIFT, place=SYDNEY),
    Case("fit", "EPSG:22279", "EPSG:4326", SHIFT, ("proj", "towgs84", "wkt2"), CAPE),
    Case("fit", "EPSG:4284", "EPSG:7683", SHIFT),
    Case("fit", "EPSG:4284", "EPSG:4200", SHIFT, ("proj",)),
    Case("fit", "EPSG:4326", None, TURN, ("proj",)),
    Case("fit", None, "EPSG:32637", SHIFT, ("proj",)),
    site("EPSG:4326", MOSCOW),
    site("EPSG:4326", MOSCOW, then=f"+step {SWAP}"),
    site("EPSG:4326", MOSCOW, "--target-crs EPSG:4284"),
    site("EPSG:4326", (180.0, -16.8)),
    site("EPSG:4326", TEXAS, then="+step +proj=unitconvert +xy_in=m +xy_out=us-ft +z_in=m +z_out=us-ft"),
    site("EPSG:4978", SYDNEY),
    site("EPSG:2277", TEXAS),
    site("EPSG:27572", PARIS),
    recovered("EPSG:4284", MOSCOW, REGIONAL),
    recovered("EPSG:4326", MOSCOW, REGIONAL, "--target-crs EPSG:4284"),
    recovered("EPSG:4326", SYDNEY, "+proj=tmerc +lon_0=153 +k=0.9996 +y_0=1e7 +ellps=WGS84"),
    recovered("EPSG:4148", CAPE, "+proj=tmerc +lon_0=19 +axis=wsu +ellps=WGS84"),
    recovered("EPSG:4171", PARIS,
              "+proj=lcc +lat_1=44 +lat_2=49 +lat_0=46.5 +lon_0=3 +x_0=7e5 +y_0=6.6e6 +ellps=GRS80"),
    recovered("EPSG:4283", SYDNEY,
              "+proj=lcc +lat_1=-30.75 +lat_2=-35.75 +lon_0=147 +x_0=9.3e6 +ellps=GRS80", "--fix k_0=1"),
    recovered("EPSG:27572", PARIS,
              "+proj=lcc +lat_1=46.8 +lat_0=46.8 +lon_0=2.3 +k_0=0.99987742 +x_0=6e5 +ellps=clrk80ign"),
]  # fmt: skip


def moved(transformer: Transformer, points: list[Point], direction: str = "FORWARD") -> list[Point]:
    return [transformer.transform(*point, direction=direction) for point in points]


def to_geocentric(system: str | None) -> Transformer:
    """From a system's coordinates to its own datum's geocentric ones, with x towards Greenwich."""
    if system is None or CRS(system).is_geocentric:
        return Transformer.from_pipeline("+proj=noop")
    frame = "+proj=geocent" + ellipsoid_of(system)
    return Transformer.from_crs(unbound(system).to_3d(), frame, always_xy=True)


def unbound(system: str) -> CRS:
    return CRS(re.sub(r"\+datum=\S+|\+towgs84=\S+", "", CRS(system).to_proj4()) + ellipsoid_of(system))


def ellipsoid_of(system: str) -> str:
    figure = CRS(system).ellipsoid
    assert figure is not None
    return f" +a={figure.semi_major_metre} +b={figure.semi_minor_metre}"


def columns(system: str | None, plain: str) -> str:
    if system is None:
        return plain
    return "lon,lat,h" if CRS(system).is_geographic else "x,y,z" if CRS(system).is_geocentric else "e,n,h (m)"


def bare(table: str) -> str:
    """With headings in lower case and without units."""
    return re.sub(r" \([\w-]+\)", "", table.lower())


def write(path: Path, header: str, points: list[Point]) -> Path:
    path.write_text("\n".join([header, *(",".join(map(repr, point)) for point in points)]) + "\n")
    return path


def miss(got: list[Point], wanted: list[Point], system: str | None) -> float:
    return worst(got, wanted, 0 if system and CRS(system).is_geographic else 1)


def flat(points: list[Point]) -> list[Point]:
    return [(east, north, 0.0) for east, north, _ in points]


def check_datum(case: Case, form: str, text: str, given: list[Point], wanted: list[Point]) -> float:
    """Runs only towards WGS 84, as PROJ's inverse of a small-angle matrix is approximate."""
    ends = [(case.source or "", given), (case.target or "", wanted)]
    (local, start), (hub, end) = reversed(ends) if case.from_wgs84 else ends
    bound = {"towgs84": f"{unbound(local).to_proj4()} {text}", "wkt2": text}.get(form) or as_gdal_reads(text)
    on_wgs84 = moved(Transformer.from_crs(CRS(bound).to_3d(), 4979, always_xy=True), start)
    return miss(moved(to_geocentric("EPSG:4326"), on_wgs84), moved(to_geocentric(hub), end), None)


def check_grid(case: Case, form: str, text: str, given: list[Point], wanted: list[Point]) -> float:
    """A grid's system holds no heights. After a datum shift PROJ starts from WGS 84, and otherwise from the source."""
    # GDAL ignores MapInfo's Affine part, which is therefore applied here, as MapInfo's manual defines it.
    text, _, affine = text.partition(" Affine Units ")
    a, b, c, d, e, f = map(float, affine.split(",")[1:]) if affine else (1, 0, 0, 0, 1, 0)
    grid = CRS(text if form == "wkt2" else as_gdal_reads(text))
    if "--target-crs" in case.command:
        there = moved(Transformer.from_crs(4979, grid.to_3d(), always_xy=True), given)
    elif form == "wkt2":
        there = moved(Transformer.from_crs(CRS(case.source).to_3d(), grid, always_xy=True), given)
    else:
        there = moved(to_geocentric(grid.to_proj4()), moved(to_geocentric(case.source), given), "INVERSE")
    # A system has east first, whatever order the grid's file has.
    east_first = [(north, east, height) for east, north, height in wanted] if SWAP in case.truth else wanted
    return miss([(a * x + b * y + c, d * x + e * y + f, 0) for x, y, _ in there], flat(east_first), None)


def control(case: Case) -> tuple[list[Point], list[Point]]:
    rng, (lon, lat) = random.Random(1), case.place
    around = [
        (lon + case.degrees * rng.uniform(-1, 1), lat + case.degrees * rng.uniform(-1, 1), rng.uniform(0, 900))
        for _ in range(12)
    ]
    geocentric = moved(Transformer.from_pipeline("+proj=cart" + ellipsoid_of(case.source or "EPSG:4326")), around)
    images = moved(Transformer.from_pipeline(f"+proj=pipeline +step {case.truth}"), geocentric)
    return moved(to_geocentric(case.source), geocentric, "INVERSE"), moved(
        to_geocentric(case.target), images, "INVERSE"
    )


def checks(program: str, case: Case, folder: Path) -> Iterator[tuple[str, float, float]]:
    """What was checked, its miss in metres, and the loss that the export owns to."""

    def run(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([program, *arguments], capture_output=True, encoding="utf-8")

    given, known = control(case)
    is_calibration, fit = case.command.startswith("calibrate"), folder / "fit.json"
    header = columns(case.target, "e,n,h" if is_calibration else "x,y,z")
    source, target = (
        write(folder / "a.csv", columns(case.source, "x,y,z"), given),
        write(folder / "b.csv", header, known),
    )
    systems = [
        word
        for flag, name in (("--source-crs", case.source), ("--target-crs", case.target))
        if name
        for word in (flag, name)
    ]
    fitted = run(*case.command.split(), source, target, *systems, "--accept", "bad-fit", "--save", fit)
    if fitted.returncode:
        yield f"fitting ({fitted.stderr.strip()})", math.inf, 0
        return
    rows = csv.DictReader(bare(run("apply", fit, source, "--decimals", "8").stdout).splitlines())
    names = bare(header).split(",")
    wanted = [(float(a), float(b), float(c)) for a, b, c in ([row[name] for name in names] for row in rows)]
    for form in FORMATS:
        export = run("export", fit, "--format", form)
        text, loss = export.stdout.strip(), re.search(r"at most ([\d.]+)", export.stderr)
        if (export.returncode == 0) != (form in case.formats):
            yield f"{form} ({export.stderr.strip() or 'not refused'})", math.inf, 0
        elif form == "proj":
            operation = Transformer.from_pipeline(text)
            yield "proj", miss(moved(operation, given), wanted, case.target), 0
            yield "proj backwards", miss(moved(operation, wanted, "INVERSE"), given, case.source), 0
        elif text:
            check = check_grid if is_calibration or "2d" in case.command else check_datum
            yield form, check(case, form, text, given, wanted), float(loss[1]) if loss else 0


def outcomes(program: str, case: Case) -> list[tuple[str, float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        return list(checks(program, case, Path(folder)))


def main(program: str) -> int:
    with Pool() as pool:
        results = pool.starmap(outcomes, [(program, case) for case in CASES])
    beyond_loss: defaultdict[str, list[float]] = defaultdict(list)
    failures = 0
    for case, found in zip(CASES, results, strict=True):
        for name, metres, loss in found:
            if metres <= loss + TOLERANCE:
                beyond_loss[name].append(max(metres - loss, 0))
            else:
                failures += 1
                print(f"FAIL {name}: {metres:.3g} m for {case.command} from {case.source} to {case.target}")
    for name, misses in beyond_loss.items():
        print(f"{name}: {len(misses)} exports, at most {max(misses):.1e} m beyond the stated loss")
    print(f"{len(CASES)} fits, {failures} checks failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
