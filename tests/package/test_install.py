"""The installed product works away from the checkout: programs, report, packages and the libraries."""
import json
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

import channel

BUILD = Path(os.environ["CHANNEL_BIN_DIR"]).parent
SOURCE = Path(__file__).resolve().parents[2]
RELEASE = SOURCE / "tests/fixtures/release_0.1/program"
CACHE = dict(re.findall(r"^(\w+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE))


def call(*command, cwd, status=0):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=900)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place and moved to another, as a package is."""
    folder = tmp_path_factory.mktemp("installed")
    call(CACHE["CMAKE_COMMAND"], "--install", BUILD, "--prefix", folder / "staged", cwd=folder)
    return (folder / "staged").rename(folder / "moved here")


def test_nothing_installed_points_into_the_checkout(prefix):
    scripts = [prefix / "bin/channel_report", *prefix.rglob("*.cmake")]
    assert len(scripts) > 3
    for script in scripts:
        assert f"{SOURCE}/" not in script.read_text() and f"{BUILD}/" not in script.read_text()


def test_the_programs_run_a_case_and_report_it(prefix, tmp_path):
    call(prefix / "bin/channel_dns", prefix / "share/channel/cases/smoke.ini",
         "--set", "output.directory=run", "--set", "time.duration_plus=5", cwd=tmp_path)
    assert json.loads((tmp_path / "run/summary.json").read_text())["status"] == "finished"
    (tmp_path / "link").symlink_to(prefix / "bin/channel_report")
    call(tmp_path / "link", "run", "--page-only", cwd=tmp_path)
    assert '<figure id="figure4">' in (tmp_path / "run/report/index.html").read_text()


def test_every_part_has_the_same_version(prefix):
    for program in ("channel_dns", "channel_net", "channel_report"):
        answer = call(prefix / "bin" / program, "--version", cwd=prefix)
        assert CACHE["CMAKE_PROJECT_VERSION"] in answer.split()


@pytest.fixture(scope="module")
def programs(prefix, tmp_path_factory):
    """The installed examples and release 0.1's, each in a folder of its name. One CMake run serves all."""
    folder = tmp_path_factory.mktemp("programs")
    examples = prefix / "share/doc/channel/docs/examples"
    projects = [examples / "random_walk", examples / "own_measurement", RELEASE]
    # A copy of the example that names one array when it saves, but not when it restores.
    source = (examples / "own_measurement/main.cpp").read_text()
    (folder / "forgetful.cpp").write_text(source.replace("!time_plus_.empty()", "!state.restoring()"))
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(all LANGUAGES CXX)\n"
        + "".join(f'add_subdirectory("{project}" {project.name})\n' for project in projects)
        + "find_package(channel REQUIRED)\nadd_executable(forgetful forgetful.cpp)\n"
        + "target_link_libraries(forgetful channel::dns)\n")
    sanitize = f"-fsanitize={CACHE['CHANNEL_SANITIZE']}" if CACHE["CHANNEL_SANITIZE"] else ""
    call(CACHE["CMAKE_COMMAND"], ".", f"-DCMAKE_PREFIX_PATH={prefix}",
         f"-DCMAKE_CXX_COMPILER={CACHE['CMAKE_CXX_COMPILER']}", f"-DCMAKE_CXX_FLAGS={sanitize}", cwd=folder)
    call(CACHE["CMAKE_COMMAND"], "--build", ".", "--parallel", "2", cwd=folder)
    return folder


def test_the_example_and_the_headers_of_release_0_1_still_compile(prefix, programs):
    assert (programs / "program/old_random_walk").is_file()
    for header in (RELEASE / "headers.txt").read_text().split():
        assert (prefix / "include/channel" / header).is_file(), header


def test_the_simulation_installs_two_headers_and_nothing_of_the_solver(prefix):
    assert {path.name for path in (prefix / "include/channel").iterdir()} == {
        "dns.hpp", "measurement.hpp", "io", "network"}
    assert {path.name for path in (prefix / "include/channel/io").iterdir()} == {"base", "hdf5", "network"}


