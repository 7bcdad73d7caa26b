"""Just enough STEP to hand bodies of trimmed NURBS faces to Secant's own reader."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._arrays import Floats


def _listed(items: Any) -> str:
    """Nested lists of references or numbers."""
    if isinstance(items, list):
        return f"({','.join(map(_listed, items))})"
    return f"{items:.17E}" if isinstance(items, float) else str(items)


class StepFile:
    """A file under construction. Each method adds entities, and returns the reference to the last."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        unit = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        self._context = self.add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit}))REPRESENTATION_CONTEXT('',''))"
        )

    def add(self, entity: str) -> str:
        reference = f"#{len(self._lines) + 1}"
        self._lines.append(f"{reference}={entity};\n")
        return reference

    def _points(self, points: Floats) -> Any:
        if points.ndim > 1:
            return [self._points(row) for row in points]
        return self.add(f"CARTESIAN_POINT('',{_listed(points.tolist())})")

    def vertex(self, point: Iterable[float]) -> str:
        return self.add(f"VERTEX_POINT('',{self._points(np.array(point, float))})")

    def spline(self, degree: list[int], knots: list[list[float]], points: Floats, weights: Floats) -> str:
        kind, closed = ("CURVE", ".U.") if len(degree) == 1 else ("SURFACE", ".U.,.U.")
        distinct = [np.unique(vector, return_counts=True) for vector in knots]
        vectors = ",".join(_listed(pair[k].tolist()) for k in (1, 0) for pair in distinct)
        net = f"{','.join(map(str, degree))},{_listed(self._points(points))}"
        return self.add(
            f"(BOUNDED_{kind}()B_SPLINE_{kind}({net},.UNSPECIFIED.,{closed},.U.)"
            f"B_SPLINE_{kind}_WITH_KNOTS({vectors},.UNSPECIFIED.)GEOMETRIC_REPRESENTATION_ITEM()"
            f"RATIONAL_B_SPLINE_{kind}({_listed(weights.tolist())})REPRESENTATION_ITEM(''){kind}())"
        )

    def face(self, surface: str, loops: list[list[str]], same_sense: bool) -> str:
        """The loops keep the face to their left, seen along the surface's own normal."""
        sense = ".T." if same_sense else ".F."
        rings = [self.add(f"EDGE_LOOP('',{_listed(loop)})") for loop in loops]
        bounds = [self.add(f"FACE_BOUND('',{ring},{sense})") for ring in rings]
        return self.add(f"ADVANCED_FACE('',{_listed(bounds)},{surface},{sense})")

    def body(self, name: str, faces: list[str], is_solid: bool) -> str:
        shell = self.add(f"{'CLOSED' if is_solid else 'OPEN'}_SHELL('',{_listed(faces)})")
        body = self.add(f"MANIFOLD_SOLID_BREP('',{shell})" if is_solid else f"SHELL_BASED_SURFACE_MODEL('',({shell}))")
        shape = self.add(f"SHAPE_REPRESENTATION('',({body}),{self._context})")
        escaped = f"\\X2\\{name.encode('utf-16-be').hex().upper()}\\X0\\" if name else ""
        product = self.add(f"PRODUCT('','{escaped}','',())")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = self.add(f"PRODUCT_DEFINITION('','',{formation},$)")
        about = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        return self.add(f"SHAPE_DEFINITION_REPRESENTATION({about},{shape})")

    def content(self) -> bytes:
        head = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n"
        return f"{head}{''.join(self._lines)}ENDSEC;\nEND-ISO-10303-21;\n".encode()
