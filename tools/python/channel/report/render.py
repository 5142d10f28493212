"""Turns a drawing function into a PDF, a PNG and a picture for the page."""
from __future__ import annotations

import io
import logging
import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..files import MissingDataset
from .drawing import STYLE, NothingToShow, literal

PRINT_DPI = 300
PAGE_DPI = 150
WIDTH_INCHES = 7.0
MOST_PROCESSES = 4


@dataclass(frozen=True)
class Plot:
    """`name` is the stem of its files; `label` is the case's, and is printed on the figure itself."""
    name: str
    title: str
    sentence: str
    height_inches: float
    draw: Callable[[Figure], None]
    label: str = ""


@dataclass(frozen=True)
class Picture:
    """PNG bytes for the page, or the reason that there are none."""
    png: bytes = b""
    reason: str = ""


def png_bytes(image: Image.Image) -> bytes:
    stream = io.BytesIO()
    image.save(stream, "png")
    return stream.getvalue()


def _render(plot: Plot, folder: Path | None) -> Picture:
    figure = Figure(figsize=(WIDTH_INCHES, plot.height_inches), dpi=PRINT_DPI if folder else PAGE_DPI,
                    layout="constrained")
    canvas = FigureCanvasAgg(figure)
    try:
        plot.draw(figure)
    except (NothingToShow, MissingDataset) as reason:
        return Picture(reason=str(reason))
    if plot.label:
        figure.suptitle(literal(plot.label[:120]), x=0.995, ha="right", fontsize=8, color="#a33")
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    if folder:
        image.save(folder / f"{plot.name}.png", dpi=(PRINT_DPI, PRINT_DPI), compress_level=3)
        with matplotlib.rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)  # The PDF keeps the layout, which is the costly part.
        figure.savefig(folder / f"{plot.name}.pdf", dpi=PRINT_DPI, metadata={"Title": plot.title})
        image = image.reduce(PRINT_DPI // PAGE_DPI)
    return Picture(png_bytes(image))


def render(plot: Plot, folder: Path | None) -> Picture:
    """Writes the PDF and the PNG into `folder`, unless that is None. A user's matplotlibrc has no say."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        return _render(plot, folder)


def render_all(plots: Sequence[Plot], folder: Path | None) -> list[Picture]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1
    processes = min(cores, MOST_PROCESSES, len(plots))
    if processes < 2:
        return [render(plot, folder) for plot in plots]
    with ProcessPoolExecutor(processes) as pool:
        return list(pool.map(render, plots, [folder] * len(plots)))
