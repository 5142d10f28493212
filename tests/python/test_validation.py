"""The scripts behind docs/validation.md, and the figures by which a flow is judged."""
import sys
from pathlib import Path

import numpy as np
import pytest

import channel
from channel import landmarks
from channel.network import Headline
from channel.reference import Reference
from small_runs import RE_TAU, analyse, random_walk, simulate

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tools/validation"))
import compare_flow  # noqa: E402
import compare_mixing  # noqa: E402
import compare_releases  # noqa: E402
import reynolds_effect  # noqa: E402


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return channel.open_run(simulate(tmp_path_factory.mktemp("flow"), "output.label=coarse,=1+1"))


def test_the_landmarks_of_exact_profiles():
    y = 1 - np.cos(np.linspace(0, np.pi / 2, 65))
    profiles = {"u_mean": 30 * y * (2 - y), "uu": 9 - 100 * (y - 0.25)**2, "vv": 4 * y}
    figures = landmarks.of_reference(Reference("parabolas", 50, 50 * y, profiles))
    assert figures.pop(landmarks.BULK) == pytest.approx(20, rel=2e-4)
    assert figures == pytest.approx({landmarks.CENTRELINE: 30, "Peak u′⁺": 3, "Peak v′⁺": 2})


def test_a_table_of_profiles_is_a_reference_that_its_run_agrees_with(run, tmp_path, capsys):
    compare_flow.main(run.directory, tmp_path / "first.png", [])
    assert ",=" not in (tmp_path / "first.csv").read_text()
    table = channel.read_reference(tmp_path / "first.csv")
    ours = {label: value for label, (value, _) in landmarks.of_run(run.statistics).items()}
    assert landmarks.of_reference(table) == pytest.approx(ours, rel=5e-3)
    assert table.profiles["u_mean"][1] == pytest.approx(table.y_plus[1], rel=0.01)  # the law of the wall

    with pytest.raises(channel.InputError, match="would replace"):
        compare_flow.main(run.directory, tmp_path / "first.png", [str(tmp_path / "first.csv")])
    compare_flow.main(run.directory, tmp_path / "second.png", [str(tmp_path / "first.csv")])
    compare_mixing.main(tmp_path / "mixing.png", tmp_path / "first.csv", [run.directory])
    printed = capsys.readouterr().out
    assert "| Late mean degree | 0.63 | not reached |" in printed and "0.0% ±" in printed


def test_each_population_has_a_column_and_its_curves(run, tmp_path, capsys):
    compare_flow.main(run.directory, tmp_path / "flow.png", [])
    both = channel.open_run(simulate(tmp_path, "tracers.few.ny=12", "tracers.few.nz=5",
                                     "tracers.release_every_plus=10", "tracers.releases=3",
                                     "tracers.lifetime_plus=180"))
    compare_mixing.main(tmp_path / "mixing.png", tmp_path / "flow.csv", [both.directory])
    printed = capsys.readouterr().out
    assert "| result | the paper | run, tracers | run, few |" in printed
    many, few = (line.split("|")[-2] for line in printed.splitlines() if line.startswith("| degree_mean"))
    assert float(few) == pytest.approx((both.network("few")["counts"][-1] > 0).mean(), rel=1e-3)
    assert "±" in many
    assert compare_mixing.cell(Headline("measured", 5, 1, releases=2), 3) == "5 ± 1 (2 of 3)"


def test_runs_of_one_name_keep_their_own_columns_and_rows(run, tmp_path, capsys):
    compare_flow.main(run.directory, tmp_path / "flow.png", [])
    capsys.readouterr()
    compare_mixing.main(tmp_path / "mixing.png", tmp_path / "flow.csv", [run.directory] * 2)
    printed, name = capsys.readouterr().out, compare_mixing.name_of(run)
    assert f"| the paper | {name} | {name} |" in printed and printed.count(f"\n| {name} |") == 2


def test_the_model_of_residences_with_one_speed_everywhere(run):
    """A wall level is entered through one face and the others through two."""
    count, ratio = compare_mixing.residences_by_flux(run.network(), [0, 1, RE_TAU], [0, 2 * np.pi, 2 * np.pi])
    assert ratio == pytest.approx(2)
    assert count == pytest.approx(2 * 11 * 480 / (2 * RE_TAU) * 200)


def test_the_modularity_of_a_fixed_cut_at_the_release(run):
    assert compare_mixing.fixed_cut_modularity(run.network())[0] == pytest.approx(2 * (1 / 4 - 1 / 16))


def test_a_community_is_lost_below_a_tenth_of_its_own_peak():
    """The bottom one is weak before its peak, and comes back once. One lag is not analysed."""
    lags = 10.0 * np.arange(8)
    own = np.array([[0.01, 0.2, 0.019, 0.021, 0, np.nan, 0, 0], [0.3, 0.3, 0.3, 0.3, 0.3, np.nan, 0.3, 0]]).T
    assert compare_releases.losses(lags, own) == (20, 40)
    assert compare_releases.losses(lags, own[:, ::-1]) == (20, 40)
    assert compare_releases.losses(lags[:4], own[:4]) == pytest.approx((20, np.nan), nan_ok=True)
    assert np.isnan(compare_releases.losses(lags[:2], own[:2])).all()


def test_two_releases_give_a_mean_and_an_interval(run, tmp_path, capsys):
    """With one degree of freedom, Student's distribution is Cauchy's."""
    halves = np.split(random_walk(31, 2000), 2, axis=1)
    folders = [analyse(tmp_path / name, half, "network.levels=12") for name, half in zip("ab", halves)]
    compare_releases.main(folders)
    row, = (line for line in capsys.readouterr().out.splitlines() if line.startswith("| q_bottom"))
    a, b = (network["modularity_bottom"][-1] + network["modularity_top"][-1]
            for network in (channel.open_run(folder).network() for folder in folders))
    mean, half_width = map(float, row.split("|")[-2].split("±"))
    assert mean == pytest.approx((a + b) / 2, rel=1e-3)
    assert half_width == pytest.approx(np.tan(0.475 * np.pi) * abs(a - b) / 2, rel=0.05)
    with pytest.raises(channel.InputError, match="other snapshots"):
        compare_releases.main([folders[0], run.directory])


def test_the_table_against_the_reynolds_number_has_both_units(run, tmp_path, capsys):
    other = channel.open_run(simulate(tmp_path, "flow.re_tau=50", "tracers.release_every_plus=10",
                                      "tracers.releases=3"))
    reynolds_effect.main(tmp_path / "effect.png", [run.directory, other.directory])
    table = capsys.readouterr().out
    rows = {tuple(cells[1:3]): cells[3:5] for line in table.splitlines()
            for cells in [[cell.strip() for cell in line.split("|")]]}
    assert rows["result", "in"][0].startswith("Re_τ = 50") and "coarse" in rows["result", "in"][1]
    paths, name = other.dispersion(), "lagrangian_time_mean_plus"
    expected = np.array([paths[name][1], paths.half_width(name)[1]])
    for unit, scale in (("wall units", 1), ("δ/u_τ", 50)):
        printed = [float(part) for part in rows["Lagrangian time scale of v", unit][0].split("±")]
        assert printed == pytest.approx(expected / scale, rel=0.05)
    assert (tmp_path / "effect.png").read_bytes().startswith(b"\x89PNG")

    reynolds_effect.main(tmp_path / "again.png", [tmp_path / "effect.json"])
    assert capsys.readouterr().out == table
    with pytest.raises(channel.InputError, match="summary.json: not a file of results"):
        reynolds_effect.main(tmp_path / "again.png", [run.directory / "summary.json"])
