"""Resuming, extending and starting over."""

import shutil

import h5py
import numpy as np
import pytest

from dns_support import EVERYTHING, Run, assert_identical, assert_one_error, assert_same_to_round_off

ONE_STEP = "time.wall_limit=0.001s"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    run = Run(tmp_path_factory.mktemp("finished"), "checkpoint.every_plus=4")
    run()
    return run


@pytest.fixture(scope="module")
def longer(tmp_path_factory):
    run = Run(tmp_path_factory.mktemp("longer"), "time.duration_plus=16")
    run()
    return run


@pytest.fixture
def copy(finished, tmp_path):
    return Run(shutil.copytree(finished.directory, tmp_path / "copy"), *finished.settings)


@pytest.mark.parametrize("step, ranks", [("time.dt_plus=0.4", 1), ("time.cfl=0.1", 2)])
def test_a_resumed_run_equals_an_unbroken_one_bit_for_bit(tmp_path, step, ranks):
    unbroken, broken = (Run(tmp_path / name, *EVERYTHING, step) for name in ("unbroken", "broken"))
    unbroken(ranks=ranks)
    assert "of the spin-up" in broken(ONE_STEP, ranks=ranks).split("Stopped (wall_limit)")[1]
    assert "Resuming from" in broken("time.duration_plus=6.5", ranks=ranks)
    broken(ONE_STEP, ranks=ranks)
    assert broken.summary["status"] == "stopped" and 6 < broken.summary["time_plus"] < 7
    assert broken.read("network.h5", "time_plus")[-1] == 6 and not (broken / "field_final.h5").exists()
    broken(ranks=ranks)
    assert_identical(broken, unbroken)
    assert broken.summary["timings"]["jobs"] == 4
    assert not list(broken.directory.glob("*.journal"))


def test_a_run_resumes_on_other_ranks(tmp_path):
    unbroken, broken = (Run(tmp_path / name, *EVERYTHING) for name in ("unbroken", "broken"))
    unbroken()
    broken("time.duration_plus=4", ranks=3)
    broken("time.duration_plus=8", "parallel.process_grid=1x2", ranks=2)
    broken()
    assert_same_to_round_off(broken, unbroken)


def test_an_unchanged_finished_run_is_left_as_it_is(copy):
    for checkpoint in copy.directory.glob("checkpoint*"):
        checkpoint.unlink()
    before = copy.contents()
    assert "already finished" in copy("time.wall_limit=1h")
    assert_one_error(copy("time.duration_plus=20", status=2), "no checkpoint", "--fresh")
    assert copy.contents() == before


def test_a_deleted_result_is_written_again(copy, finished):
    (copy / "network.h5").unlink()
    copy()
    assert_identical(copy, finished)


def test_changes_that_would_invalidate_the_results_are_refused_by_key(copy):
    before = copy.contents()
    changes = ("flow.re_tau=101", "grid.nx=10", "network.levels=7", "network.sample_plus=0.5",
               "initial.seed=2", "tracers.interpolation=lagrange4", "tracers.more.ny=3",
               "time.duration_plus=5")
    assert_one_error(copy(*changes, status=2), *(change.split("=")[0] for change in changes), "--fresh")
    assert_one_error(copy("time.dt_plus=0.1", status=2), "time.dt_plus", "no step is left")
    assert copy.contents() == before


@pytest.mark.parametrize("first, then", [(5, 7), (5, "none"), ("none", 5)])
def test_a_lifetime_may_change_until_the_first_release_ends(tmp_path, first, then):
    settings = ("tracers.release_every_plus=3", "time.dt_plus=0.5")
    unbroken, changed = Run(tmp_path / "unbroken", *settings), Run(tmp_path / "changed", *settings)
    unbroken(f"tracers.lifetime_plus={then}")
    changed(f"tracers.lifetime_plus={first}", "time.duration_plus=4")
    changed(f"tracers.lifetime_plus={then}")
    assert_identical(changed, unbroken)


def test_a_lifetime_cannot_change_in_the_past(tmp_path):
    run = Run(tmp_path, "tracers.lifetime_plus=9", "tracers.few.ny=3", "tracers.few.lifetime_plus=4",
              "time.duration_plus=4")
    run()
    assert_one_error(run("tracers.lifetime_plus=4", status=2), "tracers.lifetime_plus", "the run's t+ = 4")
    assert_one_error(run("tracers.few.lifetime_plus=9", status=2), "few.lifetime_plus", "release has ended")
    run("tracers.lifetime_plus=5")


