"""Small pieces of HTML. Whatever comes from a file goes through `text`."""
from __future__ import annotations

import base64
import html
from typing import Iterable, Mapping


def text(value: object) -> str:
    return html.escape(str(value))


def data_address(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode("ascii")


def paragraph(words: str, kind: str = "") -> str:
    return f'<p class="{kind}">{text(words)}</p>' if kind else f"<p>{text(words)}</p>"


def table(heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """The heads are text; the cells are HTML already."""
    head = "".join(f"<th>{text(name)}</th>" for name in heads)
    body = "\n".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>'


def facts(values: Mapping[str, object]) -> str:
    items = "".join(f"<div><dt>{text(name)}</dt><dd>{text(value)}</dd></div>"
                    for name, value in values.items() if value is not None)
    return f'<dl class="facts">{items}</dl>'


def folded_away(title: str, body: str) -> str:
    return f"<details><summary>{text(title)}</summary>{body}</details>"
