//! The faults that checked mode has found.
