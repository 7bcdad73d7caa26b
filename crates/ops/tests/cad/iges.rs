//! Each kind of IGES entity, and sewing.

use std::f64::consts::{PI, TAU};

use crate::iges_text::{Iges, file, numbers};
use crate::judge::{self, Random};
use crate::step_text::{O, X, Y, Z, cuboid};
use crate::{arc_length, assert_extent, assert_near, cut, length, parts, read};

/// What to write, and the area or length that it must have.
type Case<'a> = (&'a dyn Fn(&Iges) -> usize, f64);

#[test]
fn every_kind_of_curve_bounds_a_plane() {
    let closed = |f: &Iges, curve: usize| f.composite(&[curve, f.line([1.0, 1.0, 0.0], [-1.0, 1.0, 0.0])]);
    let curves: [Case; 9] = [
        (&|f| f.circle(0.0, 2.0), 4.0 * PI),
        (&|f| f.entity(100, 0, f.add(124, "3,0,0,5,0,1,0,0,0,0,1,0"), true, "0,0,0,1,0,1,0"), 3.0 * PI),
        (&|f| f.entity(104, 1, 0, true, format!("5,6,5,0,0,-8,0,{0},-{0},{0},-{0}", 2_f64.sqrt())), 2.0 * PI),
        (
            &|f| closed(f, f.entity(104, 2, 0, true, "-3,0,4,0,0,-1,0,-1,1,1,1")),
            1.0 - 3_f64.sqrt().asinh() / 12_f64.sqrt(),
        ),
        (&|f| closed(f, f.entity(104, 3, 0, true, "1,0,0,0,-1,0,0,-1,1,1,1")), 4.0 / 3.0),
        (&|f| f.entity(106, 63, 0, true, "1,3,0,0,0,2,0,0,3"), 3.0),
        (&|f| closed(f, f.entity(106, 12, 0, true, "2,3,-1,1,0,0,0,0,1,1,0")), 1.0),
        (&|f| closed(f, f.add(112, "3,1,2,2,0,1,2,-1,1,0,0,1,-2,1,0,0,0,0,0,0,1,0,0,0,0,1,0,0,0,0,0")), 4.0 / 3.0),
        (&|f| closed(f, f.add(126, "2,2,1,0,1,0,-2,-2,-2,2,2,2,1,1,1,-2,4,0,0,-4,0,2,4,0,-1,1")), 4.0 / 3.0),
    ];
    for (curve, area) in curves {
        assert_near(
            cut(&read(&file(|f| f.root(108, 1, format!("0,0,1,0,{},0,0,0,0", curve(f))))), O, Z).overlaps[0].area,
            area,
        );
    }
}

#[test]
fn every_kind_of_surface_stands_by_itself() {
    let bowl = arc_length(|x| x * x, [0.0, 1.0]);
    let mut patch = [0.0; 48];
    (patch[1], patch[16 + 4], patch[32 + 2]) = (1.0, 1.0, 1.0);
    let arch = |f: &Iges, y: f64| f.add(126, format!("2,2,1,0,1,0,0,0,0,1,1,1,1,1,1,0,{y},0,0.5,{y},0,1,{y},1,0,1"));
    let surfaces: [Case; 7] = [
        (&|f| f.root(114, 0, format!("3,1,1,1,0,1,0,1,{}", numbers(&patch))), bowl),
        (&|f| f.root(118, 1, format!("{},{},0,0", arch(f, 0.0), arch(f, 1.0))), bowl),
        (&|f| f.root(118, 0, format!("{},{},0,0", arch(f, 0.0), arch(f, 1.0))), bowl),
        (&|f| f.root(118, 1, format!("{},{},1,0", f.line(O, X), f.line([3.0, 1.0, 0.0], Y))), 2.0),
        (&|f| f.root(120, 0, format!("{},{},0,1.5", f.line(O, Y), f.line(X, [3.0, 1.0, 0.0]))), 3.0),
        (&|f| f.root(122, 0, format!("{},0,1,0", arch(f, 0.0))), bowl),
        (
            &|f| f.root(140, 0, format!("0,0,-1,0.25,{}", f.add(122, format!("{},0,1,0", arch(f, 0.0))))),
            bowl + 0.25 * 2_f64.atan(),
        ),
    ];
    for (surface, wanted) in surfaces {
        assert_near(length(&cut(&read(&file(surface)), [0.0, 0.5, 0.0], Y)), wanted);
    }
}

