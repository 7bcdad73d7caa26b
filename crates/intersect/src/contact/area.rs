//! The area of a region of one patch from its sides, by Green's theorem.

use secant_geometry::Shape;

use crate::pair::Pair;
use crate::shape::sheet::{Cursor, Side};
use crate::trace::Piece;

/// Half of the eight-point Gauss rule on `-1..1`.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

fn integral([low, high]: [f64; 2], parts: usize, f: impl Fn(f64) -> f64) -> f64 {
    let half = 0.5 * (high - low) / parts as f64;
    let part = |middle: f64| GAUSS.iter().map(|(x, w)| w * (f(middle - half * x) + f(middle + half * x))).sum::<f64>();
    half * (0..parts).map(|k| part(low + half * (2 * k + 1) as f64)).sum::<f64>()
}

/// The area between a path over `0..1` and one side of the first sheet's patch, positive if the path has it on its
/// left. `scales` are as in [`Piece::scales`].
fn swept(pair: &Pair, at: &dyn Fn(f64) -> Cursor, scales: [f64; 2]) -> f64 {
    let sheet = &pair.sheets[0];
    // Sweeping around a pole, and not towards it, leaves the collapsed side nothing to add.
    let axis = sheet.sides_of(Side::Pole).next().map_or(0, |(axis, _)| 1 - axis);
    let rational = matches!(sheet.shape, Shape::Surface(surface) if surface.nurbs.weights().is_some());
    let parts = sheet.grid.size[0].max(sheet.grid.size[1]).div_ceil(4);
    let height = |t: f64| at(t).at[1 - axis];
    if [0.3, 0.7, 1.0].iter().all(|&t| (height(t) - height(0.0)).abs() <= 1e-3 * pair.tolerance * scales[1 - axis]) {
        return 0.0;
    }
    let sweep = |t: f64| {
        let (cursor, rate) = (at(t), (height(t + 1e-4) - height(t - 1e-4)) / 2e-4);
        let element = |x: f64| {
            let mut moved = cursor.at;
            moved[axis] = x;
            let [du, dv] = sheet.frame(Cursor { at: moved, ..cursor }).derivatives;
            du.cross(dv).length()
        };
        rate * integral([sheet.domain()[axis][0], cursor.at[axis]], parts + usize::from(rational), element)
    };
    integral([0.0, 1.0], parts, sweep) * if axis == 0 { 1.0 } else { -1.0 }
}

/// The area of the first sheet, which is one patch without poles.
pub fn of_patch(pair: &Pair) -> f64 {
    let [u, v] = pair.sheets[0].domain();
    let span = pair.sheets[0].block.map(|range| range[0]);
    swept(pair, &|t| Cursor { span, at: [u[1], v[0] + t * (v[1] - v[0])] }, [0.0; 2])
}

/// The area within some sides on the first sheet, which is one patch. Each comes with whether it has the region on its left.
pub fn enclosed(pair: &Pair, sides: &[(&[Piece], bool)]) -> f64 {
    let of_piece = |piece: &Piece| swept(pair, &|t| piece.cursors(pair, t)[0], [piece.scales.x, piece.scales.y]);
    let of_side = |&(pieces, is_forward): &(&[Piece], bool)| {
        pieces.iter().map(of_piece).sum::<f64>() * if is_forward { 1.0 } else { -1.0 }
    };
    sides.iter().map(of_side).sum::<f64>() + at_corners(pair, sides)
}

/// What closing the sides adds. Where two meet at a shallow angle, each runs on past the corner by the tolerance over
/// that angle, and would sweep a strip across the whole patch. A straight way back takes that strip off again.
fn at_corners(pair: &Pair, sides: &[(&[Piece], bool)]) -> f64 {
    let tip = |(pieces, is_forward): (&[Piece], bool), is_end: bool| {
        let (piece, t) = if is_forward == is_end { (&pieces[pieces.len() - 1], 1.0) } else { (&pieces[0], 0.0) };
        (piece.point(t), piece.cursors(pair, t)[0])
    };
    let pairs = (0..sides.len()).flat_map(|end| (0..sides.len()).map(move |start| [end, start]));
    let mut ways: Vec<_> = pairs.map(|way| (tip(sides[way[0]], true), tip(sides[way[1]], false), way)).collect();
    ways.sort_by(|a, b| a.0.0.distance(a.1.0).total_cmp(&b.0.0.distance(b.1.0)));
    let (mut area, mut is_joined) = (0.0, vec![[false; 2]; sides.len()]);
    for ((end, from), (start, to), [before, after]) in ways {
        if is_joined[before][1] || is_joined[after][0] {
            continue;
        }
        (is_joined[before][1], is_joined[after][0]) = (true, true);
        if end.distance(start) > 0.1 * pair.tolerance {
            let at = |t: f64| Cursor { at: [0, 1].map(|k| from.at[k] + t * (to.at[k] - from.at[k])), ..from };
            area += swept(pair, &at, [0.0; 2]);
        }
    }
    area
}
