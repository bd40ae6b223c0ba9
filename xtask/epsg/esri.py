"""The table of ESRI's own codes."""

import sqlite3
from collections.abc import Iterable

from conversions import parameters
from database import DB, UNITS, Row, degrees, text


def one(table: str, authority: str, code: int) -> sqlite3.Row:
    row: sqlite3.Row = DB.execute(
        f"select * from {table} where auth_name = ? and code = ?", [authority, code]
    ).fetchone()
    return row


def linked(row: sqlite3.Row, table: str) -> sqlite3.Row:
    column = table.removeprefix("geodetic_") if table == "geodetic_datum" else table
    return one(table, row[f"{column}_auth_name"], row[f"{column}_code"])


def datum(system: sqlite3.Row) -> str:
    """EPSG's code, or else the name, the semi-major axis, the inverse flattening and the prime meridian."""
    if system["datum_auth_name"] == "EPSG":
        return str(system["datum_code"])
    row = linked(system, "geodetic_datum")
    shape, meridian = linked(row, "ellipsoid"), linked(row, "prime_meridian")
    a, b = shape["semi_major_axis"], shape["semi_minor_axis"]
    inverse = shape["inv_flattening"] or (a / (a - b) if b and a != b else 0.0)
    metres = a * UNITS[shape["uom_code"]]["conv_factor"]
    return "|".join(map(text, [row["name"], metres, inverse, degrees(meridian["longitude"], meridian["uom_code"])]))


def first_axis(system: sqlite3.Row) -> sqlite3.Row:
    query = "select * from axis where coordinate_system_auth_name = ? and coordinate_system_code = ?"
    keys = system["coordinate_system_auth_name"], system["coordinate_system_code"]
    row: sqlite3.Row = DB.execute(query + " order by coordinate_system_order", keys).fetchone()
    return row


def head(table: str, system: sqlite3.Row) -> Row:
    """The code, the name, EPSG's code that has replaced it, and the box of its area."""
    keys = table, system["code"]
    replacement = DB.execute(
        """select replacement_code from deprecation where table_name = ? and deprecated_auth_name = 'ESRI'
           and deprecated_code = ? and replacement_auth_name = 'EPSG' order by replacement_code""",
        keys,
    ).fetchone()
    sides = DB.execute(
        """select west_lon, south_lat, east_lon, north_lat from usage join extent
           on extent.auth_name = extent_auth_name and extent.code = extent_code
           where object_table_name = ? and object_auth_name = 'ESRI' and object_code = ?""",
        keys,
    ).fetchone()
    return system["code"], system["name"], replacement and replacement[0], ",".join(map(text, sides or ()))


def esri() -> Iterable[Row]:
    """After the head: the datum, the metres in a grid's unit, its method, its parameters; or else WKT."""
    for row in DB.execute("select * from geodetic_crs where auth_name = 'ESRI'").fetchall():
        if first_axis(row)["uom_code"] in (9102, 9122):
            yield *head("geodetic_crs", row), datum(row)
    for row in DB.execute("select * from projected_crs where auth_name = 'ESRI'").fetchall():
        start = head("projected_crs", row)
        if row["text_definition"]:
            yield *start, None, None, None, None, row["text_definition"]
        else:
            axis, conversion = first_axis(row), linked(row, "conversion")
            metres = one("unit_of_measure", axis["uom_auth_name"], axis["uom_code"])["conv_factor"]
            yield *start, datum(linked(row, "geodetic_crs")), metres, conversion["method_code"], parameters(conversion)
