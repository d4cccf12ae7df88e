//! The tree in a record's body, in memory. [`structure`](crate::structure) shows it to callers.

mod collection;
mod deflated;
mod scalar;
mod vector;

pub(crate) use self::{collection::Step, deflated::Deflated, vector::Data};
pub use self::{
    collection::{Collection, Content, Unknown},
    scalar::{FromScalar, Scalar, StoredTime},
    vector::Vector,
};
