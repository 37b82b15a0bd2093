//! Creating raster pipelines.
