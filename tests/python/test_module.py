"""The module, held against closed forms, the program, and the text of files."""

import gc
import json
import logging
import os
import pickle
import signal
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support import examples, ground_scenario, program, wait_for

import perigee

RATE_HZ = 2.6e6
SEARCH = {"signals": "gps-l1ca", "max_doppler_hz": 2000}


@pytest.fixture(scope="module")
def tone():
    """PRN 7 at 50 dBHz and 1200 Hz, whose code starts after 0.25 ms."""
    time_s = np.arange(26_000) / RATE_HZ
    chips = perigee.codes("gps-l1ca", 7)[np.floor(1.023e6 * (time_s - 0.25e-3)).astype(int) % 1023]
    noise = np.random.default_rng(1).normal(size=(2, time_s.size))
    return np.sqrt(2e5 / RATE_HZ) * chips * np.exp(2j * np.pi * 1200 * time_s) + noise[0] + 1j * noise[1]


@pytest.fixture(scope="module")
def recording():
    return perigee.simulate(ground_scenario(9, {"rate_hz": RATE_HZ, "format": "ci8"}))


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    """The names that the manual's examples define."""
    names = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("manual"))
        for _, code in examples("python.md", "python"):
            exec(code, names)
    return names


def test_the_manuals_examples_find_their_satellite_and_their_orbit(manual):
    assert manual["found"]["prn"].tolist() == [7]
    assert manual["error_m"] < 0.15


def test_codes_begin_as_the_standard_says():
    first_ten = [int(bit) for bit in f"{0o1440:010b}"]  # IS-GPS-200, table 3-Ia
    assert perigee.codes("gps-l1ca", 1)[:10].tolist() == [1 - 2 * bit for bit in first_ten]
    assert perigee.codes("gal-e1", 3, pilot=True, secondary=True).shape == (25,)


def as_columns(samples, kind):
    return np.round(20 * np.stack([samples.real, samples.imag], axis=1)).astype(kind)


@pytest.mark.parametrize(
    ("convert", "format"),
    [
        (lambda samples: samples, None),
        (lambda samples: np.repeat(samples.astype(">c8"), 2)[::2], None),
        (lambda samples: np.asfortranarray(as_columns(samples, np.int64)), None),
        (lambda samples: as_columns(samples, np.int16).ravel(), "ci16_le"),
        (lambda samples: as_columns(samples, ">i2").ravel().view(np.uint8), "ci16_be"),
    ],
)
def test_an_array_in_any_layout_gives_the_signal_that_it_was_made_of(tone, convert, format):
    (found,) = perigee.acquire(convert(tone), rate_hz=RATE_HZ, format=format, **SEARCH)
    assert (found["signal"], found["prn"]) == ("gps-l1ca", 7)
    assert found["doppler_hz"] == pytest.approx(1200, abs=15)
    assert found["code_offset_ms"] == pytest.approx(0.25, abs=2e-4)
    assert found["cn0_dbhz"] == pytest.approx(50, abs=1.5)


def test_noise_gives_an_empty_table_and_a_warning_on_the_callers_line():
    noise = np.random.default_rng(2).normal(size=(26_000, 2))
    with pytest.warns(perigee.PerigeeWarning, match="no satellite found") as caught:
        found = perigee.acquire(noise, rate_hz=RATE_HZ, **SEARCH)
    assert (len(found["prn"]), caught[-1].filename) == (0, __file__)


def signal_handlers():
    return [
        line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(("SigCgt", "SigIgn"))
    ]


def test_an_array_is_received_exactly_as_the_program_receives_its_file(recording, tmp_path, capfd, caplog):
    file, navigation = recording.folder / "samples.sigmf-meta", recording.folder / "navigation.rnx"
    samples = perigee.read_samples(file)
    assert samples.start_utc == np.datetime64("2024-03-01T12:00:40")
    assert np.array_equal(samples.values.view(np.float32), np.fromfile(file.with_suffix(".sigmf-data"), np.int8))
    handlers = signal_handlers()

    with caplog.at_level(logging.INFO, "perigee"):
        run = perigee.receive(samples, nav=navigation, signals=["gps-l1ca"], max_doppler_hz=6000)
    assert capfd.readouterr() == ("", "")
    assert "<array>: cf32_le at 2.6 Msps" in caplog.text
    assert handlers == signal_handlers()

    program("receive", file, "--nav", navigation, "--signals=gps-l1ca", "--max-doppler=6k", "-o", tmp_path)
    assert (tmp_path / "solution.csv").read_text() == (run.folder / "solution.csv").read_text()
    assert run.solution["time_gps"][-1] == np.datetime64("2024-03-01T12:01:06")
    assert run.solution["latitude_deg"] == pytest.approx(52, abs=3e-4)
    again = perigee.position(run.folder / "observations.rnx", navigation, mode="spp", motion="kinematic")
    assert perigee.compare(again, recording.table("truth")[["x_m", "y_m", "z_m"]][0].tolist())["rms_3d_m"] < 30


