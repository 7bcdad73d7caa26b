//! The gap between two nearly parallel pieces, as a polynomial.
//!
//! Boxes around two curved pieces cannot show a gap thinner than their bend. The gap itself has the common shape taken
//! out, and is analytic, so interpolation at Chebyshev points converges fast and the last coefficients estimate the
//! error (Trefethen, *Approximation Theory and Approximation Practice*, chapter 8). The interpolant's Bernstein
//! coefficients then bound the gap and its derivatives on any part of the piece.

use secant_geometry::{DVec3, DVec4};

use super::Search;
use super::part::within;
use crate::pair::Cursors;

use crate::shape::grid::{Rect, halves};
use crate::shape::kernel::{self, Size};

/// The number of coefficients along a parameter.
pub const ORDER: usize = 8;

/// `cos(k π / 7)`.
const COSINES: [f64; ORDER] = {
    let [a, b, c] = [0.900_968_867_902_419_1, 0.623_489_801_858_733_6, 0.222_520_933_956_314_45];
    [1.0, a, b, c, -c, -b, -a, -1.0]
};

/// The error that each Chebyshev coefficient vouches for. It is generous, and spread over the last three, since any one
/// of them may be small by chance.
const TAIL: [f64; ORDER] = [0.0, 0.0, 0.0, 0.0, 0.0, 0.02, 0.6, 4.0];

type Matrix = [[f64; ORDER]; ORDER];

/// From values at the points `(1 - cos(k π / 7)) / 2` to Chebyshev coefficients, up to sign.
const TO_CHEBYSHEV: Matrix = {
    let (mut matrix, mut i) = ([[0.0; ORDER]; ORDER], 0);
    while i < ORDER * ORDER {
        let (j, k) = (i / ORDER, i % ORDER);
        let turn = j * k % 14;
        let ends = (if j % 7 == 0 { 0.5 } else { 1.0 }) * if k % 7 == 0 { 0.5 } else { 1.0 };
        matrix[j][k] = 2.0 / 7.0 * ends * COSINES[if turn > 7 { 14 - turn } else { turn }];
        i += 1;
    }
    matrix
};

/// From those to Bernstein coefficients, by `T(j + 1) = 2 (1 - 2t) T(j) - T(j - 1)` in the basis `t^i (1 - t)^(j - i)`.
const TO_BERNSTEIN: Matrix = {
    let (mut matrix, mut j) = ([[0.0; ORDER]; ORDER], 0);
    let (mut before, mut now) = ([0.0; ORDER + 2], [0.0; ORDER + 2]);
    now[0] = 1.0;
    while j < ORDER {
        let (mut raised, mut degree) = (now, j);
        while degree < 7 {
            let mut i = degree + 1;
            while i > 0 {
                raised[i] += raised[i - 1];
                i -= 1;
            }
            degree += 1;
        }
        let (mut next, mut i) = ([0.0; ORDER + 2], 0);
        while i < ORDER {
            matrix[i][j] = raised[i] / [1.0, 7.0, 21.0, 35.0, 35.0, 21.0, 7.0, 1.0][i];
            let twice = if j == 0 { 1.0 } else { 2.0 };
            next[i] += twice * now[i] - before[i];
            next[i + 1] += -twice * now[i] - 2.0 * before[i];
            next[i + 2] -= before[i];
            i += 1;
        }
        (before, now) = (now, next);
        j += 1;
    }
    matrix
};

/// A polynomial on a range of the host. Its four channels are the offset from the other sheet along two normals (the
/// second is 0 for a surface), and the parameters of the foot.
#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub host: usize,
    pub spans: [[usize; 2]; 2],
    pub start: usize,
    pub size: Size,
    pub rect: Rect,
    /// The host's parameter that runs along the first index.
    pub along: usize,
    /// The estimated error of each channel.
    pub error: DVec4,
    /// The share of the interpolated range that is left along each index.
    pub shrink: [f64; 2],
    /// How far outside its span a parameter of the foot is still within the tolerance.
    pub slack: [f64; 2],
}

impl Model {
    /// The error of the offset.
    pub fn doubt(&self) -> f64 {
        self.error.x + self.error.y
    }

    /// The error of the foot, in tolerances.
    pub fn drift(&self) -> f64 {
        (self.error.z / self.slack[0]).max(self.error.w / self.slack[1].max(1e-300))
    }
}

