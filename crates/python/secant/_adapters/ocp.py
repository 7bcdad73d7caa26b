"""Shapes of OCP (Open CASCADE) and of build123d and CadQuery, which wrap it. They come in as STEP, in memory."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from OCP import BRep, BRepBuilderAPI, Geom, IFSelect, Message, STEPControl, TopoDS, gp

from .._arrays import Floats
from .._errors import InputError


def compound(shapes: Iterable[Any]) -> Any:
    """The `TopoDS_Compound` of some shapes."""
    builder, whole = BRep.BRep_Builder(), TopoDS.TopoDS_Compound()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def _unwrapped(source: Any) -> list[Any]:
    """The `TopoDS_Shape`s of a shape, a builder, a workplane, an assembly, a curve or a surface."""
    if isinstance(source, TopoDS.TopoDS_Shape):
        return [source]
    if isinstance(source, Geom.Geom_Surface):
        if not np.all(np.abs(source.Bounds()) < 1e50):
            raise InputError("an unbounded OCP surface has no face: trim it, or use secant.Shape")
        return [BRepBuilderAPI.BRepBuilderAPI_MakeFace(source, 1e-7).Face()]
    if isinstance(source, Geom.Geom_Curve):
        return [BRepBuilderAPI.BRepBuilderAPI_MakeEdge(source).Edge()]
    if hasattr(source, "toCompound"):
        return _unwrapped(source.toCompound())
    if hasattr(source, "vals"):
        return [shape for value in source.vals() for shape in _unwrapped(value)]
    for attribute in ("wrapped", "part", "sketch", "line"):
        if (inner := getattr(source, attribute, None)) is not None:
            return _unwrapped(inner)
    raise TypeError(f"a {type(source).__name__} has no faces or edges")


@contextmanager
def _quiet() -> Iterator[None]:
    """Keeps the STEP writer's statistics off standard output."""
    levels = [(printer, printer.GetTraceLevel()) for printer in Message.Message.DefaultMessenger_s().Printers()]
    for printer, _ in levels:
        printer.SetTraceLevel(Message.Message_Gravity.Message_Fail)
    try:
        yield
    finally:
        for printer, level in levels:
            printer.SetTraceLevel(level)


def step(sources: Iterable[Any]) -> bytes:
    """The bytes of a STEP file that holds the sources."""
    shapes, stream = [shape for source in sources for shape in _unwrapped(source)], io.BytesIO()
    if not shapes or any(shape.IsNull() for shape in shapes):
        raise InputError("the shape is empty")
    with _quiet():
        writer, done = STEPControl.STEPControl_Writer(), IFSelect.IFSelect_ReturnStatus.IFSelect_RetDone
        whole = shapes[0] if len(shapes) == 1 else compound(shapes)
        if writer.Transfer(whole, STEPControl.STEPControl_AsIs) != done or writer.WriteStream(stream) != done:
            raise InputError("Open CASCADE could not export the shape")
    return stream.getvalue()


def _array(names: tuple[str, str], values: list[Any]) -> Any:
    """An Open CASCADE array, by its class's name in OCP 8 and in OCP 7."""
    import OCP

    new, old = names
    kind = getattr(getattr(OCP, "collections", None), new, None) or getattr(getattr(OCP, old.partition("_")[0]), old)
    array = kind(1, len(values))
    for i, value in enumerate(values, 1):
        array.SetValue(i, value)
    return array


def edge(degree: int, knots: Floats, points: Floats, weights: Floats | None) -> Any:
    """The `TopoDS_Edge` of a NURBS curve."""
    distinct, counts = np.unique(knots, return_counts=True)
    reals = ("Array1_double", "TColStd_Array1OfReal")
    curve = Geom.Geom_BSplineCurve(
        _array(("Array1_gp_Pnt", "TColgp_Array1OfPnt"), [gp.gp_Pnt(*point) for point in points]),
        _array(reals, [1.0] * len(points) if weights is None else weights.tolist()),
        _array(reals, distinct.tolist()),
        _array(("Array1_int", "TColStd_Array1OfInteger"), counts.tolist()),
        degree,
    )
    return BRepBuilderAPI.BRepBuilderAPI_MakeEdge(curve).Edge()


def vertex(point: Floats) -> Any:
    """The `TopoDS_Vertex` at a point."""
    return BRepBuilderAPI.BRepBuilderAPI_MakeVertex(gp.gp_Pnt(*point)).Vertex()