def test_trajectories_cannot_begin_half_way(tmp_path):
    run = Run(tmp_path)
    run("tracers.save_trajectories=false", "time.duration_plus=2")
    assert_one_error(run(status=2), "tracers.save_trajectories")


def test_release_points_may_be_saved_again_but_not_changed(tmp_path):
    points = tmp_path / "points.csv"
    points.write_text("x,y,z\n0,0.5,0\n1,1.5,1\n")
    run = Run(tmp_path / "out", f"tracers.positions={points}")
    run("time.duration_plus=2")
    points.write_text("x,y,z\n0,0.6,0\n1,1.5,1\n")
    assert_one_error(run("time.duration_plus=2", status=2), "tracers.positions")
    points.write_text("X;Y;Z\r\n0;0.50;0\r\n1;1.5;1\r\n")
    assert "Resuming" in run()


def test_fresh_sets_the_old_results_aside_and_may_start_from_them(copy, finished):
    (copy / "notes.txt").write_text("mine")
    before = copy.contents()
    copy("--fresh", "initial.file=nowhere.h5", status=2)
    assert copy.contents() == before
    copy("--fresh", f"initial.file={copy / 'field_final.h5'}", "time.duration_plus=0", "network.levels=3")
    assert copy.read("network.h5", "counts").shape == (1, 3, 3) and (copy / "notes.txt").exists()
    assert_identical(Run(copy / "previous.1"), finished)
    np.testing.assert_allclose(copy.read("field_final.h5", "u"), finished.read("field_final.h5", "u"),
                               atol=1e-11)


def test_fields_without_a_checkpoint_are_set_aside(tmp_path):
    run = Run(tmp_path, "time.duration_plus=2")
    run("output.fields_every_plus=1")
    fields = {path.name: path.read_bytes() for path in (run / "fields").iterdir()}
    for path in tmp_path.glob("*.*"):
        path.unlink()
    assert_one_error(run(f"initial.file={run / 'fields/field_00000001.h5'}", status=2), "Copy it elsewhere")
    assert "previous.1" in run()
    assert {path.name: path.read_bytes() for path in (run / "previous.1/fields").iterdir()} == fields


def test_output_that_will_be_missing_gets_a_warning(copy):
    assert "output.fields_every_plus needs a longer" in copy("output.fields_every_plus=2")
    assert "has saved end at t+ = 12" in copy("tracers.save_trajectories=false", "time.duration_plus=13")


def flip_bit(path, offset, bit=4):
    content = bytearray(path.read_bytes())
    content[offset] ^= 1 << bit
    path.write_bytes(content)


@pytest.mark.parametrize("damage",
                         ["empty", "half", "last byte gone", "links", "padding", "index", "flow", "totals"])
def test_a_damaged_checkpoint_falls_back_to_the_previous(copy, longer, damage):
    path = copy / "checkpoint.h5"
    with h5py.File(path, "r") as file:
        places = {"links": path.read_bytes().index(b"FHDB") + 30, "index": -30,
                  "flow": file["flow.vorticity_y"].id.get_offset() + 1000,
                  "padding": path.read_bytes().index(bytes(64)) + 32,
                  "totals": file["network.tracers.0.network.totals"].id.get_offset() + 99}
    if damage in places:
        flip_bit(path, places[damage])
    else:
        content = path.read_bytes()
        path.write_bytes(content[:{"empty": 0, "half": len(content) // 2, "last byte gone": -1}[damage]])
    intact = (copy / "checkpoint.previous.h5").read_bytes()
    output = copy("time.duration_plus=16", "checkpoint.every_plus=none")
    assert "warning: the newest checkpoint is damaged" in output
    assert "checkpoint.previous.h5 at t+ = 8" in output
    assert (copy / "checkpoint.previous.h5").read_bytes() == intact
    assert_identical(copy, longer)


def test_two_damaged_checkpoints_are_an_error_that_loses_nothing(copy):
    for path in copy.directory.glob("checkpoint*.h5"):
        flip_bit(path, 30)
    before = copy.contents()
    output = copy("time.duration_plus=16", status=1, ranks=2)
    assert_one_error(output, "every checkpoint is damaged", "--fresh")
    assert copy.contents() == before


def test_a_checkpoint_of_a_later_version_is_refused_and_not_taken_for_damaged(copy):
    with h5py.File(copy / "checkpoint.h5", "r+") as file:
        file.attrs.modify("format_version", 1000)
    with (copy / "checkpoint.h5").open("ab") as file:
        file.write(bytes(16))  # hides the appended index, which states the version too
    assert_one_error(copy("time.duration_plus=16", status=2), "format version 1000")
