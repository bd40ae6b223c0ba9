import contextlib
import os
import pickle
import re
import signal
import threading
import warnings
from pathlib import Path

import geodatum
import numpy as np
import pandas as pd
import pyproj
import pytest
from geodatum import _options
from numpy.testing import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::geodatum.GeodatumWarning")

DATUM = "testdata/sk42-wgs84/sk42-gk7.csv", "testdata/sk42-wgs84/wgs84.csv"
SITE = "testdata/site/gnss.csv", "testdata/site/grid.csv"
RINNER = "testdata/rinner/source.csv", "testdata/rinner/target.csv"
SYSTEMS = {"source_crs": "sk42/gk7", "target_crs": "wgs84"}


def flags(options):
    for name, value in options.items():
        yield "--" + name.replace("_", "-")
        if isinstance(value, dict):
            yield ",".join(f"{key}={item}" for key, item in value.items())
        elif value is not True:
            yield ",".join(map(str, value)) if isinstance(value, list | tuple) else value


@pytest.mark.parametrize(
    ("job", "files", "options"),
    [
        ("fit", RINNER, {"method": "schut", "convention": "coordinate-frame", "distance_scale": "mean"}),
        ("fit", RINNER, {"model": "auto", "sigma": (0.002, 0.004), "handedness": "same"}),
        ("fit", DATUM, {**SYSTEMS, "reject": True, "exclude": ["T3"], "alpha": 0.001, "fix": {"s": 0}}),
        ("fit", DATUM, {**SYSTEMS, "model": "bursa-wolf", "ignore_heights": True, "tolerance": 0.2}),
        ("calibrate", SITE, {"source_crs": "wgs84", "origin": "first", "heights": "constant", "tolerance": 0.5}),
        ("calibrate", SITE, {"source_crs": "wgs84", "distortion": "tin", "target_unit": "m"}),
    ],
)
def test_the_result_is_the_commands(command, job, files, options):
    result = getattr(geodatum, job)(*files, **options)
    assert result.to_dict() == command(job, *files, *flags(options), "--json")
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), str(copy), copy.diagnostics) == (result.to_dict(), str(result), result.diagnostics)


@pytest.mark.parametrize(
    ("job", "keywords", "others"),
    [
        ("fit", _options.FitOptions, "json save report residuals output all_checks"),
        ("calibrate", _options.CalibrateOptions, "json save report residuals output all_checks"),
        ("convert", _options.ConvertOptions, "from to output print_operation"),
        ("apply", _options.ApplyOptions, "output"),
        ("block", _options.BlockOptions, "control json save points report output"),
        ("compare", _options.CompareOptions, "json points report output"),
    ],
)
def test_every_flag_is_a_keyword_that_the_core_takes(command, job, keywords, others):
    named = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(job, "--help"), re.MULTILINE)
    assert {flag.replace("-", "_") for flag in named} - {"help", "version", *others.split()} == {
        *keywords.__annotations__
    }
    calls = {
        "fit": lambda **given: geodatum.fit("none", "none", **given),
        "calibrate": lambda **given: geodatum.calibrate("none", "none", **given),
        "block": lambda **given: geodatum.block(["none", "none"], **given),
        "compare": lambda **given: geodatum.compare("none", "none", **given),
        "convert": lambda **given: geodatum.convert("none", "out.csv", target_crs="wgs84", **given),
        "apply": lambda **given: geodatum.fit(*RINNER).apply("none", "out.csv", **given),
    }
    for keyword in keywords.__annotations__:
        with pytest.raises(geodatum.GeodatumError):
            calls[job](**{keyword: "1"})
    with pytest.raises(TypeError, match="colour"):
        calls[job](colour="red")


