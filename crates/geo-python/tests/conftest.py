import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def beside_the_samples(tmp_path, monkeypatch):
    (tmp_path / "testdata").symlink_to(ROOT / "testdata")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the command that the package installed."""

    def run(*arguments):
        program = Path(sys.executable).with_name("geodatum")
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=True)
        return json.loads(done.stdout) if "--json" in arguments else done.stdout

    return run
