//! Questions about models.
//!
//! Two faces meet in three steps. `meeting` finds where each edge meets the other surface, once for all faces that
//! share the edge: these are the nodes. `track` finds the curves of the whole surfaces, and `cut` divides them at the
//! nodes into pieces that lie either within both faces or not. `finish` joins the pieces by the identity of their
//! nodes, so chains close however far a file's edges are from its faces.

mod area;
mod cast;
mod clash;
mod closed_form;
mod cut;
mod doubt;
mod finder;
mod finish;
mod gaps;
mod joints;
mod known;
mod level;
mod locate;
mod meeting;
mod operands;
mod parity;
mod pcurve;
mod section;
mod shapes;
mod sketch;
mod track;

pub use cast::cast;
pub use clash::{intersect, self_intersect};
pub use locate::{Nearest, locate};
use secant_geometry::Stop;
use secant_geometry::graph::{Graph, Reason, Region, Unresolved};
use secant_geometry::parallel::each;
use secant_intersect::Settings;
pub use section::section;
pub use shapes::intersect_shapes;

use crate::Model;

/// Unless a contact is clearly meant, features are snapped together only within this share of a part's size. Snapping
/// at the accuracy that files state, often a hundredth of a millimetre, would shift curves that are well defined.
const FINE: f64 = 1e-7;

/// Curves are fitted within this many times that distance, however coarse the tolerance.
const FITTED: f64 = 100.0;

/// Each try after the first has a tolerance this many times finer.
const FINER: f64 = 30.0;

/// Enough tries to come down from a thousandth of a part's size to one step below [`FINE`].
const MAX_TRIES: usize = 4;

/// The answer for parts of the given size, found again at finer tolerances if it is not complete.
///
/// Features as small as the tolerance can make contacts contradict each other. At a finer one they are plain
/// crossings, and that answer is within the tolerance asked for too.
fn consistent(settings: &Settings, size: f64, answer: impl Fn(&Settings) -> Graph) -> Graph {
    let (first, floor) = (answer(settings), FINE / FINER * size);
    if first.unresolved.is_empty() {
        return first;
    }
    let is_worth = |tolerance: &f64| *tolerance > 2.0 * floor && settings.control.check().is_ok();
    let next = |tolerance: &f64| is_worth(tolerance).then(|| (tolerance / FINER).max(floor));
    let tolerances = std::iter::successors(Some(settings.tolerance), next).take(MAX_TRIES).skip(1);
    let mut answers = tolerances.map(|tolerance| answer(&Settings { tolerance, ..settings.clone() }));
    // An empty answer would say that the parts are further apart than the tolerance.
    let Some(mut finer) = answers.find(|graph| graph.unresolved.is_empty() && !graph.is_empty()) else { return first };
    for vertex in &mut finer.vertices {
        vertex.gap = vertex.gap.filter(|&gap| gap > settings.tolerance);
    }
    Graph { tolerance: settings.tolerance, ..finer }
}

/// The answer for two operands, named by their first faces, whose work was stopped.
fn stopped(stop: Stop, firsts: [usize; 2]) -> Graph {
    Graph { unresolved: vec![Unresolved { reason: stop.into(), on: firsts.map(whole) }], ..Graph::default() }
}

/// The whole of a face, without saying which parameters it has.
fn whole(index: usize) -> Region {
    Region { index, dimension: 0, ranges: [[0.0; 2]; 2] }
}

/// Lists what could not be read from the operand `side` as unresolved.
fn add_unread(graph: &mut Graph, model: &Model, side: usize) {
    for index in model.len()..model.len() + model.source().skipped.len() {
        let on = std::array::from_fn(|k| whole(if k == side { index } else { 0 }));
        graph.unresolved.push(Unresolved { reason: Reason::Unread, on });
    }
}
