"""Runs the `sh` blocks of the README and the cookbook as they are written, each page in a folder with its inputs."""

import csv
import json
import math
import os
import re
import subprocess
import tempfile
import time
import unittest
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

from pages import ENVIRONMENT, ROOT, blocks, has_own_network, output, prose, shell_words, touches_network

# These install or build.
LEFT_OUT = {"scripts/demo", "scripts/test", "sudo apt install soapysdr-module-rtlsdr"}

SITE = "[receiver.site]\nlatitude_deg = 52.0\nlongitude_deg = 4.4\n"
BASE = '[[formation]]\nname = "base"\noffset_enu_m = [80, 60, 0]\n'
ORBIT = "[receiver.orbit]\nheight_m = 500e3\ninclination_deg = 97.4\n"
RTLSDR_RATE_HZ = 2.56e6

scratch = tempfile.TemporaryDirectory(prefix="perigee-cookbook-")


def tearDownModule() -> None:
    scratch.cleanup()


@cache
def simulated(tables: str, duration_s: int, signals: tuple[str, ...] = ("gps-l1ca",)) -> Path:
    """All start two seconds before a GPS frame, under one sky."""
    folder = Path(tempfile.mkdtemp(dir=scratch.name))
    head = f"version = 1\nstart_gps = 2024-03-01T12:00:58\nduration_s = {duration_s}\nsignals = {list(signals)}\n"
    (folder / "scenario.toml").write_text(head + tables)
    output("perigee simulate scenario.toml -o .", folder)
    return folder


def recording(rate_hz: float) -> Path:
    return simulated(f"[receiver]\nelevation_mask_deg = 15\n{SITE}[samples]\nrate_hz = {rate_hz}\n", 23)


def last_position(solution: Path) -> list[float]:
    with solution.open() as file:
        row = list(csv.DictReader(file))[-1]
    return [float(row[axis]) for axis in ("x_m", "y_m", "z_m")]


def is_busy(process: int) -> bool:
    with suppress(OSError):
        threads = Path(f"/proc/{process}/task").iterdir()
        return any((thread / "stat").read_text().rpartition(")")[2].split()[0] in "RD" for thread in threads)
    return False


def play(samples: Path, radio: IO[bytes], process: int) -> None:
    """As fast as the receiver takes them, so that a slow machine loses none."""
    with samples.open("rb") as file, suppress(BrokenPipeError):
        while piece := file.read(1 << 19):
            radio.write(piece)
            while is_busy(process):
                time.sleep(0.002)


def run_live(line: str, folder: Path) -> str:
    """The radio plays a recording from standard input. At its end the run is stopped, as the reader would stop it."""
    samples = recording(RTLSDR_RATE_HZ) / "samples.sigmf-data"
    log = folder / "live.log"
    with (
        log.open("w") as file,
        subprocess.Popen(
            shell_words(f"exec {line}"),
            cwd=folder,
            env=ENVIRONMENT | {"PLAYBACK_AS_RTLSDR": f"{ENVIRONMENT['PLAYBACK_AS_RTLSDR']},rate={RTLSDR_RATE_HZ}"},
            stdin=subprocess.PIPE,
            stdout=file,
            stderr=file,
            bufsize=0,
        ) as process,
    ):
        assert process.stdin
        play(samples, process.stdin, process.pid)
        process.terminate()
    assert process.returncode == 0, f"{line}\nexits with {process.returncode}:\n{log.read_text()}"
    return log.read_text()


class Page(unittest.TestCase):
    def follow(self, name: str, inputs: dict[str, Path]) -> list[str]:
        """Gives what each command printed."""
        page = ROOT / name
        self.folder = Path(tempfile.mkdtemp(dir=scratch.name))
        for link, target in inputs.items():
            (self.folder / link).parent.mkdir(exist_ok=True)
            (self.folder / link).symlink_to(target)
        printed = []
        for block in blocks(page):
            self.assertTrue(block.file or block.language == "sh", f"nothing would test this:\n{block.text}")
            if block.file:
                (self.folder / block.file).write_text(block.text)
                continue
            for line in block.text.splitlines():
                if line.partition("#")[0].strip() in LEFT_OUT:
                    continue
                if touches_network(line) and not has_own_network():
                    self.skipTest("it needs iproute2 and a network namespace")
                printed.append(run_live(line, self.folder) if "receive soapy:" in line else output(line, self.folder))

        for top, rest in re.findall(r"`([\w-]+)/([\w./-]+)`", prose(page)):
            if (self.folder / top).exists():
                self.assertTrue((self.folder / top / rest).exists(), f"{name} promises {top}/{rest}")
        return printed

    def assert_near(self, solution: str, truth: Path, bound_m: float) -> None:
        self.assertLess(math.dist(last_position(self.folder / solution), last_position(truth / "truth.csv")), bound_m)

    def compare(self, solution: str, reference: Path | str) -> Any:
        return json.loads(output(f"perigee compare {solution} '{reference}' --json", self.folder))


