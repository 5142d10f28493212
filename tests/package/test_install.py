"""The installed product works away from the checkout: programs, report, packages and the network library."""
import json
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import channel

BUILD = Path(os.environ["CHANNEL_BIN_DIR"]).parent
SOURCE = Path(__file__).resolve().parents[2]
CACHE = dict(re.findall(r"^(\w+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE))


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=900)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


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


def test_another_solver_links_the_network_library(prefix, tmp_path):
    sanitize = f"-fsanitize={CACHE['CHANNEL_SANITIZE']}" if CACHE["CHANNEL_SANITIZE"] else ""
    call(CACHE["CMAKE_COMMAND"], prefix / "share/doc/channel/docs/examples/random_walk",
         f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_COMPILER={CACHE['CMAKE_CXX_COMPILER']}",
         f"-DCMAKE_CXX_FLAGS={sanitize}", cwd=tmp_path)
    call(CACHE["CMAKE_COMMAND"], "--build", ".", cwd=tmp_path)
    call(os.environ["CHANNEL_MPIEXEC"], "-n", "2", "./random_walk", cwd=tmp_path)

    network = channel.open_run(tmp_path).network()
    assert network.level_counts().sum() == 40000
    assert network.headlines["mixing_time_plus"].value == pytest.approx((2 * 180 / math.pi)**2 / 10, rel=0.05)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="not a Debian system with dpkg-dev")
@pytest.mark.skipif(bool(CACHE["CHANNEL_SANITIZE"]), reason="a sanitizer build is not packaged")
def test_the_debian_package_holds_the_programs_and_names_its_needs(tmp_path):
    call(CACHE["CMAKE_CPACK_COMMAND"], "--config", BUILD / "CPackConfig.cmake", "-G", "DEB", cwd=tmp_path)
    package, = tmp_path.glob("*.deb")
    needs = call("dpkg-deb", "--field", package, "Depends", cwd=tmp_path)
    assert "libfftw3" in needs and "libhdf5" in needs and "python3-h5py" in needs
    call("dpkg-deb", "--extract", package, "root", cwd=tmp_path)
    for program in ("channel_dns", "channel_net", "channel_report"):
        assert program in call(tmp_path / "root/usr/bin" / program, "--help", cwd=tmp_path)
