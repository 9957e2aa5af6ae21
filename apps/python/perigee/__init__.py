"""A GNSS software receiver and simulator, from antenna samples to centimetre positions and orbits.

Each function runs the command of its name. Tables are NumPy record arrays, whose columns carry their units in their
names. Notes go to the logger "perigee", and warnings are `PerigeeWarning`s.
"""

from perigee._campaign import campaign
from perigee._commands import Run, acquire, calibrate, codes, compare, info, orbit, position, receive, simulate
from perigee._core import version as __version__
from perigee._errors import DataError, Error, PerigeeWarning, UsageError
from perigee._readers import read_clocks, read_observations, read_solution, read_sp3, read_table
from perigee._samples import Samples, read_samples

__all__ = [
    "DataError",
    "Error",
    "PerigeeWarning",
    "Run",
    "Samples",
    "UsageError",
    "__version__",
    "acquire",
    "calibrate",
    "campaign",
    "codes",
    "compare",
    "info",
    "orbit",
    "position",
    "read_clocks",
    "read_observations",
    "read_samples",
    "read_solution",
    "read_sp3",
    "read_table",
    "receive",
    "simulate",
]
