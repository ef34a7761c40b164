"""The parametric, smoothed and Bayesian bootstraps, and random subsamples."""

import itertools
import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import tsboot
from tsboot import IID, Bayesian, InferenceWarning, Parametric, Smoothed, bootstrap, resamples, subsample
from tsboot.core import shuffle

X = np.random.default_rng(0).exponential(size=40)
EXPON = Parametric(stats.expon, known_params={"loc": 0})


def simulate(x, rng):
    return rng.exponential(x.mean(), len(x))


@pytest.mark.parametrize(
    "scheme", [EXPON, Parametric(stats.expon(0, X.mean())), Parametric(simulate)], ids=str
)
def test_parametric_mean_is_gamma(scheme):
    result = bootstrap(X, scheme=scheme, n_resamples=999, rng=0)
    assert stats.kstest(result.replicates, stats.gamma(40, scale=X.mean() / 40).cdf).pvalue > 0.01


def test_parametric_names_its_fit_and_pickles():
    result = pickle.loads(pickle.dumps(bootstrap(X, scheme=EXPON, n_resamples=50, rng=0)))
    assert result.scheme.params == {"loc": 0, "scale": pytest.approx(X.mean())}
    assert f"Parametric(expon(loc=0, scale={X.mean():.4g}))" in repr(result)


def test_each_sample_gets_its_own_fit():
    result = bootstrap((X, 3 * X), lambda x, y: x.mean() - y.mean(), scheme=EXPON, n_resamples=9, rng=0)
    assert_allclose([scheme.params["scale"] for scheme in result.scheme], [X.mean(), 3 * X.mean()])
    with pytest.raises(ValueError, match="argument for each"):
        bootstrap((X, X), np.mean, scheme=EXPON)


def test_parametric_bias_is_measured_from_the_models_own_value():
    """The median of 40 exponential values has a known mean, and the model's median is log 2."""
    result = bootstrap(
        pd.Series(X), lambda x: x.median(), scheme=Parametric(simulate), n_resamples=3999, rng=0
    )
    exact = (np.sum(1 / np.arange(21, 41)) + 1 / 40 - np.log(2)) * X.mean()
    assert abs(np.median(X) - np.log(2) * X.mean()) > 0.04
    assert result.bias == pytest.approx(exact, abs=0.015)


def test_a_statistic_that_grows_with_the_length_is_not_centred_on_a_long_series():
    assert bootstrap(X, np.sum, scheme=Parametric(simulate), n_resamples=99, rng=0).bias == pytest.approx(0)


def test_parametric_interval_for_a_uniform_maximum_is_exact():
    x = np.random.default_rng(0).uniform(size=50)
    model = Parametric(lambda x, rng: rng.uniform(0, x.max(), len(x)))
    bounds = bootstrap(x, np.max, scheme=model, n_resamples=3999, rng=0).confidence_interval()
    assert_allclose(bounds, x.max() / np.array([0.975, 0.025]) ** (1 / 50), atol=0.012)
    assert bounds.low >= x.max()


@pytest.mark.parametrize(
    ("model", "x", "error"),
    [
        (stats.poisson, [0, 2, 1, 5], np.sqrt(2 / 4)),
        (stats.Normal(mu=2, sigma=3), [0, 2, 1, 5], 1.5),
        (stats.multivariate_normal, [[0, 1], [2, 1], [0, 5], [2, 5]], [0.5, 1]),
    ],
)
def test_other_kinds_of_distribution(model, x, error):
    result = bootstrap(x, scheme=Parametric(model), n_resamples=799, rng=0)
    assert_allclose(result.standard_error, error, rtol=0.08)


