"""Runs channel_net, and writes trajectories for it."""
import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("CHANNEL_BIN_DIR", ROOT / "build/bin"))
RE_TAU = 100.0
LEVELS = 6
# A process without a launcher starts faster when Open MPI runs no daemon for it.
ENVIRONMENT = {**os.environ, "OMPI_MCA_ess_singleton_isolated": "1"}


def launch(program, *arguments, ranks=1):
    launcher = [os.environ.get("CHANNEL_MPIEXEC", "mpiexec"), "-n", str(ranks)] if ranks > 1 else []
    return subprocess.run([*launcher, str(program), *map(str, arguments)], capture_output=True, text=True,
                          timeout=300, env=ENVIRONMENT)


def net(*arguments, ranks=1):
    return launch(BIN / "channel_net", *arguments, ranks=ranks)


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[()]})
                        if isinstance(item, h5py.Dataset) else None)
    return found


class Built:
    """A successful `channel_net build`, whose results are beside the first file."""

    def __init__(self, file, *options, ranks=1):
        self.directory = file.with_name(file.name + ".out")
        result = net("build", file, "-o", self.directory, "--set", f"network.levels={LEVELS}", *options,
                     ranks=ranks)
        assert result.returncode == 0, result.stderr
        self.data = datasets(self.directory / "network.h5")
        self.summary = json.loads((self.directory / "summary.json").read_text())
        self.warnings = "\n".join(self.summary["warnings"])


def refusal(file, *options, ranks=1):
    result = net("build", file, "-o", file.with_name("refused"), *options, ranks=ranks)
    assert result.returncode == 2, result.stdout + result.stderr
    assert result.stderr.count("channel_net: error:") == 1 and "HDF5-DIAG" not in result.stderr
    assert not file.with_name("refused").joinpath("network.h5").exists()
    return result.stderr


def assert_same(actual, expected, tolerance=0.0):
    assert actual.keys() == expected.keys()
    for name, values in expected.items():
        np.testing.assert_allclose(actual[name], values, rtol=tolerance, atol=tolerance, err_msg=name)


def walk(samples=20, tracers=60, seed=1):
    """Times in wall units, and positions [sample][tracer][3] that drift along x and rebound from walls."""
    random = np.random.default_rng(seed)
    steps = random.normal([0.4, 0, 0], [0.1, 0.15, 0.1], (samples, tracers, 3))
    position = random.uniform(0, 2, (tracers, 3)) + steps.cumsum(axis=0)
    position[..., 1] = 2 - abs(position[..., 1] % 4 - 2)
    return 2.0 * np.arange(samples), position


def counts(position):
    """[sample][start][end], of the tracers that are there both at the start and in that sample."""
    edges = np.linspace(0, 2, LEVELS + 1)
    y = np.where(np.isnan(position).any(axis=2), -1, position[..., 1])
    return np.array([np.histogram2d(y[0], now, [edges, edges])[0] for now in y])


def write_hdf5(path, time, position, **storage):
    with h5py.File(path, "w") as file:
        file["time_plus"] = time
        file.create_dataset("position", data=position, **storage)
        file.attrs["re_tau"] = RE_TAU
    return path


def rows_of(time, position):
    """id, time, x, y, z, in order of time."""
    samples, tracers, _ = position.shape
    return np.column_stack([np.tile(np.arange(tracers), samples), np.repeat(time, tracers),
                            position.reshape(-1, 3)])


def write_csv(path, rows, header="id,time_plus,x,y,z", number="%.17g"):
    np.savetxt(path, rows, number, ",", header=header, comments="")
    return path