def test_a_reception_without_a_fix_raises_and_keeps_what_it_made(recording):
    with pytest.raises(perigee.DataError, match="no fix") as caught:
        perigee.receive(recording.folder / "samples.sigmf-meta", duration_s=0.3, signals="gps-l1ca", max_doppler_hz=6e3)
    assert caught.value.run.summary["command"] == "receive"
    assert len(caught.value.run.solution) == 0


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: perigee.codes("gps-l9"), perigee.UsageError, "gps-l9"),
        (lambda: perigee.acquire(np.ones(9)), perigee.UsageError, "give rate_hz"),
        (lambda: perigee.acquire(np.ones(9), rate_hz=3), perigee.UsageError, "^rate_hz: '3' will not do"),
        (lambda: perigee.acquire(np.ones((3, 3)), rate_hz=4e6), perigee.UsageError, "two columns"),
        (lambda: perigee.acquire(np.ones(0), rate_hz=4e6), perigee.UsageError, "empty"),
        (lambda: perigee.acquire(np.ones(9, "c8"), rate_hz=4e6, format="ci8"), perigee.UsageError, "is cf32_le"),
        (lambda: perigee.acquire(np.full(99_999, np.nan, "c8"), rate_hz=4e6), perigee.DataError, "not a finite"),
        (lambda: perigee.acquire([1, 2]), TypeError, "NumPy array"),
        (lambda: perigee.orbit("x.rnx", methode="dynamic"), TypeError, "methode"),
        (lambda: perigee.orbit("-x.rnx"), perigee.DataError, "^-x.rnx: "),
        (lambda: perigee.read_sp3(os.fsdecode(b"\xff.sp3")), perigee.DataError, "no such file"),
        (lambda: perigee.read_table(__file__), perigee.DataError, r"test_module.py:1: "),
        (lambda: perigee.simulate({"duraton_s": 1}), perigee.UsageError, "^scenario: .*duraton_s"),
    ],
)
def test_mistakes_raise_with_their_cause(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_the_readers_give_the_numbers_in_the_files(manual):
    folder = manual["leo"].folder

    def first_record(name, start):
        return next(line for line in (folder / name).read_text().splitlines() if line.startswith(start))

    orbits = perigee.read_sp3(folder / "products/orbits.sp3")
    x_km, y_km, z_km, clock_us = map(float, first_record("products/orbits.sp3", "PG05")[4:60].split())
    row = orbits[orbits["satellite"] == "G05"][0]
    assert row[["x_m", "y_m", "z_m"]].tolist() == pytest.approx([1e3 * x_km, 1e3 * y_km, 1e3 * z_km], abs=1e-6)
    assert row["clock_offset_s"] == pytest.approx(1e-6 * clock_us, abs=1e-15)
    assert np.isnan(row["vx_mps"])

    clocks = perigee.read_clocks(folder / "products/clocks.clk")
    words = first_record("products/clocks.clk", "AS G05").split()
    row = clocks[clocks["satellite"] == "G05"][0]
    assert row["clock_offset_s"] == float(words[9])
    assert row["time_gps"] == np.datetime64("{}-{:0>2}-{:0>2}T{:0>2}:{:0>2}:{:0>9}".format(*words[2:8]))

    row = perigee.read_observations(folder / "observations.rnx")[0]
    line = (folder / "observations.rnx").read_text().partition("END OF HEADER")[2].splitlines()[2]
    assert row[["satellite", "signal", "pseudorange_m"]].tolist() == (line[:3], "1C", float(line[3:17]))

    run = manual["run"]
    track, strong = perigee.read_solution(run.folder / "orbit.sp3"), run.solution[~run.solution["weak"]]
    assert np.array_equal(track["time_gps"], strong["time_gps"])
    assert track["height_m"] == pytest.approx(strong["height_m"], abs=2e-3)
    assert (
        perigee.info(folder / "truth.sp3")
        == json.loads(program("info", folder / "truth.sp3", "--json").stdout)["files"][0]
    )


def test_a_run_neither_leaves_its_temporary_folder_nor_reads_a_later_runs_files(tmp_path):
    scenario = ground_scenario(0.01, {"rate_hz": RATE_HZ})
    folder = perigee.simulate(scenario).folder
    gc.collect()
    assert not folder.exists()
    first = perigee.simulate(scenario, output=tmp_path)
    os.utime(tmp_path / "summary.json", (0, 0))
    with pytest.raises(perigee.DataError, match="replaced"):
        first.table("truth")


def test_a_simulations_folder_does_not_give_away_its_truth(manual):
    run = perigee.orbit(manual["leo"].folder, manual["leo"].folder / "products", method="kinematic")
    assert "truth" not in json.dumps(run.summary["input"])
    assert perigee.compare(run, manual["run"])["rms_3d_m"] < 0.05
    assert set(perigee.read_solution(run.folder / "orbit.sp3")["status"]) == {""}


def test_a_run_and_its_folder_are_not_parted_in_silence(manual):
    with pytest.raises(perigee.UsageError, match="give the folder as output"):
        perigee.orbit(manual["leo"].folder / "observations.rnx", flags=["-o", "elsewhere"])
    with pytest.raises(perigee.UsageError, match="a temporary run cannot be copied"):
        pickle.dumps(manual["leo"])
    assert pickle.loads(pickle.dumps(manual["run"])).folder == manual["run"].folder
    gone = perigee.Run(None).folder
    with pytest.raises(perigee.UsageError, match="it went with its Run"):
        perigee.info(gone / "observations.rnx")


def test_raw_bytes_and_big_endian_numbers_are_taken_with_their_format(tone):
    pairs = (1000 * np.column_stack([tone.real, tone.imag])).astype(">i2")
    for samples in (pairs, pairs.tobytes()):
        assert perigee.acquire(samples, rate_hz=RATE_HZ, format="ci16_be", **SEARCH)["prn"].tolist() == [7]


def test_threads_get_the_same_results_and_a_warning_can_be_an_error(tone):
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: perigee.acquire(tone, rate_hz=RATE_HZ, **SEARCH).tolist(), range(3)))
    assert results[0] == results[1] == results[2] != []
    stray_byte = np.append(as_columns(tone, np.int8).ravel(), np.int8(0))
    with warnings.catch_warnings(action="error"), pytest.raises(perigee.PerigeeWarning, match="ends inside a sample"):
        perigee.acquire(stray_byte, rate_hz=RATE_HZ, format="ci8", **SEARCH)


