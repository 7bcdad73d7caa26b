"""Curves, surfaces and containers of geomdl (NURBS-Python)."""

from typing import Any

import numpy as np

from .._errors import UnsupportedError
from .._shape import Shape


def _shape(spline: Any) -> Shape:
    weights = np.array(spline.weights) if spline.rational else None
    if spline.pdimension == 1:
        return Shape.nurbs_curve(spline.degree, spline.ctrlpts, knots=spline.knotvector, weights=weights)
    if spline.pdimension != 2 or spline.trims:
        raise UnsupportedError("geomdl's volumes and trim curves are not supported")
    size = spline.ctrlpts_size_u, spline.ctrlpts_size_v
    return Shape.nurbs_surface(
        (spline.degree_u, spline.degree_v),
        np.reshape(spline.ctrlpts, (*size, -1)),
        knots=(spline.knotvector_u, spline.knotvector_v),
        weights=None if weights is None else weights.reshape(size),
    )


def shapes(source: Any) -> list[Shape]:
    """The shapes of a container. A single spline iterates as itself."""
    return [_shape(spline) for spline in source]
