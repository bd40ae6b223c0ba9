"""Writes geo-crs's EPSG tables, from the proj.db that comes with pyproj, into a directory.

Each table is tab-separated and sorted by its first column, which the library searches by bisection.
Values are converted to degrees, metres, arc-seconds and parts per million, and otherwise unchanged.
"""

import math
import sqlite3
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

from pyproj.datadir import get_data_dir

Cell = str | int | float | None
Row = Sequence[Cell]

DB = sqlite3.connect(f"file:{get_data_dir()}/proj.db?mode=ro", uri=True)
DB.row_factory = sqlite3.Row

TRANSVERSE_MERCATOR, SOUTH_ORIENTATED = 9807, 9808
LAMBERT = {9801, 9802, 1051, 1102}
COORDINATE_FRAME = {1032, 1056, 1066, 9607, 9636}
TIME_DEPENDENT = {1053, 1056}
LONGITUDE_ROTATION, SEXAGESIMAL, PARIS = 9601, 9110, 8903
UNKNOWN_ACCURACY = 999

# Metres, arc-seconds or parts per million (per year, for rates) in each unit that shifts use.
SHIFT_UNITS = {
    9001: "1", 1025: "0.001", 1033: "0.01", 1042: "1", 1027: "0.001", 1034: "0.01",
    9104: "1", 1031: "0.001", 9113: "0.324", 1043: "1", 1032: "0.001",
    9109: repr(0.648 / math.pi), 9101: repr(648000 / math.pi),
    9202: "1", 1028: "0.001", 1041: "1", 1030: "0.001", 9201: "1000000",
}  # fmt: skip


def epsg(table: str) -> dict[int, sqlite3.Row]:
    return {int(row["code"]): row for row in DB.execute(f"select * from {table} where auth_name = 'EPSG'")}


UNITS, EXTENTS, DATUMS = epsg("unit_of_measure"), epsg("extent"), epsg("geodetic_datum")
GEODETIC, PROJECTED = epsg("geodetic_crs"), epsg("projected_crs")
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


def datums() -> Iterable[Row]:
    ensembles = {r["member_code"]: r["ensemble_code"] for r in DB.execute("select * from geodetic_datum_ensemble_member")}
    aliases = defaultdict(set)
    for row in DB.execute("select * from alias_name where table_name = 'geodetic_datum' and auth_name = 'EPSG'"):
        aliases[row["code"]].add(row["alt_name"])
    for code, row in DATUMS.items():
        shape = ELLIPSOIDS[row["ellipsoid_code"]]
        metres = UNITS[shape["uom_code"]]["conv_factor"]
        systems = [s for s in GEODETIC.values() if s["datum_code"] == code]
        system = min(systems, key=lambda s: (s["deprecated"], s["type"] != "geographic 2D", s["code"]), default=None)
        if system is None:
            continue
        ensemble = ensembles.get(code)
        yield (
            code, row["name"], system["name"], row["deprecated"], shape["name"], shape["semi_major_axis"] * metres,
            shape["inv_flattening"], shape["semi_minor_axis"] and shape["semi_minor_axis"] * metres, meridian(code),
            GREENWICH_TWIN.get(code), ensemble, ensemble and DATUMS[ensemble]["ensemble_accuracy"],
            area_of("geodetic_crs", system["code"]), "|".join(sorted(aliases[code])),
        )  # fmt: skip


def axes(system: sqlite3.Row) -> tuple[str, int | None]:
    """The initials of the first two axes' directions, and the unit of length if it is not the metre."""
    query = "select * from axis where coordinate_system_auth_name = 'EPSG' and coordinate_system_code = ?"
    rows = DB.execute(query + " order by coordinate_system_order", [system["coordinate_system_code"]]).fetchall()
    unit = rows[0]["uom_code"]
    is_length = UNITS[unit]["type"] == "length" and unit != 9001
    return "".join(r["orientation"][0] for r in rows[:2]), unit if is_length else None


def systems() -> Iterable[Row]:
    for code, row in GEODETIC.items():
        kind = "X" if row["type"] == "geocentric" else "G"
        order, unit = axes(row)
        area = area_of("geodetic_crs", code)
        yield code, kind, row["name"], row["deprecated"], area, row["datum_code"], order if kind == "G" else "", unit
    for code, row in PROJECTED.items():
        datum, area = GEODETIC[row["geodetic_crs_code"]]["datum_code"], area_of("projected_crs", code)
        yield code, "P", row["name"], row["deprecated"], area, datum, *axes(row), row["conversion_code"]
    for code, row in epsg("compound_crs").items():
        yield code, "C", row["name"], row["deprecated"], None, row["horiz_crs_code"]
    for code, row in epsg("vertical_crs").items():
        yield code, "V", row["name"], row["deprecated"]


