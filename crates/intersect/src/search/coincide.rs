//! Whether two patches lie on one surface.

use secant_geometry::Bounds;

use super::part::within;
use crate::pair::Pair;
use crate::shape::foot::Roam;

impl Pair<'_> {
    /// How many samples of each of two patches lie on the other, or nothing if one lies just over it. Of patches that
    /// are known to coincide somewhere, a grid of samples speaks for all the rest, since their gap is analytic.
    pub fn compare_patches(&self, spans: [[usize; 2]; 2]) -> Option<usize> {
        let patches = [0, 1].map(|side| self.sheets[side].only(spans[side]));
        let mut count = 0;
        for [own, other] in [[&patches[0], &patches[1]], [&patches[1], &patches[0]]] {
            let (domain, near) = (other.domain(), 0.02 * other.size);
            let start = other.cursor(within(domain, [0.5; 2]));
            for k in 0..36 {
                let shares = [k / 6, k % 6].map(|i| (f64::from(i) + 0.1) / 5.2);
                let (mut foot, point) = (start, own.point(own.cursor(within(own.domain(), shares))));
                if other.patch(foot.span).cell.avoids(&Bounds::of([point]), near) {
                    continue;
                }
                let Some(frame) = other.foot(&mut foot, point, Roam::Within) else { continue };
                let height = frame.normal.dot(point - frame.point).abs();
                let is_inside = (0..2).all(|k| domain[k][0] < foot.at[k] && foot.at[k] < domain[k][1]);
                if is_inside && height <= near && frame.point.distance(point) <= 1.1 * height + self.tolerance {
                    count += (height <= self.limit()).then_some(1)?;
                }
            }
        }
        Some(count)
    }
}
