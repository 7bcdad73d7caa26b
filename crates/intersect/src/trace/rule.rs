//! The kinds of curve, and how a point of each is found.

use secant_geometry::DVec3;

use crate::newton::Station;
use crate::pair::{Cursors, Pair, Probe};
use crate::shape::foot::Roam;
use crate::shape::sheet::Frame;

/// What a curve is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// Two surfaces cross. The direction of travel is `sense` times the cross product of their normals.
    Cross { sense: f64 },
    /// The middle of a band in which two surfaces are within the tolerance.
    Valley,
    /// A curve, or the edge along which one parameter of `host` runs, lying on the other sheet.
    Edge { host: usize, along: usize },
    /// A quadratic Bézier curve in space, dropped onto sheets that are within the tolerance all along it.
    Guide([DVec3; 3]),
}

/// A point of a curve.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub at: Cursors,
    pub point: DVec3,
    /// The unit direction of travel.
    pub tangent: DVec3,
    /// The derivative of each parameter by arc length.
    pub rates: [[f64; 2]; 2],
    /// The change of each parameter that moves the point by a unit length.
    pub scales: [[f64; 2]; 2],
    /// How far the sheets are from meeting here.
    pub gap: f64,
    /// The sine of the angle between the sheets.
    pub sine: f64,
    /// In a valley, half its width, and whether the gap is positive on the right and on the left.
    pub width: f64,
    pub flanks: [bool; 2],
}

impl Rule {
    /// The rule for travelling the other way.
    pub fn reversed(self) -> Self {
        if let Self::Cross { sense } = self { Self::Cross { sense: -sense } } else { self }
    }

    pub fn is_cross(&self) -> bool {
        matches!(self, Self::Cross { .. })
    }

