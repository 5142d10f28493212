"""One population of tracers on one partition: a network*.h5 file."""
from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .files import Array, InputError, OutputFile, PathLike

if TYPE_CHECKING:
    import networkx

_NODE_METRICS = ("degree_in", "degree_out", "strength_in", "strength_out", "betweenness", "entropy",
                 "community", "library_community", "coherent_set")


@dataclass(frozen=True)
class Headline:
    """A headline result. `value` is None unless `status` is "measured"; `note` then says why.

    `releases` counts the releases that gave a value.
    """
    status: str
    value: float | None = None
    half_width: float | None = None
    units: str = ""
    description: str = ""
    note: str = ""
    releases: int | None = None


class Network(OutputFile):
    """Methods that take a lag use the nearest snapshot, and the last one by default."""

    def __init__(self, path: PathLike) -> None:
        super().__init__(path)
        self._require("time_plus", "level_edges", "tracers_by_start")
        self.time_plus = self["time_plus"]
        if self.time_plus.size == 0:
            raise InputError(f"{self.path}: the file holds no snapshot")
        self.level_edges = self["level_edges"]
        self.levels = len(self.level_edges) - 1
        self.cells_x = int(self.attributes.get("cells_x", 1))
        self.cells_z = int(self.attributes.get("cells_z", 1))
        self.nodes = self.levels * self.cells_z * self.cells_x
        parts = self.path.name.split(".")
        self.population, self.name = parts[1:3] if len(parts) == 4 else ("tracers", "network")
        self.population = str(self.attributes.get("population", self.population))
        self.name = str(self.attributes.get("network", self.name))

    @property
    def has_cells(self) -> bool:
        return self.nodes != self.levels

    @property
    def level_centres(self) -> Array:
        """y/δ, from the lower wall."""
        return (self.level_edges[1:] + self.level_edges[:-1]) / 2

    @property
    def headlines(self) -> dict[str, Headline]:
        try:
            entries = json.loads(self.attributes.get("headlines", "{}"))
            fields = Headline.__dataclass_fields__
            return {key: Headline(**{name: value for name, value in entry.items() if name in fields})
                    for key, entry in entries.items()}
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(f"{self.path}: the attribute headlines is damaged: {error}") from error

    def snapshot(self, lag_plus: float | None = None) -> int:
        """The index of the snapshot nearest to a lag."""
        if lag_plus is None or lag_plus >= self.time_plus[-1]:
            return len(self.time_plus) - 1
        if np.isnan(lag_plus):
            raise ValueError("the lag is not a number")
        return int(np.argmin(np.abs(self.time_plus - lag_plus)))

    def links(self, lag_plus: float | None = None) -> tuple[Array, Array, Array]:
        """Start node, end node and tracer count of every link."""
        index = self.snapshot(lag_plus)
        if "counts" in self:
            counts = self.read("counts", index)
            start, end = np.nonzero(counts)
            return start, end, counts[start, end]
        part = slice(*(int(offset) for offset in self.read("links/offset", slice(index, index + 2))))
        return self.read("links/start", part), self.read("links/end", part), self.read("links/count", part)

    def level_counts(self, lag_plus: float | None = None) -> Array:
        """N_ij between levels, [start][end]. Cells are summed over x and z."""
        start, end, count = self.links(lag_plus)
        per_level = self.nodes // self.levels
        pair = start.astype(np.int64) // per_level * self.levels + end.astype(np.int64) // per_level
        counts = np.bincount(pair, weights=count, minlength=self.levels**2)
        return counts.astype(np.int64).reshape(self.levels, self.levels)

    def level_weights(self, lag_plus: float | None = None) -> Array:
        """W_ij = N_ij / N_i between levels; a level without tracers has a zero row."""
        started = self.read("tracers_by_start", self.snapshot(lag_plus)).reshape(self.levels, -1).sum(axis=1)
        return self.level_counts(lag_plus) / np.maximum(started, 1)[:, None]

    def graph(self, lag_plus: float | None = None) -> networkx.DiGraph:
        """Links carry `weight` (W_ij) and `count`; nodes carry their place and their metrics."""
        import networkx

        index = self.snapshot(lag_plus)
        started = self.read("tracers_by_start", index)
        level = np.arange(self.nodes) // (self.nodes // self.levels)
        columns = {"level": level, "y_plus": self.level_centres[level] * self.re_tau, "tracers": started}
        if "node_centre" in self:
            columns.update(zip("xyz", self["node_centre"].T))
        columns.update({name: self.read(name, index) for name in _NODE_METRICS if name in self})

        graph = networkx.DiGraph(time_plus=float(self.time_plus[index]), re_tau=self.re_tau)
        rows = zip(*(column.tolist() for column in columns.values()))
        graph.add_nodes_from((node, dict(zip(columns, row))) for node, row in enumerate(rows))
        graph.add_edges_from((start, end, {"count": count, "weight": count / float(started[start])})
                             for start, end, count in zip(*(part.tolist() for part in self.links(lag_plus))))
        return graph
