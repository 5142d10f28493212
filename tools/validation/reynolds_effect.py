"""Shows how the mixing depends on the Reynolds number: prints a Markdown table, and draws a figure.

Usage: reynolds_effect.py PICTURE RUN...
Each run gives the results of its first network and first population. Intervals need repeated releases.
The numbers also go into a JSON file beside the picture. Such a file can stand for its runs, as a RUN.
"""
from __future__ import annotations

import json
import sys
from dataclasses import astuple, dataclass
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
import channel  # noqa: E402
from channel.files import InputError  # noqa: E402
from channel.network import Network  # noqa: E402
from channel.report.drawing import COLOURS, STYLE, number, panels, say_undefined  # noqa: E402
from channel.run import Run  # noqa: E402
from compare_mixing import print_table  # noqa: E402

EDGE = "community edge"
# The figure's columns, each with the results that it draws.
COLUMNS = {"mixing time": ("by the network", "by dispersion"), EDGE: ("",), "community lifetime": ("",),
           "Lagrangian time scale": ("of u", "of v", "of w")}
KEYS = [(column, part) for column, parts in COLUMNS.items() for part in parts]
LEGEND = ("± is the 95% interval over the releases. The community edge comes from all releases together: its "
          "range holds the middle half of the snapshots in which the walls' communities are strong.")


@dataclass(frozen=True)
class Result:
    """In wall units, with the ends of its interval; NaN where the run has none."""
    value: float = np.nan
    low: float = np.nan
    high: float = np.nan

    @staticmethod
    def around(value: float | None, half_width: float | None) -> Result:
        centre, half = (np.nan if part is None else float(part) for part in (value, half_width))
        return Result(centre, centre - half, centre + half)

    def text(self, unit: float, as_range: bool) -> str:
        if np.isnan(self.value):
            return "no value"
        value, low, high = (part / unit for part in (self.value, self.low, self.high))
        if np.isnan(low):
            return number(value)
        return number(value) + (f" ({number(low)} to {number(high)})" if as_range
                                else f" ± {number((high - low) / 2, 2)}")


@dataclass(frozen=True)
class Summary:
    """All that the table and the figure need of one run."""
    re_tau: float
    caution: str
    releases: int
    results: dict[tuple[str, str], Result]


def headline(network: Network, key: str) -> Result:
    found = network.headlines.get(key)
    return Result.around(found.value, found.half_width) if found else Result()


def community_edge(network: Network) -> Result:
    """With the quartiles over both walls and the time in which the wall modularity is above half its peak."""
    value = headline(network, "community_edge_plus").value
    if np.isnan(value):
        return Result()
    computed = np.isfinite(network["modularity"])
    own, edges = (np.array([network[name.format(wall)][computed] for wall in ("bottom", "top")])
                  for name in ("modularity_{}", "community_edge_{}_plus"))
    both = own.sum(axis=0)
    counts = (both >= both.max() / 2) & (10 * own >= both) & np.isfinite(edges)
    if not counts.any():
        return Result(value)
    lasts = np.diff(network.time_plus[computed], append=network.time_plus[-1])
    order = np.argsort(edges[counts])
    elapsed = np.cumsum(np.broadcast_to(lasts, edges.shape)[counts][order])
    low, high = edges[counts][order][np.searchsorted(elapsed, elapsed[-1] * np.array([0.25, 0.75]))]
    return Result(value, min(low, value), max(high, value))


def results_of(run: Run) -> dict[tuple[str, str], Result]:
    network = run.network()
    found = {("mixing time", "by the network"): headline(network, "mixing_time_plus"),
             (EDGE, ""): community_edge(network),
             ("community lifetime", ""): headline(network, "communities_dissolve_plus")}
    for paths in run.dispersions[:1]:
        for column, parts, name in (("mixing time", ["by dispersion"], "mixing_time_plus"),
                                    ("Lagrangian time scale", COLUMNS["Lagrangian time scale"],
                                     "lagrangian_time_mean_plus")):
            if name in paths:
                pairs = zip(paths[name].ravel(), paths.half_width(name).ravel())
                found.update({(column, part): Result.around(*pair) for part, pair in zip(parts, pairs)})
    return {key: found.get(key, Result()) for key in KEYS}


def caution(run: Run) -> str:
    """The run's label, and whether its verdict finds the grid too coarse."""
    coarse = any(check.get("name") == "resolved" and check.get("passed") is False for check in run.verdict)
    words = [run.label, "under-resolved" if coarse and "under-resolved" not in run.label else ""]
    return ", ".join(word for word in words if word)


