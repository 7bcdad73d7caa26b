//! A picture of the parameter domains: one row for each operand, one square for each shape that the result mentions.

use std::collections::BTreeMap;

use secant_geometry::DVec3;

use super::{Word, printable, sample};
use crate::{Face, Report};

const SIDE: f64 = 320.0;
const MARGIN: f64 = 48.0;
const COLUMNS: usize = 6;

const STYLE: &str = "text{font:12px sans-serif;fill:#333}polyline{fill:none;stroke-width:2;stroke-linejoin:round}\
.domain{fill:#f6f7f9;stroke:#889}.crossing{stroke:#d6336c}.tangent{stroke:#e08600}.coincident{stroke:#0c8f6a}\
circle{fill:#fff;stroke:#222;stroke-width:1.5}.unresolved{fill:#f003;stroke:#c00;stroke-dasharray:4 3}";

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Where parameters are drawn in the square of their shape. A curve's lie along the middle.
fn position(face: &Face, at: [f64; 2]) -> [f64; 2] {
    let share = |k: usize| face.domain.get(k).map_or(0.5, |[start, end]| (at[k] - start) / (end - start));
    [SIDE * share(0), SIDE * (1.0 - share(1))]
}

fn frame(side: usize, index: usize, face: &Face) -> String {
    let name = face.name.iter().chain(&face.part).map(|name| format!(" {}", escaped(name))).collect::<String>();
    let (top, height) = if face.domain.len() == 1 { (SIDE / 2.0 - 4.0, 8.0) } else { (0.0, SIDE) };
    let mut text = format!(r#"<rect class="domain" y="{top}" width="{SIDE}" height="{height}"/>"#);
    text += &format!(r#"<text y="{}">{} {index}{name}</text>"#, top - 8.0, ["A", "B"][side]);
    let below = top + height + 16.0;
    let spots = [[(0.0, below, "start"), (SIDE, below, "end")], [(-5.0, SIDE, "end"), (-5.0, 10.0, "end")]];
    for (value, (x, y, anchor)) in face.domain.iter().flatten().zip(spots.as_flattened()) {
        let value: f64 = format!("{value:.2e}").parse().unwrap_or(*value);
        text += &format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{value}</text>"#);
    }
    text + "\n"
}

/// The drawing in each square of one operand.
fn squares(report: &Report, side: usize) -> BTreeMap<usize, String> {
    let faces = &report.faces[side];
    let mut squares: BTreeMap<_, _> = faces.iter().map(|(index, face)| (index, frame(side, index, face))).collect();
    let mut draw = |index: usize, element: &dyn Fn(&Face) -> String| {
        if let (Some(square), Some(face)) = (squares.get_mut(&index), faces.get(index)) {
            *square += &(element(face) + "\n");
        }
    };
    for region in report.graph.unresolved.iter().map(|pair| &pair.on[side]) {
        draw(region.index, &|face| {
            let [[left, bottom], [right, top]] = [0, 1].map(|end| position(face, region.ranges.map(|r| r[end])));
            let (width, height) = ((right - left).max(2.0), (bottom - top).max(2.0));
            format!(r#"<rect class="unresolved" x="{left:.2}" y="{top:.2}" width="{width:.2}" height="{height:.2}"/>"#)
        });
    }
    for curve in &report.graph.curves {
        for pcurve in &curve.on[side].pcurves {
            draw(curve.on[side].index, &|face| {
                let shortest = face.domain.iter().map(|[start, end]| end - start).fold(f64::INFINITY, f64::min);
                let pair = |p: DVec3| position(face, [p.x, p.y]).map(|x| format!("{x:.2}")).join(",");
                let points: Vec<_> = sample::polyline(pcurve, 0.05 * shortest / SIDE).into_iter().map(pair).collect();
                format!(r#"<polyline class="{}" points="{}"/>"#, curve.contact.word(), points.join(" "))
            });
        }
    }
    for vertex in &report.graph.vertices {
        draw(vertex.on[side].index, &|face| {
            let [x, y] = position(face, vertex.on[side].at);
            format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="3"><title>{}</title></circle>"#, vertex.kind.word())
        });
    }
    squares
}

/// Both operands' parameter domains with their curves, vertices and unresolved regions.
pub fn domains_svg(report: &Report) -> String {
    let sides = [0, 1].map(|side| squares(report, side));
    let side_by_side = sides.iter().all(|squares| squares.len() <= 1);
    let (mut body, mut next, mut extent) = (String::new(), 0, [1, 1]);
    for squares in &sides {
        for square in squares.values() {
            let cell = [next % COLUMNS, next / COLUMNS];
            let [x, y] = cell.map(|k| k as f64 * (SIDE + 2.0 * MARGIN) + MARGIN);
            body += &format!("<g transform=\"translate({x} {y})\">\n{square}</g>\n");
            extent = [0, 1].map(|k| extent[k].max(cell[k] + 1));
            next += 1;
        }
        next = if side_by_side { next } else { next.next_multiple_of(COLUMNS) };
    }
    if body.is_empty() {
        body = format!("<text x=\"{MARGIN}\" y=\"{MARGIN}\">The intersection is empty.</text>\n");
    }
    let [width, height] = extent.map(|k| k as f64 * (SIDE + 2.0 * MARGIN));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}
