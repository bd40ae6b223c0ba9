"""The tables of map projections. They know no method: geo-crs's descriptors give the codes their meaning."""

import math
from collections.abc import Iterable

from database import CONVERSIONS, PROJECTED, UNITS, Row, degrees, text

RADIAN = 9101
MAX_PARAMETERS = 7

USED = [CONVERSIONS[code] for code in {row["conversion_code"] for row in PROJECTED.values()}]


def in_degrees_or_metres(value: float, unit: int) -> float:
    if UNITS[unit]["type"] != "angle":
        return float(value * UNITS[unit]["conv_factor"])
    return math.degrees(value) if unit == RADIAN else degrees(value, unit)


def conversions() -> Iterable[Row]:
    """Each projection's code, its method's code, and `code=value` for each parameter."""
    for row in USED:
        given = [
            [row[f"param{k}_{part}"] for part in ("code", "value", "uom_code")] for k in range(1, MAX_PARAMETERS + 1)
        ]
        cells = [
            f"{code}={text(in_degrees_or_metres(value, unit))}" for code, value, unit in given if value is not None
        ]
        yield row["code"], row["method_code"], ",".join(cells)


def methods() -> Iterable[Row]:
    return {(row["method_code"], row["method_name"]) for row in USED}