    pub fn is_like(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

impl Node {
    /// The node at a probe, heading along a unit tangent.
    #[inline]
    pub fn new(probe: &Probe, tangent: DVec3, sine: f64) -> Self {
        Self {
            gap: probe.distance(),
            ..Self::of_frames(probe.at, probe.point(), probe.frames.each_ref(), tangent, sine)
        }
    }

    #[inline(always)]
    fn of_frames(at: Cursors, point: DVec3, [a, b]: [&Frame; 2], tangent: DVec3, sine: f64) -> Self {
        let rates = |frame: &Frame| [frame.duals[0].dot(tangent), frame.duals[1].dot(tangent)];

        Self {
            at,
            point,
            tangent,
            rates: [rates(a), rates(b)],
            scales: [a.scales(), b.scales()],
            gap: 0.0,
            sine,
            width: 0.0,
            flanks: [false; 2],
        }
    }

    /// The node at a point where two surfaces cross, heading to the side of `heading`, and its rule.
    pub fn crossing(probe: &Probe, heading: DVec3) -> Option<(Rule, Self)> {
        let cross = probe.frames[0].normal.cross(probe.frames[1].normal);
        let sense = if cross.dot(heading) < 0.0 { -1.0 } else { 1.0 };
        Some((Rule::Cross { sense }, Self::new(probe, cross.try_normalize()? * sense, cross.length())))
    }

    pub fn reversed(self) -> Self {
        let flanks = [self.flanks[1], self.flanks[0]];
        Self { tangent: -self.tangent, rates: self.rates.map(|rates| rates.map(|rate| -rate)), flanks, ..self }
    }

    /// The cursors a distance ahead, to first order.
    pub fn ahead(&self, distance: f64) -> Cursors {
        let mut at = self.at;
        for (cursor, rates) in at.iter_mut().zip(self.rates) {
            cursor.at = [cursor.at[0] + distance * rates[0], cursor.at[1] + distance * rates[1]];
        }
        at
    }
}

impl Pair<'_> {
    /// The node of a curve at a station, in the spans of `at`, which is a guess at it. `near` is a node close by.
    #[inline]
    pub fn node(&self, rule: &Rule, near: &Node, at: Cursors, station: Station) -> Option<Node> {
        let Rule::Cross { sense } = *rule else { return self.slide(rule, near, at, station) };
        self.solve(at, station, Roam::Span, |at, point, frames| {
            let cross = frames[0].normal.cross(frames[1].normal);
            let sine = cross.length();
            Node::of_frames(at, point, frames, cross * (sense / sine), sine)
        })
    }

    /// Reaches a station through the planes that the rules other than `Cross` work with.
    fn slide(&self, rule: &Rule, near: &Node, mut at: Cursors, station: Station) -> Option<Node> {
        let (side, axis, value) = match station {
            Station::Plane { point, normal } => return self.node_in_plane(rule, near, at, point, normal),
            Station::Parameter { side, axis, value } => (side, axis, value),
        };
        let (mut point, mut normal) = (self.sheets[side].point(at[side]), near.tangent);
        let mut allowed = f64::INFINITY;
        for round in 0..12 {
            let mut node = self.node_in_plane(rule, near, at, point, normal)?;
            let miss = value - node.at[side].at[axis];
            let distance =
                if miss.abs() <= self.noise * node.scales[side][axis] { 0.0 } else { miss / node.rates[side][axis] };
            if distance.abs() <= 0.01 * self.tolerance + 0.01 * node.width.min((self.tolerance * self.size()).sqrt()) {
                (node.at, node.point) = (node.ahead(distance), node.point + node.tangent * distance);
                node.at[side].at[axis] = value;
                return Some(node);
            }
            if distance.is_nan() || distance.abs() >= allowed {
                return None;
            }
            if round == 0 {
                normal = node.tangent;
            }
            (at, point, allowed) = (node.ahead(distance), node.point + node.tangent * distance, 0.9 * distance.abs());
        }
        None
    }

    fn node_in_plane(&self, rule: &Rule, near: &Node, mut at: Cursors, point: DVec3, normal: DVec3) -> Option<Node> {
        match *rule {
            Rule::Edge { host, along } => {
                let sheet = &self.sheets[host];
                at[host].at[1 - along] = near.at[host].at[1 - along];
                // The node lies midway between the sheets, so the host is aimed off the plane by half the gap.
                let mut aim = point + (sheet.point(near.at[host]) - near.point);
                for _ in 0..20 {
                    let frame = sheet.frame(at[host]);
                    let miss = normal.dot(aim - frame.point);
                    at[host].at[along] += miss / normal.dot(frame.derivatives[along]);
                    if miss.abs() <= 1e-3 * self.tolerance + self.noise {
                        let node = self.edge_node(at, [host, along], normal, Roam::Span)?;
                        let miss = normal.dot(point - node.point);
                        if miss.abs() <= 0.01 * self.tolerance + self.noise || node.gap > self.flank() {
                            return Some(node);
                        }
                        (at, aim) = (node.at, aim + normal * miss);
                    }
                }
                None
            }
            Rule::Guide([a, b, c]) => {
                let height = [a, b, c].map(|control| normal.dot(control - point));
                let (bend, slope) = (height[0] - 2.0 * height[1] + height[2], height[1] - height[0]);
                let t = -height[0] / (slope + (slope * slope - bend * height[0]).sqrt());
                let (early, late) = (a.lerp(b, t), b.lerp(c, t));
                let probe = self.probe(at, early.lerp(late, t), 0, Roam::Span)?;
                let tangent = (late - early).reject_from_normalized(probe.frames[0].normal).try_normalize()?;
                Some(self.held(Node::new(&probe, tangent, probe.sine()), probe))
            }
            _ => {
                let found = self.valley(at, point, normal, near.width)?;
                let node = self.in_spans(&found, at).filter(|node| node.flanks == near.flanks)?;
                Some(self.along_knot_line(&node).unwrap_or(node))
            }
        }
    }

    /// The node of an edge at the host's cursor.
    pub fn edge_node(&self, at: Cursors, [host, along]: [usize; 2], heading: DVec3, roam: Roam) -> Option<Node> {
        let probe = self.across(at, host, roam)?;
        let derivative = probe.frames[host].derivatives[along];
        let sense = if derivative.dot(heading) < 0.0 { -1.0 } else { 1.0 };
        let mut node = Node::new(&probe, derivative.try_normalize()? * sense, probe.sine());
        node.rates[host] = [0, 1].map(|k| if k == along { sense / derivative.length() } else { 0.0 });
        Some(self.held(node, probe))
    }

    /// Makes a node that is just past an edge answer for the distance to that edge.
    fn held(&self, node: Node, mut probe: Probe) -> Node {
        for side in 0..2 {
            let inside = self.sheets[side].clamped(probe.at[side]);
            if inside != probe.at[side] {
                let point = self.sheets[side].point(inside);
                if point.distance(probe.frames[side].point) <= self.flank() {
                    probe.frames[side].point = point;
                }
            }
        }
        Node { point: probe.point(), gap: probe.distance(), ..node }
    }

    /// The same node, in the spans of `at`, which is a guess at its parameters there.
    pub fn in_spans(&self, node: &Node, mut at: Cursors) -> Option<Node> {
        if (0..2).all(|side| at[side].span == node.at[side].span && self.is_settled(side, at, node.at)) {
            return Some(*node);
        }
        let [a, b] = [0, 1].map(|side| self.sheets[side].foot(&mut at[side], node.point, Roam::Span));
        let moved = Node::new(&Probe { at, frames: [a?, b?], host: 0 }, node.tangent, node.sine);
        Some(Node { at, rates: moved.rates, scales: moved.scales, ..*node })
    }

    /// Whether two cursors in one span are on the same side of any seam.
    fn is_settled(&self, side: usize, a: Cursors, b: Cursors) -> bool {
        let rect = self.sheets[side].rect(a[side].span);
        (0..2).all(|k| (a[side].at[k] - b[side].at[k]).abs() < 0.5 * (rect[k][1] - rect[k][0]))
    }
}
