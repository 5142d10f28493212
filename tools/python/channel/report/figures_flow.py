"""Flow statistics, folded about the centreline, with bands of two standard errors and reference symbols."""
from __future__ import annotations

from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..files import Array
from ..reference import Reference
from ..statistics import Statistics
from .drawing import (COLOURS, GREY, NothingToShow, colour_bar, curve, edges_around, finish, guide,
                      label_logarithmic, literal, number, panels, say_undefined, spread, subtitle)

Y_PLUS = "$y^+$"
MARKERS = "os^Dv<>"
SYMBOLS_PER_CURVE = 28
BUDGET_TERMS = ("production", "dissipation", "turbulent_transport", "pressure_transport", "viscous_diffusion")
ROUND_OFF_ENERGY = 1e-24


def reference_name(reference: Reference) -> str:
    return reference.name + (f", Reτ = {number(reference.re_tau, 4)}" if reference.re_tau else "")


def _symbols(references: Sequence[Reference]) -> dict[str, dict[str, Any]]:
    """The files of one database, such as chan180.means and chan180.kbal, share a symbol."""
    names = dict.fromkeys(reference_name(reference) for reference in references)
    return {name: {"marker": MARKERS[place % len(MARKERS)], "linestyle": "none", "markerfacecolor": "none",
                   "markeredgewidth": 0.6} for place, name in enumerate(names)}


def overlay(axes: Axes, references: Sequence[Reference], name: str, colour: str, root: bool = False,
            outer: bool = False) -> None:
    for reference in references:
        if name in reference.profiles and (reference.re_tau or not outer):
            rows = spread(np.flatnonzero(reference.y_plus > 0), SYMBOLS_PER_CURVE)
            values = reference.profiles[name][rows]
            axes.plot(reference.y_plus[rows] / (reference.re_tau if outer else 1),
                      np.sqrt(np.abs(values)) if root else values, color=colour,
                      **_symbols(references)[reference_name(reference)])


def reference_key(axes: Axes, references: Sequence[Reference], place: str) -> None:
    """Adds the references' symbols to a panel's legend."""
    handles = axes.get_legend_handles_labels()[0]
    handles += [Line2D([], [], color="k", label=literal(name), **style)
                for name, style in _symbols(references).items()]
    if handles:
        axes.legend(handles=handles, loc=place)


def folded_with_band(statistics: Statistics, name: str, root: bool = False) -> tuple[Array, Array]:
    """A profile or its square root, and two standard errors of it; d√v = dv / 2√v, and at most √dv."""
    values, band = statistics.folded(name), 2 * statistics.folded_error(name)
    if root:
        values = np.sqrt(np.maximum(values, 0))
        band = np.fmin(band / np.where(values > 0, 2 * values, np.nan), np.sqrt(band))
    return values, band


def _profiles(axes: Axes, statistics: Statistics, references: Sequence[Reference], labels: dict[str, str],
              root: bool = False) -> None:
    for colour, (name, label) in zip(COLOURS, labels.items()):
        curve(axes, statistics.wall_distance * statistics.re_tau, *folded_with_band(statistics, name, root),
              color=colour, label=label)
        overlay(axes, references, name, colour, root)


def profiles(figure: Figure, statistics: Statistics, references: Sequence[Reference]) -> None:
    mean, intensity, stress, vorticity = panels(figure, 2, 2)
    _profiles(mean, statistics, references, {"u_mean": "this run"})
    if statistics.re_tau > 30:
        y_plus = np.geomspace(10, statistics.re_tau, 8)
        mean.plot(y_plus, np.log(y_plus) / 0.41 + 5.2, ":", color=GREY, label=r"$\ln(y^+)/0.41 + 5.2$")
    finish(mean, Y_PLUS, "$U^+$", log="x", legend=None)
    reference_key(mean, references, "upper left")
    mean.set(xlim=(min(0.5, statistics.re_tau / 100), None), ylim=(0, 1.2 * mean.get_ylim()[1]))

    _profiles(intensity, statistics, references, {c + c: rf"${c}_\mathrm{{rms}}^+$" for c in "uvw"},
              root=True)
    finish(intensity, Y_PLUS, "r.m.s. velocity", legend="upper right")

    for colour, name, label in zip(COLOURS, ("uv", "viscous_stress", "total_stress"),
                                   (r"$\overline{uv}$", r"$\nu\,dU/dy$", "total")):
        if statistics.wall_speed == 0:
            curve(stress, statistics.y, statistics[name], 2 * statistics[f"error/{name}"], color=colour,
                  label=label)
        else:
            curve(stress, statistics.wall_distance, *folded_with_band(statistics, name), color=colour,
                  label=label)
    overlay(stress, references, "uv", COLOURS[0], outer=True)
    if statistics.wall_speed == 0:
        stress.plot((0, 2), (1, -1), "--", color="k", linewidth=0.6, label=r"$1 - y/\delta$")
    finish(stress, r"$y/\delta$", "shear stress",
           legend="center right" if statistics.wall_speed else "upper center")

    _profiles(vorticity, statistics, references,
              {f"vorticity_{c}{c}_plus": rf"$\omega_{{{c},\mathrm{{rms}}}}^+$" for c in "xyz"}, root=True)
    finish(vorticity, Y_PLUS, "r.m.s. vorticity", legend="upper right")
    for axes in (intensity, vorticity):
        axes.set(xlim=(0, statistics.re_tau), ylim=(0, None))


