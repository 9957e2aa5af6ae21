"""Campaigns, from the file to the table. Every scheduler and worker here is on loopback."""

import csv
import json
import os
import shlex
import shutil
import sys
from contextlib import closing

import pytest
from support import PROGRAM, Cluster, examples, program, results_in, wait_for

import perigee
from perigee._campaign.jobs import expand
from perigee._campaign.report import page
from perigee._campaign.settings import read_campaign

HEAD = 'version = 1\nsatellites = "A"\nfirst_day = 2014-03-01\nlast_day = 2014-03-01\n'
CHEAP = "gravity_degree = 20\nambiguities = 'float'\n"


@pytest.fixture(autouse=True, scope="module")
def _this_python():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PERIGEE_PYTHON", sys.executable)
        yield


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    """A folder in which the manual's example has run, in local processes."""
    folder = tmp_path_factory.mktemp("manual")
    for name, text in examples("campaigns.md", "toml"):
        (folder / (name or "real.toml")).write_text(text)
    for line in examples("campaigns.md", "sh")[0][1].splitlines():
        done = program(*shlex.split(line, comments=True)[1:], "--threads=2", cwd=folder)
        assert done.returncode == 0, done.stderr
    return folder


def rows_of(output):
    with (output / "campaign.csv").open() as table:
        return {row["job"]: row for row in csv.DictReader(table)}


def counts(file, output):
    perigee.campaign(file, output=output, workers=0)
    return {key: count for key, count in json.loads((output / "summary.json").read_text())["counts"].items() if count}


def test_the_manuals_fleet_gives_an_orbit_for_each_satellite_and_day(manual):
    rows = rows_of(manual / "fleet")
    assert list(rows) == ["simulate/walker", *(f"orbit/LEO-{k}/2014-03-0{day}" for k in "12" for day in "12")]
    for job in list(rows)[1:]:
        assert float(rows[job]["error_3d_m"]) < 0.15
        days = perigee.read_solution(manual / "fleet" / job / "orbit.sp3")["time_gps"].astype("datetime64[D]")
        assert set(map(str, days)) == {rows[job]["date"]}
    assert "all 5 jobs are done" in (manual / "fleet/report.html").read_text()


