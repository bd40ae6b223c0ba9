"""The table of datum shifts."""

import math
import sqlite3
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

import contradictions
from conversions import parameters
from database import (
    AREAS,
    DATUMS,
    DB,
    EXTENTS,
    GREENWICH_TWIN,
    HELMERTS,
    LONGITUDE_ROTATION,
    MERIDIAN_CHANGES,
    OFFSETS_WITH_HEIGHT,
    OTHERS,
    UNITS,
    Row,
    area_of,
    datum_ends,
    datum_under,
    degrees,
    epsg,
    meridian,
    text,
)  # fmt: skip

FULL_MATRIX = {1133, 1140}
COORDINATE_FRAME = {1032, 1034, 1056, 1066, 9607, 9636} | FULL_MATRIX
SMALL_ANGLE = {1031, 1033, 1053, 1061, 1063, 1065, 9603, 9606} | COORDINATE_FRAME - FULL_MATRIX
SIMILARITY, AFFINE, GRID_OFFSETS = 9621, 9624, 9656
TIME_DEPENDENT = {1053, 1056}
NTV2, GEOGRAPHIC_OFFSETS = 9615, 9619
NZ_DEFORMATION, BETWEEN_ANCHORS, TO_AN_EPOCH, GRID_THEN_VELOCITIES, HELMERT_THEN_VELOCITIES = (
    1079,
    1114,
    1144,
    1142,
    1143,
)
UNKNOWN_ACCURACY = 999
# The metres that a plate moves in decades. A coarser shift holds at any epoch.
PLATE_DRIFT = 1.0
# The kinds of grid that the library applies, by PROJ's name for the method.
GRID_KINDS = {"hgridshift": "bilinear", "gridshift": "biquadratic", "geocentricoffset": "geocentric"}

# Metres, arc-seconds or parts per million (per year, for rates) in each unit that shifts use.
SHIFT_UNITS = {
    9001: "1", 1025: "0.001", 1033: "0.01", 1042: "1", 1027: "0.001", 1034: "0.01",
    9104: "1", 1031: "0.001", 9113: "0.324", 1043: "1", 1032: "0.001",
    9109: repr(0.648 / math.pi), 9101: repr(648000 / math.pi),
    9202: "1", 1028: "0.001", 1041: "1", 1030: "0.001", 9201: "1000000",
}  # fmt: skip


TABLES = {name: epsg(name) for name in ("helmert_transformation", "grid_transformation")}
DYNAMIC = {code for code, row in DATUMS.items() if row["frame_reference_epoch"]}


class Entry(NamedTuple):
    """The columns after the code, the datums, the name, the status, the accuracy and the area."""

    method: str
    detail: str = ""
    pivot: str = ""
    rates: str = ""
    epoch: float | None = None
    # The metres by which other shifts contradict it.
    contradiction: int | None = None
    # 1 if it holds at one epoch only: it has no rates, and only one of its datums moves with a plate.
    drifts: int | None = None
    grid_kind: str = ""
    # The name of the file that PROJ publishes, if that runs the other way.
    reverse_grid: str = ""
    # The codes of the source and the target, if it is for those systems and not for their datums at large.
    systems: str = ""
    # The years from and to which a velocity grid moves the points; with one year, from their own epoch.
    span: str = ""
    # What comes before that movement: seven parameters as a position vector, or a grid of translations.
    first: str = ""


def listed(values: Iterable[float]) -> str:
    return ",".join(map(text, values))


def seven(row: sqlite3.Row, prefix: str) -> list[float]:
    groups = [
        ("translation", ["tx", "ty", "tz"]),
        ("rotation", ["rx", "ry", "rz"]),
        ("scale_difference", ["scale_difference"]),
    ]
    return [
        float(Decimal(repr(row[prefix + name])) * Decimal(SHIFT_UNITS[row[f"{prefix}{group}_uom_code"]]))
        if row[prefix + name] else 0.0
        for group, names in groups for name in names
    ]  # fmt: skip


def pivot(row: sqlite3.Row) -> list[float]:
    return [row[p] * UNITS[row["pivot_uom_code"]]["conv_factor"] for p in ("px", "py", "pz") if row[p] is not None]