def test_parametric_doubts_and_refusals():
    with pytest.warns(InferenceWarning, match="does not fit"):
        bootstrap(X, scheme=Parametric(stats.norm(5, 1)), n_resamples=99, rng=0)
    for make, message in [
        (lambda: Parametric("norm"), "cannot be drawn from"),
        (lambda: Parametric(stats.norm(), known_params={"loc": 0}), "only with a family"),
        (lambda: Parametric(stats.norm, known_params={"mu": 0}), "which norm lacks"),
        (lambda: Parametric(stats.binom), "cannot be fitted"),
        (lambda: Parametric(stats.bernoulli), "cannot come from"),
        (lambda: Parametric(stats.expon, known_params={"loc": 1}), "cannot be fitted"),
        (lambda: Parametric(lambda x, rng: x[1:]), r"drew shape \(39,\)"),
    ]:
        with pytest.raises(tsboot.TsbootError, match=message):
            bootstrap(X, scheme=make(), n_resamples=9)


def test_smoothed_rows_follow_the_shrunk_kernel_estimate():
    x, shrink = np.array([0.0, 1, 5]), 1 / np.sqrt(1.25)
    drawn = np.concatenate(list(resamples(x, scheme=Smoothed(1, bandwidth=0.5), n_resamples=2000, rng=0)))
    kernels = stats.norm(2 + (x - 2) * shrink, 0.5 * x.std() * shrink)
    assert stats.kstest(drawn, lambda v: kernels.cdf(v[:, None]).mean(axis=1)).pvalue > 0.01


def test_smoothed_rows_keep_the_covariance():
    rows = np.column_stack([X, 10 * X + X[::-1]])
    drawn = np.concatenate(list(resamples(rows, scheme=Smoothed(2, bandwidth=1), n_resamples=2000, rng=0)))
    assert_allclose(np.cov(drawn.T), np.cov(rows.T, ddof=0), rtol=0.03)


def test_bayesian_share_is_beta():
    result = bootstrap(np.arange(10) < 3, scheme=Bayesian(1), rng=0)
    assert stats.kstest(result.replicates, stats.beta(3, 7).cdf).pvalue > 0.01


def test_bayesian_blocks_have_the_dirichlet_variance():
    result = bootstrap(X, scheme=Bayesian(5), n_resamples=39_999, rng=0)
    assert result.standard_error == pytest.approx(np.sqrt(X.reshape(8, 5).mean(axis=1).var() / 9), rel=0.02)


@pytest.mark.parametrize("strata", [None, np.arange(40) % 3])
@pytest.mark.parametrize(
    ("named", "function"),
    [
        ("mean", np.average),
        ("variance", lambda x, weights: weights @ (x - weights @ x) ** 2),
        (
            tsboot.Quantile(0.3),
            lambda x, weights: np.quantile(x, 0.3, weights=weights, method="inverted_cdf"),
        ),
    ],
)
def test_bayesian_callables_get_the_same_weights(named, function, strata):
    options = {"scheme": Bayesian(2), "n_resamples": 50, "rng": 0, "strata": strata}
    assert_allclose(bootstrap(X, function, **options).replicates, bootstrap(X, named, **options).replicates)


def test_bayesian_refuses_what_needs_a_series():
    with pytest.raises(ValueError, match="parameter named weights"):
        bootstrap(X, np.ptp, scheme=Bayesian(1))
    with pytest.raises(ValueError, match="builds no series"):
        next(resamples(X, scheme=Bayesian(1)))


@pytest.mark.parametrize("scheme", [EXPON, Parametric(simulate), Smoothed(), Bayesian()], ids=str)
def test_a_replicate_depends_on_its_number_alone(scheme):
    few = bootstrap(X, "std", scheme=scheme, n_resamples=7, rng=0).replicates
    assert len(set(few)) == 7
    assert_allclose(
        bootstrap(X, "std", scheme=scheme, n_resamples=90, rng=0, workers=2).replicates[:7], few, 1e-13
    )


SCHEMES = [
    IID(),
    tsboot.MovingBlocks(3),
    tsboot.ARResidual(1),
    tsboot.Wild(1),
    None,
    Smoothed(1),
    Bayesian(1),
    Parametric(simulate),
]
NESTED = [{"method": "calibrated"}, {"transform": "stabilize"}]
METHODS = [{"method": name} for name in ("auto", "percentile", "basic", "normal", "bc", "bca", "studentized")]


