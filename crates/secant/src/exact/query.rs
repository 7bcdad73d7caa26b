//! A question to the exact tier.

use std::str::FromStr;

use secant_exact::{Rational, budget, parse, semi_implicit, verbs};

use super::{Answer, Input};
use crate::{Error, Options, Result};

/// What to compute. Each parses from its name on the command line, such as `mu-basis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verb {
    /// The matrix representation of a curve or a surface.
    Mrep,
    /// The μ-basis of a curve.
    MuBasis,
    /// The implicit equation of a surface, a plane curve or a family.
    Implicitize,
    /// Whether points lie on a curve, a surface or a family, and their parameters.
    Locate,
    /// The singular points of a curve.
    SingularPoints,
    /// The intersection of two curves or surfaces, or of a family and a surface.
    Intersect,
    /// The Bezoutian of one surface with itself, of two surfaces, or of polynomials.
    Bezoutian,
    /// The ΔW-1 decomposition of a matrix in one variable.
    DeltaW,
    /// Where a matrix in two variables drops rank.
    Spectrum,
    /// A surface as a family of implicit curves.
    SemiImplicitize,
    /// The equations of some members of a family.
    Fibre,
    /// The graph of a polynomial's real zeros in a box.
    Topology,
}

type Work = fn(&[verbs::Input], &verbs::Settings) -> secant_exact::Result<secant_exact::report::Report>;

/// Each verb, its name, its work, and the settings that it reads.
const VERBS: [(Verb, &str, Work, &[&str]); 12] = [
    (Verb::Mrep, "mrep", verbs::mrep, &["nu", "basis", "toric", "quadrics", "squared"]),
    (Verb::MuBasis, "mu-basis", verbs::mu_basis, &[]),
    (Verb::Implicitize, "implicitize", verbs::implicitize, &["toric", "route"]),
    (Verb::Locate, "locate", verbs::locate, &["point"]),
    (Verb::SingularPoints, "singular-points", verbs::singular_points, &[]),
    (
        Verb::Intersect,
        "intersect",
        verbs::intersect,
        &["nu", "toric", "pencil", "squared", "factors", "topology", "box", "semi-implicit"],
    ),
    (Verb::Bezoutian, "bezoutian", verbs::bezoutian, &["factors", "topology", "box", "eliminate"]),
    (Verb::DeltaW, "delta-w", verbs::delta_w, &[]),
    (Verb::Spectrum, "spectrum", verbs::spectrum, &["pencil"]),
    (Verb::SemiImplicitize, "semi-implicitize", verbs::semi_implicitize, &["relations"]),
    (Verb::Fibre, "fibre", verbs::fibre, &["at"]),
    (Verb::Topology, "topology", verbs::topology, &["box"]),
];

impl FromStr for Verb {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = VERBS.iter().find(|verb| verb.1 == name.replace('_', "-"));
        found
            .map(|verb| verb.0)
            .ok_or_else(|| Error::input(format!("`{name}` is none of {}", VERBS.map(|v| v.1).join(", "))))
    }
}

/// A way to the implicit equation of a family. Each parses from its name in lower case, such as `jouanolou-lazard`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The resultant of two equations.
    Sylvester,
    /// The common divisor of the maximal minors of a matrix of the equations' multiples.
    JouanolouLazard,
    /// One determinant, for a family that is given by a matrix.
    Determinantal,
    /// The determinant of a free resolution.
    Resolution,
}

impl Route {
    fn inner(self) -> semi_implicit::Route {
        match self {
            Self::Sylvester => semi_implicit::Route::Sylvester,
            Self::JouanolouLazard => semi_implicit::Route::JouanolouLazard,
            Self::Determinantal => semi_implicit::Route::Determinantal,
            Self::Resolution => semi_implicit::Route::Resolution,
        }
    }
}

impl FromStr for Route {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Sylvester, Self::JouanolouLazard, Self::Determinantal, Self::Resolution];
        let unknown =
            || Error::input(format!("`{name}` is none of {}", all.map(|route| route.inner().word()).join(", ")));
        all.into_iter().find(|route| route.inner().word() == name).ok_or_else(unknown)
    }
}

