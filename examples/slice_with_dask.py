"""Slice a model on a Dask cluster, and print each slice's height and length.

    python slice_with_dask.py part.step --slices 1000

It starts a local cluster. Give `--scheduler` the address of another to spread the slices over its machines.
"""

import argparse

import numpy as np
from dask.distributed import Client

import secant


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("model")
    parser.add_argument("--slices", type=int, default=100)
    parser.add_argument("--scheduler")
    args = parser.parse_args()

    model = secant.read(args.model)
    if model.summary.bounds is None:
        parser.error("the model is unbounded")
    low, high = model.summary.bounds[:, 2]
    heights = np.linspace(low, high, args.slices + 2)[1:-1]

    with Client(args.scheduler) if args.scheduler else Client(n_workers=2, dashboard_address=None) as client:
        # Each worker unpickles and prepares the model once, and then cuts batches of planes.
        (shared,) = client.scatter([model], broadcast=True)
        tasks = [client.submit(secant.section, shared, z=batch, threads=1) for batch in np.array_split(heights, 8)]
        for found in client.gather(tasks):
            lengths = np.zeros(len(found.planes))
            for curve in found.curves:
                lengths[curve.faces[1].index] += curve.length
            for plane, length in zip(found.planes, lengths):
                print(f"{plane.origin[2]:.6f} {length:.6f}")


if __name__ == "__main__":
    main()