#[test]
fn trims_may_be_given_only_in_the_surfaces_parameters() {
    let holed = read(&file(|f| {
        let surface = f.quad([O, [10.0, 0.0, 0.0], [10.0, 20.0, 0.0], [0.0, 20.0, 0.0]]);
        let hole = f.add(142, format!("0,{surface},{},0,1", f.add(100, "0,0.5,0.5,0.75,0.5,0.75,0.5")));
        f.root(144, 0, format!("{surface},0,1,0,{hole}"))
    }));
    assert_near(cut(&holed, O, Z).overlaps[0].area, 200.0 - 12.5 * PI);
    let window = read(&file(|f| {
        let surface = f.add(120, format!("{},{},0,{TAU}", f.line(O, Z), f.line([2.0, 0.0, 0.0], [2.0, 0.0, 10.0])));
        let outline = f.polygon(&[[0.1, 0.0, 0.0], [0.3, 0.0, 0.0], [0.3, PI, 0.0], [0.1, PI, 0.0]]);
        f.root(143, 0, format!("1,{surface},1,{}", f.add(141, format!("1,2,{surface},1,0,1,1,{outline}"))))
    }));
    assert_extent(&window, [-2.0, 0.0, 1.0], [2.0, 2.0, 3.0]);
}

/// A solid of revolution: a torus's upper half, a cylinder, a cone and a sphere's cap, closed by a disc.
fn top(f: &Iges) -> usize {
    let rims = [(0.0, 4.0), (0.0, 6.0), (-2.0, 6.0), (-4.0, 4.0)];
    let vertices = f.entity(502, 1, 0, true, format!("4,{}", numbers(rims.map(|(z, r)| [r, 0.0, z]).as_flattened())));
    let edges = (1..).zip(rims).map(|(k, (z, r))| format!("{},{vertices},{k},{vertices},{k}", f.circle(z, r)));
    let edges = f.entity(504, 1, 0, true, format!("4,{}", edges.collect::<Vec<_>>().join(",")));
    let (point, up) = (|z: f64| f.add(116, format!("0,0,{z:?}")), f.add(123, "0,0,1"));
    let face = |surface: usize, loops: &[(usize, u8)]| {
        let loops: Vec<_> = loops
            .iter()
            .map(|(k, along)| f.entity(508, 1, 0, true, format!("1,0,{edges},{k},{along},0")).to_string())
            .collect();
        format!("{},1", f.entity(510, 1, 0, true, format!("{surface},{},0,{}", loops.len(), loops.join(","))))
    };
    let faces = [
        face(f.add(190, format!("{},{up}", point(0.0))), &[(1, 1)]),
        face(f.add(198, format!("{},{up},5,1", point(0.0))), &[(1, 0), (2, 1)]),
        face(f.add(192, format!("{},{up},6", point(0.0))), &[(2, 0), (3, 1)]),
        face(f.add(194, format!("{},{up},4,45", point(-4.0))), &[(3, 0), (4, 1)]),
        face(f.add(196, format!("{},5", point(-1.0))), &[(4, 0)]),
    ];
    f.add(186, format!("{},1,0", f.entity(514, 1, 0, true, format!("5,{}", faces.join(",")))))
}

