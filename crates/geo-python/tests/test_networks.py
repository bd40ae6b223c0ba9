"""Blocks, comparisons and rates, against scipy's and numpy's values in the samples' folders."""

import json
import pickle
from pathlib import Path

import geodatum
import numpy as np
import pandas as pd
import pytest

SCANS = [f"testdata/networks/scan{number}.csv" for number in range(1, 5)]
CONTROL = "testdata/networks/control.csv"


def expected(folder):
    return json.loads(Path(f"testdata/{folder}/expected.json").read_text())


def test_a_block_of_files_or_frames(command):
    block = geodatum.block(SCANS, CONTROL, model="rigid")
    assert block.to_dict() == command("block", *SCANS, "--control", CONTROL, "--model", "rigid", "--json")
    frames = {Path(scan).stem: pd.read_csv(scan) for scan in SCANS}
    block, wanted = geodatum.block(frames, pd.read_csv(CONTROL), model="rigid"), expected("networks")["block"]
    for point in block.points:
        assert point["position"] == pytest.approx(wanted["points"][point["id"]][:3], abs=1e-7)
    assert (block.dof, block.verdict.level) == (wanted["dof"], "good") and "<svg" in block.to_html()

    block.save("poses")
    own = frames["scan2"][["x", "y", "z"]].to_numpy()
    moved = pickle.loads(pickle.dumps(block.models[1])).apply(own)
    assert np.array_equal(geodatum.load("poses/scan2.json").apply(own), moved)
    assert moved[2] == pytest.approx(wanted["points"]["T6"][:3], abs=0.004)


def test_a_comparison():
    found = geodatum.compare("testdata/networks/spring.csv", pd.read_csv("testdata/networks/autumn.csv"), sigma="0.8mm")
    assert found.moved == ["P3", "P6"] and found.datum.model == "rigid"
    np.testing.assert_allclose(found.displacements, list(expected("networks")["displacements"].values()), atol=1e-7)
    found.save_points("moved.csv")
    assert pd.read_csv("moved.csv")["moved"].tolist().count("yes") == 2


def test_rates_and_their_covariance():
    frames = [pd.read_csv(f"testdata/stations/{name}.csv") for name in ("itrf2014", "etrf2000")]
    fit, wanted = geodatum.fit(*frames, model="helmert14"), expected("stations")
    sigmas = wanted["positions"][1] + wanted["rates"][1]
    np.testing.assert_allclose(np.sqrt(np.diag(fit.covariance)), sigmas, rtol=1e-3)
    points = frames[0][["x", "y", "z"]].to_numpy()
    np.testing.assert_allclose(fit.apply(points, epoch=2015), fit.apply(frames[0])[["x", "y", "z"]], atol=1e-8, rtol=0)
    with pytest.raises(geodatum.GeodatumError, match="`epoch`"):
        fit.apply(points)
