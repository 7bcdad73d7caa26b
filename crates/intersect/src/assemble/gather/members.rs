//! Which joints stand for one contact.

use secant_geometry::graph::Contact;

use super::{End, Gatherer, SPREAD};

/// The most joints that are looked at for one contact, the nearest first.
const MOST: usize = 64;

impl Gatherer<'_> {
    /// The joints that stand for one contact with `seed`, which comes first.
    pub(super) fn members(&self, seed: usize) -> Vec<usize> {
        let (mut joints, mut tried, mut next) = (vec![seed], vec![seed], 0);
        let farthest = 2.0 * self.pairs[self.all.joints[seed].source].band(0.0);
        let distance = |k: usize| self.point(k).distance(self.point(seed));
        while next < joints.len() && tried.len() < MOST {
            let mut near = self.neighbours(joints[next]);
            near.retain(|&k| distance(k) <= farthest && !tried.contains(&k));
            near.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
            near.dedup();
            near.truncate(MOST - tried.len());
            joints.extend(near.iter().filter(|&&other| self.are_close(other, seed)));
            tried.extend(near);
            next += 1;
        }
        // The seed may be to one side of the band, and a torn curve out of its sight.
        for other in tried {
            let is_seen = |&k: &usize| self.heads_for(other, k) || (k != seed && self.are_close(other, k));
            if !joints.contains(&other) && !self.is_whole(other) && joints.iter().any(is_seen) {
                joints.push(other);
            }
        }
        while let Some(k) =
            joints.iter().position(|&joint| self.leads_in(joint, &joints) || self.leads_out(joint, &joints))
        {
            joints.remove(k);
        }
        joints
    }

    /// The free joints within reach of one, and those at the other ends of its slight arcs of contact.
    fn neighbours(&self, k: usize) -> Vec<usize> {
        let (joint, reach) = (&self.all.joints[k], self.sites[k].reach);
        let mut near = self.reaches.near(&joint.ball(reach), 0.0);
        near.retain(|&other| self.point(other).distance(joint.point) <= reach + self.sites[other].reach);
        for &[arc, end] in &self.ends[k] {
            let arc = &self.all.arcs[arc];
            if (arc.contact != Contact::Crossing || arc.on_edge) && !arc.pieces.is_empty() && self.is_slight(arc) {
                near.extend(arc.ends.map(|ends| ends[1 - end]));
            }
        }
        near.retain(|&other| other != k && self.taken.get(other) == Some(&false));
        near
    }

    fn are_close(&self, a: usize, b: usize) -> bool {
        self.ways(&[a, b]).stay_close(self.point(a), self.point(b))
    }

    /// Whether a curve of another pair of sheets, or one that fell short, ends within the radius of a joint, heading for it.
    fn heads_for(&self, loose: usize, joint: usize) -> bool {
        let (&[end], to) = (&self.ends[loose][..], &self.all.joints[joint]) else { return false };
        let ((source, node), way) = (self.start(end), to.point - self.point(loose));
        let is_new = source != to.source || self.all.joints[loose].is_short;
        is_new && way.length() <= 1.2 * to.radius && node.tangent.dot(way) > 0.5 * way.length()
    }

    /// Whether one curve passes smoothly through a joint, and nothing else is there.
    fn is_whole(&self, joint: usize) -> bool {
        matches!(self.ends[joint][..], [a, b] if self.are_opposite([a, b]))
    }

    /// Whether one curve comes to a joint from outside a band, and goes straight on towards the band's first joint.
    fn leads_in(&self, joint: usize, band: &[usize]) -> bool {
        let &[a, b] = &self.ends[joint][..] else { return false };
        let beyond = |[arc, end]: End| self.all.arcs[arc].ends.map_or(joint, |ends| ends[1 - end]);
        let distance = |k: usize| self.point(k).distance(self.point(band[0]));
        let leads = |[outer, inner]: [End; 2]| {
            !band.contains(&beyond(outer))
                && distance(beyond(inner)) < distance(joint)
                && self.is_direct(&self.all.arcs[inner[0]])
        };
        (leads([a, b]) || leads([b, a])) && self.are_opposite([a, b])
    }

    /// Whether a true curve comes from nearer to a band's first joint, and ends at a joint where nothing else is.
    fn leads_out(&self, joint: usize, band: &[usize]) -> bool {
        let &[[arc, end]] = &self.ends[joint][..] else { return false };
        let (arc, distance) = (&self.all.arcs[arc], |k: usize| self.point(k).distance(self.point(band[0])));
        let Some(from) = arc.ends.map(|ends| ends[1 - end]) else { return false };
        let is_there = |&k: &usize| {
            let [own, other] = [joint, k].map(|k| &self.all.joints[k]);
            k != joint && k != from && own.point.distance(other.point) <= SPREAD * (own.radius + other.radius)
        };
        distance(from) < distance(joint) && self.is_direct(arc) && !band.iter().any(is_there) && !self.is_slight(arc)
    }
}
