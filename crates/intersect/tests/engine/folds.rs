//! Surfaces that pass through themselves where they are hard to see: at the tip of a fold, and along edges.

use secant_geometry::{DVec3, NurbsSurface};

use crate::judge::Run;
use crate::planted::length;
use crate::random::{Random, seeds};
use crate::sheets::sheet;

/// The radius of the bend at the tip of the parabola that [`tight_tube`] follows.
const BEND: f64 = 0.5;

/// A spline near the inner half of a tube round a parabola. It folds, since its radius is more than [`BEND`].
fn tight_tube(radius: f64, count: usize, shift: f64) -> NurbsSurface {
    let flat = sheet(count, |_, _| 0.0);
    let on_tube = |place: &DVec3| {
        let (t, (sine, cosine)) = (1.5 * place.x + shift, (1.4 * place.y).sin_cos());
        DVec3::new(t, 0.5 * t * t / BEND, radius * sine) + radius * cosine * DVec3::new(-t, BEND, 0.0).normalize()
    };
    let points = flat.points().iter().map(on_tube).collect();
    NurbsSurface::new([3, 3], [0, 1].map(|axis| flat.knots(axis).to_vec()), flat.count(), points, None).unwrap()
}

#[test]
fn a_tight_tube_gives_its_double_curve_up_to_the_swallowtails_at_its_ends() {
    let (mut tried, mut flagged) = (0, 0);
    for seed in seeds(4) {
        let random = &mut Random(seed);
        let radius = random.between(0.65, 0.9);
        let tube = tight_tube(radius, 30 + random.below(20), random.between(-0.1, 0.1));
        let run = Run::of_itself(vec![tube.into()], random.scale(1e-6, 1e-5));
        // The points of the plane of symmetry that are `radius` from the parabola on both sides.
        let half = (radius * radius - BEND * BEND).sqrt();
        let wanted = length(|share| {
            let z = half * (2.0 * share - 1.0);
            DVec3::new(0.0, 0.5 * (half * half - z * z) / BEND, z)
        });
        let longest = run.graph.curves.iter().map(|curve| curve.length).fold(0.0, f64::max);
        (tried, flagged) = (tried + 1, flagged + usize::from(!run.graph.unresolved.is_empty()));
        if run.graph.unresolved.is_empty() {
            assert!((longest / wanted - 1.0).abs() < 0.1, "seed {seed}: {longest} is not near {wanted}");
            assert!(run.error() <= run.graph.tolerance, "seed {seed}");
        }
    }
    assert!(20 * flagged <= tried, "{flagged} of {tried} are unresolved");
}
