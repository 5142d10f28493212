"""Several populations, networks and releases in one flow, and the example cases that show them."""

import configparser

import numpy as np
import pytest

from dns_support import ROOT, Run, datasets

EXAMPLES = sorted((ROOT / "cases/examples").glob("*.ini"))


def test_populations_do_not_disturb_each_other_or_the_flow(tmp_path):
    heavy = ("ny=4", "nz=3", "stokes_plus=5", "interpolation=lagrange6", "save_trajectories=true")
    alone = Run(tmp_path / "alone", *(f"tracers.{key}" for key in heavy))
    both = Run(tmp_path / "both", *(f"tracers.heavy.{key}" for key in heavy), "network.halves.levels=2",
               "network.halves.populations=heavy")
    alone()
    both()
    assert [entry["file"] for entry in both.summary["networks"]] == [
        "network.h5", "network.heavy.network.h5", "network.heavy.halves.h5"]
    np.testing.assert_array_equal(both.read("field_final.h5", "u"), alone.read("field_final.h5", "u"))
    np.testing.assert_allclose(both.read("trajectories.heavy.0.h5", "position"),
                               alone.read("trajectories.h5", "position"), atol=1e-13)
    counts = both.read("network.heavy.network.h5", "counts")
    np.testing.assert_array_equal(counts, alone.read("network.h5", "counts"))
    np.testing.assert_array_equal(both.read("network.heavy.halves.h5", "counts"),
                                  counts.reshape(-1, 2, 3, 2, 3).sum(axis=(2, 4)))


def test_the_spin_up_knows_nothing_of_the_tracers_and_their_samples(tmp_path):
    spin_up = ("spinup.duration_plus=3", "spinup.grids=6x13x6*2", "time.cfl=0.1")
    runs = Run(tmp_path / "one", *spin_up), Run(tmp_path / "other", *spin_up)
    runs[0]("time.duration_plus=0")
    runs[1]("time.duration_plus=0", "network.sample_plus=0.7", "tracers.lifetime_plus=7", "tracers.few.ny=3")
    np.testing.assert_array_equal(*(run.read("checkpoint.h5", "flow.velocity_y") for run in runs))


def test_repeated_releases_are_summed_by_lag(tmp_path):
    run = Run(tmp_path / "repeated", "tracers.release_every_plus=4", "tracers.lifetime_plus=6",
              "time.dt_plus=0.5")
    run()
    counts = np.zeros((7, 6, 6), int)
    files = ("trajectories.h5", "trajectories.tracers.1.h5", "trajectories.tracers.2.h5")
    for file, first, last in zip(files, (0, 4, 8), (6, 10, 12)):
        np.testing.assert_array_equal(run.read(file, "time_plus"), np.arange(first, last + 1))
        levels = (run.read(file, "position")[:, :, 1] * 3).astype(int)
        for lag, level in enumerate(levels):
            np.add.at(counts[lag], (levels[0], level), 1)
    np.testing.assert_array_equal(run.read("network.h5", "counts"), counts)
    np.testing.assert_array_equal(run.read("network.h5", "release_count"), [3, 3, 3, 3, 3, 2, 2])

    # A later release is the first release of a run that spins up for that long.
    late = Run(tmp_path / "late", "spinup.duration_plus=4", "spinup.hold_flow_rate=false", "time.dt_plus=0.5",
               "time.duration_plus=6")
    late()
    np.testing.assert_allclose(run.read(files[1], "position"), late.read("trajectories.h5", "position"),
                               atol=1e-12)


def made_small(case):
    """Keeps what the example shows, on a tiny grid with few tracers."""
    parser = configparser.ConfigParser()
    parser.read(case)
    settings = ["grid.nx=8", "grid.ny=25", "grid.nz=8", "spinup.duration_plus=1", "time.duration_plus=20"]
    for section in {"tracers", *(name for name in parser if name.startswith("tracers."))}:
        settings += [f"{section}.ny=50", f"{section}.nz=4"]
    if parser.has_option("tracers", "release_every_plus"):
        settings += ["tracers.release_every_plus=4", "tracers.lifetime_plus=10"]
    return settings


SHOWN = {
    "brownian_tracers": "dispersion.brownian.h5:eddy_diffusivity_plus",
    "cells": "network.tracers.xyz.h5:links/count",
    "dispersion": "dispersion.pairs.h5:pair_growth_rate_plus",
    "inertial_particles": "network.settling.network.h5:concentration",
    "interpolation": "network.quintic.network.h5:degree_mean",
    "large_communities": "network.tracers.columns.h5:library_modularity",
    "mixing_time": "network.h5:second_eigenvalue",
    "moving_walls": "statistics.h5:re_tau_top",
    "paraview": "fields/field_00000010.h5:paraview/u",
    "repeated_releases": "network.h5:interval/degree_mean",
    "scalars": "statistics.h5:scalars/dye/series/variance",
    "wall_layers": "network.tracers.layers.h5:residence_mean_plus",
}


@pytest.mark.parametrize("case", EXAMPLES, ids=lambda case: case.stem)
def test_example(tmp_path, case):
    run = Run(tmp_path, case=case)
    output = run(*made_small(case), status=None)
    if "igraph" in output and case.stem == "large_communities":
        pytest.skip("this build has no igraph")
    assert run.summary["status"] == "finished", output
    file, name = SHOWN[case.stem].split(":")
    assert np.isfinite(datasets(run / file)[name]).any()
