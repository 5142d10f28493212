"""Several runs or populations on common axes: wall units in the upper row, outer units in the lower."""
from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..network import Network
from ..reference import Reference
from ..statistics import Statistics
from .drawing import COLOURS, curve, finish, guide, literal, panels
from .figures_flow import Y_PLUS, folded_with_band, overlay, reference_key
from .network_drawing import LAG, interval, wall_distance_plus

OUTER_LAG = r"$\tau\,u_\tau/\delta$"
OUTER_Y = r"$y/\delta$"
LINE_STYLES = ("-", "--", ":", "-.")
DEGREE = {"degree_mean": r"$\langle k \rangle$", "degree_in_std": r"standard deviation of $k^\mathrm{IN}$",
          "degree_out_std": r"standard deviation of $k^\mathrm{OUT}$"}
MIXING = {"second_eigenvalue": r"$|\lambda_2|$", "entropy_mean": "mean network entropy", "modularity": "$Q$"}


def _style(place: int) -> dict[str, Any]:
    return {"color": COLOURS[place % len(COLOURS)],
            "linestyle": LINE_STYLES[place // len(COLOURS) % len(LINE_STYLES)]}


def _under_key(figure: Figure, names: Sequence[str]) -> Figure:
    """Puts the legend at the top and returns the rest of the figure."""
    columns = max(1, min(4, 110 // (8 + max(len(name) for name in names))))
    key_inches = 0.08 + 0.16 * -(-len(names) // columns)
    figure.set_figheight(figure.get_figheight() + key_inches)
    key, rest = figure.subfigures(2, 1, height_ratios=(key_inches, figure.get_figheight() - key_inches))
    handles = [Line2D([], [], label=literal(name), **_style(place)) for place, name in enumerate(names)]
    key.legend(handles=handles, loc="lower center", ncol=columns, borderaxespad=0)
    return rest


def lag_curves(figure: Figure, networks: Mapping[str, Network], labels: Mapping[str, str]) -> None:
    every = panels(_under_key(figure, list(networks)), 2, len(labels), sharey="col")
    for (name, label), wall, outer in zip(labels.items(), every, every[len(labels):]):
        for place, network in enumerate(networks.values()):
            for axes, scale in ((wall, 1), (outer, network.re_tau)):
                curve(axes, network.time_plus / scale, network[name], interval(network, name),
                      **_style(place))
        finish(wall, LAG, label)
        finish(outer, OUTER_LAG, label)


def concentration(figure: Figure, networks: Mapping[str, Network]) -> None:
    wall, outer = panels(_under_key(figure, list(networks)), 1, 2)
    highest = 0.0
    for place, network in enumerate(networks.values()):
        values, y = network["concentration_mean"], network.level_centres
        highest = max(highest, np.nan_to_num(values).max())
        band = interval(network, "concentration_mean")
        for half in (y <= 1, y > 1):
            curve(wall, wall_distance_plus(network, y)[half], values[half],
                  None if band is None else band[half], **_style(place))
        curve(outer, y, values, band, **_style(place))
    for axes, label, log in ((wall, Y_PLUS, "x"), (outer, OUTER_Y, "")):
        guide(axes, 1)
        axes.margins(x=0.02)
        finish(axes, label, "mean concentration", log=log + ("y" if highest > 5 else ""))


def flow(figure: Figure, flows: Mapping[str, Statistics], references: Sequence[Reference]) -> None:
    labels = {"u_mean": "$U^+$", "uu": r"$u_\mathrm{rms}^+$", "vv": r"$v_\mathrm{rms}^+$",
              "uv": r"$\overline{uv}^+$"}
    every = panels(_under_key(figure, list(flows)), 2, len(labels), sharey="col")
    for (name, label), wall, outer in zip(labels.items(), every, every[len(labels):]):
        root = name in ("uu", "vv")
        for place, statistics in enumerate(flows.values()):
            for axes, scale in ((wall, statistics.re_tau), (outer, 1)):
                curve(axes, statistics.wall_distance * scale, *folded_with_band(statistics, name, root),
                      **_style(place))
        for axes in (wall, outer):
            overlay(axes, references, name, "k", root, outer=axes is outer)
        finish(wall, Y_PLUS, label, log="x")
        wall.set_xlim(left=0.5)
        finish(outer, OUTER_Y, label)
    reference_key(every[len(labels)], references, "lower right")
