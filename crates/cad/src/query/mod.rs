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
use rayon::prelude::*;
use secant_geometry::graph::{Graph, Reason, Region, Unresolved};
pub use section::section;
pub use shapes::intersect_shapes;

use crate::Model;

/// Unless a contact is clearly meant, features are snapped together only within this share of a part's size. Snapping
/// at the accuracy that files state, often a hundredth of a millimetre, would shift curves that are well defined.
const FINE: f64 = 1e-7;

/// `job` on every item, in order; on several threads if `parallel`.
fn each<T: Sync, R: Send>(parallel: bool, items: &[T], job: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if parallel && items.len() > 1 { items.par_iter().map(job).collect() } else { items.iter().map(job).collect() }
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

/// One graph of several; if `parallel`, vertices and curves are moved on a thread each.
fn concatenated(mut graphs: Vec<Graph>, tolerance: f64, parallel: bool) -> Graph {
    if graphs.len() <= 1 {
        return Graph { tolerance, ..graphs.pop().unwrap_or_default() };
    }
    let (mut all, mut counts) = (Graph { tolerance, ..Graph::default() }, [0, 0]);
    let (mut vertices, mut curves) = (Vec::with_capacity(graphs.len()), Vec::with_capacity(graphs.len()));
    for mut graph in graphs {
        graph.overlaps.iter_mut().flat_map(|overlap| &mut overlap.boundary).for_each(|curve| *curve += counts[1]);
        all.overlaps.append(&mut graph.overlaps);
        all.unresolved.append(&mut graph.unresolved);
        let first_vertex = counts[0];
        counts = [counts[0] + graph.vertices.len(), counts[1] + graph.curves.len()];
        vertices.push(graph.vertices);
        curves.push((graph.curves, first_vertex));
    }
    let move_vertices = || {
        all.vertices.reserve_exact(counts[0]);
        vertices.into_iter().for_each(|mut some| all.vertices.append(&mut some));
    };
    let move_curves = || {
        all.curves.reserve_exact(counts[1]);
        for (mut some, first_vertex) in curves {
            some.iter_mut().flat_map(|curve| curve.ends.iter_mut().flatten()).for_each(|end| *end += first_vertex);
            all.curves.append(&mut some);
        }
    };
    if parallel && counts[1] > 1000 {
        rayon::join(move_curves, move_vertices);
    } else {
        move_curves();
        move_vertices();
    }
    all
}
