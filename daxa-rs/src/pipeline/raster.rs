//! Raster pipelines.
