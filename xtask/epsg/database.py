"""The EPSG dataset in PROJ's proj.db, and what all the tables take from it."""

import math
import os
import sqlite3
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

Cell = str | int | float | None
Row = Sequence[Cell]

DB = sqlite3.connect(f"file:{os.environ['PROJ_DATA']}/proj.db?mode=ro", uri=True)
DB.row_factory = sqlite3.Row

# The names that systems and datums had in the tables that we have released. Add to them when EPSG renames more.
FORMER_NAMES: dict[tuple[str, int], set[str]] = defaultdict(set)
for _line in Path(__file__).with_name("former_names.tsv").read_text(encoding="utf-8").splitlines():
    _kind, _code, _name = _line.split("\t")
    FORMER_NAMES[_kind, int(_code)].add(_name)

LONGITUDE_ROTATION, SEXAGESIMAL, PARIS = 9601, 9110, 8903
OFFSETS_WITH_HEIGHT = 9618


def epsg(table: str) -> dict[int, sqlite3.Row]:
    return {int(row["code"]): row for row in DB.execute(f"select * from {table} where auth_name = 'EPSG'")}


UNITS, EXTENTS, DATUMS = epsg("unit_of_measure"), epsg("extent"), epsg("geodetic_datum")
GEODETIC, PROJECTED, COMPOUNDS = epsg("geodetic_crs"), epsg("projected_crs"), epsg("compound_crs")
CONVERSIONS, HELMERTS = epsg("conversion"), epsg("helmert_transformation")
OTHERS, MERIDIANS, ELLIPSOIDS = epsg("other_transformation"), epsg("prime_meridian"), epsg("ellipsoid")


def degrees(value: float, unit: int) -> float:
    if unit == SEXAGESIMAL:
        whole, fraction = f"{abs(value):.12f}".split(".")
        seconds = Decimal(f"{fraction[2:4]}.{fraction[4:]}")
        return math.copysign(float(int(whole) + Decimal(fraction[:2]) / 60 + seconds / 3600), value)
    per_unit = {9102: Decimal(1), 9122: Decimal(1), 9105: Decimal("0.9"), 9104: 1 / Decimal(3600)}
    return float(Decimal(repr(value)) * per_unit[unit])


def meridian(datum: int) -> float:
    row = MERIDIANS[DATUMS[datum]["prime_meridian_code"]]
    # EPSG rounds Paris to 1e-7 grad, which is 0.3 mm; PROJ takes its sexagesimal value, and so do we.
    return degrees(2.2014025, SEXAGESIMAL) if row["code"] == PARIS else degrees(row["longitude"], row["uom_code"])


def width(area: int) -> float:
    span: float = EXTENTS[area]["east_lon"] - EXTENTS[area]["west_lon"]
    return span if span >= 0 else span + 360


def widest_areas() -> dict[tuple[str, int], int]:
    areas = defaultdict(list)
    for row in DB.execute("select * from usage where object_auth_name = 'EPSG' and extent_auth_name = 'EPSG'"):
        if EXTENTS[row["extent_code"]]["west_lon"] is not None:
            areas[row["object_table_name"], row["object_code"]].append(row["extent_code"])
    return {
        key: max(codes, key=lambda a: (width(a) * (EXTENTS[a]["north_lat"] - EXTENTS[a]["south_lat"]), a))
        for key, codes in areas.items()
    }


AREAS = widest_areas()
used_areas: set[int] = set()


def area_of(table: str, code: int) -> int | None:
    area = AREAS.get((table, code))
    if area is not None:
        used_areas.add(area)
    return area


def datum_under(code: int) -> int | None:
    """The geodetic datum of a system of any kind."""
    if code in COMPOUNDS:
        return datum_under(COMPOUNDS[code]["horiz_crs_code"])
    base = GEODETIC.get(PROJECTED[code]["geodetic_crs_code"] if code in PROJECTED else code)
    return base["datum_code"] if base else None


def datum_ends(operation: sqlite3.Row) -> tuple[int, int] | None:
    ends = [GEODETIC.get(operation[f"{end}_crs_code"]) for end in ("source", "target")]
    return (ends[0]["datum_code"], ends[1]["datum_code"]) if ends[0] and ends[1] else None


def meridian_changes() -> dict[int, tuple[int, int]]:
    """The longitude rotations that only move a datum's prime meridian to Greenwich, with their ends."""
    changes = {}
    for code, row in OTHERS.items():
        ends = datum_ends(row)
        if ends and row["method_code"] == LONGITUDE_ROTATION and not row["deprecated"]:
            turn = degrees(row["param1_value"], row["param1_uom_code"])
            if abs(turn - meridian(ends[0])) < 1e-8 and meridian(ends[1]) == 0:
                changes[code] = ends
    return changes


MERIDIAN_CHANGES = meridian_changes()
GREENWICH_TWIN = dict(MERIDIAN_CHANGES.values())


def text(cell: Cell) -> str:
    if isinstance(cell, float):
        return repr(cell + 0.0).removesuffix(".0")
    return "" if cell is None else " ".join(str(cell).split())
