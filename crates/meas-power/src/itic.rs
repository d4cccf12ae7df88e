//! The ITIC curve of 2000: what voltage equipment is to tolerate, and for how long.

use std::fmt;

/// Where an event lies against the curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tolerance {
    /// Equipment should ride through it.
    Inside,
    /// It is inside for as long as the recording shows it, but lasted longer.
    InsideSoFar,
    /// Equipment may stop or be damaged.
    Outside,
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Inside => "inside",
            Self::InsideSoFar => "inside so far",
            Self::Outside => "outside",
        })
    }
}

/// The corners of the upper curve, as seconds and percent of nominal.
pub const UPPER: &[[f64; 2]] =
    &[[1e-3, 200.0], [3e-3, 140.0], [3e-3, 120.0], [0.5, 120.0], [0.5, 110.0]];
/// The corners of the lower curve.
pub const LOWER: &[[f64; 2]] =
    &[[0.02, 0.0], [0.02, 70.0], [0.5, 70.0], [0.5, 80.0], [10.0, 80.0], [10.0, 90.0]];

/// Whether RMS voltages from `lowest` to `highest` percent may last this many seconds.
pub fn tolerates(lowest: f64, highest: f64, seconds: f64) -> bool {
    // An RMS value takes half a cycle, so the slope before 3 ms plays no part.
    let level = |curve: &[[f64; 2]]| {
        curve.iter().rfind(|[from, _]| *from < seconds).unwrap_or(&curve[0])[1]
    };
    level(LOWER) <= lowest && highest <= level(UPPER)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_tolerates_less_the_longer_an_event_lasts() {
        assert!(tolerates(75.0, 119.0, 0.3) && !tolerates(75.0, 122.0, 0.3));
        let is_inside =
            |percent: f64, seconds| tolerates(percent.min(100.0), percent.max(100.0), seconds);
        for (percent, longest) in [(0.0, 0.02), (70.0, 0.5), (80.0, 10.0), (120.0, 0.5)] {
            assert!(
                is_inside(percent, longest) && !is_inside(percent, longest * 1.01),
                "{percent} %"
            );
        }
        assert!(!is_inside(121.0, 0.01));
    }
}
