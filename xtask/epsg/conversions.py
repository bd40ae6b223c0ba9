"""The tables of map projections. They know no method: geo-system's descriptors give the codes their meaning."""

import math
import sqlite3
from collections.abc import Iterable

from database import CONVERSIONS, PROJECTED, UNITS, Row, degrees, text

RADIAN = 9101
MAX_PARAMETERS = 7

USED = [CONVERSIONS[code] for code in {row["conversion_code"] for row in PROJECTED.values()}]


def in_degrees_or_metres(value: float, unit: int) -> float:
    if UNITS[unit]["type"] != "angle":
        return float(value * UNITS[unit]["conv_factor"])
    return math.degrees(value) if unit == RADIAN else degrees(value, unit)


def parameters(row: sqlite3.Row, count: int = MAX_PARAMETERS) -> str:
    """`code=value` for each parameter."""
    given = [[row[f"param{k}_{part}"] for part in ("code", "value", "uom_code")] for k in range(1, count + 1)]
    cells = [f"{code}={text(in_degrees_or_metres(value, unit))}" for code, value, unit in given if value is not None]
    return ",".join(cells)


def conversions() -> Iterable[Row]:
    """Each projection's code, its method's code, and its parameters."""
    for row in USED:
        yield row["code"], row["method_code"], parameters(row)


def methods() -> Iterable[Row]:
    return {(row["method_code"], row["method_name"]) for row in USED}
