"""Checks geo-crs against PROJ: every supported EPSG grid, its WKT spellings, and every Helmert shift.

The first argument is the `pipelines` example of geo-crs, which answers one request a line.
"""

import math
import random
import subprocess
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from multiprocessing import Pool
from pathlib import Path

from pyproj import CRS, Transformer
from pyproj._crs import AreaOfUse, CoordinateOperation
from pyproj.enums import WktVersion
from pyproj.exceptions import CRSError

Point = tuple[float, float, float]

DATA = Path(__file__).parents[2] / "crates/geo-system/data"
TOLERANCE = 1e-4
EPOCH = 2024.5
TIME_SPECIFIC = {"1065": "position_vector", "1066": "coordinate_frame"}
DIALECTS = [
    WktVersion.WKT1_GDAL,
    WktVersion.WKT1_ESRI,
    WktVersion.WKT2_2015,
    WktVersion.WKT2_2019,
    WktVersion.WKT2_2019_SIMPLIFIED,
]

# Transverse Mercator and Lambert, of which a sample may do, and the rest, which are always swept whole.
# PROJ lacks the methods 9826 and 9830, and leaves the turn out of 9803; geo-crs's own tests cover them.
COMMON_METHODS = {9807, 9808, 9801, 9802, 1051, 1102}
OTHER_METHODS = {
    9804,
    9805,
    1024,
    9809,
    9810,
    9829,
    9812,
    9815,
    9819,
    1041,
    1042,
    1043,
    9806,
    9822,
    9820,
    1027,
    1052,
    9811,
    9818,
    1125,
    9832,
    9835,
    1028,
    1078,
}

# WKT1 has no name for the spherical form of this projection, so PROJ's text is of another grid.
MISWRITTEN = {("WKT1_GDAL", 9311), ("WKT1_ESRI", 9311)}
# Nor can ESRI's say that these two grids count south and west.
MISWRITTEN |= {("WKT1_ESRI", 8044), ("WKT1_ESRI", 8045)}
# PROJ gives this ellipsoidal grid the name that ESRI has for the spherical form.
MISWRITTEN |= {("WKT1_ESRI", 4087)}

# A deprecated Mercator whose origin is off the equator. PROJ refuses it, and so do we.
IMPOSSIBLE = {3752}

# Codes that differ by more, and by how much at most; docs/systems.md and docs/projections.md give the reasons.
EXCEPTIONS = {29333: 2e-4, 5247: 2e-4} | dict.fromkeys([2163, 3973, 3974, 9311], 5e-4)


@dataclass
class Case:
    """PROJ says that `given` in the source is `wanted` in the target."""

    group: str
    code: int
    source: str
    target: str
    via: str
    given: list[Point]
    wanted: list[Point]
    # The metres in a unit of the source and of the target, or 0 for degrees.
    units: tuple[float, float]
    north_first: bool | None = None
    reply: dict[str, str] = field(default_factory=dict)

    def request(self) -> str:
        points = (" ".join(repr(value) for point in side for value in point) for side in (self.given, self.wanted))
        return "\t".join([self.source, self.target, self.via, str(EPOCH), *points]).replace("\n", " ")


def table(name: str) -> list[list[str]]:
    return [line.split("\t") for line in (DATA / f"{name}.tsv").read_text(encoding="utf-8").splitlines()]


@cache
def methods() -> dict[int, int]:
    """The EPSG method of each grid."""
    of_conversion = {row[0]: int(row[1]) for row in table("conversions")}
    return {int(row[0]): of_conversion[row[8]] for row in table("systems") if row[1].startswith("P")}


def places(area: AreaOfUse | None, seed: int, meridian: float = 0) -> list[Point]:
    """Two opposite corners of an area and two points inside it, with longitudes from `meridian`."""
    west, south, east, north = area.bounds if area and area.south >= -90 else (0, 40, 1, 41)
    width, rng = (east - west) % 360 or 360, random.Random(seed)
    shares = [
        (0.001, 0.001),
        (0.999, 0.999),
        (rng.random(), rng.random()),
        (rng.random(), rng.random()),
    ]
    return [
        (
            (west + u * width - meridian + 180) % 360 - 180,
            south + v * (north - south),
            rng.uniform(0, 2000),
        )
        for u, v in shares
    ]


