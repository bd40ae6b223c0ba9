"""The benchmark's row of a block: a synthetic field of rigid scans, beside scipy's sparse solver.

blocks.py SCANS PROGRAM   prints the nanoseconds that scipy takes for an observation, ours, and the worst difference

scipy starts from the truth, reads no files and gives no statistics.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial.transform import Rotation

Floats = NDArray[np.float64]
ACROSS = 10
STEPS = 3


def solve(seen: NDArray[np.int64], observed: Floats, turns: Rotation, stations: Floats, points: Floats) -> Floats:
    """Gauss-Newton steps on the normal equations, with the first scan held."""
    count, scans = len(stations), np.repeat(np.arange(len(stations)), seen.shape[1])
    columns = np.hstack([6 * scans[:, None] + np.arange(6), 6 * count + 3 * seen.reshape(-1, 1) + np.arange(3)])
    places = np.repeat(np.arange(3 * len(scans)), 9), np.repeat(columns, 3, axis=0).ravel()
    for _ in range(STEPS):
        back, arms = turns.inv().as_matrix()[scans], points[seen.ravel()] - stations[scans]
        misses = np.einsum("nij,nj->ni", back, arms) - observed.reshape(-1, 3)
        slopes = np.concatenate([back @ np.cross(np.eye(3), arms[:, None]), -back, back], axis=2)
        design = sparse.csc_array((slopes.ravel(), places))[:, 6:]
        factors = splu((design.T @ design).tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        step = factors.solve(-design.T @ misses.ravel())
        poses = np.concatenate([np.zeros(6), step[: 6 * count - 6]]).reshape(-1, 6)
        turns, stations = Rotation.from_rotvec(poses[:, :3]) * turns, stations + poses[:, 3:]
        points = points + step[6 * count - 6 :].reshape(-1, 3)
    return points


def main(count: int, program: str) -> None:
    # Each scan sees 4 by 4 targets of a lattice, and shares half of them with each neighbour.
    random, width = np.random.default_rng(1), 2 * ACROSS + 2
    corners = 2 * (np.arange(count) // ACROSS * width + np.arange(count) % ACROSS)
    seen = corners[:, None] + (np.arange(16) // 4 * width + np.arange(16) % 4)
    index = np.arange(seen.max() + 1)
    points = 10.0 * np.column_stack([index % width, index // width, 0 * index]) + random.normal(0, 2, (len(index), 3))
    angles, stations = random.normal(0, 1, (count, 3)), points[seen].mean(axis=1)
    angles[0], stations[0] = 0, 0
    turns = Rotation.from_rotvec(angles)
    observed = np.einsum("nji,nkj->nki", turns.as_matrix(), points[seen] - stations[:, None])
    observed = (observed + random.normal(0, 0.002, observed.shape)).round(5)

    start = time.perf_counter()
    theirs = solve(seen, observed, turns, stations, points)
    peer = time.perf_counter() - start
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{scan}.csv") for scan in range(count)]
        for file, names, own in zip(files, seen, observed, strict=True):
            np.savetxt(file, np.column_stack([names, own]), "T%d,%.5f,%.5f,%.5f", header="id,x,y,z", comments="")
        start = time.perf_counter()
        done = subprocess.run([program, "block", *files, "--model", "rigid", "--json"], capture_output=True, check=True)
        ours = time.perf_counter() - start
    gaps = [own["position"] - theirs[int(own["id"][1:])] for own in json.loads(done.stdout)["points"]]
    print(1e9 * peer / seen.size, 1e9 * ours / seen.size, np.abs(gaps).max())


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
