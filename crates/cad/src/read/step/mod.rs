//! STEP files (ISO 10303-21 with AP203, AP214 or AP242): products, their representations and how they are placed.

mod curve;
mod solids;
mod surface;
mod syntax;
mod text;
mod topology;
mod units;

use rustc_hash::{FxHashMap, FxHashSet};
use secant_geometry::{DAffine3, DVec3, Frame};
use solids::{Listing, Solid};
use syntax::{File, Record};
use topology::Builder;
use units::Units;

use super::{Assembly, Located, Read, ReadError, unfold};
use crate::model::{Classes, Instance, Source};

/// Only a representation with fewer items than this is searched for a placement, once for each use.
const FEW_ITEMS: usize = 100;

pub(super) fn detect(mut text: &str) -> bool {
    while let Some((_, rest)) = text.trim_start().strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
        text = rest;
    }
    text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n'])
        .get(..12)
        .is_some_and(|start| start.eq_ignore_ascii_case("ISO-10303-21"))
}

fn is_solid(kind: &str) -> bool {
    matches!(kind, "MANIFOLD_SOLID_BREP" | "BREP_WITH_VOIDS" | "FACETED_BREP")
}

fn is_sheet(kind: &str) -> bool {
    matches!(kind, "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL")
}

/// Whether this is a piece of a body. In a representation it repeats a body's faces, unless there is no body.
fn is_stray(kind: &str) -> bool {
    matches!(kind, "ADVANCED_FACE" | "FACE_SURFACE" | "OPEN_SHELL" | "CLOSED_SHELL" | "B_SPLINE_SURFACE_WITH_KNOTS")
}

/// Whether this is a body that is not made of faces on surfaces.
fn is_foreign(kind: &str) -> bool {
    matches!(kind, "TESSELLATED_SOLID" | "TESSELLATED_SHELL" | "CSG_SOLID" | "SOLID_REPLICA")
        || kind.contains("TRIANGULATED")
        || kind.ends_with("_AREA_SOLID")
        || kind.ends_with("_FACE_SOLID")
}

fn is_representation(kind: &str) -> bool {
    kind.ends_with("SHAPE_REPRESENTATION") && kind != "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
}

/// The shape representations of a file. Those that are related without a placement describe one product together.
struct Structure<'a> {
    representations: Vec<(Record<'a>, Units)>,
    positions: FxHashMap<u64, usize>,
    classes: Classes,
    /// The definition and the name of the product that each class describes.
    products: FxHashMap<usize, (u64, String)>,
    assemblies: Vec<Assembly>,
    source: Source,
}

pub(super) fn read(text: &str, parallel: bool) -> Read<(Vec<Instance>, Source)> {
    let file = File::parse(text)?;
    let wanted = |kind: &str| {
        kind.ends_with("REPRESENTATION") || kind.contains("REPRESENTATION_RELATIONSHIP") || kind == "DOCUMENT_FILE"
    };
    let records: Vec<Record> = file.all(wanted).collect();
    let mut structure = Structure::new(&records)?;
    structure.relate(&records)?;
    for document in records.iter().filter(|record| record.kind == "DOCUMENT_FILE") {
        let name = document.text(0);
        if [".stp", ".step"].iter().any(|extension| name.to_lowercase().ends_with(extension)) {
            let cause =
                format!("it refers to the file {name}, and other files are not read: export the assembly as one file");
            structure.source.skip(document.number, "", &ReadError::new(document.place(), cause));
        }
    }
    let count = structure.representations.len();
    let mut members = vec![Vec::new(); count];
    (0..count).for_each(|k| members[structure.classes.of(k)].push(k));
    // Representations of no product are views and annotations, which repeat the products' bodies.
    let (mut order, mut seen): (Vec<usize>, _) = ((0..count).collect(), FxHashSet::default());
    order.sort_by_key(|class| !structure.products.contains_key(class));
    let listings = || order.iter().flat_map(|&class| structure.listings(class, &members[class]));
    let mut ahead = if parallel { solids::ahead(listings()) } else { FxHashMap::default() };
    for &class in &order {
        structure.fill(class, &members[class], &mut seen, &mut ahead)?;
    }
    let mut loose = Assembly::default();
    if structure.assemblies.iter().all(|assembly| assembly.parts.iter().all(|own| own.part.faces.is_empty())) {
        let units = file.all(str::is_empty).find(|record| record.partial("GLOBAL_UNIT_ASSIGNED_CONTEXT").is_some());
        let units = units.map(|context| Units::of(&context)).transpose()?.unwrap_or_default();
        for body in file.all(|kind| is_solid(kind) || is_sheet(kind)).filter(|body| !seen.contains(&body.number)) {
            let name = body.text(0);
            let mut builder = Builder::new(&name, &mut structure.source);
            builder.add(&body, &format!("#{}", body.number), &units, 0);
            loose.add(builder.part, &name, units.accuracy);
            structure.source.unit.clone_from(&units.name);
        }
    }
    let Structure { mut assemblies, source, products, .. } = structure;
    assemblies.push(loose);
    let is_view = |k: usize| !products.is_empty() && !products.contains_key(&k);
    let placed =
        assemblies.iter().enumerate().filter(|&(k, _)| !is_view(k)).flat_map(|(_, assembly)| &assembly.children);
    let mut placed: FxHashSet<usize> = placed.map(|child| child.0).collect();
    for k in (0..count).filter(|&k| is_view(k) && !placed.contains(&k)) {
        assemblies[k].children.retain(|child| is_view(child.0));
    }
    placed.extend(assemblies.iter().flat_map(|assembly| &assembly.children).map(|child| child.0));
    let roots: Vec<usize> = (0..=count).filter(|k| !placed.contains(k)).collect();
    Ok((unfold(&assemblies, &roots)?, source))
}

