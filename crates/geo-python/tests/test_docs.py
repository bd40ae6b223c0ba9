"""The examples of the docstrings and of the manual run."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import geodatum
import numpy as np
import pandas as pd
import pyproj
import pytest
from conftest import ROOT

MODULES = ["geodatum", *(f"geodatum.{module.name}" for module in pkgutil.iter_modules(geodatum.__path__))]


def run_page(page):
    Path("page.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)))
    subprocess.run([sys.executable, "page.py"], check=True, timeout=600)


@pytest.mark.filterwarnings("ignore::geodatum.GeodatumWarning")
def test_docstrings():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_readme():
    run_page("crates/geo-python/README.md")


def test_the_manual_with_its_cluster_of_two_processes():
    run_page("docs/python.md")
    table = pd.read_parquet("converted")
    operations = pyproj.transformer.TransformerGroup(28407, 32637, always_xy=True).transformers
    peer = next(operation for operation in operations if "(20)" in operation.description)
    # PROJ takes a grid's points at height 0, which moves them by millimetres.
    misses = np.transpose(peer.transform(table["e"], table["n"])) - table[["e_utm", "n_utm"]].to_numpy()
    assert len(table) == 100_000 and np.abs(misses).max() < 0.005
