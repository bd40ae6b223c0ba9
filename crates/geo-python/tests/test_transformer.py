"""Expected values are PROJ's."""

import multiprocessing
import pickle
import struct
import threading
from pathlib import Path

import geodatum
import numpy as np
import pyproj
import pytest
from numpy.testing import assert_allclose, assert_array_equal

PROJ = pyproj.Transformer.from_pipeline(
    "+proj=pipeline +step +inv +proj=tmerc +lon_0=39 +x_0=7500000 +ellps=krass +step +proj=cart +ellps=krass"
    " +step +proj=helmert +x=23.57 +y=-140.95 +z=-79.8 +ry=-0.35 +rz=-0.79 +s=-0.22 +convention=coordinate_frame"
    " +step +inv +proj=cart +ellps=WGS84 +step +proj=utm +zone=37 +ellps=WGS84"
)
TO_UTM = geodatum.Transformer(28407, pyproj.CRS(32637), via="EPSG:5044", height_kind="ellipsoidal")


def grid(count):
    return np.random.default_rng(1).uniform([7.4e6, 6e6, 0], [7.6e6, 6.2e6, 500], (count, 3)).T


def close(got, want, tolerance=1e-7):
    assert_allclose(got, want, rtol=0, atol=tolerance, strict=True)


@pytest.mark.parametrize("count", [0, 12, 250_000])
def test_arrays_agree_with_proj_and_are_left_alone(count):
    given = grid(count)
    given.flags.writeable = False
    close(np.array(TO_UTM.transform(*given)), np.array(PROJ.transform(*given.copy())))
    close(np.array(TO_UTM.transform(*TO_UTM.transform(*given), inverse=True)), given)


def test_any_shape_stride_and_type():
    given = grid(24).round()
    want = np.array(PROJ.transform(*given))
    cube = given.reshape(3, 2, 3, 4).transpose(0, 3, 1, 2)[:, ::-2]
    close(np.array(TO_UTM.transform(*cube)), want.reshape(3, 2, 3, 4).transpose(0, 3, 1, 2)[:, ::-2])
    close(np.array(TO_UTM.transform(given[0].astype(">i4"), list(given[1]), given[2].astype(object))), want)
    alone = TO_UTM.transform(*given[:, 0].tolist())
    assert [type(value) for value in alone] == [float] * 3
    close(np.array(alone), want[:, 0])
    close(np.array(TO_UTM.transform(*given[:2])), np.array(PROJ.transform(*given[:2])))


@pytest.mark.filterwarnings("ignore::geodatum.GeodatumWarning")
def test_strict_refuses_swapped_axes():
    with pytest.raises(geodatum.GeodatumError, match="longitude first"):
        geodatum.Transformer(4326, 28407, strict=True).transform(55.7, 37.6)


def test_world_systems_get_a_shift_that_serves_every_continent():
    places = [[-70.0, 20.0, 150.0], [-30.0, 60.0, -33.0]]
    moved = geodatum.Transformer("itrf2014", "wgs84", strict=True).transform(*places)
    close(np.array(moved), np.array(pyproj.Transformer.from_crs(9000, 4326, always_xy=True).transform(*places)), 1e-9)


@pytest.mark.filterwarnings("ignore::geodatum.GeodatumWarning")
def test_a_bad_point_is_named_or_becomes_nan():
    to_utm = geodatum.Transformer("wgs84", "wgs84/utm37n")
    with pytest.raises(ValueError, match="index 1") as refusal:
        to_utm.transform([39, 39], [0, 95])
    assert pickle.loads(pickle.dumps(refusal.value)).code == "bad-point"
    masked = np.ma.array([0.0, 1.0], mask=[False, True])
    assert_array_equal(to_utm.transform(39, masked, errors="nan"), [[500_000, np.nan], [0, np.nan]])


@pytest.mark.parametrize(
    "coordinates", [([1, 2], [1, 2, 3]), ("55", 37), (1j, 2), ([[1], [2, 3]], 1), (10**400, 1), ({}, 1), (None, None)]
)
def test_what_is_no_coordinates_is_refused(coordinates):
    with pytest.raises(geodatum.GeodatumError):
        TO_UTM.transform(*coordinates)


