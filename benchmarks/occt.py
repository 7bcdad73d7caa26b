"""Models and their sections in Open CASCADE, from the `cadquery-ocp` package."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from OCP.BRepAlgoAPI import BRepAlgoAPI_Section
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shape


def read(file: Path) -> TopoDS_Shape:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    reader = IGESControl_Reader() if file.suffix in (".iges", ".igs") else STEPControl_Reader()
    reader.ReadFile(str(file))
    reader.TransferRoots()
    return reader.OneShape()


def faces(shape: TopoDS_Shape) -> Iterator[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def section(shape: TopoDS_Shape, point: Sequence[float], normal: Sequence[float]) -> tuple[float, float]:
    """The seconds that a section with approximation takes, and its length."""
    job = BRepAlgoAPI_Section(shape, gp_Pln(gp_Pnt(*point), gp_Dir(*normal)), False)
    job.Approximation(True)
    start = time.perf_counter()
    job.Build()
    seconds, properties = time.perf_counter() - start, GProp_GProps()
    BRepGProp.LinearProperties_s(job.Shape(), properties)
    return seconds, properties.Mass()
