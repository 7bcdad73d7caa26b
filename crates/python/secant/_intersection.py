"""The result of a query."""

from __future__ import annotations

import html
import json
import os
from functools import cached_property, partial
from typing import Any

import numpy as np

from . import _arrays, _native
from ._arrays import Floats
from ._features import Curve, Face, Overlap, Plane, Spline, Unresolved, Vertex


def _faces(feature: dict[str, Any]) -> tuple[Face, Face]:
    a, b = (Face(**{key: feature[side].get(key) for key in ("index", "name", "part", "entity")}) for side in "ab")
    return a, b


def _arrays_of(feature: dict[str, Any], key: str) -> tuple[Floats, Floats]:
    return np.array(feature["a"][key], float), np.array(feature["b"][key], float)


def _spline(fields: dict[str, Any]) -> Spline:
    weights = np.array(fields["weights"]) if "weights" in fields else None
    knots, points = np.array(fields["knots"]), np.array(fields["points"])
    return Spline(degree=fields["degree"], knots=knots, control_points=points, weights=weights)


class Intersection:
    """Everything that two operands have in common, as a graph in which each feature appears once.

    A notebook shows it in the viewer. It pickles without its operands, which the viewer then leaves out.

    >>> import secant
    >>> found = secant.intersect("sphere(1)", "plane(z=-1)")
    >>> found.is_complete, [vertex.kind for vertex in found.isolated_points]
    (True, ['touch'])
    """

    def __init__(self, result: _native.Intersection, *operands: _native.Geometry) -> None:
        """Only the queries and `from_json` make one."""
        self._result, self._operands = result, operands

    @staticmethod
    def from_json(text: str) -> Intersection:
        """Reads what `to_json` or the command wrote."""
        return Intersection(_native.Intersection.from_json(text))

    @cached_property
    def _fields(self) -> Any:
        return json.loads(self.to_json())

    @property
    def tolerance(self) -> float:
        """The distance within which the result holds, in model units."""
        return float(self._fields["tolerance"])

    @cached_property
    def vertices(self) -> list[Vertex]:
        """The ends of curves, and the isolated points."""
        return [
            Vertex(
                point=np.array(v["point"]), kind=v["kind"], faces=_faces(v), at=_arrays_of(v, "at"), gap=v.get("gap")
            )
            for v in self._fields["vertices"]
        ]

    @property
    def isolated_points(self) -> list[Vertex]:
        """The vertices that no curve uses."""
        used = {end for curve in self._fields["curves"] for end in curve["ends"] or ()}
        return [vertex for i, vertex in enumerate(self.vertices) if i not in used]

    def _polyline(self, curve: int, deviation: float) -> Floats:
        return _arrays.rows(self._result.polyline(curve, deviation), 3)

    @cached_property
    def curves(self) -> list[Curve]:
        """The curves, the rims of overlaps among them."""
        return [
            Curve(
                ends=curve["ends"] and tuple(curve["ends"]),
                contact=curve["contact"],
                length=curve["length"],
                faces=_faces(curve),
                spline=_spline(curve["spline"]),
                pcurves=(list(map(_spline, curve["a"]["pcurves"])), list(map(_spline, curve["b"]["pcurves"]))),
                _polyline=partial(self._polyline, i),
            )
            for i, curve in enumerate(self._fields["curves"])
        ]

    @cached_property
    def overlaps(self) -> list[Overlap]:
        """The regions that the operands share."""
        return [Overlap(area=o["area"], boundary=o["boundary"], faces=_faces(o)) for o in self._fields["overlaps"]]

    @cached_property
    def unresolved(self) -> list[Unresolved]:
        """The regions that could not be decided."""
        regions = self._fields["unresolved"]
        return [Unresolved(reason=r["reason"], faces=_faces(r), ranges=_arrays_of(r, "box")) for r in regions]

    @cached_property
    def planes(self) -> list[Plane]:
        """For a section, the planes that are the operand B."""
        planes = self._fields.get("planes", [])
        return [Plane(**{key: np.array(plane[key]) for key in ("origin", "normal", "x_axis")}) for plane in planes]

    @property
    def skipped(self) -> list[str]:
        """The faces of the operands that could not be read, and so are missing here."""
        return list(self._fields.get("skipped", []))

    @property
    def is_complete(self) -> bool:
        """Whether nothing is unresolved or skipped."""
        return self._result.is_complete()

    @property
    def meets(self) -> bool | None:
        """Whether the operands meet; `None` if nothing was found but the answer is not complete."""
        return self._result.meets()

    def to_json(self) -> str:
        """The object that the command prints with `--json`."""
        return self._result.to_json()

    def to_html(self, title: str = "Intersection") -> str:
        """A page that shows the operands and the result. It is one file, and works offline."""
        return self._result.to_html(title, self._operands)

    def to_ocp(self) -> Any:
        """The curves and isolated points as a `TopoDS_Compound` of edges and vertices."""
        from ._adapters import ocp

        return ocp.compound([c.to_ocp() for c in self.curves] + [ocp.vertex(v.point) for v in self.isolated_points])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file, whole or not at all: `.json`, `.html`, `.obj`, `.svg`, `.dxf`, `.step` or `.iges`."""
        self._result.save(path, self._operands)

    def _repr_html_(self) -> str:
        page = html.escape(self.to_html())
        return f'<iframe srcdoc="{page}" sandbox="allow-scripts" style="width:100%;height:560px;border:0"></iframe>'

    def __reduce__(self) -> tuple[Any, ...]:
        return Intersection.from_json, (self.to_json(),)

    def __repr__(self) -> str:
        counts = (f"{name}={len(self._fields[name])}" for name in ("vertices", "curves", "overlaps", "unresolved"))
        return f"<secant.Intersection: {', '.join(counts)}>"
