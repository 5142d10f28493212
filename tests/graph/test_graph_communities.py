"""Girvan-Newman against plain references that start from nothing at every removal; igraph's methods."""
import os
import re
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse.csgraph
from numpy.testing import assert_allclose, assert_array_equal

from graph_models import awkward_networks, diffused, digraph, planted, sets_of, uneven, weights, well_mixed

INFOMAP, LEIDEN = 0, 1


def networkx_betweenness(links):
    result = np.zeros(links.shape)
    for link, value in nx.edge_betweenness_centrality(digraph(links), normalized=False).items():
        result[link] = value
    return result


def igraph_betweenness(links):
    igraph = pytest.importorskip("igraph")
    result = np.zeros(links.shape)
    result[links] = igraph.Graph(len(links), np.argwhere(links).tolist(), directed=True).edge_betweenness()
    return result


def plain_girvan_newman(counts, betweenness):
    """The removals, and the labels and Q of the best division."""
    w = weights(counts)
    terms = w / w.sum() - np.outer(w.sum(axis=1), w.sum(axis=0)) / w.sum() ** 2
    divisor = np.where(w > 0, w, np.inf)
    links = (counts > 0) & ~np.eye(len(counts), dtype=bool)
    removals, best_labels, best = [], None, -np.inf
    while True:
        labels = scipy.sparse.csgraph.connected_components(scipy.sparse.csr_matrix(links),
                                                           connection="strong")[1]
        modularity = terms[labels[:, None] == labels].sum()
        if modularity > best + 1e-13:
            best_labels, best = labels, modularity
        if not links.any():
            return np.array(removals).reshape(-1, 2), best_labels, best
        score = betweenness(links) / divisor
        link = np.unravel_index(np.argmax(score >= score.max() * (1 - 1e-9)), score.shape)
        links[link] = False
        removals.append(link)


def check_against_reference(probe, counts, betweenness):
    removals, labels, modularity = plain_girvan_newman(counts, betweenness)
    assert_array_equal(probe("removals", counts)["links"].reshape(-1, 2), removals)
    result = probe("girvan_newman", counts)
    assert sets_of(result["labels"]) == sets_of(labels)
    assert_allclose([result["modularity"][0], result["contributions"].sum()], modularity, atol=1e-13)


@pytest.mark.parametrize("name", awkward_networks())
def test_every_removal_matches_networkx(probe, name):
    check_against_reference(probe, awkward_networks()[name], networkx_betweenness)


LARGER = {
    "well mixed": well_mixed(1, 50, 50),
    "early": diffused(2, 100, 100, 0.005).toarray(),
    "transient": diffused(3, 70, 20, 0.1).toarray(),
    "three words of nodes": diffused(4, 130, 4, 0.05).toarray(),
    "uneven": uneven(5, 40),
}


@pytest.mark.parametrize("name", LARGER)
def test_every_removal_of_larger_networks(probe, name):
    check_against_reference(probe, LARGER[name], igraph_betweenness)


@pytest.mark.skipif("CHANNEL_LONG_TESTS" not in os.environ, reason="takes a minute; set CHANNEL_LONG_TESTS")
@pytest.mark.parametrize("spread", [0.05, 0.2, 2])
def test_every_removal_at_the_papers_size(probe, spread):
    check_against_reference(probe, diffused(7, 100, 100, spread).toarray(), igraph_betweenness)


def test_rounding_errors_stay_far_below_the_tie_tolerance(probe):
    """Even after 3000 updates without the periodic fresh sum."""
    counts = diffused(6, 100, 100, 0.2).toarray()
    removed = probe("removals", counts)["links"].astype(int).reshape(-1, 2)[:3000]
    links = (counts > 0) & ~np.eye(100, dtype=bool)
    links[tuple(removed.T)] = False
    updated = probe("shrink", counts, removed.ravel())["link"].reshape(100, 100).T
    assert_allclose(updated[links], networkx_betweenness(links)[links], rtol=1e-11)


def test_updates_with_more_paths_than_a_double_counts_exactly(probe):
    """A chain of 40 layers of three nodes has 3^38 shortest paths from end to end."""
    links = np.kron(np.eye(40, k=1), np.ones((3, 3))) > 0
    removed = np.random.default_rng(0).permutation(np.argwhere(links))[:60]
    updated = probe("shrink", links.astype(int), removed.ravel())["link"].reshape(120, 120).T
    links[tuple(removed.T)] = False
    assert_allclose(updated[links], networkx_betweenness(links)[links], rtol=1e-11)


@pytest.mark.parametrize("seed", range(3))
def test_planted_communities_are_found(probe, seed):
    counts, labels = planted(seed, [40, 25, 20, 15], 100, 0.05)
    assert sets_of(probe("girvan_newman", counts)["labels"]) == sets_of(labels)


def test_a_network_without_links_has_no_modularity(probe):
    result = probe("girvan_newman", np.zeros((3, 3), dtype=int))
    assert_array_equal(result["labels"], [0, 1, 2])
    assert np.isnan(result["modularity"]).all()


@pytest.fixture
def library(probe):
    if not probe("has_igraph")["value"][0]:
        with pytest.raises(RuntimeError, match="need igraph"):
            probe("library_communities", np.eye(2, dtype=int), INFOMAP, 1)
        pytest.skip("built without igraph")
    return lambda counts, method, seed=1: probe("library_communities", counts, method, seed)


@pytest.mark.parametrize("method", [INFOMAP, LEIDEN])
def test_library_methods_find_planted_communities(library, method):
    counts, labels = planted(1, [200, 150, 100, 50], 30, 0.1)
    assert sets_of(library(counts, method)["labels"]) == sets_of(labels)


@pytest.mark.parametrize("method", [INFOMAP, LEIDEN])
def test_library_methods_repeat_with_their_seed(library, method):
    counts = diffused(1, 300, 10, 0.01)
    first, other, again = (library(counts, method, seed)["labels"] for seed in (7, 8, 7))
    assert_array_equal(first, again)
    assert sets_of(first) != sets_of(other)


@pytest.mark.parametrize("method", [INFOMAP, LEIDEN])
def test_library_methods_take_awkward_networks(library, method):
    for counts in awkward_networks().values():
        result = library(counts, method)
        expected = nx.community.modularity(digraph(counts), sets_of(result["labels"]))
        assert_allclose(result["modularity"], expected, atol=1e-14)


def test_leiden_is_as_good_as_networkx_louvain(library):
    counts = diffused(1, 100, 100, 0.03).toarray()
    graph = digraph(counts)
    louvain = nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=1))
    assert library(counts, LEIDEN)["modularity"][0] > louvain - 0.01


def test_the_benchmark_runs_and_refuses_bad_options():
    program = Path(os.environ["CHANNEL_BIN_DIR"]) / "channel_community_benchmark"
    output = subprocess.run([program, "--levels", "12"], check=True, capture_output=True, text=True).stdout
    assert re.search(r"12 levels.* 144 links: Girvan-Newman [\d.]+ s .*igraph", output)
    assert subprocess.run([program, "--levels", "0"], capture_output=True).returncode == 2
