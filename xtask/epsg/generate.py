"""Writes geo-crs's EPSG tables, from the proj.db that comes with pyproj, into a directory.

Each table is tab-separated and sorted by its first column, which the library searches by bisection.
Values are converted to degrees, metres, arc-seconds and parts per million, and otherwise unchanged.
"""

import sqlite3
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from database import (
    CONVERSIONS,
    DATUMS,
    DB,
    ELLIPSOIDS,
    EXTENTS,
    GEODETIC,
    GREENWICH_TWIN,
    PROJECTED,
    UNITS,
    Row,
    area_of,
    degrees,
    epsg,
    meridian,
    text,
    used_areas,
)  # fmt: skip
from heights import compounds, grids, heights, verticals
from shifts import shifts

TRANSVERSE_MERCATOR, SOUTH_ORIENTATED = 9807, 9808
LAMBERT = {9801, 9802, 1051, 1102}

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


def main(directory: Path) -> None:
    tables: dict[str, list[Row]] = {f.__name__: list(f()) for f in (datums, systems, conversions, shifts)}
    tables |= {f.__name__: list(f()) for f in (verticals, compounds, heights)}
    sides = "west_lon", "south_lat", "east_lon", "north_lat", "name"
    tables["areas"] = [(code, *(EXTENTS[code][side] for side in sides)) for code in used_areas]
    lengths = {row[7] for row in tables["systems"] if len(row) > 7}
    tables["units"] = [(code, u["name"], u["conv_factor"]) for code, u in UNITS.items() if code in lengths]
    for name, rows in tables.items():
        lines = ["\t".join(map(text, row)).rstrip("\t") for row in sorted(rows, key=lambda row: int(str(row[0])))]
        (directory / f"{name}.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    (directory / "grids.tsv").write_text("".join("\t".join(map(text, row)) + "\n" for row in grids()), newline="\n")
    about = dict(DB.execute("select key, value from metadata").fetchall())
    (directory / "version.txt").write_text(f"{about['EPSG.VERSION']} ({about['EPSG.DATE']})\n", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
