//! Inputs with many spans, faces or features.

use secant_geometry::{DVec3, NurbsSurface, Shape};
use secant_intersect::{Prepared, Settings, intersect, self_intersect};

use crate::judge::{Expected, Run, judge_all, settings};
use crate::random::{Random, seeds};
use crate::sheets::{chessboard, sheet, tiles};

#[test]
fn a_chessboard_has_a_junction_at_every_corner_on_any_number_of_threads() {
    let [a, b] = chessboard(48);
    let run = Run::of(a, b, 1e-7);
    // Twelve lines run each way, from edge to edge.
    assert_eq!((run.vertices(|ends| ends == 4).len(), run.vertices(|ends| ends == 1).len()), (144, 48));
    assert_eq!((run.topology(), run.graph.unresolved.len()), ([1, 121], 0));
    assert!((run.length(None) - 48.0).abs() < 1e-5 && run.error() <= 1e-7);
    let [a, b] = run.inputs.map(Prepared::new);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    assert!(run.graph == pool.install(|| intersect(&a, &b, &Settings { parallel: true, ..settings(1e-7) })));
}

#[test]
fn faces_that_only_share_edges_are_clean_until_one_is_added_across_them() {
    let mut faces = tiles(20);
    Run::of_itself(faces.clone(), 1e-7).check(&Expected::curves(0, 0, 0.0));
    let corners = [[0.11, 0.32, -1.0], [0.11, 0.32, 1.0], [0.87, 0.71, -1.0], [0.87, 0.71, 1.0]].map(DVec3::from);
    let knots = vec![0.0, 0.0, 1.0, 1.0];
    let wall = NurbsSurface::new([1, 1], [knots.clone(), knots], [2, 2], corners.into(), None).unwrap();
    let length = Run::of_lists(faces.clone(), vec![wall.clone().into()], 1e-7).length(None);
    faces.push(wall.into());
    assert!(length > 0.85);
    let run = Run::of_itself(faces.clone(), 1e-7);
    run.check(&Expected::curves(1, 0, length));
    assert!(run.graph == self_intersect(&Prepared::new(faces), &Settings { parallel: true, ..settings(1e-7) }));
}

/// With its parameters exchanged, no patch is a copy of one of the original, so the general search does the work.
fn exchanged(sheet: &NurbsSurface, count: usize) -> Shape {
    let points = (0..count * count).map(|k| sheet.points()[k % count * count + k / count]).collect();
    let knots = [1, 0].map(|axis| sheet.knots(axis).to_vec());
    NurbsSurface::new([3, 3], knots, [count; 2], points, None).unwrap().into()
}

#[test]
fn a_sheet_overlaps_an_edited_copy_however_that_is_written_down() {
    for seed in seeds(2) {
        let (random, count) = (&mut Random(seed), 14);
        let heights: Vec<f64> = (0..count * count).map(|_| random.between(-0.03, 0.03)).collect();
        let raised = random.below(count * count);
        let [original, edited] = [0.0, 0.1].map(|lift| {
            let mut heights = heights.iter().enumerate().map(|(k, z)| if k == raised { z + lift } else { *z });
            sheet(count, |_, _| heights.next().unwrap())
        });
        let runs = [exchanged(&edited, count), edited.into()].map(|other| Run::of(original.clone(), other, 1e-7));
        let [general, copied] = runs.map(|run| {
            assert!(run.graph.unresolved.is_empty() && run.graph.overlaps.len() == 1, "seed {seed}");
            let rim: f64 = run.graph.overlaps[0].boundary.iter().map(|&k| run.graph.curves[k].length).sum();
            (run.topology(), run.graph.overlaps[0].area, rim)
        });
        let agree = (general.1 - copied.1).abs() < 1e-5 && (general.2 - copied.2).abs() < 1e-5;
        assert!(agree && general.0 == copied.0 && copied.1 > 3.0, "seed {seed}: {general:?} and {copied:?}");
    }
}

/// The edges pass through the junctions, or miss them by anything from rounding to a part of a square.
fn cut_chessboard(seed: u64) -> (Run, Expected) {
    let (random, [board, level]) = (&mut Random(seed), chessboard(16));
    let tolerance = random.scale(1e-8, 1e-5);
    let whole = Run::of(board.clone(), level.clone(), tolerance);
    let junctions = whole.vertices(|ends| ends > 2);
    let mut faces = |surface: NurbsSurface| {
        let [rows, columns] = [0, 1].map(|axis| {
            let miss = |random: &mut Random| random.scale(1e-10, 1e-2) * [-1.0, 1.0][random.below(2)];
            let mut cuts = Vec::from_iter(junctions.iter().map(|point| 0.5 * (point[axis] + 1.0)));
            cuts.sort_by(f64::total_cmp);
            cuts.dedup_by(|a, b| (*a - *b).abs() < 0.05);
            cuts.retain(|_| random.below(2) == 0);
            [0.0].into_iter().chain(cuts.iter().map(|cut| cut + miss(random))).chain([1.0]).collect::<Vec<_>>()
        });
        let strips = rows.windows(2).map(|u| surface.restricted(0, [u[0], u[1]]));
        strips.flat_map(|strip| columns.windows(2).map(move |v| strip.restricted(1, [v[0], v[1]]).into())).collect()
    };
    let run = Run::of_lists(faces(board), faces(level), tolerance);
    let reach = 4.0 * tolerance.sqrt();
    (run, Expected { junctions, reach, ..Expected::curves(1, 9, whole.length(None)) })
}

#[test]
fn a_chessboard_cut_into_many_faces_keeps_its_junctions() {
    judge_all(3, |seed| {
        let (run, expected) = cut_chessboard(seed);
        Some(("board", run, expected))
    });
}

#[test]
fn a_line_of_a_chessboard_that_edges_follow_at_the_tolerance_comes_once_or_is_flagged() {
    for seed in [1004, 1056, 1061, 1069, 1108, 1151, 1153, 1178] {
        let (run, expected) = cut_chessboard(seed);
        assert!(run.faults(&expected).is_empty() || !run.graph.unresolved.is_empty(), "seed {seed}");
    }
}
