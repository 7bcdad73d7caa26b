"""Time the command on two wavy sheets of growing size, from JSON to JSON, and take its peak of memory.

    python benchmarks/sheets.py target/release/secant

The sheets are those of `cargo bench -p secant-intersect --bench engine`.
"""

import argparse
import json
import math
import tempfile
from pathlib import Path

from timing import with_threads


def waves(count: int, phase: float) -> str:
    """A cubic sheet over -1..1, with a wave for about every eight points."""
    knots = [(min(max(k, 3), count) - 3) / (count - 3) for k in range(count + 4)]
    places, rate = [2 * sum(knots[i + 1 : i + 4]) / 3 - 1 for i in range(count)], 0.4 * count

    def height(x: float, y: float) -> float:
        wave = math.sin(rate * x + phase + math.sin(0.3 * rate * y)) * math.cos(0.9 * rate * y + 2 * phase)
        return (wave + 0.1 * phase) / rate

    points = [[[x, y, height(x, y)] for y in places] for x in places]
    return json.dumps({"type": "nurbs-surface", "degree": [3, 3], "knots": [knots, knots], "points": points})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    binary = parser.parse_args().binary
    print("| Control points | Query, ms | Peak, MB |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / name for name in ("a.json", "b.json")]
        for count in (30, 100, 300):
            for phase, file in enumerate(files):
                file.write_text(waves(count, phase))
            one, gain = with_threads(binary, "intersect", *files, "--tolerance=1e-7")
            print(f"| {count} x {count} | {1e3 * one.query:.1f} ({gain}) | {one.peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
