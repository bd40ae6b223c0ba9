#!/usr/bin/env python3
"""Writes expected.csv: a point for each saved fit, and what PROJ (pyproj) makes of it from the fit's parameters."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Transformer

HERE = Path(__file__).resolve().parent
Fit = dict[str, Any]
SWISS = "+proj=somerc +lat_0=46d57'8.66 +lon_0=7d26'22.5 +x_0=2600000 +y_0=1200000 +ellps=bessel"
TO_GEOCENTRIC = {
    2056: [f"+inv {SWISS}", "+proj=cart +ellps=bessel"],
    4326: ["+proj=cart +ellps=WGS84"],
    28407: ["+inv +proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass", "+proj=cart +ellps=krass"],
}
GEOCENTRIC, RINNER, UTM = (2830000.0, 2231000.0, 5245100.0), (10000.0, 3000.0, 5000.0), (412000.0, 6179000.0, 0.0)
POINTS = {
    "swiss": (2610000.0, 1205000.0, 600.0),
    **dict.fromkeys(["helmert", "rigid", "affine9", "affine12", "all-methods"], RINNER),
    **dict.fromkeys(["translation", "bursa-wolf", "molodensky-badekas", "auto"], GEOCENTRIC),
    **dict.fromkeys(["helmert2d", "rigid2d", "affine2d", "mirrored"], UTM),
    **dict.fromkeys(["systems", "translation2d"], (7450000.0, 6175000.0, 150.0)),
    **dict.fromkeys(["tmerc", "lcc"], (60.5, 56.9, 200.0)),
    "millimetres": (1e7, 3e6, 5e6),
    "georeferenced": (2200.0, 5000.0, 180.0),
    **dict.fromkeys(["site", "geoid", "tin", "collocation"], (37.61, 55.752, 180.0)),
    # Here the field has faded away. The file's own example, which is checked as it is read, lies in the field.
    "collocation-blended": (7650000.0, 6175000.0, 150.0),
    **dict.fromkeys(["feet", "on-utm"], (37.61, 55.752, 180.0)),
    **dict.fromkeys(["geoid-3", "heights"], (37.61, 55.752, 180.0)),
    "plane-heights": UTM,
    "state-plane": (1200.0, 1100.0, 55.0),
}


def step(name: str, values: dict[str, float]) -> str:
    return f"+proj={name} " + " ".join(f"+{key}={value!r}" for key, value in values.items())


def affine(matrix: list[list[float]], shift: list[float]) -> str:
    elements = {f"s{i}{j}": value for i, row in enumerate(matrix, 1) for j, value in enumerate(row, 1)}
    return step("affine", elements | dict(zip(["xoff", "yoff", "zoff"], shift, strict=False)))


def model(fit: Fit, values: dict[str, float]) -> list[str]:
    shift = [values.get(name, 0.0) for name in ("tx", "ty", "tz")]
    if "a11" in values:
        return [affine([[values.get(f"a{i}{j}", float(i == j)) for j in (1, 2, 3)] for i in (1, 2, 3)], shift)]
    stretch = step("affine", {f"s{i}{i}": 1 + values.get(f"s{axis}", 0) / 1e6 for i, axis in enumerate("xyz", 1)})
    seven = dict(zip("xyz", shift, strict=False)) | {name: values.get(name, 0.0) for name in ("rx", "ry", "rz", "s")}
    steps = [stretch, *(["+proj=axisswap +order=2,1"] if fit["mirrored"] else [])]
    convention = f" +convention={fit['convention'].replace('-', '_')}"
    if len(fit["translation"]) == 2:
        clockwise = seven["rz"] if fit["convention"] == "coordinate-frame" else -seven["rz"]
        return [*steps, step("helmert", {"x": shift[0], "y": shift[1], "theta": clockwise, "s": 1 + seven["s"] / 1e6})]
    if fit["model"] == "molodensky-badekas":
        return [
            *steps,
            step("molobadekas", seven | dict(zip(["px", "py", "pz"], fit["centroid"], strict=False))) + convention,
        ]
    return [*steps, step("helmert", seven) + convention + ("" if fit["model"] == "bursa-wolf" else " +exact")]


def calibration(fit: Fit, values: dict[str, float]) -> list[str]:
    parts, steps = fit["calibration"], []
    figure = parts["projection"]["datum"]["ellipsoid"]
    ellipsoid = {"a": figure["semi_major_axis"], "rf": figure["inverse_flattening"]}
    if parts["datum_shift"]:
        shift = parts["datum_shift"]["transform"]
        steps += [
            *TO_GEOCENTRIC[4326],
            affine(shift["matrix"], shift["translation"]),
            "+inv " + step("cart", ellipsoid),
        ]
    own = {name: value for name, value in values.items() if name[-1] in "012"}
    if not own:
        origin = parts["projection"]["coordinates"]["origin"]
        own = {"lon_0": origin["longitude"], "k_0": origin["scale"], "x_0": origin["false_easting"]}
    steps.append(step("lcc" if fit["model"] == "lcc" else "tmerc", own | ellipsoid))
    return steps + height_plane(parts["heights"], values) + model(fit, values)


def height_plane(plane: Fit | None, values: dict[str, float]) -> list[str]:
    if not plane:
        return []
    (east, north), slopes = plane["origin"], [values["slope_e"] / 1e6, values["slope_n"] / 1e6]
    return [
        step(
            "affine", {"s31": slopes[0], "s32": slopes[1], "zoff": values["dh"] - slopes[0] * east - slopes[1] * north}
        )
    ]


def own_end(end: Fit) -> list[str]:
    """From a side's own coordinates to the metres of the fit."""
    if end.get("unit"):
        return [step("affine", {f"s{i}{i}": end["unit"] for i in (1, 2, 3)})]
    if end.get("projection"):
        origin = end["projection"]["coordinates"]["origin"]
        return [step("tmerc", {"lat_0": origin["latitude"], "lon_0": origin["longitude"]}) + " +ellps=WGS84"]
    return []