def test_the_manuals_patterns_find_the_files_of_each_day(manual, tmp_path):
    folder = tmp_path / "[odd] name"
    wanted = ["rinex/GPS1B_2010-07-01_B_02.rnx.gz", "igs/COD15904.CLK.Z", "igs08.atx"]
    wanted += ["out/calibrate/GRACE-B/antennas.map", "igs/COD15904.EPH.Z", "igs/COD15905.EPH.Z"]
    for name in (*wanted, "igs/COD15906.EPH.Z", "jpl/GRACE-B_2010182.sp3"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    campaign = read_campaign(shutil.copy2(manual / "real.toml", folder / "real.toml"))
    jobs = {job.name: job for job in expand(campaign, folder / "out")}
    assert len(jobs) == 2 + 2 * 92
    job = jobs["orbit/GRACE-B/2010-07-01"]
    assert job.needs == ("calibrate/GRACE-B",)
    assert job.make_task().inputs == [str(folder / name) for name in wanted]
    with pytest.raises(
        perigee.DataError, match=r"real.toml:4: files: no file matches .*2010-07-02_B_02.rnx.gz; get it"
    ):
        jobs["orbit/GRACE-B/2010-07-02"].make_task()


# A worker with this is killed at the worst moment, whatever the machine's speed: with an orbit half moved into place.
DOOM = """
import os, pathlib
def replace_or_die(file, target):
    return os.kill(os.getpid(), 9) if file.name == "residuals.csv" else os.replace(file, target)
pathlib.Path.replace = replace_or_die
"""


def test_with_a_worker_killed_in_a_job_the_results_are_those_of_any_other_run(manual, tmp_path):
    with closing(Cluster(tmp_path)) as cluster:
        doomed = cluster.add_worker("--preload", DOOM)
        campaign = cluster.start(
            PROGRAM, "campaign", manual / "fleet.toml", "-o", "out", "--scheduler", cluster.address
        )
        wait_for(lambda: doomed.poll() is not None or campaign.poll() is not None)
        assert doomed.poll() == -9
        assert list(tmp_path.glob("out/orbit/*/*/orbit.sp3")) != [] == list(tmp_path.glob("out/orbit/*/*/job.json"))
        cluster.add_worker()
        assert campaign.wait(600) == 0
    assert results_in(tmp_path / "out") == results_in(manual / "fleet")


def test_a_rerun_does_only_what_changed_and_a_failure_stops_nothing_else(manual, tmp_path):
    simulation = manual / "fleet/simulate/walker"
    shutil.copy(simulation / "LEO-1/observations.rnx", tmp_path / "A.rnx")
    (tmp_path / "B.rnx").write_text("=1+1")
    file, output, job = tmp_path / "=c.toml", tmp_path / "out", tmp_path / "out/orbit/A/2014-03-01"
    text = HEAD.replace('"A"', '["A", "B", "C"]') + f"files = ['{{satellite}}.rnx', '{simulation}/products']\n[orbit]\n"
    file.write_text(text + CHEAP)

    done = program("campaign", file.name, "-o", output, "--serial", cwd=tmp_path)
    assert (done.returncode, done.stdout.splitlines()[0]) == (
        1,
        "of 3 jobs, 1 ran, 0 were already finished and 2 failed",
    )
    rows = list(rows_of(output).values())
    assert [row["status"] for row in rows] == ["done", "failed", "failed"]
    assert rows[2]["message"].startswith("'=c.toml:5: files: no file matches")

    text = text.replace('["A", "B", "C"]', '"A"')
    file.write_text(text + CHEAP)
    first = (job / "orbit.sp3").read_bytes()
    (job / "notes.txt").write_text("the user's own")
    assert counts(file, output) == {"skipped": 1}
    for spoil in (
        lambda: os.utime(tmp_path / "A.rnx", (0, 0)),
        lambda: os.truncate(job / "orbit.sp3", 100),
        lambda: os.truncate(job / "job.json", 100),
    ):
        spoil()
        assert counts(file, output) == {"ran": 1}
        assert (job / "orbit.sp3").read_bytes() == first
    file.write_text(text + CHEAP + "method = 'kinematic'")
    assert counts(file, output) == {"ran": 1}
    assert not (job / "accelerations.csv").exists()
    assert (job / "notes.txt").exists()


def test_an_orbit_takes_the_maps_of_its_calibration(manual, tmp_path):
    simulation = manual / "fleet/simulate/walker"
    files = f"files = ['{simulation}/LEO-1/observations.rnx', '{simulation}/products']\n"
    steps = "[calibrate]\ndegree = 2\ntransmitters = 'nominal'\n[orbit]\nfiles = '{maps}'\n"
    (tmp_path / "c.toml").write_text(HEAD + files + steps + CHEAP)
    table = perigee.campaign(tmp_path / "c.toml", output=tmp_path, workers=0)
    assert table[["job", "status"]].tolist() == [("calibrate/A", "done"), ("orbit/A/2014-03-01", "done")]
    assert "calibrate/A/antennas.map" in (tmp_path / "orbit/A/2014-03-01/summary.json").read_text()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD.replace("1", "2", 1) + "novel = 1", ":1: version is not 1"),
        (HEAD + "file = 'x'\n[orbit]", ":5: file is not known; did you mean files"),
        (HEAD + "files = x", ":5: invalid value"),
        (HEAD + "[orbit]", ": files is missing"),
        (HEAD + "files = '{dyo}'\n[orbit]", ":5: files has no field {dyo} to use; did you mean doy"),
        (HEAD + "files = '{doy}.rnx'\n[orbit]", ":5: files: no file matches .*/060.rnx, nor"),
        (HEAD + "files = '*'\n[orbit]\nmetod = 'dynamic'", ":7: orbit.metod is not known; did you mean method"),
        (HEAD + "files = '*'\n[orbit]\nmethod = 'best'", ":7: orbit.method: 'best' is not known; choose from"),
        (HEAD + "files = '*'\n[orbit]\noutput = 'x'", ":7: orbit.output is not known"),
        (HEAD.replace('"A"', '"../A"') + "[orbit]", ":2: satellites holds '../A', which cannot name a folder"),
        (HEAD.replace("last_day = 2014-03-01", "last_day = '1/3/2014'") + "[orbit]", ":4: last_day holds 1/3/2014"),
        (HEAD + "[simulate]\nscenario = 'none.toml'", ":6: simulate.scenario: there is no .*none.toml"),
        (HEAD + "[simulate]\nscenario = 'walker.toml'", ":6: .* has no receiver A; choose from LEO-1, LEO-2"),
        (HEAD.replace("03", "04") + "[simulate]\nscenario = 'walker.toml'", ":6: .* runs from 2014-03-01 23:00"),
    ],
)
def test_a_mistake_in_the_file_is_named_before_any_job_runs(tmp_path, text, words):
    (tmp_path / "walker.toml").write_text(dict(examples("campaigns.md", "toml"))["walker.toml"])
    (tmp_path / "c.toml").write_text(text.replace("\n", "\r\n"), encoding="utf-16")
    with pytest.raises(perigee.UsageError, match="c.toml" + words):
        perigee.campaign(tmp_path / "c.toml", output=tmp_path / "out", workers=0)
    assert not (tmp_path / "out").exists()


def test_two_satellites_may_not_share_their_files(tmp_path):
    (tmp_path / "day.rnx").touch()
    (tmp_path / "c.toml").write_text(HEAD.replace('"A"', '["A", "B"]') + "files = 'day.rnx'\n[orbit]\n")
    with pytest.raises(perigee.UsageError, match="A and B would read the same files"):
        perigee.campaign(tmp_path / "c.toml", output=tmp_path / "out", workers=0)


def test_another_commands_results_are_not_overwritten(manual):
    with pytest.raises(perigee.UsageError, match="holds the results of perigee orbit"):
        perigee.campaign(manual / "fleet.toml", output=manual / "fleet/orbit/LEO-1/2014-03-01", workers=0)


@pytest.mark.parametrize(
    ("change", "worry"),
    [({"error_3d_m": 1e7}, "far beyond its own sigma"), ({"epochs": 5}, "has 5 epochs, under half the median")],
)
def test_the_verdict_names_a_doubtful_orbit(manual, change, worry):
    summary = json.loads((manual / "fleet/summary.json").read_text())
    assert worry not in page(summary, manual)
    summary["jobs"][-1] |= change
    assert worry in page(summary, manual)
