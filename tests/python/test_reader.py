"""The Python reader, on the real programs' files, against the trajectories that they came from."""
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import networkx
import numpy as np
import pytest

import channel
from small_runs import RE_TAU, analyse, random_walk, simulate

LEVELS = 8
POSITION = random_walk(samples=LEVELS, tracers=500)  # As many lags as levels: shapes cannot tell them apart.


def counted(sample):
    edges = np.linspace(0, 2, LEVELS + 1)
    return np.histogram2d(POSITION[0, :, 1], POSITION[sample, :, 1], bins=(edges, edges))[0]


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    return channel.open_run(analyse(
        tmp_path_factory.mktemp("walk"), POSITION, f"network.levels={LEVELS}",
        f"network.boxes.levels={LEVELS}", "network.boxes.cells_z=3", "network.boxes.cells_x=2",
        "network.boxes.snapshots_plus=0,30,70"))


@pytest.fixture(scope="module")
def flow(tmp_path_factory):
    return channel.open_run(simulate(
        tmp_path_factory.mktemp("flow"), "time.duration_plus=40", "output.label=coarse", "tracers.releases=3",
        "tracers.release_every_plus=10", "tracers.heavy.stokes_plus=5", "tracers.heavy.ny=4",
        "tracers.heavy.nz=4"))


@pytest.mark.parametrize("name", ["network", "boxes"])
def test_levels_and_summed_cells_give_the_counts_of_the_trajectories(walk, name):
    network = walk.network(name=name)
    assert np.array_equal(network.level_counts(31), counted(3))
    assert np.array_equal(network.level_counts(), counted(-1))
    assert np.allclose(network.level_weights(30), counted(3) / counted(3).sum(axis=1, keepdims=True))


@pytest.mark.parametrize("name, nodes", [("network", LEVELS), ("boxes", 6 * LEVELS)])
def test_networkx_finds_the_stored_metrics_in_the_graph(walk, tmp_path, name, nodes):
    graph = walk.network(name=name).graph(30)
    assert len(graph) == nodes and graph.graph["time_plus"] == 30
    assert graph.size("count") == 500
    betweenness = networkx.betweenness_centrality(graph, normalized=False)
    for node, stored in graph.nodes(data=True):
        assert graph.in_degree(node, "weight") == pytest.approx(stored["strength_in"])
        assert graph.out_degree(node) / nodes == pytest.approx(stored["degree_out"])
        assert betweenness[node] == pytest.approx(stored["betweenness"])
    networkx.write_graphml(graph, tmp_path / "graph.graphml")


def test_datasets_have_named_axes_and_units(walk):
    data = walk.network().dataset()
    assert np.array_equal(data.counts.sel(time_plus=30).transpose("start", "end"), counted(3))
    assert data.degree_out.dims == data.position_std.dims == ("time_plus", "level")
    assert data.degree_mean.dims == ("time_plus",) and data.d0_plus.dims == ("level",)
    assert data.first_activation_plus.dims == ("start", "end") and data.random_degree_mean.dims == ()
    assert data.y_plus[0] == pytest.approx(RE_TAU / LEVELS)
    assert data.time_plus.units == walk.network().units("time_plus") != ""
    assert list(walk.network(name="boxes").dataset(["entropy"]).entropy.sizes.items()) == [
        ("time_plus", 3), ("node", 6 * LEVELS)]


def test_no_dataset_of_the_programs_is_unknown_to_the_reader(walk, flow):
    for file in (*walk.files, *flow.files):
        assert [axis for axis in file.dataset().dims if axis.endswith("_0")] == []


def test_populations_label_and_intervals(flow):
    assert flow.label == "coarse" and flow.summary["status"] == "finished"
    assert [network.population for network in flow.networks] == ["tracers", "heavy"]
    assert flow.network("heavy").level_counts().sum() == 16
    assert flow.network().dataset().interval_degree_mean.dims == ("time_plus",)
    assert flow.network().headlines["residences"].value == flow.summary["headlines"]["residences"]["value"]
    with pytest.raises(channel.InputError, match="holds tracers/network, heavy/network"):
        flow.network("light")


def test_folding_keeps_the_lower_half_s_sign(flow):
    statistics = flow.statistics
    data = statistics.dataset()
    assert data.spectra_x_uu.dims == ("y", "kx") and data.series_energy.dims == ("time_plus",)
    assert statistics.wall_distance[-1] == pytest.approx(1)
    assert statistics.folded("uu")[3] == pytest.approx(float(data.uu[3] + data.uu[-4]) / 2)
    assert statistics.folded("viscous_stress")[0] == pytest.approx(float(data.series_wall_stress.mean()))


def test_a_run_without_its_summary_keeps_its_label(flow, tmp_path):
    shutil.copy(flow.directory / "network.h5", tmp_path)
    assert channel.open_run(tmp_path).label == "coarse"


def test_changed_newer_and_cut_files_are_refused(walk, tmp_path):
    path = Path(shutil.copy(walk.directory / "network.h5", tmp_path))
    network = channel.Network(path)
    with pytest.raises(channel.MissingDataset, match="no dataset /colour"):
        network["colour"]
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 2
        file["more"] = np.zeros(1000)
    with pytest.raises(channel.InputError, match="rewritten"):
        network["counts"]
    with pytest.raises(channel.InputError, match="format version 2"):
        channel.open_run(tmp_path)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(channel.InputError, match="network.h5: cannot be read"):
        channel.open_run(tmp_path)


def test_pip_installs_a_typed_package_that_needs_neither_xarray_nor_networkx(walk, tmp_path):
    pytest.importorskip("pip")
    pytest.importorskip("wheel")
    source = shutil.copytree(Path(channel.__file__).parents[1], tmp_path / "source")
    site = tmp_path / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                    "--no-compile", "--no-build-isolation", "--target", site, source], check=True)
    for name in ("channel/py.typed", "channel/report/page.css", "channel/report/slider.js",
                 "bin/channel_report"):
        assert (site / name).exists()
    script = ("import sys; sys.modules.update(xarray=None, networkx=None, scipy=None); "
              "import channel.report.contents; "
              "print(channel.__file__, channel.open_run(sys.argv[1]).network().level_counts().sum())")
    result = subprocess.run([sys.executable, "-c", script, walk.directory], cwd=site, check=True, text=True,
                            capture_output=True)
    assert result.stdout.strip() == f"{site}/channel/__init__.py 500"
