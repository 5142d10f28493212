"""The paper's figures 1 to 3: the network's definition, its matrix, and the spread of each level."""
from __future__ import annotations

from math import lgamma

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from ..files import Array
from ..network import Network
from .drawing import (COLOURS, colour_bar, curve, finish, guide, number, panels, say_undefined, spread,
                      subtitle)
from .network_drawing import (LAG, LEVEL_COLOURS, WEIGHT_COLOURS, example_levels, lag_curve, lag_text,
                              link_matrix, logarithmic, matrix, release_text)

BANDS = 6
MOST_DOTS = 20000


def _group_starts(levels: int, groups: int) -> Array:
    """The first level of each of at most `groups` runs of neighbouring levels, and `levels` itself."""
    return np.array(spread(range(levels + 1), groups + 1))


def _later_clouds(network: Network) -> list[int]:
    """The kept clouds after the release, or the one at the release if there is no other."""
    if "cloud/time_plus" not in network:
        return []
    lags = network["cloud/time_plus"]
    return [cloud for cloud, lag in enumerate(lags) if lag > 0] or list(range(len(lags)))


def _cloud(axes: Axes, network: Network, cloud: int, along: str, level_colours: Array) -> None:
    position, start = network.read("cloud/position", cloud), network["cloud/start_level"]
    # In the order of their ids, the upper levels would cover the lower ones.
    shown = np.random.default_rng(0).permutation(np.flatnonzero(start >= 0))[:MOST_DOTS]
    axes.scatter(position[shown, "xyz".index(along)], position[shown, 1], c=level_colours[start[shown]],
                 s=np.clip(6000 / max(len(shown), 1), 0.6, 8), linewidths=0, rasterized=True)
    axes.margins(x=0.03)
    axes.set(xlabel=rf"${along}/\delta$", ylabel=r"$y/\delta$", ylim=(0, 2), yticks=(0, 1, 2))


def _band_graph(axes: Axes, counts: Array, heights: Array, colours: Array) -> None:
    """Upward links arc to the right and downward ones to the left; a ring around a node is its loop."""
    weights = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    for start, end in zip(*np.nonzero(weights)):
        width = 0.15 + 4 * weights[start, end]
        if start == end:
            axes.scatter(0, heights[start], s=150, facecolors="none", edgecolors=[colours[start]],
                         linewidths=0.6 * width, zorder=2)
        else:
            axes.add_patch(FancyArrowPatch(
                (0, heights[start]), (0, heights[end]), connectionstyle="arc3,rad=0.42", arrowstyle="-|>",
                mutation_scale=5, shrinkA=7, shrinkB=7, linewidth=width, color=colours[start]))
    axes.scatter(np.zeros(len(heights)), heights, s=40, c=colours, edgecolors="k", linewidths=0.5, zorder=3)
    axes.set(xlim=(-1, 1), ylim=(0, 2))
    axes.set_axis_off()


def definition(figure: Figure, network: Network) -> None:
    starts = _group_starts(network.levels, BANDS)
    edges = network.level_edges[starts]
    colours = colormaps[LEVEL_COLOURS](np.linspace(0.08, 0.92, len(edges) - 1))
    clouds = _later_clouds(network)
    lags = network["cloud/time_plus"][clouds] if clouds else network.time_plus[-1] * np.array([0.05, 0.25])
    release, later, *graphs = figure.subplots(1, 5, width_ratios=(1, 1.7, 0.6, 0.9, 0.9))

    if clouds:
        for axes, cloud, along in ((release, 0, "z"), (later, clouds[0], "x")):
            for low, high, colour in zip(edges, edges[1:], colours):
                axes.axhspan(low, high, color=colour, alpha=0.15, linewidth=0)
            _cloud(axes, network, cloud, along, np.repeat(colours, np.diff(starts), axis=0))
            axes.set_title(("" if axes is later else "(a) ") + lag_text(network["cloud/time_plus"][cloud]))
        later.set(ylabel="", yticklabels=[])
    else:
        release.set_title("(a)")
        for axes in (release, later):
            say_undefined(axes, "no cloud kept")

    graphs[0].set_title("(b)")
    for axes, lag in zip(graphs, (0, lags[0], lags[:2][-1])):
        counts = np.add.reduceat(np.add.reduceat(network.level_counts(lag), starts[:-1]), starts[:-1], axis=1)
        _band_graph(axes, counts, (edges[1:] + edges[:-1]) / 2, colours)
        axes.text(0.5, -0.03, lag_text(network.time_plus[network.snapshot(lag)]), transform=axes.transAxes,
                  ha="center", va="top")


def _poisson(axes: Axes, network: Network) -> None:
    values, share = network["count_value"], network["count_distribution"]
    seen = share > 0
    axes.bar(values[seen], share[seen], width=0.7, color=COLOURS[5], label="links")
    curve(axes, values, network["count_poisson"], color="k", marker="o", linewidth=0.6,
          label=f"Poisson, $\\lambda$ = {number(network['poisson_mean'][-1])}")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.margins(0.02, 0.3)
    finish(axes, r"$N_{i \to j}$", "probability", legend="upper right")
    axes.set_ylim(bottom=0)
    axes.set_title(f"(c) {lag_text(network.time_plus[-1])}")


