"""Each adapter against its real library. CadQuery needs another OCP, and so has a file of its own."""

import pickle
from math import pi, tau

import build123d as bd
import numpy as np
import pytest
import rhino3dm as rh
from conftest import total
from geomdl import NURBS, exchange, multi
from OCP.Geom import Geom_SphericalSurface
from OCP.gp import gp_Ax3

import secant


def test_geomdl_surfaces_curves_and_files(net, tmp_path):
    surface = NURBS.Surface()
    surface.degree_u, surface.degree_v = 3, 2
    surface.set_ctrlpts(np.dstack([net[0] * net[1][..., None], net[1]]).reshape(-1, 4).tolist(), 5, 4)
    surface.knotvector_u, surface.knotvector_v = [0, 0, 0, 0, 0.3, 1, 1, 1, 1], [0, 0, 0, 0.6, 1, 1, 1]
    curve = NURBS.Curve()
    curve.degree, curve.ctrlptsw, curve.knotvector = 2, [[0, 0, 1], [2, 4, 2], [3, 0, 1]], [0, 0, 0, 1, 1, 1]
    exchange.export_json(surface, str(tmp_path / "surface.json"))
    for source in (surface, multi.SurfaceContainer(surface), tmp_path / "surface.json"):
        (shape,) = secant.Geometry(source).shapes
        np.testing.assert_allclose(shape.point((0.4, 0.7)), surface.evaluate_single((0.4, 0.7)))
    np.testing.assert_allclose(secant.Geometry([surface, curve]).shapes[1].point(0.3)[:2], curve.evaluate_single(0.3))


def rhino_cylinder(radius, height):
    return rh.Brep.CreateFromCylinder(rh.Cylinder(rh.Circle(radius), height), True, True)


def test_rhino_curves_and_surfaces_keep_their_parameters():
    surface = rh.Sphere(rh.Point3d(1, 2, 3), 2).ToNurbsSurface()
    curve = rh.NurbsCurve.Create(True, 3, [rh.Point3d(i % 3, i * i % 5, i) for i in range(6)])
    shapes = secant.Geometry([surface, curve]).shapes
    for shape, at, wanted in zip(shapes, [(1.0, 0.5), 1.3], [surface.PointAt(1.0, 0.5), curve.PointAt(1.3)]):
        np.testing.assert_allclose(shape.point(at), (wanted.X, wanted.Y, wanted.Z))


def test_rhino_breps_are_trimmed_and_closed():
    can = rhino_cylinder(2, 3)
    assert total(secant.section(can, normal=(1, 1, 0))) == pytest.approx(14)
    assert total(secant.section(can.Faces[1], normal=(1, 1, 0))) == pytest.approx(4)
    ball = rh.Brep.CreateFromSphere(rh.Sphere(rh.Point3d(0, 0, 0), 1))
    # Rhino's sphere of six faces only approximates one.
    for brep, slack in [(ball, 1e-6), (rh.Brep.CreateQuadSphere(rh.Sphere(rh.Point3d(0, 0, 0), 1)), 1e-3)]:
        brep.Flip()
        assert total(secant.section(brep, z=0.6)) == pytest.approx(0.8 * tau, rel=slack)


def test_a_3dm_file_has_names_units_and_blocks(tmp_path):
    file, attributes = rh.File3dm(), rh.ObjectAttributes()
    file.Settings.ModelUnitSystem, attributes.Name = rh.UnitSystem.Centimeters, "l'écrou"
    file.Objects.AddBrep(rhino_cylinder(1, 3), attributes)
    file.Objects.AddLine(rh.Point3d(0, 0, 0), rh.Point3d(9, 9, 9))
    pin = rh.Extrusion.Create(rh.Circle(0.5).ToNurbsCurve(), 3, True)
    block = file.InstanceDefinitions.Add("pin", "", "", "", rh.Point3d(0, 0, 0), (pin,), (rh.ObjectAttributes(),))
    for x in (5, 8):
        place = rh.Transform.Translation(x, 0, 0)
        file.Objects.AddInstanceObject(rh.InstanceReference(file.InstanceDefinitions[block].Id, place))
    file.Write(str(tmp_path / "parts.3dm"))
    model = pickle.loads(pickle.dumps(secant.read(tmp_path / "parts.3dm")))
    assert model.summary.parts == {"l'écrou": 3, "pin": 6}
    np.testing.assert_allclose(model.summary.bounds, [(-10, -10, 0), (85, 10, 30)], atol=1e-3)
    assert total(secant.section(model, z=10)) == pytest.approx(20 * tau, rel=1e-6)


def test_build123d_solids_faces_and_edges(capfd):
    with bd.BuildPart() as plate:
        bd.Box(10, 8, 2)
        bd.Cylinder(1.5, 2, mode=bd.Mode.SUBTRACT)
    for source in (plate, plate.part, plate.part.wrapped, plate.faces()):
        found = secant.section(source, z=0.25)
        assert total(found) == pytest.approx(36 + 3 * pi)
    assert sum(edge.length for edge in bd.Compound(found.to_ocp()).edges()) == pytest.approx(36 + 3 * pi)
    top = plate.faces().sort_by(bd.Axis.Z)[-1]
    assert total(secant.section(bd.Pos(0, 0, 5) * top, normal=(0, 1, 0))) == pytest.approx(7)
    crossings = secant.intersect(bd.Edge.make_line((-9, 0, 0.3), (9, 0, 0.3)), plate).vertices
    assert sorted(vertex.point[0] for vertex in crossings) == pytest.approx([-5, -1.5, 1.5, 5])
    hits = secant.cast(
        plate, [(-9, 0, 0.3), (0, 0, 9), (3, 0, 9), (-9, 3, 1)], [(2, 0, 0), (0, 0, -1), (0, 0, -1), (1, 0, 0)]
    )
    assert hits.ray.tolist() == [0, 0, 0, 0, 2, 2, 3] and hits.t == pytest.approx([2, 3.75, 5.25, 7, 8, 10, 4])
    assert hits.until[-1] == pytest.approx(14)
    assert capfd.readouterr().out == ""


def test_an_ocp_surface_in_and_an_edge_out():
    (curve,) = secant.intersect(Geom_SphericalSurface(gp_Ax3(), 1), "plane(z=0.6)").curves
    assert bd.Edge(curve.to_ocp()).length == pytest.approx(0.8 * tau)
