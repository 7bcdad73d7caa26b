//! The triangles that shade an overlap in the viewer.
//!
//! The rim splits the face's parameters in two by the parity of its crossings. A seam or a pole may close the rim, so
//! which of the two is inside is told by the overlap's area.

use secant_cad::Mesh;
use secant_geometry::{DVec2, DVec3};

/// A triangle that the rim may cross is split until it is this small, as a share of the face's parameter box.
const FINEST: f64 = 1.0 / 300.0;

/// An overlap whose area is this near to that of the face's mesh, as a share, is the whole face.
const WHOLE: f64 = 0.005;

type Triangle = [(DVec2, DVec3); 3];

/// Whether a ray from `at` towards lower values of parameter `axis` crosses the rim an odd number of times.
fn is_odd(rim: &[[DVec2; 2]], at: DVec2, axis: usize) -> bool {
    let other = 1 - axis;
    let crosses = |[from, to]: &&[DVec2; 2]| {
        (from[other] > at[other]) != (to[other] > at[other])
            && from.lerp(*to, (at[other] - from[other]) / (to[other] - from[other]))[axis] < at[axis]
    };
    rim.iter().filter(crosses).count() % 2 == 1
}

/// Splits a triangle until it is clear of the rim or no larger than `finest`.
fn split(triangle: Triangle, rim: &[[DVec2; 2]], finest: DVec2, pieces: &mut Vec<Triangle>) {
    let [a, b, c] = triangle;
    let (low, high) = (a.0.min(b.0).min(c.0), a.0.max(b.0).max(c.0));
    let is_near = |[from, to]: &[DVec2; 2]| from.min(*to).cmplt(high).all() && from.max(*to).cmpgt(low).all();
    let near: Vec<_> = rim.iter().copied().filter(is_near).collect();
    if near.is_empty() || !(high - low).cmpgt(finest).any() {
        return pieces.push(triangle);
    }
    let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(p, q)| (p.0.midpoint(q.0), p.1.midpoint(q.1)));
    for quarter in [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]] {
        split(quarter, &near, finest, pieces);
    }
}

/// The corners of the triangles of `mesh` that lie within `rim`, which encloses `area`.
pub(super) fn within(mesh: &Mesh, rim: &[Vec<DVec2>], area: f64) -> Vec<DVec3> {
    let rim: Vec<_> = rim.iter().flat_map(|path| path.windows(2).map(|ends| [ends[0], ends[1]])).collect();
    let parameters = || mesh.at.iter().copied().map(DVec2::from);
    let size = parameters().fold(DVec2::NEG_INFINITY, DVec2::max) - parameters().fold(DVec2::INFINITY, DVec2::min);
    let corner = |i: u32| (mesh.at[i as usize].into(), mesh.points[i as usize]);
    let mut inside: Vec<Triangle> = mesh.triangles.iter().map(|corners| corners.map(corner)).collect();
    let misfit = |side: &[Triangle]| {
        (side.iter().map(|[a, b, c]| 0.5 * (b.1 - a.1).cross(c.1 - a.1).length()).sum::<f64>() - area).abs()
    };
    if misfit(&inside) > WHOLE * area {
        let mut pieces = Vec::new();
        inside.into_iter().for_each(|triangle| split(triangle, &rim, FINEST * size, &mut pieces));
        let sides = (0..2).flat_map(|axis| {
            let (odd, even): (Vec<Triangle>, _) =
                pieces.iter().partition(|[a, b, c]| is_odd(&rim, (a.0 + b.0 + c.0) / 3.0, axis));
            [odd, even]
        });
        inside = sides.min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or_default();
    }
    inside.iter().flatten().map(|corner| corner.1).collect()
}
