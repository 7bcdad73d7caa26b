//! Making one vertex of a contact that the edges between sheets have torn.
//!
//! Around a tangency the operands stay within the tolerance over a wide band. Where edges run through that band, each
//! pair of sheets sees a part of it, and reports points, scraps along its edges, and curves that end short. So the
//! joints in one band are gathered around its flattest, the scraps between them are dropped, and each curve that leaves
//! is carried on to one vertex, as those of a disc are on one pair. If one cannot be, that is listed as unresolved.

use secant_geometry::graph::{Contact, Kind, Reason};
use secant_geometry::parallel::distinct;
use secant_geometry::{Bounds, DVec3};

use super::stitch::{cut_arcs, incidence, length, tip};
use super::ways::{Leg, Start, Ways};
use super::{Arc, Fragment, Joint};
use crate::contact::is_width_of_point;
use crate::pair::Pair;
use crate::trace::Piece;
use crate::tree::Tree;

/// Two joints may stand for one contact if they are within this many times the sum of their radii.
const SPREAD: f64 = 1.5;

/// A joint with a radius of more than this many tolerances is part of a tangency.
pub const WIDE: f64 = 20.0;

/// The most joints that one contact is made of.
const MOST: usize = 256;

/// An end of an arc: the arc's number, and 0 or 1.
type End = [usize; 2];

/// What is known of a joint before any is moved.
struct Site {
    /// How far the contact around it may reach.
    reach: f64,
    gap: f64,
    sine: f64,
}

/// The joints of one contact.
struct Band<'a> {
    joints: Vec<usize>,
    /// The arcs that lie within it.
    scraps: Vec<usize>,
    /// The ends of the other arcs, each with its node.
    ports: Vec<(End, Start)>,
    /// Whether they are those of one curve that passes through.
    passes: bool,
    ways: Ways<'a>,
}

struct Gatherer<'a> {
    all: &'a mut Fragment,
    pairs: &'a [Pair<'a>],
    /// The joints as the pairs of sheets found them. They say which pairs are near a place, and where.
    found: &'a [Joint],
    places: Tree,
    ends: Vec<Vec<End>>,
    sites: Vec<Site>,
    reaches: Tree,
    /// Whether each joint is part of a band already, and whether it has been dropped.
    taken: Vec<bool>,
    dropped: Vec<bool>,
    tolerance: f64,
}

/// Gives a joint to each crossing arc that passes by a tangency of another pair of sheets, so that it can be gathered.
fn cut_passing_arcs(all: &mut Fragment, pairs: &[Pair], tolerance: f64) {
    let ends = incidence(all);
    let is_tangency = |&k: &usize| {
        let joint = &all.joints[k];
        joint.radius > WIDE * tolerance
            && !ends[k].is_empty()
            && joint.probe(pairs).sine() < pairs[joint.source].steep()
    };
    let tangencies = Vec::from_iter((0..ends.len()).filter(is_tangency).map(|k| all.joints[k]));
    if tangencies.is_empty() {
        return;
    }
    let reach = |joint: &Joint| joint.radius.min(2.0 * pairs[joint.source].usual_width());
    let (tree, mut places) = (Tree::new(tangencies.iter().map(|joint| joint.ball(reach(joint)))), Vec::new());
    for (number, arc) in all.arcs.iter().enumerate().filter(|(_, arc)| arc.contact == Contact::Crossing) {
        let near = arc.pieces.iter().flat_map(|piece| tree.near(&piece.bounds(), 0.0)).collect();
        for joint in distinct(false, near).into_iter().map(|k| &tangencies[k]) {
            let is_clear = |&end: &usize| all.joints[end].point.distance(joint.point) > 2.0 * reach(joint);
            let passes = joint.source != arc.source && arc.ends.iter().flatten().all(is_clear);
            let place = passes.then(|| Piece::nearest_of(&arc.pieces, joint.point, reach(joint))).flatten();
            places.extend(place.map(|(k, t, _)| (number, k, t)));
        }
    }
    let cut = |(number, k, t): (usize, usize, f64)| {
        let (source, piece) = (all.arcs[number].source, &all.arcs[number].pieces[k]);
        let (at, point) = (piece.cursors(&pairs[source], t), piece.point(t));
        let joint = all.add_joint(&pairs[source], at, point, Kind::Boundary, 0.0);
        all.joints[joint].source = source;
        (number, k, t, joint)
    };
    let cuts = places.into_iter().map(cut).collect();
    cut_arcs(all, cuts, tolerance);
}

