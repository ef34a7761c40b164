"""A report as HTML, for a notebook. It says just what the printed one does."""

from collections.abc import Callable
from contextvars import ContextVar
from html import escape

Cells = list[list[str]]  # the header comes first

_tables: ContextVar[list[tuple[str, Cells]] | None] = ContextVar("tables", default=None)
_NO_MATHS = "tex2jax_ignore mathjax_ignore"  # or else a name between dollar signs would be typeset


def note_table(text: str, cells: Cells) -> None:
    """Tell `html`, if it is waiting for a report, that this text in it is a table."""
    if (tables := _tables.get()) is not None:
        tables.append((text, cells))


def _row(cells: list[str], tag: str) -> str:
    sides = ["left", *["right"] * (len(cells) - 1)]
    pairs = zip(sides, map(escape, cells), strict=True)
    return "<tr>" + "".join(f'<{tag} style="text-align:{s}">{cell}</{tag}>' for s, cell in pairs) + "</tr>"


def _table(cells: Cells) -> str:
    body = "".join(_row(row, "td") for row in cells[1:])
    return f"<table><thead>{_row(cells[0], 'th')}</thead><tbody>{body}</tbody></table>"


def _lines(text: str) -> str:
    return "".join(f"<div>{escape(line)}</div>" for line in text.split("\n") if line)


def html(report: Callable[[], str]) -> str:
    tables: list[tuple[str, Cells]] = []
    token = _tables.set(tables)
    try:
        rest = report()
    finally:
        _tables.reset(token)
    parts = []
    while shown := [(rest.index(text), text, cells) for text, cells in tables if text in rest]:
        start, text, cells = min(shown, key=lambda found: found[0])
        parts += [_lines(rest[:start]), _table(cells)]
        rest = rest[start + len(text) :]
    return f'<div class="{_NO_MATHS}">{"".join(parts)}{_lines(rest)}</div>'
