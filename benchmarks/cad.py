"""Time Secant on CAD models: reading, a thousand slices beside Open CASCADE, and large assemblies.

    python benchmarks/cad.py target/release/secant read part.step assembly.iges
    python benchmarks/cad.py target/release/secant slices part.step
    python benchmarks/cad.py target/release/secant assemblies

`slices` needs the `cadquery-ocp` package. `assemblies` writes its own files, of up to 100,000 faces.
"""

import argparse
import json
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from timing import REPEATS, run, with_threads

SLICES = 1000


def read(binary: str, files: list[Path]) -> None:
    def reading(source: object) -> float:
        return median(run(binary, "info", source).rest for _ in range(REPEATS))

    idle = reading("(t, t)")
    print("| File | MB | Reading, ms | MB/s |\n|---|--:|--:|--:|")
    for file in files:
        size, seconds = file.stat().st_size / 1e6, reading(file) - idle
        print(f"| {file.name} | {size:.2f} | {1e3 * seconds:.1f} | {size / seconds:.0f} |", flush=True)


def occt_slices(file: Path, heights: list[float]) -> tuple[float, float]:
    """The time that Open CASCADE takes to cut a model at each height, and the total length."""
    import occt

    shape = occt.read(file)
    seconds, lengths = zip(*(occt.section(shape, (0, 0, z), (0, 0, 1)) for z in heights))
    return sum(seconds), sum(lengths)


