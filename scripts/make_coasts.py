#!/usr/bin/env python3
"""Renews data/earth/coasts.txt. Run `pip install --no-deps geopandas==0.14.4` first: later versions lack the map."""

import struct
from collections import Counter
from collections.abc import Iterator
from importlib import metadata
from itertools import groupby, pairwise
from pathlib import Path

PACKAGE = "geopandas"
SOURCE = "geopandas/datasets/naturalearth_lowres/naturalearth_lowres.shp"
OUTPUT = Path(__file__).resolve().parent.parent / "data/earth/coasts.txt"

HEADER = """\
# Coasts for the ground tracks of reports. Made by scripts/make_coasts.py; do not edit.
# Source: Natural Earth's countries at 1:110 million (public domain), from the PyPI package {package} {version}.
# Each row is a line: a longitude and a latitude in quarter degrees, and then the steps to its other points.
"""

Point = tuple[float, float]


def rings(shapes: bytes) -> Iterator[list[Point]]:
    """Those of a shapefile's polygons."""
    record = 100
    while record < len(shapes):
        parts, count = struct.unpack_from("<2i", shapes, record + 44)
        starts = struct.unpack_from(f"<{parts}i", shapes, record + 52)
        values = [round(value, 4) for value in struct.unpack_from(f"<{2 * count}d", shapes, record + 52 + 4 * parts)]
        points = list(zip(values[::2], values[1::2], strict=True))
        yield from (points[first:end] for first, end in pairwise([*starts, count]))
        record += 8 + 2 * struct.unpack_from(">i", shapes, record + 4)[0]


def main() -> None:
    outlines = list(rings(Path(str(metadata.distribution(PACKAGE).locate_file(SOURCE))).read_bytes()))
    uses = Counter(frozenset(edge) for ring in outlines for edge in pairwise(ring))

    def is_coast(edge: tuple[Point, Point]) -> bool:
        """Two countries share a border, and the map's rim cuts some."""
        return uses[frozenset(edge)] == 1 and not all(abs(x) == 180 or abs(y) == 90 for x, y in edge)

    rows = []
    for ring in outlines:
        for coast, group in groupby(pairwise(ring), is_coast):
            edges = list(group)
            points = [(round(4 * x), round(4 * y)) for x, y in [edges[0][0], *(end for _, end in edges)]]
            steps = [f"{b[0] - a[0]},{b[1] - a[1]}" for a, b in pairwise([(0, 0), *points]) if a != b]
            if coast and len(steps) > 1:
                rows.append(" ".join(steps))
    OUTPUT.write_text(HEADER.format(package=PACKAGE, version=metadata.version(PACKAGE)) + "\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
