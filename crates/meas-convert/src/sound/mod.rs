//! WAV in and out, and encoding for Relic games.
