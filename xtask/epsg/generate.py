"""Writes geo-system's tables into a directory, from the proj.db in PROJ_DATA and the outlines in NODE_MODULES.

Each table is tab-separated and sorted by its first column, which the library searches by bisection.
Values are converted to degrees, metres, arc-seconds and parts per million, and otherwise unchanged.
"""

import sqlite3
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from conversions import conversions, methods
from database import (
    DATUMS,
    DB,
    ELLIPSOIDS,
    EXTENTS,
    FORMER_NAMES,
    GEODETIC,
    GREENWICH_TWIN,
    PROJECTED,
    UNITS,
    Row,
    area_of,
    epsg,
    meridian,
    text,
    used_areas,
)  # fmt: skip
from esri import esri
from heights import compounds, grids, heights, verticals
from outlines import Raster
from shifts import listed, shifts
from territories import Territories

# Systems that EPSG has renamed after their datums, and that most people know by the earlier names.
RENAMED = "ETRS89-", "JGD2024"
# Datums that have given all their systems to another, and that older texts and saved fits still cite.
SUCCESSORS = {6747: 1421}


def datums() -> Iterable[Row]:
    ensembles = {
        r["member_code"]: r["ensemble_code"] for r in DB.execute("select * from geodetic_datum_ensemble_member")
    }
    aliases = defaultdict(set)
    for row in DB.execute("select * from alias_name where table_name = 'geodetic_datum' and auth_name = 'EPSG'"):
        # A realisation of ETRS89 may list the ensemble's own name, which must not lead to it.
        ensemble = ensembles.get(row["code"])
        if not ensemble or f"{row['alt_name']} ensemble" != DATUMS[ensemble]["name"]:
            aliases[row["code"]].add(row["alt_name"])
    for code, row in DATUMS.items():
        shape = ELLIPSOIDS[row["ellipsoid_code"]]
        metres = UNITS[shape["uom_code"]]["conv_factor"]
        systems = [s for s in GEODETIC.values() if s["datum_code"] == code]
        system = min(systems, key=lambda s: (s["deprecated"], s["type"] != "geographic 2D", s["code"]), default=None)
        if system is None:
            continue
        ensemble = ensembles.get(code)
        replaced = [old for old, new in SUCCESSORS.items() if new == code]
        for old in replaced:
            aliases[code].add(DATUMS[old]["name"])
        for own in [code, *replaced]:
            yield (
                own, row["name"], system["name"], DATUMS[own]["deprecated"], shape["name"],
                shape["semi_major_axis"] * metres, shape["inv_flattening"],
                shape["semi_minor_axis"] and shape["semi_minor_axis"] * metres, meridian(code),
                GREENWICH_TWIN.get(code) if own == code else code, ensemble,
                ensemble and DATUMS[ensemble]["ensemble_accuracy"], area_of("geodetic_crs", system["code"]),
                "|".join(sorted(aliases[code] | FORMER_NAMES["datum", code])),
            )  # fmt: skip


def axes(system: sqlite3.Row) -> tuple[str, int | None]:
    """The initials of the first two axes' directions, a capital for X, and any unit of length but the metre."""
    query = "select * from axis where coordinate_system_auth_name = 'EPSG' and coordinate_system_code = ?"
    rows = DB.execute(query + " order by coordinate_system_order", [system["coordinate_system_code"]]).fetchall()
    unit = rows[0]["uom_code"]
    is_length = UNITS[unit]["type"] == "length" and unit != 9001
    # Both axes of a polar grid run along meridians, so their names say which is which.
    initials = [(r["name"] if " along " in r["orientation"] else r["orientation"])[0].lower() for r in rows[:2]]
    marked = [
        initial.upper() if r["abbrev"] in ("X", "x") else initial for initial, r in zip(initials, rows, strict=False)
    ]
    return "".join(marked), unit if is_length else None


def earlier_names(table: str, row: sqlite3.Row) -> str:
    query = (
        "select alt_name from alias_name where table_name = ? and auth_name = 'EPSG' and code = ? and source = 'EPSG'"
    )
    names = DB.execute(query, [table, row["code"]]) if row["name"].startswith(RENAMED) else []
    return "|".join(sorted({name for (name,) in names} | FORMER_NAMES["system", row["code"]]))


def systems() -> Iterable[Row]:
    for code, row in GEODETIC.items():
        kind = {"geocentric": "X", "geographic 3D": "G3"}.get(row["type"], "G")
        order, unit = axes(row)
        area = area_of("geodetic_crs", code)
        yield (
            code, kind, row["name"], row["deprecated"], area, row["datum_code"], "" if kind == "X" else order, unit,
            None, earlier_names("geodetic_crs", row),
        )  # fmt: skip
    for code, row in PROJECTED.items():
        datum, area = GEODETIC[row["geodetic_crs_code"]]["datum_code"], area_of("projected_crs", code)
        kind = "P3" if GEODETIC[row["geodetic_crs_code"]]["type"] == "geographic 3D" else "P"
        yield (
            code, kind, row["name"], row["deprecated"], area, datum, *axes(row), row["conversion_code"],
            earlier_names("projected_crs", row),
        )  # fmt: skip
    for code, row in epsg("compound_crs").items():
        yield (
            code,
            "C",
            row["name"],
            row["deprecated"],
            None,
            row["horiz_crs_code"],
            *[None] * 3,
            earlier_names("compound_crs", row),
        )
    for code, row in epsg("vertical_crs").items():
        yield code, "V", row["name"], row["deprecated"], *[None] * 5, earlier_names("vertical_crs", row)


def main(directory: Path) -> None:
    tables: dict[str, list[Row]] = {f.__name__: list(f()) for f in (datums, systems, conversions, methods, shifts)}
    tables |= {f.__name__: list(f()) for f in (verticals, compounds, heights, esri)}
    raster = Raster()
    (directory / "outlines.bin").write_bytes(raster.packed())
    of_shifts = {int(str(row[6])) for row in tables["shifts"] if row[6]}
    territories = Territories(raster, of_shifts)
    ties = {area: (listed(territories.regions(area)), listed(territories.holes(area))) for area in of_shifts}
    sides = "west_lon", "south_lat", "east_lon", "north_lat", "name"
    tables["areas"] = [(code, *(EXTENTS[code][side] for side in sides), *ties.get(code, ())) for code in used_areas]
    tables["units"] = [(code, u["name"], u["conv_factor"]) for code, u in UNITS.items() if u["type"] == "length"]
    for name, rows in tables.items():
        lines = ["\t".join(map(text, row)).rstrip("\t") for row in sorted(rows, key=lambda row: int(str(row[0])))]
        (directory / f"{name}.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    (directory / "grids.tsv").write_text("".join("\t".join(map(text, row)) + "\n" for row in grids()), newline="\n")
    about = dict(DB.execute("select key, value from metadata").fetchall())
    (directory / "version.txt").write_text(f"{about['EPSG.VERSION']} ({about['EPSG.DATE']})\n", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
