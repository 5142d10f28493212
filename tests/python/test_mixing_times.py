"""Path statistics in Python, and the three measures of mixing on a diffusion whose time is known."""
from dataclasses import replace

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

import channel
from channel.report import figures_paths
from small_runs import RE_TAU, analyse, random_walk

# Steps of 0.1 δ each 10 wall units make D = 5 ν, and the walls are 2 Re_τ apart.
MIXING_TIME = (2 * RE_TAU)**2 / (5 * np.pi**2)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A random walk, and the exact variance of a scalar that starts in one half of the channel at t+ = 50."""
    position = np.repeat(random_walk(samples=130, tracers=6000), 2, axis=1)
    position[:, 1::2, 2] += 0.01 * np.exp(0.02 * np.arange(130))[:, None]
    folder = analyse(tmp_path_factory.mktemp("walk"), position, "network.levels=20",
                     "network.snapshots_per_doubling=4", "tracers.pair_distance_plus=1")
    time, modes = np.arange(0, 1500, 10.0), np.arange(1, 4000, 2)[:, None]
    decay = (2 / (np.pi * modes)**2 * np.exp(-2 * modes**2 * time / MIXING_TIME)).sum(axis=0)
    with h5py.File(folder / "statistics.h5", "w") as file:
        file.attrs["re_tau"] = RE_TAU
        file["y"] = file["u_mean"] = [0.0, 2.0]
        file["scalars/dye/series/time_plus"] = np.r_[0, 50 + time]
        file["scalars/dye/series/variance"] = np.r_[0, decay]
    return channel.open_run(folder)


def test_the_three_mixing_times_of_a_diffusion(run):
    times = {decay.measure: decay.mixing_time_plus / MIXING_TIME for decay in channel.mixing_decays(run)}
    assert times.pop("scalar dye") == pytest.approx(1 + np.log(8 / np.pi**2) / 2, rel=1e-3)
    assert times == pytest.approx({"network": 1, "dispersion": 1}, rel=0.1)
    figure = Figure()
    figures_paths.mixing_times(figure, run)
    assert [bar.get_width() for bar in figure.axes[1].patches] == [
        decay.mixing_time_plus for decay in channel.mixing_decays(run)]


@pytest.mark.parametrize("keys, decays", [
    ({"walls": "value", "bottom": "1", "top": "1"}, True), ({"walls": "value", "top": "1"}, False),
    ({"walls": "flux", "bottom": "1", "top": "1"}, False), ({"source": "uniform"}, False)])
def test_a_scalar_that_is_kept_uneven_has_no_mixing_time(run, keys, decays):
    driven = replace(run, summary={"case": {f"scalar.dye.{key}": value for key, value in keys.items()}})
    assert ("scalar dye" in [decay.measure for decay in channel.mixing_decays(driven)]) == decays


def test_the_labelled_dataset_has_the_walks_diffusivity_and_the_pairs_rate(run):
    data = run.dispersion().dataset()
    assert float(data.eddy_diffusivity_plus.sel(axis="x").mean()) == pytest.approx(5, rel=0.05)
    assert data.pair_growth_rate_plus.dims == ("time_plus", "level")
    np.testing.assert_allclose(data.pair_growth_rate_plus[1:], 0.002, rtol=1e-9)
    figure = Figure()
    figures_paths.pairs(figure, run.dispersion())
    lag, squared = figure.axes[0].lines[0].get_data()
    np.testing.assert_allclose(squared, np.exp(0.004 * lag), rtol=1e-9)
    with pytest.raises(channel.InputError, match="it holds tracers"):
        run.dispersion("heavy")
