"""Starting from a field file or a checkpoint, on any grid."""

import shutil

import h5py
import numpy as np
import pytest

from dns_support import Run, assert_one_error


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    run = Run(tmp_path_factory.mktemp("source"))
    run()
    return run


def write_field(path, nx, ny, nz, dtype="f8"):
    """A solenoidal flow with no slip, as another program would store it. Returns it as a function."""
    def velocity(x, y, z):
        y, z, x = np.meshgrid(y, z, x, indexing="ij")
        wall, phase = y * (2 - y), 2 * x + 4 * z
        return {"u": 20 * wall + 2 * wall * (2 - 2 * y) * np.sin(phase), "v": -2 * wall**2 * np.cos(phase),
                "w": wall * np.sin(2 * x)}

    axes = {"x": np.arange(nx) * np.pi / nx, "y": 1 - np.cos(np.pi * np.arange(ny) / (ny - 1)),
            "z": np.arange(nz) * np.pi / 2 / nz}
    with h5py.File(path, "w") as file:
        for name, values in {**axes, **velocity(**axes)}.items():
            file[name] = values.astype(dtype)
    return velocity


@pytest.mark.parametrize("shape, dtype, ranks, limit",
                         [((5, 9, 3), "f8", 1, 1e-12), ((12, 25, 16), "f4", 3, 1e-5)])
def test_a_foreign_field_on_another_grid(tmp_path, shape, dtype, ranks, limit):
    velocity = write_field(tmp_path / "start.h5", *shape, dtype)
    run = Run(tmp_path / "out", f"initial.file={tmp_path / 'start.h5'}", "time.duration_plus=0")
    assert "removed" not in run(ranks=ranks)
    for name, exact in velocity(*(run.read("field_final.h5", axis) for axis in "xyz")).items():
        np.testing.assert_allclose(run.read("field_final.h5", name), exact, atol=limit)


def test_the_default_step_is_stable_in_a_laminar_flow(tmp_path):
    """The mean flow only carries a wave of w along x, so the wave decays at least as exp(-k^2 t / Re)."""
    x, y = np.arange(16) * np.pi / 16, 1 - np.cos(np.pi * np.arange(33) / 32)
    wall = (y * (2 - y))[:, None, None] * np.ones((2, 16))
    fields = {"u": 50 * wall, "v": 0 * wall, "w": 1e-6 * wall * np.sin(14 * x)}
    with h5py.File(tmp_path / "start.h5", "w") as file:
        file.update({"x": x, "y": y, "z": [0, np.pi / 4], **fields})
    run = Run(tmp_path / "out", f"initial.file={tmp_path / 'start.h5'}", "grid.nx=16", "grid.ny=33",
              "time.duration_plus=20", "network.sample_plus=20", "statistics.every_plus=20")
    run()
    assert 0 < np.abs(run.read("field_final.h5", "w")).max() < 1e-6 * np.exp(-14**2 * 0.2 / 100)


@pytest.mark.parametrize("file", ["checkpoint.h5", "field_final.h5"])
def test_a_finer_grid_and_another_reynolds_number(tmp_path, source, file):
    run = Run(tmp_path, f"initial.file={source / file}", "grid.nx=16", "grid.ny=33", "grid.nz=16",
              "flow.re_tau=120", "time.duration_plus=0")
    assert "Re_tau = 100" in run(ranks=2)
    for name in "uvw":
        np.testing.assert_allclose(run.read("field_final.h5", name)[::2, ::2, ::2],
                                   source.read("field_final.h5", name), atol=1e-11)


def test_climbing_in_one_command_equals_climbing_by_hand(tmp_path):
    common = ("spinup.hold_flow_rate=false", "time.duration_plus=0")
    coarse = Run(tmp_path / "coarse", *common, "grid.nx=6", "grid.ny=13", "grid.nz=6",
                 "spinup.duration_plus=6")
    fine = Run(tmp_path / "fine", *common, f"initial.file={coarse / 'checkpoint.h5'}",
               "spinup.duration_plus=3")
    both = Run(tmp_path / "both", *common, "spinup.duration_plus=3", "spinup.grids=6x13x6*2")
    for run in (coarse, fine, both):
        run()
    np.testing.assert_array_equal(both.read("field_final.h5", "u"), fine.read("field_final.h5", "u"))


def test_a_resumed_run_does_not_need_its_initial_file_but_refuses_another(tmp_path):
    (tmp_path / "other").mkdir()
    write_field(tmp_path / "start.h5", 5, 9, 3)
    write_field(tmp_path / "other/start.h5", 6, 9, 3)
    run = Run(tmp_path / "out", f"initial.file={tmp_path / 'start.h5'}")
    run("time.duration_plus=2")
    assert_one_error(run(f"initial.file={tmp_path / 'other/start.h5'}", status=2), "initial.file")
    (tmp_path / "other/start.h5").replace(tmp_path / "start.h5")
    for duration, state in ((2, "already finished"), (3, "Resuming")):
        output = run(f"time.duration_plus={duration}")
        assert state in output and output.count("initial.file has changed") == 1
    (tmp_path / "start.h5").unlink()
    output = run()
    assert "Resuming" in output and "has changed" not in output


def replace(file, name, change):
    values = change(file[name][()])
    del file[name]
    file[name] = values


DEFECTS = {
    "domain.lz": lambda file: file.attrs.create("lz", 3.0),
    "domain.lx": lambda file: replace(file, "x", lambda x: 2 * x),
    "ascend or descend": lambda file: replace(file, "y", lambda y: np.roll(y, 1)),
    "the other way in y": lambda file: replace(file, "y", lambda y: 1 - y),
    "/w[7][2][3] is NaN": lambda file: file["w"].__setitem__((7, 2, 3), np.nan),
    "/v": lambda file: file.__delitem__("v"),
    "[ny][nz][nx]": lambda file: [replace(file, name, lambda u: u[1:]) for name in "uvw"],
}


@pytest.mark.parametrize("phrase", DEFECTS)
def test_a_wrong_field_is_refused(tmp_path, phrase):
    path = tmp_path / "start.h5"
    write_field(path, 6, 9, 4)
    with h5py.File(path, "r+") as file:
        DEFECTS[phrase](file)
    output = Run(tmp_path / "out")(f"initial.file={path}", status=2, ranks=2 if "NaN" in phrase else 1)
    assert_one_error(output, "initial.file", str(path), phrase)


def test_a_wrong_checkpoint_is_refused(tmp_path, source):
    path = shutil.copy(source / "checkpoint.h5", tmp_path / "start.h5")
    run = Run(tmp_path / "out", f"initial.file={path}")
    assert_one_error(run("domain.lx=2pi", status=2), "domain.lx")
    path.write_bytes(path.read_bytes()[:10000])
    assert_one_error(run(status=2), "initial.file", "cut short")
