//! Trimmed surfaces and boundary representations of IGES 5.3.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use secant_geometry::DAffine3;

use super::surface::Sheet;
use super::syntax::Record;
use crate::model::{Part, Source, Use};
use crate::read::carrier::{Carrier, composite};
use crate::read::{Located, Read};
use crate::shape::{Path, Surface};

/// A part under construction.
#[derive(Default)]
pub(super) struct Builder<'a> {
    pub part: Part,
    /// Vertex and edge lists, which are long and asked for often.
    lists: FxHashMap<i64, Rc<Record<'a>>>,
    /// B-spline surfaces, which many faces may share, each with the map that it was read under.
    splines: FxHashMap<i64, (DAffine3, Surface)>,
    vertices: FxHashMap<(i64, i64), usize>,
    edges: FxHashMap<(i64, i64), Use>,
}

/// A boundary's curves in space, and the first of its curves in the surface's parameters.
type Boundary<'a> = (Vec<(Path, bool)>, Option<Record<'a>>);

impl<'a> Builder<'a> {
    /// Adds the faces of a solid or a shell. What cannot be read is noted as skipped.
    pub fn add_shells(&mut self, record: &Record<'a>, outer: &DAffine3, name: &str, source: &mut Source) -> Read<()> {
        let map = record.placed(outer)?;
        if record.entry.kind == 186 {
            for k in [1].into_iter().chain((0..record.count(3)?).map(|i| 4 + 2 * i)) {
                let shell = record.get(k)?;
                if shell.entry.kind != 514 {
                    return shell.fault("a shell is needed here");
                }
                self.add_shells(&shell, &map, name, source)?;
            }
            return Ok(());
        }
        for k in (0..record.count(1)?).map(|i| 2 + 2 * i) {
            if let Err(error) = record.get(k).and_then(|face| self.add_face(&face, &map)) {
                source.skip(record.integer(k)?.unsigned_abs(), name, &error);
            }
        }
        Ok(())
    }

    /// Adds a face, a trimmed or bounded surface, or a surface by itself.
    pub fn add_face(&mut self, record: &Record<'a>, outer: &DAffine3) -> Read<()> {
        let (map, kind) = (record.placed(outer)?, record.entry.kind);
        let sheet = match kind {
            143 => self.surface(record, 2, &map)?,
            144 | 510 => self.surface(record, 1, &map)?,
            402 => record.get(3)?.surface(&map, 0)?,
            _ => record.surface(outer, 0)?,
        };
        let (mut uses, mut boundaries) = (Vec::new(), Vec::new());
        let mut has_outer = true;
        match kind {
            510 => {
                for k in 0..record.count(2)? {
                    self.add_ring(&record.get(4 + k)?, &map, &mut uses)?;
                }
                uses.iter_mut().for_each(|used| used.forward ^= !sheet.same_sense);
            }
            144 => {
                let outline = record.optional(4)?;
                has_outer = outline.is_some();
                let holes = (0..record.count(3)?).map(|k| record.get(5 + k)).collect::<Read<Vec<_>>>()?;
                boundaries =
                    outline.iter().chain(&holes).map(|curve| on_surface(curve, &sheet, &map)).collect::<Read<_>>()?;
            }
            143 => {
                boundaries =
                    (0..record.count(3)?).map(|k| boundary(&record.get(4 + k)?, &sheet, &map)).collect::<Read<_>>()?
            }
            108 => boundaries.push((record.get(5)?.curves(&map)?, None)),
            402 => {
                for k in 0..=record.count(2)? {
                    let plane = record.get(3 + k)?;
                    boundaries.push((plane.get(5)?.curves(&plane.placed(&map)?)?, None));
                }
            }
            _ => {}
        }
        // Only a surface without an open side needs to be told which side of its boundary is the face.
        let domain = sheet.surface.domain();
        let needs_sense = (0..2).all(|axis| domain.closed[axis] || domain.pole[axis] == [true; 2]);
        let oriented = kind == 510 || boundaries.iter().all(|boundary| boundary.1.is_some());
        for (k, (curves, twin)) in boundaries.into_iter().enumerate() {
            let left = twin.filter(|_| needs_sense).map(|twin| sheet.encloses_left(&twin, &curves)).transpose()?;
            let reversed = left.is_some_and(|left| left != (k == 0 && has_outer));
            uses.extend(
                self.part.add_loop(curves).into_iter().map(|used| Use { forward: used.forward != reversed, ..used }),
            );
        }
        if let (Surface::Free(free), false) = (&sheet.surface, has_outer) {
            uses.extend(record.checked(self.part.add_sides(free))?);
        }
        record.checked(self.part.add_face(sheet.surface, uses, oriented, record.number))
    }

    /// The surface that parameter `k` refers to.
    fn surface(&mut self, record: &Record, k: usize, map: &DAffine3) -> Read<Sheet> {
        let number = record.integer(k)?;
        if let Some((_, known)) = self.splines.get(&number).filter(|known| known.0 == *map) {
            return Ok(Sheet::scaled(known.clone(), [1.0; 2]));
        }
        let geometry = record.get(k)?;
        let sheet = geometry.surface(map, 0)?;
        self.splines.extend((geometry.entry.kind == 128).then(|| (number, (*map, sheet.surface.clone()))));
        Ok(sheet)
    }

