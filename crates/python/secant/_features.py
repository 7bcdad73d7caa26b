"""The features of an intersection. Every pair has the operand A first."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats
from ._errors import InputError
from ._shape import Shape


@dataclass(frozen=True, kw_only=True)
class Face:
    """The shape or face of an operand that a feature lies on."""

    index: int
    """Its position in the operand, from 0."""
    name: str | None = None
    """The name of the shape."""
    part: str | None = None
    """In a CAD model, the name of its part."""
    entity: int | None = None
    """In a CAD model, the number of its entity in the file."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Spline:
    """A NURBS curve in space, or in an operand's parameters."""

    degree: int
    """The polynomial degree."""
    knots: Floats = field(repr=False)
    """The full knot vector."""
    control_points: Floats = field(repr=False)
    """Euclidean points with 3 columns in space, 2 on a surface and 1 on a curve."""
    weights: Floats | None = field(repr=False)
    """The weights, if it is rational."""

    @property
    def domain(self) -> tuple[float, float]:
        """The range of its parameter."""
        return float(self.knots[self.degree]), float(self.knots[-self.degree - 1])

    def to_shape(self) -> Shape:
        """The same curve as a shape, for further queries. Missing coordinates are 0."""
        points = np.pad(self.control_points, ((0, 0), (0, 3 - self.control_points.shape[1])))
        return Shape.nurbs_curve(self.degree, points, knots=self.knots, weights=self.weights)

    def point(self, t: ArrayLike) -> Floats:
        """The points at an array of parameters."""
        return self.to_shape().point(t)[..., : self.control_points.shape[1]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Vertex:
    """An end of curves, or an isolated point."""

    point: Floats
    """Where it is."""
    kind: str
    """`crossing`, `touch`, `junction`, `cusp`, `pinch` or `boundary`."""
    faces: tuple[Face, Face]
    """The shape or face of each operand that it lies on."""
    at: tuple[Floats, Floats]
    """Its parameters on each operand: one on a curve, two on a surface."""
    gap: float | None
    """How far a CAD file's own edges are from its faces here, if that is more than the tolerance."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Curve:
    """A curve of the intersection. It runs unbroken through knot lines, seams and poles."""

    ends: tuple[int, int] | None
    """The positions of its first and last vertex in the result; `None` for a loop without a vertex."""
    contact: str
    """`crossing`, `tangent` or `coincident`."""
    length: float
    """Its arc length."""
    faces: tuple[Face, Face]
    """The shape or face of each operand that it lies on."""
    spline: Spline = field(repr=False)
    """The curve in space."""
    pcurves: tuple[list[Spline], list[Spline]] = field(repr=False)
    """The curve in each operand's parameters. The pieces share the parameter of `spline`, and cover its range."""
    _polyline: Callable[[float], Floats] = field(repr=False)

    @property
    def is_closed(self) -> bool:
        """Whether it ends where it starts."""
        return self.ends is None or self.ends[0] == self.ends[1]

    def polyline(self, deviation: float | None = None) -> Floats:
        """Points whose chords stay within about `deviation` of it: by default, 1e-4 of its length."""
        if deviation is not None and not deviation > 0:
            raise InputError(f"the deviation is {deviation}, but must be a positive distance")
        return self._polyline(deviation or 1e-4 * self.length)

    def to_ocp(self) -> Any:
        """The curve as a `TopoDS_Edge`, which `build123d.Edge` and `cadquery.Edge` wrap."""
        from ._adapters import ocp

        return ocp.edge(self.spline.degree, self.spline.knots, self.spline.control_points, self.spline.weights)


@dataclass(frozen=True, eq=False, kw_only=True)
class Overlap:
    """A region that two surfaces share."""

    area: float
    """Its area."""
    boundary: list[int]
    """The positions in the result of the curves of its rim."""
    faces: tuple[Face, Face]
    """The shape or face of each operand that it lies on."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Unresolved:
    """A pair of parameter boxes in which the intersection is not known."""

    reason: str
    """`timeout`, `cancelled`, `budget`, `singular`, `accuracy` or `unread`."""
    faces: tuple[Face, Face]
    """The shape or face of each operand that it lies on."""
    ranges: tuple[Floats, Floats]
    """The range of each parameter on each operand."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Plane:
    """A plane of a section. Its parameters run along `x_axis` and along `normal` crossed with it."""

    origin: Floats
    """The point whose parameters are 0."""
    normal: Floats
    """A unit vector."""
    x_axis: Floats
    """A unit vector in the plane."""
