//! Prepared operands, their queries, and the intersections that these answer with.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use secant::{Face, Ray};

use crate::run::{InputError, Settings, pack, raised, read, unpack};
use crate::shape::{Placement, Shape};

#[pyclass(frozen, module = "secant._native")]
pub struct Geometry(secant::Geometry);

#[pyclass(frozen, module = "secant._native")]
pub struct Intersection(secant::Intersection);

/// The name, the part and the entity of faces, by index.
type Labels = BTreeMap<usize, (Option<String>, Option<String>, Option<u64>)>;

/// A face's index and two parameters, of which a curve's second is NaN. The face is added to `labels`.
fn place(face: Face, at: &[f64], labels: &mut Labels) -> [f64; 3] {
    labels
        .entry(face.index())
        .or_insert_with(|| (face.name().map(Into::into), face.part().map(Into::into), face.entity()));
    [face.index() as f64, at[0], at.get(1).copied().unwrap_or(f64::NAN)]
}

#[pymethods]
impl Geometry {
    #[staticmethod]
    fn from_bytes(py: Python<'_>, content: PyBackedBytes) -> PyResult<Self> {
        read(py, content, secant::Geometry::from_bytes).map(Self)
    }

    #[staticmethod]
    fn from_shapes(shapes: Vec<PyRef<'_, Shape>>) -> Self {
        Self(shapes.iter().map(|shape| shape.0.clone()).collect())
    }

    fn transformed(&self, py: Python<'_>, matrix: [[f64; 4]; 4]) -> PyResult<Self> {
        py.detach(|| self.0.transformed(&matrix)).map(Self).map_err(raised)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn shapes(&self) -> Option<Vec<Shape>> {
        Some(self.0.shapes()?.into_iter().map(Shape).collect())
    }

    fn summary(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.summary().to_json())
    }

    fn intersect(&self, py: Python<'_>, other: &Self, any: bool, settings: Settings) -> PyResult<Intersection> {
        let query = if any { secant::Geometry::intersect_any } else { secant::Geometry::intersect };
        settings
            .intersect(py, self.0.len() + other.0.len(), |options| query(&self.0, &other.0, options))
            .map(Intersection)
    }

    fn self_intersect(&self, py: Python<'_>, settings: Settings) -> PyResult<Intersection> {
        settings.intersect(py, self.0.len(), |options| self.0.self_intersect(options)).map(Intersection)
    }

    fn section(
        &self,
        py: Python<'_>,
        planes: Vec<Placement>,
        every: Option<f64>,
        settings: Settings,
    ) -> PyResult<Intersection> {
        let cut = |options: &_| {
            let planes = planes.iter().map(Placement::frame).collect::<Result<Vec<_>, _>>()?;
            match (every, planes.first()) {
                (Some(spacing), Some(plane)) => self.0.section(&self.0.planes_through(plane, spacing)?, options),
                _ => self.0.section(&planes, options),
            }
        };
        settings.intersect(py, every.map_or(self.0.len() + planes.len(), |_| usize::MAX), cut).map(Intersection)
    }

    /// A row `x, y, z, distance, on` for each point, and a row `point, free, index, u, v` for each preimage.
    fn locate(&self, py: Python<'_>, points: &[u8], settings: Settings) -> PyResult<(Vec<u8>, Vec<u8>, Labels)> {
        settings.run(py, |options| {
            let (mut nearest, mut preimages, mut labels) = (Vec::new(), Vec::new(), Labels::new());
            for (i, found) in self.0.locate_all(&unpack(points), options)?.iter().enumerate() {
                let [x, y, z] = found.point();
                nearest.push([x, y, z, found.distance(), f64::from(found.is_on())]);
                for preimage in found.preimages() {
                    let [index, u, v] = place(preimage.face(), preimage.at(), &mut labels);
                    preimages.push([i as f64, preimage.free_parameter().map_or(-1.0, |k| k as f64), index, u, v]);
                }
            }
            Ok((pack(nearest), pack(preimages), labels))
        })
    }

    /// From rows `origin, direction`: a row `ray, t, until, x, y, z, index, u, v, touches` for each hit, and the rays
    /// that may have more.
    fn cast(
        &self,
        py: Python<'_>,
        rays: &[u8],
        range: [f64; 2],
        first: bool,
        settings: Settings,
    ) -> PyResult<(Vec<u8>, Vec<usize>)> {
        settings.run(py, |options| {
            let ray = |[x, y, z, u, v, w]: [f64; 6]| Ray::new([x, y, z], [u, v, w]).with_range(range);
            let query = if first { secant::Geometry::cast_first } else { secant::Geometry::cast };
            let found = query(&self.0, &unpack(rays).into_iter().map(ray).collect::<Vec<_>>(), options)?;
            let rows = found.iter().enumerate().flat_map(|(i, hits)| {
                hits.iter().map(move |hit| {
                    let ([x, y, z], v) = (hit.point(), hit.at().get(1).copied().unwrap_or(f64::NAN));
                    let (until, touches) = (hit.until().unwrap_or(hit.t()), hit.kind() == secant::VertexKind::Touch);
                    [i as f64, hit.t(), until, x, y, z, hit.index() as f64, hit.at()[0], v, f64::from(touches)]
                })
            });
            Ok((pack(rows), (0..found.len()).filter(|&i| found[i].unresolved().is_some()).collect()))
        })
    }
}

#[pymethods]
impl Intersection {
    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| secant::Intersection::from_json(text)).map(Self).map_err(raised)
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn to_html(&self, py: Python<'_>, title: &str, operands: Vec<PyRef<'_, Geometry>>) -> PyResult<String> {
        let operands: Vec<_> = operands.iter().map(|operand| &operand.0).collect();
        py.detach(|| self.0.to_html(title, &operands)).map_err(raised)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, operands: Vec<PyRef<'_, Geometry>>) -> PyResult<()> {
        let operands: Vec<_> = operands.iter().map(|operand| &operand.0).collect();
        py.detach(|| self.0.save_with(path, &operands)).map_err(raised)
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    fn meets(&self) -> Option<bool> {
        self.0.meets()
    }

    fn polyline(&self, curve: usize, deviation: f64) -> PyResult<Vec<u8>> {
        let curve = self.0.curve(curve).ok_or_else(|| InputError::new_err(format!("there is no curve {curve}")))?;
        Ok(pack(curve.spline().polyline(deviation)))
    }
}
