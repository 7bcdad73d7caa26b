//! Random pairs give the same graph however they are written down, placed or run.

use secant_geometry::{DAffine3, DVec3, DVec4, NurbsSurface, Shape};
use secant_intersect::{Prepared, Settings, intersect};

use crate::judge::{Expected, Run, settings};
use crate::random::{Random, seeds};
use crate::sheets::sheet;

/// A bumpy patch over about the square `-1..1`.
fn bumpy(random: &mut Random) -> NurbsSurface {
    let [m, n] = [0, 1].map(|_| 2 + random.below(4));
    let place =
        |k: usize| DVec3::new((k / (n + 1)) as f64 / m as f64 - 0.5, (k % (n + 1)) as f64 / n as f64 - 0.5, 0.0) * 2.0;
    let points = (0..(m + 1) * (n + 1)).map(|k| place(k) + random.vector(1.0) * DVec3::new(0.1, 0.1, 1.0)).collect();
    let weights = (random.below(2) == 0).then(|| (0..(m + 1) * (n + 1)).map(|_| random.scale(0.5, 2.0)).collect());
    NurbsSurface::bezier([m, n], points, weights).unwrap()
}

/// Two such patches, one of them tilted.
pub fn bumpy_pair(random: &mut Random) -> [NurbsSurface; 2] {
    let tilt = DAffine3::from_axis_angle(random.vector(1.0).normalize(), random.between(0.0, 0.6));
    [bumpy(random), bumpy(random).transformed(&tilt)]
}

/// A Bézier patch with its first degree raised by one.
fn elevated(patch: &NurbsSurface) -> NurbsSurface {
    let [m, n] = patch.degree();
    let control = |i: usize, j: usize| {
        patch.homogeneous(i.min(m), j).lerp(patch.homogeneous(i.saturating_sub(1), j), i as f64 / (m + 1) as f64)
    };
    let net: Vec<DVec4> = (0..m + 2).flat_map(|i| (0..=n).map(move |j| control(i, j))).collect();
    NurbsSurface::bezier(
        [m + 1, n],
        net.iter().map(|h| h.truncate() / h.w).collect(),
        Some(net.iter().map(|h| h.w).collect()),
    )
    .unwrap()
}

#[test]
fn swapping_moving_scaling_refining_and_elevating_change_nothing() {
    let (mut curves, mut wrong) = (0, 0);
    for seed in seeds(40) {
        let random = &mut Random(seed);
        let [a, b] = bumpy_pair(random);
        let first = Run::of(a.clone(), b.clone(), 1e-7);
        curves += first.graph.curves.len();
        let (motion, scale) = (random.motion(), random.scale(1e-3, 1e3));
        let scaling = DAffine3::from_scale(DVec3::splat(scale));
        let runs = [
            ("swapped", Run::of(b.clone(), a.clone(), 1e-7), 1.0),
            ("moved", Run::of(a.transformed(&motion), b.transformed(&motion), 1e-7), 1.0),
            ("scaled", Run::of(a.transformed(&scaling), b.transformed(&scaling), 1e-7 * scale), scale),
            ("refined", Run::of(random.refined(a.clone(), 6), random.refined(b.clone(), 6), 1e-7), 1.0),
            ("elevated", Run::of(elevated(&a), elevated(&elevated(&b)), 1e-7), 1.0),
        ];
        for (name, run, scale) in
            runs.iter().map(|(name, run, scale)| (*name, run, *scale)).chain([("as given", &first, 1.0)])
        {
            let length = first.length(None) * scale;
            let mut complaints =
                run.complaints(&Expected { topology: Some(first.topology()), length, ..Expected::default() });
            complaints.extend(
                ((run.length(None) - length).abs() > 2e-6 * scale)
                    .then(|| format!("length {} for {length}", run.length(None))),
            );
            if !complaints.is_empty() {
                println!("seed {seed}, {name}: {complaints:?}");
                wrong += 1;
            }
        }
    }
    assert!(curves > 0 && wrong == 0);
}

#[test]
fn threads_change_nothing() {
    let random = &mut Random(1);
    let [a, b] =
        [30, 27].map(|count| Prepared::new(vec![Shape::from(sheet(count, |_, _| random.between(-0.05, 0.05)))]));
    let alone = intersect(&a, &b, &settings(1e-7));
    assert!(alone.curves.len() > 30 && alone.unresolved.is_empty());
    for threads in [2, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert!(alone == pool.install(|| intersect(&a, &b, &Settings { parallel: true, ..settings(1e-7) })));
    }
}