def whole_channel(figure: Figure, statistics: Statistics, _references: Sequence[Reference]) -> None:
    groups = ({"u_mean": "$U$"}, {c + c: rf"$\overline{{{c}{c}}}$" for c in "uvw"},
              {"uv": r"$-\overline{uv}$", "viscous_stress": r"$\nu\,dU/dy$", "total_stress": "total"})
    for axes, labels, title in zip(panels(figure, 1, 3), groups, ("$U$", "variance", "shear stress")):
        for name, label in labels.items():
            values = -statistics[name] if name == "uv" else statistics[name]
            curve(axes, statistics.y, values, 2 * statistics[f"error/{name}"], label=label)
        finish(axes, r"$y/\delta$", title, legend="best" if len(labels) > 1 else None)


def moments(figure: Figure, statistics: Statistics, references: Sequence[Reference]) -> None:
    for axes, name, gaussian in zip(panels(figure, 1, 2), ("skewness", "flatness"), (0, 3)):
        _profiles(axes, statistics, references, {f"{name}_{c}": f"${c}$" for c in "uvw"})
        guide(axes, gaussian, label="Gaussian")
        finish(axes, Y_PLUS, name, log="xy" if name == "flatness" else "x")


def budget(figure: Figure, statistics: Statistics, references: Sequence[Reference]) -> None:
    terms, residual = panels(figure, 1, 2, width_ratios=(1.7, 1))
    _profiles(terms, statistics, references,
              {f"budget/{term}_plus": term.replace("_", " ") for term in BUDGET_TERMS})
    guide(terms, 0)
    finish(terms, Y_PLUS, "loss and gain, wall units", legend=None)
    reference_key(terms, [item for item in references if any("budget/" in name for name in item.profiles)],
                  "upper right")
    terms.set_xlim(0, min(100, statistics.re_tau))
    _profiles(residual, statistics, (), {"budget/residual_plus": "residual"})
    guide(residual, 0)
    residual.margins(x=0.02)
    finish(residual, Y_PLUS, "sum of the terms", legend=None)


def _premultiplied(axes: Axes, statistics: Statistics, along: str, k_plus: Array) -> None:
    """k E(k) = mode number × the mode's share of the stress."""
    values = (statistics.folded(f"spectra/{along}_uu")[1:, 1:] * np.arange(1, len(k_plus) + 1))[:, ::-1]
    y_plus = statistics.wall_distance[1:] * statistics.re_tau
    if min(values.shape) < 2:
        say_undefined(axes)
        return
    wavelength = 2 * np.pi / k_plus[::-1]
    mesh = axes.pcolormesh(np.exp(edges_around(np.log(wavelength))), np.exp(edges_around(np.log(y_plus))),
                           values, cmap="magma_r", rasterized=True)
    axes.set(xscale="log", yscale="log", xlabel=rf"$\lambda_{along}^+$", ylabel=Y_PLUS,
             ylim=(min(1, y_plus[-1] / 10), None))
    label_logarithmic(axes.xaxis, wavelength[0], wavelength[-1])
    label_logarithmic(axes.yaxis, *axes.get_ylim())
    colour_bar(axes, mesh, f"$k_{along} E_{{uu}}^+$")


def spectra(figure: Figure, statistics: Statistics, _references: Sequence[Reference]) -> None:
    if not np.nan_to_num(statistics["spectra/x_uu"]).max() > ROUND_OFF_ENERGY:
        raise NothingToShow("the flow has no fluctuations")
    y_plus = statistics.wall_distance * statistics.re_tau
    rows = (1 + int(np.argmin(np.abs(y_plus[1:] - 15))), len(y_plus) - 1)
    every = panels(figure, 2, 3)
    for along, (*lines, plane) in zip("xz", (every[:3], every[3:])):
        k_plus = statistics[f"spectra/k{along}"][1:] / statistics.re_tau
        for axes, row in zip(lines, rows):
            for c in "uvw":
                # A dataset holds each mode's share; the density is that over the modes' spacing.
                share = statistics.folded(f"spectra/{along}_{c}{c}")[row, 1:]
                curve(axes, k_plus, np.where(share > ROUND_OFF_ENERGY, share / k_plus[:1], np.nan),
                      label=f"$E_{{{c}{c}}}$")
            finish(axes, f"$k_{along}^+$", "$E^+$", log="xy", legend="lower left")
            subtitle(axes, f"{Y_PLUS} = {number(y_plus[row])}")
        _premultiplied(plane, statistics, along, k_plus)


def history(figure: Figure, statistics: Statistics, _references: Sequence[Reference]) -> None:
    labels = {"bulk_velocity": "$U_b^+$", "wall_stress": "wall stress", "energy": "kinetic energy"}
    for axes, (name, label) in zip(panels(figure, 1, 3), labels.items()):
        curve(axes, statistics["series/time_plus"], statistics[f"series/{name}"], linewidth=0.8)
        if name == "wall_stress":
            guide(axes, 1)
        finish(axes, "$t^+$", label)
