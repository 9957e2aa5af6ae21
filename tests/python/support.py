"""What the tests of the Python module share."""

import hashlib
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("PERIGEE_PROGRAM", ROOT / "build/bin/perigee")


def ground_scenario(duration_s, samples, signals=("gps-l1ca",)):
    return {
        "start_gps": "2024-03-01T12:00:58",
        "duration_s": duration_s,
        "signals": signals,
        "receiver": {"elevation_mask_deg": 25, "site": {"latitude_deg": 52.0, "longitude_deg": 4.4}},
        "samples": samples,
    }


def program(*words, **options):
    return subprocess.run([PROGRAM, *map(str, words)], capture_output=True, check=False, **{"text": True} | options)


def examples(page, language):
    """The code blocks of a page of the manual, each with the name under which the page says to save it, if any."""
    pattern = rf"(?:this as `([^`]+)`:\s*)?^```{language}\n(.*?)^```$"
    return re.findall(pattern, (ROOT / "docs" / page).read_text(), re.MULTILINE | re.DOTALL)


def wait_for(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def results_in(output):
    """A campaign's files, but for those that name their inputs' folders, and without an OEM's time of making."""
    files = (file for file in output.rglob("*.*") if file.is_file() and file.suffix not in (".json", ".html"))
    undated = ((file, re.sub(rb"CREATION_DATE = .*", b"", file.read_bytes())) for file in files)
    return {file.relative_to(output): hashlib.sha256(content).digest() for file, content in undated}


class Cluster:
    """A Dask scheduler on loopback, and further processes that end with it."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        self.dask("scheduler", "--port=0")

    def start(self, *words):
        self.processes.append(subprocess.Popen(list(map(str, words)), cwd=self.folder))
        return self.processes[-1]

    def dask(self, *words):
        local = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
        return self.start(sys.executable, "-m", "dask", *words, *local, "--scheduler-file=scheduler.json")

    def add_worker(self, *words):
        return self.dask("worker", "--nthreads=1", "--no-nanny", f"--local-directory={self.folder}", *words)

    @property
    def address(self):
        file = self.folder / "scheduler.json"
        wait_for(lambda: file.exists() and file.read_text().endswith("\n}"))
        return json.loads(file.read_text())["address"]

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()
