"""Results in a notebook."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from helpers import normals, quietly

import tsboot

NAME = '<img src=x onerror="alert(1)"> $a$ & co'
TABLE = pd.DataFrame(normals(200, 2), columns=[NAME, "y"])
TABLE[NAME] += 3 * np.cos(np.arange(200))
OPTIONS = {"n_resamples": 199, "rng": 0}
RESULTS = {
    "bootstrap": lambda: tsboot.bootstrap(TABLE, **OPTIONS),
    "test": lambda: tsboot.bootstrap(TABLE, **OPTIONS).test(0),
    "spectrum": lambda: tsboot.spectrum(TABLE[NAME], **OPTIONS),
    "columns": lambda: tsboot.whiteness_test(TABLE, **OPTIONS),
    "trend": lambda: tsboot.trend(TABLE[NAME], **OPTIONS),
    "regression": lambda: tsboot.regress(TABLE["y"], TABLE[[NAME]], **OPTIONS),
}


@quietly
@pytest.mark.parametrize("name", RESULTS)
def test_it_has_the_words_of_the_report_with_its_table_and_a_name_stays_text(name):
    result = RESULTS[name]()
    page = ElementTree.fromstring(result._repr_html_())
    assert " ".join(page.itertext()).split() == repr(result).split()
    assert NAME in "".join(page.itertext()) and "mathjax_ignore" in page.get("class")
    assert {tag.tag for tag in page.iter()} == {"div", "table", "thead", "tbody", "tr", "th", "td"}
    for table in page.iter("table"):
        assert len({len(row) for row in table.iter("tr")}) == 1


def test_a_report_without_a_table_is_its_lines():
    result = tsboot.whiteness_test(TABLE["y"], **OPTIONS)
    assert [line.text for line in ElementTree.fromstring(result._repr_html_())] == repr(result).splitlines()