def operation(fit: Fit) -> Transformer:
    values = {name: estimate["value"] for name, estimate in fit["parameters"].items()}
    steps = calibration(fit, values) if fit["calibration"] else model(fit, values)
    if fit["frame"] == "geocentric":
        steps = [
            *TO_GEOCENTRIC[fit["source_crs"]["epsg"]],
            *steps,
            *(f"+inv {text}" for text in TO_GEOCENTRIC[fit["target_crs"]["epsg"]]),
        ]
    for geoid in fit.get("steps", {}).get("geoids", []):
        steps.insert(0, f"+proj=vgridshift +grids={HERE / geoid['files'][0]['name']}")
    steps = [*height_plane(fit.get("steps", {}).get("heights"), values), *steps]
    if unit := fit.get("steps", {}).get("grid_unit"):
        steps.append("+inv " + own_end({"unit": unit})[0])
    if fit["target_crs"] and fit["target_crs"]["epsg"] == 2263:
        steps.append("+proj=unitconvert +xy_in=m +xy_out=us-ft")
    source, target = fit.get("steps", {}).get("sides") or fit.get("steps", {}).get("ends", [{}, {}])
    steps = [*own_end(source), *steps, *(f"+inv {text}" for text in own_end(target))]
    return Transformer.from_pipeline("+proj=pipeline +step " + " +step ".join(steps))


def layer_at(layer: Fit, site: tuple[float, float]) -> list[float]:
    """The shift of a layer on a plane, within its control area."""
    sites = np.array(layer["sites"])
    shifts = np.reshape(layer["shifts"], (len(sites), -1))
    for corners in layer["triangles"] or []:
        weights = np.linalg.solve(np.vstack([sites[corners].T, np.ones(3)]), [*site, 1])
        if min(weights) >= 0:
            return [float(part) for part in weights @ shifts[corners]]
    function, places = layer["covariance"], np.vstack([sites, site])
    assert function["smoothness"] == 2.5
    x = np.sqrt(5) * np.linalg.norm(places[:, None] - places, axis=2) / function["range"]
    centred = places - (sites.min(0) + sites.max(0)) / 2
    tilts = centred / np.linalg.norm(centred[:-1], axis=1).max()
    matrix = function["signal"] ** 2 * (1 + x + x * x / 3) * np.exp(-x) + function["trend"] ** 2 * (1 + tilts @ tilts.T)
    noise = function["noise"] ** 2 + 1e-8 * (function["signal"] ** 2 + function["trend"] ** 2)
    return [
        float(part) for part in matrix[-1, :-1] @ np.linalg.solve(matrix[:-1, :-1] + noise * np.eye(len(sites)), shifts)
    ]


def corrected(fit: Fit, image: tuple[float, float, float]) -> tuple[float, float, float]:
    field = fit.get("steps", {}).get("distortion")
    if not field or field["map_centre"]:
        return image
    east, north = layer_at(field["plan"], image[:2]) if field["plan"] else (0, 0)
    return image[0] + east, image[1] + north, image[2] + layer_at(field["height"], image[:2])[0]


def main() -> None:
    lines = ["fit,source_1,source_2,source_3,target_1,target_2,target_3"]
    for name, point in sorted(POINTS.items()):
        fit = json.loads((HERE / f"{name}.json").read_text())
        image = corrected(fit, operation(fit).transform(*point))
        lines.append(",".join([name, *map(repr, [*point, *image])]))
    (HERE / "expected.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