def test_geocentric_coordinates_need_and_give_three():
    with pytest.raises(ValueError, match="no point has a height"):
        geodatum.Transformer("wgs84", "wgs84/xyz").transform(0, 0)
    to_xyz = geodatum.Transformer("wgs84", "wgs84/xyz", accept=["height-missing"])
    with pytest.warns(geodatum.GeodatumWarning, match="0 would be taken") as heard:
        assert to_xyz.transform(0, 0) == (6378137, 0, 0)
    assert (heard[0].message.code, heard[0].filename) == ("height-missing", __file__)
    with pytest.raises(ValueError, match="three"):
        to_xyz.transform(6378137, 0, inverse=True)


def test_each_place_gets_its_own_shift():
    transformer = pickle.loads(pickle.dumps(geodatum.Transformer("EPSG:4209", "wgs84")))
    longitudes, _ = transformer.transform([26.98, 31.05], [-16.8, -17.83])
    assert longitudes == pytest.approx([26.980006985838, 31.049921582797], abs=1e-9)  # PROJ 9.9
    assert (transformer.shift.via, transformer.shift_at(26.98, -16.8).via) == ("", "EPSG:1120")


@pytest.mark.filterwarnings("ignore::geodatum.GeodatumWarning")
def test_the_area_fixes_the_shift_for_every_chunk_and_machine():
    areas = (2.0, 46.0, 3.0, 47.0), (7.0, 60.0, 8.0, 61.0)
    shifts = set()
    for area in areas:
        transformer = geodatum.Transformer("EPSG:4230", "wgs84", area=area)
        copy = pickle.loads(pickle.dumps(transformer))
        assert copy.shift == transformer.shift
        assert copy.transform(*area[:2], 0) == transformer.transform(*area[:2], 0)
        shifts.add(transformer.shift.via)
    assert len(shifts) == 2


def test_points_beyond_the_shifts_area_are_warned_of():
    with pytest.warns(geodatum.GeodatumWarning) as heard:
        geodatum.Transformer("sk42", "wgs84", via="EPSG:5044").transform(15.0, 50.0)
    assert "outside-shift-area" in [warning.message.code for warning in heard]


def test_each_point_has_its_epoch_and_velocity():
    place, years = np.array([4_200_000.0, 170_000, 4_780_000]), [2005.0, 2025.0]
    to_etrf = geodatum.Transformer("itrf2014/xyz", "EPSG:7930", epoch=2015)
    want = [pyproj.Transformer.from_crs(7789, 7930).transform(*place, year)[:3] for year in years]
    close(np.transpose(to_etrf.transform(*place, epoch=years)), np.array(want), 1e-4)

    onwards = geodatum.Transformer("itrf2014/xyz", "itrf2014/xyz", epoch=2010, target_epoch=2025)
    velocity = np.array([-0.013, 0.018, 0.010])
    moved = onwards.transform(*place, velocity=velocity)
    close(np.array(moved), place + 15 * velocity)
    for call in [lambda: onwards.transform(*place), lambda: to_etrf.transform(*place, velocity=velocity)]:
        with pytest.raises(ValueError, match="velocit"):
            call()


def test_a_geoid_serves_heights_and_pickles():
    Path("geoid.gtx").write_bytes(struct.pack(">4d2i4f", 47, 10, 2, 2, 2, 2, 44, 46, 48, 50))
    over = geodatum.Transformer("EPSG:4937", "EPSG:4258", target_geoid=Path("geoid.gtx"))
    close(np.array(pickle.loads(pickle.dumps(over)).transform(11, 48, 500)), np.array([11, 48, 453.0]))
    with pytest.raises(ValueError, match="outside"):
        over.transform(20, 48, 500)


def test_zones_for_each_point_need_a_table():
    with pytest.raises(ValueError, match="zone"):
        geodatum.Transformer("wgs84", "wgs84/utm")


