//! Reads, writes and assesses Albér Cellcorder ADF battery readings.