def test_arrays_frames_and_files_give_the_same_numbers():
    frames = [pd.read_csv(path, index_col="id") for path in DATUM]
    want = geodatum.fit(*DATUM, **SYSTEMS).parameters
    assert geodatum.fit(frames[0], frames[1][::-1], **SYSTEMS).parameters == want
    source, target = frames[0][["e", "n", "h"]].to_numpy(), frames[1][["lon", "lat", "h"]].to_numpy()
    assert geodatum.fit(source, target, **SYSTEMS).parameters == want
    assert geodatum.fit(source, frames[1].to_numpy(), target_columns="lat,lon,h", **SYSTEMS).parameters == want
    named = geodatum.fit(source, target, names=frames[0].index, target_sigmas=0.02, exclude=["T3"], **SYSTEMS).to_dict()
    assert (named["points"][2]["id"], named["points"][2]["used"]) == ("T3", False)
    assert named["checks"]["global_test"] is not None


def test_rinners_scale_is_the_published_one():
    assert 1 + geodatum.fit(*RINNER).parameters["s"].value / 1e6 == pytest.approx(0.25, abs=1e-6)


def test_a_saved_fit_moves_arrays_frames_and_files_as_the_command_does(command):
    geodatum.fit(*DATUM, reject=True, **SYSTEMS).save(Path("fit.json"))
    command("apply", "fit.json", DATUM[1], "--inverse", "--sigmas", "--decimals", 9, "-o", "want.csv")
    result, want = geodatum.load("fit.json"), pd.read_csv("want.csv")
    frame = pd.read_csv(DATUM[1]).rename(columns={"id": "name"}).assign(code="007", seen=pd.Timestamp("2024-05-14"))
    frame.index += 100
    places = frame[["lon", "lat", "h"]].to_numpy()
    assert_allclose(result.apply(places, inverse=True), want[["e", "n", "h"]], rtol=0, atol=1e-8)
    assert_allclose(result.sigmas(places, inverse=True), want[["se", "sn", "sh"]], rtol=0, atol=1e-8)
    moved = result.apply(frame, inverse=True)
    assert_allclose(moved[["e", "n", "h"]], want[["e", "n", "h"]], rtol=0, atol=1e-8)
    assert moved[["name", "code", "seen"]].equals(frame[["name", "code", "seen"]])
    assert result.apply(DATUM[1], "got.csv", inverse=True, sigmas=True, decimals=9).points == len(want)
    assert Path("got.csv").read_text() == Path("want.csv").read_text()
    assert result.export("towgs84") + "\n" == command("export", "fit.json", "--format", "towgs84")
    assert result.export("ntv2", "fit.gsb") == Path("fit.gsb").read_bytes() != b""


def test_each_job_of_a_loop_warns_and_a_result_does_not_repeat_itself():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        results = [geodatum.fit([[0, 0], [9, 0]], [[1, 1], [10, 1]], model="helmert2d") for _ in range(3)]
        assert [warning.message.code for warning in caught].count("no-redundancy") == 3
        caught.clear()
        for _ in range(3):
            results[0].apply([[1e5, 1e5]])
        assert len(caught) == len({str(warning.message) for warning in caught}) > 0
        assert caught[0].filename == __file__


def test_arrays_are_in_the_units_of_the_fits_own_points():
    gnss, grid = pd.read_csv(SITE[0])[["lon", "lat", "h"]].to_numpy(), pd.read_csv(SITE[1])[["e", "n", "h"]].to_numpy()
    gnss, grid = gnss / [1, 1, 0.3048], grid / [0.3048, 0.3048, 1]
    units = {"source_height_unit": "ft", "target_unit": "ft", "target_height_unit": "m"}
    site = geodatum.calibrate(gnss, grid, source_crs=4326, **units)
    is_whole = ~np.isnan(grid).any(axis=1)
    gnss, grid = gnss[is_whole], grid[is_whole]
    assert_allclose(site.apply(gnss), grid, rtol=0, atol=0.1)
    assert_allclose(site.apply(grid, inverse=True)[:, 2], gnss[:, 2], rtol=0, atol=0.1)
    assert "3.28083989501" in site.export("proj")