def name_of(key: tuple[str, str]) -> str:
    return " ".join(key).strip()


def read_summaries(path: str) -> list[Summary]:
    """From a run's folder, or from a file that `write_summaries` wrote."""
    if Path(path).suffix.lower() != ".json":
        run = channel.open_run(path)
        network = run.network()
        return [Summary(network.re_tau, caution(run), network.attributes.get("releases", 1), results_of(run))]
    try:
        return [Summary(float(entry["re_tau"]), str(entry["caution"]), int(entry["releases"]),
                        {key: Result(*np.array(entry[name_of(key)], dtype=float)) for key in KEYS})
                for entry in json.loads(Path(path).read_bytes())]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: not a file of results that this script wrote: {error!r}") from error


def write_summaries(path: Path, runs: list[Summary]) -> None:
    """A line for each run. A result is its value and the ends of its interval, in wall units."""
    entries = [{"re_tau": run.re_tau, "caution": run.caution, "releases": run.releases,
                **{name_of(key): [None if np.isnan(part) else float(f"{part:.6g}") for part in astuple(found)]
                   for key, found in run.results.items()}} for run in runs]
    path.write_text("[" + ",\n ".join(map(json.dumps, entries)) + "]\n", encoding="utf-8")


def table(runs: list[Summary]) -> None:
    heads = [f"Re_τ = {run.re_tau:g}" + (f" ({run.caution})" if run.caution else "") for run in runs]
    rows = [["releases", "", *(str(run.releases) for run in runs)]]
    for key in KEYS:
        is_edge = key[0] == EDGE
        rows += [[name_of(key), "wall units", *(run.results[key].text(1, is_edge) for run in runs)],
                 [name_of(key), "δ" if is_edge else "δ/u_τ",
                  *(run.results[key].text(run.re_tau, is_edge) for run in runs)]]
    print_table(["result", "in", *(head.replace("|", r"\|") for head in heads)], rows)
    print(LEGEND)


def draw(figure: Figure, runs: list[Summary]) -> None:
    re_taus = np.array([run.re_tau for run in runs])
    doubted = np.array(["under-resolved" in run.caution for run in runs])
    every = panels(figure, 2, len(COLUMNS), sharex=True)
    for (column, parts), inner, outer in zip(COLUMNS.items(), every, every[len(COLUMNS):]):
        outer_unit = r"$\delta$" if column == EDGE else r"$\delta / u_\tau$"
        for axes, scale, unit in ((inner, 1, "wall units"), (outer, re_taus, outer_unit)):
            for index, (part, colour) in enumerate(zip(parts, COLOURS)):
                x = re_taus * 1.03**(index - (len(parts) - 1) / 2)  # so that no interval hides another
                value, low, high = np.array([astuple(run.results[column, part]) for run in runs]).T / scale
                if np.isfinite(value).any():
                    axes.vlines(x, low, high, color=colour, linewidth=0.8)
                    axes.plot(x, value, "o-", color=colour, linewidth=0.6, markersize=4, label=part)
                    axes.plot(x[doubted], value[doubted], "o", color=colour, mfc="white", markersize=4)
            axes.set(ylabel=f"{column}, {unit}", xscale="log", xlim=(re_taus[0] / 1.3, re_taus[-1] * 1.3))
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
            if not axes.lines:
                say_undefined(axes, "no value")
        if len(parts) > 1 and inner.lines:
            inner.legend(loc="upper left")  # The times grow with Re_tau.
        outer.set_xticks(np.unique(re_taus), [f"{re_tau:g}" for re_tau in np.unique(re_taus)])
        outer.xaxis.set_minor_locator(NullLocator())
        outer.set_xlabel(r"$Re_\tau$")
    if doubted.any():
        figure.suptitle("open symbols: under-resolved", x=0.995, ha="right", fontsize=8)


def main(picture: str, sources: list[str]) -> None:
    runs = sorted((run for source in sources for run in read_summaries(source)), key=lambda run: run.re_tau)
    table(runs)
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(9, 4.8), layout="constrained")
        draw(figure, runs)
        try:
            figure.savefig(picture, dpi=130)
            write_summaries(Path(picture).with_suffix(".json"), runs)
        except (OSError, ValueError) as error:
            raise InputError(f"{picture}: cannot be written: {error}") from error


if __name__ == "__main__":
    try:
        if len(sys.argv) < 3:
            raise InputError(__doc__)
        main(sys.argv[1], sys.argv[2:])
    except InputError as problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
