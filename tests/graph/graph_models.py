"""Seeded count matrices, and the definitions that several tests share."""
import networkx as nx
import numpy as np
import scipy.sparse


def weights(counts):
    released = counts.sum(axis=1, keepdims=True)
    return counts / np.where(released > 0, released, 1)


def digraph(counts):
    return nx.from_numpy_array(weights(counts), create_using=nx.DiGraph)


def sets_of(labels):
    return {frozenset(np.flatnonzero(labels == label)) for label in np.unique(labels)}


def well_mixed(seed, levels=100, tracers=100):
    return np.random.default_rng(seed).multinomial(tracers, np.full(levels, 1 / levels), size=levels)


def diffused(seed, levels, tracers, spread):
    """A Gaussian step of this spread, in channel heights, between reflecting walls."""
    rng = np.random.default_rng(seed)
    start = np.repeat(np.arange(levels), tracers)
    position = (start + rng.random(start.size)) / levels + spread * rng.normal(size=start.size)
    end = (np.abs((position + 1) % 2 - 1) * levels).astype(int)
    return scipy.sparse.coo_matrix((np.ones_like(start), (start, end)), shape=(levels, levels))


def planted(seed, sizes, tracers, leak):
    """Shuffled nodes whose tracers stay in their own set, but for the share `leak` that goes anywhere."""
    rng = np.random.default_rng(seed)
    labels = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    start = np.repeat(np.arange(labels.size), tracers)
    end = rng.integers(labels.size, size=start.size)
    stays = rng.random(start.size) >= leak
    for label in range(len(sizes)):
        chosen = stays & (labels[start] == label)
        end[chosen] = rng.choice(np.flatnonzero(labels == label), size=chosen.sum())
    return scipy.sparse.coo_matrix((np.ones_like(start), (start, end)), shape=(labels.size,) * 2), labels


def uneven(seed, nodes):
    """Any density, unequal rows, and about a tenth of the rows and columns empty."""
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, rng.choice([2, 4, 50]), size=(nodes, nodes))
    counts *= rng.random((nodes, nodes)) < rng.uniform(1.2 / nodes, 0.7)
    counts[rng.random(nodes) < 0.1] = 0
    counts[:, rng.random(nodes) < 0.1] = 0
    return counts


def awkward_networks():
    """Small networks by name. The symmetric ones are full of tied betweenness."""
    def adjacency(graph):
        return nx.to_numpy_array(graph, weight=None, dtype=int)

    return {
        "single node": np.array([[3]]),
        "release": 5 * np.eye(6, dtype=int),
        "one link": np.array([[0, 2], [0, 0]]),
        "cycle": np.roll(np.eye(7, dtype=int), 1, axis=1),
        "ring": adjacency(nx.cycle_graph(8)),
        "complete": np.ones((7, 7), dtype=int),
        "grid": adjacency(nx.grid_2d_graph(4, 4)),
        "cube": adjacency(nx.hypercube_graph(4)),
        "barbell": adjacency(nx.barbell_graph(5, 2)),
        "acyclic": np.triu(np.ones((8, 8), dtype=int), 1),
        "disconnected": scipy.sparse.block_diag([well_mixed(1, 5, 6), well_mixed(2, 6, 9), [[0]]]).toarray(),
        **{f"uneven {seed}": uneven(seed, 5 + seed) for seed in range(12)},
    }
