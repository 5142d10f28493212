"""Puts sections of HTML and figures together as one page that needs no other file."""
from __future__ import annotations

from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Sequence, Union
from urllib.parse import quote

from .. import __version__
from .markup import data_address, paragraph, text
from .render import Picture, Plot, render_all

Part = Union[str, Plot]

# The browser itself refuses anything from outside the page.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


@dataclass(frozen=True)
class Section:
    """A part is HTML, or a figure to be drawn."""
    title: str
    parts: Sequence[Part]


def _figure(plot: Plot, picture: Picture, with_files: bool) -> str:
    heading = f"<h3>{text(plot.title)}</h3>"
    if not picture.png:
        return heading + paragraph(f"Not drawn: {picture.reason}.", "absent")
    files = " ".join(f'<a href="figures/{quote(plot.name)}.{kind}">{kind.upper()}</a>'
                     for kind in ("pdf", "png") if with_files)
    return (f'<figure id="{text(plot.name)}">{heading}'
            f'<img alt="{text(plot.title)}" src="{data_address(picture.png)}">'
            f"<figcaption>{text(plot.sentence)} {files}</figcaption></figure>")


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def write_page(folder: Path, title: str, sections: Sequence[Section], with_files: bool) -> Path:
    """Writes index.html and, if asked, figures/. Earlier files of the same figures are replaced."""
    plots = [part for section in sections for part in section.parts if isinstance(part, Plot)]
    figures = folder / "figures"
    (figures if with_files else folder).mkdir(parents=True, exist_ok=True)
    pictures = dict(zip((plot.name for plot in plots), render_all(plots, figures if with_files else None)))
    for name, picture in pictures.items():
        if with_files and not picture.png:
            for kind in ("pdf", "png"):
                (figures / f"{name}.{kind}").unlink(missing_ok=True)

    links, body = [], []
    for place, section in enumerate(sections):
        parts = (part if isinstance(part, str) else _figure(part, pictures[part.name], with_files)
                 for part in section.parts)
        links.append(f'<a href="#section{place}">{text(section.title)}</a>')
        body += [f'<section id="section{place}"><h2>{text(section.title)}</h2>', *parts, "</section>"]
    content = "\n".join(body)
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}"><link rel="icon" href="data:,">
<title>{text(title)}</title><style>{_asset("page.css")}</style></head>
<body><header><h1>{text(title)}</h1></header><nav><div>{"".join(links)}</div></nav>
<main>{content}</main>
<footer>channel_report {__version__}. “The paper” is Perrone, Kuerten, Ridolfi &amp; Scarsoglio,
<i>Wall-induced anisotropy effects on turbulent mixing in channel flow: a network-based analysis</i>.</footer>
<script>{_asset("slider.js")}</script></body></html>
"""
    partial = folder / "index.html.partial"
    partial.write_text(page, encoding="utf-8", errors="replace")
    return partial.replace(folder / "index.html")
