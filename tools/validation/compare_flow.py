"""Prints a run's flow statistics beside published ones as a Markdown table, and plots them.

Usage: compare_flow.py RUN PICTURE REFERENCE...
A reference is a file, or several files of one simulation joined by commas.
"""
from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
import channel  # noqa: E402
from channel.files import Array, InputError  # noqa: E402
from channel.reference import Reference  # noqa: E402
from channel.statistics import Statistics  # noqa: E402

STRESSES = {"uu": "u'", "vv": "v'", "ww": "w'"}
BUDGET = ["production", "dissipation", "turbulent_transport", "pressure_transport", "viscous_diffusion"]


def read_simulation(argument: str) -> Reference:
    parts = [channel.read_reference(path) for path in argument.split(",")]
    y_plus = parts[0].y_plus
    profiles = {name: np.interp(y_plus, part.y_plus, values)
                for part in parts for name, values in part.profiles.items()}
    return Reference(parts[0].name, parts[0].re_tau, y_plus, profiles)


def peak(y_plus: Array, values: Array) -> float:
    """The top of the parabola through the highest point and its neighbours."""
    top = int(np.clip(values.argmax(), 1, len(values) - 2))
    a, b, c = np.polyfit(y_plus[top - 1:top + 2], values[top - 1:top + 2], 2)
    return float(c - b * b / (4 * a))


def figures_of(profiles: Reference) -> dict[str, float]:
    """A profile that stops short of the centreline is continued as a parabola."""
    y = profiles.y_plus / (profiles.re_tau or profiles.y_plus[-1])
    u = profiles.profiles["u_mean"]
    centre = float(np.polyfit((1 - y[-3:]) ** 2, u[-3:], 1)[1])
    y, u = np.r_[0, y, 1], np.r_[0, u, centre]
    figures = {"bulk velocity": float(np.diff(y) @ (u[1:] + u[:-1]) / 2), "centreline velocity": centre}
    for name, symbol in STRESSES.items():
        figures[f"peak {symbol}"] = peak(profiles.y_plus, profiles.profiles[name]) ** 0.5
    return figures


def print_table(statistics: Statistics, ours: Reference, references: list[Reference]) -> None:
    errors = {"bulk velocity": statistics.scalar("error/bulk_velocity"),
              "centreline velocity": statistics.scalar("error/centreline_velocity")}
    for name, symbol in STRESSES.items():
        top = ours.profiles[name].argmax()
        errors[f"peak {symbol}"] = statistics.folded_error(name)[top] / (2 * ours.profiles[name][top] ** 0.5)
    print("| quantity | ours |", " | ".join(reference.name for reference in references), "|")
    print("| --- " * (2 + len(references)) + "|")
    for key, value in figures_of(ours).items():
        theirs = [figures_of(reference)[key] for reference in references]
        cells = [f"{other:.3f}: {value / other - 1:+.1%} ± {errors[key] / other:.1%}" for other in theirs]
        print(f"| {key} | {value:.3f} ± {errors[key]:.3f} |", " | ".join(cells), "|")

    production = ours.profiles["budget/production_plus"].max()
    balances = [("total_stress", 1 - statistics.wall_distance, 1, "of the wall stress"),
                ("budget/residual_plus", 0, production, "of the peak production")]
    print(f"\nMeasured Re_tau: {statistics.scalar('re_tau_measured'):.1f}")
    for name, exact, scale, meaning in balances:
        deviation = np.abs(statistics.folded(name) - exact) / scale
        error = statistics.folded_error(name)[deviation.argmax()] / scale
        print(f"Largest deviation of {name}: {deviation.max():.1%} ± {error:.1%} {meaning}")


def plot(path: str, ours: Reference, references: list[Reference]) -> None:
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    panels = [("U+", ["u_mean"], 1), ("u'+, v'+, w'+", list(STRESSES), 0.5),
              ("energy budget, wall units", [f"budget/{term}_plus" for term in BUDGET], 1)]
    for index, (label, names, power) in enumerate(panels):
        axes = figure.add_subplot(1, 3, index + 1)
        for number, source in enumerate([ours, *references]):
            for name in set(names) & set(source.profiles):
                axes.semilogx(source.y_plus[1:], source.profiles[name][1:] ** power, label=source.name,
                              color=f"C{number}", linestyle=["-", "--", ":"][min(number, 2)])
        axes.set(xlabel="y+", ylabel=label, xlim=(1, ours.y_plus[-1]))
        if index == 0:
            axes.legend(frameon=False)
    figure.savefig(path, dpi=90)


def main(directory: str, picture: str, arguments: list[str]) -> None:
    run = channel.open_run(directory)
    statistics = run.statistics
    if statistics is None:
        raise InputError(f"{directory} has no statistics.h5")
    names = ["u_mean", *STRESSES, *(f"budget/{term}_plus" for term in BUDGET)]
    ours = Reference(f"ours, {run.label}" if run.label else "ours", statistics.re_tau,
                     statistics.re_tau * statistics.wall_distance,
                     {name: statistics.folded(name) for name in names})
    references = [read_simulation(argument) for argument in arguments]
    for reference in references:
        if not {"u_mean", *STRESSES} <= set(reference.profiles):
            raise InputError(f"{reference.name} needs the mean velocity and the three normal stresses")
    print_table(statistics, ours, references)
    plot(picture, ours, references)


if __name__ == "__main__":
    try:
        if len(sys.argv) < 4:
            raise InputError(__doc__)
        main(sys.argv[1], sys.argv[2], sys.argv[3:])
    except InputError as problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
