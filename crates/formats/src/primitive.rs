//! Primitives as people give them: a frame, sizes and optional ranges.

use secant_geometry::{Bounds, Curve, DVec3, FULL_TURN, Frame, POLE_TO_POLE, Shape, ShapeError, Surface};

/// The kind and the sizes of a primitive. Its parameters are those of ISO 10303-42.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PrimitiveKind {
    /// The frame's origin plus multiples of this vector.
    Line(DVec3),
    /// By its radius.
    Circle(f64),
    /// By its radii along the frame's x and y.
    Ellipse([f64; 2]),
    /// The frame's xy plane.
    Plane,
    /// By its radius.
    Sphere(f64),
    /// By its radius.
    Cylinder(f64),
    /// By its radius at the frame's origin and its half angle.
    Cone([f64; 2]),
    /// By its major and minor radii.
    Torus([f64; 2]),
}

/// A line, a conic, a plane, a quadric or a torus.
#[derive(Clone, Debug, PartialEq)]
pub struct Primitive {
    /// What it is.
    pub kind: PrimitiveKind,
    /// Where it is.
    pub frame: Frame,
    /// The range of each parameter. Without one, an angle has its whole range and a length is unbounded.
    pub domain: [Option<[f64; 2]>; 2],
}

/// How far an unbounded shape is continued beyond a box, as a share of its diagonal.
const OVERHANG: f64 = 0.093;

/// Around a tiny box it is continued by this share of the way there, which rounding keeps, and at least by this length.
const LEAST_SHARE: f64 = 1e-9;
const LEAST_OVERHANG: f64 = 1e-20;

impl PrimitiveKind {
    /// Its `type` in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Line(_) => "line",
            Self::Circle(_) => "circle",
            Self::Ellipse(_) => "ellipse",
            Self::Plane => "plane",
            Self::Sphere(_) => "sphere",
            Self::Cylinder(_) => "cylinder",
            Self::Cone(_) => "cone",
            Self::Torus(_) => "torus",
        }
    }

    /// The whole range of each parameter; none for a length.
    fn whole_domain(self) -> &'static [Option<[f64; 2]>] {
        match self {
            Self::Line(_) => &[None],
            Self::Circle(_) | Self::Ellipse(_) => &[Some(FULL_TURN)],
            Self::Plane => &[None, None],
            Self::Sphere(_) => &[Some(FULL_TURN), Some(POLE_TO_POLE)],
            Self::Cylinder(_) | Self::Cone(_) => &[Some(FULL_TURN), None],
            Self::Torus(_) => &[Some(FULL_TURN); 2],
        }
    }

    /// The number of parameters.
    pub fn dimension(self) -> usize {
        self.whole_domain().len()
    }
}

impl Primitive {
    /// The range of each parameter; none where it is unbounded.
    pub fn ranges(&self) -> impl Iterator<Item = Option<[f64; 2]>> {
        self.kind.whole_domain().iter().zip(self.domain).map(|(whole, given)| given.or(*whole))
    }

    /// The range of the length parameter `k` that holds all of the shape within the corners `cover`, and a little more.
    fn covering(&self, k: usize, cover: &[DVec3]) -> [f64; 2] {
        let along = match self.kind {
            PrimitiveKind::Line(vector) => vector / vector.length_squared(),
            PrimitiveKind::Plane => [self.frame.x, self.frame.y][k],
            _ => self.frame.z,
        };
        let bounds = Bounds::of(cover.iter().copied());
        let far = cover.iter().map(|corner| corner.distance(self.frame.origin)).fold(0.0, f64::max);
        let margin = (OVERHANG * bounds.diagonal()).max(LEAST_SHARE * far).max(LEAST_OVERHANG) * along.length();
        let values = cover.iter().map(|&corner| (corner - self.frame.origin).dot(along));
        let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), t| (low.min(t), high.max(t)));
        [low - margin, high + margin]
    }

    /// The NURBS. An unbounded shape is cut off beyond the hull of `cover`, or at parameters ±1 if that is empty.
    pub fn shape(&self, cover: &[DVec3]) -> Result<Shape, ShapeError> {
        let mut domain = [[-1.0, 1.0]; 2];
        for (k, range) in self.ranges().enumerate() {
            domain[k] = range.or_else(|| (!cover.is_empty()).then(|| self.covering(k, cover))).unwrap_or(domain[k]);
        }
        let frame = &self.frame;
        match self.kind {
            PrimitiveKind::Line(vector) => Curve::line(frame.origin, vector, domain[0]).map(Shape::Curve),
            PrimitiveKind::Circle(radius) => Curve::circle(frame, radius, domain[0]).map(Shape::Curve),
            PrimitiveKind::Ellipse(radii) => Curve::ellipse(frame, radii, domain[0]).map(Shape::Curve),
            PrimitiveKind::Plane => Surface::plane(frame, domain).map(Shape::Surface),
            PrimitiveKind::Sphere(radius) => Surface::sphere(frame, radius, domain).map(Shape::Surface),
            PrimitiveKind::Cylinder(radius) => Surface::cylinder(frame, radius, domain).map(Shape::Surface),
            PrimitiveKind::Cone([radius, angle]) => Surface::cone(frame, radius, angle, domain).map(Shape::Surface),
            PrimitiveKind::Torus([major, minor]) => Surface::torus(frame, major, minor, domain).map(Shape::Surface),
        }
    }
}
