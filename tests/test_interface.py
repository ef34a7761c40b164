"""The public interface, against the listing in interface.txt.

After a change that is meant, write the listing again with ``python tests/test_interface.py`` and read the
difference. New lines are fine. A line that goes or changes may break a user's code.
"""

import inspect
import json
import runpy
from pathlib import Path

import click
from click.testing import CliRunner

import tsboot
from tsboot.cli.main import COMMANDS, main

ROOT = Path(__file__).parents[1]
LISTING = Path(__file__).with_name("interface.txt")
SUNSPOTS = str(ROOT / "examples" / "data" / "sunspots.csv")
REFERENCE = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
parameters, members, section_of = (REFERENCE[name] for name in ("parameters", "members", "section_of"))


def result_lines(name, kind):
    return [name, *(f"{name}.{member}" for member in members(kind))]


def library_lines():
    for name in sorted(tsboot.__all__):
        thing = getattr(tsboot, name)
        if section_of(thing) == "Results":
            yield from result_lines(name, thing)
        elif section_of(thing) == "Errors and warnings":
            yield f"{name}({thing.__base__.__name__})"
        else:
            yield name + parameters(thing)
    # This result has no public name, but a public method returns it.
    returned = inspect.signature(tsboot.RegressionResult.cross_validate).return_annotation
    yield from result_lines("RegressionResult.cross_validate()", returned)


def flag_lines(name):
    for flag in main.get_command(click.Context(main), name).params:
        line = f"tsboot {name} {' '.join(flag.opts + flag.secondary_opts)}"
        if isinstance(flag.type, click.Choice):
            line += f" {{{' '.join(flag.type.choices)}}}"
        # Versions of click differ in how they hold no default, and that of a switch which is off.
        if isinstance(flag.default, str | int | float) and flag.default is not False:
            line += f" = {flag.default}"
        yield line


def keys(value, path=""):
    """The dotted path of every key. A list of objects is represented by its first."""
    if isinstance(value, list) and value:
        yield from keys(value[0], f"{path}[]")
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}")


def json_lines(name):
    arguments = [] if name == "inspect" else ["--seed", "0", "--resamples", "199"]
    arguments += ["--lags", "2"] * (name == "regress")
    done = CliRunner().invoke(main, [name, SUNSPOTS, "--json", *arguments], catch_exceptions=False)
    return (f"tsboot {name} --json: {key}" for key in keys(json.loads(done.stdout)))


def listing():
    lines = list(library_lines())
    for name in sorted(COMMANDS):
        lines += [*sorted(flag_lines(name)), *sorted(json_lines(name))]
    return lines


def test_interface_is_as_listed():
    assert listing() == LISTING.read_text(encoding="utf-8").splitlines(), "See this file's docstring."


if __name__ == "__main__":
    LISTING.write_text("\n".join(listing()) + "\n", encoding="utf-8")
