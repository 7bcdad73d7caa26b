//! Lists of Bézier patches, in the two forms that the Utah teapot travels in. Both start with the number of patches.
//!
//! In `.bpt`, each patch is a line with its two degrees and then its points. In the indexed list, each patch is a line
//! of 16 vertex numbers counted from 1; the number of vertices and the vertices follow.

use secant_geometry::{DVec3, MAX_DEGREE, NurbsSurface};

use super::node::Result;
use super::{Finish, lines};
use crate::error::abridged;
use crate::{Definition, ReadError};

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|word| !word.is_empty())
}

/// A number, whose exponent may follow a `D`, as in Fortran.
pub(super) fn coordinate(word: &str) -> Option<f64> {
    word.replace(['D', 'd'], "e").parse().ok().filter(|x: &f64| x.is_finite())
}

struct Reader<'a, I> {
    text: &'a str,
    lines: I,
    line: &'a str,
}

impl<'a, I: Iterator<Item = &'a str>> Reader<'a, I> {
    fn fault(&self, cause: String) -> ReadError {
        ReadError::new(cause).at_part(self.text, self.line)
    }

    /// The next line, which must be `N` numbers that `read` accepts.
    fn next<T, const N: usize>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<[T; N]> {
        let ended = || ReadError::new(format!("the file ends where {what} should be")).at(self.text, self.text.len());
        self.line = self.lines.next().ok_or_else(ended)?;
        let number = |word| {
            let cause = || format!("{} cannot be part of {what}", abridged(word));
            read(word).ok_or_else(|| ReadError::new(cause()).at_part(self.text, word))
        };
        let numbers = words(self.line).take(N + 1).map(number).collect::<Result<Vec<_>>>()?;
        let wrong = |_| format!("this line should be {what}, but it has {} numbers, not {N}", words(self.line).count());
        numbers.try_into().map_err(|numbers| self.fault(wrong(numbers)))
    }

    fn count(&mut self, what: &str) -> Result<usize> {
        self.next(what, |word| word.parse().ok()).map(|[count]| count)
    }

    fn points(&mut self, count: usize) -> Result<Vec<DVec3>> {
        (0..count).map(|_| self.next("a point", coordinate).map(DVec3::from_array)).collect()
    }
}

pub(super) fn read<T>(text: &str, finish: Finish<T>) -> Result<Vec<T>> {
    let indexed = lines(text).nth(1).is_some_and(|line| words(line).count() > 2);
    let mut reader = Reader { text, lines: lines(text), line: text };
    let count = reader.count("the number of patches")?;
    let patch = |line: &str, degree, points| {
        let surface = NurbsSurface::bezier(degree, points, None).map_err(|e| ReadError::from(e).at_part(text, line))?;
        finish(Definition::Surface(surface).into())
    };
    let mut found = Vec::new();
    if indexed {
        let mut rows: Vec<([usize; 16], &str)> = Vec::new();
        for _ in 0..count {
            rows.push((reader.next("a patch of 16 vertex numbers", |word| word.parse().ok())?, reader.line));
        }
        let vertices = reader.count("the number of vertices").and_then(|count| reader.points(count))?;
        for (row, line) in rows {
            let missing = |i| format!("there is no vertex {i}: they are numbered from 1 to {}", vertices.len());
            let vertex = |i: usize| vertices.get(i.wrapping_sub(1)).copied().ok_or_else(|| missing(i));
            let points: std::result::Result<_, _> = row.into_iter().map(vertex).collect();
            found.push(patch(line, [3, 3], points.map_err(|cause| ReadError::new(cause).at_part(text, line))?)?);
        }
    } else {
        let what = format!("the two degrees of a patch, from 1 to {MAX_DEGREE}");
        for _ in 0..count {
            let degree = reader.next(&what, |word| word.parse().ok().filter(|d| (1..=MAX_DEGREE).contains(d)))?;
            found.push(patch(reader.line, degree, reader.points((degree[0] + 1) * (degree[1] + 1))?)?);
        }
    }
    match reader.lines.next() {
        Some(line) => Err(ReadError::new("there is more here than the counts announce").at_part(text, line)),
        None => Ok(found),
    }
}