#[test]
fn a_solid_is_placed_by_subfigures_in_a_group() {
    let f = Iges::default();
    let figure = f.add(308, format!("0,6Ha,b;c!,1,{}", top(&f)));
    let turned = f.entity(408, 0, f.add(124, "1,0,0,0,0,0,-1,0,0,1,0,0"), true, format!("{figure},100,0,0,2"));
    f.root(402, 7, format!("2,{},{turned}", f.add(408, format!("{figure},0,0,0"))));
    let model = read(&f.text("10,2HCM"));
    assert_eq!(parts(&model), ["a,b;c!"; 10]);
    assert_extent(&model, [-60.0, -60.0, -120.0], [1120.0, 120.0, 120.0]);
    assert_near(length(&cut(&model, O, X)), 20.0 * (4.0 + PI + 2.0 + 8_f64.sqrt() + 5.0 * 0.6_f64.acos()));
    let mut random = Random(3);
    let alone = read(&file(top));
    for plane in (0..100).filter_map(|_| random.plane(&alone.extent())) {
        cut(&alone, plane.origin.into(), plane.z.into());
    }
}

#[test]
fn delimiters_exponents_and_units_are_the_files_own() {
    let f = Iges::default();
    f.root(122, 0, format!("{},0.,1.5D0,2.5d-1", f.line(O, X)));
    let text = f.text("3,4HINCH");
    for text in [text.replace(',', "/").replace(';', "#"), text.replace('\n', "\r\n"), text.replace('\n', ""), text] {
        assert_extent(&read(&text), O, [25.4, 38.1, 6.35]);
    }
}

#[test]
fn loose_faces_with_sloppy_edges_are_sewn_into_a_solid() {
    let mut random = Random(7);
    let f = Iges::default();
    for (k, corners) in cuboid(O, [100.0, 80.0, 60.0]).into_iter().enumerate() {
        // Each face has its own idea of the corners, and one face has its edges in two pieces.
        let mut outline = corners.map(|corner| corner.map(|x| x + 0.4 * (random.next() - 0.5))).to_vec();
        if k == 3 {
            outline.insert(1, [0, 1, 2].map(|axis| 0.3 * outline[0][axis] + 0.7 * outline[1][axis]));
        }
        f.trimmed(f.quad(corners), f.polygon(&outline));
    }
    let model = read(&f.text("2,2HMM"));
    assert!(model.is_closed());
    for plane in (0..200).filter_map(|_| random.plane(&model.extent())) {
        let graph = cut(&model, plane.origin.into(), plane.z.into());
        assert_eq!(judge::loose_ends(&graph, |_| true), [0; 0]);
        assert!(graph.vertices.iter().any(|vertex| vertex.gap.is_some()));
    }
    assert!((length(&cut(&model, [0.0, 0.0, 30.0], Z)) - 360.0).abs() < 1.0);
}

#[test]
fn the_range_of_a_closed_spline_may_run_over_its_seam() {
    // A tube of radius 2 and height 3, whose parameter counts quarter turns.
    let ring = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let points = [0, 3].map(|z| ring.map(|[x, y]| format!("{},{},{z}", 2 * x, 2 * y)).join(",")).join(",");
    let weights = numbers(&Vec::from_iter((0..18).map(|k| if k % 9 % 2 == 0 { 1.0 } else { 0.5_f64.sqrt() })));
    let knots = "0,0,0,1,1,2,2,3,3,4,4,4,0,0,1,1";
    for (range, quarters, low, high) in
        [("3,5", 2.0, [0.0, -2.0], [2.0; 2]), ("-1,2", 3.0, [-2.0; 2], [2.0; 2]), ("1,5", 4.0, [-2.0; 2], [2.0; 2])]
    {
        let fields = format!("8,1,2,1,1,0,0,1,0,{knots},{weights},{points},{range},0,1");
        let model = read(&file(|f| f.root(128, 0, &fields)));
        assert_near(length(&cut(&model, [0.0, 0.0, 1.0], Z)), quarters * PI);
        assert_extent(&model, [low[0], low[1], 0.0], [high[0], high[1], 3.0]);
    }
}