    /// The list that parameter `k` refers to, and where the item that the next parameter numbers starts in it.
    fn item(&mut self, record: &Record<'a>, k: usize, kind: i64, width: usize) -> Read<(Rc<Record<'a>>, usize)> {
        let number = record.integer(k)?;
        let list = match self.lists.get(&number) {
            Some(list) => list.clone(),
            None => self.lists.entry(number).insert_entry(record.get(k)?.into()).get().clone(),
        };
        match usize::try_from(record.integer(k + 1)?) {
            _ if list.entry.kind != kind => list.fault(format!("a list of type {kind} is needed here")),
            Ok(index) if (1..=list.count(1)?).contains(&index) => Ok((list, 2 + width * (index - 1))),
            _ => record.fault(format!(
                "it asks for item {} of entity {number}, which has {}",
                record.integer(k + 1)?,
                list.count(1)?
            )),
        }
    }

    fn vertex(&mut self, record: &Record<'a>, k: usize, map: &DAffine3) -> Read<usize> {
        let key = (record.integer(k)?, record.integer(k + 1)?);
        if !self.vertices.contains_key(&key) {
            let (list, at) = self.item(record, k, 502, 3)?;
            self.vertices.insert(key, self.part.add_vertex(map.transform_point3(list.point(at)?)));
        }
        Ok(self.vertices[&key])
    }

    fn edge(&mut self, ring: &Record<'a>, k: usize, map: &DAffine3) -> Read<Use> {
        let key = (ring.integer(k)?, ring.integer(k + 1)?);
        if !self.edges.contains_key(&key) {
            let (list, at) = self.item(ring, k, 504, 5)?;
            let (ends, curve) = ([self.vertex(&list, at + 1, map)?, self.vertex(&list, at + 3, map)?], list.get(at)?);
            let mut pieces = curve.curves(map)?;
            let whole = if pieces.len() == 1 {
                pieces.swap_remove(0).0
            } else {
                Path::Spline(curve.checked(composite(&pieces))?)
            };
            let (points, [first, last]) = (ends.map(|end| self.part.vertices[end]), whole.ends());
            let misses = [
                first.distance(points[0]) + last.distance(points[1]),
                first.distance(points[1]) + last.distance(points[0]),
            ];
            // The curve should run from vertex to vertex, but some run the other way, or further.
            let (path, forward) = if misses[0].min(misses[1]) <= 1e-2 * whole.bounds().diagonal() {
                (whole, ends[0] == ends[1] || misses[0] <= misses[1])
            } else {
                curve.checked(Carrier::of(whole).0.edge(points, ends[0] == ends[1]))?
            };
            self.edges.insert(
                key,
                Use { edge: self.part.add_edge(path, if forward { ends } else { [ends[1], ends[0]] }), forward },
            );
        }
        Ok(self.edges[&key])
    }

    fn add_ring(&mut self, ring: &Record<'a>, map: &DAffine3, uses: &mut Vec<Use>) -> Read<()> {
        if ring.entry.kind != 508 {
            return ring.fault("a loop is needed here");
        }
        let mut at = 2;
        for _ in 0..ring.count(1)? {
            if ring.integer(at)? == 0 {
                let used = self.edge(ring, at + 1, map)?;
                uses.push(Use { forward: used.forward == (ring.integer(at + 3)? != 0), ..used });
            }
            at += 5 + 2 * ring.count(at + 4)?;
        }
        Ok(())
    }
}

/// A curve on a surface (type 142). The curve in space is preferred, since the neighbouring face has it too.
fn on_surface<'a>(record: &Record<'a>, sheet: &Sheet, outer: &DAffine3) -> Read<Boundary<'a>> {
    if record.entry.kind != 142 {
        return record.fault("a curve on a surface is needed here");
    }
    let twin = record.optional(3);
    let in_space = record.get(4).and_then(|curve| curve.curves(&record.placed(outer)?));
    match (in_space, twin) {
        (Ok(curves), twin) => Ok((curves, twin.ok().flatten())),
        (Err(_), Ok(Some(twin))) => Ok((sheet.lifted(&twin)?, Some(twin))),
        (Err(error), _) => Err(error),
    }
}

/// A boundary (type 141).
fn boundary<'a>(record: &Record<'a>, sheet: &Sheet, outer: &DAffine3) -> Read<Boundary<'a>> {
    if record.entry.kind != 141 {
        return record.fault("a boundary is needed here");
    }
    let (map, mut curves, mut at) = (record.placed(outer)?, Vec::new(), 5);
    for _ in 0..record.count(4)? {
        let twins = record.count(at + 2)?;
        match record.optional(at)? {
            Some(curve) if record.integer(at + 1)? == 2 => {
                curves.extend(curve.curves(&map)?.into_iter().rev().map(|(path, forward)| (path, !forward)))
            }
            Some(curve) => curves.extend(curve.curves(&map)?),
            None => (0..twins)
                .try_for_each(|k| sheet.lifted(&record.get(at + 3 + k)?).map(|lifted| curves.extend(lifted)))?,
        }
        at += 3 + twins;
    }
    Ok((curves, None))
}
