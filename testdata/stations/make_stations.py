"""Writes synthetic stations in two frames, also as SINEX, and the fits that numpy makes of them."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import Transformer

Floats = NDArray[np.float64]
HERE = Path(__file__).parent
PLACES = {
    "BRST": (-4.5, 48.4),
    "MADR": (-4.2, 40.4),
    "WTZR": (12.9, 49.1),
    "ONSA": (11.9, 57.4),
    "POLV": (34.5, 49.6),
    "MATE": (16.7, 40.6),
    "TROM": (18.9, 69.7),
    "METS": (24.4, 60.2),
}
ARCSECOND = np.radians(1 / 3600)
# Eurasia in ITRF2014, in arc-seconds a year (Altamimi and others 2017).
POLE = np.array([-0.085e-3, -0.531e-3, 0.770e-3])
# ITRF2014 to ETRF2000, as EPSG:8405 has it.
SHIFT = Transformer.from_pipeline(
    "+proj=helmert +x=0.0547 +y=0.0522 +z=-0.0741 +rx=0.001701 +ry=0.01029 +rz=-0.016632 +s=0.00212 +dx=0.0001"
    " +dy=0.0001 +dz=-0.0019 +drx=8.1e-05 +dry=0.00049 +drz=-0.000792 +ds=0.00011 +t_epoch=2010"
    " +convention=position_vector"
)


def shifted(points: Floats, epoch: float) -> Floats:
    return np.column_stack(SHIFT.transform(points[:, 0], points[:, 1], points[:, 2], np.full(len(points), epoch))[:3])


def write(name: str, points: Floats, velocities: Floats, epoch: float) -> None:
    cells = [
        [f"{value:.4f}" for value in point] + [f"{value:.5f}" for value in own]
        for point, own in zip(points, velocities, strict=True)
    ]
    rows = [",".join([code, *own, str(epoch)]) for code, own in zip(PLACES, cells, strict=True)]
    (HERE / name).write_text("\n".join(["id,x,y,z,vx,vy,vz,epoch", *rows, ""]))


def design(points: Floats) -> Floats:
    """Of the seven parameters, in metres, arc-seconds and ppm."""
    return np.vstack(
        [np.column_stack([np.eye(3), np.cross(np.eye(3), own).T * ARCSECOND, own * 1e-6]) for own in points]
    )


def solved(matrix: Floats, observed: Floats, covariance: Floats) -> list[list[float]]:
    """The estimates and their standard deviations, which are scaled by sigma0."""
    root = np.linalg.cholesky(covariance)
    matrix, observed = np.linalg.solve(root, matrix), np.linalg.solve(root, observed)
    values, squares, *_ = np.linalg.lstsq(matrix, observed)
    variances = np.diag(np.linalg.inv(matrix.T @ matrix)) * squares[0] / (len(observed) - len(values))
    return [values.tolist(), np.sqrt(variances).tolist()]


def sinex(points: Floats, covariance: Floats) -> str:
    lines = ["%=SNX 2.02 XYZ 15:010:00000 XYZ 14:360:00000 15:006:00000 P 00024 2 S", "+SOLUTION/ESTIMATE"]
    for index, value in enumerate(points.ravel()):
        kind, code, sigma = "XYZ"[index % 3], list(PLACES)[index // 3], covariance[index, index] ** 0.5
        lines.append(f"{index + 1:6} STA{kind}   {code}  A    1 15:001:00000 m    2 {value:21.14E} {sigma:11.5E}")
    lines += ["-SOLUTION/ESTIMATE", "+SOLUTION/MATRIX_ESTIMATE L COVA"]
    for row in range(len(covariance)):
        for first in range(0, row + 1, 3):
            values = covariance[row, first : min(first + 3, row + 1)]
            lines.append(f"{row + 1:6}{first + 1:6}" + "".join(f" {value:21.14E}" for value in values))
    return "\n".join([*lines, "-SOLUTION/MATRIX_ESTIMATE L COVA", "%ENDSNX", ""])


def main() -> None:
    random = np.random.default_rng(8)
    to_space = Transformer.from_pipeline("+proj=cart +ellps=GRS80")
    points = np.array([to_space.transform(*place, 200.0) for place in PLACES.values()]).round(4)
    velocities = (np.cross(POLE * ARCSECOND, points) + random.normal(0, 2e-4, points.shape)).round(5)
    write("itrf2014.csv", points, velocities, 2015.0)
    there = shifted(points, 2015.0)
    rates = (shifted(points + velocities, 2016.0) - there + random.normal(0, 1e-4, points.shape)).round(5)
    earlier = (there - 5 * rates + random.normal(0, 0.001, points.shape)).round(4)
    write("etrf2000.csv", earlier, rates, 2010.0)

    # The errors of a network are alike over thousands of kilometres.
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    covariance = np.kron(
        9e-6 * np.exp(-distances / 5e6) + 1e-6 * np.eye(8), [[1, 0.3, 0.5], [0.3, 1, 0.2], [0.5, 0.2, 1.5]]
    )
    week = (points + 0.01 + (np.linalg.cholesky(covariance) @ random.normal(size=24)).reshape(8, 3)).round(5)
    (HERE / "week.snx").write_text(sinex(week, covariance))

    level = np.vstack(
        [np.linalg.svd([normal])[2][1:] @ np.eye(24)[3 * row : 3 * row + 3] for row, normal in enumerate(normals())]
    )
    within = covariance * np.kron(np.eye(8), np.ones((3, 3)))
    expected = {
        "positions": solved(design(points), (earlier + 5 * rates - points).ravel(), np.eye(24)),
        "rates": solved(design(points), (rates - velocities).ravel(), np.eye(24)),
        "pole": solved(level @ design(points)[:, 3:6], level @ velocities.ravel(), np.eye(16)),
        "correlated": solved(design(points), (week - points).ravel(), covariance),
        "independent": solved(design(points), (week - points).ravel(), within),
    }
    (HERE / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")


def normals() -> Floats:
    longitudes, latitudes = np.radians(list(PLACES.values())).T
    return np.column_stack(
        [np.cos(latitudes) * np.cos(longitudes), np.cos(latitudes) * np.sin(longitudes), np.sin(latitudes)]
    )


if __name__ == "__main__":
    main()