/// A verb with its inputs and settings. A setting that the verb does not read is an error when the query runs.
///
/// ```
/// use secant::exact::{Query, Verb};
///
/// // A double point of Steiner's surface has two preimages.
/// let steiner = "(s^2 + t^2 + 1 : t : s : s*t)".parse()?;
/// let answer = Query::new(Verb::Locate).input(steiner).point(&["5", "2", "0", "0"])?.run(&secant::Options::new())?;
/// let point = answer.get("points").unwrap().items()[0];
/// assert_eq!(point.get("parameters").unwrap().to_string(), "[[0, 1/2], [0, 2]]");
/// # Ok::<(), secant::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    verb: Verb,
    inputs: Vec<verbs::Input>,
    settings: verbs::Settings,
    /// The names of the settings that were given.
    given: Vec<&'static str>,
}

fn number(text: &str) -> Result<Rational> {
    Ok(parse::number(text).map_err(|error| error.within(&format!("`{}`", text.trim())))?)
}

impl Query {
    /// A query without inputs yet.
    pub fn new(verb: Verb) -> Self {
        Self { verb, inputs: Vec::new(), settings: verbs::Settings::default(), given: Vec::new() }
    }

    fn with(mut self, name: &'static str, change: impl FnOnce(&mut verbs::Settings)) -> Self {
        change(&mut self.settings);
        self.given.push(name);
        self
    }

    /// Adds an input.
    #[must_use]
    pub fn input(mut self, input: Input) -> Self {
        self.inputs.push(input.0);
        self
    }

    /// The degree ν of the matrix: one number, or two for a tensor product. The default is the smallest that
    /// represents.
    #[must_use]
    pub fn nu(self, degree: &[usize]) -> Self {
        self.with("nu", |settings| settings.nu = Some(degree.into()))
    }

    /// Writes the matrix in the Bernstein basis.
    #[must_use]
    pub fn bernstein(self) -> Self {
        self.with("basis", |settings| settings.bernstein = true)
    }

    /// Takes the matrix's rows from multiples of the Newton polygon.
    #[must_use]
    pub fn toric(self) -> Self {
        self.with("toric", |settings| settings.toric = true)
    }

    /// Allows moving quadrics, for a smaller matrix.
    #[must_use]
    pub fn quadrics(self) -> Self {
        self.with("quadrics", |settings| settings.quadrics = true)
    }

    /// Gives the matrix times its transpose, which is square and has the same rank at real points.
    #[must_use]
    pub fn squared(self) -> Self {
        self.with("squared", |settings| settings.squared = true)
    }

    /// Adds the regular pencil `A - t B`, and the factors that its determinant lacks.
    #[must_use]
    pub fn pencil(self) -> Self {
        self.with("pencil", |settings| settings.pencil = true)
    }

    /// Adds the irreducible factors of the resulting polynomial.
    #[must_use]
    pub fn factors(self) -> Self {
        self.with("factors", |settings| settings.factors = true)
    }

    /// Adds the certified graph of the resulting plane curve, lifted to the other parameters and to space.
    #[must_use]
    pub fn topology(self) -> Self {
        self.with("topology", |settings| settings.topology = true)
    }

    /// Intersects two surfaces by taking the first as a family of curves.
    #[must_use]
    pub fn semi_implicit(self) -> Self {
        self.with("semi-implicit", |settings| settings.semi_implicit = true)
    }

    /// Writes out the whole resolution of a surface's curves, even where its coefficients are very large.
    #[must_use]
    pub fn relations(self) -> Self {
        self.with("relations", |settings| settings.relations = true)
    }

    /// The way to a family's equation. A surface is then taken as a family too.
    #[must_use]
    pub fn route(self, route: Route) -> Self {
        self.with("route", |settings| settings.route = Some(route.inner()))
    }

    /// The variables that the Bezoutian of polynomials eliminates: one fewer than there are inputs.
    #[must_use]
    pub fn eliminate(self, variables: &[&str]) -> Self {
        self.with("eliminate", |settings| {
            settings.eliminate = variables.iter().map(|name| name.trim().into()).collect()
        })
    }

