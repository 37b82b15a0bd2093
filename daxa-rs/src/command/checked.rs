//! Commands for checked mode.