impl Search<'_> {
    /// Interpolates the gap on a range of the host, whose middle is at `at`. `inspect` sees every sample.
    pub(super) fn interpolate(
        &mut self,
        host: usize,
        mut at: Cursors,
        rect: Rect,
        along: Option<usize>,
        mut inspect: impl FnMut(DVec4),
    ) -> Option<Model> {
        let (pair, start) = (self.pair, self.top);
        let (size, along) = along.map_or(([ORDER; 2], 0), |along| ([ORDER, 1], along));
        let other = &pair.sheets[1 - host];
        let (mut slack, mut frame, mut up) = ([0.0_f64; 2], other.frame(at[1 - host]), None);
        // A foot that is off by a distance misjudges the gap by its square times the curvature.
        let half = other.patch(at[1 - host].span).cell.half;
        let precision = 1e-4 * pair.tolerance * half.x.min(half.y).max(0.01 * half.x.max(half.y));
        self.push(size[0] * size[1]);
        self.steps = self.steps.saturating_add(size[0] as u32 * size[1] as u32);
        for (i, k) in (0..size[0]).flat_map(|i| (0..size[1]).map(move |k| (i, k))) {
            let j = if i % 2 == 0 { k } else { size[1] - 1 - k };
            let shares = [i, j].map(|k| 0.5 - 0.5 * COSINES[k]);
            at[host].at = within(rect, [shares[along], shares[1 - along]]);
            let point = pair.sheets[host].point(at[host]);
            if !other.follow(&mut at[1 - host], &mut frame, point, precision) {
                self.top = start;
                return None;
            }
            let normals = if frame.normal == DVec3::ZERO {
                let tangent = frame.derivatives[0].normalize_or_zero();
                let normal =
                    tangent.cross(*up.get_or_insert_with(|| tangent.any_orthogonal_vector())).normalize_or_zero();
                [normal, tangent.cross(normal)]
            } else {
                [frame.normal, DVec3::ZERO]
            };
            let ([s, t], offset) = (at[1 - host].at, point - frame.point);
            let sample = DVec4::new(normals[0].dot(offset), normals[1].dot(offset), s, t);
            slack = [0, 1].map(|k| slack[k].max(frame.duals[k].length_squared()));
            inspect(sample);
            self.nets[start + i * size[1] + j] = sample;
        }
        let net = &mut self.nets[start..self.top];
        kernel::transform(net, &TO_CHEBYSHEV);
        let rounding = DVec4::new(pair.noise + 1e-4 * pair.tolerance, 0.0, 0.0, 0.0);
        let mut error = rounding;
        for (i, row) in net.chunks(size[1]).enumerate() {
            error += row.iter().enumerate().map(|(j, c)| c.abs() * TAIL[i.max(j)]).sum::<DVec4>();
        }
        kernel::transform(net, &TO_BERNSTEIN);
        let (spans, slack) = (at.map(|cursor| cursor.span), slack.map(|s| s.sqrt() * pair.tolerance));
        error.is_finite().then_some(Model { host, spans, start, size, rect, along, error, shrink: [1.0; 2], slack })
    }

    /// The gap on the model's range again, with the smaller error of a smaller range.
    pub(super) fn reinterpolate(&mut self, model: &Model) -> Option<Model> {
        let (at, _) = self.read(model, [0.5; 2]);
        self.interpolate(model.host, at, model.rect, (model.size[1] == 1).then_some(model.along), |_| {})
    }

    /// Whether the error is as small as decisions at the tolerance need, or as rounding allows.
    pub(super) fn is_sharp(&self, model: &Model) -> bool {
        model.doubt() <= (0.01 * self.pair.tolerance).max(8.0 * self.pair.noise)
    }

    pub(super) fn net(&self, model: &Model) -> &[DVec4] {
        &self.nets[model.start..model.start + model.size[0] * model.size[1]]
    }

    /// The cursors at given shares of the model's range, and its channels and their derivatives there.
    pub(super) fn read(&self, model: &Model, shares: [f64; 2]) -> (Cursors, [DVec4; 3]) {
        let jet = kernel::evaluate(self.net(model), model.size, shares);
        let mut at = model.spans.map(|span| crate::shape::sheet::Cursor { span, at: [jet[0].z, jet[0].w] });
        at[model.host].at = within(model.rect, [shares[model.along], shares[1 - model.along]]);
        (at, jet)
    }

    /// The least and greatest value of each channel, the error left out.
    pub(super) fn range(&self, model: &Model) -> [DVec4; 2] {
        self.net(model)
            .iter()
            .fold([DVec4::INFINITY, DVec4::NEG_INFINITY], |[low, high], c| [low.min(*c), high.max(*c)])
    }

    /// Whether every foot misses the other patch.
    pub(super) fn misses(&self, model: &Model, [low, high]: [DVec4; 2]) -> bool {
        let sheet = &self.pair.sheets[1 - model.host];
        let rect = sheet.rect(model.spans[1 - model.host]);
        (0..sheet.dimension())
            .any(|k| (low[k + 2] - rect[k][1]).max(rect[k][0] - high[k + 2]) > model.slack[k] + model.error[k + 2])
    }

    /// Calls `visit` on both halves of a model, and says whether both calls succeeded.
    pub(super) fn halve_model(
        &mut self,
        model: &Model,
        axis: usize,
        visit: impl Fn(&mut Self, &Model) -> bool,
    ) -> bool {
        let (starts, rects) = (self.halve_net(model.start, model.size, axis), halves(model.rect, axis ^ model.along));
        let mut shrink = model.shrink;
        shrink[axis] *= 0.5;
        let done = shrink[axis] > 1e-14
            && (0..2).all(|k| visit(self, &Model { start: starts[k], rect: rects[k], shrink, ..*model }));
        self.top = starts[0];
        done
    }

    /// Calls `visit` on a fresh model of the same range, unless its error is no better, so that the gap is not smooth.
    pub(super) fn sharpen(&mut self, model: &Model, visit: impl Fn(&mut Self, &Model) -> bool) -> bool {
        let top = self.top;
        let gains = |search: &Self, fresh: &Model| {
            if search.is_sharp(model) {
                fresh.drift() < 0.5 * model.drift()
            } else {
                search.is_sharp(fresh) || fresh.doubt() < 0.5 * model.doubt()
            }
        };
        let done = self.reinterpolate(model).is_some_and(|fresh| gains(self, &fresh) && visit(self, &fresh));
        self.top = top;
        done
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_reproduces_a_polynomial_of_degree_seven() {
        let f = |t: f64| 1.0 - 2.0 * t + 5.0 * t.powi(4) - 3.0 * t.powi(7);
        let mut net = COSINES.map(|cosine| DVec4::splat(f(0.5 - 0.5 * cosine)));
        kernel::transform(&mut net, &TO_CHEBYSHEV);
        kernel::transform(&mut net, &TO_BERNSTEIN);
        for t in [0.0, 0.13, 0.5, 0.77, 1.0] {
            assert!((kernel::evaluate(&net, [ORDER, 1], [t, 0.0])[0].x - f(t)).abs() < 1e-13);
        }
    }
}