def test_threads_share_a_transformer():
    given, results = grid(300_000), []
    threads = [threading.Thread(target=lambda: results.append(TO_UTM.transform(*given))) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert_array_equal(results, [TO_UTM.transform(*given)] * 3)


def first_easting(count):
    return TO_UTM.transform(*grid(count))[0][0]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_finds_its_own_threads():
    want = first_easting(300_000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(first_easting, [300_000]).get(timeout=60) == want


def test_one_point_gets_what_it_gets_among_others():
    for systems, point in [
        ((4326, 32637), (39.0, 55.0)),
        ((4230, 4326), (-3.7, 40.42, 600)),
        ((4326, 4978), (10, 50, 7.0)),
    ]:
        transformer = geodatum.Transformer(*systems)
        wanted = tuple(column[0] for column in transformer.transform(*([value] for value in point)))
        assert [transformer.transform(*point) for _ in range(2)] == [wanted] * 2
        assert transformer.transform(*(np.array([value]) for value in point))[0].shape == (1,)

    to_grid = geodatum.Transformer(4326, 27700)
    to_grid.transform(-1.0, 52.0)
    with pytest.raises(geodatum.GeodatumError, match="exchanged"):
        to_grid.transform(52.0, -1.0)
    named = geodatum.Transformer(4230, 4326, via=1275)
    named.transform(2.35, 48.85)
    with pytest.warns(geodatum.GeodatumWarning, match="outside"):
        named.transform(25.0, 60.2)


def test_bounds_agree_with_proj():
    ours, theirs = geodatum.Transformer(4326, 32633), pyproj.Transformer.from_crs(4326, 32633, always_xy=True)
    box = ours.transform_bounds(12, 50, 18, 54)
    assert box == pytest.approx(theirs.transform_bounds(12, 50, 18, 54, densify_pts=255), abs=1e-6)
    back = theirs.transform_bounds(*box, densify_pts=255, direction="INVERSE")
    assert ours.transform_bounds(*box, inverse=True) == pytest.approx(back, abs=1e-10)


def test_an_epoch_and_a_geoid_are_asked_for_when_points_need_them():
    point, epochs = (3.1e6, 1.01e6, 5.462e6), [2000.0, 2030.0]
    undated = pickle.loads(pickle.dumps(geodatum.Transformer(7789, 7930, via=8405)))
    with pytest.raises(geodatum.GeodatumError, match="`epoch`"):
        undated.transform(*point)
    wanted = pyproj.Transformer.from_pipeline("EPSG:8405").transform(*([value] * 2 for value in point), epochs)[:3]
    np.testing.assert_allclose(undated.transform(*point, epoch=epochs), wanted, atol=1e-6, rtol=0)
    alone = geodatum.Transformer(4326, 4258, epoch=2030).transform(10.0, 50.0)
    assert geodatum.Transformer(4326, 4258).transform(10.0, 50.0, epoch=2030) == pytest.approx(alone, abs=1e-12)

    to_sea_level = geodatum.Transformer(4979, "EPSG:4326+3855")
    assert to_sea_level.transform(10.0, 50.0) == (10.0, 50.0)
    with pytest.raises(geodatum.GeodatumError, match="egm08"):
        to_sea_level.transform(10.0, 50.0, 100.0)


def test_velocities_in_millimetres_and_pyprojs_names_are_refused():
    later = geodatum.Transformer(7789, 7789, epoch=2010, target_epoch=2020)
    with pytest.raises(geodatum.GeodatumError, match="millimetres"):
        later.transform(3.1e6, 1.01e6, 5.462e6, velocity=[-13, 18, 10])
    with pytest.raises(TypeError, match="inverse=True"):
        later.transform(0.0, 0.0, direction="INVERSE")
    with pytest.raises(TypeError, match="always comes first"):
        geodatum.Transformer(4326, 32633, always_xy=True)
    with pytest.raises(TypeError, match=r"geodatum\.Transformer\(source, target\)"):
        geodatum.Transformer.from_crs(4326, 32633)
