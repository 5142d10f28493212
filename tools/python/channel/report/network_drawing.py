"""Panels that the figures of a network share: curves against the lag, maps of levels, matrices."""
from __future__ import annotations

from typing import Any, Callable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, Normalize

from ..files import Array
from ..network import Network
from .drawing import (colour_bar, curve, edges_around, label_logarithmic, mean_of_defined, number,
                      say_undefined)

LAG = r"$\tau^+$"
# Without the palest shades, which could not be told from the white of no link.
WEIGHT_COLOURS = ListedColormap(colormaps["magma_r"](np.linspace(0.1, 1, 256)))
LEVEL_COLOURS = "turbo"


def lag_text(lag_plus: float) -> str:
    return f"{LAG} = {number(lag_plus)}"


def wall_distance_plus(network: Network, y: Array) -> Array:
    return np.minimum(y, 2 - y) * network.re_tau


def release_text(network: Network, level: int) -> str:
    return f"$y_0^+$ = {number(wall_distance_plus(network, network.level_centres)[level], 4)}"


def example_levels(network: Network) -> tuple[int, int]:
    """The paper's two, the second and the last below the centre, or the nearest that have tracers."""
    started = network.read("tracers_by_start", 0).reshape(network.levels, -1).sum(axis=1)
    held = np.flatnonzero(started) if started.any() else np.arange(network.levels)
    centre = max(int(np.searchsorted(network.level_centres, 1 + 1e-9)) - 1, 0)
    near_wall = 1 if centre > 1 else 0
    return int(held[np.argmin(np.abs(held - near_wall))]), int(held[np.argmin(np.abs(held - centre))])


def by_level(network: Network, values: Array) -> Array:
    """[lag][node] averaged over the cells of each level."""
    return mean_of_defined(values.reshape(len(values), network.levels, -1), axis=2)


def interval(network: Network, name: str) -> Array | None:
    """Half-widths of the 95% intervals, if the run had several releases."""
    return network[f"interval/{name}"] if f"interval/{name}" in network else None


def lag_curve(axes: Axes, network: Network, name: str, column: int | None = None, **style: Any) -> None:
    values, half_width = network[name], interval(network, name)
    if column is not None:
        values, half_width = values[:, column], None if half_width is None else half_width[:, column]
    curve(axes, network.time_plus, values, half_width, **style)


def level_axis(axis: Any, network: Network, label: str = "$y^+$", nodes_per_level: int = 1) -> None:
    """Every level is drawn equally high, and the ticks give the distance from the nearest wall."""
    places = np.linspace(0, network.levels, 5)
    distances = wall_distance_plus(network, np.interp(places, range(network.levels + 1), network.level_edges))
    axis.set_ticks(places * nodes_per_level + 0.5, [number(distance) for distance in distances])
    axis.set_label_text(label)


def lag_map(axes: Axes, network: Network, values: Array, label: str | None, log: bool = False,
            **style: Any) -> None:
    """[lag][level] as colours, over the lags at which it is defined. No label, no colour bar."""
    computed = np.isfinite(values).any(axis=1)
    if log and computed[1:].sum() > 1:
        computed[0] = False
        axes.set_xscale("log")
        label_logarithmic(axes.xaxis, *network.time_plus[computed][[0, -1]])
    if not computed.any():
        axes.set(xlabel=LAG, ylabel=label)
        say_undefined(axes)
        return
    mesh = axes.pcolormesh(edges_around(network.time_plus[computed]), np.arange(network.levels + 1) + 0.5,
                           np.ma.masked_invalid(values[computed].T), rasterized=True, **style)
    axes.set_xlabel(LAG)
    level_axis(axes.yaxis, network)
    if label:
        colour_bar(axes, mesh, label)


def logarithmic(values: Array) -> LogNorm:
    positive = values[np.isfinite(values) & (values > 0)]
    low, high = (positive.min(), positive.max()) if positive.size else (0.1, 1)
    return LogNorm(min(low, high / 3), high)


def matrix(axes: Axes, network: Network, values: Array, **style: Any) -> Any:
    """[start][end] with the paper's axes: the start as a wall distance, the end as a number from 1."""
    size = len(values)
    image = axes.imshow(np.ma.masked_invalid(values), extent=(0.5, size + 0.5, 0.5, size + 0.5), **style)
    level_axis(axes.yaxis, network, "start $y^+$", size // network.levels)
    axes.set_xticks(sorted({1, (size + 1) // 2, size}))
    axes.set_xlabel("end level" if size == network.levels else "end cell")
    return image


def link_matrix(axes: Axes, network: Network, name: str, label: str,
                scale: Callable[[Array], Normalize] = logarithmic) -> None:
    """One of the N × N datasets, which a large network does not have."""
    values = network[name] if name in network else np.empty(0)
    if np.isfinite(values).any():
        image = matrix(axes, network, values, norm=scale(values), aspect="auto")
        colour_bar(axes, image, label)
    else:
        say_undefined(axes, f"not kept for {network.nodes} nodes" if name not in network else "no links")
