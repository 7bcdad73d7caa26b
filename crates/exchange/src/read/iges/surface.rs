//! Surfaces of IGES 5.3.

use std::f64::consts::TAU;

use secant_geometry::{self as geometry, Axis, Curve, DAffine3, DVec2, DVec3, Frame, NurbsSurface};

use super::curve::{cubic, narrower, weights};
use super::seam::over_seam;
use super::syntax::Record;
use crate::read::carrier::composite;
use crate::read::revolution::Sweep;
use crate::read::{Located, Read, derived};
use secant_geometry::basis::fit::bezier_knots;
use secant_geometry::basis::{Freeform, Origin, Path, Surface, is_similarity, lerp, scale_of, spline};

/// Whether the entity is a surface with bounds of its own.
pub(super) fn is_bounded_surface(kind: i64) -> bool {
    matches!(kind, 114 | 118 | 120 | 122 | 128 | 140 | 196 | 198)
}

/// A surface, and how the file's parameters relate to it.
pub(super) struct Sheet {
    pub surface: Surface,
    /// Whether the file's normal is the surface's.
    pub same_sense: bool,
    /// The surface's parameters from the file's.
    pub chart: Box<dyn Fn(DVec2) -> DVec2>,
    /// How it is swept, if it is a surface of revolution.
    pub sweep: Option<Sweep>,
}

impl Sheet {
    pub fn scaled(surface: Surface, units: [f64; 2]) -> Self {
        Self { surface, same_sense: true, chart: Box::new(move |at| at * DVec2::from(units)), sweep: None }
    }
}

/// A curve that sweeps a surface.
struct Profile {
    curve: Curve,
    /// The same curve, with the same parameter.
    path: Path,
    /// Spans of a composite curve in which the file's parameter is an angle.
    arcs: Vec<[f64; 2]>,
}

impl Profile {
    fn new(record: &Record, map: &DAffine3) -> Read<Self> {
        let pieces = record.curves(map)?;
        if let ([(path, true)], true) = (&pieces[..], record.entry.kind != 102) {
            return Ok(Self { curve: record.checked(path.curve())?, path: path.clone(), arcs: Vec::new() });
        }
        let (mut reached, mut arcs) = (0.0, Vec::new());
        for (path, _) in &pieces {
            let [start, end] = path.range();
            if path.axis() == Axis::Angle {
                arcs.extend(path.spans([start, end]).iter().map(|span| span.map(|t| t - start + reached)));
            }
            reached += end - start;
        }
        let curve = composite(&pieces).and_then(|curve| spline::reparameterized(&curve, [0.0, reached]));
        let curve = record.checked(curve)?;
        Ok(Self { path: Path::Spline(curve.clone()), curve: curve.into(), arcs })
    }

    /// The curve's parameter from the file's.
    fn own(&self, t: f64) -> f64 {
        self.arcs.iter().find(|arc| arc[0] < t && t < arc[1]).map_or(t, |&arc| Axis::Angle.to_nurbs(arc, t))
    }

    /// The curve's parameter a share of the way through the file's range.
    fn at_share(&self, share: f64) -> f64 {
        self.own(lerp(self.curve.nurbs.domain(), share))
    }
}

/// A curve as a function on the unit interval, by its parameter or by its length, and where that is not smooth.
fn rail(profile: Profile, by_length: bool) -> (Box<dyn Fn(f64) -> DVec3>, Vec<f64>) {
    let (path, [start, end]) = (Path::Spline(profile.curve.nurbs.clone()), profile.curve.nurbs.domain());
    let spans = path.spans([start, end]);
    if !by_length {
        let breaks = spans.iter().map(|span| (span[1] - start) / (end - start)).collect();
        return (Box::new(move |share| profile.curve.point(profile.at_share(share))), breaks);
    }
    let length = move |path: &Path, range| secant_geometry::basis::integral(range, 4, |t| path.frame(t).1.length());
    let mut reached = vec![0.0];
    spans.iter().for_each(|&span| reached.push(reached[reached.len() - 1] + length(&path, span)));
    let total = reached[spans.len()];
    let breaks = reached.iter().map(|length| length / total).collect();
    let point = move |share: f64| {
        let k = reached.partition_point(|&length| length < share * total).clamp(1, spans.len()) - 1;
        let (wanted, mut t) = (share * total - reached[k], lerp(spans[k], 0.5));
        for _ in 0..8 {
            let step = (wanted - length(&path, [spans[k][0], t])) / path.frame(t).1.length();
            t = if step.is_finite() { (t + step).clamp(spans[k][0], spans[k][1]) } else { t };
        }
        path.point(t)
    };
    (Box::new(point), breaks)
}

