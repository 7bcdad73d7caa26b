//! Solids, shells, faces, edges and vertices (ISO 10303-42).

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};
use secant_geometry::{Bounds, DVec3, Frame};

use super::surface::Sheet;
use super::syntax::Record;
use super::units::Units;
use crate::model::{Part, Source, Use};
use crate::read::{Located, Read};
use crate::shape::{Freeform, Origin, Path, Surface};

/// A part under construction.
pub(super) struct Builder<'a> {
    pub part: Part,
    name: &'a str,
    source: &'a mut Source,
    vertices: FxHashMap<u64, usize>,
    /// Each edge, and whether its path runs from the file's first vertex to its second. An edge without length has none.
    edges: FxHashMap<u64, Option<Use>>,
    /// B-spline surfaces, which many faces may share.
    splines: FxHashMap<u64, Sheet>,
    seen: FxHashSet<u64>,
    /// The entities whose members are being added.
    open: Vec<u64>,
}

impl<'a> Builder<'a> {
    pub fn new(name: &'a str, source: &'a mut Source) -> Self {
        Self {
            part: Part::default(),
            name,
            source,
            vertices: FxHashMap::default(),
            edges: FxHashMap::default(),
            splines: FxHashMap::default(),
            seen: FxHashSet::default(),
            open: Vec::new(),
        }
    }

    /// Adds the faces of whatever `value` refers to: a solid, a shell, a face or a set of surfaces. What cannot be read
    /// is noted as skipped.
    pub fn add(&mut self, parent: &Record, value: &str, units: &Units, depth: usize) {
        if let Err(error) =
            parent.follow(value).and_then(|record| self.add_faces(&record, units, record.deeper(depth)?))
        {
            self.source.skip(parent.reference(value).unwrap_or(parent.number), self.name, &error);
        }
    }

