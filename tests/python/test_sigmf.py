"""Perigee's recordings as the sigmf package sees them, and the package's as Perigee does."""

import json
import os
import tarfile
from pathlib import Path

import numpy as np
import pytest
import sigmf
from support import ground_scenario, program

import perigee

pytestmark = pytest.mark.filterwarnings("error")  # the package only warns of some faults

L1 = {"rate_hz": 2.6e6, "center_hz": 1575.42e6}
L2 = {"rate_hz": 2.6e6, "center_hz": 1227.6e6}
TWO_BANDS = ground_scenario(0.2, [L1 | {"format": "ci8"}, L2 | {"format": "ci16_le"}], ("gps-l1ca", "gps-l2c"))


def validated(file):
    """The file as it is written, since the package mends some things as it loads them."""
    sigmf.validate.validate(json.loads(file.read_text()))
    return sigmf.fromfile(file, autoscale=False)


def check_recording(file):
    theirs, ours = validated(file), perigee.read_samples(file)
    capture = theirs.get_captures()[0]
    assert (theirs.sample_rate, capture["core:frequency"]) == (ours.rate_hz, ours.center_hz)
    assert (
        np.datetime64(sigmf.utils.parse_iso8601_datetime(capture["core:datetime"]).replace(tzinfo=None))
        == ours.start_utc
    )
    assert np.array_equal(theirs.read_samples(), ours.values)
    assert ours.values.std() > 0


def check_collection(folder):
    """Not by the package's schema of collections, which refuses those that the package writes."""
    collection = sigmf.fromfile(folder / "samples.sigmf-collection")
    collection.verify_stream_hashes()
    assert len(collection) == 2
    for name in collection.get_stream_names():
        check_recording(folder / f"{name}.sigmf-meta")


@pytest.mark.parametrize(
    "band",
    [
        L1 | {"format": "ci8", "bandwidth_hz": 2e6},
        L1 | {"format": "cf32_le"},
        {"format": "ri16_be", "rate_hz": 8e6, "center_hz": 1573.42e6},
    ],
)
def test_a_simulated_recording_is_valid_and_reads_the_same(band):
    run = perigee.simulate(ground_scenario(0.01, band))
    check_recording(run.folder / "samples.sigmf-meta")


@pytest.mark.parametrize("key", ["perigee:sample_count", "core:sample_count"])
def test_a_packed_ones_length_is_read_under_the_key_of_any_version(key):
    run = perigee.simulate(ground_scenario(0.01, L1 | {"format": "ci2"}))
    meta, data = (run.folder / f"samples.sigmf-{part}" for part in ("meta", "data"))
    meta.write_text(meta.read_text().replace("perigee:sample_count", key))
    assert perigee.read_samples(meta).values.size == 26_000
    data.write_bytes(data.read_bytes()[:5000])
    with pytest.raises((perigee.DataError, perigee.PerigeeWarning), match="its metadata implies 13000"):
        perigee.read_samples(meta)


def test_a_packed_one_is_valid_and_reads_as_its_bytes():
    run = perigee.simulate(ground_scenario(0.01, L1 | {"format": "ci2"}))
    theirs = validated(run.folder / "samples.sigmf-meta")
    assert np.array_equal(theirs.read_samples(), np.fromfile(run.folder / "samples.sigmf-data", np.uint8))
    os.truncate(run.folder / "samples.sigmf-data", 1000)
    with pytest.warns(perigee.PerigeeWarning, match="1000 bytes where its metadata implies 13000"):
        perigee.read_samples(run.folder / "samples.sigmf-meta")


def test_so_is_a_collection_whether_simulated_or_recorded_from_a_pipe(tmp_path):
    run = perigee.simulate(TWO_BANDS)
    check_collection(run.folder)
    with perigee._scenario.scenario_file(TWO_BANDS) as scenario:
        stream = program("simulate", scenario, "--pipe", "-o", tmp_path / "truth", text=False).stdout
    program("receive", "-", "--record", "--max-doppler=500", "-o", tmp_path, input=stream, text=False)
    check_collection(tmp_path)


def test_a_radios_recording_with_a_gap_is_valid(tmp_path, monkeypatch):
    radio = str(Path(perigee.__file__).parents[2] / "radio")
    monkeypatch.setenv("SOAPY_SDR_ROOT", radio)  # so that no other driver is loaded
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", radio)
    run = perigee.simulate(ground_scenario(0.5, L1 | {"format": "ci8"}))
    source = f"soapy:driver=playback,file={run.folder}/samples.sigmf-data,rate=2.6e6,speed=0,faults=overflow@0.2+0.01"
    program("receive", source, "--record", "--duration=0.4", "--signals=gps-l1ca", "--max-doppler=500", "-o", tmp_path)
    theirs = validated(tmp_path / "samples.sigmf-meta")
    assert ["perigee:gap" in capture for capture in theirs.get_captures()] == [False, True]


def write(base, values, datatype, center_hz, **more):
    values.tofile(base.with_suffix(".sigmf-data"))
    info = {"core:datatype": datatype, "core:sample_rate": 2.6e6} | more
    recording = sigmf.SigMFFile(data_file=base.with_suffix(".sigmf-data"), global_info=info)
    recording.add_capture(0, {"core:frequency": center_hz, "core:datetime": "2024-03-01T12:00:40.250000Z"})
    recording.add_annotation(10, 20, {"core:label": "a label"})
    recording.tofile(base)
    return recording


@pytest.mark.parametrize(
    ("datatype", "kind"), [("cf32_le", "<f4"), ("ci16_be", ">i2"), ("ci8", "i1"), ("rf64_le", "<f8")]
)
def test_the_packages_recordings_are_read(tmp_path, datatype, kind):
    parts = np.random.default_rng(1).integers(-100, 100, 4000)
    write(tmp_path / "theirs", parts.astype(kind), datatype, 1575.42e6)
    ours = perigee.read_samples(tmp_path / "theirs.sigmf-meta")
    assert np.array_equal(ours.values.view(np.float32), parts)
    assert (ours.rate_hz, ours.center_hz, ours.start_utc) == (2.6e6, 1575.42e6, np.datetime64("2024-03-01T12:00:40.25"))


def test_so_are_its_collections_and_channels_and_its_archives_once_unpacked(tmp_path):
    values = np.random.default_rng(1).normal(size=4000).astype(np.float32).view(np.complex64)
    recording = write(tmp_path / "l1", values, "cf32_le", 1575.42e6)
    write(tmp_path / "l2", values, "cf32_le", 1227.6e6, **{"core:num_channels": 2})
    sigmf.SigMFCollection(["l1.sigmf-meta", "l2.sigmf-meta"], base_path=tmp_path).tofile(tmp_path / "both")
    ours = perigee.read_samples(tmp_path / "both.sigmf-collection", stream="l2/channel2")
    assert ours.center_hz == 1227.6e6
    assert np.array_equal(ours.values, values[1::2])

    recording.archive(tmp_path / "packed.sigmf")
    with pytest.raises(perigee.DataError, match="unpack it with 'tar xf'"):
        perigee.read_samples(tmp_path / "packed.sigmf")
    with tarfile.open(tmp_path / "packed.sigmf") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (tmp_path / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    assert np.array_equal(perigee.read_samples(tmp_path / "packed.sigmf-meta").values, values)
