"""Prints how the walls' communities grow and break up in single releases, as means with 95% intervals.

Usage: compare_releases.py RUN RUN...
Each RUN holds one release, as `channel_net build` makes it from that release's trajectories.
This script needs SciPy.
"""
from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from scipy import stats

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
import channel  # noqa: E402
from channel.files import Array, InputError  # noqa: E402
from channel.network import Network  # noqa: E402
from compare_mixing import LAGS_PLUS, amount, print_table  # noqa: E402

OWN, EDGE = "modularity_{}", "community_edge_{}_plus"


def of_walls(network: Network, name: str) -> Array:
    """[lag, wall], for the dataset whose name takes "bottom" or "top"."""
    return np.column_stack([network[name.format(wall)] for wall in ("bottom", "top")])


def is_lost(own: Array) -> Array:
    """At each lag: has a wall's part of the modularity, `own` [lag, wall], fallen to a tenth of its peak?"""
    after_peak = np.arange(len(own))[:, None] > np.nanargmax(own, axis=0)
    return np.asarray((after_peak & (own < np.nanmax(own, axis=0) / 10)).any(axis=1))


def losses(lags: Array, own: Array) -> tuple[float, float]:
    """The first lag at which a wall's community is lost, and that from which one always is; or NaN."""
    analysed = np.isfinite(own).all(axis=1)
    lags, lost = lags[analysed], is_lost(own[analysed])
    lasting = np.logical_and.accumulate(lost[::-1])[::-1]
    return next(iter(lags[lost]), np.nan), next(iter(lags[lasting]), np.nan)


def mean_of(values: Array) -> str:
    """With Student's interval. Blank unless every release has a value."""
    if not np.isfinite(values).all():
        return ""
    return amount(values.mean(), stats.t.ppf(0.975, len(values) - 1) * stats.sem(values))


def main(directories: list[str]) -> None:
    networks = [channel.open_run(directory).network() for directory in directories]
    lags = networks[0].time_plus
    for directory, network in zip(directories, networks):
        if network.attributes.get("releases", 1) > 1:
            raise InputError(f"{directory} holds several releases. Build each one's network with channel_net")
        if network.time_plus.shape != lags.shape or not np.allclose(network.time_plus, lags):
            raise InputError(f"{directory} has other snapshots than {directories[0]}")
        if OWN.format("top") not in network or np.isnan(of_walls(network, OWN)).all():
            raise InputError(f"{directory} has no communities")
    own = np.array([of_walls(network, OWN) for network in networks])
    edges = np.array([of_walls(network, EDGE) for network in networks])
    edges[np.array([is_lost(release) for release in own])] = np.nan
    snapshots = sorted({networks[0].snapshot(lag) for lag in (*LAGS_PLUS, None)})
    print_table(["at τ+", *(f"{lag:.0f}" for lag in lags[snapshots])],
                [["edge of the walls' communities", *(mean_of(edges[:, t].mean(axis=1)) for t in snapshots)],
                 ["q_bottom + q_top", *(mean_of(own[:, t].sum(axis=1)) for t in snapshots)]])
    times = np.array([losses(lags, release) for release in own]).T
    print_table(["a wall's community is lost", "at τ+", "in each release"],
                [[name, mean_of(values), ", ".join(f"{lag:.0f}".replace("nan", "not yet") for lag in values)]
                 for name, values in zip(("for the first time", "until the end"), times)])


if __name__ == "__main__":
    try:
        if len(sys.argv) < 3:
            raise InputError(__doc__)
        main(sys.argv[1:])
    except InputError as problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
