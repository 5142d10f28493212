"""Node metrics, betweenness, components and modularity against NumPy and NetworkX."""
import networkx as nx
import numpy as np
import pytest
import scipy.integrate
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

from graph_models import awkward_networks, diffused, digraph, sets_of, uneven, weights

NETWORKS = {**awkward_networks(), "banded": diffused(1, 70, 20, 0.02).toarray(), "large": uneven(3, 60)}
every_network = pytest.mark.parametrize("counts", NETWORKS.values(), ids=NETWORKS.keys())


@every_network
def test_degrees_strengths_and_link_lengths(probe, counts):
    nodes = len(counts)
    centres = np.sort(np.random.default_rng(nodes).uniform(0, 2, nodes))
    result = probe("metrics", counts, centres)
    w, links = weights(counts), counts > 0
    assert_array_equal(result["counts"], counts.ravel())
    for side, axis in (("in", 0), ("out", 1)):
        assert_allclose(result[f"degree_{side}"], links.sum(axis) / nodes, rtol=1e-15)
        assert_allclose(result[f"strength_{side}"], w.sum(axis), rtol=1e-14)
        assert_allclose(result[f"loopless_{side}"], w.sum(axis) - w.diagonal(), atol=1e-14)
        with np.errstate(invalid="ignore"):
            length = (np.abs(centres[:, None] - centres) * w).sum(axis) / links.sum(axis)
        assert_allclose(result[f"length_{side}"], length, rtol=1e-13)
    moments = [links.mean(), links.mean(axis=0).std(), links.mean(axis=1).std()]
    assert_allclose(result["degree_moments"], moments, atol=1e-15)


def test_mean_distance_is_the_integral(probe):
    heights = [0, 0.3, 1, 1.9]
    exact = [scipy.integrate.quad(lambda s: abs(s - y), 0, 2, points=[y])[0] / 2 for y in heights]
    assert_allclose(probe("metrics", np.eye(4, dtype=int), heights)["mean_distance"], exact, rtol=1e-12)


@pytest.mark.parametrize("entry, cause", [([0, 2, 1], "outside"), ([-1, 0, 1], "outside"),
                                          ([0, 1, -1], "negative")])
def test_impossible_entries_are_refused(probe, entry, cause):
    with pytest.raises(RuntimeError, match=cause):
        probe("components", [2, *entry])


def test_repeated_entries_add_up_and_zeros_are_no_links(probe):
    entries = [2, 1, 0, 2, 0, 1, 0, 1, 0, 3]
    assert_array_equal(probe("metrics", entries, [0, 1])["counts"], [0, 0, 5, 0])
    assert_array_equal(probe("components", entries)["labels"], [0, 1])


@every_network
def test_betweenness(probe, counts):
    graph = digraph(counts)
    result = probe("betweenness", counts)
    assert_allclose(result["node"], list(nx.betweenness_centrality(graph, normalized=False).values()),
                    rtol=1e-12)
    expected = np.zeros(counts.shape)
    for link, value in nx.edge_betweenness_centrality(graph, normalized=False).items():
        expected[link] = value
    assert_allclose(result["link"], expected.ravel(), rtol=1e-12)


@every_network
def test_strong_components(probe, counts):
    labels = probe("components", counts)["labels"]
    assert sets_of(labels) == set(map(frozenset, nx.strongly_connected_components(digraph(counts))))
    assert list(dict.fromkeys(labels)) == list(range(len(set(labels))))


def test_components_of_a_very_long_cycle(probe):
    nodes = np.arange(100_000)
    cycle = scipy.sparse.coo_matrix((np.ones_like(nodes), (nodes, np.roll(nodes, -1))))
    assert not probe("components", cycle)["labels"].any()


@every_network
def test_modularity_and_its_parts(probe, counts):
    labels = np.random.default_rng(0).permutation(np.arange(len(counts)) % 3)
    result = probe("score", counts, labels)
    assert_allclose(result["modularity"], nx.community.modularity(digraph(counts), sets_of(labels)),
                    atol=1e-14)
    w = weights(counts)
    terms = w / w.sum() - np.outer(w.sum(axis=0), w.sum(axis=1)) / w.sum() ** 2
    parts = [terms[np.ix_(labels == k, labels == k)].sum() for k in range(labels.max() + 1)]
    assert_allclose(result["contributions"], parts, atol=1e-14)


@pytest.mark.parametrize("seed", range(5))
def test_agreement_matches_igraph(probe, seed):
    igraph = pytest.importorskip("igraph")
    rng = np.random.default_rng(seed)
    first = rng.integers(4, size=60)
    second = np.where(rng.random(60) < seed / 4, rng.integers(6, size=60), (first + 1) % 4)
    expected = [igraph.compare_communities(first.tolist(), second.tolist(), method)
                for method in ("nmi", "adjusted_rand")]
    assert_allclose(probe("agreement", first, second)["scores"], expected, atol=1e-13)


def test_agreement_of_trivial_divisions(probe):
    assert_array_equal(probe("agreement", [0, 0, 0], [0, 0, 0])["scores"], [1, 1])
    assert_array_equal(probe("agreement", [0, 1, 2], [2, 0, 1])["scores"], [1, 1])
    assert_array_equal(probe("agreement", [0, 0, 0], [0, 1, 2])["scores"], [0, 0])
    assert_array_equal(probe("agreement", [0, 1, 1, -1], [1, 0, 0, 1])["scores"], [1, 1])
    assert np.isnan(probe("agreement", [-1, 0], [0, -1])["scores"]).all()
