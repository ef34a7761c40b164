import json
import runpy
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from tsboot.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
SUNSPOTS = str(EXAMPLES / "data" / "sunspots.csv")


def example(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))["main"]()


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def test_the_spectrum_command_reports_plots_and_writes(tmp_path):
    result = run(
        "spectrum", SUNSPOTS, "--seed", 1, "--plot", tmp_path / "a.png", "--output", tmp_path / "a.csv"
    )
    assert all(
        words in result.stdout for words in ("309 values", "10.6 years", "not white", "order=9", "seed=1")
    )
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    data, table = (
        json.loads(run("spectrum", SUNSPOTS, "--seed", 1, "--json").stdout),
        pd.read_csv(tmp_path / "a.csv"),
    )
    assert list(table["high"]) == pytest.approx(data["high"]) and data["whiteness"]["pvalue"] < 0.001


def test_the_whiteness_command_repeats_from_its_seed():
    first = run("whiteness", SUNSPOTS, "--transform", "diff", "--json").stdout
    assert (
        run(
            "whiteness", SUNSPOTS, "--transform", "diff", "--json", "--seed", json.loads(first)["seed"]
        ).stdout
        == first
    )


@pytest.mark.parametrize("command", ["spectrum", "whiteness"])
@pytest.mark.parametrize(
    "text, words", [(None, "a.csv"), ("x\n1.5\n2.5\n0.5\n", "too few"), ("x\n" + "2.5\n" * 40, "constant")]
)
def test_bad_files_exit_with_two(tmp_path, command, text, words):
    if text:
        (tmp_path / "a.csv").write_text(text)
    result = run(command, tmp_path / "a.csv")
    assert result.exit_code == 2 and words in result.stderr


def test_the_solar_cycle_holds_most_of_the_variance():
    spectrum, share = example("sunspot_band")
    assert 10 < 1 / spectrum.peak().estimate < 11.5 and 0.45 < share < 0.75


def test_el_nino_exceeds_red_noise_at_periods_of_years():
    result = example("el_nino_red_noise")
    assert result.pvalue < 0.05 and any(2 < 1 / f < 7 for f in result.offending_frequencies)
    assert result.plot().get_yscale() == "log"


def test_consumption_and_investment_cohere_at_periods_of_three_to_eight_years():
    result = example("macro_coherence")
    cycle = (result.frequencies > 1 / 8) & (result.frequencies < 1 / 3)
    assert result.confidence_interval().low[cycle].min() > 0.2 and result.frequency_unit == "cycles/year"


def test_only_the_longer_autoregression_whitens_the_sunspots():
    results = example("residual_whiteness")
    assert results[2].pvalue < 0.05 < results[9].pvalue
