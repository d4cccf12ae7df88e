//! Reads and writes imc FAMOS format 2 and IMC3 recordings.
