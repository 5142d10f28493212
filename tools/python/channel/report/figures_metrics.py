"""The paper's figures 4 and 5, and the node metrics that it describes without a figure."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..network import Network
from .drawing import COLOURS, NothingToShow, curve, finish, guide, panels
from .network_drawing import LAG, by_level, interval, lag_curve, lag_map, lag_text, link_matrix

MOST_DURATION_BINS = 40


def degree(figure: Figure, network: Network) -> None:
    mean, deviation, *maps = panels(figure, 2, 2)
    lag_curve(mean, network, "degree_mean")
    guide(mean, network.scalar("random_degree_mean"), label="well mixed")
    finish(mean, LAG, r"$\langle k \rangle$", legend="lower right")
    degrees = {way: by_level(network, network[f"degree_{way}"]) for way in ("in", "out")}
    highest = max(np.nan_to_num(values).max() for values in degrees.values())
    for axes, colour, (way, values) in zip(maps, COLOURS, degrees.items()):
        symbol = rf"$k^\mathrm{{{way.upper()}}}$"
        lag_curve(deviation, network, f"degree_{way}_std", color=colour, label=symbol)
        guide(deviation, network.scalar(f"random_degree_{way}_std"), color=colour)
        lag_map(axes, network, values, symbol, vmin=0, vmax=highest)
    finish(deviation, LAG, "standard deviation of $k$", legend="upper right")
    for axes in (mean, deviation):
        axes.set_ylim(bottom=0)


def _acceleration_trend(axes: Axes, network: Network) -> None:
    """Neighbouring bins are merged, each weighted by its residences, so that long ones are not all noise."""
    count = network["acceleration_count"].astype(float)
    used = int(np.flatnonzero(count)[-1]) + 1 if count.any() else 0
    if used:
        starts = np.arange(0, used, -(-used // MOST_DURATION_BINS))
        mean, error = (np.nan_to_num(network[f"acceleration_{name}_plus"]) for name in ("mean", "error"))
        sums = (count, count * np.nan_to_num(network["duration_mean_plus"]), count * mean,
                count * (count - 1) * error**2 + count * mean**2)
        n, duration, total, squares = (np.add.reduceat(values, starts) for values in sums)
        n = np.where(n > 0, n, np.nan)
        variance = np.maximum(squares - total**2 / n, 0) / np.where(n > 1, n - 1, np.nan)
        curve(axes, duration / n, total / n, 2 * np.sqrt(variance / n), marker="o", markersize=2)
    finish(axes, "$T_l^+$", r"$\overline{a_c^+}$")
    axes.update_datalim([(0, 0)])
    axes.margins(0.05)
    axes.set(xlim=(0, None), ylim=(0, None))


def links(figure: Figure, network: Network) -> None:
    length, residence, acceleration, spell = panels(figure, 2, 2)
    lag_map(length, network, by_level(network, network["link_length_out_plus"] / network["d0_plus"]),
            r"$D_w^\mathrm{OUT} / D_0$")
    link_matrix(residence, network, "residence_mean_plus", r"$\langle T_l^+ \rangle$, residences")
    _acceleration_trend(acceleration, network)
    link_matrix(spell, network, "link_duration_mean_plus", r"$\langle T_l^+ \rangle$, link spells")


def centrality(figure: Figure, network: Network) -> None:
    maps = {r"$s^\mathrm{IN}$": network["strength_in"],
            r"$s^\mathrm{OUT}$ without loops": network["strength_out_no_loops"],
            r"$D_w^\mathrm{IN} / D_0$": network["link_length_in_plus"] / network["d0_plus"]}
    *others, betweenness = panels(figure, 2, 2)
    for axes, (label, values) in zip(others, maps.items()):
        lag_map(axes, network, by_level(network, values), label)
    lag_map(betweenness, network, np.log10(1 + by_level(network, network["betweenness"])),
            r"$\log_{10}(1 + B)$")


def concentration(figure: Figure, network: Network) -> None:
    profile, history = panels(figure, 1, 2)
    y = network.level_centres
    band = interval(network, "concentration")
    curve(profile, y, network["concentration"][-1], None if band is None else band[-1], linewidth=0.6,
          label=lag_text(network.time_plus[-1]))
    curve(profile, y, network["concentration_mean"], interval(network, "concentration_mean"),
          label="mean of all samples")
    guide(profile, 1)
    gathers = np.nan_to_num(network["concentration"][-1]).max() > 5
    finish(profile, r"$y/\delta$", "concentration", log="y" if gathers else "")
    profile.set_xlim(-0.03, 2.03)
    with np.errstate(divide="ignore"):
        excess = np.maximum(np.log2(network["concentration"]), -10)
    reach = max(np.nan_to_num(excess).max(), 1)
    lag_map(history, network, excess, r"$\log_2$ concentration", cmap="RdBu_r", vmin=-reach, vmax=reach)


def releases(figure: Figure, network: Network) -> None:
    if "interval/degree_mean" not in network:
        raise NothingToShow("it needs two releases or more")
    count, width, correlation = panels(figure, 1, 3)
    lag_curve(count, network, "release_count", drawstyle="steps-pre")
    finish(count, LAG, "releases that reached the lag")
    count.set_ylim(bottom=0)
    lag_curve(width, network, "interval/degree_mean")
    finish(width, LAG, r"95% half-width of $\langle k \rangle$")
    lag_curve(correlation, network, "release_correlation", linestyle="none", marker=".")
    guide(correlation, 0)
    finish(correlation, LAG, "correlation of neighbours")
    correlation.set_ylim(-1, 1)
