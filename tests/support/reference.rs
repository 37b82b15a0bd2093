//! Compares a picture with a small reference image.
//!
//! Include it with `#[path = "../support/reference.rs"] mod reference;`. Run the tests with
//! `DAXA_UPDATE_REFERENCES=1` to write the references anew, and look at them before committing.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::path::Path;

use image::RgbaImage;

/// How far two drivers may be apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    /// The difference in an 8-bit channel up to which two pixels count as equal.
    pub(crate) channel: u8,
    /// The share of pixels that may be unequal, as those on edges are.
    pub(crate) outliers: f64,
}

impl Tolerance {
    /// For rounding, and for the rules on edges that Vulkan leaves open.
    pub(crate) const RASTER: Self = Self { channel: 2, outliers: 0.01 };

    /// Why the two do not match, if they do not.
    pub(crate) fn difference(self, actual: &RgbaImage, expected: &RgbaImage) -> Option<String> {
        let (size, expected_size) = (actual.dimensions(), expected.dimensions());
        if size != expected_size {
            return Some(format!("its size is {size:?}, not {expected_size:?}"));
        }
        let unequal: Vec<_> = (actual.enumerate_pixels().zip(expected.pixels()))
            .filter(|((_, _, a), b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > self.channel))
            .collect();
        let allowed = (f64::from(size.0 * size.1) * self.outliers) as usize;
        let ((x, y, found), wanted) = unequal.first().filter(|_| unequal.len() > allowed)?;
        Some(format!(
            "{} pixels differ, and {allowed} may; ({x}, {y}) is {:?}, not {:?}",
            unequal.len(),
            found.0,
            wanted.0
        ))
    }
}

/// Asserts that 8-bit RGBA pixels match the PNG at `reference`, a path from the package's folder.
#[track_caller]
pub(crate) fn assert_pixels_match(
    [width, height]: [u32; 2],
    pixels: &[u8],
    reference: &str,
    tolerance: Tolerance,
) {
    let actual = RgbaImage::from_raw(width, height, pixels.to_vec()).expect("too few pixels");
    assert_image_matches(&actual, reference, tolerance);
}

/// The same for a PNG file, such as one that an example wrote.
#[track_caller]
pub(crate) fn assert_file_matches(file: &Path, reference: &str, tolerance: Tolerance) {
    assert_image_matches(&load(file), reference, tolerance);
}

#[track_caller]
fn assert_image_matches(actual: &RgbaImage, reference: &str, tolerance: Tolerance) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(reference);
    if std::env::var_os("DAXA_UPDATE_REFERENCES").is_some_and(|value| value == "1") {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        actual.save(&path).unwrap();
    }
    assert!(path.exists(), "{reference} is missing; run with DAXA_UPDATE_REFERENCES=1");
    if let Some(difference) = tolerance.difference(actual, &load(&path)) {
        let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(path.file_name().unwrap());
        actual.save(&kept).unwrap();
        panic!("{} does not match {reference}: {difference}", kept.display());
    }
}

#[track_caller]
pub(crate) fn load(file: &Path) -> RgbaImage {
    match image::open(file) {
        Ok(image) => image.into_rgba8(),
        Err(cause) => panic!("cannot read {}: {cause}", file.display()),
    }
}