def test_wild_warns_that_it_does_not_suit_a_median():
    with pytest.warns(InferenceWarning, match="reproduce the spread of a mean"):
        bootstrap(X, "median", scheme=tsboot.Wild(1), n_resamples=59, rng=0)


@pytest.mark.parametrize(
    ("scheme", "statistic"),
    [(s, name) for s in SCHEMES for name in ("mean", "std" if isinstance(s, tsboot.Wild) else "median")],
    ids=str,
)
def test_every_method_works_or_is_refused_with_a_reason(scheme, statistic):
    result, refused = bootstrap(X + 1, statistic, scheme=scheme, n_resamples=59, rng=0), []
    for how in [*METHODS, *NESTED, *({**how, "transform": "log"} for how in METHODS)]:
        try:
            low, high = result.confidence_interval(0.8, **how)
        except tsboot.TsbootError as error:
            assert repr(result.scheme).partition("(")[0] in str(error)
            refused.append(how.get("method", "stabilize"))
        else:
            assert 0.3 < (high - low) / (2.56 * result.standard_error) < 3, how
            assert abs((high + low) / 2 - result.estimate) < 3 * result.standard_error, how
    expected = {
        Bayesian: {"bc", "bca", "studentized", "calibrated", "stabilize"},
        tsboot.Wild: {"calibrated", "stabilize"},
    }
    assert set(refused) == expected.get(type(scheme), set())


def test_subsets_are_uniform_and_depend_on_their_number_alone():
    drawn = shuffle.subsets(5, 0, 12_000, 3, 5)
    counts = Counter(map(tuple, drawn.tolist()))
    assert set(counts) == set(itertools.permutations(range(5), 3))
    assert stats.chisquare(list(counts.values())).pvalue > 0.01
    assert_array_equal(shuffle.subsets(5, 700, 710, 3, 5), drawn[700:710])


@pytest.mark.parametrize(("replace", "ddof"), [(False, 1), (True, 0)])
@pytest.mark.parametrize("length", [5, 30])
def test_rescaled_subsamples_give_the_standard_error_of_a_mean(length, replace, ddof):
    result = subsample(np.sort(X), length=length, scheme=IID(), replace=replace, n_resamples=79_999, rng=0)
    assert result.standard_error == pytest.approx(stats.sem(X, ddof=ddof), rel=0.01)


def test_m_out_of_n_blocks_give_the_block_standard_error():
    scheme = tsboot.CircularBlocks(4)
    short = subsample(X, length=12, scheme=scheme, replace=True, n_resamples=39_999, rng=0)
    sums = sum(np.roll(X, lag) for lag in range(4))
    assert short.standard_error == pytest.approx(np.sqrt(sums.var() / (4 * 40)), rel=0.02)


@pytest.mark.parametrize("replace", [False, True])
def test_random_subsamples_by_name_and_by_callable(replace):
    options = {"scheme": IID(), "replace": replace, "n_resamples": 200, "rng": 0}
    named, plain = (subsample(X, statistic, **options) for statistic in ("median", lambda x: np.median(x)))
    assert_allclose(named.distribution, plain.distribution)
    assert f"replace={replace}, n_subsamples=200, seed=0" in repr(named)


def test_rate_of_a_maximum_is_estimated_from_random_subsamples():
    x = np.sort(np.random.default_rng(0).uniform(size=20_000))
    result = subsample(x, np.max, rate="estimate", scheme=IID(), n_resamples=99, rng=0, vectorized=True)
    assert result.rate == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("scheme", "replace"), [(None, True), (tsboot.CircularBlocks(2), False), (EXPON, True)]
)
def test_subsample_refuses_other_draws(scheme, replace):
    with pytest.raises(ValueError, match="cannot draw subsamples"):
        subsample(X, scheme=scheme, replace=replace)
