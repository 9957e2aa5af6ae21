"""24 satellites over 3 days on a scheduler and two workers, one of which is killed midway, against a serial run.

It takes minutes, so it runs only when asked for; docs/campaigns.md has the command.
"""

import json
import sys
import time
from contextlib import closing

from support import PROGRAM, Cluster, program, results_in, wait_for

SCENARIO = """version = 1
start_gps = 2014-03-01T00:00:00
duration_s = 259200
signals = ["gps-l1ca", "gps-l2c"]
receiver.orbit = { height_m = 1200e3, inclination_deg = 53, gravity_degree = 12 }
walker = { satellites = 24, planes = 3, phasing = 1 }
observations.interval_s = 300
products = { orbit_interval_s = 900, clock_interval_s = 300 }
"""
CAMPAIGN = """version = 1
satellites = "LEO-{01..24}"
first_day = 2014-03-01
last_day = 2014-03-03
simulate.scenario = "walker.toml"
orbit = { gravity_degree = 12, stochastic_interval = 1800 }
"""


def test_the_results_equal_a_serial_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("PERIGEE_PYTHON", sys.executable)
    (tmp_path / "walker.toml").write_text(SCENARIO)
    (tmp_path / "fleet.toml").write_text(CAMPAIGN)
    started_s = time.monotonic()
    serial = program("campaign", "fleet.toml", "-o", "serial", "--serial", cwd=tmp_path)
    assert serial.returncode == 0, serial.stderr
    print(f"serial, in {time.monotonic() - started_s:.0f} s: {serial.stdout}")

    started_s = time.monotonic()
    with closing(Cluster(tmp_path)) as cluster:
        doomed, _ = cluster.add_worker(), cluster.add_worker()
        campaign = cluster.start(PROGRAM, "campaign", "fleet.toml", "-o", "dask", "--scheduler", cluster.address)
        wait_for(lambda: len(list(tmp_path.glob("dask/orbit/*/*/job.json"))) >= 36)
        assert doomed.poll() is None
        doomed.kill()
        assert campaign.wait(3600) == 0
    assert json.loads((tmp_path / "dask/summary.json").read_text())["counts"]["ran"] == 73
    results = results_in(tmp_path / "dask")
    assert results == results_in(tmp_path / "serial")
    print(f"on Dask, in {time.monotonic() - started_s:.0f} s: {len(results)} files are the same")
