//! Questions about models, and Booleans.
//!
//! `imprint` finds everything that two parts have in common. `contact` and `boolean` are views of it.
//!
//! A plane and a part's own faces are met more directly, in `section` and `self_contact`. There `meeting` finds where
//! each edge meets the other surface, once for all faces that share the edge: these are the nodes. `track` holds the
//! curves of the whole surfaces, and `cut` divides them at the nodes. `finish` joins the pieces by the identity of their
//! nodes, so chains close however far a file's edges are from its faces.

mod area;
mod assembly;
mod boolean;
mod cast;
mod closed_form;
mod contact;
mod cut;
mod distance;
mod doubt;
mod finder;
mod finer;
mod finish;
mod gaps;
mod imprint;
mod inside;
mod joints;
mod known;
mod level;
mod locate;
mod meeting;
mod pairs;
mod pcurve;
mod plain;
mod section;
mod self_contact;
mod shapes;
mod sketch;
mod track;
mod wedge;

pub use assembly::{Checked, Finding, Rules, Standing, Verdict, check_assembly};
pub use boolean::{Combined, Failure, Operation, PieceSide, Splits, boolean};
pub use cast::cast;
pub use distance::{Gap, distance, held};
pub use imprint::Undecided;
pub use inside::{Sieve, contains};
pub use locate::{Nearest, locate};
pub use pairs::{intersect, self_intersect};
pub use plain::intersect_plain;
use secant_geometry::Stop;
use secant_geometry::graph::{Graph, Place, Reason, Region, Unresolved};
use secant_geometry::parallel::each;
pub use section::{Side, section, section_on_side};
pub use shapes::intersect_shapes;

use secant_brep::Model;

/// Unless a contact is clearly meant, features are snapped together only within this share of a part's size. Snapping
/// at the accuracy that files state, often a hundredth of a millimetre, would shift curves that are well defined.
const FINE: f64 = 1e-7;

/// Curves are fitted within this many times that distance, however coarse the tolerance.
const FITTED: f64 = 100.0;

/// The answer for two operands, named by their first faces, whose work was stopped.
fn stopped(stop: Stop, firsts: [usize; 2]) -> Graph {
    Graph { unresolved: vec![Unresolved { reason: stop.into(), on: firsts.map(whole) }], ..Graph::default() }
}

/// The whole of a face, without saying which parameters it has.
fn whole(index: usize) -> Region {
    Region { index, dimension: 0, ranges: [[0.0; 2]; 2] }
}

/// A place, as a region of no size.
fn point_region(Place { index, dimension, at }: Place) -> Region {
    Region { index, dimension, ranges: at.map(|at| [at; 2]) }
}

/// Lists what could not be read from the operand `side` as unresolved.
fn add_unread(graph: &mut Graph, model: &Model, side: usize) {
    for index in model.len()..model.len() + model.source().skipped.len() {
        let on = std::array::from_fn(|k| whole(if k == side { index } else { 0 }));
        graph.unresolved.push(Unresolved { reason: Reason::Unread, on });
    }
}
