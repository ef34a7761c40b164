"""Permutation tests, tests under a null, goodness of fit and the band for a distribution function."""

import itertools
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter
from scipy.spatial.distance import pdist, squareform

import tsboot
from tsboot import IID, InferenceWarning, bootstrap_test, ecdf, goodness_of_fit, permutation_test
from tsboot.statistics import distances

X, Y = np.random.default_rng(0).normal(size=7), np.random.default_rng(1).normal(0.6, 1.5, 7)
LONG = np.random.default_rng(2).normal(size=60)


def gap(x, y, axis):
    return x.mean(axis) - y.mean(axis)


def product(x, y, axis):
    return (x * y).mean(axis)


@pytest.mark.parametrize("alternative", ["less", "greater", "two-sided"])
@pytest.mark.parametrize(
    ("kind", "statistic"), [("independent", gap), ("samples", gap), ("pairings", product)]
)
def test_against_scipys_enumeration(kind, statistic, alternative):
    options = {"permutation_type": kind, "alternative": alternative, "vectorized": True}
    exact = stats.permutation_test((X[:5], Y[:5]), statistic, n_resamples=np.inf, **options)
    ours = permutation_test((X[:5], Y[:5]), statistic, n_resamples=39_999, rng=0, **options)
    assert_allclose([ours.statistic, ours.pvalue], [exact.statistic, exact.pvalue], atol=0.015)


def test_named_statistics_against_scipy():
    assert permutation_test((X, Y[:5]), rng=0).statistic == pytest.approx(
        stats.ttest_ind(X, Y[:5], equal_var=False)[0]
    )
    ours, exact = permutation_test((X, Y[:5]), "cvm", rng=0), stats.cramervonmises_2samp(X, Y[:5], "exact")
    assert ours.statistic == pytest.approx(exact.statistic)
    assert ours.pvalue == pytest.approx(exact.pvalue, abs=0.015)


def test_components_add_up_to_cramer_von_mises():
    """Five rows have four components, so their sum is the whole."""
    whole, parts = (permutation_test((X[:3], Y[:2]), name, rng=0).statistic for name in ("cvm", "components"))
    assert np.sum((parts / (10 * np.sin(np.arange(1, 5) * np.pi / 10))) ** 2) == pytest.approx(whole)


@pytest.mark.parametrize(("other", "label"), [(LONG + 1.5, "location"), (4 * LONG, "scale")])
def test_components_name_the_difference(other, label):
    table = permutation_test((other, LONG), "components", n_resamples=199, rng=0).to_frame()
    assert table["statistic"].idxmax() == label
    assert table["pvalue"][label] == 0.01


def test_mmd_features_give_the_gaussian_kernel():
    rows = LONG.reshape(30, 2)
    squares, contrast = pdist(rows, "sqeuclidean"), np.where(np.arange(30) < 10, 1 / 10, -1 / 20)
    for bandwidth, table in zip(2.0 ** np.arange(-4, 3), distances._kernel_features(rows), strict=True):
        kernel = np.exp(-squareform(squares) / (2 * bandwidth**2 * np.median(squares)))
        assert np.sum((contrast @ table) ** 2) == pytest.approx(contrast @ kernel @ contrast, rel=1e-6)


def test_mmd_sees_a_correlation_past_its_landmarks():
    rows = np.random.default_rng(0).normal(size=(520, 2))
    test = permutation_test((rows[:260], rows[260:] @ [[1, 0.8], [0, 0.6]]), "mmd", n_resamples=99, rng=0)
    assert test.pvalue == 0.01
    assert np.median(test.null_distribution) < 2


def test_blocks_move_together():
    x, y = np.arange(7.0), np.arange(7.0, 11)
    draws = permutation_test((x, y), lambda a, b: np.append(a, b), length=1, n_resamples=5, rng=0)
    assert np.array_equal(np.sort(draws.null_distribution), np.tile(np.arange(11), (5, 1)))
    with pytest.warns(InferenceWarning, match="too few blocks"):
        draws = permutation_test((x, y), lambda a, b: np.append(a, b), length=3, n_resamples=200, rng=0)
    blocks = [(0, 1, 2), (3, 4, 5, 6), (7, 8, 9, 10)]
    assert set(map(tuple, draws.null_distribution)) == {
        sum(order, ()) for order in itertools.permutations(blocks)
    }


def test_pooled_bootstrap_has_the_pooled_variance():
    test = permutation_test((X, Y[:4]), gap, replace=True, vectorized=True, n_resamples=39_999, rng=0)
    assert test.null_distribution.var() == pytest.approx(
        np.append(X, Y[:4]).var() * (1 / 7 + 1 / 4), rel=0.03
    )


@pytest.mark.parametrize("statistic", ["mean", "cvm", "mmd"])
def test_size_is_exact(statistic):
    rng = np.random.default_rng(0)
    pvalues = [
        permutation_test((x[:8], x[8:]), statistic, alternative="greater", n_resamples=19, rng=rng).pvalue
        for x in rng.exponential(size=(400, 20))
    ]
    assert stats.binomtest(np.sum(np.array(pvalues) <= 0.2), 400, 0.2).pvalue > 0.01


def test_permutation_doubts_and_refusals():
    with pytest.warns(InferenceWarning, match="Neighbouring rows are correlated"):
        permutation_test((np.cumsum(LONG), LONG), n_resamples=9)
    for data, options, message in [
        (LONG, {}, "not a tuple"),
        ((X, Y, X), {}, "two samples, not 3"),
        ((X, LONG), {"permutation_type": "samples"}, "complete pairs"),
        ((X, Y), {"permutation_type": "pairings"}, "ignores the pairing"),
        ((X, Y), {"statistic": "cvm", "alternative": "less"}, "means nothing"),
        ((LONG.reshape(30, 2),) * 2, {"statistic": "cvm"}, "one column"),
    ]:
        with pytest.raises(tsboot.TsbootError, match=message):
            permutation_test(data, **options)


