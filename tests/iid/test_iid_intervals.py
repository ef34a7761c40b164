"""Intervals for independent data, against R, scipy and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsboot
from tsboot import IID, bootstrap

# x <- boot::aircondit7$hours (Proschan, 1963)
HOURS = np.array(
    [3, 5, 5, 13, 14, 15, 22, 22, 23, 30, 36, 39, 44, 46, 50, 72, 79, 88, 97, 102, 139, 188, 197, 210.0]
)
MANY = 99_999
ERROR = 0.7  # four Monte Carlo errors of the least certain bound, the upper studentised one


@pytest.fixture(scope="module")
def hours():
    return bootstrap(HOURS, scheme=IID(), n_resamples=MANY, rng=0)


# set.seed(1); b <- boot(x, function(d, i) c(mean(d[i]), var(d[i]) / 24), R = 199999)
@pytest.mark.parametrize(
    ("method", "transform", "bounds"),
    [
        # boot.ci(b, L = x - mean(x))
        ("normal", None, (39.62912, 88.6226)),
        ("basic", None, (38.375, 87.20833)),
        ("studentized", None, (41.76118, 99.40548)),
        ("percentile", None, (41.04167, 89.875)),
        ("bca", None, (43.29167, 93.375)),
        # boot.ci(b, h = log, hinv = exp, hdot = function(u) 1 / u)
        ("normal", "log", (44.19009, 96.76047)),
        ("basic", "log", (45.75261, 100.1912)),
        ("studentized", "log", (42.53224, 99.32572)),
        ("studentized", (np.log10, lambda w: 10**w), (42.53224, 99.32572)),
    ],
)
def test_against_r(hours, method, transform, bounds):
    assert_allclose(hours.confidence_interval(method=method, transform=transform), bounds, atol=ERROR)


def test_strata_against_r():
    # g <- rep(1:2, c(10, 14)); s <- boot(x, function(d, i) mean(d[i]), R = 199999, strata = g)
    # sd(s$t); boot.ci(s, type = c("basic", "bca"), L = x - ave(x, g))
    order = np.random.default_rng(0).permutation(24)
    result = bootstrap(HOURS[order], scheme=IID(), strata=order < 10, n_resamples=MANY, rng=0)
    assert result.standard_error == pytest.approx(9.238279, rel=0.01)
    assert_allclose(result.confidence_interval(method="basic"), (45.25, 81.25), atol=ERROR)
    assert_allclose(result.confidence_interval(method="bca"), (48.375, 85.04167), atol=ERROR)


def test_strata_keep_their_rows():
    for rows in tsboot.resamples(HOURS, scheme=IID(), strata=HOURS > 40, n_resamples=20, rng=0):
        assert np.array_equal(rows > 40, HOURS > 40)


@pytest.mark.parametrize("method", ["percentile", "basic", "bca"])
def test_two_samples_against_scipy(method):
    def gap(x, y, axis):
        return x.mean(axis) - y.std(axis)

    samples, options = (HOURS, HOURS[::2] / 2), {"n_resamples": 49_999, "rng": 0, "vectorized": True}
    ours = bootstrap(samples, gap, scheme=IID(), **options).confidence_interval(method=method)
    assert_allclose(ours, stats.bootstrap(samples, gap, method=method, **options).confidence_interval, atol=1)


@pytest.mark.parametrize(("how", "tolerance"), [(stats.sem, 1e-9), ("jackknife", 1e-9), ("bootstrap", 0.04)])
def test_every_standard_error_gives_the_same_bootstrap_t(how, tolerance):
    options = {"scheme": IID(), "n_resamples": 499, "rng": 0}
    usual = bootstrap(HOURS, **options).confidence_interval(method="studentized")
    found = bootstrap(HOURS, standard_error=how, **options).confidence_interval(method="studentized")
    assert_allclose(found, usual, rtol=tolerance)


def test_nesting_is_the_same_by_name_by_callable_and_on_threads():
    options = {"scheme": tsboot.CircularBlocks(2), "n_resamples": 60, "rng": 0, "standard_error": "bootstrap"}
    x = np.random.default_rng(0).permutation(HOURS)
    named = bootstrap(x, "std", workers=2, **options).confidence_interval(0.8)
    assert_allclose(bootstrap(x, lambda z: z.std(), **options).confidence_interval(0.8), named)


def test_double_bias_of_a_variance():
    """Each level shrinks a variance by 1 - 1/n, so the double bias is -(1/n + 1/n²) of it."""
    x = HOURS[::6]
    result = bootstrap(x, "variance", scheme=IID(), n_resamples=MANY, rng=0)
    assert result.bias / x.var() == pytest.approx(-1 / 4, abs=0.01)
    assert result.double_bias / x.var() == pytest.approx(-1 / 4 - 1 / 16, abs=0.02)


def test_calibration_turns_a_normal_models_z_into_students_t():
    def normal(x, rng):
        return rng.normal(x.mean(), x.std(), len(x))

    x = HOURS[::5]
    result = bootstrap(x, scheme=tsboot.Parametric(normal), n_resamples=399, rng=0)
    exact = np.diff(stats.ttest_1samp(x, 0).confidence_interval(0.7))
    assert np.diff(result.confidence_interval(0.7, method="percentile")) < 0.85 * exact
    assert_allclose(np.diff(result.confidence_interval(0.7, method="calibrated")), exact, rtol=0.15)


def test_stabilizing_finds_the_log_for_an_exponential_mean():
    model = tsboot.Parametric(lambda x, rng: rng.exponential(x.mean(), len(x)))
    result = bootstrap(HOURS, scheme=model, n_resamples=4999, rng=0)
    exact = HOURS.sum() / stats.gamma(24).ppf([0.975, 0.025])
    assert_allclose(result.confidence_interval(method="basic", transform="stabilize"), exact, rtol=0.04)
    assert np.all(result.confidence_interval(method="basic") < 0.9 * exact)


@pytest.mark.parametrize(
    "how",
    [{"method": "calibrated"}, {"transform": "log"}, {"method": "basic", "transform": "stabilize"}],
    ids=str,
)
def test_a_test_rejects_where_the_interval_ends(how):
    result = bootstrap(HOURS, scheme=IID(), n_resamples=399, rng=0)
    for bound in result.confidence_interval(0.9, **how):
        assert result.test(bound, **how).pvalue == pytest.approx(0.1, abs=0.016)
    assert result.test(-5, **how).pvalue <= 0.005


def test_a_bound_stays_on_the_branch_of_its_inverse():
    result = bootstrap([0.01, 0.02, 0.03, 0.1, 9], scheme=IID(), rng=0)
    low, _ = result.confidence_interval(0.999, method="normal", transform=(np.sqrt, np.square))
    assert low == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("transform", "message"),
    [
        ("fisher", "not defined at 64"),
        ("z", "transform='z'"),
        (np.log, "inverse"),
        ((np.log, np.log), "inverse"),
    ],
)
def test_bad_transforms(hours, transform, message):
    with pytest.raises(tsboot.TsbootError, match=message):
        hours.confidence_interval(method="basic", transform=transform)


def test_cube_and_rectangle_with_more_columns_than_rows():
    rows = np.random.default_rng(0).normal(size=(150, 200))
    result = bootstrap(rows, scheme=IID(), n_resamples=1999, rng=0)
    low, high = result.confidence_band(0.5, method="sup_norm")
    sidak = stats.norm.isf((1 - 0.5 ** (1 / 200)) / 2) / np.sqrt(150)
    assert np.ptp(high - low) < 1e-12
    assert (high - low)[0] / 2 == pytest.approx(sidak, rel=0.05)
    low, high = result.confidence_band(0.5)
    assert np.mean((high - low) / 2 / rows.std(axis=0)) == pytest.approx(sidak, rel=0.05)
