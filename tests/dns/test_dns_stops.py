"""Stopping with a checkpoint, and keeping two jobs out of one directory."""

import os
import signal
import time
from pathlib import Path

import pytest

from dns_support import ENDLESS, Run, assert_identical, assert_one_error

NO_LOCKS = {"FAULT_NO_LOCKS": 1}
COSTLY_ANALYSIS = ("network.levels=128", "time.dt_plus=0.25", "network.sample_plus=0.25",
                   "time.duration_plus=3")


@pytest.fixture
def endless(tmp_path):
    """Short steps keep its results small, however long it goes on."""
    return Run(tmp_path / "endless", ENDLESS, "time.dt_plus=0.002")


def assert_stopped(run, reason):
    assert (run.summary["status"], run.summary["stop_reason"]) == ("stopped", reason)
    assert run.read("network.h5", "time_plus")[-1] == int(run.summary["time_plus"])
    assert (run / "checkpoint.h5").exists() and not (run / "run.lock").exists()


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGUSR1"])
def test_signals(endless, name):
    with endless.start() as job:
        job.wait_for((endless / "run.log").exists)
        job.send_signal(getattr(signal, name))
        job.finish()
    assert_stopped(endless, name)


def test_a_signal_to_one_rank_stops_all(endless):
    with endless.start(ranks=2) as job:
        job.wait_for((endless / "run.log").exists)
        first = int((endless / "run.lock").read_text().split()[1])
        (other,) = (pid for pid in job.descendants()
                    if pid != first and Path(f"/proc/{pid}/comm").read_text() == "channel_dns\n")
        os.kill(other, signal.SIGTERM)
        job.finish()
    assert_stopped(endless, "SIGTERM")


def test_the_stop_file_is_used_up(endless):
    with endless.start(ranks=2) as job:
        job.wait_for((endless / "run.log").exists)
        (endless / "STOP").touch()
        job.finish()
    assert_stopped(endless, "stop_file")
    assert not (endless / "STOP").exists()


def test_the_wall_limit_and_checkpoints_by_wall_time(endless):
    output = endless("time.wall_limit=3s", "checkpoint.every_wall=0.2s")
    assert_stopped(endless, "wall_limit")
    assert output.count("Checkpoint at") >= min(2, endless.summary["steps"] // 1000)


def test_a_fresh_start_does_not_advise_another(endless):
    assert "The same command without --fresh resumes" in endless("--fresh", "time.wall_limit=0.001s")
    assert "The same command resumes" in endless("time.wall_limit=0.001s")


def test_a_stop_after_the_last_sample_does_not_change_a_longer_run(tmp_path):
    broken, unbroken = (Run(tmp_path / name, "time.dt_plus=0.25") for name in ("broken", "unbroken"))
    unbroken("time.duration_plus=6")
    broken("time.duration_plus=3")
    broken("time.duration_plus=3.6", "time.wall_limit=0.001s")
    assert broken.summary["status"] == "finished"
    broken("time.duration_plus=6")
    assert_identical(broken, unbroken)


def test_the_end_of_a_slurm_job(endless):
    endless(env={"SLURM_JOB_END_TIME": str(int(time.time()) + 1)})
    assert_stopped(endless, "wall_limit")


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_job_without_time_for_the_last_analysis_leaves_it_to_the_next(tmp_path, ranks):
    broken, unbroken = (Run(tmp_path / name, *COSTLY_ANALYSIS) for name in ("broken", "unbroken"))
    unbroken(ranks=ranks)
    broken("time.duration_plus=2.75", ranks=ranks)
    (broken / "STOP").touch()  # too late for the steps, and not to be lost
    output = broken("time.wall_limit=0.001s", ranks=ranks)
    assert (broken / "STOP").exists()
    assert "thinned out" in output and "Stopped (wall_limit) with a checkpoint at t+ = 3." in output
    assert_stopped(broken, "wall_limit")
    # A job that only analyses goes on past the limit, or no job would ever finish.
    broken("time.wall_limit=0.001s", ranks=ranks)
    assert_identical(broken, unbroken)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_signal_after_the_last_step_leaves_the_analysis_to_the_next_job(tmp_path, ranks):
    broken, unbroken = (Run(tmp_path / name, *COSTLY_ANALYSIS) for name in ("broken", "unbroken"))
    unbroken(ranks=ranks)
    at_the_checkpoint = {"FAULT_KILL": "checkpoint.h5", "FAULT_KILL_AFTER": 0,
                         "FAULT_SIGNAL": int(signal.SIGTERM)}
    output = broken(ranks=ranks, faults=at_the_checkpoint, every_rank=True)
    assert "Stopped (SIGTERM) with a checkpoint at t+ = 3." in output
    assert_stopped(broken, "SIGTERM")
    broken(ranks=ranks)
    assert_identical(broken, unbroken)


@pytest.mark.parametrize("faults", [None, NO_LOCKS], ids=["locks", "no locks"])
def test_a_live_job_keeps_others_out_and_a_killed_one_does_not(endless, faults):
    with endless.start(faults=faults) as job:
        job.wait_for((endless / "run.log").exists)
        if faults is None:
            job.send_signal(signal.SIGSTOP)  # saves the processor; the kernel's lock still holds
        assert_one_error(endless("--fresh", status=1, faults=faults), "in use", f"process {job.pid}")
        assert not (endless / "previous.1").exists() and not (endless / "summary.json").exists()
    assert (endless / "run.lock").exists()
    endless("time.wall_limit=0.001s", faults=faults)
    assert_stopped(endless, "wall_limit")


def test_a_job_on_another_node_is_known_by_its_heartbeat(tmp_path):
    """Some file systems keep their locks within one node."""
    run, lock = Run(tmp_path), tmp_path / "run.lock"
    lock.write_text("elsewhere 1 1 0\n")
    with run.start() as job:
        for beat in range(1, 600):
            time.sleep(0.1)
            if job.poll() is not None:
                break
            with lock.open("r+") as file:
                file.write(f"elsewhere 1 1 {beat}\n")
        assert_one_error(job.finish(status=1), "process 1 on elsewhere")
    os.utime(lock, (0, time.time() - 3600))
    run()


def test_a_file_system_without_locks_gives_the_same_results(tmp_path):
    plain, unlocked = Run(tmp_path / "plain"), Run(tmp_path / "unlocked")
    plain(ranks=2)
    unlocked(ranks=2, faults=NO_LOCKS, every_rank=True)
    assert_identical(unlocked, plain)
