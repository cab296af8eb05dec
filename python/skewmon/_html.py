"""Views for notebooks. All that is shown passes through `escape`, so users' text stays text."""

from collections.abc import Iterable
from html import escape

# These keep MathJax from typesetting what stands between two dollar signs.
_NO_MATHS = 'class="tex2jax_ignore mathjax_ignore"'


def preformatted(text: str) -> str:
    """A block of text with its lines as they are."""
    return f"<pre {_NO_MATHS}>{escape(text)}</pre>"


def table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """A table of what each cell prints as."""
    body = "".join(_row("td", row) for row in rows)
    return f"<table {_NO_MATHS}><thead>{_row('th', headers)}</thead><tbody>{body}</tbody></table>"


def _row(tag: str, cells: Iterable[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"