    /// The box of the graph, as a range of each variable. The default is the parameters' domain.
    pub fn bounds(self, first: [&str; 2], second: [&str; 2]) -> Result<Self> {
        let window = [[number(first[0])?, number(first[1])?], [number(second[0])?, number(second[1])?]];
        Ok(self.with("box", |settings| settings.window = Some(window)))
    }

    /// Adds a point to locate: `x, y`, `x, y, z`, or homogeneous `x, y, z, w`, as numbers such as `-3/4` or `0.1`.
    pub fn point(self, coordinates: &[&str]) -> Result<Self> {
        if !(2..=4).contains(&coordinates.len()) {
            return Err(Error::input(format!("a point has 2, 3 or 4 coordinates, not {}", coordinates.len())));
        }
        let mut point = [0, 0, 0, 1].map(Rational::from);
        for (place, text) in point.iter_mut().zip(coordinates) {
            *place = number(text)?;
        }
        if point.iter().all(Rational::is_zero) {
            return Err(Error::input("the four coordinates of a point cannot all be zero"));
        }
        Ok(self.with("point", |settings| settings.points.push(point)))
    }

    /// Adds the parameter of a family's member: a number, or `infinity`.
    pub fn at(self, parameter: &str) -> Result<Self> {
        let infinite = ["inf", "infinity", "∞"].contains(&parameter.trim().to_lowercase().as_str());
        let value = (!infinite).then(|| number(parameter)).transpose()?;
        Ok(self.with("at", |settings| settings.members.push(value)))
    }

    /// Sets the flag of the command that has this name to a value as it is typed there, which is empty for a switch.
    #[doc(hidden)]
    pub fn set(self, name: &str, value: &str) -> Result<Self> {
        let bare = value.replace(['[', ']'], "").replace("..", ",").replace(':', ",");
        let bare = bare
            .trim()
            .strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'))
            .filter(|b| !b.contains(')'))
            .unwrap_or(&bare);
        let parts: Vec<&str> = bare.split(',').map(str::trim).collect();
        let wanted = |what: &str| Error::input(format!("`{name}` takes {what}, not `{value}`"));
        Ok(match (name.replace('_', "-").as_str(), &parts[..]) {
            ("nu", _) => self.nu(&parts
                .iter()
                .map(|n| n.parse())
                .collect::<std::result::Result<Vec<_>, _>>()
                .map_err(|_| wanted("whole numbers"))?),
            ("basis", ["monomial"]) => self.with("basis", |settings| settings.bernstein = false),
            ("basis", ["bernstein"]) => self.bernstein(),
            ("basis", _) => return Err(wanted("`monomial` or `bernstein`")),
            ("box", &[a, b, c, d]) => self.bounds([a, b], [c, d])?,
            ("box", _) => return Err(wanted("four numbers: the two ends of each variable's range")),
            ("toric", _) => self.toric(),
            ("quadrics", _) => self.quadrics(),
            ("squared", _) => self.squared(),
            ("pencil", _) => self.pencil(),
            ("factors", _) => self.factors(),
            ("topology", _) => self.topology(),
            ("semi-implicit", _) => self.semi_implicit(),
            ("relations", _) => self.relations(),
            ("route", _) => self.route(value.parse()?),
            ("eliminate", _) => self.eliminate(&parts),
            ("point", _) => self.point(&parts)?,
            ("at", _) => self.at(value)?,
            _ => return Err(Error::input(format!("there is no setting `{name}`"))),
        })
    }

    /// Computes the answer. Of the options, the threads, the time limit and the monitor's cancellation count.
    pub fn run(&self, options: &Options) -> Result<Answer> {
        let (_, name, work, reads) = VERBS[self.verb as usize];
        if let Some(setting) = self.given.iter().find(|setting| !reads.contains(setting)) {
            return Err(Error::input(format!("`{setting}` does not apply to `{name}`")));
        } else if self.settings.window.is_some() && !self.settings.topology && self.verb != Verb::Topology {
            return Err(Error::input("`box` applies only with `topology`"));
        }
        let (control, parallel) = (options.control(), options.is_parallel());
        Ok(Answer(options.install(|| budget::run(&control, parallel, || work(&self.inputs, &self.settings)))?))
    }
}
