//! Replacing runs of pieces by one piece, where the tolerance has room for it.
//!
//! The tracer ends a piece at every knot line. Where the shapes are smoother there than their knots say, or the
//! tolerance is coarse, one polynomial serves for several.

use secant_geometry::DVec4;

use crate::trace::{NODES, Piece, TOPS, derivative, hermite, value};

/// The most pieces that one may replace, which bounds the work of checking it.
const MOST: usize = 12;

/// One piece for a run of them, with the same parameter, if it stays within what each has to spare.
fn merged(run: &[Piece]) -> Option<Piece> {
    let step: f64 = run.iter().map(|piece| piece.step).sum();
    let places = NODES.map(|share| if share == 1.0 { (run.len() - 1, 1.0) } else { Piece::locate(run, share) });
    let space =
        hermite(places.map(|(k, t)| [value(&run[k].space, t), derivative(&run[k].space, t) * (step / run[k].step)]));
    let own = hermite(places.map(|(k, t)| [value(&run[k].own, t), derivative(&run[k].own, t) * (step / run[k].step)]));
    let is_close = |piece: &Piece, t: f64, share: f64| {
        let moves = (value(&own, share) - value(&piece.own, t)).abs() / piece.scales.max(DVec4::splat(1e-300));
        value(&space, share).distance(value(&piece.space, t)) + (moves.x + moves.y).max(moves.z + moves.w)
            <= piece.spare
    };
    let at_top = |share: f64| {
        let (k, t) = Piece::locate(run, share);
        is_close(&run[k], t, share)
    };
    let mut start = 0.0;
    let on_piece = |piece: &Piece| {
        let first = start;
        start += piece.step;
        [0.0, 0.25, 0.5, 0.75, 1.0].into_iter().all(|t| is_close(piece, t, (first + t * piece.step) / step))
    };
    let scales = run.iter().fold(DVec4::INFINITY, |least, piece| least.min(piece.scales));
    (TOPS.into_iter().all(at_top) && run.iter().all(on_piece)).then_some(Piece {
        space,
        own,
        step,
        scales,
        spare: 0.0,
        ..run[0]
    })
}

/// The chain with as many of its pieces merged as a greedy pass finds.
pub fn thinned(pieces: &[Piece]) -> Vec<Piece> {
    let (mut thinned, mut rest) = (Vec::with_capacity(pieces.len()), pieces);
    while let Some(first) = rest.first() {
        // Pieces that the tracer ended for their own error's sake will not go further together.
        let is_worth_trying = |&count: &usize| {
            rest[count - 2].spans != rest[count - 1].spans
                || rest[count - 1].step < 0.5 * rest[count - 2].step
                || count > 2
                || first.step < 0.5 * rest[1].step
        };
        let longer = (2..=rest.len().min(MOST))
            .take_while(is_worth_trying)
            .map_while(|count| Some((merged(&rest[..count])?, count)));
        let (piece, count) = longer.last().unwrap_or_else(|| (first.clone(), 1));
        thinned.push(piece);
        rest = &rest[count..];
    }
    thinned
}
