//! Sets that are cheap to copy, for the facts that analyses pass around.

use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Set<T> {
    #[default]
    Empty,
    One(T),
    /// In order.
    Several(Arc<[T]>),
    All,
}

impl<T: Copy + Ord> Set<T> {
    /// Its members, unless it has them all.
    pub fn listed(&self) -> Option<&[T]> {
        match self {
            Self::Empty => Some(&[]),
            Self::One(only) => Some(std::slice::from_ref(only)),
            Self::Several(members) => Some(members),
            Self::All => None,
        }
    }

    pub fn contains(&self, member: T) -> bool {
        self.listed().is_none_or(|members| members.binary_search(&member).is_ok())
    }

    pub fn includes(&self, other: &Self) -> bool {
        self == other
            || other.listed().is_some_and(|members| members.iter().all(|&it| self.contains(it)))
    }

    pub fn union(&self, other: &Self) -> Self {
        match (self.listed(), other.listed()) {
            _ if self.includes(other) => self.clone(),
            (Some([]), _) => other.clone(),
            (Some(these), Some(those)) => these.iter().chain(those).copied().collect(),
            _ => Self::All,
        }
    }

    /// Itself, or all there are if it has more than `most` members.
    pub fn capped(self, most: usize) -> Self {
        if self.listed().is_some_and(|members| members.len() > most) { Self::All } else { self }
    }
}

impl<T: Copy + Ord> FromIterator<T> for Set<T> {
    fn from_iter<Members: IntoIterator<Item = T>>(members: Members) -> Self {
        let mut members = Vec::from_iter(members);
        members.sort();
        members.dedup();
        match members[..] {
            [] => Self::Empty,
            [only] => Self::One(only),
            _ => Self::Several(members.into()),
        }
    }
}
