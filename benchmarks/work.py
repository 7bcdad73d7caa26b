"""Count the engine's work on conformance cases, from the calls that Valgrind's callgrind sees.

    python benchmarks/work.py target/release/secant bicubic-1 junction

The kernels are told by their symbols, which only an x86-64 processor with AVX2 keeps apart from their callers.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CASES = Path(__file__).parent.parent / "conformance/cases/geometry"
KERNELS = {
    "Pairs of cells": r"view::view::wide",
    "Boxes": r"kernel::bound::wide",
    "Evaluations": r"kernel::(frame|point|evaluate)::wide",
}


def count(binary: str, case: Path) -> list[int]:
    """The calls of each kind of kernel, the distinct knots of the answer, and thousands of instructions."""
    tolerance = json.loads((case / "case.json").read_text())["tolerance"]
    inputs = sorted(map(str, case.glob("[ab].json")))
    query = ["intersect" if len(inputs) == 2 else "self-intersect", *inputs, f"--tolerance={tolerance}"]
    with tempfile.NamedTemporaryFile("r") as log:
        tool = ["valgrind", "-q", "--tool=callgrind", "--compress-strings=no", f"--callgrind-out-file={log.name}"]
        command = [*tool, "--toggle-collect=secant_intersect::query::run", binary, *query, "--threads=1", "--json"]
        curves = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["curves"]
        text = log.read()
    calls = re.findall(r"^cfn=(.*)\ncalls=(\d+)", text, re.MULTILINE)
    counts = [sum(int(times) for name, times in calls if re.search(kernel, name)) for kernel in KERNELS.values()]
    instructions = sum(map(int, re.findall(r"^totals: (\d+)", text, re.MULTILINE)))
    if not (any(counts) and instructions):
        sys.exit(f"{binary} shows none of the engine's symbols")
    return [*counts, sum(len(set(curve["spline"]["knots"])) for curve in curves), round(instructions / 1000)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("cases", nargs="+")
    args = parser.parse_args()
    print(f"| Case | {' | '.join(KERNELS)} | Knots | Instructions, thousands |\n|---|--:|--:|--:|--:|--:|")
    for name in args.cases:
        print(f"| `{name}` | {' | '.join(f'{n:,}' for n in count(args.binary, CASES / name))} |", flush=True)


if __name__ == "__main__":
    main()