def degrees_per_unit(crs: CRS) -> float:
    return round(math.degrees(crs.axis_info[0].unit_conversion_factor), 12)


def is_north_first(crs: CRS) -> bool:
    """Both axes of a polar grid run along meridians, so their names say which is which."""
    first, second = crs.axis_info[:2]
    return (
        first.name.lower().startswith("north")
        if first.direction == second.direction
        else first.direction in ("north", "south")
    )


def project(crs: CRS, given: list[Point]) -> list[Point]:
    """Longitudes and latitudes in degrees, to the grid's east-like and north-like coordinates."""
    base = crs.geodetic_crs
    assert base is not None
    to_grid, unit = Transformer.from_crs(base, crs), degrees_per_unit(base)
    there, back = (-1 if is_north_first(system) else 1 for system in (base, crs))
    places = [(x / unit, y / unit)[::there] for x, y, _ in given]
    grid = [to_grid.transform(first, second)[::back] for first, second in places]
    return [(east, north, point[2]) for (east, north), point in zip(grid, given, strict=True)]


def grid_cases(code: int) -> list[Case]:
    crs = CRS.from_epsg(code)
    base = crs.geodetic_crs
    assert base is not None and base.prime_meridian is not None
    meridian = math.degrees(base.prime_meridian.longitude * float(base.prime_meridian.unit_conversion_factor))
    given = places(crs.area_of_use, code, meridian)
    wanted = project(crs, given)
    source, units = (
        f"EPSG:{base.to_json_dict()['id']['code']}",
        (0, crs.axis_info[0].unit_conversion_factor),
    )
    north_first = is_north_first(crs)
    cases = [
        Case(
            "EPSG code",
            code,
            source,
            f"EPSG:{code}",
            "same",
            given,
            wanted,
            units,
            north_first,
        )
    ]
    texts = {} if crs.is_deprecated else {"PROJJSON": crs.to_json()}
    for dialect in [] if crs.is_deprecated else DIALECTS:
        with suppress(CRSError):  # WKT1 has no 3D grids, and lacks some methods.
            texts[dialect.name] = crs.to_wkt(dialect)
    for name, text in texts.items():
        if (name, code) not in MISWRITTEN:
            order = is_north_first(CRS(text)) if code % 20 == 0 else None
            cases.append(Case(name, code, source, text, "same", given, wanted, units, order))
    return cases


def at_its_own_epoch(operation: CoordinateOperation) -> str:
    """PROJ has the parameters of a time-specific shift, but does not run it."""
    per_si_unit = [1.0] * 3 + [648_000 / math.pi] * 3 + [1e6]
    values = (
        float(p.value) * p.unit_conversion_factor * factor
        for p, factor in zip(operation.params, per_si_unit, strict=False)
    )
    keys = " ".join(
        f"+{key}={value!r}" for key, value in zip(["x", "y", "z", "rx", "ry", "rz", "s"], values, strict=True)
    )
    return f"+proj=helmert {keys} +convention={TIME_SPECIFIC[operation.method_code]}"


def shift_cases(code: int) -> list[Case]:
    """The shift between geocentric frames, which leaves PROJ no room to skip an ellipsoid or a height."""
    operation = CoordinateOperation.from_epsg(code)
    ends = [CRS.from_json_dict(operation.to_json_dict()[f"{end}_crs"]) for end in ("source", "target")]
    carts = [f"+proj=cart +a={e.semi_major_metre} +b={e.semi_minor_metre}" for end in ends if (e := end.ellipsoid)]
    steps = [
        step
        for step in (operation.to_proj4() or "").split("+step ")
        if "+proj=helmert" in step or "+proj=molobadekas" in step
    ]
    if operation.method_code in TIME_SPECIFIC:
        steps = [at_its_own_epoch(operation)]
    pipeline = " +step ".join(["+proj=pipeline", carts[0], *steps, f"+inv {carts[1]}"])
    through = Transformer.from_pipeline(pipeline)
    given = places(operation.area_of_use, code)
    wanted = [through.transform(*point, EPOCH)[:3] for point in given]
    source, target = (f"geographic EPSG:{end.to_json_dict()['id']['code']}" for end in ends)
    return [Case("shift", code, source, target, f"EPSG:{code}", given, wanted, (0, 0))]


