"""Each failure ends every rank with one message, and loses nothing."""

import os
import re
import stat
import subprocess

import h5py
import numpy as np
import pytest

from dns_support import MPIEXEC, SANITIZED, Run, assert_identical, assert_one_error

UNSTABLE = ("time.scheme=rk2", "time.dt_plus=10", "network.sample_plus=10", "time.duration_plus=1000",
            "checkpoint.every_plus=10")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    run = Run(tmp_path_factory.mktemp("unbroken"))
    run()
    return run


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_blow_up_keeps_the_checkpoint_and_its_remedy_is_accepted(tmp_path, ranks):
    run = Run(tmp_path, *UNSTABLE, "output.fields_every_plus=10")
    run("time.dt_plus=1", "time.duration_plus=20", ranks=ranks)
    checkpoint = (run / "checkpoint.h5").read_bytes()
    output = run(status=1, ranks=ranks)
    assert_one_error(output, "blew up", "time.dt_plus", "time.scheme=rk3")
    assert run.summary["status"] == "failed" and run.summary["steps"] < 20 + 20
    assert (run / "checkpoint.h5").read_bytes() == checkpoint

    run(*re.findall(r"--set ([\w.]+=[\w.]*\w)", output), "time.duration_plus=40", ranks=ranks)
    assert run.summary["status"] == "finished" and len(run.summary["step_changes"]) == 2
    assert run.read("statistics.h5", "series/energy").max() < 10
    assert len(list(run.directory.glob("fields/*.h5"))) == 5


@pytest.mark.parametrize("key", ["time.duration_plus", "spinup.duration_plus"])
def test_a_flow_that_is_about_to_blow_up_is_not_stored_at_the_end_of_a_leg(tmp_path, key):
    run = Run(tmp_path, "flow.re_tau=180", "domain.lx=2pi", "domain.lz=pi", "grid.nx=16", "grid.nz=16",
              "time.scheme=rk2", "network.sample_plus=5", "time.dt_plus=5", "spinup.hold_flow_rate=false")
    assert_one_error(run(f"{key}=45", status=1), "blew up", "time.dt_plus")
    assert not list(tmp_path.glob("*.h5"))


def test_nor_is_one_with_an_adaptive_step(tmp_path):
    run = Run(tmp_path, "flow.re_tau=180", "grid.nx=24", "grid.nz=16", "time.scheme=rk2", "time.cfl=3",
              "network.sample_plus=2", "time.duration_plus=28")
    assert_one_error(run(status=1), "blew up", "time.cfl=0.4")
    assert not list(tmp_path.glob("*.h5"))


def test_a_healthy_flow_at_a_bold_cfl_number_is_stored(tmp_path):
    run = Run(tmp_path, "flow.re_tau=180", "grid.nx=16", "grid.ny=33", "grid.nz=16", "time.scheme=rk2",
              "time.cfl=0.9", "network.sample_plus=10", "statistics.every_plus=10", "time.duration_plus=160")
    run()
    assert run.read("statistics.h5", "series/energy").max() < 4


def test_a_checkpoint_that_cannot_be_opened_is_not_called_damaged(tmp_path):
    run = Run(tmp_path, "checkpoint.every_plus=2")
    run("time.duration_plus=5")
    (run / "checkpoint.h5").unlink()
    os.mknod(run / "checkpoint.h5", stat.S_IFSOCK)  # a file that not even root can open
    output = run(status=1, ranks=2)
    assert_one_error(output, "checkpoint.h5")
    assert "damaged" not in output and not (run / "checkpoint.damaged.h5").exists()


@pytest.mark.parametrize("setting", ["gravity_plus=0,-1,0", "diameter_plus=1", "drag=schiller_naumann"])
def test_a_key_of_inertial_particles_is_not_dropped_silently(tmp_path, setting):
    assert_one_error(Run(tmp_path)(f"tracers.{setting}", status=2), "needs tracers.stokes_plus")


def test_tracers_whose_lifetime_ends_at_the_last_sample_reach_the_final_field(tmp_path):
    runs = [Run(tmp_path / name, "time.duration_plus=3.25") for name in ("limited", "unlimited")]
    runs[0]("tracers.lifetime_plus=3.25")
    runs[1]()
    limited, unlimited = (run.read("field_final.h5", "tracers/position") for run in runs)
    assert (limited == unlimited).all()


def test_a_blow_up_before_any_checkpoint_needs_no_fresh_start(tmp_path):
    run = Run(tmp_path, *UNSTABLE)
    run(status=1)
    assert not list(tmp_path.glob("*.h5"))
    run("time.dt_plus=1", "time.duration_plus=10")


@pytest.mark.parametrize("file, ranks", [
    ("checkpoint.h5", 1), ("checkpoint.h5", 3), ("trajectories.journal", 2), ("field_final.h5", 1),
    ("network.h5", 1), ("statistics.h5", 1)])
def test_a_full_disk(tmp_path, unbroken, file, ranks):
    """On several ranks, only the last finds the disk full."""
    run = Run(tmp_path)
    run("time.duration_plus=5")
    output = run(status=1, ranks=ranks, faults={"FAULT_FULL": file})
    assert_one_error(output, file, "No space left on device")
    assert run.summary["status"] == "failed" and not list(tmp_path.glob("*.partial"))
    if ranks == 1:
        run()
        assert_identical(run, unbroken)
    else:
        assert "at t+ = 5" in run()


def test_a_limit_on_file_sizes_is_an_error_and_no_signal(tmp_path):
    run = Run(tmp_path, "grid.nx=96", "grid.ny=65", "grid.nz=96", "time.duration_plus=0")
    job = subprocess.run(["prlimit", "--fsize=8000000", *run.command()], capture_output=True, text=True)
    assert job.returncode == 1
    assert_one_error(job.stderr, "checkpoint.h5", "File too large")


@pytest.mark.skipif(SANITIZED, reason="a sanitizer cannot live with a limit on address space")
def test_one_rank_that_runs_out_of_memory_ends_all(tmp_path):
    """The other rank is left waiting in a collective call."""
    run = Run(tmp_path, "grid.nx=512", "grid.ny=257", "grid.nz=512", "parallel.shared_memory=false")
    plain = run.command()
    job = subprocess.run([MPIEXEC, "-n", "1", *plain, ":", "-n", "1", "prlimit", "--as=1000000000", *plain],
                         stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
    assert job.returncode == 1
    assert_one_error(job.stderr, "out of memory")


def test_an_unwritable_directory(tmp_path):
    (tmp_path / "file").touch()
    output = Run(tmp_path / "file" / "run")(status=None, ranks=2)
    assert_one_error(output, str(tmp_path / "file" / "run"))
    if os.geteuid() != 0:
        tmp_path.chmod(0o500)
        assert_one_error(Run(tmp_path)(status=None), "Permission denied")


def test_readers_that_hold_outputs_open_do_not_end_the_run(tmp_path, unbroken):
    run = Run(tmp_path)
    run("time.duration_plus=5")
    readers = {path.name: h5py.File(path, "r") for path in tmp_path.glob("*.h5")}
    run()
    np.testing.assert_array_equal(readers["trajectories.h5"]["time_plus"], np.arange(6))
    for reader in readers.values():
        reader.close()
    assert_identical(run, unbroken)
