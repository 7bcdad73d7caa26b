"""The floating-point tier, from Python."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from math import pi, tau

import numpy as np
import pytest
from conftest import ROOT, total
from scipy.interpolate import NdBSpline

import secant
from secant import Shape


def test_a_surface_evaluates_as_in_scipy(net):
    points, weights = net
    knots = ([0, 0, 0, 0, 0.3, 1, 1, 1, 1], [0, 0, 0, 0.5, 1, 1, 1])
    at = np.random.default_rng(2).uniform(size=(6, 7, 2))
    h = NdBSpline(knots, np.dstack([points * weights[..., None], weights]), (3, 2))(at)
    shape = Shape.nurbs_surface((3, 2), np.asfortranarray(points), knots=knots, weights=weights)
    np.testing.assert_allclose(shape.point(at), h[..., :3] / h[..., 3:], atol=1e-13)


def test_curves_lie_on_both_operands_at_their_pcurves(net):
    shapes = Shape.nurbs_surface((3, 2), net[0]).with_name("wave"), Shape.torus(1, 0.6, (2, 1.5, 0))
    found = secant.intersect(*shapes, tolerance=1e-8)
    assert total(found) > 1 and found.curves[0].faces[0] == secant.Face(index=0, name="wave")
    for curve in found.curves:
        chords = np.linalg.norm(np.diff(curve.polyline(1e-6), axis=0), axis=1)
        assert chords.sum() == pytest.approx(curve.length, rel=1e-5)
        for shape, pcurves in zip(shapes, curve.pcurves):
            for pcurve in pcurves:
                t = np.linspace(*pcurve.domain, 30)
                assert np.linalg.norm(shape.point(pcurve.point(t)) - curve.spline.point(t), axis=1).max() <= 1e-8


@pytest.mark.parametrize(
    ("shape", "length"),
    [
        (Shape.sphere(1, (0, 0, 0.6)), 0.8 * tau),
        (Shape.cylinder(2).with_range(1, -1, 1).with_range(0, 0, pi), 2 * pi),
        (Shape.cone(1, pi / 4, (0, 0, 1), (0, 0, -1)).with_range(1, 0, 2), 2 * tau),
        (Shape.torus(2, 1), 4 * tau),
        (Shape.plane(normal=(1, 0, 0), x_axis=(0, 1, 0)).with_range(0, 0, 3).with_range(1, -1, 1), 3),
        (Shape.bezier_triangle(1, [(0, 0, -1), (0, 4, 1), (3, 0, 1)]), 2.5),
        (Shape.circle(3), 3 * tau),
        (Shape.ellipse(2, 2).transformed(np.diag([2, 2, 1, 1])), 4 * tau),
        (Shape.line((1, 1), (3, 4)).with_range(0, 0, 2), 10),
        ({"type": "sphere", "radius": np.float32(2), "origin": np.zeros(3)}, 2 * tau),
        ({"type": "sphere", "radius": Fraction(1, 2)}, pi),
        ("ｓｐｈｅｒｅ（２）", 2 * tau),
        (["sphere(1)", Shape.sphere(2), secant.Geometry("sphere(3)")], 6 * tau),
    ],
)
def test_each_shape_has_its_section_before_and_after_pickling(shape, length):
    for operand in (shape, pickle.loads(pickle.dumps(secant.Geometry(shape)))):
        assert total(secant.section(operand, z=0)) == pytest.approx(length, rel=1e-6)


def test_a_batch_of_planes():
    normals = np.random.default_rng(3).normal(size=(20, 3))
    found = secant.section("sphere(1)", (0, 0, 0.5), normals, threads=2)
    heights = 0.5 * normals[:, 2] / np.linalg.norm(normals, axis=1)
    assert [curve.faces[1].index for curve in found.curves] == list(range(20))
    np.testing.assert_allclose([curve.length for curve in found.curves], tau * np.sqrt(1 - heights**2), rtol=1e-6)
    assert [plane.origin[2] for plane in secant.section("sphere(1)", every=0.75).planes] == [-0.75, 0, 0.75]


@pytest.mark.parametrize("method", ["matrix", "subdivision"])
def test_a_batch_of_points(method):
    points, torus = np.random.default_rng(4).normal(size=(200, 3)) * 2, Shape.torus(2, 0.5)
    found = secant.locate_all(torus, points, method=method)
    wanted = np.abs(np.hypot(np.hypot(*points[:, :2].T) - 2, points[:, 2]) - 0.5)
    np.testing.assert_allclose(found.distance, wanted, atol=1e-8)
    np.testing.assert_allclose(torus.point(found.at), found.point, atol=1e-12)
    assert not found.is_on.any() and len(found[-1].preimages) == 1
    assert len(secant.locate_all(torus, [])) == 0


def test_a_batch_of_rays():
    origins = np.random.default_rng(5).uniform(-1.2, 1.2, (500, 3))
    depth = np.sqrt(np.maximum(1 - origins[:, 0] ** 2 - origins[:, 1] ** 2, 0))
    lines = secant.cast("sphere(1)", origins, (0, 0, 2), start=-np.inf)
    assert np.array_equal(lines.ray, np.flatnonzero(depth).repeat(2)) and not lines.touches.any()
    np.testing.assert_allclose(lines.point[:, 2], np.outer(depth[depth > 0], (-1, 1)).ravel(), atol=1e-6)
    np.testing.assert_allclose(origins[lines.ray] + np.outer(lines.t, (0, 0, 2)), lines.point, atol=1e-6)
    first = secant.cast("sphere(1)", origins, (0, 0, 2), first=True)
    assert np.array_equal(first.ray, np.flatnonzero((depth > 0) & (origins[:, 2] < depth)))


def test_a_result_pickles_and_saves(tmp_path):
    moved = secant.read(ROOT / "examples/swell.json").transformed(np.diag([1, 1, 0.5, 1]))
    found = secant.intersect("sphere(1, (3, 3, 0))", pickle.loads(pickle.dumps(moved)))
    assert pickle.loads(pickle.dumps(found)).to_json() == secant.intersect("sphere(1, (3, 3, 0))", moved).to_json()
    assert np.array_equal(pickle.loads(pickle.dumps(found.curves[0])).polyline(), found.curves[0].polyline())
    found.save(tmp_path / "curves.step")
    assert secant.read(tmp_path / "curves.step").summary.types == {"nurbs-curve": 1}


def test_errors_carry_the_message_of_the_library(tmp_path):
    with pytest.raises(secant.InputError, match=r"knots\[2\]: knot 2 \(0.3\) is less than knot 1 \(0.4\)"):
        Shape.nurbs_curve(1, [(0, 0), (1, 1)], knots=[0, 0.4, 0.3, 1])
    with pytest.raises(ValueError, match=r"weights: the shape \(2\) is expected"):
        Shape.nurbs_curve(1, [(0, 0), (1, 1)], weights=[1, 2, 3])
    with pytest.raises(secant.InputError, match=r"column 8: `sin` cannot be used"):
        secant.Geometry("(s, t, sin(s))")
    with pytest.raises(secant.InputError, match="point 1: a coordinate is not a finite number"):
        secant.locate_all("sphere(1)", [(0, 0, 0), (0, np.nan, 0)])
    with pytest.raises(secant.UnsupportedError, match="matrix method"):
        secant.intersect("sphere(1)", "plane()", method="matrix")
    with pytest.raises(TimeoutError):
        secant.locate("sphere(1)", (1, 2, 3), timeout=0)
    with pytest.raises(FileNotFoundError):
        secant.Geometry("part (1).step")
    with pytest.raises(OSError, match="cannot write"):
        secant.self_intersect("sphere(1)").save(tmp_path / "missing/x.json")
    with pytest.raises(TypeError, match="tolerence"):
        secant.meets("sphere(1)", "plane()", tolerence=1)


def test_numbers_that_would_be_misread_are_refused():
    for call in [
        lambda: secant.locate("sphere(1)", np.array([1j, 0, 0])),
        lambda: secant.locate("sphere(1)", np.ma.masked_equal([1, 0, -999], -999)),
        lambda: secant.locate("sphere(1)", (10**400, 0, 0)),
        lambda: Shape.sphere(1).with_range(-1, 0, 1),
        lambda: Shape.bezier_triangle(-1, []),
    ]:
        with pytest.raises(secant.InputError):
            call()


def test_an_incomplete_answer_is_never_silent():
    with pytest.warns(secant.IncompleteWarning, match="timeout"):
        found = secant.intersect("sphere(2)", "torus(2, 1)", timeout=0)
    assert found.meets is None and found.unresolved[0].ranges[0].shape == (2, 2)
    with pytest.raises(secant.SecantError, match="undecided"):
        secant.meets("sphere(2)", "torus(2, 1)", timeout=0)
    assert secant.meets("sphere(2)", "torus(2, 1)") and not secant.meets("sphere(0.5)", "torus(2, 1)")


def test_ctrl_c_from_another_python_thread_stops_a_long_query():
    # Each of these points is equally far from a whole circle. The timer fires only if the GIL is free.
    points = np.outer(np.linspace(-1, 1, 1_000_000), (0, 0, 1))
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        secant.locate_all("(s, t, s^2 + t^2 - 2); s=-2..2, t=-2..2", points, timeout=600)
    assert caught.traceback[-1].name == "locate_all"


def test_ctrl_c_does_not_wait_for_a_long_text_to_be_read():
    # Reading all of it would take many minutes.
    program = """import signal, threading, secant
threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
try:
    secant.Geometry("(s, t, (1 + s + t)^31)\\n" * 200_000)
except KeyboardInterrupt:
    print("stopped")"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True, timeout=60)
    assert done.stdout.strip() == b"stopped"


def test_one_thread_answers_where_the_system_refuses_a_pool():
    program = 'import secant; print(len(secant.section("sphere(1)", every=0.3, threads=2).curves))'
    environment = {**os.environ, "RUST_MIN_STACK": str(sys.maxsize // 2)}
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True, timeout=60, env=environment)
    assert done.stdout.strip() == b"7"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_starts_threads_of_its_own():
    program = """import os, secant
cut = lambda: len(secant.section("sphere(1)", every=0.3, threads=2).curves)
assert cut() == 7
if os.fork() == 0:
    os._exit(cut())
print(os.waitstatus_to_exitcode(os.wait()[1]))"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, check=True, timeout=60).stdout == b"7\n"
