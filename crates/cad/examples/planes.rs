//! Cuts each model with 200 random planes and with the plane of each of its planar faces, and checks every answer.
//!
//!     cargo run --release -p secant-cad --example planes -- part.step assembly.iges
//!
//! A section of closed solids passes if nothing is unresolved, if its curves that cross are in closed chains, and if
//! its splines and vertices are within the tolerance, or their stated gap, of both operands at their parameters.

#[path = "../tests/cad/judge.rs"]
mod judge;

use std::process::ExitCode;

use secant_geometry::{DVec3, Frame};

fn main() -> ExitCode {
    let mut failed = false;
    for name in std::env::args().skip(1) {
        let text = std::fs::read(&name).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let model =
            match text.map_err(|e| e.to_string()).and_then(|text| secant_cad::read(&text).map_err(|e| e.to_string())) {
                Ok(model) => model,
                Err(error) => {
                    println!("{name}: {error}");
                    failed = true;
                    continue;
                }
            };
        let settings = judge::settings(&model);
        let (extent, mut random) = (model.extent(), judge::Random(1));
        let anywhere = (0..200).filter_map(|_| random.plane(&extent));
        let flat = (0..model.len()).filter_map(|index| {
            let mesh = model.mesh(index);
            let normal = *mesh.normals.first()?;
            let is_flat = mesh.normals.iter().all(|other| other.distance(normal) < 1e-9);
            Frame::new(*mesh.points.first()?, if is_flat { normal } else { DVec3::ZERO }, None).ok()
        });
        let (planes, mut wrong): (Vec<Frame>, _) = (anywhere.chain(flat).collect(), 0);
        for (number, plane) in planes.iter().enumerate() {
            let graph = secant_cad::section(&model, &[*plane], &settings);
            let mut faults = judge::section_faults(&model, plane, &graph);
            faults.extend((number >= 200 && graph.overlaps.is_empty()).then(|| "no overlap".to_owned()));
            wrong += usize::from(!faults.is_empty());
            if let Some(fault) = faults.first().filter(|_| wrong <= 3) {
                let [point, normal] = [plane.origin, plane.z].map(|v| format!("{},{},{}", v.x, v.y, v.z));
                println!("  --point={point} --normal={normal}: {fault}");
            }
        }
        let (good, open) = (planes.len() - wrong, if model.is_closed() { "" } else { " (not closed)" });
        println!("{name}{open}: {good} of {} planes pass", planes.len());
        failed |= wrong > 0;
    }
    ExitCode::from(u8::from(failed))
}
