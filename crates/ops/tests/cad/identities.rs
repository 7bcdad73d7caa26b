//! What holds for the Booleans of any solids, tried on seeded pairs that are flush, coaxial and tangent, or nearly so.
//!
//! `SECANT_RUNS` sets the number of pairs, and `SECANT_SEED` the first seed.

use std::ops::Range;

use secant_brep::Model;
use secant_geometry::{DAffine3, DVec3};
use secant_intersect::Settings;
use secant_ops::Operation::{self, Common, Subtract, Union};
use secant_ops::{Failure, Splits, boolean};

use crate::judge::{self, Random};
use crate::primitives::{Form, Primitive, volume};

/// The tolerance that the command takes for solids of these sizes.
const TOLERANCE: f64 = 3e-6;

/// Volumes of some thousand cubic millimetres must agree to this: the tolerance times their area, a few times over.
const SLACK: f64 = 0.05;

/// Each result is asked about this many points.
const PROBES: usize = 12;

/// The same for each step of a chain, whose faults may be small beside the whole.
const CHAIN_PROBES: usize = 400;

/// At most this share of the Booleans may say that they cannot decide.
const FLAGGED: f64 = 0.002;

/// The same where results are fed back in. On a grid, those often touch themselves.
const FLAGGED_IN_CHAINS: f64 = 0.1;

pub fn seeds(count: u64) -> Range<u64> {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("SECANT_SEED", 0);
    first..first + setting("SECANT_RUNS", count)
}

fn combined(operation: Operation, a: &Model, b: &Model) -> Result<Model, Failure> {
    let settings = Settings { tolerance: TOLERANCE, ..judge::settings(a) };
    boolean(operation, a, &[b], Splits::Merge, &settings).map(|found| found.model)
}

fn holds(operation: Operation, [in_a, in_b]: [bool; 2]) -> bool {
    match operation {
        Union => in_a || in_b,
        Common => in_a && in_b,
        _ => in_a && !in_b,
    }
}

fn is_in(model: &Model, point: DVec3) -> bool {
    secant_ops::contains(model, point, TOLERANCE) == Some(true)
}

/// How many Booleans were tried, and those that were flagged or wrong.
#[derive(Default)]
struct Tally {
    tried: usize,
    flagged: Vec<String>,
    wrong: Vec<String>,
}

impl Tally {
    fn result(&mut self, name: &str, operation: Operation, a: &Model, b: &Model) -> Option<Model> {
        self.tried += 1;
        combined(operation, a, b)
            .map_err(|failure| self.flagged.push(format!("{name}, {operation:?}: {failure:?}")))
            .ok()
    }

    /// The volume of a Boolean, after its inside has been compared with the operands' formulas.
    fn volume(&mut self, seed: u64, operation: Operation, pair: [Primitive; 2]) -> Option<f64> {
        let result = self.result(&format!("seed {seed}"), operation, &pair[0].model(), &pair[1].model())?;
        let mut random = Random(seed);
        for point in (0..PROBES).map(|k| pair[k % 2].map.transform_point3(12.0 * random.vector())) {
            let heights = pair.map(|primitive| primitive.height(point));
            let wanted = holds(operation, heights.map(|height| height < 0.0));
            if heights.iter().all(|height| height.abs() > 1e-3) && is_in(&result, point) != wanted {
                self.wrong.push(format!("seed {seed}, {operation:?}: the point {point} is on the wrong side"));
            }
        }
        Some(volume(&result))
    }

    fn report(self, flagged: f64) {
        self.flagged.iter().chain(&self.wrong).for_each(|line| println!("{line}"));
        println!("{} Booleans, {} flagged, {} wrong", self.tried, self.flagged.len(), self.wrong.len());
        assert_eq!(self.wrong, [""; 0]);
        assert!(self.flagged.len() as f64 <= (flagged * self.tried as f64).ceil());
    }
}

