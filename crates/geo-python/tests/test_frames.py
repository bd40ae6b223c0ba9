"""Frames and GeoDataFrames, against pyproj."""

import gc

import geodatum
import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

TO_UTM = pyproj.Transformer.from_crs(4326, 32637, always_xy=True)
SIZES = [5, 6000]


def places(count):
    random = np.random.default_rng(1)
    return pd.DataFrame({"lon": random.uniform(37, 41, count), "lat": random.uniform(50, 56, count)})


@pytest.mark.parametrize("count", SIZES)
def test_a_frame_keeps_its_index_and_types(count):
    carried = {
        "name": np.arange(count),
        "kind": pd.Categorical(["a"] * count),
        "seen": pd.Timestamp("2020-01-02"),
        "ok": True,
    }
    frame = places(count).assign(**carried).set_axis(np.arange(count)[::-1] // 2)
    kept = frame.copy()
    moved = geodatum.convert(frame, source_crs=4326, target_crs=32637)
    np.testing.assert_allclose([moved.e, moved.n], TO_UTM.transform(frame.lon, frame.lat), atol=1e-7, rtol=0)
    pd.testing.assert_frame_equal(moved[list(carried)], frame[list(carried)])
    moved.iloc[0, moved.columns.get_loc("name")] = -1
    pd.testing.assert_frame_equal(frame, kept)


@pytest.mark.parametrize("count", SIZES)
def test_a_bad_row_is_named_or_becomes_nan(count):
    frame = places(count).assign(name=[f"P{index}" for index in range(count)])
    frame.loc[1, "lon"], frame.loc[count - 2, "lat"] = np.nan, 95
    with pytest.raises(geodatum.GeodatumError, match="point 2"):
        geodatum.convert(frame, source_crs=4326, target_crs=32637)
    moved = geodatum.convert(frame, source_crs=4326, target_crs=32637, errors="nan")
    assert np.flatnonzero(moved.e.isna()).tolist() == [1, count - 2] and moved.name.equals(frame.name)
    assert moved.e.iloc[-1] == pytest.approx(TO_UTM.transform(*frame.iloc[-1, :2])[0], abs=1e-7)


@pytest.mark.parametrize("count", SIZES)
def test_texts_that_matter_are_read_whole(count):
    frame = pd.DataFrame({"x": 3.1e6, "y": 1.01e6, "z": 5.462e6, "epoch": ["2000-01-01"] * (count - 1) + ["2030.0"]})
    moved = geodatum.convert(frame.assign(sx=0.001, sy=0.002, sz=0.003), source_crs=7789, target_crs=7930, via=8405)
    wanted = pyproj.Transformer.from_pipeline("EPSG:8405").transform(3.1e6, 1.01e6, 5.462e6, 2030)[:3]
    assert moved[["x", "y", "z"]].iloc[-1].tolist() == pytest.approx(wanted, abs=1e-6)
    assert moved.sy.dtype == float and moved.sy.iloc[-1] == pytest.approx(0.002)

    spelled = pd.DataFrame({"lat": ["55°30'N"] * count, "lon": 39.0})
    moved = geodatum.convert(spelled, source_crs=4326, target_crs=32637)
    assert moved.n.iloc[-1] == pytest.approx(TO_UTM.transform(39, 55.5)[1], abs=1e-7)


def test_a_frame_asks_what_a_note_would_tell_and_names_its_shift():
    with pytest.raises(geodatum.GeodatumError, match='either "z" or "height"'):
        geodatum.convert(places(3).assign(z=150.0, height=12.0), source_crs=4979, target_crs=4978)
    with pytest.raises(geodatum.GeodatumError, match="both orders"):
        geodatum.convert(pd.DataFrame({"x": [500_000.0], "y": [510_000.0]}), source_crs=2180, target_crs=4326)
    told = geodatum.convert(places(3).assign(lat=55.0), source_crs=4284, target_crs=4326).attrs["diagnostics"]
    assert any(note.code == "datum-shift" and "EPSG:5044" in note.message for note in told)


@pytest.mark.parametrize("copies", [1, 400])
def test_a_geodataframe_gets_new_geometry(copies):
    ring = shapely.box(37.6, 55.7, 37.7, 55.8).difference(shapely.box(37.62, 55.72, 37.63, 55.73))
    shapes = [
        ring,
        None,
        shapely.Point(38, 55, 120),
        shapely.LineString(),
        shapely.MultiPoint([[39, 54], [40, 53]]),
    ] * copies
    frame = geopandas.GeoDataFrame({"lon": 1.0, "x": "a", "shape": shapes}, geometry="shape", crs=4326)
    frame.index += 7
    moved, wanted = geodatum.convert(frame, target_crs="wgs84/utm37n"), frame.to_crs(32637)
    assert moved.crs == wanted.crs and moved.geometry.name == "shape" and frame.crs == 4326
    pd.testing.assert_frame_equal(moved[["lon", "x"]], frame[["lon", "x"]])
    assert moved.has_z.equals(wanted.has_z) and moved.geom_type.equals(wanted.geom_type)
    got, right = (shapely.get_coordinates(own.geometry, include_z=True) for own in (moved, wanted))
    np.testing.assert_allclose(got, right, atol=1e-7, rtol=0)
    with pytest.raises(geodatum.GeodatumError, match="says that it is in"):
        geodatum.convert(frame, source_crs=4284, target_crs=32637)


@pytest.mark.parametrize(("source", "target", "place"), [(4156, 5513, (14.4, 50.1)), (4807, 27572, (0.5, 52.0))])
def test_a_geometry_has_the_axes_and_the_units_of_a_gis(source, target, place):
    frame = geopandas.GeoDataFrame(geometry=[shapely.Point(place)], crs=source)
    there = geodatum.convert(frame, target_crs=target)
    assert there.geometry[0].equals_exact(frame.to_crs(target).geometry[0], 1e-5)
    assert geodatum.convert(there, target_crs=pyproj.CRS(source)).geometry[0].equals_exact(frame.geometry[0], 1e-10)


def test_a_feature_is_not_torn_at_a_border_and_a_bad_one_loses_its_geometry():
    choma_to_bulawayo = [[26.98, -16.8], [28.58, -20.15]]
    frame = geopandas.GeoDataFrame(
        geometry=[shapely.LineString(choma_to_bulawayo), shapely.box(28, -20, 29, 95)], crs=4209
    )
    moved = geodatum.convert(frame, target_crs=4326, errors="nan")
    wanted = np.transpose(
        pyproj.Transformer.from_pipeline("EPSG:6906").transform(*np.transpose(choma_to_bulawayo)[::-1])
    )
    np.testing.assert_allclose(shapely.get_coordinates(moved.geometry[0]), wanted[:, ::-1], atol=1e-10, rtol=0)
    assert moved.geometry[1] is None


def test_a_fit_takes_and_moves_geodataframes():
    old = geopandas.GeoDataFrame({"name": list("ABCD")}, geometry=shapely.points([[0, 0], [90, 0], [80, 70], [0, 60]]))
    new = old.set_geometry(old.rotate(30, (0, 0)).translate(412_000, 6_181_000), crs=32637)
    plot = geopandas.GeoDataFrame(geometry=[shapely.box(10, 10, 30, 20)])
    moved = geodatum.fit(old, new, target_crs=32637).apply(plot)
    assert moved.crs == 32637
    assert moved.geometry[0].equals_exact(plot.rotate(30, (0, 0)).translate(412_000, 6_181_000)[0], 1e-7)


@pytest.mark.parametrize("switch", [gc.disable, gc.enable])
def test_the_garbage_collector_is_left_as_it_was(switch):
    frame = geopandas.GeoDataFrame(geometry=[shapely.Point(37, 55)], crs=4326)
    switch()
    geodatum.convert(frame, target_crs=32637)
    with pytest.raises(geodatum.GeodatumError, match="decimal degrees"):
        geodatum.convert(frame, target_crs=4326, output_angles="dms")
    assert gc.isenabled() == (switch is gc.enable)
