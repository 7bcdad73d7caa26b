//! Curves as the lines, arcs, circles and splines of a DXF R2000 drawing.

use std::f64::consts::TAU;
use std::fmt::{Display, Write};

use secant_geometry::graph::Graph;
use secant_geometry::{DAffine3, DVec3, Frame, NurbsCurve};

use super::form::{Form, form};
use super::{layers, real};

/// The handles of the block records of model space and paper space, and of the root dictionary.
const SPACES: [(&str, usize); 2] = [("*Model_Space", 1), ("*Paper_Space", 2)];
const DICTIONARY: usize = 3;

struct Drawing {
    text: String,
    /// The last handle given out.
    handle: usize,
}

impl Drawing {
    fn pair(&mut self, code: u32, value: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{code:>3}\n{value}\n");
    }

    fn pairs(&mut self, pairs: &[(u32, &str)]) {
        pairs.iter().for_each(|&(code, value)| self.pair(code, value));
    }

    fn point(&mut self, code: u32, point: DVec3) {
        (0..3).for_each(|axis| self.pair(code + 10 * axis, real(point[axis as usize])));
    }

    /// Starts an object that has the given `handle`, or else a new one.
    fn object(&mut self, kind: &str, handle: Option<usize>, owner: usize) -> usize {
        self.handle += usize::from(handle.is_none());
        let handle = handle.unwrap_or(self.handle);
        self.pair(0, kind);
        self.pair(5, format_args!("{handle:X}"));
        self.pair(330, format_args!("{owner:X}"));
        handle
    }

    fn entity(&mut self, kind: &str, owner: usize, layer: &str, class: &str) {
        self.object(kind, None, owner);
        self.pairs(&[(100, "AcDbEntity"), (8, layer), (100, class)]);
    }

    /// A table whose records differ only in their names and handles.
    fn table(&mut self, kind: &str, class: &str, records: &[(&str, Option<usize>)], rest: &[(u32, &str)]) {
        self.handle += 1;
        let table = self.handle;
        self.pairs(&[
            (0, "TABLE"),
            (2, kind),
            (5, &format!("{table:X}")),
            (330, "0"),
            (100, "AcDbSymbolTable"),
            (70, &records.len().to_string()),
        ]);
        if kind == "DIMSTYLE" {
            self.pair(100, "AcDbDimStyleTable");
        }
        for &(name, handle) in records {
            self.object(kind, handle, table);
            self.pairs(&[(100, "AcDbSymbolTableRecord"), (100, class), (2, name), (70, "0")]);
            self.pairs(rest);
        }
        self.pair(0, "ENDTAB");
    }

    fn curve(&mut self, curve: &NurbsCurve, layer: &str, tolerance: f64) {
        let owner = SPACES[0].1;
        match form(curve, tolerance) {
            Form::Line([start, end]) => {
                self.entity("LINE", owner, layer, "AcDbLine");
                self.point(10, start);
                self.point(11, end);
            }
            Form::Arc { frame, radius, turn } => {
                // An arc is given in axes that follow from its normal, which is best the drawing's own.
                let z = if frame.z.truncate().length() < 1e-9 { DVec3::Z } else { frame.z };
                let x = if z.truncate().abs().max_element() < 1.0 / 64.0 { DVec3::Y } else { DVec3::Z }
                    .cross(z)
                    .normalize();
                let axes = Frame { origin: DVec3::ZERO, x, y: z.cross(x), z };
                self.entity(if turn == TAU { "CIRCLE" } else { "ARC" }, owner, layer, "AcDbCircle");
                self.point(10, axes.local(frame.origin));
                self.pair(40, real(radius));
                self.point(210, z);
                if turn != TAU {
                    let start =
                        axes.local(frame.x).truncate().to_angle() - if z.dot(frame.z) < 0.0 { turn } else { 0.0 };
                    self.pair(100, "AcDbArc");
                    self.pair(50, real(start.to_degrees().rem_euclid(360.0)));
                    self.pair(51, real((start + turn).to_degrees().rem_euclid(360.0)));
                }
            }
            Form::Spline => {
                self.entity("SPLINE", owner, layer, "AcDbSpline");
                let flags = if curve.weights().is_some() { 4 } else { 0 };
                for (code, count) in (70..).zip([flags, curve.degree(), curve.knots().len(), curve.points().len(), 0]) {
                    self.pair(code, count);
                }
                curve.knots().iter().for_each(|&knot| self.pair(40, real(knot)));
                curve.weights().into_iter().flatten().for_each(|&weight| self.pair(41, real(weight)));
                curve.points().iter().for_each(|&point| self.point(10, point));
            }
        }
    }
}

