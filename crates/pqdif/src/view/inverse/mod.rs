//! A model from a recording of any format: the inverse of the view.

mod channel;
mod instrument;
mod labels;
mod model;
mod remaining;
mod stretch;
