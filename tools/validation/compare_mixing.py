"""Prints the mixing results of runs beside the paper's as Markdown tables, and plots their course.

Usage: compare_mixing.py PICTURE REFERENCE RUN...
REFERENCE is a published profile of v'. Each population gets a column.
The runs need one network of equal levels without cells.
"""
from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
import channel  # noqa: E402
from channel.files import Array, InputError  # noqa: E402
from channel.network import Headline, Network  # noqa: E402
from channel.report.drawing import number  # noqa: E402
from channel.report.headlines import PAPER, headlines_of  # noqa: E402
from channel.report.network_drawing import interval  # noqa: E402
from channel.run import Run  # noqa: E402

# Where the paper reads its curves.
LAGS_PLUS = (100, 500, 1000, 2000, 4000, 6000)
CURVES = ("position_std_mean", "degree_mean", "degree_in_std", "degree_out_std", "near_wall_degree_deficit",
          "start_correlation", "modularity_bottom", "modularity_top", "community_edge_bottom_plus",
          "community_edge_top_plus")


def name_of(run: Run, network: Network | None = None) -> str:
    population = network.population if network and len(run.networks) > 1 else ""
    return ", ".join(part for part in (run.directory.name, population, run.label) if part)


def print_table(heads: list[str], rows: list[list[str]]) -> None:
    for cells in (heads, ["---"] * len(heads), *rows):
        print("|", " | ".join(cells), "|")
    print()


def amount(value: float, half_width: float | None) -> str:
    return f"{value:.4g}" + (f" ± {number(half_width, 2)}" if half_width and np.isfinite(half_width) else "")


def cell(headline: Headline, releases: int) -> str:
    if headline.value is None:
        return headline.status.replace("_", " ")
    some = headline.releases not in (None, releases)
    return amount(headline.value, headline.half_width) + f" ({headline.releases} of {releases})" * some


def print_curves(name: str, network: Network) -> None:
    """At the paper's lags and at the last, so that no rule of ours stands between the two sets of curves."""
    snapshots = sorted({network.snapshot(lag) for lag in (*LAGS_PLUS, None)})
    rows = []
    for key in CURVES:
        values, widths = network[key], interval(network, key)
        rows.append([key, *(amount(values[t], None if widths is None else widths[t]) for t in snapshots)])
    print_table([f"{name}, at τ+", *(f"{lag:.0f}" for lag in network.time_plus[snapshots])], rows)


def fixed_cut_modularity(network: Network) -> Array:
    """q_bottom + q_top at each lag, if the wall communities are the paper's: all within δ/2 of a wall."""
    weights = network["counts"] / np.maximum(network["tracers_by_start"], 1)[:, :, None]
    weights /= weights.sum(axis=(1, 2), keepdims=True)
    total: Array = np.zeros(len(weights))
    for inside in (network.level_centres < 0.5, network.level_centres > 1.5):
        expected = weights[:, inside].sum(axis=(1, 2)) * weights[:, :, inside].sum(axis=(1, 2))
        total += weights[:, inside][:, :, inside].sum(axis=(1, 2)) - expected
    return total


def residences_by_flux(network: Network, y_plus: Array, variance: Array) -> tuple[float, float]:
    """Their number, and the wall levels' mean over the others', for evenly spread tracers and a Gaussian v.

    Tracers cross a plane, in each direction, at their density times v' / sqrt(2π) (Rice, 1944).
    """
    edges = network.level_edges * network.re_tau
    distance = np.minimum(edges, edges[-1] - edges)
    flux = np.sqrt(np.interp(distance, y_plus, variance) / (2 * np.pi))
    entries, heights = flux[:-1] + flux[1:], np.diff(edges)
    count = entries.sum() * network.attributes["tracers"] / edges[-1] * network.time_plus[-1]
    wall = heights[[0, -1]].sum() / entries[[0, -1]].sum()
    return float(count), float(wall / (heights[1:-1].sum() / entries[1:-1].sum()))


def residence_rows(runs: list[Run], reference: str) -> list[list[str]]:
    published = channel.read_reference(reference)
    if "vv" not in published.profiles:
        raise InputError(f"{reference} has no profile of v'")
    variance = published.profiles["vv"]
    found = [(published.name, residences_by_flux(runs[0].network(), published.y_plus, variance))]
    for run in runs:
        if flow := run.statistics:
            y_plus = flow.wall_distance * flow.re_tau
            found.append((name_of(run), residences_by_flux(run.network(), y_plus, flow.folded("vv"))))
    return [[name, f"{count:.3g}", f"{ratio:.3g}"] for name, (count, ratio) in found]


def plot(path: str, networks: list[tuple[str, Network]]) -> None:
    figure = Figure(figsize=(11, 6), layout="constrained")
    spread, deficit, modularity, beta = (figure.add_subplot(2, 2, index) for index in range(1, 5))
    for index, (name, network) in enumerate(networks):
        colour = f"C{index}"
        degree = network["degree_out"]
        core = degree[:, np.abs(network.level_centres - 1) < 0.5].mean(axis=1)
        outermost = degree[:, np.abs(network.level_centres - 1) > 0.9].mean(axis=1)
        found = network["modularity_bottom"] + network["modularity_top"]
        for axes, solid, dashed in ((spread, network["degree_in_std"], network["degree_out_std"]),
                                    (deficit, network["near_wall_degree_deficit"], 1 - outermost / core),
                                    (modularity, found, fixed_cut_modularity(network)),
                                    (beta, network["beta_ks_accepted"], network["beta_sound_accepted"])):
            axes.semilogx(network.time_plus[1:], solid[1:], color=colour, linewidth=1, label=name)
            axes.semilogx(network.time_plus[1:], dashed[1:], color=colour, linewidth=1, linestyle="--")
    for axes, title in ((spread, "standard deviation of k_in; dashed: k_out"),
                        (deficit, "deficit of k_out within δ/2 of a wall; dashed: within δ/10"),
                        (modularity, "q_bottom + q_top by Girvan–Newman; dashed: cut at δ/2"),
                        (beta, "share of Beta fits accepted; dashed: by the sound test")):
        axes.set(xlabel="τ+", title=title, xlim=(10, None))
    spread.legend(frameon=False)
    figure.savefig(path, dpi=90)


def main(picture: str, reference: str, directories: list[str]) -> None:
    runs = [channel.open_run(directory) for directory in directories]
    networks = [(name_of(run, network), network) for run in runs for network in run.networks]
    columns = [(headlines_of(network, run.statistics), network.attributes.get("releases", 1))
               for run in runs for network in run.networks]
    print_table(["result", "the paper", *(name for name, _ in networks)],
                [[name, paper if isinstance(paper, str) else f"{paper:.4g}",
                  *(cell(found[key], releases) for found, releases in columns)]
                 for key, (name, paper) in PAPER.items()])
    for name, network in networks:
        print_curves(name, network)
    print_table(["model with the v' of", "residences", "wall over others"], residence_rows(runs, reference))
    plot(picture, networks)


if __name__ == "__main__":
    try:
        if len(sys.argv) < 4:
            raise InputError(__doc__)
        main(sys.argv[1], sys.argv[2], sys.argv[3:])
    except InputError as problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
