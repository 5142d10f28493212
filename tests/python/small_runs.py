"""Runs of the real programs that take about a second."""
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np

RE_TAU = 100.0
CASE = f"""
[flow]
re_tau = {RE_TAU}
[domain]
lx = 4
lz = 2
[grid]
nx = 12
ny = 25
nz = 12
[time]
duration_plus = 200
[tracers]
ny = 24
nz = 20
[network]
levels = 12
sample_plus = 2
snapshots_per_doubling = 4
[statistics]
every_plus = 4
"""


def call(program, *arguments, status=0):
    result = subprocess.run([Path(os.environ["CHANNEL_BIN_DIR"]) / program, *arguments], capture_output=True,
                            text=True, timeout=900)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def _overrides(settings):
    return [word for setting in settings for word in ("--set", setting)]


def simulate(folder, *settings, case=CASE, status=0):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case.ini").write_text(case, encoding="utf-8")
    call("channel_dns", folder / "case.ini", *_overrides([f"output.directory={folder / 'run'}", *settings]),
         status=status)
    return folder / "run"


def random_walk(samples, tracers):
    """[sample][tracer][3], from all over a box of 4 x 2 x 2 with reflecting walls."""
    random = np.random.default_rng(3)
    jumps = random.normal(scale=0.1, size=(samples, tracers, 3)) + [0.5, 0, 0]
    jumps[0] = random.uniform(0, [4, 2, 2], size=(tracers, 3))
    position = jumps.cumsum(axis=0)
    position[..., 1] = np.abs((position[..., 1] + 2) % 4 - 2)
    return position


def analyse(folder, position, *settings):
    """Samples are 10 wall units apart."""
    folder.mkdir(parents=True, exist_ok=True)
    with h5py.File(folder / "trajectories.h5", "w") as file:
        file["position"] = position
        file["time_plus"] = 10.0 * np.arange(len(position))
        file.attrs.update(re_tau=RE_TAU, lx=4.0, lz=2.0)
    call("channel_net", "build", folder / "trajectories.h5", "-o", folder / "walk", *_overrides(settings))
    return folder / "walk"