def slices(binary: str, files: list[Path]) -> None:
    print("| Model | Curves | 1 thread, ms | Gain from 2 | Open CASCADE, s | Ratio | Lengths differ by |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for file in files:
        (*_, low), (*_, high) = json.loads(run(binary, "info", file).answer)["bounds"]
        step = (high - low) / SLICES
        heights = [low + (k + 0.5) * step for k in range(SLICES)]
        (answer, one, *_), gain = with_threads(binary, "section", file, f"--z={heights[0]}", f"--every={step}")
        curves = json.loads(answer)["curves"]
        seconds, length = occt_slices(file, heights)
        difference = abs(sum(curve["length"] for curve in curves) / length - 1)
        times = f"{1e3 * one:.0f} | {gain} | {seconds:.1f} | {seconds / one:.0f}x"
        print(f"| {file.name} | {len(curves)} | {times} | {difference:.0e} |", flush=True)


class Step:
    """The entities of a STEP file."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, body: str) -> str:
        self.lines.append(f"#{len(self.lines) + 1}={body};\n")
        return f"#{len(self.lines)}"

    def point(self, point: tuple[float, ...]) -> str:
        return self.add(f"CARTESIAN_POINT('',{tuple(map(float, point))})")

    def direction(self, direction: tuple[float, ...]) -> str:
        return self.add(f"DIRECTION('',{tuple(map(float, direction))})")

    def frame(self, origin: tuple[float, ...], axis: tuple[float, ...] = (0, 0, 1)) -> str:
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},{self.direction(axis)},$)")

    def face(self, surface: str, *loops: list[str]) -> str:
        rings = (",".join(self.add(f"ORIENTED_EDGE('',*,*,{edge})") for edge in loop) for loop in loops)
        edge_loops = (self.add(f"EDGE_LOOP('',({ring}))") for ring in rings)
        bounds = ",".join(self.add(f"FACE_BOUND('',{loop},.T.)") for loop in edge_loops)
        return self.add(f"ADVANCED_FACE('',({bounds}),{surface},.T.)")

    def nut(self, x: float, y: float, z: float) -> str:
        """A solid of ten faces: a prism over a heptagon, with a bore."""
        angles = [2 * math.pi * k / 7 for k in range(7)]
        corners = [(x + 4 * math.cos(a), y + 4 * math.sin(a), z + height) for height in (0, 6) for a in angles]
        vertices = [self.add(f"VERTEX_POINT('',{self.point(corner)})") for corner in corners]
        edges: dict[tuple[int, int], str] = {}

        def edge(start: int, end: int) -> str:
            a, b = sorted((start, end))
            if (a, b) not in edges:
                along = self.direction(tuple(q - p for p, q in zip(corners[a], corners[b])))
                vector = self.add(f"VECTOR('',{along},1.)")
                line = self.add(f"LINE('',{self.point(corners[a])},{vector})")
                edges[a, b] = self.add(f"EDGE_CURVE('',{vertices[a]},{vertices[b]},{line},.T.)")
            return f"{edges[a, b]},{'.T.' if start < end else '.F.'}"

        def outline(ring: list[int]) -> list[str]:
            return [edge(start, end) for start, end in zip(ring, ring[1:] + ring[:1])]

        faces, rims = [], []
        for k, angle in enumerate(angles):
            normal = (math.cos(angle + math.pi / 7), math.sin(angle + math.pi / 7), 0)
            plane = self.add(f"PLANE('',{self.frame(corners[k], normal)})")
            faces.append(self.face(plane, outline([k, (k + 1) % 7, (k + 1) % 7 + 7, k + 7])))
        for first, height in ((0, z), (7, z + 6)):
            frame, vertex = self.frame((x, y, height)), self.add(f"VERTEX_POINT('',{self.point((x + 2, y, height))})")
            circle = self.add(f"CIRCLE('',{frame},2.)")
            rims.append([self.add(f"EDGE_CURVE('',{vertex},{vertex},{circle},.T.)") + ",.T."])
            faces.append(self.face(self.add(f"PLANE('',{frame})"), outline(list(range(first, first + 7))), rims[-1]))
        faces.append(self.face(self.add(f"CYLINDRICAL_SURFACE('',{self.frame((x, y, z))},2.)"), *rims))
        shell = self.add(f"CLOSED_SHELL('',({','.join(faces)}))")
        return self.add(f"MANIFOLD_SOLID_BREP('',{shell})")

    def save(self, items: list[str], path: Path) -> None:
        self.add(f"SHAPE_REPRESENTATION('',({','.join(items)}),$)")
        path.write_text(f"ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{''.join(self.lines)}ENDSEC;\nEND-ISO-10303-21;\n")


def assembly_files(folder: Path) -> Iterator[tuple[str, Path]]:
    """Nuts on a level grid, as distinct parts and as instances of one."""
    for faces in (1_000, 10_000, 100_000):
        side = math.ceil(math.sqrt(faces / 10))
        places = [(10.0 * (k % side), 10.0 * (k // side), 0.0) for k in range(faces // 10)]
        file = Step()
        file.save([file.nut(*place) for place in places], folder / "parts.step")
        yield f"{faces:,} | parts", folder / "parts.step"
        file = Step()
        shape = file.add(f"SHAPE_REPRESENTATION('',({file.nut(0, 0, 0)}),$)")
        source = file.add(f"REPRESENTATION_MAP({file.frame((0, 0, 0))},{shape})")
        file.save([file.add(f"MAPPED_ITEM('',{source},{file.frame(p)})") for p in places], folder / "instances.step")
        yield f"{faces:,} | instances", folder / "instances.step"


def assemblies(binary: str) -> None:
    print("| Faces | As | Reading, ms | Section, ms | Clash, ms | Self-intersection, ms | Peak, MB |")
    print("|--:|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name, file in assembly_files(Path(folder)):
            moved = "--move-b=1,0,0,1.3,0,1,0,0.7,0,0,1,2.1,0,0,0,1"
            cells, reading, peak = [], 0.0, 0.0
            for job in (["section", file, "--z=3"], ["intersect", file, file, moved], ["self-intersect", file]):
                one, gain = with_threads(binary, *job)
                cells.append(f"{1e3 * one.query:.1f} ({gain})")
                reading, peak = one.rest, max(peak, one.peak)
            print(f"| {name} | {1e3 * reading:.0f} | {' | '.join(cells)} | {peak:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("job", choices=["read", "slices", "assemblies"])
    parser.add_argument("files", type=Path, nargs="*")
    args = parser.parse_args()
    if args.job == "assemblies":
        assemblies(args.binary)
    else:
        {"read": read, "slices": slices}[args.job](args.binary, args.files)


if __name__ == "__main__":
    main()
