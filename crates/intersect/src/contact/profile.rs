//! Reading the gap along a stretch within the tolerance: whether it is a curve of contact or only the width of a point,
//! and where other curves branch off it.
//!
//! Around a point of contact the gap grows like a power of the distance, so it is level on a small share of the
//! stretch: 13% for a square, 60% for an eighth power. Along a curve of contact it is level, or wanders with the
//! inputs' own errors, nearly all the way.

use secant_geometry::DVec3;

use super::disc::{Cause, Disc};
use crate::pair::{Pair, Probe};
use crate::roots::{bracketed, least};
use crate::shape::foot::Roam;
use crate::trace::{Node, Piece, Rule};

const SAMPLES: usize = 21;

/// The change of the gap, as a share of the tolerance, that counts as none.
const LEVEL: f64 = 0.02;

/// The probe at a share of a chain's length.
pub fn probe_along(pair: &Pair, rule: &Rule, pieces: &[Piece], share: f64) -> Probe {
    let (k, t) = Piece::locate(pieces, share);
    let (at, host) = (pieces[k].cursors(pair, t), if let Rule::Edge { host, .. } = rule { *host } else { 0 });
    pair.across(at, host, Roam::Within).unwrap_or_else(|| pair.frames(at))
}

/// The share of its length at which a stretch has its one point of contact, unless it is a curve of contact.
pub fn pinpoint(pair: &Pair, rule: &Rule, pieces: &[Piece]) -> Option<f64> {
    let level = LEVEL * pair.tolerance;
    let gap = |share: f64| {
        let probe = probe_along(pair, rule, pieces, share);
        if probe.gap().abs() > 0.9 * probe.distance() { probe.gap() } else { probe.distance() }
    };
    let share = |k: usize| k as f64 / (SAMPLES - 1) as f64;
    let gaps: [f64; SAMPLES] = std::array::from_fn(|k| gap(share(k)));
    let plateau = |gap: &f64| gaps.iter().filter(|other| (*other - gap).abs() <= level).count();
    let slopes: Vec<bool> =
        gaps.windows(2).filter(|pair| (pair[1] - pair[0]).abs() > 0.5 * level).map(|pair| pair[1] > pair[0]).collect();
    let turns = slopes.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let length: f64 = pieces.iter().map(|piece| piece.step).sum();
    if length > 8.0 * pair.tolerance && (turns > 3 || gaps.iter().map(plateau).max() > Some(3 * SAMPLES / 4)) {
        return None;
    }
    let (first, last) = (gaps[0], gaps[SAMPLES - 1]);
    if first * last < 0.0 && first.abs().min(last.abs()) > 0.5 * pair.tolerance {
        return bracketed((0.0, first), (1.0, last), 0.0, |share| Some(gap(share))).or(Some(0.5));
    }
    let sign = if first.abs() > last.abs() { first.signum() } else { last.signum() };
    let best = (0..SAMPLES).min_by(|&a, &b| (sign * gaps[a]).total_cmp(&(sign * gaps[b])))?;
    let found = least(share(best.saturating_sub(1)), share((best + 1).min(SAMPLES - 1)), |share| sign * gap(share));
    let at_end = best % (SAMPLES - 1) == 0 && sign * gaps[best] <= sign * gap(found) + 4.0 * pair.noise;
    Some(if at_end { share(best) } else { found })
}

/// The places along an edge that lies on the other surface where its own surface passes from one side of that surface
/// to the other. A crossing curve leaves the edge at each. One may also leave just short of an end that `is_free`, if the
/// surfaces become tangent there.
pub fn branch_points(pair: &Pair, pieces: &[Piece], [host, along]: [usize; 2], is_free: [bool; 2]) -> Vec<Node> {
    if pieces.is_empty() {
        return Vec::new();
    }
    let probe = |place: f64| {
        let k = (place as usize).min(pieces.len() - 1);
        pair.frames(pieces[k].cursors(pair, place - k as f64))
    };
    let slope = |place: f64| {
        let frames = probe(place).frames;
        frames[1 - host].normal.dot(frames[host].duals[1 - along].normalize_or_zero())
    };
    let (ends, least) = ([0.0, pieces.len() as f64], 10.0 * pair.grazing());
    let places = [ends[0]].into_iter().chain((0..6 * pieces.len()).map(|k| (k as f64 + 0.5) / 6.0)).chain([ends[1]]);
    let clear: Vec<(f64, f64)> =
        places.map(|place| (place, slope(place))).filter(|sample| sample.1.abs() > least).collect();
    let changes = clear.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0);
    let roots = changes.filter_map(|pair| bracketed(pair[0], pair[1], 1e-9, |place| Some(slope(place)))).map(probe);
    // At a pole the normal may turn over without any branch.
    let roots = roots.filter(|probe| probe.sine() < pair.grazing());
    // Where an overlap or another wide contact begins, no disc can be read.
    let is_tangency = |probe: &Probe| {
        probe.sine() <= least
            && Disc::around(pair, *probe, Cause::Singular, 0.0).is_some_and(|disc| disc.radius <= pair.band(0.0))
    };
    let ends = (0..2).filter(|&end| is_free[end] && !clear.is_empty()).map(|end| probe(ends[end]));
    roots.chain(ends.filter(is_tangency)).map(|probe| Node::new(&probe, DVec3::X, 0.0)).collect()
}

/// Whether a stretch of any kind is only the width of a point, or a part of that.
pub fn is_width_of_point(pair: &Pair, pieces: &[Piece]) -> bool {
    let rule = Rule::Edge { host: pair.host(), along: 0 };
    !(pair.are_surfaces() && probe_along(pair, &rule, pieces, 0.5).sine() > pair.steep())
        && pinpoint(pair, &rule, pieces).is_some()
}