impl Record<'_> {
    pub fn surface(&self, outer: &DAffine3, depth: usize) -> Read<Sheet> {
        let map = self.placed(outer)?;
        let free = |nurbs: NurbsSurface| {
            Sheet::scaled(Freeform::surface(nurbs.transformed(&map).into(), Origin::Spline), [1.0; 2])
        };
        match self.entry.kind {
            114 => return Ok(free(self.bicubic()?)),
            128 => return Ok(free(self.spline()?)),
            118 => return self.ruled(&map),
            122 => {
                let profile = Profile::new(&self.get(1)?, &map)?;
                let vector = map.transform_point3(self.point(2)?) - profile.curve.point(profile.at_share(0.0));
                let surface = Freeform::surface(
                    self.checked(geometry::Surface::extruded(&profile.curve, vector, [0.0, 1.0]))?,
                    Origin::Extrusion,
                );
                return Ok(Sheet {
                    surface,
                    same_sense: true,
                    chart: Box::new(move |at| at.with_x(profile.at_share(at.x))),
                    sweep: None,
                });
            }
            _ if !is_similarity(&map) => return self.fault("its matrix shears or stretches it"),
            _ => {}
        }
        let (length, degree) = (scale_of(&map), 1.0_f64.to_radians());
        let radius = |k: usize| {
            self.real(k).and_then(|radius| {
                if radius > 0.0 {
                    Ok(radius)
                } else {
                    self.fault(format!("the radius is {radius}, but must be positive"))
                }
            })
        };
        let (surface, units) = match self.entry.kind {
            108 => {
                let normal = self.point(1)?;
                let frame = Frame::new(normal * (self.real(4)? / normal.length_squared()), normal, None);
                (Surface::Plane(self.checked(frame)?), [length; 2])
            }
            190 => (Surface::Plane(self.frame(2, 3)?), [length; 2]),
            192 => (Surface::Cone { frame: self.frame(2, 4)?, radius: radius(3)?, slope: 0.0 }, [degree, length]),
            194 if !(0.0 < self.real(4)? && self.real(4)? < 90.0) => {
                return self.fault("the half angle must be between 0 and 90 degrees");
            }
            194 => (
                Surface::Cone {
                    frame: self.frame(2, 5)?,
                    radius: self.real(3)?,
                    slope: (self.real(4)? * degree).tan(),
                },
                [degree, length],
            ),
            196 => (Surface::Torus { frame: self.frame(3, 4)?, major: 0.0, minor: radius(2)? }, [degree; 2]),
            198 => {
                // Here the first parameter goes round the tube.
                let surface =
                    Surface::Torus { frame: self.frame(2, 5)?, major: radius(3)?, minor: radius(4)? }.transformed(&map);
                return Ok(Sheet {
                    surface,
                    same_sense: true,
                    chart: Box::new(move |at| DVec2::new(at.y, -at.x) * degree),
                    sweep: None,
                });
            }
            120 => return self.revolution(&map),
            140 => return self.offset(&map, self.deeper(depth)?),
            _ => return self.fault("this is not a type of surface that can be read"),
        };
        Ok(Sheet::scaled(surface.transformed(&map), units))
    }

    /// The frame of an analytic surface, from its point and the directions in the parameters `axis` and `reference`.
    fn frame(&self, axis: usize, reference: usize) -> Read<Frame> {
        let direction = |k: usize| {
            let given = if self.entry.form == 0 && (k == reference || self.entry.kind == 196) {
                None
            } else {
                self.optional(k)?
            };
            given
                .map(|direction| Ok(direction.placed(&DAffine3::IDENTITY)?.transform_vector3(direction.point(1)?)))
                .transpose()
        };
        let point = self.get(1)?;
        let origin = point.placed(&DAffine3::IDENTITY)?.transform_point3(point.point(1)?);
        self.checked(Frame::new(origin, direction(axis)?.unwrap_or(DVec3::Z), direction(reference)?))
    }

    fn revolution(&self, map: &DAffine3) -> Read<Sheet> {
        let (line, profile) = (self.get(1)?, Profile::new(&self.get(2)?, map)?);
        let [start, end] = line.curves(map)?[0].0.ends();
        let axis = line.checked(Frame::new(start, (end - start) * map.matrix3.determinant().signum(), None))?;
        let (from, to) = (self.real(3)?, self.real(4)?);
        let turn = if to < from { to - from + TAU } else { to - from };
        let angles = [from, from + if turn > TAU - 1e-5 || turn == 0.0 { TAU } else { turn }];
        let sweep = Sweep { profile: profile.path.clone(), axis, angles };
        let chart = Box::new(move |at: DVec2| DVec2::new(at.y, profile.own(at.x)));
        Ok(Sheet { surface: self.checked(sweep.surface())?, same_sense: false, chart, sweep: Some(sweep) })
    }

    fn ruled(&self, map: &DAffine3) -> Read<Sheet> {
        let by_length = self.entry.form == 0;
        let (first, mut breaks) = rail(Profile::new(&self.get(1)?, map)?, by_length);
        let ((second, more), reversed) = (rail(Profile::new(&self.get(2)?, map)?, by_length), self.integer(3)? == 1);
        let turned = |share: f64| if reversed { 1.0 - share } else { share };
        breaks.extend(more.into_iter().map(turned));
        Ok(Sheet::scaled(self.checked(derived::ruled([&first, &|share| second(turned(share))], breaks))?, [1.0; 2]))
    }

    /// The offset goes to the side that the indicator points to, judged at the middle of the surface.
    fn offset(&self, map: &DAffine3, depth: usize) -> Read<Sheet> {
        let basis = self.get(5)?.surface(map, depth)?;
        let middle = match &basis.surface {
            Surface::Free(free) => DVec2::from_array(free.domain.range.map(|range| lerp(range, 0.5))),
            _ => DVec2::ZERO,
        };
        let agreement = basis.surface.normal(middle).dot(map.transform_vector3(self.point(1)?).normalize_or_zero());
        let along = if agreement.abs() > 1e-6 { agreement > 0.0 } else { basis.same_sense };
        let distance = self.real(4)? * scale_of(map) * if along { 1.0 } else { -1.0 };
        Ok(Sheet { surface: self.checked(derived::offset(&basis.surface, distance))?, sweep: None, ..basis })
    }

    fn spline(&self) -> Read<NurbsSurface> {
        let (count, degree) = ([self.count(1)? + 1, self.count(2)? + 1], [self.count(3)?, self.count(4)?]);
        let lengths = [0, 1].map(|axis| count[axis] + degree[axis] + 1);
        let knots = [self.reals(10, lengths[0])?, self.reals(10 + lengths[0], lengths[1])?];
        let (at, total) = (10 + lengths[0] + lengths[1], count[0] * count[1]);
        let given = self.reals(at, total)?;
        // The file runs through the first parameter fastest.
        let order = || (0..total).map(|k| k / count[1] + k % count[1] * count[0]);
        let points = order().map(|k| self.point(at + total + 3 * k)).collect::<Read<_>>()?;
        let mut nurbs = self.checked(NurbsSurface::new(
            degree,
            knots,
            count,
            points,
            weights(order().map(|k| given[k]).collect()),
        ))?;
        for axis in 0..2 {
            let first = at + 4 * total + 2 * axis;
            let given = [self.real_or(first, 0.0)?, self.real_or(first + 1, 0.0)?];
            if let Some(range) = narrower(given, nurbs.domain()[axis]) {
                nurbs = over_seam(&nurbs, axis, given).unwrap_or_else(|| nurbs.restricted(axis, range));
            }
        }
        Ok(nurbs)
    }

    /// A grid of bicubic patches, each given by 48 power coefficients. One unused patch ends every row.
    fn bicubic(&self) -> Read<NurbsSurface> {
        let spans = [self.count(3)?, self.count(4)?];
        let breaks = [self.reals(5, spans[0] + 1)?, self.reals(6 + spans[0], spans[1] + 1)?];
        let start = |i: usize, j: usize| 7 + spans[0] + spans[1] + 48 * (i * (spans[1] + 1) + j);
        if spans.contains(&0) {
            return self.fault("it has no patches");
        }
        self.real(start(spans[0] - 1, spans[1] - 1) + 47)?;
        let count = spans.map(|spans| 3 * spans + 1);
        let mut net = vec![DVec3::ZERO; count[0] * count[1]];
        for (i, j) in (0..spans[0]).flat_map(|i| (0..spans[1]).map(move |j| (i, j))) {
            let c = self.reals(start(i, j), 48)?;
            let term = |k: usize| DVec3::new(c[k], c[k + 16], c[k + 32]);
            let rows =
                [0, 4, 8, 12].map(|k| cubic([k, k + 1, k + 2, k + 3].map(term), breaks[0][i + 1] - breaks[0][i]));
            for a in 0..4 {
                let first = (3 * i + a) * count[1] + 3 * j;
                net[first..first + 4].copy_from_slice(&cubic(rows.map(|row| row[a]), breaks[1][j + 1] - breaks[1][j]));
            }
        }
        self.checked(NurbsSurface::new([3, 3], breaks.map(|breaks| bezier_knots(3, &breaks)), count, net, None))
    }
}