impl<'a> Structure<'a> {
    fn new(records: &[Record<'a>]) -> Read<Self> {
        let (mut representations, mut contexts) = (Vec::new(), FxHashMap::<&str, Units>::default());
        for record in records.iter().filter(|record| is_representation(record.kind)) {
            let context = record.value(2)?;
            if !contexts.contains_key(context) {
                contexts.insert(
                    context,
                    record.optional(2)?.map(|context| Units::of(&context)).transpose()?.unwrap_or_default(),
                );
            }
            representations.push((record.clone(), contexts[context].clone()));
        }
        Ok(Self {
            positions: representations.iter().enumerate().map(|(k, (record, _))| (record.number, k)).collect(),
            classes: Classes::new(representations.len()),
            products: FxHashMap::default(),
            assemblies: representations
                .iter()
                .map(|(record, _)| Assembly { place: record.place(), ..Assembly::default() })
                .collect(),
            source: Source { format: "STEP", ..Source::default() },
            representations,
        })
    }

    /// The shape representation that attribute `k` refers to, if it is one.
    fn position(&self, record: &Record, k: usize) -> Read<Option<usize>> {
        match self.positions.get(&record.reference(record.value(k)?)?) {
            Some(&position) => Ok(Some(position)),
            None => record.get(k).map(|_| None),
        }
    }

    /// Finds the classes, their products and the placements between them.
    fn relate(&mut self, records: &[Record]) -> Read<()> {
        let of_kind = |kind: &'static str| records.iter().filter(move |record| record.kind == kind);
        for record in of_kind("SHAPE_REPRESENTATION_RELATIONSHIP").chain(of_kind("REPRESENTATION_RELATIONSHIP")) {
            if let (Some(a), Some(b)) = (self.position(record, 2)?, self.position(record, 3)?) {
                self.classes.join(a, b);
            }
        }
        for record in of_kind("SHAPE_DEFINITION_REPRESENTATION") {
            let definition = record.get(0).and_then(|shape| shape.get(2)).ok();
            let definition = definition.filter(|found| {
                matches!(found.kind, "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")
            });
            if let (Ok(Some(k)), Some(definition)) = (self.position(record, 1), definition) {
                let product = definition.get(2).and_then(|formation| formation.get(2));
                let name = product.ok().and_then(|product| {
                    [1, 0].map(|k| product.text(k)).into_iter().find(|name| !name.trim().is_empty())
                });
                self.products.entry(self.classes.of(k)).or_insert((definition.number, name.unwrap_or_default()));
            }
        }
        let mut parents = FxHashMap::default();
        for record in of_kind("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            let usage = record.get(1).and_then(|shape| shape.get(2));
            parents.insert(record.get(0)?.number, usage.and_then(|usage| usage.reference(usage.value(3)?)).ok());
        }
        for record in of_kind("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") {
            let (Some(first), Some(second)) = (self.position(record, 2)?, self.position(record, 3)?) else { continue };
            let (how, units) = (record.get(4)?, [first, second].map(|k| &self.representations[k].1));
            let map = match how.kind {
                "ITEM_DEFINED_TRANSFORMATION" => {
                    // Each item should belong to the representation in the same position, but some files swap them.
                    let own: Vec<&str> = self.representations[first].0.list(1)?.take(FEW_ITEMS).collect();
                    let items = [how.value(2)?, how.value(3)?];
                    let misplaced = own.len() < FEW_ITEMS && own.contains(&items[1]) && !own.contains(&items[0]);
                    let swap =
                        usize::from(misplaced && self.representations[second].0.list(1)?.any(|item| item == items[0]));
                    placement(&how.get(3 - swap)?, units[1])? * placement(&how.get(2 + swap)?, units[0])?.inverse()
                }
                _ => placement(&how, units[1])?,
            };
            let (first, second) = (self.classes.of(first), self.classes.of(second));
            // The component should come first, but some exporters put the assembly there.
            let parent = parents.get(&record.number).copied().flatten();
            if parent.is_some() && self.products.get(&first).map(|product| product.0) == parent {
                self.assemblies[first].children.push((second, map.inverse()));
            } else {
                self.assemblies[second].children.push((first, map));
            }
        }
        Ok(())
    }

    /// The items of a class, in the order in which [`Self::fill`] meets them.
    fn listings(&self, class: usize, members: &[usize]) -> impl Iterator<Item = Listing<'_, 'a>> {
        let product = self.products.get(&class).map(|product| product.1.as_str());
        members.iter().map(|&k| &self.representations[k]).flat_map(move |(representation, units)| {
            let values = representation.list(1).into_iter().flatten();
            values.map(move |value| Listing { representation, value, units, product })
        })
    }

    /// Reads the bodies of a class. Each solid is a part, and may have been built `ahead`; its sheets together are another.
    fn fill(
        &mut self,
        class: usize,
        members: &[usize],
        seen: &mut FxHashSet<u64>,
        ahead: &mut FxHashMap<u64, Solid>,
    ) -> Read<()> {
        let product = self.products.get(&class).map(|product| product.1.as_str());
        let (mut own, mut sheets, mut sets, mut foreign) = (FxHashSet::default(), Vec::new(), Vec::new(), Vec::new());
        let mut strays = Vec::new();
        let mut assembly = std::mem::take(&mut self.assemblies[class]);
        for (record, units) in members.iter().map(|&k| &self.representations[k]) {
            for value in record.list(1)? {
                let item = match record.follow(value) {
                    Ok(item) => item,
                    Err(error) => {
                        self.source.skip(
                            record.reference(value).unwrap_or(record.number),
                            product.unwrap_or(""),
                            &error,
                        );
                        continue;
                    }
                };
                let repeated = !seen.insert(item.number) && product.is_none();
                if repeated || !own.insert(item.number) {
                    continue;
                }
                if is_solid(item.kind) {
                    let listing = Listing { representation: record, value, units, product };
                    let solid = ahead.remove(&item.number).unwrap_or_else(|| Solid::new(listing, &item));
                    assembly.parts.extend(solid.part);
                    self.source.skipped.extend(solid.skipped);
                } else if item.kind == "MAPPED_ITEM" {
                    let source = item.get(1)?;
                    if let Some(child) = self.position(&source, 1)? {
                        let origin = placement(&source.get(0)?, &self.representations[child].1)?;
                        assembly
                            .children
                            .push((self.classes.of(child), placement(&item.get(2)?, units)? * origin.inverse()));
                    }
                    continue;
                } else if is_sheet(item.kind) {
                    sheets.push((record, value, units));
                } else if matches!(item.kind, "GEOMETRIC_SET" | "GEOMETRIC_CURVE_SET")
                    && (product.is_some() || self.products.is_empty())
                {
                    sheets.extend((item.kind == "GEOMETRIC_SET").then_some((record, value, units)));
                    sets.push((item, units));
                } else {
                    strays.extend(is_stray(item.kind).then_some((record, value, units)));
                    foreign.extend(is_foreign(item.kind).then_some(item));
                    continue;
                }
                self.source.accuracy = self.source.accuracy.max(units.accuracy);
                self.source.unit.clone_from(&units.name);
            }
        }
        if product.is_some() && assembly.parts.is_empty() && sheets.is_empty() {
            sheets = strays;
        }
        let (name, accuracy) = (product.unwrap_or(""), self.source.accuracy);
        let mut builder = Builder::new(name, &mut self.source);
        sheets.into_iter().for_each(|(record, value, units)| builder.add(record, value, units, 0));
        assembly.add(builder.part, name, accuracy);
        if assembly.parts.is_empty() {
            for item in foreign.iter().filter(|_| product.is_some() || self.products.is_empty()) {
                let error = ReadError::new(item.place(), "only bodies made of faces on surfaces can be read");
                self.source.skip(item.number, name, &error);
            }
            let mut builder = Builder::new(name, &mut self.source);
            sets.iter().try_for_each(|(set, units)| builder.add_wires(set, units))?;
            assembly.add(builder.part, name, accuracy);
        }
        self.assemblies[class] = assembly;
        Ok(())
    }
}

/// The map that a placement or a Cartesian transformation operator stands for.
fn placement(record: &Record, units: &Units) -> Read<DAffine3> {
    if record.kind != "CARTESIAN_TRANSFORMATION_OPERATOR_3D" {
        let Frame { origin, x, y, z } = units.placement(record)?;
        return Ok(DAffine3::from_cols(x, y, z, origin));
    }
    // Files differ in how many names come first.
    let first = record.values.len().saturating_sub(5);
    let direction = |k: usize| record.optional(first + k)?.map(|direction| Units::direction(&direction)).transpose();
    let frame = record.checked(Frame::new(
        units.point(&record.get(first + 2)?)?,
        direction(4)?.unwrap_or(DVec3::Z),
        direction(0)?,
    ))?;
    let scale = if record.value(first + 3)? == "$" { 1.0 } else { record.number(first + 3)? };
    let y = if direction(1)?.is_some_and(|y| y.dot(frame.y) < 0.0) { -frame.y } else { frame.y };
    Ok(DAffine3::from_cols(frame.x * scale, y * scale, frame.z * scale, frame.origin))
}