@pytest.mark.parametrize("alternative", ["less", "greater", "equal-tailed", "symmetric"])
def test_shifted_null_against_every_resample(alternative):
    x = np.array([-0.89, 0.05, 0.279, 1.0016, 1.96])
    null, seen = x - x.mean() + 1, x.mean() - 1
    every = np.mean(list(itertools.product(null, repeat=5)), axis=1) - 1
    less, greater, symmetric = np.mean([every <= seen, every >= seen, abs(every) >= abs(seen)], axis=1)
    exact = {"less": less, "greater": greater, "equal-tailed": 2 * less, "symmetric": symmetric}
    options = {"scheme": IID(), "alternative": alternative, "n_resamples": 99_999, "rng": 0}
    test = bootstrap_test(x, tsboot.Moments(lambda z: z, lambda m: m - 1), null=null, **options)
    assert test.pvalue == pytest.approx(exact[alternative], abs=0.007)


def test_a_model_as_the_null_gives_the_z_test():
    test = bootstrap_test(LONG, "mean", scheme=tsboot.Parametric(stats.norm(0.2)), n_resamples=1999, rng=0)
    assert test.pvalue == pytest.approx(2 * stats.norm.sf(abs(LONG.mean() - 0.2) * 60**0.5), abs=0.05)


def test_independent_draws_are_the_null_of_an_autocorrelation():
    test = bootstrap_test(lfilter([1], [1, -0.8], LONG), tsboot.Autocorrelation(1), scheme=IID(), rng=0)
    assert test.null_distribution.mean() == pytest.approx(-1 / 60, abs=0.01)
    assert test.pvalue < 0.001


@pytest.mark.parametrize(
    ("null", "message"), [(None, "imposes no null"), (0, "not data"), (X, "null has shape")]
)
def test_a_missing_null_is_refused(null, message):
    with pytest.raises(tsboot.TsbootError, match=message):
        bootstrap_test(LONG, "mean", scheme=IID(), null=null)
    with pytest.raises(tsboot.TsbootError, match=message):
        bootstrap_test(LONG, "mean", scheme=tsboot.ARResidual(), null=null)


@pytest.mark.parametrize("statistic", ["ad", "cvm", "ks"])
def test_goodness_of_fit_against_scipy(statistic):
    x = np.random.default_rng(0).gamma(1.4, size=40)
    options = {"known_params": {"loc": 0}, "statistic": statistic, "rng": 0}
    theirs = stats.goodness_of_fit(stats.expon, x, **options)
    ours = goodness_of_fit(x, stats.expon, n_resamples=1499, **options)
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.pvalue == pytest.approx(theirs.pvalue, abs=0.04)


def test_goodness_of_fit_with_nothing_fitted_is_kolmogorovs():
    ours = goodness_of_fit(LONG, stats.norm(0.2), statistic="ks", n_resamples=1499, rng=0)
    assert_allclose([ours.statistic, ours.pvalue], stats.kstest(LONG, stats.norm(0.2).cdf), atol=0.04)


def test_goodness_of_fit_for_counts():
    counts = np.random.default_rng(0).negative_binomial(1, 0.25, 80)
    test, grid = goodness_of_fit(counts, stats.poisson, n_resamples=99, rng=0), np.arange(60)
    gaps = stats.ecdf(counts).cdf.evaluate(grid) - stats.poisson.cdf(grid, counts.mean())
    assert (test.statistic, test.pvalue) == (pytest.approx(abs(gaps).max()), 0.01)
    with pytest.raises(ValueError, match="statistic='ad'"):
        goodness_of_fit(counts, stats.poisson, statistic="ad")


def test_band_for_independent_data_is_kolmogorovs():
    result, exact = ecdf(LONG, scheme=IID(), rng=0), stats.kstest(LONG, stats.norm(0.2).cdf)
    assert_allclose(result.estimate, stats.ecdf(LONG).cdf.probabilities)
    assert (result.confidence_band().high - result.estimate)[0] == pytest.approx(
        stats.kstwo(60).ppf(0.95), abs=1 / 60
    )
    assert result.test(stats.norm(0.2).cdf).statistic == pytest.approx(exact.statistic)
    assert result.test(stats.norm(0.2).cdf).pvalue == pytest.approx(exact.pvalue, abs=0.1)


def test_default_band_covers_a_dependent_series():
    rng, truth = np.random.default_rng(0), stats.norm(0, 1 / 0.6).cdf
    series = lfilter([1], [1, -0.8], rng.normal(size=(200, 500)))[:, 100:]
    default, independent = (
        np.mean([ecdf(x, scheme=scheme, n_resamples=99, rng=rng).test(truth).pvalue > 0.05 for x in series])
        for scheme in (None, IID())
    )
    assert independent < 0.7
    assert default > 0.9


def test_ecdf_result_pickles_and_reports():
    result = pickle.loads(pickle.dumps(ecdf([3, 1, 1, 2, 5, 1], scheme=IID(), rng=0)))
    assert result.to_dict()["points"] == [1, 2, 3, 5]
    assert_allclose(result.to_frame()["estimate"], np.array([3, 4, 5, 6]) / 6)
    assert "seed=0" in repr(result)
    assert result.plot().get_xlabel() == "value"
    with pytest.raises(ValueError, match="does not redraw"):
        ecdf(LONG, scheme=tsboot.Wild(1))
