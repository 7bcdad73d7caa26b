"""Race Secant's self-intersection check against Open CASCADE's, on one thread.

python benchmarks/self_intersection.py target/release/secant
"""

import json
import multiprocessing
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "conformance" / "check"))
from peers import occt_surface

Shape = dict[str, Any]
SECONDS = 60
TOLERANCE = 1e-7


def cubic(points: NDArray[np.float64]) -> Shape:
    """The bicubic B-spline with uniform clamped knots."""
    knots = [(np.clip(np.arange(count + 4), 3, count) - 3.0).tolist() for count in points.shape[:2]]
    return {"type": "nurbs-surface", "degree": [3, 3], "knots": knots, "points": points.tolist()}


def sheet() -> Shape:
    x, y = np.meshgrid(np.linspace(-1, 1, 100), np.linspace(-1, 1, 100), indexing="ij")
    return cubic(np.stack([x, y, 0.2 * np.sin(9 * x) * np.cos(7 * y)], axis=-1))


def loft() -> Shape:
    """Twelve sections that turn through half a turn, and of which the middle ones have a loop."""
    t, s = np.meshgrid(np.linspace(-1, 1, 12), np.linspace(-1, 1, 12), indexing="ij")
    turned = (t * t + 1j * (t**3 - t * (0.3 - s * s))) * np.exp(0.5j * np.pi * s)
    return cubic(np.stack([turned.real, turned.imag, 2 * s], axis=-1))


def secant(binary: str, shape: Shape) -> tuple[bool, float]:
    command = [binary, "self-intersect", "-", "--tolerance", repr(TOLERANCE), "--threads", "1", "--json", "--stats"]
    runs = [
        subprocess.run(command, input=json.dumps(shape), capture_output=True, text=True, check=True) for _ in range(5)
    ]
    results = [json.loads(run.stdout) for run in runs]
    return bool(results[0]["curves"]), min(result["stats"]["seconds"] for result in results)


def open_cascade(shape: Shape) -> tuple[bool, float]:
    """`BRepAlgoAPI_Check`, which runs `BOPAlgo_CheckerSI` with the test of each face against itself."""
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Check
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace

    face = BRepBuilderAPI_MakeFace(occt_surface(shape), TOLERANCE).Face()
    times: list[float] = []
    while len(times) < 5 and sum(times) < 5:
        start = time.perf_counter()
        valid = BRepAlgoAPI_Check(face, False, True).IsValid()
        times.append(time.perf_counter() - start)
    return not valid, min(times)


def main() -> int:
    right = True
    for name, shape, folded in [("100 x 100 sheet", sheet(), False), ("twisted loft", loft(), True)]:
        found, seconds = secant(sys.argv[1], shape)
        right &= found == folded
        line = f"{name:16} Secant {'fold' if found else 'clean':5} {1e3 * seconds:8.2f} ms | Open CASCADE "
        with multiprocessing.Pool(1) as pool:
            try:
                found, rival = pool.apply_async(open_cascade, [shape]).get(SECONDS)
                print(f"{line}{'fold' if found else 'clean':5} {1e3 * rival:10.2f} ms | {rival / seconds:.0f}x")
            except multiprocessing.TimeoutError:
                print(f"{line}no answer in {SECONDS} s")
    return 0 if right else 1


if __name__ == "__main__":
    sys.exit(main())