def rms_3d_m(printed: str) -> float:
    return float(re.findall(r"^3D RMS (\S+) m", printed, re.MULTILINE)[0])


class Simulated(Page):
    def test_the_readme(self) -> None:
        two_bands = ("gps-l1ca", "gps-l2c")
        ground = simulated(
            f'[receiver]\nname = "rover"\n{SITE}{BASE}[observations]\ninterval_s = 30\n', 1800, two_bands
        )
        leo = simulated(f"{ORBIT}[observations]\ninterval_s = 30\n", 1800, two_bands)
        printed = self.follow(
            "README.md",
            {
                "capture.bin": recording(4e6) / "samples.sigmf-data",
                "site.rnx": ground / "rover/observations.rnx",
                "rover.rnx": ground / "rover/observations.rnx",
                "base.rnx": ground / "base/observations.rnx",
                "brdc.rnx": ground / "navigation.rnx",
                "products": ground / "products",
                "leo.rnx": leo / "observations.rnx",
                "data": ROOT / "data",
            },
        )
        self.assert_near("results/solution.csv", recording(4e6), 10)
        self.assertRegex(printed[2], r"latitude (52\.000|51\.999)")
        self.assert_near("ppp/solution.csv", ground / "rover", 1)
        self.assertLess(self.compare("orbit/orbit.sp3", leo / "truth.sp3")["rms_3d_m"], 1)
        self.assertEqual(json.loads((self.folder / "rtk/summary.json").read_text())["settings"]["mode"], "rtk")

    def test_a_recording(self) -> None:
        capture = recording(4e6)
        base = simulated(f"{SITE}height_m = 3\n[errors]\npreset = 'basic'\n[observations]\ninterval_s = 1\n", 23)
        printed = self.follow(
            "docs/cookbook/recording.md",
            {
                "capture.bin": capture / "samples.sigmf-data",
                "brdc.rnx": capture / "navigation.rnx",
                "base.rnx": base / "observations.rnx",
            },
        )
        self.assertGreaterEqual(printed[0].count("gps-l1ca"), 6)
        for run in ("results", "short", "rtk"):
            self.assert_near(f"{run}/solution.csv", capture, 10)

    def test_a_live_radio(self) -> None:
        printed = self.follow("docs/cookbook/radio.md", {})
        self.assertIn("soapy:driver=rtlsdr", printed[0])
        self.assertRegex(printed[1], r"latitude (52\.000|51\.999)")
        self.assertIn("127.0.0.1:8157", printed[2])
        for run in ("station", "again"):
            self.assert_near(f"{run}/solution.csv", recording(RTLSDR_RATE_HZ), 10)

    def test_a_synthetic_data_set(self) -> None:
        printed = self.follow("docs/cookbook/leo-data-set.md", {})
        self.assertLess(rms_3d_m(printed[2]), 0.02)
        self.assertLess(rms_3d_m(printed[4]), 10)

    def test_no_page_is_left_out(self) -> None:
        source = Path(__file__).read_text()
        self.assertEqual([page for page in ROOT.glob("docs/cookbook/*.md") if page.name not in source], [])


class RealData(Page):
    @unittest.skipUnless(os.environ.get("PERIGEE_TEST_DATA"), "set PERIGEE_TEST_DATA to run the tests on real data")
    def test_a_real_orbit(self) -> None:
        day = Path(os.environ["PERIGEE_TEST_DATA"]).resolve() / "data/leo/grace-a-2007-080"
        page = "docs/cookbook/real-orbit.md"
        listed = re.findall(r"^\| `(\S+)` \|", prose(ROOT / page), re.MULTILINE)
        printed = self.follow(page, {name: day / Path(name).name for name in listed})
        self.assertLess(rms_3d_m(printed[2]), 0.03)
        self.assertLess(rms_3d_m(printed[4]), 0.04)