def accuracy(row: sqlite3.Row) -> float | None:
    return None if row["accuracy"] == UNKNOWN_ACCURACY else row["accuracy"]


def superseded() -> set[int]:
    """Shifts that EPSG has replaced by another of their kind, for the same datums and area."""
    found = set()
    for table, rows in TABLES.items():
        for row in DB.execute("select * from supersession where superseded_table_name = ?", [table]):
            old, new = rows.get(row["superseded_code"]), rows.get(row["replacement_code"])
            if not old or not new or new["deprecated"]:
                continue
            if len({(datum_ends(r), AREAS.get((table, r["code"]))) for r in (old, new)}) == 1:
                found.add(old["code"])
    return found


def contradicted() -> dict[int, float]:
    current = []
    for code, row in HELMERTS.items():
        ends, area = datum_ends(row), AREAS.get(("helmert_transformation", code))
        if ends and area and not row["deprecated"] and row["method_code"] in SMALL_ANGLE:
            values = seven(row, "")
            if row["method_code"] in COORDINATE_FRAME:
                values[3:6] = [-turn for turn in values[3:6]]
            west, south, east, north = (
                EXTENTS[area][side] for side in ("west_lon", "south_lat", "east_lon", "north_lat")
            )
            current.append(
                contradictions.Shift(code, ends, accuracy(row), (west, south, east, north), values, pivot(row))
            )
    members = {row["member_code"] for row in DB.execute("select * from geodetic_datum_ensemble_member")}
    itrf = {code for code, row in DATUMS.items() if row["name"].startswith("International Terrestrial")}
    return contradictions.contradicted(current, members | itrf)


def helmert(row: sqlite3.Row, ends: tuple[int, int], contradiction: float | None) -> Entry:
    if meridian(ends[0]) or meridian(ends[1]) or abs(seven(row, "")[6]) > 1e5:
        if not row["deprecated"]:
            raise ValueError(f"shift {row['code']} is not from Greenwich, or has an odd scale")
        return Entry("other", "parameters withdrawn as wrong")
    if row["method_code"] not in SMALL_ANGLE | FULL_MATRIX:
        return Entry("other", row["method_name"])
    rates = seven(row, "rate_") if row["method_code"] in TIME_DEPENDENT else []
    is_fine = accuracy(row) is not None and row["accuracy"] < PLATE_DRIFT
    # The WGS 84 ensemble is meant as a global frame only where the shift has an epoch.
    dynamic = [end in DYNAMIC or (end == contradictions.WGS84 and bool(row["epoch"])) for end in ends]
    drifts = is_fine and not rates and dynamic[0] != dynamic[1]
    return Entry(
        "exact" if row["method_code"] in FULL_MATRIX else "CF" if row["method_code"] in COORDINATE_FRAME else "PV",
        listed(seven(row, "")), listed(pivot(row)), listed(rates), row["epoch"] or None,
        round(contradiction) if contradiction else None, int(drifts) or None,
    )  # fmt: skip


def moving(row: sqlite3.Row, ends: tuple[int, int]) -> Entry | None:
    """An operation by a velocity grid or a deformation model."""
    method = row["method_code"]
    if method == NZ_DEFORMATION:
        return Entry("grid", row["grid_name"], grid_kind="deformation")
    if method == BETWEEN_ANCHORS:
        name, years, first = row["grid_name"], [DATUMS[end]["anchor_epoch"] for end in ends], ""
    elif method == TO_AN_EPOCH:
        name, years, first = row["grid_name"], [row["param1_value"]], ""
    elif method == GRID_THEN_VELOCITIES:
        name, years, first = row["grid2_name"], [row["param1_value"], row["param2_value"]], row["grid_name"]
    elif method == HELMERT_THEN_VELOCITIES:
        given = ((row[f"param{k}_value"], row[f"param{k}_uom_code"]) for k in range(1, 8))
        first = listed(float(Decimal(repr(value)) * Decimal(SHIFT_UNITS[unit])) for value, unit in given)
        name, years = row["grid_name"], [row["param8_value"], row["param9_value"]]
    else:
        return None
    return Entry("grid", name, grid_kind="velocity", span=listed(years), first=first)


