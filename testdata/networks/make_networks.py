"""Writes a synthetic ring of scans and two surveys of a dam, and their adjustments by scipy."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

Floats = NDArray[np.float64]
HERE = Path(__file__).parent
ORIGIN = np.array([500_100.0, 5_400_200.0, 310.0])


def write(name: str, header: str, points: dict[str, Floats]) -> dict[str, Floats]:
    """Gives the points as they are rounded in the file, where NaN is a blank cell."""
    rows = [",".join([key, *(f"{value:.4f}".replace("nan", "") for value in point)]) for key, point in points.items()]
    (HERE / name).write_text("\n".join([header, *rows, ""]))
    return {key: point.round(4) for key, point in points.items()}


def block(random: np.random.Generator) -> dict[str, object]:
    angles = np.arange(12) * np.pi / 6
    truth = np.column_stack([30 * np.cos(angles), 30 * np.sin(angles), np.zeros(12)]) + random.normal(0, 4, (12, 3))
    names = [f"T{index + 1}" for index in range(12)]
    scans, start = [], []
    for scan in range(4):
        seen = (3 * scan + np.arange(7)) % 12
        turn = Rotation.from_euler("zx", [random.uniform(-180, 180), random.normal(0, 1)], degrees=True)
        station = truth[seen].mean(axis=0)
        own = turn.inv().apply(truth[seen] - station) + random.normal(0, 0.002, (7, 3))
        rounded = write(f"scan{scan + 1}.csv", "name,x,y,z", {names[i]: own[row] for row, i in enumerate(seen)})
        scans.append((seen, np.array(list(rounded.values()))))
        start += [*turn.as_rotvec(), *station]
    held = np.full((12, 3), np.nan)
    held[[0, 3, 6, 9]], held[4, :2], held[10, 2] = truth[[0, 3, 6, 9]], truth[4, :2], truth[10, 2]
    held = held.round(4)
    write("control.csv", "name,e,n,H", {names[i]: held[i] + ORIGIN for i in (0, 3, 4, 6, 9, 10)})
    free = np.isnan(held)

    def points(unknowns: Floats) -> Floats:
        found = held.copy()
        found[free] = unknowns[24:]
        return found

    def residuals(unknowns: Floats) -> Floats:
        poses = unknowns[:24].reshape(4, 6)
        misses = [
            Rotation.from_rotvec(pose[:3]).inv().apply(points(unknowns)[seen] - pose[3:]) - own
            for pose, (seen, own) in zip(poses, scans, strict=True)
        ]
        return np.concatenate(misses).ravel()

    found = least_squares(residuals, [*start, *truth[free]], jac="3-point", xtol=1e-15, ftol=1e-15, gtol=1e-15)
    dof = found.fun.size - found.x.size
    sigma0 = float(np.sqrt(found.fun @ found.fun / dof))
    sigmas = np.zeros((12, 3))
    sigmas[free] = sigma0 * np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac)))[24:]
    rows = np.hstack([points(found.x) + ORIGIN, sigmas]).tolist()
    return {"sigma0": sigma0, "dof": dof, "points": dict(zip(names, rows, strict=True))}


def dam(random: np.random.Generator) -> dict[str, object]:
    truth = random.uniform([1000, 5000, 100], [1200, 5100, 130], (8, 3))
    names = [f"P{index + 1}" for index in range(8)]
    moves = np.zeros((8, 3))
    moves[2], moves[5] = [0.008, -0.006, 0], [0, 0.002, -0.012]
    later = Rotation.from_euler("z", 0.3, degrees=True).apply(truth + moves) + np.array([3, 2, 1])
    surveys = []
    for name, points in ("spring.csv", truth), ("autumn.csv", later):
        noisy = dict(zip(names, points + random.normal(0, 0.0008, (8, 3)), strict=True))
        surveys.append(np.array(list(write(name, "point,e,n,H", noisy).values())))
    first, second = (own - own[~moves.any(axis=1)].mean(axis=0) for own in surveys)
    turn, *_ = Rotation.align_vectors(first[~moves.any(axis=1)], second[~moves.any(axis=1)])
    return dict(zip(names, (turn.apply(second) - first).tolist(), strict=True))


if __name__ == "__main__":
    seeded = np.random.default_rng(5)
    expected = {"block": block(seeded), "displacements": dam(seeded)}
    (HERE / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
