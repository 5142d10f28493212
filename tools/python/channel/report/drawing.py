"""The figures' style, and strokes that cope with values that are all undefined."""
from __future__ import annotations

from string import ascii_lowercase
from typing import Any, Sequence

import numpy as np
from matplotlib import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..files import Array

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#777777"
STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"], "mathtext.fontset": "stix", "font.size": 9,
    "axes.titlesize": 9, "axes.titlelocation": "left", "axes.titley": 1.0, "axes.titlepad": 4,
    "axes.linewidth": 0.6, "axes.prop_cycle": cycler(color=COLOURS), "axes.formatter.useoffset": False,
    "axes.xmargin": 0, "lines.linewidth": 1.1, "lines.markersize": 3,
    "legend.edgecolor": "none", "legend.framealpha": 0.7, "legend.borderpad": 0.2,
    "legend.fontsize": 8, "legend.handlelength": 1.8, "legend.labelspacing": 0.25,
    "xtick.direction": "in", "ytick.direction": "in", "xtick.labelsize": 8, "ytick.labelsize": 8,
    "image.origin": "lower", "image.interpolation": "nearest", "pdf.fonttype": 42,
}


class NothingToShow(Exception):
    """A figure does not apply to this run; the message says why."""


def literal(text: str) -> str:
    """A user's text, such that Matplotlib neither reads it as mathematics nor hides it from a legend."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def number(value: float, digits: int = 3) -> str:
    """Without an exponent where a reader would not write one."""
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e9 else f"{value:.{digits}g}"


def spread(items: Sequence[int] | Array, most: int) -> list[int]:
    """At most `most` of the items, evenly spaced, with the first and the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int)
    return [int(items[place]) for place in places]


def panels(figure: Figure, rows: int, columns: int, **options: Any) -> list[Axes]:
    """Axes in reading order, lettered (a), (b), ..."""
    result = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for axes, letter in zip(result, ascii_lowercase):
        axes.set_title(f"({letter})")
    return result


def subtitle(axes: Axes, text: str) -> None:
    axes.set_title(f"{axes.get_title('left')} {text}".strip())


def say_undefined(axes: Axes, text: str = "not defined in this run") -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=GREY)
    axes.tick_params(which="both", left=False, bottom=False, labelleft=False, labelbottom=False)


def curve(axes: Axes, x: Array, y: Array, half_width: Array | None = None, **style: Any) -> None:
    """A line through the defined points, in a band of ± half_width."""
    defined = np.isfinite(x) & np.isfinite(y)
    if not defined.any():
        return
    if defined.sum() < 4:
        style.setdefault("marker", "o")
    line, = axes.plot(x[defined], y[defined], **style)
    if half_width is not None and np.isfinite(half_width[defined]).any():
        axes.fill_between(x[defined], (y - half_width)[defined], (y + half_width)[defined],
                          color=line.get_color(), alpha=0.25, linewidth=0)


def _power_of_ten(value: float, _position: int | None = None) -> str:
    return f"{value:g}" if 1e-3 <= value <= 1e4 else rf"$\mathregular{{10^{{{np.log10(value):.0f}}}}}$"


def label_logarithmic(axis: Any, low: float, high: float) -> None:
    """Plain labels at the decades, and at 2 and 5 as well on a short axis."""
    if high < 60 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    else:
        axis.set_major_formatter(FuncFormatter(_power_of_ten))
    axis.set_minor_formatter(NullFormatter())


def finish(axes: Axes, xlabel: str, ylabel: str, log: str = "", legend: str | None = "best") -> None:
    """Labels a panel of curves; `log` holds "x", "y" or both. An empty panel says so."""
    axes.set(xlabel=xlabel, ylabel=ylabel)
    data = [line.get_xydata() for line in axes.lines if line.get_transform() == axes.transData]
    if not data:
        say_undefined(axes)
        return
    for name, values in zip("xy", np.concatenate(data).T):
        positive = values[values > 0]
        if name in log and positive.size and positive.min() < positive.max():
            (axes.set_xscale if name == "x" else axes.set_yscale)("log", nonpositive="mask")
            label_logarithmic(axes.xaxis if name == "x" else axes.yaxis, positive.min(), positive.max())
    if legend and axes.get_legend_handles_labels()[0]:
        axes.legend(loc=legend)


def guide(axes: Axes, value: float, **style: Any) -> None:
    """A horizontal line at an expected value."""
    if np.isfinite(value):
        axes.axhline(value, **{"color": GREY, "linewidth": 0.7, "linestyle": "--", **style})


def colour_bar(axes: Any, mappable: Any, label: str, **options: Any) -> None:
    bar = np.ravel(axes)[0].figure.colorbar(mappable, ax=axes, label=label, pad=0.02, **options)
    if bar.ax.get_yscale() == "log":
        label_logarithmic(bar.ax.yaxis, bar.vmin, bar.vmax)
    elif bar.ax.get_xscale() == "log":
        label_logarithmic(bar.ax.xaxis, bar.vmin, bar.vmax)


def edges_around(centres: Array) -> Array:
    """Edges of the cells of a map, halfway between its points."""
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    return np.concatenate([centres[:1], (centres[1:] + centres[:-1]) / 2, centres[-1:]])


def mean_of_defined(values: Array, axis: int | tuple[int, ...]) -> Array:
    defined = np.isfinite(values)
    count = defined.sum(axis=axis)
    return np.where(count > 0, np.where(defined, values, 0).sum(axis=axis) / np.maximum(count, 1), np.nan)
