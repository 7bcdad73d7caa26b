//! Right-handed orthonormal frames, which place the primitives in space.

use crate::{DVec3, MAX_MAGNITUDE, ShapeError};

/// An origin and three orthonormal axes with `z = x × y`: the `axis2_placement_3d` of ISO 10303-42.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// Where the axes meet.
    pub origin: DVec3,
    /// The direction of angle 0.
    pub x: DVec3,
    /// The direction of a quarter turn.
    pub y: DVec3,
    /// The axis of a surface of revolution, and the normal of a plane or a conic.
    pub z: DVec3,
}

/// The sine below which a reference direction is too near the axis to fix a second one.
const PARALLEL: f64 = 1e-9;

/// The unit vector along `vector`, or an error at `place`.
pub(crate) fn direction(place: &str, vector: DVec3) -> Result<DVec3, ShapeError> {
    let scaled = vector / vector.abs().max_element();
    scaled.try_normalize().ok_or_else(|| ShapeError::new(place, "a direction must be finite and not zero"))
}

impl Frame {
    /// The coordinate axes.
    pub const WORLD: Self = Self { origin: DVec3::ZERO, x: DVec3::X, y: DVec3::Y, z: DVec3::Z };

    /// The frame with `z` along `axis` and `x` along the part of `x_axis` that is normal to it.
    ///
    /// Without `x_axis`, the world's x axis serves, or its y axis if that is parallel to `axis`.
    pub fn new(origin: DVec3, axis: DVec3, x_axis: Option<DVec3>) -> Result<Self, ShapeError> {
        if !origin.is_finite() || origin.abs().max_element() > MAX_MAGNITUDE {
            let cause = format!("a coordinate is not a finite number of at most {MAX_MAGNITUDE:e}");
            return Err(ShapeError::new("origin", cause));
        }
        let z = direction("axis", axis)?;
        let reference = match x_axis {
            Some(given) => direction("x_axis", given)?,
            None if z.cross(DVec3::X).length() > PARALLEL => DVec3::X,
            None => DVec3::Y,
        };
        let y = z.cross(reference);
        if y.length() <= PARALLEL {
            return Err(ShapeError::new("x_axis", "it is parallel to the axis"));
        }
        let x = y.normalize().cross(z).normalize();
        Ok(Self { origin, x, y: z.cross(x), z })
    }

    /// The point with the coordinates `local` in this frame.
    #[inline]
    pub fn point(&self, local: DVec3) -> DVec3 {
        self.origin + (self.x * local.x + self.y * local.y + self.z * local.z)
    }

    /// The coordinates of `point` in this frame.
    #[inline]
    pub fn local(&self, point: DVec3) -> DVec3 {
        let offset = point - self.origin;
        DVec3::new(offset.dot(self.x), offset.dot(self.y), offset.dot(self.z))
    }
}
