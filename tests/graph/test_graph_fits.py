"""Distributions and fits against SciPy, and each test's rate of false alarms on its own null hypothesis."""
import itertools
from decimal import Decimal, localcontext

import numpy as np
import pytest
import scipy.special
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

from graph_models import diffused, well_mixed


def assert_rate(rejected, level):
    """Within 3.3 standard errors: a sound test fails this for one seed in a thousand."""
    assert abs(np.mean(rejected) - level) < 3.3 * np.sqrt(level * (1 - level) / len(rejected))


def test_beta_distribution_at_every_scale(probe):
    shapes = [0.02, 0.5, 1, 7, 300, 9e3, 1.1e4, 1e6, 9e6, 2e7, 1e10]
    calls = []
    for a, b in itertools.product(shapes, shapes):
        spread = np.sqrt(a * b / (a + b + 1)) / (a + b)
        calls += [(a / (a + b) + z * spread, a, b) for z in (-2.5, -0.6, -0.01, 0.1, 1, 3)]
    assert_allclose(probe("beta_cdf", *calls)["values"], scipy.stats.beta.cdf(*np.transpose(calls)),
                    atol=1e-6)


def test_chi_squared_and_poisson(probe):
    calls = [(n + z * np.sqrt(2 * n), n) for n in (0.7, 5, 99, 1.9e4, 2.1e4, 1e8) for z in (-2, 0, 1, 4)]
    assert_allclose(probe("chi_squared_tail", *calls)["values"], scipy.stats.chi2.sf(*np.transpose(calls)),
                    atol=1e-6)
    calls = list(itertools.product([0, 1, 5, 400], [0, 0.01, 1, 390]))
    assert_allclose(probe("poisson_probability", *calls)["values"],
                    scipy.stats.poisson.pmf(*np.transpose(calls)), rtol=1e-11)


@pytest.mark.parametrize("count, tolerance", [(1, 1e-12), (5, 1e-12), (30, 1e-12), (100, 1e-12), (140, 1e-12),
                                              (141, 3e-4), (10_000, 5e-6)])
def test_kolmogorov_distribution(probe, count, tolerance):
    distances = np.linspace(0.05, 3, 40) / np.sqrt(count)
    assert_allclose(probe("kolmogorov_tail", *[(count, d) for d in distances])["values"],
                    scipy.stats.kstwo.sf(distances, count), rtol=0, atol=tolerance)


def test_student_t_quantiles(probe):
    calls = list(itertools.product([1e-6, 0.025, 0.4, 0.6, 0.975, 0.9995], [1, 2, 3.5, 9, 200, 1e5]))
    assert_allclose(probe("student_t", *calls)["values"], scipy.stats.t.ppf(*np.transpose(calls)), rtol=1e-7)
    assert_array_equal(probe("student_t", (0.5, 3), (0.975, 0), (1, 3))["values"], [0, np.nan, np.nan])


@pytest.mark.parametrize("shape", [(0.3, 0.4), (1, 1), (0.7, 25), (40, 2), (300, 500)])
@pytest.mark.parametrize("count", [6, 100])
def test_beta_fit_and_the_papers_test(probe, shape, count):
    sample = np.random.default_rng(count).beta(*shape, count)
    result = probe("beta", sample)
    assert_allclose(result["shape"], scipy.stats.beta.fit(sample, floc=0, fscale=1)[:2], rtol=1e-6)
    fitted = scipy.stats.beta(*result["shape"])
    test = scipy.stats.kstest(sample, fitted.cdf, method="exact")
    assert_allclose(result["spread"], fitted.std(), rtol=1e-12)
    assert_allclose([result["distance"][0], result["p_value"][0]], [test.statistic, test.pvalue], atol=1e-9)


@pytest.mark.parametrize("centre", [0.005, 0.5, 0.995])
@pytest.mark.parametrize("spread", [1e-7, 1e-10, 1e-13])
def test_beta_fit_of_a_very_narrow_sample(probe, centre, spread):
    """Its size alpha + beta tends to 1 / (2 (1 - G - G')), with geometric means taken to 60 digits."""
    sample = centre + spread * np.random.default_rng(1).normal(size=100)
    with localcontext() as context:
        context.prec = 60
        means = [(sum(abs(wall - Decimal(x)).ln() for x in sample) / 100).exp() for wall in (0, 1)]
        size = float(1 / (2 * (1 - sum(means))))
    result = probe("beta", sample)
    assert_allclose(result["shape"], size * np.array(means, dtype=float), rtol=1e-6)
    normal = scipy.stats.kstest((sample - sample.mean()) / sample.std(), "norm").statistic
    assert_allclose(result["distance"], normal, atol=2e-3)


def test_beta_fit_solves_the_likelihood_equations_on_and_near_the_walls(probe):
    rng = np.random.default_rng(2)
    samples = [[0, 1], [0, 0.5], [0, 0, 0, 1], [1e-11, 2e-11], [0] * 99 + [0.3], [1] * 99 + [0.999], [0.5, 1]]
    samples += [rng.beta(*10 ** rng.uniform(-1.3, 3, 2), rng.integers(2, 5)) for _ in range(500)]
    for sample in samples:
        inside = np.clip(sample, 1e-12, 1 - 1e-12)
        if np.ptp(inside) == 0:
            continue
        shape = probe("beta", sample)["shape"]
        assert_allclose(scipy.special.digamma(shape) - scipy.special.digamma(shape.sum()),
                        [np.log(inside).mean(), np.log1p(-inside).mean()], rtol=1e-9, atol=1e-13)


