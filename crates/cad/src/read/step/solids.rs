//! Solids share nothing, so threads can build them ahead of the walk that puts them into their products.

use rustc_hash::{FxHashMap, FxHashSet};
use secant_geometry::parallel::each;

use super::is_solid;
use super::syntax::Record;
use super::topology::Builder;
use super::units::Units;
use crate::model::{Instance, Skipped, Source};
use crate::read::Assembly;

/// An item of a representation, and the name of the product that this describes.
#[derive(Clone, Copy)]
pub(super) struct Listing<'a, 'f> {
    pub representation: &'a Record<'f>,
    pub value: &'f str,
    pub units: &'a Units,
    pub product: Option<&'a str>,
}

/// The part of a solid, unless nothing of it could be read, and what could not.
pub(super) struct Solid {
    pub part: Option<Instance>,
    pub skipped: Vec<Skipped>,
}

impl Solid {
    /// The solid `item`, which `listing` refers to.
    pub fn new(Listing { representation, value, units, product }: Listing, item: &Record) -> Self {
        let name = product.filter(|name| !name.is_empty()).map_or_else(|| item.text(0), str::to_owned);
        let (mut source, mut assembly) = (Source::default(), Assembly::default());
        let mut builder = Builder::new(&name, &mut source);
        builder.add(representation, value, units, 0);
        assembly.add(builder.part, &name, units.accuracy);
        Self { part: assembly.parts.pop(), skipped: source.skipped }
    }
}

/// The solids among the items by their numbers, each as its first listing has it, built on the current rayon pool.
pub(super) fn ahead<'a, 'f: 'a>(listings: impl Iterator<Item = Listing<'a, 'f>>) -> FxHashMap<u64, Solid> {
    let mut seen = FxHashSet::default();
    let is_first =
        |listing: &Listing| listing.representation.reference(listing.value).is_ok_and(|number| seen.insert(number));
    let build = |&listing: &Listing| {
        let item = listing.representation.follow(listing.value).ok().filter(|item| is_solid(item.kind))?;
        Some((item.number, Solid::new(listing, &item)))
    };
    each(true, &Vec::from_iter(listings.filter(is_first)), build).into_iter().flatten().collect()
}
