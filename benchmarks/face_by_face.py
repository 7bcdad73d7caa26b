"""Check the sections of one model against Open CASCADE's sections of each of its faces by itself.

    python benchmarks/face_by_face.py target/release/secant MODELS/reference.json bearing.iges

A section of a whole model may run one edge past its face, and so count a stretch twice; that of one face cannot.
Like `models.py`, it passes over references that are not marked trustworthy. Exits 1 if a length differs by more than
a ten-thousandth. Needs the `cadquery-ocp` package.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

from occt import faces, read, section

OCCT_DATA = Path("/usr/share/opencascade/data")  # Debian package occt-misc.
SLACK = 1e-4


def own_length(binary: str, file: Path, point: list[float], normal: list[float]) -> float:
    plane = [f"--{name}={','.join(map(str, numbers))}" for name, numbers in (("point", point), ("normal", normal))]
    done = subprocess.run([binary, "section", file, *plane, "--json"], capture_output=True, check=True)
    return float(sum(curve["length"] for curve in json.loads(done.stdout)["curves"]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("references", type=Path)
    parser.add_argument("name")
    args = parser.parse_args()
    model = json.loads(args.references.read_text())["models"][args.name]
    file = OCCT_DATA / model["package_path"] if "package_path" in model else args.references.parent / args.name
    shape, agree = read(file), []
    print("| Reference | Whole model | Face by face | Mesh | Secant |\n|--:|--:|--:|--:|--:|")
    for job in filter(lambda job: job["length_ok"], model["sections"]):
        plane = job["point"], job["normal"]
        by_face, own = sum(section(face, *plane)[1] for face in faces(shape)), own_length(args.binary, file, *plane)
        lengths = job["length"], section(shape, *plane)[1], by_face, job["mesh_length"], own
        print("|", " | ".join(f"{length:.6g}" for length in lengths), "|")
        agree.append(abs(own - by_face) <= SLACK * by_face)
    return 0 if agree and all(agree) else 1


if __name__ == "__main__":
    sys.exit(main())
