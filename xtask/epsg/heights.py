"""The tables of height systems, of the operations between them, and of grid files' names."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable

from database import (
    COMPOUNDS,
    DB,
    EXTENTS,
    FORMER_NAMES,
    GEODETIC,
    OFFSETS_WITH_HEIGHT,
    OTHERS,
    UNITS,
    Row,
    area_of,
    degrees,
    epsg,
    used_areas,
)

VERTICALS, VERTICAL_DATUMS = epsg("vertical_crs"), epsg("vertical_datum")
PUBLISHED = {row["original_grid_name"]: row for row in DB.execute("select * from grid_alternatives")}
CDN = "https://cdn.proj.org/"

OFFSET, OFFSET_AND_SLOPE = 9616, 1046
# Methods whose grid is added to the source's height, and the one whose grid is subtracted.
OFFSET_GRID_SIGNS = {1071: 1, 1080: 1, 1084: 1, 1085: 1, 1101: 1, 1129: 1, 9658: 1, 1126: -1}


def axis(vertical: sqlite3.Row) -> sqlite3.Row:
    query = "select * from axis where coordinate_system_auth_name = 'EPSG' and coordinate_system_code = ?"
    row: sqlite3.Row = DB.execute(query, [vertical["coordinate_system_code"]]).fetchone()
    return row


def verticals() -> Iterable[Row]:
    """Name, datum's code and name, unit's name and length, whether the values are depths, and ESRI's names."""
    query = (
        "select alt_name from alias_name where table_name = ? and auth_name = 'EPSG' and code = ? and source = 'ESRI'"
    )
    for code, row in VERTICALS.items():
        datum, unit = VERTICAL_DATUMS[row["datum_code"]], UNITS[axis(row)["uom_code"]]
        depth = 1 if axis(row)["orientation"] == "down" else None
        owners = ("vertical_crs", code), ("vertical_datum", datum["code"])
        aliases = {alias for owner in owners for (alias,) in DB.execute(query, owner)}
        aliases |= FORMER_NAMES["system", code] | FORMER_NAMES["datum", datum["code"]]
        yield (
            code,
            row["name"],
            datum["code"],
            datum["name"],
            unit["name"],
            unit["conv_factor"],
            depth,
            "|".join(sorted(aliases)),
        )


def compounds() -> Iterable[Row]:
    """The horizontal and the vertical system."""
    for code, row in epsg("compound_crs").items():
        yield code, row["horiz_crs_code"], row["vertical_crs_code"]


def operations(table: str) -> Iterable[sqlite3.Row]:
    """EPSG's operations that end in a height system, and those that PROJ adds for want of them."""
    query = f"""select * from {table} where not deprecated and auth_name in ('EPSG', 'PROJ')
                and source_crs_auth_name = 'EPSG' and target_crs_auth_name = 'EPSG' order by name, code"""
    return (row for row in DB.execute(query) if row["target_crs_code"] in VERTICALS)


def head(table: str, row: sqlite3.Row) -> Row:
    """The code (0 for one of PROJ's), name, accuracy, area, and whether it is superseded."""
    query = (
        "select * from supersession where superseded_table_name = ? and superseded_code = ? and same_source_target_crs"
    )
    superseded = 1 if DB.execute(query, [table, row["code"]]).fetchone() else None
    if row["auth_name"] == "EPSG":
        return (
            row["code"],
            row["name"],
            row["accuracy"],
            area_of(table, row["code"]),
            superseded,
        )
    query = "select extent_code from usage where object_auth_name = 'PROJ' and object_code = ?"
    area = DB.execute(query, [row["code"]]).fetchone()[0]
    if area not in EXTENTS:
        area = area_of("vertical_crs", row["target_crs_code"])
    used_areas.add(area)
    return 0, row["name"].split(" (from ")[0], row["accuracy"], area, superseded


def heights() -> Iterable[Row]:
    """After the head: kind, source and target datum, the geodetic system of the positions, and values.

    Every value is for heights in metres that count upwards, also where the systems hold depths.
    """
    for row in operations("grid_transformation"):
        source, target = (
            row["source_crs_code"],
            VERTICALS[row["target_crs_code"]]["datum_code"],
        )
        start, file = head("grid_transformation", row), row["grid_name"]
        published = PUBLISHED[file]["proj_grid_name"] if file in PUBLISHED else None
        if row["method_name"].startswith("Geographic3D to "):
            yield *start, "geoid", None, target, source, published or file
        elif (sign := OFFSET_GRID_SIGNS.get(row["method_code"])) and (published or file.endswith(".asc")):
            if any(axis(VERTICALS[row[f"{end}_crs_code"]])["orientation"] != "up" for end in ("source", "target")):
                raise ValueError(f"operation {row['code']} has a grid for depths, whose sign needs checking")
            positions = row["interpolation_crs_code"] if row["interpolation_crs_code"] in GEODETIC else None
            yield (
                *start,
                "grid",
                VERTICALS[source]["datum_code"],
                target,
                positions,
                published or file,
                sign,
            )
    for row in OTHERS.values():
        if row["method_code"] == OFFSETS_WITH_HEIGHT and not row["deprecated"]:
            # Its third parameter is a constant geoid, on the ellipsoid of the target.
            level = VERTICALS[COMPOUNDS[row["source_crs_code"]]["vertical_crs_code"]]["datum_code"]
            yield (
                *head("other_transformation", row),
                "offset",
                None,
                level,
                row["target_crs_code"],
                -row["param3_value"],
            )
    for row in operations("other_transformation"):
        if row["method_code"] not in (OFFSET, OFFSET_AND_SLOPE):
            continue
        source, target = (VERTICALS[row[f"{end}_crs_code"]] for end in ("source", "target"))
        given = {row[f"param{k}_code"]: (row[f"param{k}_value"], row[f"param{k}_uom_code"]) for k in range(1, 8)}
        sign = -1 if axis(target)["orientation"] == "down" else 1
        values = [sign * given[8603][0] * UNITS[given[8603][1]]["conv_factor"]]
        if row["method_code"] == OFFSET_AND_SLOPE:
            values += [degrees(*given[origin]) for origin in (8618, 8617)]
            values += [round(sign * degrees(*given[slope]) * 3600, 12) for slope in (8731, 8730)]
        if source["datum_code"] != target["datum_code"]:
            ends = source["datum_code"], target["datum_code"]
            yield *head("other_transformation", row), "offset", *ends, None, *values


def is_geoid_as_ntv2(published: sqlite3.Row) -> bool:
    return bool(published["proj_method"] == "geoid_like" and published["original_grid_name"].endswith(".gsb"))


def grids() -> Iterable[Row]:
    """The name under which PROJ publishes a file, and its other names."""
    others: defaultdict[str, set[str]] = defaultdict(set)
    for name, row in PUBLISHED.items():
        if row["url"] != CDN + row["proj_grid_name"]:
            continue
        names = others[row["proj_grid_name"]]
        # Not the same grid: its reverse, a geoid dressed as NTv2, and VERTCON's GTX in millimetres.
        if not row["inverse_direction"] and not is_geoid_as_ntv2(row):
            names.add(name)
        if row["old_proj_grid_name"] and not name.startswith("vertcon"):
            names.add(row["old_proj_grid_name"])
    for name, names in sorted(others.items()):
        yield name, *sorted(names - {name})
