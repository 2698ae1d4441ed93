//! Containers: multisets of items that fit into a bin.
//!
//! There are exponentially many, so only those in use are listed. Two containers that hold the
//! same items are the same container, however they were put together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::{Error, SizeClass};

/// The name of a container in a [`Catalogue`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Container(pub(crate) usize);

/// What a container holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// The total size of its items.
    pub size: u64,
    /// The class of that size.
    pub class: SizeClass,
    /// `(item, count)` pairs, by item.
    pub items: Vec<(usize, u64)>,
    /// The containers that it was first made of, with their counts; none for a single item.
    pub parts: Vec<(Container, u64)>,
}

/// The item sizes of an instance, and the containers made from them so far.
#[derive(Clone, Debug)]
pub struct Catalogue {
    capacity: u64,
    item_count: usize,
    contents: Vec<Contents>,
    combined: BTreeMap<Vec<(usize, u64)>, Container>,
}

impl Container {
    /// The container that holds one piece of `item`. Every catalogue has one for each item.
    pub const fn single(item: usize) -> Self {
        Self(item)
    }
}

impl Catalogue {
    /// A catalogue with one container for each item.
    ///
    /// # Errors
    /// A size is zero or above `capacity`.
    pub fn new(capacity: u64, sizes: impl IntoIterator<Item = u64>) -> Result<Self, Error> {
        let single = |(item, size)| match size {
            0 => Err(Error::Empty),
            _ if size > capacity => Err(Error::Overfull),
            _ => {
                let class = SizeClass::of(size, capacity);
                Ok(Contents { size, class, items: vec![(item, 1)], parts: Vec::new() })
            }
        };
        let contents: Vec<_> =
            sizes.into_iter().enumerate().map(single).collect::<Result<_, _>>()?;
        Ok(Self { capacity, item_count: contents.len(), contents, combined: BTreeMap::new() })
    }

    /// The container that holds all that `parts` hold, each as often as its count says.
    ///
    /// # Errors
    /// A part is unknown, or the whole is empty or larger than the bin.
    pub fn combine(&mut self, parts: &[(Container, u64)]) -> Result<Container, Error> {
        match self.load(parts)? {
            0 => Err(Error::Empty),
            _ => Ok(self.join(parts)),
        }
    }

    /// What `container` holds, if it is in this catalogue.
    pub fn get(&self, container: Container) -> Option<&Contents> {
        self.contents.get(container.0)
    }

    /// The size of a bin.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The total size of `parts`, which must fit into a bin.
    pub(crate) fn load(&self, parts: &[(Container, u64)]) -> Result<u64, Error> {
        parts.iter().try_fold(0_u64, |load, &(part, count)| {
            let size = self.get(part).ok_or(Error::UnknownContainer)?.size;
            let load = size.checked_mul(count).and_then(|more| load.checked_add(more));
            load.filter(|&load| load <= self.capacity).ok_or(Error::Overfull)
        })
    }

    /// [`Catalogue::combine`], for parts that are known to fit.
    pub(crate) fn join(&mut self, parts: &[(Container, u64)]) -> Container {
        let items = self.flatten(parts);
        if let [(item, 1)] = items[..] {
            return Container::single(item);
        }
        if let Some(&known) = self.combined.get(&items) {
            return known;
        }
        let container = Container(self.contents.len());
        let size = parts.iter().map(|&(part, count)| self.size(part) * count).sum();
        let class = SizeClass::of(size, self.capacity);
        self.combined.insert(items.clone(), container);
        self.contents.push(Contents { size, class, items, parts: parts.to_vec() });
        container
    }

    /// The items in `parts`.
    pub(crate) fn flatten(&self, parts: &[(Container, u64)]) -> Vec<(usize, u64)> {
        let mut items = Vec::with_capacity(parts.len());
        for &(part, copies) in parts {
            items.extend(self.items(part).iter().map(|&(item, count)| (item, count * copies)));
        }
        tally(&mut items);
        items
    }

    pub(crate) fn len(&self) -> usize {
        self.contents.len()
    }

    pub(crate) fn item_count(&self) -> usize {
        self.item_count
    }

    pub(crate) fn size(&self, container: Container) -> u64 {
        self.contents[container.0].size
    }

    pub(crate) fn class(&self, container: Container) -> SizeClass {
        self.contents[container.0].class
    }

    pub(crate) fn items(&self, container: Container) -> &[(usize, u64)] {
        &self.contents[container.0].items
    }

    /// The key that sorts containers from largest to smallest.
    pub(crate) fn rank(&self, container: Container) -> (Reverse<u64>, Container) {
        (Reverse(self.size(container)), container)
    }
}

/// Puts a multiset into its normal form: sorted, each member once, no zero counts.
pub(crate) fn tally<T: Ord + Copy>(multiset: &mut Vec<(T, u64)>) {
    multiset.retain(|&(_, count)| count > 0);
    multiset.sort_unstable();
    multiset.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = kept.1.saturating_add(next.1);
        }
        same
    });
}