def conversions() -> Iterable[Row]:
    for code in {row["conversion_code"] for row in PROJECTED.values()}:
        row = CONVERSIONS[code]
        method = row["method_code"]
        if method not in {TRANSVERSE_MERCATOR, SOUTH_ORIENTATED, *LAMBERT}:
            yield code, row["method_name"]
            continue
        values: dict[int, float] = {}
        for k in range(1, 8):
            if (value := row[f"param{k}_value"]) is not None:
                unit = UNITS[row[f"param{k}_uom_code"]]
                is_angle = unit["type"] == "angle"
                values[row[f"param{k}_code"]] = degrees(value, unit["code"]) if is_angle else value * unit["conv_factor"]
        wanted = [(8821, 8801), (8822, 8802), (8805, 1038), (8826, 8806), (8827, 8807)]
        if method in LAMBERT:
            wanted += [(8823, 8801), (8824, 8801)]
        cells = [values.get(first, values.get(second, 1.0)) for first, second in wanted]
        if method == SOUTH_ORIENTATED and (cells[3] or cells[4]):
            raise ValueError(f"conversion {code} has a false origin, whose sign needs reversing")
        yield code, "L" if method in LAMBERT else "T", *cells


def seven(row: sqlite3.Row, prefix: str) -> list[float]:
    groups = [("translation", ["tx", "ty", "tz"]), ("rotation", ["rx", "ry", "rz"]), ("scale_difference", ["scale_difference"])]
    return [
        float(Decimal(repr(row[prefix + name])) * Decimal(SHIFT_UNITS[row[f"{prefix}{group}_uom_code"]]))
        if row[prefix + name] else 0.0
        for group, names in groups for name in names
    ]  # fmt: skip


def superseded() -> set[int]:
    """Helmert shifts that EPSG has replaced by another for the same datums and area."""
    found = set()
    for row in DB.execute("select * from supersession where superseded_table_name = 'helmert_transformation'"):
        old, new = HELMERTS.get(row["superseded_code"]), HELMERTS.get(row["replacement_code"])
        if old and new and not new["deprecated"] and datum_ends(old) == datum_ends(new):
            if len({AREAS.get(("helmert_transformation", r["code"])) for r in (old, new)}) == 1:
                found.add(old["code"])
    return found


def shifts() -> Iterable[Row]:
    replaced = superseded()

    def head(table: str, row: sqlite3.Row, ends: tuple[int, int]) -> Row:
        status = "D" if row["deprecated"] else "S" if row["code"] in replaced else ""
        accuracy = None if row["accuracy"] == UNKNOWN_ACCURACY else row["accuracy"]
        frames = [GREENWICH_TWIN.get(end, end) for end in ends]
        return row["code"], *frames, row["name"], status, accuracy, area_of(table, row["code"])

    for row in HELMERTS.values():
        if ends := datum_ends(row):
            if meridian(ends[0]) or meridian(ends[1]) or abs(seven(row, "")[6]) > 1e5:
                if not row["deprecated"]:
                    raise ValueError(f"shift {row['code']} is not from Greenwich, or has an odd scale")
                yield *head("helmert_transformation", row, ends), "other", "parameters withdrawn as wrong"
                continue
            convention = "CF" if row["method_code"] in COORDINATE_FRAME else "PV"
            rates = seven(row, "rate_") if row["method_code"] in TIME_DEPENDENT else []
            pivot = [row[p] * UNITS[row["pivot_uom_code"]]["conv_factor"] for p in ("px", "py", "pz") if row[p] is not None]
            lists = [",".join(map(text, values)) for values in (seven(row, ""), pivot, rates)]
            yield *head("helmert_transformation", row, ends), convention, *lists, row["epoch"] or None
    for row in epsg("grid_transformation").values():
        if (ends := datum_ends(row)) and ends[0] != ends[1] and not row["deprecated"]:
            yield *head("grid_transformation", row, ends), "grid", row["grid_name"]
    for code, row in OTHERS.items():
        if (ends := datum_ends(row)) and not row["deprecated"]:
            method = ("meridian",) if code in MERIDIAN_CHANGES else ("other", row["method_name"])
            yield *head("other_transformation", row, ends), *method
    for code, row in epsg("concatenated_operation").items():
        if (ends := datum_ends(row)) and not row["deprecated"]:
            query = "select step_code from concatenated_operation_step where operation_auth_name = 'EPSG' and operation_code = ?"
            steps = [str(r[0]) for r in DB.execute(query + " order by step_number", [code])]
            yield *head("concatenated_operation", row, ends), "chain", ",".join(steps)


def text(cell: Cell) -> str:
    if isinstance(cell, float):
        return repr(cell + 0.0).removesuffix(".0")
    return "" if cell is None else " ".join(str(cell).split())


def main(directory: Path) -> None:
    tables: dict[str, list[Row]] = {f.__name__: list(f()) for f in (datums, systems, conversions, shifts)}
    sides = "west_lon", "south_lat", "east_lon", "north_lat", "name"
    tables["areas"] = [(code, *(EXTENTS[code][side] for side in sides)) for code in used_areas]
    lengths = {row[7] for row in tables["systems"] if len(row) > 7}
    tables["units"] = [(code, u["name"], u["conv_factor"]) for code, u in UNITS.items() if code in lengths]
    for name, rows in tables.items():
        lines = ["\t".join(map(text, row)).rstrip("\t") for row in sorted(rows, key=lambda row: int(str(row[0])))]
        (directory / f"{name}.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    about = dict(DB.execute("select key, value from metadata").fetchall())
    (directory / "version.txt").write_text(f"{about['EPSG.VERSION']} ({about['EPSG.DATE']})\n", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
