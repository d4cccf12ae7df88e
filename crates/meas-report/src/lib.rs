//! Plots and self-contained HTML reports of recordings.
