//! IGES 5.3 files: which entities stand by themselves, and how subfigures place them.

mod curve;
mod seam;
mod surface;
mod syntax;
mod topology;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use secant_brep::{Part, Source};
use secant_geometry::{DAffine3, DVec3};
pub(super) use syntax::detect;
use syntax::{File, Record};
use topology::Builder;

use super::assembly::{Assembly, Body, Child};
use super::{Contents, Context, Located, Read, ReadError, Skip};

/// The units by their flag, from 1: the file's names for them, ours, and their size in millimetres.
const UNITS: [(&[&str], &str, f64); 11] = [
    (&["IN", "INCH"], "inch", 25.4),
    (&["MM"], "millimetre", 1.0),
    (&[], "", 0.0),
    (&["FT"], "foot", 304.8),
    (&["MI"], "mile", 1_609_344.0),
    (&["M"], "metre", 1e3),
    (&["KM"], "kilometre", 1e6),
    (&["MIL"], "mil", 0.0254),
    (&["UM"], "micrometre", 1e-3),
    (&["CM"], "centimetre", 10.0),
    (&["UIN"], "microinch", 2.54e-5),
];

struct Reader<'a> {
    file: &'a File<'a>,
    /// From the file's coordinates to millimetres.
    scale: DAffine3,
    /// The position among the assemblies of each subfigure definition. The file itself comes first.
    subfigures: FxHashMap<u64, usize>,
    /// Whether the file has no faces, so that its curves are what it is about.
    is_wireframe: bool,
    source: Source,
}

pub(super) fn read(text: &[u8], context: &Context) -> Read<Contents> {
    let file = File::parse(text, context)?;
    let global = file.global();
    let (flag, name) = (global.real_or(14, 1.0)?, global.text(15).to_uppercase());
    let unit = if flag == 3.0 {
        UNITS.iter().find(|unit| unit.0.contains(&name.as_str()))
    } else {
        UNITS.get((flag as usize).wrapping_sub(1))
    };
    let Some(&(_, unit, size)) = unit.filter(|unit| unit.2 > 0.0) else {
        return global.fault(format!("the unit is not known: its flag is {flag} and its name `{name}`"));
    };
    let scale = size / Some(global.real_or(13, 1.0)?).filter(|&scale| scale > 0.0).unwrap_or(1.0);
    let source = Source {
        format: "IGES",
        unit: unit.into(),
        accuracy: global.real_or(19, 0.0)?.abs() * scale,
        skipped: Vec::new(),
    };
    let numbers = || (1..).step_by(2).zip(&file.entries);
    let definitions: Vec<i64> =
        numbers().filter(|(_, entry)| matches!(entry.kind, 308 | 320)).map(|(number, _)| number).collect();
    let subfigures = definitions.iter().enumerate().map(|(k, &number)| (number as u64, k + 1)).collect();
    let is_wireframe = !file.entries.iter().any(|entry| is_face(entry.kind));
    let scale = DAffine3::from_scale(DVec3::splat(scale));
    let mut reader = Reader { file: &file, scale, subfigures, is_wireframe, source };

    let mut owned = FxHashSet::default();
    let is_owner =
        |kind: i64| matches!(kind, 102 | 108 | 118 | 120 | 122 | 130 | 140..=144 | 186 | 308 | 320 | 402 | 510 | 514);
    for record in
        numbers().filter(|(_, entry)| is_owner(entry.kind)).filter_map(|(number, _)| file.record(number)?.ok())
    {
        owned.extend(members(&record).into_iter().flatten());
    }
    // A face that nothing owns is read even if it is marked as dependent, rather than lost.
    let stands_alone =
        |entry: &syntax::Entry| !entry.dependent || matches!(entry.kind, 143 | 144 | 186 | 408 | 420 | 510 | 514);
    let roots: Vec<i64> = numbers()
        .filter(|(number, entry)| !owned.contains(number) && stands_alone(entry))
        .map(|(number, _)| number)
        .collect();
    let mut assemblies = vec![reader.assembly(&global, roots, &global.text(3))?];
    for number in definitions {
        let definition = global.follow(number)?;
        assemblies.push(reader.assembly(&definition, members(&definition)?, &definition.text(2))?);
    }
    Ok(Contents { assemblies, roots: vec![0], references: Vec::new(), source: reader.source, keeps_curves: false })
}

fn is_face(kind: i64) -> bool {
    matches!(kind, 143 | 144 | 510) || surface::is_bounded_surface(kind)
}

/// The entities that this one is made of.
fn members(record: &Record) -> Read<Vec<i64>> {
    let places: Vec<usize> = match (record.entry.kind, record.entry.form) {
        (102, _) | (402, 1 | 7 | 14 | 15) => (2..2 + record.count(1)?).collect(),
        (402, 9) => (3..4 + record.count(2)?).collect(),
        (308 | 320, _) => (4..4 + record.count(3)?).collect(),
        (514, _) => (0..record.count(1)?).map(|i| 2 + 2 * i).collect(),
        (186, _) => [1].into_iter().chain((0..record.count(3)?).map(|i| 4 + 2 * i)).collect(),
        (118 | 120, _) => vec![1, 2],
        (122 | 130 | 144 | 510, _) => vec![1],
        (108 | 140, _) => vec![5],
        (142, _) => vec![3, 4],
        (143, _) => vec![2],
        _ => Vec::new(),
    };
    places.into_iter().map(|k| record.integer(k)).collect()
}