def test_a_frames_index_and_texts_stay_what_they_are():
    index = pd.MultiIndex.from_product([[1, 2], [7, 8]])
    old = pd.DataFrame([[0, 0, 0], [90, 0, 5], [0, 90, 9], [70, 80, 60]], index, ["x", "y", "z"])
    shift = geodatum.fit(old, old + [1, 2, 3], model="translation")
    assert_allclose([shift.parameters[name].value for name in ("tx", "ty", "tz")], [1, 2, 3])
    named = old.assign(id=[" 007", "010", "#1", "4"], note=["-1 m", "NA ", "", "=1"])
    assert shift.apply(named)[["id", "note"]].equals(named[["id", "note"]])
    with pytest.raises(ValueError, match="not their indices"):
        geodatum.fit(old.to_numpy(), old.to_numpy(), exclude=[3])


def test_a_tilted_fit_refuses_points_without_heights():
    with pytest.raises(ValueError, match="heights"):
        geodatum.fit(*RINNER).apply([[1.0, 2.0]])


def test_a_file_is_converted_as_the_command_does(command):
    moved = geodatum.convert(DATUM[1], "got.geojson", source_crs="wgs84", target_crs="sk42/gk7", decimals=2)
    command("convert", "--from", "wgs84", "--to", "sk42/gk7", DATUM[1], "--decimals", 2, "-o", "want.geojson")
    assert Path("got.geojson").read_text() == Path("want.geojson").read_text()
    assert "datum-shift" in [diagnostic.code for diagnostic in moved.diagnostics]


def test_messages_name_keywords_and_names_stay_text():
    with pytest.raises(geodatum.GeodatumError, match="`target_crs`") as refusal:
        geodatum.fit(*DATUM)
    assert refusal.value.code == "degrees-without-system"
    corners = np.array([[0, 0], [9, 0], [0, 9]])
    page = geodatum.fit(corners, corners + 1, names=['"><script>', "&lt;", "c"])._repr_html_()
    assert "<svg" in page and "<script" not in page and page.count('"') == 6


def test_sums_add_to_the_fit_of_all_pairs(command):
    rng = np.random.default_rng(2)
    source = rng.uniform(-500, 500, (3000, 3)) + [4e6, 1e6, 4.8e6]
    target = source @ [[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]] * 1.00001 + rng.normal(100, 0.01, source.shape)
    parts = map(geodatum.PairSums, np.split(source, 3), np.split(target, 3))
    total = sum(pickle.loads(pickle.dumps(part)) for part in parts)
    result, whole = total.solve(), geodatum.fit(source, target)
    assert (total.count, result.verdict.level, result.dof) == (3000, "unchecked", whole.dof)
    assert result.sigma0 == pytest.approx(whole.sigma0, rel=1e-6)
    assert_allclose(result.apply(source), whole.apply(source), rtol=0, atol=1e-7)
    result.save("sums.json")
    assert command("export", "sums.json", "--format", "matrix").count("\n") == 4
    assert "helmert" in str(result) and "Parameters" in result.to_html()


def test_wild_input_is_refused_or_fitted_and_never_panics():
    rng = np.random.default_rng(3)
    wild, refused = [0, 1, -1, 1e-320, 1e15, 1e308, np.nan, np.inf], 0
    models = ["helmert", "affine12", "helmert2d", "translation", "auto"]
    for _ in range(400):
        points = rng.uniform(-80, 80, (2, rng.integers(0, 7), rng.integers(2, 4)))
        spoiled = rng.random(points.shape) < rng.choice([0, 0.1, 0.9])
        points[spoiled] = rng.choice(wild, spoiled.sum())
        jobs = [
            lambda source, target: geodatum.fit(source, target, model=rng.choice(models), reject=True),
            lambda source, target: geodatum.calibrate(source, target, source_crs="wgs84"),
            lambda source, target: geodatum.PairSums(source, target).solve(),
        ]
        try:
            result = rng.choice(jobs)(*points)
            assert str(result) and result.apply(points[0], errors="nan").shape[0] == points.shape[1]
        except geodatum.GeodatumError:
            refused += 1
    assert 100 < refused < 380


