"""Three measures of mixing on one scale: an amplitude that starts near 1 and decays to 0.

If one slow mode holds all that is unmixed, the three decay alike, and reach 1/e at that mode's time.
"""
from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .files import Array
from .run import Run


@dataclass(frozen=True)
class Decay:
    """`mixing_time_plus` and its 95% `half_width` are NaN where the run does not give them."""
    measure: str
    time_plus: Array
    amplitude: Array
    mixing_time_plus: float
    half_width: float = np.nan


def _first_fall(time: Array, amplitude: Array, level: float) -> float:
    below = np.flatnonzero(amplitude <= level)
    if not below.size:
        return np.nan
    bracket = [below[0], below[0] - 1]
    return float(np.interp(level, amplitude[bracket], time[bracket]))


def _is_driven(run: Run, scalar: str) -> bool:
    """Whether a source or the walls keep the scalar from ever becoming uniform."""
    prefix = f"scalar.{scalar}."
    keys = {key.removeprefix(prefix): value for key, value in run.summary.get("case", {}).items()
            if key.startswith(prefix)}
    bottom, top = keys.get("bottom", "0"), keys.get("top", "0")  # as text, such as 2pi
    by_walls = bottom != top or (keys.get("walls") == "flux" and bottom != "0")
    return by_walls or keys.get("source", "none") != "none"


def _of_scalars(run: Run) -> list[Decay]:
    """Each is timed from its largest variance, which is its release."""
    decays: list[Decay] = []
    flow = run.statistics
    if flow is None:
        return decays
    for name in flow.shapes:
        if not (name.startswith("scalars/") and name.endswith("/series/variance")):
            continue
        scalar = name.split("/")[1]
        variance, time = flow[name], flow[name.removesuffix("variance") + "time_plus"]
        if _is_driven(run, scalar) or not (variance > 0).any():
            continue
        first = int(np.nanargmax(variance))
        lag = time[first:] - time[first]
        amplitude = np.sqrt(np.maximum(variance[first:] / variance[first], 0))
        if len(lag) > 1:
            decays.append(Decay(f"scalar {scalar}", lag, amplitude, _first_fall(lag, amplitude, 1 / np.e)))
    return decays


def mixing_decays(run: Run) -> list[Decay]:
    """By the first network, the first population's dispersion and each scalar that is left to decay."""
    decays = []
    if run.networks and "second_eigenvalue" in run.networks[0]:
        network = run.networks[0]
        headline = network.headlines.get("mixing_time_plus")
        found = (headline.value, headline.half_width) if headline else (None, None)
        decays.append(Decay("network", network.time_plus, network["second_eigenvalue"],
                            *(np.nan if value is None else value for value in found)))
    if run.dispersions:
        paths = run.dispersions[0]
        share = paths["unmixed_share"]
        decays.append(Decay("dispersion", paths.time_plus, np.sqrt(np.where(share > 0, share, np.nan)),
                            paths.scalar("mixing_time_plus"), paths.half_width("mixing_time_plus").item()))
    return decays + _of_scalars(run)
