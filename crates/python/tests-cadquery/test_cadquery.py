"""CadQuery, which brings OCP 7 and so runs in an environment of its own."""

from math import pi

import cadquery as cq
import pytest

import secant


def test_workplanes_shapes_and_assemblies_in_and_edges_out():
    plate = cq.Workplane().box(10, 8, 2).faces(">Z").hole(3)
    for source in (plate, plate.val(), plate.faces().vals()):
        found = secant.section(source, z=0.25)
        assert sum(edge.Length() for edge in cq.Shape.cast(found.to_ocp()).Edges()) == pytest.approx(36 + 3 * pi)
    pair = cq.Assembly().add(plate).add(plate, loc=cq.Location((20, 0, 0)))
    assert sum(curve.length for curve in secant.section(pair, z=0).curves) == pytest.approx(72 + 6 * pi)
