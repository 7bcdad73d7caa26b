//! Inputs that have been parsed but not yet prepared.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use secant_formats::limits::MAX_FILE_BYTES;
use secant_formats::{affine_from_rows, read, text};

use crate::{Error, Options, Result, Shape};

/// A parsed input. Preparing it, which counts as part of a query's time, gives a [`Geometry`](crate::Geometry).
pub(crate) enum Source {
    Shapes(Vec<Shape>),
    Model(secant_cad::Model),
}

impl Source {
    /// Parses decoded text of any format that Secant reads, on the threads that the options allow.
    pub fn parse(text: &str, options: &Options) -> Result<Self> {
        if secant_cad::detect(text) {
            return crate::model::parse(text, options);
        }
        Ok(Self::Shapes(read::shapes(text)?.into_iter().map(|(entry, bounded)| Shape { entry, bounded }).collect()))
    }

    /// The same from bytes in any encoding, on the calling thread.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        Self::parse(&text::decode(bytes)?, &Options::new().threads(1))
    }

    /// The image under a row-major matrix.
    pub fn transformed(self, matrix: &[[f64; 4]; 4]) -> Result<Self> {
        let map = affine_from_rows(matrix)?;
        match self {
            Self::Shapes(shapes) => {
                let moved = shapes.iter().map(|shape| Shape::new(shape.entry.transformed(&map)));
                Ok(Self::Shapes(moved.collect::<Result<_>>()?))
            }
            Self::Model(model) => Ok(Self::Model(model.transformed(&map)?)),
        }
    }
}

/// All the bytes of a stream of about `expected` bytes, which `name` stands for in an error.
pub(crate) fn read_all(stream: impl Read, expected: u64, name: impl std::fmt::Display) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if expected <= MAX_FILE_BYTES {
        bytes.reserve_exact(expected as usize);
        stream.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| Error::io("read", &name, &error))?;
    }
    if expected.max(bytes.len() as u64) > MAX_FILE_BYTES {
        return Err(Error::input(format!("{name}: an input may have at most {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| Error::io("read", path.display(), &error))?;
    let expected = file.metadata().map_or(0, |about| about.len());
    read_all(file, expected, path.display())
}
