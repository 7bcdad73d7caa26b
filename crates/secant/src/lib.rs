//! Secant finds where curves and surfaces meet. It finds everything, or says where it could not.
//!
//! Make [`Shape`]s or read a file, prepare them once as a [`Geometry`], and query that. The answer is an
//! [`Intersection`]: a graph of vertices and splines, with their preimages on both operands.
//!
//! ```
//! use secant::{Frame, Geometry, Options, Shape};
//!
//! let sphere = Geometry::from(Shape::sphere(&Frame::WORLD, 1.0)?);
//! let plane = Geometry::from(Shape::plane(&Frame::new([0.0, 0.0, 0.6], [0.0, 0.0, 1.0])?)?);
//! let found = sphere.intersect(&plane, &Options::new().tolerance(1e-9))?;
//!
//! assert!(found.is_complete());
//! assert_eq!(found.curves().len(), 1);
//! let circle = found.curves().next().unwrap();
//! assert!(circle.is_closed());
//! assert!((circle.length() - 0.8 * std::f64::consts::TAU).abs() < 1e-6);
//! # Ok::<(), secant::Error>(())
//! ```

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
pub mod exact;
mod export;
mod features;
mod frame;
mod geometry;
mod intersection;
mod location;
mod model;
mod options;
mod query;
mod ray;
mod shape;
mod shape_list;
mod source;
mod spline;
mod summary;
mod view;
mod wording;

pub use error::{Error, ErrorKind, Result};
pub use features::{Contact, Curve, Overlap, Reason, Side, Unresolved, Vertex, VertexKind};
pub use frame::Frame;
pub use geometry::Geometry;
pub use intersection::{Face, Intersection};
pub use location::{Location, Preimage};
pub use options::{Method, Monitor, Options};
pub use ray::{Hit, Hits, Ray};
pub use shape::Shape;
pub use spline::Spline;
pub use summary::Summary;