    fn add_faces(&mut self, record: &Record, units: &Units, depth: usize) -> Read<()> {
        self.open.truncate(depth - 1);
        if self.open.contains(&record.number) {
            return record.fault("it refers to itself");
        }
        self.open.push(record.number);
        if !self.seen.insert(record.number) {
            return Ok(());
        }
        match record.kind {
            "MANIFOLD_SOLID_BREP" | "FACETED_BREP" | "BREP_WITH_VOIDS" => {
                self.add(record, record.value(1)?, units, depth);
                if record.values.len() > 2 {
                    record.list(2)?.for_each(|void| self.add(record, void, units, depth));
                }
            }
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
                return self.add_faces(&record.get(2)?, units, record.deeper(depth)?);
            }
            "CLOSED_SHELL"
            | "OPEN_SHELL"
            | "CONNECTED_FACE_SET"
            | "SHELL_BASED_SURFACE_MODEL"
            | "FACE_BASED_SURFACE_MODEL" => {
                record.list(1)?.for_each(|member| self.add(record, member, units, depth));
            }
            "GEOMETRIC_SET" => {
                let is_surface = |kind: &str| kind.contains("SURFACE") && !kind.ends_with("CURVE");
                let wanted = |value: &&str| record.follow(value).map_or(true, |member| is_surface(member.kind));
                record.list(1)?.filter(wanted).for_each(|member| self.add(record, member, units, depth));
            }
            "ADVANCED_FACE" | "FACE_SURFACE" | "FACE" => self.add_face(record, units)?,
            _ => self.add_surface(record, units)?,
        }
        Ok(())
    }

    /// Adds the bounded curves of a set.
    pub fn add_wires(&mut self, set: &Record, units: &Units) -> Read<()> {
        for value in set.list(1)? {
            let member = set.follow(value)?;
            if member.kind.ends_with("CURVE")
                || matches!(member.kind, "B_SPLINE_CURVE_WITH_KNOTS" | "CIRCLE" | "ELLIPSE" | "POLYLINE")
            {
                match units.curve(&member, 0).and_then(|curve| curve.bounded(&member, &Bounds::EMPTY)) {
                    Ok((path, _)) => self.part.add_wire(path, member.number),
                    Err(error) => self.source.skip(member.number, self.name, &error),
                }
            }
        }
        Ok(())
    }

    fn bounds(&self, uses: &[Use]) -> Bounds {
        uses.iter().fold(Bounds::EMPTY, |all, used| all.union(self.part.edge_bounds(used.edge)))
    }

    fn add_face(&mut self, record: &Record, units: &Units) -> Read<()> {
        let (mut uses, mut tips) = (Vec::new(), Bounds::EMPTY);
        for value in record.list(1)? {
            let bound = record.follow(value)?;
            let (ring, first) = (bound.get(1)?, uses.len());
            match ring.kind {
                "EDGE_LOOP" => {
                    for value in ring.list(1)? {
                        uses.extend(self.edge(&ring, value, units, 0)?);
                    }
                }
                "POLY_LOOP" => uses.extend(self.polygon(&ring, units)?),
                "VERTEX_LOOP" => tips = tips.union(Bounds::of([units.point(&ring.get(1)?.get(1)?)?])),
                _ => return ring.fault("a loop is needed here"),
            }
            let reversed = !bound.flag(2)?;
            uses[first..].iter_mut().for_each(|used| used.forward ^= reversed);
        }
        if record.kind == "FACE" {
            let plane = Surface::Plane(self.plane_of(record, &uses)?);
            return record.checked(self.part.add_face(plane, uses, false, record.number));
        }
        let sheet = match self.splines.get(&record.reference(record.value(2)?)?) {
            Some(known) => known.clone(),
            None => {
                let geometry = record.get(2)?;
                let swept = !matches!(geometry.kind, "PLANE" | "CYLINDRICAL_SURFACE");
                let sheet = units.surface(&geometry, &if swept { self.bounds(&uses).union(tips) } else { tips }, 0)?;
                self.splines.extend(geometry.kind.starts_with("B_SPLINE").then(|| (geometry.number, sheet.clone())));
                sheet
            }
        };
        let reversed = record.flag(3)? != sheet.same_sense;
        uses.iter_mut().for_each(|used| used.forward ^= reversed);
        let surface = match sheet.ranges {
            Some(ranges) if uses.is_empty() => rectangle(record, &sheet.surface, ranges)?,
            _ => sheet.surface,
        };
        record.checked(self.part.add_face(surface, uses, true, record.number))
    }

    /// Adds a surface that has bounds of its own.
    fn add_surface(&mut self, record: &Record, units: &Units) -> Read<()> {
        let (mut uses, bounded) = (Vec::new(), record.kind == "CURVE_BOUNDED_SURFACE");
        if bounded {
            for value in record.list(2)? {
                uses.extend(self.part.add_loop(units.segments(&record.follow(value)?, 0, &Cell::new(0))?));
            }
        }
        let sheet = units.surface(&if bounded { record.get(1)? } else { record.clone() }, &self.bounds(&uses), 0)?;
        uses.iter_mut().for_each(|used| used.forward ^= !sheet.same_sense);
        let mut surface = sheet.surface;
        if !bounded || record.flag(3)? {
            surface = sheet.ranges.map_or(Ok(surface.clone()), |ranges| rectangle(record, &surface, ranges))?;
            if let Surface::Free(free) = &surface {
                uses.extend(record.checked(self.part.add_sides(free))?);
            }
        }
        record.checked(self.part.add_face(surface, uses, true, record.number))
    }

    fn plane_of(&self, record: &Record, uses: &[Use]) -> Read<Frame> {
        let corners = |used: &Use| self.part.edges[used.edge].path.ends();
        let origin = uses.first().map_or(DVec3::ZERO, |used| corners(used)[0]);
        let areas = uses.iter().map(corners).map(|[a, b]| (a - origin).cross(b - origin));
        record.checked(Frame::new(
            origin,
            areas.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default(),
            None,
        ))
    }

    /// The sides of a polygon, as new edges that sewing will share.
    fn polygon(&mut self, ring: &Record, units: &Units) -> Read<Vec<Use>> {
        let points = units.points(ring, ring.value(1)?)?;
        let sides = (0..points.len()).map(|i| (Path::Line([points[i], points[(i + 1) % points.len()]]), true));
        Ok(self.part.add_loop(sides.collect()))
    }

    fn vertex(&mut self, edge: &Record, k: usize, units: &Units) -> Read<usize> {
        let number = edge.reference(edge.value(k)?)?;
        if let Some(&known) = self.vertices.get(&number) {
            return Ok(known);
        }
        let vertex = self.part.add_vertex(units.point(&edge.get(k)?.get(1)?)?);
        self.vertices.insert(number, vertex);
        Ok(vertex)
    }

    fn edge(&mut self, parent: &Record, value: &str, units: &Units, depth: usize) -> Read<Option<Use>> {
        if let Some(&known) = self.edges.get(&parent.reference(value)?) {
            return Ok(known);
        }
        let record = parent.follow(value)?;
        if record.kind == "ORIENTED_EDGE" {
            let (inner, along) = (self.edge(&record, record.value(3)?, units, record.deeper(depth)?)?, record.flag(4)?);
            return Ok(inner.map(|used| Use { forward: used.forward == along, ..used }));
        }
        if record.kind != "EDGE_CURVE" {
            return record.fault("an edge with a curve is needed here");
        }
        let (first, second) = (self.vertex(&record, 1, units)?, self.vertex(&record, 2, units)?);
        let curve = units.curve(&record.get(3)?, 0)?;
        let sense = record.flag(4)? == curve.forward;
        let ends = if sense { [first, second] } else { [second, first] };
        let (path, along) =
            record.checked(curve.carrier.edge(ends.map(|end| self.part.vertices[end]), first == second))?;
        let used = (first != second || path.bounds().diagonal() > 0.0).then(|| Use {
            edge: self.part.add_edge(path, if along { ends } else { [ends[1], ends[0]] }),
            forward: sense == along,
        });
        self.edges.insert(record.number, used);
        Ok(used)
    }
}

/// The part of a surface over a box of parameters, as a surface that ends there.
fn rectangle(record: &Record, surface: &Surface, ranges: [[f64; 2]; 2]) -> Read<Surface> {
    let origin = if let Surface::Free(free) = surface { free.origin } else { Origin::Spline };
    Ok(Freeform::surface(record.checked(surface.exact_patch(ranges))?, origin))
}
