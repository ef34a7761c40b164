"""The commands and the examples."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm
from click.testing import CliRunner
from numpy.testing import assert_allclose

import tsboot
from tsboot.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
SUNSPOTS = str(EXAMPLES / "data" / "sunspots.csv")
MACRO = sm.datasets.macrodata.load().data


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_regress(tmp_path):
    MACRO[["realcons", "realdpi"]].to_csv(file := tmp_path / "macro.csv", index=False)
    done = run(
        "regress", file, "-c", "realcons", "-c", "realdpi", "--transform", "log-diff", "--seed", 4, "--json"
    )
    growth, found = np.log(MACRO[["realcons", "realdpi"]]).diff().dropna(), json.loads(done.stdout)
    expected = tsboot.regress(growth.realcons, growth.realdpi, rng=4).confidence_interval()
    assert (found["n"], found["seed"], found["labels"]) == (202, 4, ["intercept", "realdpi"])
    assert_allclose([found["low"], found["high"]], expected)


@pytest.mark.parametrize(
    ("options", "code", "text"), [((), 2, "no regressor"), (("--lags", 2, "--trend"), 0, "lag 2")]
)
def test_regress_on_one_column(options, code, text):
    done = run("regress", SUNSPOTS, *options)
    assert done.exit_code == code and text in done.output


def test_forecast(tmp_path):
    done = run("forecast", SUNSPOTS, "--steps", 3, "--seed", 1, "--json", "--plot", tmp_path / "fan.png")
    found, expected = json.loads(done.stdout), tsboot.forecast(tsboot.read_series(SUNSPOTS), 3, rng=1)
    assert (found["n"], found["seed"], found["index"][0][:4]) == (309, 1, "2009")
    assert_allclose([found["low"], found["high"]], expected.prediction_interval())
    assert (tmp_path / "fan.png").read_bytes().startswith(b"\x89PNG")


def test_us_economy():
    root, okun, steady, responses, ahead = runpy.run_path(str(EXAMPLES / "us_economy.py"))["main"]().values()
    growth = 100 * np.log(MACRO.realgdp).diff()[1:]
    assert root.pvalue > 0.1
    assert_allclose(okun.estimate, np.polyfit(growth, MACRO.unemp.diff()[1:], 1)[::-1])
    assert 0.6 < steady.confidence_interval().low < steady.confidence_interval().high < 1.1
    assert responses.confidence_band().low[0, 2, 0] > 0
    assert np.all(ahead.prediction_interval().low < growth.mean())


def test_forecast_accuracy():
    found, x = runpy.run_path(str(EXAMPLES / "forecast_accuracy.py"))["main"](), MACRO.infl[1:].to_numpy()
    gains = [(x[t] - x[t - 1]) ** 2 - (x[t] - x[t - 4 : t].mean()) ** 2 for t in range(4, len(x))]
    assert_allclose(found["gain"], np.mean(gains))
    assert (found["pvalue"] <= 0.05) == (found["low"] > 0)


@pytest.mark.parametrize("command", [("regress", SUNSPOTS, "--lags", 1), ("forecast", SUNSPOTS)])
def test_report_names_its_source_and_is_the_same_on_any_workers(command):
    one, two = (run(*command, "--seed", 1, "--resamples", 199, "--workers", n).stdout for n in (1, 2))
    assert one.startswith("Read sunspots from sunspots.csv") and one == two


def test_regress_takes_a_scheme_and_warns_once_in_its_own_words():
    flags = "--scheme", "iid", "--design", "fixed", "--method", "percentile", "--resamples", 19, "--seed", 1
    done, y = run("regress", SUNSPOTS, "--trend", "--json", *flags), tsboot.read_series(SUNSPOTS).to_numpy()
    expected = tsboot.regress(y, np.arange(309), scheme=tsboot.IID(), design="fixed", n_resamples=19, rng=1)
    assert_allclose(json.loads(done.stdout)["low"], expected.replicates.min(axis=0))
    assert done.stderr.count("19 resamples are too few") == 1
    assert "--lags 999 cannot" in run("regress", SUNSPOTS, "--lags", 999).stderr