/// The text of a DXF file. A section is drawn in the axes of its first plane, which is at height 0.
pub fn dxf(graph: &Graph, planes: &[Frame]) -> String {
    let (layers, mut file) = (layers(graph, planes), Drawing { text: String::new(), handle: DICTIONARY });
    file.pairs(&[(0, "SECTION"), (2, "CLASSES"), (0, "ENDSEC"), (0, "SECTION"), (2, "TABLES")]);
    let names: Vec<_> =
        ["0"].into_iter().chain(layers.iter().map(|layer| layer.name.as_str())).map(|name| (name, None)).collect();
    file.table("VPORT", "", &[], &[]);
    let solid = [(3, ""), (72, "65"), (73, "0"), (40, "0.0")];
    file.table(
        "LTYPE",
        "AcDbLinetypeTableRecord",
        &["ByBlock", "ByLayer", "Continuous"].map(|name| (name, None)),
        &solid,
    );
    file.table("LAYER", "AcDbLayerTableRecord", &names, &[(62, "7"), (6, "Continuous"), (390, "0")]);
    file.table("STYLE", "AcDbTextStyleTableRecord", &[("Standard", None)], &[(40, "0.0"), (41, "1.0"), (3, "txt")]);
    ["VIEW", "UCS"].into_iter().for_each(|kind| file.table(kind, "", &[], &[]));
    file.table("APPID", "AcDbRegAppTableRecord", &[("ACAD", None)], &[]);
    file.table("DIMSTYLE", "", &[], &[]);
    file.table("BLOCK_RECORD", "AcDbBlockTableRecord", &SPACES.map(|(name, handle)| (name, Some(handle))), &[]);
    file.pairs(&[(0, "ENDSEC"), (0, "SECTION"), (2, "BLOCKS")]);
    for (name, handle) in SPACES {
        file.entity("BLOCK", handle, "0", "AcDbBlockBegin");
        file.pairs(&[(2, name), (70, "0"), (10, "0.0"), (20, "0.0"), (30, "0.0"), (3, name), (1, "")]);
        file.entity("ENDBLK", handle, "0", "AcDbBlockEnd");
    }
    file.pairs(&[(0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")]);
    let map = planes
        .first()
        .map_or(DAffine3::IDENTITY, |plane| DAffine3::from_cols(plane.x, plane.y, plane.z, plane.origin).inverse());
    for layer in &layers {
        layer.curves.iter().for_each(|curve| file.curve(&curve.spline.transformed(&map), &layer.name, graph.tolerance));
        for &point in &layer.points {
            file.entity("POINT", SPACES[0].1, &layer.name, "AcDbPoint");
            file.point(10, map.transform_point3(point));
        }
    }
    file.pairs(&[(0, "ENDSEC"), (0, "SECTION"), (2, "OBJECTS")]);
    file.object("DICTIONARY", Some(DICTIONARY), 0);
    file.pairs(&[(100, "AcDbDictionary"), (3, "ACAD_GROUP"), (350, &format!("{:X}", file.handle + 1))]);
    file.object("DICTIONARY", None, DICTIONARY);
    file.pairs(&[(100, "AcDbDictionary"), (0, "ENDSEC"), (0, "EOF")]);
    let mut header = Drawing { text: String::new(), handle: 0 };
    header.pairs(&[
        (0, "SECTION"),
        (2, "HEADER"),
        (9, "$ACADVER"),
        (1, "AC1015"),
        (9, "$HANDSEED"),
        (5, &format!("{:X}", file.handle + 1)),
    ]);
    header.pairs(&[(9, "$INSUNITS"), (70, "4"), (9, "$MEASUREMENT"), (70, "1"), (0, "ENDSEC")]);
    header.text + &file.text
}
