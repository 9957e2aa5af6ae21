"""Samples in memory: reading them from a recording, and lending them to a command."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from perigee import _core
from perigee._calls import File, call
from perigee._errors import UsageError


@dataclass(frozen=True, eq=False)
class Samples:
    """One stream with its description, which `acquire` and `receive` take in place of a file."""

    values: NDArray[Any]
    """As read, complex64 or float32 on the recording's own scale, with the spectrum upright."""
    rate_hz: float
    center_hz: float
    """The radio frequency that lies at 0 Hz."""
    start_utc: np.datetime64 | None = None


Source: TypeAlias = File | Samples | NDArray[Any] | bytes


def read_samples(
    file: File,
    *,
    format: str | None = None,
    rate_hz: float | None = None,
    center_hz: float | None = None,
    start_s: float = 0,
    duration_s: float | None = None,
    stream: str | int | None = None,
    invert_spectrum: bool = False,
    encoding: str | None = None,
    lsb_first: bool = False,
) -> Samples:
    """One stream of a SigMF, ION, WAV or raw recording: the first, unless `stream` gives a name or a number from 1."""
    options = {
        "format": format,
        "rate_hz": None if rate_hz is None else float(rate_hz),
        "center_hz": None if center_hz is None else float(center_hz),
        "start_s": float(start_s),
        "duration_s": None if duration_s is None else float(duration_s),
        "stream": None if stream is None else str(stream),
        "invert_spectrum": bool(invert_spectrum),
        "encoding": encoding,
        "lsb_first": bool(lsb_first),
    }
    data, is_real, rate, center, start = call(lambda s: _core.read_samples(s, os.fsencode(file), **options), options)
    values = np.frombuffer(data, np.complex64)
    return Samples(values.real.copy() if is_real else values, rate, center, np.datetime64(start) if start else None)


def _stored(name: str, array: NDArray[Any], format: str | None) -> tuple[memoryview, str]:
    """An array's bytes and their format. Only an array that no format describes as it lies is copied."""
    paired = array.ndim == 2 and array.shape[1] == 2 and array.dtype.kind != "c"
    if array.dtype.kind not in "iufc" or not (array.ndim == 1 or paired):
        raise UsageError(
            f"{name}: {array.dtype} of shape {array.shape} is no run of samples; give numbers in one dimension, "
            "or I and Q as two columns"
        )
    if array.size == 0:
        raise UsageError(f"{name}: it is empty; give some samples")
    if array.dtype.str[1:] not in ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8", "c8", "c16"):
        array = array.astype(np.complex64 if array.dtype.kind == "c" else np.float32)
    if format and array.dtype.byteorder == ">":
        format = format.lower().replace("_be", "_le")
    array = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
    part = array.real.dtype
    number = f"{part.kind}{8 * part.itemsize}{'_le' if part.itemsize > 1 else ''}"
    is_complex = paired or array.dtype.kind == "c"
    own = ("c" if is_complex else "r") + number
    # Bytes may be anything, and a flat run of numbers may be I and Q by turns.
    if format and format.lower() not in (own, "c" + number) and (part.itemsize > 1 or paired):
        raise UsageError(f"{name}: its {array.dtype} is {own}, not {format}; leave out format, or give the raw bytes")
    return array.reshape(-1).view(np.uint8).data, format or own


@dataclass
class Inputs:
    """Sources as a command takes them: by name, and with the options that describe them."""

    names: list[str] = field(default_factory=list)
    arrays: dict[str, memoryview] = field(default_factory=dict)
    options: dict[str, object] = field(default_factory=dict)
    start_utc: np.datetime64 | None = None


def inputs_of(sources: Source | Sequence[Source], format: str | None, rate_hz: object, center_hz: object) -> Inputs:
    listed = list(sources) if isinstance(sources, list | tuple) else [sources]
    if any(isinstance(each, bytes) for each in listed) and format is None:
        raise UsageError("samples: bytes do not tell what they hold; give format")
    listed = [np.frombuffer(each, np.uint8) if isinstance(each, bytes) else each for each in listed]
    files = [os.fsdecode(each) for each in listed if isinstance(each, str | os.PathLike)]
    described = [each for each in listed if isinstance(each, Samples)]
    arrays = [each for each in listed if isinstance(each, np.ndarray)]
    if not listed or len(listed) not in (len(files), len(described), len(arrays)):
        raise TypeError("samples is a path, a NumPy array or a Samples, or a list of one of these kinds")
    inputs = Inputs(files, options={"rate_hz": rate_hz, "center_hz": center_hz})
    if described:
        arrays = [np.asarray(each.values) for each in described]
        inputs.start_utc = described[0].start_utc
        for key in ("rate_hz", "center_hz"):
            if inputs.options[key] is None:
                inputs.options[key] = [getattr(each, key) for each in described]
    formats: list[str] = []
    for index, array in enumerate(arrays):
        name = f"<array {index + 1}>" if arrays[1:] else "<array>"
        if inputs.options["rate_hz"] is None:
            raise UsageError(f"{name}: the sample rate is not known; give rate_hz")
        inputs.arrays[name], own = _stored(name, array, format)
        inputs.names.append(name)
        formats.append(own)
    inputs.options["format"] = formats or format
    return inputs
