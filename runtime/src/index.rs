//! Typed places in lists, so that a step is never taken for an atom, nor an agent for a row.

/// Declares a place in a list. It indexes slices and vectors as a `usize` would.
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub usize);

        impl $name {
            /// The first `count` places.
            #[inline]
            pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count).map(Self)
            }

            /// Each of `items` with its place.
            #[inline]
            pub fn each<T>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = (Self, T)> {
                items.into_iter().enumerate().map(|(place, item)| (Self(place), item))
            }
        }

        crate::index::index_type!(@into [T], $name);
        crate::index::index_type!(@into alloc::vec::Vec<T>, $name);
    };
    (@into $list:ty, $name:ident) => {
        impl<T> core::ops::Index<$name> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, place: $name) -> &T {
                &self[place.0]
            }
        }

        impl<T> core::ops::IndexMut<$name> for $list {
            #[inline(always)]
            fn index_mut(&mut self, place: $name) -> &mut T {
                &mut self[place.0]
            }
        }
    };
}

pub(crate) use index_type;
