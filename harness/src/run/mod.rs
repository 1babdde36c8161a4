//! A run of the suite on one subject.

pub(crate) mod judge;
