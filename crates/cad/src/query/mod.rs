//! Questions about models.
//!
//! Two faces meet in three steps. `meeting` finds where each edge meets the other surface, once for all faces that
//! share the edge: these are the nodes. `track` finds the curves of the whole surfaces, and `cut` divides them at the
//! nodes into pieces that lie either within both faces or not. `sketch` joins the pieces by the identity of their
//! nodes, so chains close however far a file's edges are from its faces.

mod area;
mod cast;
mod clash;
mod closed_form;
mod cut;
mod finder;
mod joints;
mod level;
mod locate;
mod meeting;
mod parity;
mod pcurve;
mod section;
mod shapes;
mod sketch;
mod track;

pub use cast::cast;
pub use clash::{intersect, self_intersect};
pub use locate::{Nearest, locate};

use secant_geometry::graph::{Graph, Reason, Region, Unresolved};
use secant_geometry::parallel::each;
pub use section::section;
pub use shapes::intersect_shapes;

use crate::Model;

/// Unless a contact is clearly meant, features are snapped together only within this share of a part's size. Snapping
/// at the accuracy that files state, often a hundredth of a millimetre, would shift curves that are well defined.
const FINE: f64 = 1e-7;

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