impl<'a> Reader<'a> {
    /// Reads the entities `numbers`. Each solid or shell is a part; the loose faces together are another.
    fn assembly(&mut self, owner: &Record<'a>, numbers: Vec<i64>, name: &str) -> Read<Assembly> {
        let mut assembly = Assembly { name: name.into(), place: owner.place(), ..Assembly::default() };
        let (mut faces, mut curves, mut seen) = (Builder::default(), Vec::new(), FxHashSet::default());
        let mut stack: Vec<_> = numbers.into_iter().rev().map(|number| (number, self.scale)).collect();
        while let Some((number, outer)) = stack.pop() {
            let entry = usize::try_from(number)
                .ok()
                .filter(|number| number % 2 == 1)
                .and_then(|number| self.file.entries.get(number / 2));
            let Some(entry) = entry else { return owner.follow(number).map(|_| assembly) };
            if !seen.insert(number) {
                continue;
            }
            let record = || owner.follow(number);
            let outcome = match (entry.kind, entry.form) {
                (402, 1 | 7 | 14 | 15) => record().and_then(|group| {
                    let map = group.placed(&outer)?;
                    stack.extend(members(&group)?.into_iter().rev().map(|member| (member, map)));
                    Ok(())
                }),
                (408 | 420, _) => record()
                    .and_then(|instance| self.place(&instance, &outer))
                    .map(|child| assembly.children.push(child)),
                (186 | 514, _) => record().and_then(|body| self.add_body(&mut assembly, &body, &outer, (owner, name))),
                (kind, form) if is_face(kind) || matches!((kind, form), (108, 1) | (402, 9)) => {
                    record().and_then(|face| faces.add_face(&face, &outer))
                }
                (136 | 150..=184 | 412 | 414 | 416 | 430, _) => record().and_then(|solid| {
                    solid.fault(
                        "constructive solids, finite elements, arrays and references to other files cannot be read",
                    )
                }),
                (kind, form) => {
                    curves.extend((curve::is_curve(kind, form) && !entry.auxiliary).then_some((number, outer)));
                    Ok(())
                }
            };
            outcome.unwrap_or_else(|error: ReadError| self.source.skip(number as u64, name, &error));
        }
        faces.paint(0, owner.colour());
        assembly.bodies.extend(Body::new(faces.part, name, String::new(), self.source.accuracy));
        if self.is_wireframe {
            let mut wires = Part::default();
            for (number, outer) in curves {
                match owner.follow(number).and_then(|curve| curve.curves(&outer)) {
                    Ok(pieces) => pieces.into_iter().for_each(|(path, _)| wires.add_wire(path, number as u64)),
                    Err(error) => self.source.skip(number as u64, name, &error),
                }
            }
            if !wires.wires.is_empty() {
                assembly.bodies.push(Body { part: Arc::new(wires), name: name.into(), label: String::new() });
            }
        }
        Ok(assembly)
    }

    /// Adds a solid or a shell as a part. It takes the name of its subfigure, else its own, else the file's.
    fn add_body(
        &mut self,
        assembly: &mut Assembly,
        body: &Record<'a>,
        outer: &DAffine3,
        (owner, name): (&Record, &str),
    ) -> Read<()> {
        let own = body.name(if body.entry.kind == 186 { 3 + 2 * body.count(3)? } else { 1 + 2 * body.count(1)? });
        let name = if own.is_empty() || (owner.number > 0 && !name.is_empty()) { name } else { &own };
        let mut builder = Builder::default();
        let outcome = builder.add_shells(body, outer, name, &mut self.source);
        builder.paint(0, owner.colour());
        assembly.bodies.extend(Body::new(builder.part, name, own.clone(), self.source.accuracy));
        outcome
    }

    /// The subfigure that an instance places, and the map between millimetres that places it.
    fn place(&self, instance: &Record, outer: &DAffine3) -> Read<Child> {
        let definition = instance.get(1)?;
        let Some(&child) = self.subfigures.get(&definition.number) else {
            return definition.fault("a subfigure definition is needed here");
        };
        let shift = DVec3::new(instance.real_or(2, 0.0)?, instance.real_or(3, 0.0)?, instance.real_or(4, 0.0)?);
        let factor = instance.real_or(5, 1.0)?;
        let (scale, name) = match instance.entry.kind {
            420 => (DVec3::new(factor, instance.real_or(6, factor)?, instance.real_or(7, factor)?), instance.text(9)),
            _ => (DVec3::splat(factor), instance.name(5)),
        };
        let own = DAffine3::from_translation(shift) * DAffine3::from_scale(scale);
        let map = definition.placed(&(instance.placed(outer)? * own))? * self.scale.inverse();
        Ok(Child { assembly: child, map, name })
    }
}
