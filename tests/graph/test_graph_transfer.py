"""The transfer operator against NumPy, SciPy and the theory of diffusion."""
import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

from graph_models import awkward_networks, diffused, planted, sets_of, uneven, weights, well_mixed


def with_empty_rows(counts):
    counts[::7] = 0
    return counts


def drifting(seed, nodes):
    """Diffusion and drift round a ring, whose slowest modes are a complex pair."""
    steps = np.random.default_rng(seed).multinomial(30, np.full(9, 1 / 9), size=nodes)
    return np.array([np.roll(np.r_[row, np.zeros(nodes - 9, int)], i + 20) for i, row in enumerate(steps)])


NETWORKS = {
    **awkward_networks(),
    "well mixed": well_mixed(1),
    "transient": diffused(2, 100, 100, 0.1).toarray(),
    # The rest are large enough for the iterative methods.
    "large, well mixed": well_mixed(3, 500, 30),
    "large, early": diffused(4, 400, 100, 0.004).toarray(),
    "large, uneven": uneven(5, 350),
    "large, empty rows": with_empty_rows(diffused(6, 400, 30, 0.1).toarray()),
    "large, drifting": drifting(7, 400),
    "large, two sides": np.kron([[0, 1], [1, 0]], well_mixed(8, 160, 20)),
    "large, two sides, leaking": with_empty_rows(np.kron([[0, 1], [1, 0]], well_mixed(8, 160, 20))),
    "large, cycle": np.roll(np.eye(320, dtype=int), 1, axis=1),
    "large, release": 3 * np.eye(320, dtype=int),
    "large, sealed sets": planted(9, [120, 110, 100], 20, 0)[0].toarray(),
    "large, barely moved": diffused(10, 400, 30, 2e-4).toarray(),
    "large, rank two": np.kron([[2, 1], [1, 2]], np.ones((160, 160), dtype=int)),
}
every_network = pytest.mark.parametrize("counts", NETWORKS.values(), ids=NETWORKS.keys())


def normalised(counts):
    def inverse_root(sums):
        return scipy.sparse.diags(1 / np.sqrt(np.maximum(np.ravel(sums), 1)))

    return inverse_root(counts.sum(axis=1)) @ counts @ inverse_root(counts.sum(axis=0))


@every_network
def test_second_eigenvalue(probe, counts):
    moduli = np.sort(np.abs(np.linalg.eigvals(weights(counts))))
    expected = moduli[-2] if len(counts) > 1 else np.nan
    assert_allclose(probe("spectrum", counts, 1)["modulus"], expected, rtol=1e-8, atol=1e-12)


@every_network
def test_singular_vectors(probe, counts):
    result = probe("coherent", counts, 4)
    operator = normalised(counts)
    expected = np.r_[np.linalg.svd(operator, compute_uv=False), np.zeros(4)][:4]
    assert_allclose(result["values"], expected, atol=1e-10)
    left, right = (np.column_stack([result[f"{side}{k}"] for k in range(4)]) for side in ("left", "right"))
    assert_allclose(operator @ right, left * expected, atol=1e-8)
    assert_allclose(operator.T @ left, right * expected, atol=1e-8)
    for vectors in (left, right):
        assert_allclose(vectors.T @ vectors, np.diag(expected > 1e-6), atol=1e-8)
    assert_array_equal(result["start"] < 0, counts.sum(axis=1) == 0)
    assert_array_equal(result["end"] < 0, counts.sum(axis=0) == 0)


def test_a_large_sparse_network_against_arpack(probe):
    counts = planted(1, [2500, 1000, 500], 20, 0.2)[0].tocsr()
    start = np.random.default_rng(0).random(4000)
    moduli = np.abs(scipy.sparse.linalg.eigs(counts / 20, k=3, v0=start, return_eigenvectors=False))
    assert_allclose(probe("spectrum", counts, 1)["modulus"], np.sort(moduli)[-2], rtol=1e-9)
    left, values, right = scipy.sparse.linalg.svds(normalised(counts), k=3, v0=start)
    result = probe("coherent", counts, 3)
    for k, index in enumerate(np.argsort(-values)):
        sign = np.sign(left[np.abs(left[:, index]).argmax(), index])
        assert_allclose(result["values"][k], values[index], rtol=1e-10)
        assert_allclose(result[f"left{k}"], sign * left[:, index], atol=1e-7)
        assert_allclose(result[f"right{k}"], sign * right[index], atol=1e-7)


