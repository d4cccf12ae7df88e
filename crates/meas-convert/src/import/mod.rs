//! Reads tables as recordings.
