"""Secant finds where curves and surfaces meet. It finds everything, or says where it could not.

>>> import secant
>>> found = secant.intersect(secant.Shape.sphere(1), "plane(z=0.6)")
>>> (circle,) = found.curves
>>> circle.is_closed, round(circle.length / (2 * 3.14159265), 5)
(True, 0.8)

An operand is anything that `Geometry` takes: a `Shape`, a formula, a file's path, an object of geomdl, rhino3dm, OCP,
build123d, CadQuery or SymPy, or a list of shapes. `secant.exact` has the algebra over the rationals.
"""

from . import exact
from ._batches import Hits, Location, Locations, Preimage
from ._errors import IncompleteWarning, InputError, SecantError, TimeLimitError, UnsupportedError
from ._features import Curve, Face, Overlap, Plane, Spline, Unresolved, Vertex
from ._geometry import Geometry, Summary, read
from ._intersection import Intersection
from ._native import VERSION as _VERSION
from ._queries import cast, intersect, locate, locate_all, meets, section, self_intersect
from ._shape import Shape

__version__ = _VERSION

__all__ = [
    "Curve",
    "Face",
    "Geometry",
    "Hits",
    "IncompleteWarning",
    "InputError",
    "Intersection",
    "Location",
    "Locations",
    "Overlap",
    "Plane",
    "Preimage",
    "SecantError",
    "Shape",
    "Spline",
    "Summary",
    "TimeLimitError",
    "Unresolved",
    "UnsupportedError",
    "Vertex",
    "cast",
    "exact",
    "intersect",
    "locate",
    "locate_all",
    "meets",
    "read",
    "section",
    "self_intersect",
]
