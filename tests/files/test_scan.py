"""Reading a long table from its bytes gives just what reading it as strings does."""

import io
import warnings
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tsboot import read_series
from tsboot.files.cells.patterned import Patterned
from tsboot.files.formats import body, scan

DAYS = [
    "{d:02}/{m:02}/{y}",
    "{d:02}.{m:02}.{y}",
    "{m}/{d}/{y}",
    "{d}-{m}-{yy:02}",
    "{y}-{m:02}-{d:02}",
    "{y}/{m}/{d}",
]
CLOCKS = [
    *("", " {H:02}:{M:02}", " {H}:{M:02}:{S:02}", "T{H:02}:{M:02}:{S:02}Z", " {H:02}:{M:02}:{S:02}.{us:06}"),
    *(" {h}:{M:02}:{S:02} {half}", " {H:02}:{M:02}:{S:02}+0{zone}:00", " {H:02}:{M:02}:{S:02}.{us:06}789"),
]
MARKS = [",.", ".,", " ,", "'.", "\u202f,", " .", "_.", "_,"]  # of groups and of decimals; _ is none
ODD_CELLS = [
    *(
        "",
        "NA",
        ".",
        "-",
        "x",
        "n.A.",
        "1.#QNAN",
        "5.#QNAN",
        "true",
        "inf",
        '""',
        '"',
        'a"b',
        '"1\n2"',
        "1\r2",
    ),
    *(
        "0,123.45",
        "0.123,45",
        "12,34.5",
        "1,234",
        "1.234",
        "1,234,567",
        "1.5",
        "1,5",
        "-0",
        "+5",
        "007",
        " 5",
        "5 ",
    ),
    *(
        "1e3",
        "2K",
        "(5)",
        "$5",
        "5%",
        "−5",
        "１２",
        "'5",
        "1234567890123456789",
        "-999",
        "1;2",
        "1,2,3",
        "# no",
    ),
    *("31/02/2020", "13/13/2020", "1/2/20", "2020-02-30", "2020-01-01 24:00", "2020-01-01 10:00:60", "10:00"),
    *("1/2/2020 10:60", "1/2/2020 10:00:75", "1/2/2020 25:00", "0001-01-01", "2020-01-01T10:00:00+01:00"),
]


def stamp(form, time):
    parts = {"y": time.year, "yy": time.year % 100, "m": time.month, "d": time.day, "zone": time.day % 2}
    parts |= {"H": time.hour, "h": (time.hour + 11) % 12 + 1, "M": time.minute, "S": time.second}
    return form.format(**parts, us=time.microsecond, half="PM" if time.hour > 11 else "AM")


def number(value, marks, decimals):
    return f"{value:,.{decimals}f}".translate(str.maketrans(",.", marks)).replace("_", "")


@st.composite
def files(draw):
    """The text of a table with a few odd cells, and options to read it with."""
    rows = draw(st.integers(3, 40))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    clock = draw(st.sampled_from(CLOCKS))
    step = draw(st.sampled_from(["7h", "61min", "1D", "-1h"] if clock else ["1D", "7D", "MS", "-1D"]))
    first = pd.Timestamp("1999-01-01") + pd.Timedelta(microseconds=int(rng.integers(10**14)))
    times = pd.date_range(first, periods=rows, freq=step)
    day = draw(st.sampled_from(DAYS))
    forms = draw(st.sampled_from([[day + clock], [day + clock], [day, clock[1:]], [clock[1:]], []]))
    columns = [[stamp(form, time) for time in times] for form in forms if form]
    if draw(st.integers(0, 3)) == 3:
        columns.append(rng.choice(["north", "süd", "NA"], rows).tolist())
    marks = draw(st.sampled_from(MARKS))
    for _ in range(draw(st.integers(1, 2))):
        values = rng.normal(0, 10.0 ** draw(st.sampled_from([4, 1, 3, 7, 13])), rows)
        decimals = draw(st.sampled_from([2, 0, 3]))
        columns.append([number(value, marks, decimals) for value in values])
    separator = draw(st.sampled_from(";,\t|"))
    quotes_all = draw(st.integers(0, 4)) == 4
    table = [
        [f'"{c}"' if quotes_all or separator in c else c for c in row] for row in zip(*columns, strict=True)
    ]
    for cell in draw(
        st.lists(st.sampled_from(["", "NA", "-", "–", "."]) | st.sampled_from(ODD_CELLS), max_size=2)
    ):
        table[rng.integers(rows)][rng.integers(len(columns))] = cell
    for length in draw(st.lists(st.integers(0, 3), max_size=1)):  # a short row, or a blank one
        del table[rng.integers(rows)][length:]
    header = [*"abcd"[: len(columns) - 1], "v"]
    gap = separator + " " * (draw(st.integers(0, 5)) == 5)
    options = {"day_first": draw(st.sampled_from([None, None, True, False]))}
    options["decimal"] = draw(st.sampled_from([None, None, None, ".", ","]))
    options["dash"] = draw(st.sampled_from([None, None, None, "zero"]))
    return "".join(gap.join(row) + "\n" for row in [header, *table]), {"column": "v", **options}


def outcome(read, text, options):
    """Everything that a caller can see."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            series = read(io.StringIO(text), **options)
        except ValueError as error:
            return str(error)
    index = (series.index.name, str(series.index.dtype), series.index.tolist())
    return list(map(repr, series)), index, series.attrs, [str(warning.message) for warning in caught]


def from_bytes(text, options):
    with mock.patch.object(scan, "FEWEST_ROWS", 0):
        return outcome(read_series, text, options)


@settings(max_examples=120, deadline=None, derandomize=True)
@given(files())
def test_bytes_and_strings_read_alike(file):
    assert from_bytes(*file) == outcome(read_series, *file)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "form", ["{d:02}.{m:02}.{y} {H:02}:{M:02}", "{m}/{d}/{y} {h}:{M:02} {half}", DAYS[4] + CLOCKS[3]]
)
def test_a_long_table_makes_no_strings(form, end, monkeypatch):
    times = pd.date_range("2020-01-01", periods=3000, freq="17min")
    values = np.random.default_rng(0).normal(0, 1e4, len(times)).round(2)
    values[[5, 2000]] = np.nan
    rows = (f"{stamp(form, t)};{number(v, '.,', 2)}" for t, v in zip(times, values, strict=True))
    as_strings = Patterned.__array__

    def only_samples(cells, *arguments, **keywords):
        assert len(cells) < 1000
        return as_strings(cells, *arguments, **keywords)

    monkeypatch.setattr(scan, "FEWEST_ROWS", 0)
    monkeypatch.setattr("tsboot.files.formats.decoding._LARGE", 0)
    monkeypatch.setattr(Patterned, "__array__", only_samples)
    monkeypatch.delattr(body.Body, "_read_csv")
    series = read_series(io.StringIO(end.join(["time;v", *rows, ""])))
    np.testing.assert_array_equal(series, values)
    np.testing.assert_array_equal(series.index, times)


def test_free_text_that_fills_the_tree_of_patterns():
    words = ["".join(row) for row in np.random.default_rng(0).choice(list("abcdefgh"), (700, 30))]
    text = "note;v\n" + "".join(f"{word};{number(i**2.5, '.,', 1)}\n" for i, word in enumerate(words))
    assert from_bytes(text, {}) == outcome(read_series, text, {})


def test_a_short_table_needs_no_kernel(monkeypatch):
    monkeypatch.delattr("tsboot.core.delimited.find_cells")
    assert read_series(io.StringIO("d;v\n13.01.2020;1.234,5\n14.01.2020;2,5")).tolist() == [1234.5, 2.5]
