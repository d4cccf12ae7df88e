//! Reads, validates and writes PQDIF (IEEE 1159.3) power-quality files.