/// `found` has the joints from before any were merged.
pub fn gather(all: &mut Fragment, pairs: &[Pair], found: &[Joint], tolerance: f64) {
    cut_passing_arcs(all, pairs, tolerance);
    let ends = incidence(all);
    let mut seeds =
        Vec::from_iter((0..ends.len()).filter(|&k| all.joints[k].radius > WIDE * tolerance || ends[k].len() < 2));
    if seeds.is_empty() {
        return;
    }
    let site = |(joint, ends): (&Joint, &Vec<End>)| {
        let (pair, probe) = (&pairs[joint.source], joint.probe(pairs));
        // A pair of sheets that has only the side of a long band cannot measure it.
        let is_stray = ends.len() < 2
            && probe.sine() < 10.0 * pair.grazing()
            && ends.iter().all(|end| all.arcs[end[0]].contact == Contact::Crossing);
        // An edge may graze for far longer than any band is wide, but curves are not torn along it.
        let widest = pair.band(0.0);
        let reach = (SPREAD * joint.radius).clamp(if is_stray { 0.5 * widest } else { 0.0 }, widest);
        Site { reach, gap: probe.distance(), sine: probe.sine() }
    };
    let sites: Vec<Site> = all.joints.iter().zip(&ends).map(site).collect();
    let rank = |k: usize| {
        let (joint, Site { gap, sine, .. }) = (&all.joints[k], &sites[k]);
        (((gap + sine * (tolerance * pairs[joint.source].size()).sqrt()) / (0.05 * tolerance)).floor(), -joint.radius)
    };
    seeds.sort_by(|&a, &b| rank(a).0.total_cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
    let mut gatherer = Gatherer {
        places: Tree::new(found.iter().map(|joint| joint.ball(SPREAD * joint.radius))),
        reaches: Tree::new(all.joints.iter().zip(&sites).map(|(joint, site)| joint.ball(site.reach))),
        taken: vec![false; ends.len()],
        dropped: vec![false; ends.len()],
        all,
        pairs,
        found,
        ends,
        sites,
        tolerance,
    };
    for seed in seeds {
        if !gatherer.taken[seed]
            && let Err(reason) = gatherer.mend(seed)
        {
            gatherer.doubt(seed, reason);
        }
    }
    let mut keep: Vec<bool> = gatherer.dropped.iter().map(|dropped| !dropped).collect();
    keep.resize(all.joints.len(), true);
    all.arcs.retain(|arc| !arc.pieces.is_empty());
    all.retain_joints(&keep);
}

impl<'a> Gatherer<'a> {
    fn point(&self, joint: usize) -> DVec3 {
        self.all.joints[joint].point
    }

    fn doubt(&mut self, joint: usize, reason: Reason) {
        let joint = &self.all.joints[joint];
        self.all.unresolved.push(self.pairs[joint.source].unresolved_at(reason, joint.probe(self.pairs).at));
    }

    /// Whether an arc may be no more than the width of a contact. A true tangent curve is longer than any that it meets.
    fn is_slight(&self, arc: &Arc) -> bool {
        let is_within = |other: &Joint| {
            let is_near = |&end: &usize| self.point(end).distance(other.point) <= SPREAD * other.radius;
            arc.ends.iter().flatten().all(is_near) && length(arc) <= 2.0 * SPREAD * other.radius
        };
        let near = || self.places.near(&Bounds::of([arc.pieces[0].point(0.0)]), 0.0);
        arc.rim.is_none()
            && ((arc.contact == Contact::Crossing && !arc.on_edge)
                || near().into_iter().any(|k| is_within(&self.found[k]))
                || is_width_of_point(&self.pairs[arc.source], &arc.pieces))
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

    fn start(&self, [arc, end]: End) -> Start {
        let arc = &self.all.arcs[arc];
        (arc.source, tip(&self.pairs[arc.source], &arc.pieces, end))
    }

    /// Whether one curve passes smoothly through a joint, and nothing else is there.
    fn is_whole(&self, joint: usize) -> bool {
        matches!(self.ends[joint][..], [a, b] if self.are_opposite([a, b]))
    }

    /// Whether two ends are those of one curve that passes through.
    fn are_opposite(&self, ends: [End; 2]) -> bool {
        let [a, b] = ends.map(|end| self.start(end).1.tangent);
        a.dot(b) < -0.5 && self.all.arcs[ends[0][0]].contact == self.all.arcs[ends[1][0]].contact
    }

    /// The ways within the box of some joints.
    fn ways(&self, joints: &[usize]) -> Ways<'a> {
        let near = self.places.near(&Bounds::of(joints.iter().map(|&k| self.point(k))), self.tolerance);
        Ways::new(self.pairs, near.into_iter().map(|k| &self.found[k]))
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

    /// The joints that stand for one contact with `seed`, which comes first.
    ///
    /// Fails with a crowd of joints that is too large to look at.
    fn members(&self, seed: usize) -> Result<Vec<usize>, Vec<usize>> {
        let (mut joints, mut tried, mut next) = (vec![seed], vec![seed], 0);
        let farthest = 2.0 * self.pairs[self.all.joints[seed].source].band(0.0);
        while next < joints.len() {
            let mut near = self.neighbours(joints[next]);
            near.retain(|&k| self.point(k).distance(self.point(seed)) <= farthest);
            if near.len().max(tried.len()) > MOST {
                return Err([near, tried].concat());
            }
            for other in near {
                if !tried.contains(&other) {
                    tried.push(other);
                    joints.extend(self.are_close(other, seed).then_some(other));
                }
            }
            next += 1;
        }
        // The seed may be to one side of the band, and a torn curve out of its sight.
        for other in tried {
            let is_seen = |&k: &usize| self.heads_for(other, k) || (k != seed && self.are_close(other, k));
            if !joints.contains(&other) && !self.is_whole(other) && joints.iter().any(is_seen) {
                joints.push(other);
            }
        }
        while let Some(k) = joints.iter().position(|&joint| self.leads_in(joint, &joints)) {
            joints.remove(k);
        }
        Ok(joints)
    }

    /// Makes one vertex of the contact around a joint.
    fn mend(&mut self, seed: usize) -> Result<(), Reason> {
        self.pairs[0].control.check()?;
        let members = self.members(seed);
        let (Ok(joints) | Err(joints)) = &members;
        joints.iter().filter(|_| joints.len() > 1).for_each(|&k| self.taken[k] = true);
        match self.band(members.map_err(|_| Reason::Budget)?) {
            Some(band) if !self.join(&band) => Err(Reason::Singular),
            _ => Ok(()),
        }
    }

    /// The contact that some joints stand for, unless they are to stay as they are.
    fn band(&self, joints: Vec<usize>) -> Option<Band<'a>> {
        let &[seed, _, ..] = &joints[..] else { return None };
        let (centre, extent) = (self.point(seed), Bounds::of(joints.iter().map(|&k| self.point(k))));
        let ends: Vec<End> = joints.iter().flat_map(|&k| &self.ends[k]).copied().collect();
        let sources = || self.places.near(&extent, self.tolerance).into_iter().map(|k| self.found[k].source);
        if sources().all(|source| source == self.all.joints[seed].source)
            || ends.iter().any(|end| self.all.arcs[end[0]].rim.is_some())
        {
            return None;
        }
        let ways = self.ways(&joints);
        let is_scrap = |arc: &Arc| {
            if !arc.ends.iter().flatten().all(|end| joints.contains(end)) {
                return false;
            }
            let ((k, t), length) = (Piece::locate(&arc.pieces, 0.5), length(arc));
            // A loop that leaves the band and comes back is neither direct nor close.
            self.is_direct(arc)
                || (length <= 4.0 * (extent.diagonal() + self.sites[seed].reach)
                    && ways.stay_close(arc.pieces[k].point(t), centre))
        };
        let scraps: Vec<usize> =
            ends.iter().filter(|&&[arc, end]| end == 0 && is_scrap(&self.all.arcs[arc])).map(|end| end[0]).collect();
        let ports: Vec<End> = ends.into_iter().filter(|end| !scraps.contains(&end[0])).collect();
        if ports.is_empty() && !scraps.iter().all(|&arc| self.is_slight(&self.all.arcs[arc])) {
            return None;
        }
        let passes = matches!(ports[..], [a, b] if self.are_opposite([a, b]));
        Some(Band {
            joints,
            scraps,
            ports: ports.into_iter().map(|end| (end, self.start(end))).collect(),
            passes,
            ways,
        })
    }

    /// Whether an arc goes straight from one joint to another.
    fn is_direct(&self, arc: &Arc) -> bool {
        arc.ends.is_some_and(|[a, b]| length(arc) <= 1.2 * self.point(a).distance(self.point(b)))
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

    /// The joints of a band, with the best for its vertex first.
    fn candidates(&self, Band { joints, ports, passes, .. }: &Band) -> Vec<usize> {
        let size = Bounds::of(joints.iter().map(|&k| self.point(k))).diagonal().max(self.tolerance);
        let cost = |k: usize| {
            let (Site { gap, sine, .. }, point) = (&self.sites[k], self.point(k));
            let offsets = ports.iter().map(|(_, (_, node))| (point - node.point, node.tangent));
            match ports.len() {
                _ if self.all.joints[k].kind == Kind::Pinch => f64::NEG_INFINITY,
                // A curve that ends goes as far as it can.
                1 => offsets.map(|(offset, way)| offset.cross(way).length() - offset.dot(way)).sum(),
                // A curve that passes has the vertex at one of its own ends.
                _ if *passes => offsets.map(|(offset, _)| offset.length().sqrt()).sum(),
                _ => {
                    let aside: f64 = offsets.map(|(offset, way)| offset.cross(way).length()).sum();
                    (gap + sine * size) / self.tolerance + 4.0 * aside / size
                }
            }
        };
        let mut joints = joints.clone();
        joints.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        joints
    }

    /// Makes one vertex of a band, if all its curves can be carried on to one of its joints.
    fn join(&mut self, band: &Band) -> bool {
        let ways_to = |vertex: usize| {
            let way = |&([arc, end], start): &(End, Start)| match self.all.arcs[arc].ends?[end] == vertex {
                true => Some(Vec::new()),
                false => band.ways.way(start, self.point(vertex)).or_else(|| {
                    band.joints
                        .iter()
                        .find_map(|&via| band.ways.way_through(start, [via, vertex].map(|k| self.point(k))))
                }),
            };
            Some((vertex, band.ports.iter().map(way).collect::<Option<Vec<_>>>()?))
        };
        let Some((vertex, ways)) = self.candidates(band).into_iter().find_map(ways_to) else { return false };
        self.all.joints[vertex].is_short = false;
        band.scraps.iter().for_each(|&arc| self.all.arcs[arc].pieces.clear());
        band.joints.iter().for_each(|&k| self.dropped[k] = k != vertex);
        if band.passes {
            self.all.joints[vertex].kind = Kind::Boundary;
        }
        for (&(end, _), legs) in band.ports.iter().zip(ways) {
            self.carry_on(end, legs, vertex);
        }
        true
    }

    fn carry_on(&mut self, [arc, end]: End, legs: Vec<Leg>, mut to: usize) {
        let contact = self.all.arcs[arc].contact;
        for Leg { source, start, pieces } in legs.into_iter().rev() {
            let pair = &self.pairs[source];
            let from = self.all.add_joint(pair, start.at, start.point, Kind::Boundary, 0.0);
            self.all.joints[from].source = source;
            self.all.add_arc(pair, pieces, Some([from, to]), contact, false).source = source;
            to = from;
        }
        self.all.arcs[arc].ends.iter_mut().for_each(|ends| ends[end] = to);
    }
}
