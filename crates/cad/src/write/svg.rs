//! Sections as an SVG drawing at true scale: a unit is a millimetre, and each slice is a layer.

use std::f64::consts::PI;

use rustc_hash::FxHashMap;
use secant_geometry::graph::{Branch, Graph};
use secant_geometry::{Bounds, DVec3, DVec4, Frame};

use super::form::{Form, form};
use super::layers;
use crate::shape::{lerp, spline};

/// Draws the curves of one plane. SVG's y runs down the page, so the plane's is turned over.
struct Pen<'a> {
    plane: &'a Frame,
    tolerance: f64,
    path: String,
}

impl Pen<'_> {
    /// A length, to a tenth of the tolerance and at least to a tenth of a micrometre.
    fn number(&self, value: f64) -> String {
        let text = format!("{value:.*}", (1.0 - self.tolerance.log10()).ceil().clamp(4.0, 15.0) as usize);
        Some(text.trim_end_matches('0').trim_end_matches('.')).filter(|&text| text != "-0").unwrap_or("0").to_owned()
    }

    fn pair(&self, point: DVec3) -> [String; 2] {
        [self.plane.local(point).x, -self.plane.local(point).y].map(|value| self.number(value))
    }

    fn command(&mut self, start: &str, points: &[DVec3]) {
        let pairs: Vec<String> = points.iter().map(|&point| self.pair(point).join(" ")).collect();
        self.path.extend([start, &pairs.join(" ")]);
    }

    /// Cubics that follow a Bézier span over a range, which may run backwards.
    fn cubics(&mut self, span: &[DVec4], range: [f64; 2], reach: f64, depth: u32) {
        let ([(a, da), (b, db)], third) = (range.map(|t| spline::on_bezier(span, t)), (range[1] - range[0]) / 3.0);
        let cubic = [a, a + da * third, b - db * third, b];
        let off = |share: f64| {
            crate::shape::bernstein::horner(&cubic, share).distance(spline::on_bezier(span, lerp(range, share)).0)
        };
        if depth < 10 && [0.3, 0.5, 0.7].into_iter().any(|share| off(share) > reach) {
            self.cubics(span, [range[0], lerp(range, 0.5)], reach, depth + 1);
            self.cubics(span, [lerp(range, 0.5), range[1]], reach, depth + 1);
        } else {
            self.command("C", &cubic[1..]);
        }
    }

    /// Draws a curve on from its start, or from its end if it is `backwards`.
    fn curve(&mut self, curve: &Branch, backwards: bool) {
        match form(&curve.spline, self.tolerance) {
            Form::Line(ends) => self.command("L", &[ends[usize::from(!backwards)]]),
            Form::Arc { frame, radius, turn } => {
                let (size, sweep) = (self.number(radius), u8::from((frame.z.dot(self.plane.z) < 0.0) != backwards));
                // An arc of nearly half a turn is ill defined by its ends and its radius.
                let pieces = (turn / (0.6 * PI)).ceil();
                for k in 1..=pieces as u32 {
                    let angle = turn * if backwards { pieces - f64::from(k) } else { f64::from(k) } / pieces;
                    self.command(
                        &format!("A{size} {size} 0 0 {sweep} "),
                        &[frame.point(DVec3::new(angle.cos(), angle.sin(), 0.0) * radius)],
                    );
                }
            }
            Form::Spline => {
                let (mut spans, reach): (Vec<_>, _) = (
                    spline::beziers(&curve.spline).collect(),
                    self.tolerance.min(1e-5 * curve.length).max(1e-7 * curve.length),
                );
                if backwards {
                    spans.reverse();
                }
                spans
                    .iter()
                    .for_each(|(_, span)| self.cubics(span, if backwards { [1.0, 0.0] } else { [0.0, 1.0] }, reach, 0));
            }
        }
    }

    /// Draws curves as chains, so that a closed section is a closed path.
    fn chains(&mut self, curves: &[&Branch]) {
        let mut around = FxHashMap::<usize, Vec<(usize, bool)>>::default();
        for (k, ends) in curves.iter().enumerate().filter_map(|(k, curve)| Some((k, curve.ends?))) {
            (0..2).for_each(|end| around.entry(ends[end]).or_default().push((k, end == 1)));
        }
        let starts = || (0..curves.len()).flat_map(|k| [(k, false), (k, true)]);
        let vertex = |(k, at_end): (usize, bool)| curves[k].ends.map(|ends| ends[usize::from(at_end)]);
        let mut drawn = vec![false; curves.len()];
        for first in
            starts().filter(|&start| vertex(start).is_some_and(|vertex| around[&vertex].len() % 2 == 1)).chain(starts())
        {
            if drawn[first.0] {
                continue;
            }
            let spline = &curves[first.0].spline;
            self.command("M", &[spline.point(spline.domain()[usize::from(first.1)])]);
            let (mut next, mut reached) = (Some(first), None);
            while let Some((k, backwards)) = next {
                self.curve(curves[k], backwards);
                (drawn[k], reached) = (true, vertex((k, !backwards)));
                next = reached.and_then(|vertex| around[&vertex].iter().copied().find(|&(k, _)| !drawn[k]));
            }
            self.path.extend((reached == vertex(first)).then_some('Z'));
        }
    }
}

/// The text of an SVG file of a section, with each slice in the axes of its plane.
pub fn svg(graph: &Graph, planes: &[Frame]) -> String {
    let (layers, mut bounds, mut body) = (layers(graph, planes), Bounds::EMPTY, String::new());
    for (layer, plane) in layers.iter().zip(planes) {
        let points = layer.curves.iter().flat_map(|curve| curve.spline.points()).chain(&layer.points);
        bounds = bounds.union(Bounds::of(points.map(|&point| plane.local(point) * DVec3::new(1.0, -1.0, 0.0))));
    }
    let bounds = if bounds.min.is_finite() { bounds } else { Bounds::of([DVec3::ZERO]) };
    let stroke = if bounds.diagonal() > 0.0 { 1e-3 * bounds.diagonal() } else { 0.1 };
    for (layer, plane) in layers.iter().zip(planes) {
        let mut pen = Pen { plane, tolerance: graph.tolerance, path: String::new() };
        pen.chains(&layer.curves);
        body += &format!("<g id=\"{0}\" inkscape:groupmode=\"layer\" inkscape:label=\"{0}\">\n", layer.name);
        body.extend((!pen.path.is_empty()).then(|| format!("<path d=\"{}\"/>\n", pen.path)));
        body.extend(
            layer
                .points
                .iter()
                .map(|&point| pen.pair(point))
                .map(|[x, y]| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{}\"/>\n", pen.number(stroke))),
        );
        body += "</g>\n";
    }
    let (corner, size) = (bounds.min - 10.0 * stroke, bounds.max - bounds.min + 20.0 * stroke);
    let pen = Pen { plane: &Frame::WORLD, tolerance: graph.tolerance, path: String::new() };
    let [left, top, width, height, stroke] =
        [corner.x, corner.y, size.x, size.y, stroke].map(|value| pen.number(value));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" \
         width=\"{width}mm\" height=\"{height}mm\" viewBox=\"{left} {top} {width} {height}\" \
         fill=\"none\" stroke=\"#000\" stroke-width=\"{stroke}\" stroke-linejoin=\"round\">\n{body}</svg>\n"
    )
}
