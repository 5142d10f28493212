"""Ordinary handling of a run's folder loses nothing, and a running job gives its results on request."""

import resource
import shutil
import subprocess

import pytest

import channel
from channel.report.command import main as report
from dns_support import ENDLESS, EVERYTHING, TINY, Run, assert_identical, assert_one_error


def test_results_on_request_leave_the_final_results_as_they_are(tmp_path):
    settings = (*EVERYTHING, "spinup.duration_plus=0", "time.dt_plus=0.4")
    asked, quiet = Run(tmp_path / "asked", *settings), Run(tmp_path / "quiet", *settings)
    quiet()
    asked("time.duration_plus=7")
    (asked / "RESULTS").touch()
    assert "Wrote the results up to t+ = 7.33" in asked()
    assert not (asked / "RESULTS").exists()
    (asked / "field_at_7.h5").unlink()
    assert_identical(asked, quiet)


def test_the_report_shows_a_run_in_progress(tmp_path):
    run = Run(tmp_path, ENDLESS, "tracers.save_trajectories=false", "network.snapshots_plus=0")
    with run.start("output.progress_every=0.1s", ranks=2) as job:
        job.wait_for(lambda: (run / "run.log").exists() and "s/step" in (run / "run.log").read_text())
        with pytest.raises(channel.InputError, match="RESULTS"):
            channel.open_run(run.directory)
        times = []
        for _ in range(2):
            (run / "RESULTS").touch()
            job.wait_for(lambda: not (run / "RESULTS").exists())
            assert run.summary["status"] == "running"
            times.append(run.summary["time_plus"])
            assert run.read("statistics.h5", "series/time_plus")[-1] == times[-1] // 2 * 2
        assert times[1] > times[0] and job.poll() is None
    assert report([str(run.directory), "--page-only"]) == 0
    assert "The run had not finished" in (run / "report/index.html").read_text()


def test_a_folder_with_one_old_result_does_not_pass_for_empty(tmp_path):
    old = Run(tmp_path / "old", "time.duration_plus=1", "network.cells.levels=2")
    old()
    for kept in ("trajectories.h5", "network.tracers.cells.h5", "summary.json"):
        run = Run(tmp_path / kept, "time.duration_plus=0", "initial.seed=2")
        run.directory.mkdir()
        shutil.copy(old / kept, run.directory)
        assert "previous.1" in run()
        assert (run / "previous.1" / kept).read_bytes() == (old / kept).read_bytes()


def test_an_outdated_final_field_replaces_nothing_and_may_be_unreadable(tmp_path):
    run = Run(tmp_path)
    (run / "field_at_1.h5").write_text("of another run")
    run("time.duration_plus=1")
    first = (run / "field_final.h5").read_bytes()
    run("time.duration_plus=2", "output.final_field=false")
    assert (run / "field_at_1.h5").read_text() == "of another run"
    assert (run / "field_at_1_2.h5").read_bytes() == first

    (run / "field_final.h5").write_bytes(first[:1000])
    (run / "RESULTS").touch()
    assert "Finished" in run("time.duration_plus=4", "output.final_field=false")


@pytest.mark.parametrize("section, file", [("tracers", "trajectories.h5"),
                                           ("tracers.many", "trajectories.many.0.h5")])
def test_trajectories_beyond_the_limit_on_file_size_are_refused_before_the_start(tmp_path, section, file):
    run = Run(tmp_path, f"{section}.ny=100", f"{section}.nz=100", f"{section}.save_trajectories=true",
              "time.duration_plus=100")  # 24 MB
    job = subprocess.run(run.command(), capture_output=True, text=True,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (16 << 20, 16 << 20)))
    assert job.returncode == 1
    assert_one_error(job.stdout + job.stderr, f"{file} later", "File too large")


def test_a_finished_run_that_was_moved_stays_finished(tmp_path):
    first, moved = tmp_path / "first", tmp_path / "moved"
    first.mkdir()
    (first / "points.csv").write_text("x,y,z\n0,0.5,0\n0,1.5,0\n")
    (first / "case.ini").write_text(TINY.read_text().replace("ny = 12\nnz = 5", "positions = points.csv"))
    Run(first / "run", case=first / "case.ini")()
    (first / "run/trajectories.h5").unlink()
    first.rename(moved)
    run = Run(moved / "run", case=moved / "case.ini")
    before = run.contents()
    assert "already finished" in run()
    assert run.contents() == before

    assert_one_error(run("time.duration_plus=14", status=1), "trajectories.h5")
    assert (run / "summary.json").read_bytes() == before[run / "summary.json"]


class RunOfItsCase(Run):
    """Its case file names the directory."""

    def __init__(self, directory, written, *lines):
        super().__init__(directory, case="case.ini")
        with open(self.case, "w") as file:
            file.write("\n".join((TINY.read_text(), f"directory = {written}", *lines)))

    def arguments(self, *extra):
        return [self.case, *(word for entry in extra for word in ("--set", entry))]


def test_paths_expand_the_home_and_variables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    env = {"HOME": str(tmp_path / "home"), "SCRATCH": str(tmp_path / "scratch $X"), "EMPTY": ""}
    first = RunOfItsCase(tmp_path / "home/runs/a", "~/runs/a")
    assert f"results in {first.directory}" in first("time.duration_plus=1", env=env)

    second = RunOfItsCase(tmp_path / "scratch $X/b_5$", "${SCRATCH}/b_5$", "[initial]",
                          "file = $HOME/runs/a/field_final.h5")
    second("time.duration_plus=1", env=env)
    assert "Resuming" in second("time.duration_plus=2", env=env)
    assert second.summary["case"]["initial.file"] == str(first / "field_final.h5")

    for written, cause in (("$NOT_SET/a", "NOT_SET"), ("$EMPTY/a", "EMPTY"), ("${SCRATCH/a", "${")):
        assert_one_error(RunOfItsCase("", written)(env=env, status=2), "case.ini:", "output.directory", cause)
    assert {path.name for path in tmp_path.iterdir()} == {"case.ini", "home", "scratch $X"}


@pytest.mark.parametrize("name", ["~", "$SCRATCH"])
def test_a_run_in_a_folder_of_such_a_name_still_resumes(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SCRATCH", raising=False)
    Run("plain/a", "time.duration_plus=1")()
    shutil.move("plain", name)
    run = RunOfItsCase(tmp_path / name / "a", f"{name}/a")
    for duration in (2, 3):  # the second time, the stored case has the name too
        output = run(f"time.duration_plus={duration}", env={"HOME": str(tmp_path / "home")})
        assert "Resuming" in output and "warning: output.directory is not expanded" in output
    assert run.summary["time_plus"] == 3 and not (tmp_path / "home/a").exists()