def test_second_eigenvalue_among_crowded_moduli(probe):
    """A lazy walk round a ring of n nodes has the eigenvalues (1 + exp(2 pi i k / n)) / 2."""
    nodes = 2000
    counts = sum(scipy.sparse.eye(nodes, k=k, dtype=int) for k in (0, 1, 1 - nodes))
    assert_allclose(1 - probe("spectrum", counts, 1)["modulus"], 1 - np.cos(np.pi / nodes), rtol=1e-3)


@pytest.mark.parametrize("sizes", [[60, 40], [30, 30, 25, 15], [900, 700, 300, 100]])
def test_planted_coherent_sets_are_found_wherever_they_move(probe, sizes):
    counts, labels = planted(2, sizes, 50, 0.2)
    moved = np.random.default_rng(3).permutation(labels.size)
    counts = counts.tocsc()[:, moved]
    result = probe("coherent", counts, len(sizes))
    assert sets_of(result["start"]) == sets_of(labels)
    assert_array_equal(result["end"], result["start"][moved])
    for k, coherence in enumerate(result["coherence"]):
        rows = counts[result["start"] == k]
        assert_allclose(coherence, rows[:, result["end"] == k].sum() / rows.sum(), rtol=1e-14)


def test_mixing_time_of_diffusion_between_walls(probe):
    """The slowest mode of a layer of height 1 decays in the time 1 / (pi^2 diffusivity)."""
    diffusivity, lag = 0.004, 10
    counts = diffused(1, 50, 4000, np.sqrt(2 * diffusivity * lag)).tocsr()
    assert_allclose(probe("spectrum", counts, lag)["mixing_time"], 1 / (np.pi ** 2 * diffusivity), rtol=0.02)


def test_no_mixing_time_without_lag_or_without_mixing(probe):
    assert np.isnan(probe("spectrum", well_mixed(1, 5, 9), 0)["mixing_time"]).all()
    assert np.isnan(probe("spectrum", np.eye(5, dtype=int), 10)["mixing_time"]).all()


@pytest.mark.parametrize("released, volumes", [
    (np.full(100, 100), np.ones(100)), (np.linspace(20, 400, 100).astype(int), np.linspace(3, 1, 100))])
def test_mixed_networks_lie_at_the_noise_floor(probe, released, volumes):
    rng = np.random.default_rng(4)
    ratios = []
    for _ in range(40):
        counts = np.array([rng.multinomial(tracers, volumes / volumes.sum()) for tracers in released])
        result = probe("spectrum", counts, 1)
        ratios.append(result["modulus"][0] / result["noise_floor"][0])
    assert 1 < np.mean(ratios) < 1.1
    assert np.std(ratios) < 0.1


@pytest.mark.parametrize("name", awkward_networks())
def test_entropy_coherence_ratio_and_mixing_parameter(probe, name):
    def entropies(counts):
        return [scipy.stats.entropy(row) if row.any() else np.nan for row in counts]

    counts = awkward_networks()[name]
    labels = np.resize([0, 1, 0, -1, 1, 2], len(counts))
    result = probe("mixing", counts, labels)
    assert_allclose(result["entropy"], entropies(counts), atol=1e-14)
    for k in range(labels.max() + 1):
        rows = counts[labels == k]
        inside = rows[:, labels == k]
        assert_allclose(result["coherence"][k], inside.sum() / rows.sum() if rows.any() else np.nan)
        defined = len(inside) > 1 and inside.any()
        expected = np.nanmean(entropies(inside)) / np.log(len(inside)) if defined else np.nan
        assert_allclose(result["mixing"][k], expected, atol=1e-14)
