"""Prepared operands."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _adapters, _arrays, _native
from ._arrays import Floats
from ._errors import InputError
from ._shape import Shape

_MAX_FILE_BYTES = 1 << 30
_T = TypeVar("_T")


@dataclass(frozen=True, eq=False, kw_only=True)
class Summary:
    """What a geometry holds."""

    types: dict[str, int]
    """How many shapes or faces there are of each type."""
    bounds: Floats | None
    """The lowest and the highest corner of a box that holds it; `None` if it is unbounded."""
    units: str | None
    """`mm` for a CAD model."""
    accuracy: float | None
    """The accuracy that a CAD file states."""
    parts: dict[str, int]
    """The number of faces of each part of a CAD model."""
    skipped: list[str]
    """What could not be read, each with its place and cause."""


def _is_path(source: object) -> bool:
    """Whether a source names a file, and is not a formula or JSON."""
    if isinstance(source, str):
        has_extension = os.path.splitext(source)[1][1:].isalpha() and ".." not in os.path.basename(source)
        return os.path.exists(source) or has_extension or not set(source) & set("([{（\n")
    return isinstance(source, os.PathLike)


def read_file(path: str | os.PathLike[str], reader: Callable[[bytes], _T]) -> _T:
    """What `reader` makes of the content of a file that is not past the limit. Errors name the file."""
    try:
        with open(path, "rb") as file:
            # A pipe or a device states no size.
            size = os.fstat(file.fileno()).st_size
            content = b"" if size > _MAX_FILE_BYTES else file.read() if size else file.read(_MAX_FILE_BYTES + 1)
        if max(size, len(content)) > _MAX_FILE_BYTES:
            raise InputError(f"an input may have at most {_MAX_FILE_BYTES >> 20} MiB")
        return reader(content)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def _restored(content: bytes | list[Shape], matrices: list[Floats]) -> Geometry:
    geometry = Geometry(content)
    for matrix in matrices:
        geometry = geometry.transformed(matrix)
    return geometry


class Geometry:
    """A list of shapes or a CAD model, prepared once for any number of queries from any number of threads.

    `source` is one of these:

    - a `Shape`, a formula, a JSON object as a `dict`, or a list of them;
    - a file's path or its bytes: JSON, STEP, IGES, a list of patches or, with rhino3dm installed, `.3dm`;
    - a curve, a surface or a container of geomdl;
    - a curve, a surface, a Brep or a `File3dm` of rhino3dm;
    - a shape, a curve or a surface of OCP, build123d or CadQuery, or a list of them;
    - two or three SymPy expressions, whose variables run over [0, 1].

    Results name its shapes or faces by their position, from 0.

    >>> Geometry(["sphere(1)", Shape.torus(2, 0.5)]).summary.types
    {'sphere': 1, 'torus': 1}
    """

    _native: _native.Geometry
    _content: bytes | list[Shape]
    _matrices: list[Floats]

    def __init__(self, source: Any) -> None:
        if isinstance(source, Geometry):
            self.__dict__.update(source.__dict__)
        elif _is_path(source):
            read_file(source, lambda content: self._prepare(_adapters.convert(content)))
        else:
            self._prepare(_adapters.convert(source))

    def _prepare(self, content: bytes | list[Shape]) -> None:
        self._content, self._matrices = content, []
        if isinstance(content, bytes):
            self._native = _native.Geometry.from_bytes(content)
        else:
            self._native = _native.Geometry.from_shapes([shape._native for shape in content])

    def transformed(self, matrix: ArrayLike) -> Geometry:
        """The image under an affine 4x4 matrix, whose last column is the shift. Parameters stay as they are."""
        moved, rows = Geometry.__new__(Geometry), _arrays.floats("matrix", matrix, 4, 4).copy()
        moved._content, moved._matrices = self._content, [*self._matrices, rows]
        moved._native = self._native.transformed(rows.tolist())
        return moved

    @property
    def shapes(self) -> list[Shape] | None:
        """The shapes, if this is a list of shapes and not a CAD model."""
        shapes = self._native.shapes()
        return None if shapes is None else [Shape._of(shape) for shape in shapes]

    @cached_property
    def summary(self) -> Summary:
        """What was read: shapes or faces by type, box, units, and anything skipped."""
        fields = json.loads(self._native.summary())
        bounds = None if fields["bounds"] is None else np.array(fields["bounds"])
        return Summary(
            bounds=bounds, **{key: fields[key] for key in ("types", "units", "accuracy", "parts", "skipped")}
        )

    def __len__(self) -> int:
        return len(self._native)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._content, self._matrices)

    def __repr__(self) -> str:
        return f"<secant.Geometry: {', '.join(f'{count} {name}' for name, count in self.summary.types.items())}>"


def read(path: str | os.PathLike[str]) -> Geometry:
    """Reads a file. Its content tells the format."""
    return Geometry(Path(path))
