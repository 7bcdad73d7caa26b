//! Which pool the library works on. This is a program of its own, since a process has one global pool.

use std::fmt::Write;

use secant::{Frame, Geometry, Options};

/// A STEP file of unit balls in a row, each a solid.
fn balls(count: usize) -> String {
    let mut text = String::from("ISO-10303-21;DATA;");
    for k in 0..count {
        let [point, frame, sphere, face, shell, solid] = [1, 2, 3, 4, 5, 6].map(|i| format!("#{}", 6 * k + i));
        write!(text, "{point}=CARTESIAN_POINT('',({}.,0.,0.));", 3 * k).unwrap();
        write!(text, "{frame}=AXIS2_PLACEMENT_3D('',{point},$,$);{sphere}=SPHERICAL_SURFACE('',{frame},1.);").unwrap();
        write!(text, "{face}=ADVANCED_FACE('',(),{sphere},.T.);{shell}=CLOSED_SHELL('',({face}));").unwrap();
        write!(text, "{solid}=MANIFOLD_SOLID_BREP('',{shell});").unwrap();
    }
    text + "ENDSEC;END-ISO-10303-21;"
}

/// A forked child would wait for ever on the global pool of its parent.
#[test]
fn work_on_a_number_of_threads_leaves_the_global_pool_alone() {
    for options in [1, 2].map(|count| Options::new().threads(count)) {
        let model: Geometry = balls(2100).parse().unwrap();
        let planes = model.planes_through(&Frame::WORLD, 2.0).unwrap();
        assert_eq!(model.section(&planes, &options).unwrap().curves().len(), 2100);
    }
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok());
}
