"""Tables of headline results, beside those of the paper."""
from __future__ import annotations

from dataclasses import replace
from typing import Mapping

import numpy as np

from ..network import Headline, Network
from ..statistics import Statistics
from .drawing import number
from .markup import paragraph, table, text

# Each headline's name, and what the paper finds at Re_tau = 950: a number where it gives one.
PAPER: dict[str, tuple[str, float | str]] = {
    "bulk_velocity": ("Bulk velocity", 19.8),
    "all_links_active_plus": ("Every link has been active by", 6000),
    "most_links_active_plus": ("99% of the links have been active by", ""),
    "beta_accepted_from_plus": ("Beta fit accepted from", 250),
    "beta_sound_accepted_from_plus": ("The same, by a sound test", ""),
    "late_position_std": ("Late standard deviation of y/2δ", 12**-0.5),
    "late_mean_degree": ("Late mean degree", 0.63),
    "late_degree_in_std": ("Late standard deviation of the in-degree", 0.047),
    "late_degree_out_std": ("Late standard deviation of the out-degree", 0.031),
    "degree_in_std_peak_plus": ("The in-degree's spread peaks at", 500),
    "degree_out_std_peak_plus": ("The out-degree's spread peaks at", "later, 1000 to 2000"),
    "degree_in_std_settled_plus": ("The in-degree's spread settles at", 2000),
    "degree_out_std_settled_plus": ("The out-degree's spread settles at", 6000),
    "near_wall_degree_deficit": ("Near-wall deficit of the out-degree", 0.3),
    "community_edge_plus": ("Edge of the near-wall communities", 475),
    "communities_dissolve_plus": ("They dissolve at", 4000),
    "wall_residence_ratio": ("Residence at the walls over that elsewhere", "over 10"),
    "residences": ("Residences", 5e6),
    "long_residences": ("Residences longer than T⁺ = 500", 736),
    "acceleration_minimum_plus": ("Duration of least centripetal acceleration", 250),
    "acceleration_long_ratio": ("Acceleration of long residences over that", "up to 3"),
    "mixing_time_plus": ("Mixing time", ""),
    "library_agreement": ("Agreement of the library's communities", ""),
}
PAPER_RE_TAU = 950
NO_VALUE = {"not_reached": "run too short", "unavailable": "not available"}


def headlines_of(network: Network, statistics: Statistics | None) -> dict[str, Headline]:
    """In the paper's order. The bulk velocity is the flow's own where there is a flow."""
    found = network.headlines
    if statistics and "bulk_velocity" in statistics:
        found["bulk_velocity"] = Headline("measured", statistics.scalar("bulk_velocity"))
    elif "bulk_velocity" in found and not found["bulk_velocity"].note:
        found["bulk_velocity"] = replace(found["bulk_velocity"], note="the tracers' mean velocity")
    return {key: found[key] for key in (*PAPER, *found) if key in found}


def _amount(value: float, half_width: float | None, scale: float = 1) -> str:
    band = f" ± {number(half_width / scale, 2)}" if half_width is not None else ""
    return number(value / scale) + band


def _cell(key: str, value: float, half_width: float | None, re_tau: float) -> str:
    """A time or a length is given in wall units, and below that in outer units."""
    cell = _amount(value, half_width)
    if key.endswith("_plus"):
        unit = "δ" if key == "community_edge_plus" else "δ/uτ"
        cell += f"<small>{_amount(value, half_width, re_tau)}&nbsp;{unit}</small>"
    return cell


def _ours(key: str, headline: Headline | None, re_tau: float, with_note: bool) -> str:
    if headline is None:
        return ""
    note = f"<small>{text(headline.note)}</small>" if with_note and headline.note else ""
    if headline.value is None or not np.isfinite(headline.value):
        return f'<span class="absent">{text(NO_VALUE.get(headline.status, "undefined"))}</span>{note}'
    return _cell(key, headline.value, headline.half_width, re_tau) + note


def headline_table(columns: Mapping[str, tuple[Network, Statistics | None]]) -> str:
    """One column for each network, and one for the paper. A single network gets its notes too."""
    results = [(headlines_of(*column), column[0].re_tau) for column in columns.values()]
    single = len(results) == 1
    rows = []
    for key, first in {key: item for found, _ in results for key, item in found.items()}.items():
        name, paper = PAPER.get(key, (first.description, ""))
        rows.append([text(name), *(_ours(key, found.get(key), re_tau, single) for found, re_tau in results),
                     paper if isinstance(paper, str) else "≈ " + _cell(key, paper, None, PAPER_RE_TAU)])
    return table(["Result", *columns, "The paper"], rows) + paragraph(
        "Times and lengths are in wall units, with outer units below; ± is the 95% interval over releases. "
        "The paper has Reτ = 950, 10,000 tracers, 100 levels and T⁺ = 15200: its times depend on the "
        "Reynolds number, its degrees on the tracers per link, and its counts on the length of the run.")
