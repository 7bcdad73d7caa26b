//! Curves as an AP214 wireframe: one curve set for each layer.

use std::f64::consts::TAU;

use secant_geometry::graph::Graph;
use secant_geometry::{DVec3, Frame, NurbsCurve};

use super::form::{Form, form};
use super::{layers, real, reals};

const HEADER: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('Intersection curves'),'2;1');
FILE_NAME('','',(''),(''),'Secant','Secant','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
";

struct Entities {
    text: String,
    count: usize,
}

impl Entities {
    /// Adds an entity, with lines of moderate length, and returns a reference to it.
    fn add(&mut self, body: &str) -> String {
        self.count += 1;
        let (name, mut column) = (format!("#{}", self.count), 0);
        self.text.extend([&name, "="]);
        for piece in body.split_inclusive(',') {
            if column > 0 && column + piece.len() > 100 {
                self.text.push('\n');
                column = 0;
            }
            self.text.push_str(piece);
            column += piece.len();
        }
        self.text.push_str(";\n");
        name
    }

    fn point(&mut self, point: DVec3) -> String {
        self.add(&format!("CARTESIAN_POINT('',({}))", reals(point.to_array())))
    }

    fn direction(&mut self, direction: DVec3) -> String {
        self.add(&format!("DIRECTION('',({}))", reals(direction.to_array())))
    }

    fn trimmed(&mut self, basis: &str, end: f64) -> String {
        self.add(&format!(
            "TRIMMED_CURVE('',{basis},(PARAMETER_VALUE(0.)),(PARAMETER_VALUE({})),.T.,.PARAMETER.)",
            real(end)
        ))
    }

    fn curve(&mut self, curve: &NurbsCurve, tolerance: f64) -> String {
        match form(curve, tolerance) {
            Form::Line([start, end]) => {
                let (origin, direction) = (self.point(start), self.direction((end - start).normalize_or(DVec3::X)));
                let vector = self.add(&format!("VECTOR('',{direction},1.)"));
                let line = self.add(&format!("LINE('',{origin},{vector})"));
                self.trimmed(&line, start.distance(end))
            }
            Form::Arc { frame, radius, turn } => {
                let (origin, axis, x) = (self.point(frame.origin), self.direction(frame.z), self.direction(frame.x));
                let placement = self.add(&format!("AXIS2_PLACEMENT_3D('',{origin},{axis},{x})"));
                let circle = self.add(&format!("CIRCLE('',{placement},{})", real(radius)));
                if turn == TAU { circle } else { self.trimmed(&circle, turn) }
            }
            Form::Spline => {
                let points = curve.points().iter().map(|&point| self.point(point)).collect::<Vec<_>>().join(",");
                let runs = || curve.knots().chunk_by(|a, b| a == b);
                let multiplicities = runs().map(|run| run.len().to_string()).collect::<Vec<_>>().join(",");
                let spline = format!("{},({points}),.UNSPECIFIED.,.U.,.U.", curve.degree());
                let knots = format!("({multiplicities}),({}),.UNSPECIFIED.", reals(runs().map(|run| run[0])));
                self.add(&match curve.weights() {
                    None => format!("B_SPLINE_CURVE_WITH_KNOTS('',{spline},{knots})"),
                    Some(weights) => format!(
                        "(BOUNDED_CURVE()B_SPLINE_CURVE({spline})B_SPLINE_CURVE_WITH_KNOTS({knots})CURVE()\
                         GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE(({}))REPRESENTATION_ITEM(''))",
                        reals(weights.iter().copied())
                    ),
                })
            }
        }
    }
}

/// The text of a STEP file.
pub fn step(graph: &Graph, planes: &[Frame]) -> String {
    let mut file = Entities { text: HEADER.into(), count: 0 };
    for body in [
        "APPLICATION_CONTEXT('core data for automotive mechanical design processes')",
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1)",
        "PRODUCT_CONTEXT('',#1,'mechanical')",
        "PRODUCT('intersection','intersection','',(#3))",
        "PRODUCT_DEFINITION_FORMATION('','',#4)",
        "PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')",
        "PRODUCT_DEFINITION('design','',#5,#6)",
        "PRODUCT_DEFINITION_SHAPE('','',#7)",
        "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
        "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
        "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())",
        &format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#9,'distance_accuracy_value','')",
            real(graph.tolerance)
        ),
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#12))\
         GLOBAL_UNIT_ASSIGNED_CONTEXT((#9,#10,#11))REPRESENTATION_CONTEXT('',''))",
        "CARTESIAN_POINT('',(0.,0.,0.))",
        "AXIS2_PLACEMENT_3D('',#14,$,$)",
    ] {
        file.add(body);
    }
    let mut items = String::from("#15");
    for layer in layers(graph, planes) {
        let mut members: Vec<String> =
            layer.curves.iter().map(|curve| file.curve(&curve.spline, graph.tolerance)).collect();
        members.extend(layer.points.iter().map(|&point| file.point(point)));
        if !members.is_empty() {
            let set = file.add(&format!("GEOMETRIC_CURVE_SET('{}',({}))", layer.name, members.join(",")));
            file.add(&format!("PRESENTATION_LAYER_ASSIGNMENT('{}','',({set}))", layer.name));
            items.extend([",", &set]);
        }
    }
    let shape = file.add(&format!("GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',({items}),#13)"));
    file.add(&format!("SHAPE_DEFINITION_REPRESENTATION(#8,{shape})"));
    file.text + "ENDSEC;\nEND-ISO-10303-21;\n"
}