def distance(a: Point, b: Point, unit: float) -> float:
    if unit:
        return math.hypot((a[0] - b[0]) * unit, (a[1] - b[1]) * unit, a[2] - b[2])
    east = math.remainder(a[0] - b[0], 360) * math.cos(math.radians(a[1]))
    return math.hypot(east * 111_700, (a[1] - b[1]) * 111_700, a[2] - b[2])


def worst(got: list[Point], wanted: list[Point], unit: float) -> float:
    misses = [distance(a, b, unit) for a, b in zip(got, wanted, strict=True)]
    return math.inf if any(map(math.isnan, misses)) else max(misses)


def points(text: str) -> list[Point]:
    values = iter(map(float, text.split()))
    return list(zip(values, values, values, strict=True))


def verdicts(case: Case) -> Iterator[tuple[str, float | str]]:
    """Each check's name, with its miss in metres or the reason that there is none."""
    reply = case.reply
    if "error" in reply:
        yield case.group, reply["error"]
    elif case.north_first not in (None, reply["order"] == "NorthEast"):
        yield case.group, "the axis order differs"
    else:
        forward = worst(points(reply["forward"]), case.wanted, case.units[1])
        yield (
            case.group,
            max(forward, worst(points(reply["inverse"]), case.given, case.units[0])),
        )
        if case.group in ("EPSG code", "shift"):
            ours = Transformer.from_pipeline(reply["pipeline"])
            yield (
                "written pipeline",
                worst([ours.transform(*p) for p in case.given], case.wanted, case.units[1]),
            )
        if case.group == "EPSG code" and (case.code % 5 == 0 or methods()[case.code] not in COMMON_METHODS):
            for writer in ("wkt", "wkt1", "projjson", "proj"):
                yield (
                    f"written {writer}",
                    worst(
                        project(CRS(reply[writer]), case.given),
                        case.wanted,
                        case.units[1],
                    ),
                )


def check(job: tuple[str, list[int], list[int]]) -> list[tuple[str, int, float | str]]:
    program, grids, shifts = job
    warnings.simplefilter("ignore")
    cases = [case for code in grids for case in grid_cases(code)] + [
        case for code in shifts for case in shift_cases(code)
    ]
    requests = "".join(case.request() + "\n" for case in cases)
    replies = subprocess.run([program], input=requests, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    for case, reply in zip(cases, replies.split("\n")[:-1], strict=True):
        case.reply = dict(cell.split("=", 1) for cell in reply.split("\t"))
    return [(name, case.code, verdict) for case in cases for name, verdict in verdicts(case)]


def main(program: str, every: int) -> int:
    common = [code for code, method in methods().items() if method in COMMON_METHODS]
    grids = common[::every] + [
        code for code, method in methods().items() if method in OTHER_METHODS and code not in IMPOSSIBLE
    ]
    shifts = [int(row[0]) for row in table("shifts") if row[7] in ("PV", "CF", "exact")][::every]
    with Pool() as pool:
        parts = pool.map(check, [(program, grids[k::32], shifts[k::32]) for k in range(32)])
    passed: dict[str, list[float]] = defaultdict(list)
    failed = excused = 0
    for name, code, verdict in sorted((row for part in parts for row in part), key=lambda row: row[:2]):
        if isinstance(verdict, float) and verdict <= TOLERANCE:
            passed[name].append(verdict)
        elif isinstance(verdict, float) and verdict <= EXCEPTIONS.get(code, 0):
            excused += 1
        else:
            failed += 1
            print(f"FAIL {name} {code}: {verdict}")
    for name, misses in passed.items():
        print(f"{name:22} {len(misses):5} agree, worst {max(misses) * 1e3:.4f} mm")
    print(f"{failed} failed, {excused} within a listed exception")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2])))