def interrupted(condition, work):
    """Python could not send the signal if the work held the GIL."""

    def interrupt():
        wait_for(condition)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        pool.submit(interrupt)
        work()
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_abandons_a_simulation(tmp_path):
    data = tmp_path / "samples.sigmf-data"
    scenario = ground_scenario(600, {"rate_hz": RATE_HZ, "format": "ci1"})
    interrupted(data.exists, lambda: perigee.simulate(scenario, output=tmp_path))
    assert not (tmp_path / "summary.json").exists()


def test_ctrl_c_lets_a_reception_that_waits_for_samples_finish_its_files(recording, tmp_path):
    reader, writer = os.pipe()
    with subprocess.Popen(["head", "-c3000000", recording.folder / "samples.sigmf-data"], stdout=writer) as head:
        interrupted(
            lambda: head.poll() is not None,
            lambda: perigee.receive(f"/dev/fd/{reader}", format="ci8", rate_hz=RATE_HZ, output=tmp_path, **SEARCH),
        )
    os.close(reader)
    os.close(writer)
    assert json.loads((tmp_path / "summary.json").read_text())["command"] == "receive"


def test_the_module_is_the_program_too():
    for words in (["codes", "gps-l1ca", "--prn", "7"], ["orbit"]):
        ours = subprocess.run([sys.executable, "-m", "perigee", *words], capture_output=True, text=True, check=False)
        theirs = program(*words)
        assert (ours.returncode, ours.stdout, ours.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)
    assert program("--version").stdout == f"perigee {perigee.__version__}\n"