#[test]
fn volumes_add_up_however_the_operands_are_ordered_and_moved() {
    let mut tally = Tally::default();
    for seed in seeds(200) {
        let mut random = Random(seed);
        let (a, b) = (random.on_grid(), random.on_grid());
        let (b, motion) = (if seed % 2 == 0 { b } else { b.moved(random.nudge()) }, random.motion());
        // Each Boolean gives the common volume in its own way.
        let commons = [
            tally.volume(seed, Common, [a, b]),
            tally.volume(seed, Union, [a, b]).map(|union| a.volume() + b.volume() - union),
            tally.volume(seed, Subtract, [a, b]).map(|rest| a.volume() - rest),
            tally.volume(seed, Subtract, [b, a]).map(|rest| b.volume() - rest),
            tally.volume(seed, Common, [b, a].map(|operand| operand.moved(motion))),
        ];
        let found: Vec<f64> = commons.into_iter().flatten().collect();
        if !found.iter().all(|common| (common - found[0]).abs() <= SLACK) {
            tally.wrong.push(format!("seed {seed}: the common volumes are {commons:?}"));
        }
    }
    tally.report(FLAGGED);
}

#[test]
fn a_solid_less_itself_is_empty_and_with_itself_is_itself() {
    let mut tally = Tally::default();
    for seed in seeds(60) {
        let mut random = Random(seed);
        let (a, b) = (random.on_grid(), random.on_grid());
        let (a, b) = (a.model(), b.model());
        let solid = combined(Union, &a, &b).unwrap().transformed(&random.motion()).unwrap();
        for (operation, share) in [(Subtract, 0), (Union, 1), (Common, 1)] {
            let Some(result) = tally.result(&format!("seed {seed}"), operation, &solid, &solid) else { continue };
            assert_eq!(result.len(), share * solid.len(), "seed {seed}");
            assert!((volume(&result) - share as f64 * volume(&solid)).abs() < SLACK, "seed {seed}");
        }
    }
    tally.report(FLAGGED_IN_CHAINS);
}

/// How far the edges of a model are from its faces and its vertices.
fn widest_gap(model: &Model) -> f64 {
    let parts = model.instances.iter().map(|instance| &*instance.part);
    let gaps = parts.flat_map(|part| {
        let ends = part.edges.iter().flat_map(|edge| edge.path.ends().into_iter().zip(edge.ends));
        let loose = ends.map(|(point, vertex)| point.distance(part.vertices[vertex]));
        (0..part.faces.len()).map(|k| part.face(k).gap()).chain(loose)
    });
    gaps.fold(0.0, f64::max)
}

/// Adds tools to a block and takes others away, one after another, and asks each result about points.
fn chain(seed: u64, length: u64, tally: &mut Tally) {
    let (mut random, block) = (Random(seed), Form::brick([60.0, 60.0, 20.0]).at([0.0; 3]));
    let (mut solid, mut steps) = (block.model(), Vec::new());
    for step in 0..length {
        let shift = [(); 2].map(|()| random.pick(&[-20.0, -10.0, 0.0, 10.0, 20.0]));
        let tool = random.on_grid().moved(DAffine3::from_translation([shift[0], shift[1], 0.0].into()));
        let operation = random.pick(&[Union, Subtract]);
        let name = format!("seed {seed}, step {step}");
        let Some(result) = tally.result(&name, operation, &solid, &tool.model()) else { continue };
        steps.push((operation, tool));
        let is_wrong = |&point: &DVec3| {
            let after = |inside: bool, (operation, tool): &(Operation, Primitive)| {
                holds(*operation, [inside, tool.height(point) < 0.0])
            };
            steps.iter().all(|step| step.1.height(point).abs() > 1e-3)
                && is_in(&result, point) != steps.iter().fold(block.height(point) < 0.0, after)
        };
        let (mut probes, cubes) = (Random(seed + step), [(tool.map.translation, 16.0), (DVec3::ZERO, 35.0)]);
        let near = |k: usize| cubes[k % 2].0 + cubes[k % 2].1 * probes.vector();
        if let Some(point) = (0..CHAIN_PROBES).map(near).find(is_wrong) {
            return tally.wrong.push(format!("{name}, {operation:?}: the point {point} is on the wrong side"));
        } else if widest_gap(&result) > 10.0 * TOLERANCE {
            return tally.wrong.push(format!("{name}, {operation:?}: a gap has grown to {}", widest_gap(&result)));
        }
        solid = result;
    }
}

#[test]
fn a_result_fed_back_fifty_times_keeps_its_edges_on_its_faces() {
    let mut tally = Tally::default();
    seeds(3).for_each(|seed| chain(seed, 50, &mut tally));
    tally.report(FLAGGED_IN_CHAINS);
}

#[test]
fn a_sliver_of_a_torus_that_ends_in_a_cusp_is_not_taken_for_the_rest_of_the_torus() {
    let mut tally = Tally::default();
    chain(9, 13, &mut tally);
    tally.report(0.0);
}
