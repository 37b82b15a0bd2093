//! Building acceleration structures and tracing rays.