def simulate(program, directory, *settings, ranks=1, status=0):
    """The tests' tiny case, with a row of tracers just outside each wall's layer of 30 wall units."""
    settings = (f"output.directory={directory}", "tracers.ny=23", "tracers.nz=16", "statistics.every_plus=1",
                *settings)
    words = [word for entry in settings for word in ([entry] if entry == "--fresh" else ["--set", entry])]
    launcher = [os.environ["CHANNEL_MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
    case = SOURCE / "tests/dns/tiny.ini"
    return call(*launcher, program, case, *words, cwd=directory.parent, status=status)


def read(path, *names):
    with h5py.File(path) as file:
        return [file[name][()] for name in names]


def trilinear_v(field, points):
    """Between the points of the 3/2-padded grid, 12 x 12, on which the tracers see the 8 x 8 modes."""
    y, v = read(field, "y", "v")
    to_padded = np.exp(2j * np.pi * np.outer(np.arange(13) / 12, np.fft.fftfreq(8, 1 / 8))) / 8
    padded = (to_padded @ np.fft.fft2(v) @ to_padded.T).real
    side = np.linspace(0, 1, 13)
    x, z = points[:, 0] / np.pi % 1, points[:, 2] / (np.pi / 2) % 1
    return RegularGridInterpolator((y, side, side), padded)(np.transpose([points[:, 1], z, x]))


@pytest.fixture(scope="module")
def own(programs):
    return programs / "own_measurement/own_measurement"


@pytest.fixture(scope="module")
def measured(own, tmp_path_factory):
    directory = tmp_path_factory.mktemp("own") / "run"
    simulate(own, directory, "output.fields_every_plus=8")
    return directory


def test_an_own_measurement_equals_what_the_saved_files_show(measured):
    count, speed, v_rms = read(measured / "arrivals.h5", "count", "speed", "v_rms")
    position, = read(measured / "trajectories.h5", "position")
    arrives = np.diff(np.logical_or.accumulate(100 * (1 - abs(position[:, :, 1] - 1)) <= 30), axis=0)
    assert count.tolist() == [0, *arrives.sum(axis=1)] and count[8] > 0
    points = position[8, arrives[7]]
    v = trilinear_v(measured / "fields/field_00000008.h5", points)
    assert speed[8] == pytest.approx(np.mean(v * np.sign(points[:, 1] - 1)), rel=1e-10)
    y, vv = read(measured / "statistics.h5", "y", "vv")
    assert np.mean(v_rms**2) == pytest.approx(vv[np.searchsorted(y, 0.3)], rel=1e-12)
    with h5py.File(measured / "arrivals.h5") as file:
        assert dict(file["speed"].attrs) == {"units": b"u_tau", "axes": b"time_plus"}
        assert b"layer_plus = 30" in file.attrs["case"]


def test_an_own_measurement_survives_a_stop_and_another_rank_count(own, measured, tmp_path):
    run = tmp_path / "run"
    simulate(own, run, "time.duration_plus=5", ranks=2)
    assert "Resuming" in simulate(own, run, ranks=3)
    names = ("time_plus", "count", "speed", "v_rms")
    for ours, whole in zip(read(run / "arrivals.h5", *names), read(measured / "arrivals.h5", *names)):
        np.testing.assert_allclose(ours, whole, rtol=0, atol=1e-11 * np.nanmax(abs(whole)))


def test_a_measurement_that_would_lose_stored_state_is_refused(programs, tmp_path):
    simulate(programs / "forgetful", tmp_path / "run", "time.duration_plus=5")
    message = simulate(programs / "forgetful", tmp_path / "run", status=2)
    assert "arrivals.has_been_there, which the measurement's state() did not name" in message


def test_a_measurement_may_join_a_run_and_leaves_its_results_as_they_are(prefix, own, measured, tmp_path):
    run, plain = tmp_path / "run", prefix / "bin/channel_dns"
    simulate(BUILD / "bin/channel_dns", run, "time.duration_plus=5")
    assert "lacks the measurement 'arrivals'" in simulate(own, run, "measure.arrivals.every_plus=2")
    assert read(run / "arrivals.h5", "time_plus")[0].tolist() == [6, 8, 10, 12]
    for file, name in (("field_final.h5", "u"), ("trajectories.h5", "position"), ("statistics.h5", "uv")):
        np.testing.assert_array_equal(*read(run / file, name), *read(measured / file, name))

    refusal = simulate(plain, run, status=2)
    assert "measure.arrivals.every_plus from 2 to not set: resume with the program" in refusal
    assert "layer_plus from 30 to 20" in simulate(own, run, "measure.arrivals.layer_plus=20", status=2)
    assert "is measure.arrivals.layer_plus" in simulate(own, run, "measure.arrivals.layer=2", status=2)
    simulate(plain, run, "time.duration_plus=0", "--fresh")
    assert (run / "previous.1/arrivals.h5").exists() and not (run / "arrivals.h5").exists()


def test_another_solver_links_the_network_library(programs, tmp_path):
    call(os.environ["CHANNEL_MPIEXEC"], "-n", "2", programs / "random_walk/random_walk", cwd=tmp_path)

    network = channel.open_run(tmp_path).network()
    assert network.level_counts().sum() == 40000
    assert network.headlines["mixing_time_plus"].value == pytest.approx((2 * 180 / math.pi)**2 / 10, rel=0.05)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="not a Debian system with dpkg-dev")
@pytest.mark.skipif(bool(CACHE["CHANNEL_SANITIZE"]), reason="a sanitizer build is not packaged")
@pytest.mark.skipif(bool(os.environ.get("CONDA_PREFIX")), reason="conda's libraries are not Debian packages")
def test_the_debian_package_holds_the_programs_and_names_its_needs(tmp_path):
    call(CACHE["CMAKE_CPACK_COMMAND"], "--config", BUILD / "CPackConfig.cmake", "-G", "DEB", cwd=tmp_path)
    package, = tmp_path.glob("*.deb")
    needs = call("dpkg-deb", "--field", package, "Depends", cwd=tmp_path)
    assert "libfftw3" in needs and "libhdf5" in needs and "python3-h5py" in needs
    call("dpkg-deb", "--extract", package, "root", cwd=tmp_path)
    for program in ("channel_dns", "channel_net", "channel_report"):
        assert program in call(tmp_path / "root/usr/bin" / program, "--help", cwd=tmp_path)