@pytest.mark.parametrize("sample", [[], [0.3], [0.1] * 100, [0] * 7, [0.7, np.nextafter(0.7, 1)] * 5])
def test_no_beta_fit_where_positions_coincide(probe, sample):
    assert all(np.isnan(values).all() for values in probe("beta", sample).values())


@pytest.mark.parametrize("shape, count", [((1, 1), 100), ((0.6, 9), 100), ((3e4, 5e6), 100), ((2, 2), 25),
                                          ((0.5, 0.5), 8), ((2, 5), 400)])
def test_bootstrap_keeps_its_level_where_the_papers_test_does_not(probe, shape, count):
    results = [probe("beta", sample) for sample in np.random.default_rng(3).beta(*shape, (1500, count))]
    for level in (0.05, 0.5):
        assert_rate([result["bootstrap_p"][0] <= level for result in results], level)
    assert np.mean([result["p_value"][0] <= 0.05 for result in results]) < 0.01


def test_both_beta_tests_reject_two_humps(probe):
    sample = np.repeat([0.3, 0.7], 50) + 0.02 * np.random.default_rng(4).normal(size=100)
    result = probe("beta", sample)
    assert result["p_value"][0] < 1e-3 and result["bootstrap_p"][0] < 1e-3


@pytest.mark.parametrize("counts", [well_mixed(1), well_mixed(2, 20, 900), well_mixed(3, 50, 4),
                                    50 * np.eye(30, dtype=int), diffused(4, 40, 70, 0.3).toarray()])
def test_poisson_comparison(probe, counts):
    result = probe("poisson", counts, np.ones(len(counts)))
    cumulative = np.cumsum(np.bincount(counts.ravel())) / counts.size
    distance = np.abs(cumulative - scipy.stats.poisson.cdf(np.arange(cumulative.size), counts.mean())).max()
    assert_allclose([result["mean"][0], result["distance"][0]], [counts.mean(), distance], atol=1e-12)
    assert_allclose(result["p_value"], scipy.stats.kstwo.sf(distance, counts.size), atol=1e-4)
    pearson = scipy.stats.chisquare(counts, axis=1).statistic.sum()
    assert_allclose(result["dispersion"], pearson / (counts.size - len(counts)), rtol=1e-12)
    assert_array_equal(result["histogram"], np.bincount(np.minimum(counts.ravel(), 5), minlength=6))


MIXED_MODELS = {
    "equal": (np.full(30, 30), np.ones(30)),
    "stretched": (np.r_[0, 1, np.arange(10, 66, 2)], np.sin(np.linspace(0.05, np.pi - 0.05, 30))),
    "sparse": (np.full(60, 12), np.ones(60)),
}


def draw_mixed(rng, released, volumes):
    return np.array([rng.multinomial(tracers, volumes / volumes.sum()) for tracers in released])


@pytest.mark.parametrize("model", MIXED_MODELS)
def test_dispersion_test_keeps_its_level(probe, model):
    released, volumes = MIXED_MODELS[model]
    rng = np.random.default_rng(5)
    draws = (draw_mixed(rng, released, volumes) for _ in range(1500))
    assert_rate([probe("poisson", counts, volumes)["dispersion_p"][0] <= 0.05 for counts in draws], 0.05)


def test_dispersion_test_sees_what_the_papers_test_misses(probe):
    result = probe("poisson", diffused(6, 100, 100, 0.54), np.ones(100))
    assert result["dispersion_p"][0] < 1e-3 and result["p_value"][0] > 0.05


def test_well_mixed_degrees_of_the_papers_case(probe):
    mean, mean_error, *spreads = probe("mixed_degrees", np.full(100, 100), np.ones(100))["values"]
    assert_array_equal(np.round([mean, mean_error, *spreads], 3), [0.634, 0.003, 0.048, 0.031])
    drawn = [probe("metrics", well_mixed(seed), np.arange(100))["degree_moments"] for seed in range(60)]
    assert_allclose(np.mean(drawn, axis=0), [0.634, 0.048, 0.031], atol=1.2e-3)


@pytest.mark.parametrize("released, volumes", [([2, 0, 3], [1, 2, 4]), ([2, 2, 2], [1, 1, 3]),
                                               ([3, 1], [1, 1]), ([4], [1])])
def test_well_mixed_degrees_by_listing_every_outcome(probe, released, volumes):
    nodes, shares = len(released), np.divide(volumes, sum(volumes))
    start = np.repeat(np.arange(nodes), released)
    sums = np.zeros(4)
    for end in map(list, itertools.product(range(nodes), repeat=start.size)):
        links = np.zeros((nodes, nodes))
        links[start, end] = 1
        moments = [links.mean(), links.mean() ** 2, links.mean(axis=0).var(), links.mean(axis=1).var()]
        sums += shares[end].prod() * np.array(moments)
    expected = [sums[0], *np.sqrt([sums[1] - sums[0] ** 2, sums[2], sums[3]])]
    assert_allclose(probe("mixed_degrees", released, volumes)["values"], expected, atol=1e-12)
