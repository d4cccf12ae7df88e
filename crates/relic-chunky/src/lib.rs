//! Reads and writes Relic Chunky, FDA and Relic AIFF-C, with a decoder and an encoder for the sound.