impl Sheet {
    /// The curves in space that curves in the file's parameters stand for.
    pub fn lifted(&self, record: &Record) -> Read<Vec<(Path, bool)>> {
        let lift = |(path, forward): (Path, bool)| {
            Ok((record.checked(derived::on_surface(&path, |at| self.surface.point((self.chart)(at))))?, forward))
        };
        record.curves(&DAffine3::IDENTITY)?.into_iter().map(lift).collect()
    }

    /// The point of the profile that sweeps some point of a curve in the file's parameters.
    pub fn profile_point(&self, twin: &Record) -> Option<DVec3> {
        let curves = twin.curves(&DAffine3::IDENTITY).ok()?;
        let middle = curves.iter().map(|curve| curve.0.at_share(0.5)).sum::<DVec3>() / curves.len() as f64;
        Some(self.sweep.as_ref()?.profile.point((self.chart)(middle.truncate()).y))
    }

    /// Whether a loop in space has on its left the inside of its twin in the file's parameters.
    pub fn encloses_left(&self, twin: &Record, curves: &[(Path, bool)]) -> Read<bool> {
        let mut corners = Vec::new();
        for (path, forward) in twin.curves(&DAffine3::IDENTITY)? {
            let share = |i: u32| if forward { f64::from(i) / 16.0 } else { 1.0 - f64::from(i) / 16.0 };
            corners.extend((0..16).map(|i| (self.chart)(path.point(lerp(path.range(), share(i))).truncate())));
        }
        let sides = || (0..corners.len()).map(|i| [corners[i], corners[(i + 1) % corners.len()]]);
        let area: f64 = sides().map(|[a, b]| a.perp_dot(b)).sum();
        let agreement = |side: [DVec2; 2]| {
            let ([a, b], middle) =
                (side.map(|at| self.surface.point(at)), self.surface.point(side[0].midpoint(side[1])));
            let feet = curves.iter().map(|(path, forward)| (path, forward, path.nearest(middle)));
            let nearest = feet.min_by(|a, b| a.2.1.total_cmp(&b.2.1));
            nearest.map_or(0.0, |(path, &forward, (t, _))| {
                path.frame(t).1.normalize_or_zero().dot(if forward { b - a } else { a - b })
            })
        };
        Ok((sides().skip(2).step_by(4).take(64).map(agreement).sum::<f64>() >= 0.0) == (area > 0.0))
    }
}