def evolution(figure: Figure, network: Network) -> None:
    left, right = figure.subfigures(1, 2, width_ratios=(1, 1.55))
    activation, poisson = left.subplots(2, 1)
    activation.set_title("(a)")
    link_matrix(activation, network, "first_activation_plus", "$T_0^+$", lambda _: PowerNorm(0.5, vmin=0))
    _poisson(poisson, network)

    clouds = spread(_later_clouds(network), 4)
    lags = (network["cloud/time_plus"][clouds] if clouds else
            network.time_plus[sorted({network.snapshot(network.time_plus[-1] / n) for n in (100, 20, 4, 1)})])
    weights = np.array([network.level_weights(lag) for lag in lags])
    rows = right.subplots(len(lags), 2, squeeze=False, width_ratios=(1, 1.9))
    for row, (left_axes, right_axes) in enumerate(rows):
        image = matrix(left_axes, network, weights[row], norm=logarithmic(weights), cmap=WEIGHT_COLOURS,
                       aspect="auto")
        left_axes.set_title(("(b) " if row == 0 else "") + lag_text(lags[row]))
        if clouds:
            _cloud(right_axes, network, clouds[row], "x", colormaps[LEVEL_COLOURS](network.level_centres / 2))
        else:
            say_undefined(right_axes, "no cloud kept")
        if len(rows) < 3:
            left_axes.set_box_aspect(1)
            right_axes.set_box_aspect(1 / 1.9)
        if row + 1 < len(rows):
            left_axes.set_xlabel("")
            right_axes.set_xlabel("")
    colour_bar(rows[-1, 0], image, "$W_{ij}$", location="bottom", aspect=12)
    if clouds:
        key = rows[-1, 1].scatter([], [], c=[], cmap=LEVEL_COLOURS, vmin=0, vmax=2)
        colour_bar(rows[-1, 1], key, r"start $y/\delta$", location="bottom", aspect=23)


def beta_density(x: Array, alpha: float, beta: float) -> Array:
    """x^(α−1) (1−x)^(β−1) / B(α, β)"""
    log_beta_function = lgamma(alpha) + lgamma(beta) - lgamma(alpha + beta)
    return np.exp((alpha - 1) * np.log(x) + (beta - 1) * np.log1p(-x) - log_beta_function)


def _binned_density(network: Network, index: int, level: int) -> tuple[Array, Array]:
    """Neighbouring levels are joined until the tracers fill about √n bins."""
    mass = np.nan_to_num(network.read("position_pdf", (index, level))) * np.diff(network.level_edges) / 2
    if not mass.any():
        return np.zeros(1), np.full(1, np.nan)
    tracers = network.read("tracers_by_start", index).reshape(network.levels, -1)[level].sum()
    reach = np.ptp(np.flatnonzero(mass)) + 1
    starts = _group_starts(network.levels, round(network.levels / reach * np.sqrt(tracers)))
    edges = network.level_edges[starts] / 2
    return (edges[1:] + edges[:-1]) / 2, np.add.reduceat(mass, starts[:-1]) / np.diff(edges)


def _densities(axes: Axes, network: Network, level: int) -> None:
    x = np.linspace(0, 1, 801)[1:-1]
    # The lags at which a channel's tracers pass from a narrow cloud to a uniform one, in outer units.
    last = network.time_plus[-1]
    lags = [*(np.array([0.7, 1.5, 4]) * min(network.re_tau, last / 8)), last]
    top = 0.0
    for colour, index in zip(COLOURS, sorted({network.snapshot(lag) for lag in lags})):
        centres, density = _binned_density(network, index, level)
        curve(axes, centres, density, color=colour, linewidth=0.8, marker="o", markersize=2,
              label=lag_text(network.time_plus[index]))
        top = max(top, np.nan_to_num(density).max())
        alpha, beta = (float(network.read(name, (index, level))) for name in ("beta_alpha", "beta_beta"))
        if alpha > 0 and beta > 0 and np.isfinite(alpha + beta):
            curve(axes, x, beta_density(x, alpha, beta), color=colour, linestyle="--")
    finish(axes, r"$y/2\delta$", "probability density", legend="upper right")
    axes.set(xlim=(0, 1), ylim=(0, 1.25 * top or 1))
    subtitle(axes, release_text(network, level))


def distributions(figure: Figure, network: Network) -> None:
    near_wall, centre, deviation, parameters = panels(figure, 2, 2)
    for axes, level, colour in zip((near_wall, centre), example_levels(network), COLOURS):
        _densities(axes, network, level)
        name = release_text(network, level)
        lag_curve(deviation, network, "position_std", level, color=colour, label=name)
        lag_curve(deviation, network, "beta_std", level, color=colour, linestyle=":", linewidth=1.6)
        lag_curve(parameters, network, "beta_alpha", level, color=colour, label=rf"$\alpha$, {name}")
        lag_curve(parameters, network, "beta_beta", level, color=colour, linestyle="--",
                  label=rf"$\beta$, {name}")
    guide(deviation, 12**-0.5, label=r"uniform, $\sqrt{1/12}$")
    finish(deviation, LAG, r"standard deviation of $y/2\delta$", log="x")
    guide(parameters, 1)
    finish(parameters, LAG, r"$\alpha$, $\beta$", log="xy", legend="upper right")


def goodness_of_fit(figure: Figure, network: Network) -> None:
    mean, beta, poisson = panels(figure, 1, 3)
    for level in example_levels(network):
        lag_curve(mean, network, "position_mean", level, label=release_text(network, level))
    finish(mean, LAG, r"mean of $y/2\delta$", log="x")
    for test, name in (("ks", "Kolmogorov–Smirnov"), ("sound", "sound test")):
        lag_curve(beta, network, f"beta_{test}_accepted", label=name)
        lag_curve(poisson, network, f"poisson_{test}_p", label=name, linestyle="none", marker=".")
    finish(beta, LAG, "share of levels accepted as Beta", log="x", legend="upper left")
    guide(poisson, 0.05)
    finish(poisson, LAG, "$p$ of the Poisson test", legend="upper left")
    for axes in (beta, poisson):
        axes.set(ylim=(-0.03, 1.3), yticks=np.linspace(0, 1, 6))
