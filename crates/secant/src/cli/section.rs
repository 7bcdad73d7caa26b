//! `secant section`.

use std::ffi::OsString;

use super::{Failure, Flags, Found, Outcome, input};
use crate::{Frame, Geometry, Options, Result};

/// Cut A with an unbounded plane, or with a stack of them
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  secant section \"torus(2, 1)\" --z=0.5\n  \
                        secant section part.step --normal=1,0,0 --every=2 -o slices.svg")]
pub(super) struct Args {
    /// A file, - for standard input, or a formula
    a: OsString,
    #[command(flatten)]
    planes: Planes,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
pub(super) struct Planes {
    /// A point of the plane [default: 0,0,0]
    #[arg(long, value_name = "X,Y,Z", value_parser = input::numbers::<3>, allow_hyphen_values = true)]
    point: Option<[f64; 3]>,
    /// The plane's normal [default: 0,0,1]
    #[arg(long, value_name = "X,Y,Z", value_parser = input::numbers::<3>, allow_hyphen_values = true)]
    normal: Option<[f64; 3]>,
    /// The level plane at this height
    #[arg(long, value_name = "H", value_parser = input::number, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["point", "normal"])]
    z: Option<f64>,
    /// Cut with every parallel plane that is a multiple of this distance away
    #[arg(long, value_name = "D", value_parser = input::number, allow_hyphen_values = true)]
    every: Option<f64>,
}

impl Planes {
    pub fn are_given(&self) -> bool {
        self.point.is_some() || self.normal.is_some() || self.z.is_some() || self.every.is_some()
    }

    pub fn through(&self, geometry: &Geometry, options: &Options) -> Result<Vec<Frame>> {
        crate::model::prepare(&geometry.0, options);
        let point = self.point.unwrap_or([0.0, 0.0, self.z.unwrap_or(0.0)]);
        let plane = Frame::new(point, self.normal.unwrap_or([0.0, 0.0, 1.0])).map_err(|e| e.within("the plane"))?;
        self.every.map_or(Ok(vec![plane]), |spacing| geometry.planes_through(&plane, spacing))
    }
}

impl Args {
    pub fn run(self) -> Outcome {
        if !self.planes.are_given() {
            return Err(Failure::Usage("name the plane with --point and --normal, --z or --every".into()));
        }
        self.flags.common.check::<Found>(&[&self.a])?;
        let source = self.flags.source(&self.a)?;
        self.flags.answer(|options| {
            let a = Geometry::prepare(source);
            let intersection = a.section(&self.planes.through(&a, &options)?, &options)?;
            Ok(Found { intersection, operands: vec![a], words: vec![self.a] })
        })
    }
}