def test_a_bad_fit_goes_no_further_unless_it_is_accepted(tmp_path):
    source = np.array([[0, 0], [400, 30], [380, 350], [20, 310], [200, 150], [90, 240]], float)
    target = source[[1, 0, 2, 3, 4, 5]] + [1000, 2000]
    result, path = geodatum.fit(source, target), tmp_path / "fit.json"
    assert result.verdict.level == "bad"
    for use, argument in [(result.save, path), (result.apply, source), (result.export, "proj")]:
        with pytest.raises(geodatum.GeodatumError, match="verdict is bad"):
            use(argument)
        assert argument is not path or not path.exists()
        use(argument, accept=["bad-fit"])
    with pytest.warns(geodatum.GeodatumWarning, match="verdict is bad"):
        geodatum.load(path).apply(source)


def test_a_datum_shift_leaves_the_levelled_heights_of_an_array():
    result, point = geodatum.fit(*DATUM, **SYSTEMS, reject=True), [7_464_345.578, 6_175_537.726, 236.656]
    assert result.apply(point, height_kind="levelled")[2] == point[2]
    assert result.apply(point, height_kind="ellipsoidal")[2] > point[2] + 3


def test_a_report_to_sign_and_its_table(tmp_path):
    site = geodatum.calibrate(*SITE, source_crs="wgs84", project="Mill, <Lane>", sigma="5mm,10mm")
    assert "Mill, &lt;Lane&gt;" in site.to_html()
    site.save_residuals(tmp_path / "residuals.csv")
    assert 0 < pd.read_csv(tmp_path / "residuals.csv")["horizontal"].max() < 0.02


def test_a_fit_gives_arrays_and_serves_as_a_shift():
    source, target = (pd.read_csv(path).iloc[:, -3:].to_numpy() for path in RINNER)
    result = geodatum.fit(source, target)
    np.testing.assert_allclose(
        source @ result.matrix[:3, :3].T + result.matrix[:3, 3] - target, result.residuals, atol=1e-9
    )
    np.testing.assert_allclose(np.sqrt(np.diag(result.covariance)), [own.sigma for own in result.parameters.values()])
    assert result.matrix[3].tolist() == [0, 0, 0, 1] and len(geodatum.define(scale=2, about=(0, 0)).residuals) == 0

    files = "testdata/sk42-wgs84/sk42-gk7.csv", "testdata/sk42-wgs84/wgs84.csv"
    shift = geodatum.fit(*files, source_crs=28407, target_crs=4326, reject=True)
    ours = pickle.loads(pickle.dumps(geodatum.Transformer(28407, 4326, via=shift, height_kind="ellipsoidal")))
    point = [7_464_345.578, 6_175_537.726, 236.656]
    wanted = pyproj.Transformer.from_pipeline(shift.export("proj")).transform(*point)
    assert ours.transform(*point)[:2] == pytest.approx(wanted[:2], abs=1e-10)
    moved = geodatum.convert(
        pd.DataFrame([point], columns=["e", "n", "h"]), source_crs=28407, target_crs=4326, via=shift
    )
    assert [moved.lon[0], moved.lat[0]] == pytest.approx(wanted[:2], abs=1e-10)


def test_ctrl_c_stops_a_job_and_leaves_the_old_output():
    os.mkfifo("endless.csv")
    Path("out.csv").write_text("old")

    def feed():
        with contextlib.suppress(BrokenPipeError), open("endless.csv", "w") as pipe:
            pipe.write("lon,lat\n" + "39.0,55.0\n" * 200_000)
            signal.raise_signal(signal.SIGINT)
            while True:
                pipe.write("39.0,55.0\n" * 1000)

    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    with pytest.raises(KeyboardInterrupt):
        geodatum.convert("endless.csv", "out.csv", source_crs=4326, target_crs=32637)
    feeder.join(60)
    assert not feeder.is_alive() and Path("out.csv").read_text() == "old"