def grid(row: sqlite3.Row) -> Entry:
    """NTv2 files are read as they are, and other formats only as PROJ publishes them."""
    published = DB.execute(
        "select * from grid_alternatives where original_grid_name = ?", [row["grid_name"]]
    ).fetchone()
    kind = "bilinear" if row["method_code"] == NTV2 else GRID_KINDS.get(published and published["proj_method"], "")
    reverse = published["proj_grid_name"] if published and published["inverse_direction"] else ""
    return Entry("grid", row["grid_name"], grid_kind=kind, reverse_grid=reverse)


def other(row: sqlite3.Row, ends: tuple[int, int]) -> Entry:
    if row["code"] in MERIDIAN_CHANGES:
        return Entry("meridian")
    if row["method_code"] in (LONGITUDE_ROTATION, GEOGRAPHIC_OFFSETS) and not any(map(meridian, ends)):
        values = [
            degrees(row[f"param{k}_value"], row[f"param{k}_uom_code"])
            for k in (2, 1)
            if row[f"param{k}_value"] is not None
        ]
        return Entry("offset", listed([*values, 0.0][:2]))
    return Entry("other", row["method_name"])


def between_systems(row: sqlite3.Row) -> Entry:
    """An operation on grid coordinates has A0, A1, A2, B0, B1 and B2, with the offsets in metres."""
    given = {int(code): float(value) for code, value in (cell.split("=") for cell in parameters(row).split(","))}
    systems = f"{row['source_crs_code']},{row['target_crs_code']}"
    if row["method_code"] == OFFSETS_WITH_HEIGHT:
        return Entry("offset", listed([given[8602], given[8601]]), systems=systems)
    if row["method_code"] == GRID_OFFSETS:
        return Entry("grid offsets", listed([given[8728], 1.0, 0.0, given[8729], 0.0, 1.0]), systems=systems)
    if row["method_code"] == SIMILARITY:
        cos, sin = (given[1061] * f(math.radians(given[8614])) for f in (math.cos, math.sin))
        return Entry("plane", listed([given[8621], cos, sin, given[8622], -sin, cos]), systems=systems)
    return Entry("plane", listed(given[code] for code in (8623, 8624, 8625, 8639, 8640, 8641)), systems=systems)


def chain(code: int) -> Entry:
    query = (
        "select step_code from concatenated_operation_step where operation_auth_name = 'EPSG' and operation_code = ?"
    )
    return Entry("chain", ",".join(str(r[0]) for r in DB.execute(query + " order by step_number", [code])))


def shifts() -> Iterable[Row]:
    replaced, distances = superseded(), contradicted()

    def head(table: str, row: sqlite3.Row, ends: tuple[int, int]) -> Row:
        status = "D" if row["deprecated"] else "S" if row["code"] in replaced else ""
        frames = [GREENWICH_TWIN.get(end, end) for end in ends]
        return row["code"], *frames, row["name"], status, accuracy(row), area_of(table, row["code"])

    for code, row in HELMERTS.items():
        if ends := datum_ends(row):
            yield *head("helmert_transformation", row, ends), *helmert(row, ends, distances.get(code))
    for row in TABLES["grid_transformation"].values():
        if (ends := datum_ends(row)) and ends[0] != ends[1] and not row["deprecated"]:
            yield *head("grid_transformation", row, ends), *(moving(row, ends) or grid(row))
    for row in OTHERS.values():
        if (ends := datum_ends(row)) and not row["deprecated"]:
            yield *head("other_transformation", row, ends), *(moving(row, ends) or other(row, ends))
    for row in OTHERS.values():
        source, target = (datum_under(row[f"{end}_crs_code"]) for end in ("source", "target"))
        is_known = row["method_code"] in (OFFSETS_WITH_HEIGHT, SIMILARITY, AFFINE, GRID_OFFSETS)
        if is_known and source and target and source != target and not row["deprecated"]:
            yield *head("other_transformation", row, (source, target)), *between_systems(row)
    for code, row in epsg("concatenated_operation").items():
        if (ends := datum_ends(row)) and not row["deprecated"]:
            yield *head("concatenated_operation", row, ends), *chain(code)
