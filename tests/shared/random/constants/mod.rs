//! Random constants: `include_shared!` accepts exactly those that the real compilers agree on.

mod case;
mod measure;

use std::fs;

use case::{Case, Kind};
use daxa::Features;
use measure::Bits;

use super::{host, refusal, seeds};

#[test]
fn a_constant_is_refused_exactly_when_the_compilers_disagree() {
    let device = crate::support::device();
    if !device.has(Features::FLOAT64 | Features::INT16 | Features::INT8) {
        return;
    }
    let cases: Vec<_> = seeds(4).map(Case::new).collect();
    let scratch = tempfile::tempdir().unwrap();
    let dir = scratch.path();
    for case in &cases {
        fs::write(dir.join(format!("{}.inl", case.name)), &case.text).unwrap();
    }
    let errors = host::rust_errors(cases.iter().map(|case| &*case.name), dir);
    let (mut accepted, mut differing, mut undefined, mut undefined_in_shaders) =
        (vec![], vec![], vec![], 0);
    for case in &cases {
        match refusal(&errors, &case.name) {
            None => accepted.push(case),
            // A shader compiler may make anything of these, or stop.
            Some(error) if error.contains("but overflows in") => undefined_in_shaders += 1,
            // What the constant is made of may differ while the constant itself does not.
            Some(error)
                if error.contains("in Rust and C++ but") && error.contains("constant `H") => {}
            Some(error) if error.contains("in Rust and C++ but") => differing.push(case),
            Some(_) => undefined.push(case),
        }
    }

    let cpp_errors = measure::cpp_errors(&undefined, dir);
    for case in &undefined {
        let error = refusal(&errors, &case.name).unwrap();
        // Converting a float that is out of range is undefined, but g++ does not always say so.
        if error.contains("does not fit") {
            continue;
        }
        assert!(
            cpp_errors.contains(&format!("{}.inl:", case.name)),
            "g++ takes\n{}{error}",
            case.text
        );
    }

    // Slang cannot compute some of them in a `static const`. It says so, which is as good.
    while let Some(errors) = measure::shader_errors(&[&accepted[..], &differing].concat(), dir) {
        let before = accepted.len() + differing.len();
        for cases in [&mut accepted, &mut differing] {
            cases.retain(|case| !errors.contains(&format!("{}.inl:", case.name)));
        }
        assert!(accepted.len() + differing.len() < before, "{errors}");
    }
    let valid = [&accepted[..], &differing].concat();
    let [glsl, hlsl] = measure::shaders(&device, &valid, dir);
    let mut rust = measure::rust(&accepted, dir).into_iter();
    let mut values =
        measure::cpp(&valid, dir).into_iter().zip(glsl).zip(hlsl).map(|((a, b), c)| [a, b, c]);
    let mut wrong = String::new();
    for case in &valid {
        let values: Vec<_> = values.by_ref().take(case.scalars.len()).collect();
        let error = refusal(&errors, &case.name);
        let is_right = match error {
            None => {
                let ours: Vec<_> = rust.by_ref().take(values.len()).collect();
                ours.iter().zip(&values).all(|(&(ours, size), [cpp, shaders @ ..])| {
                    ours == *cpp
                        && shaders.iter().all(|&theirs| agree(case.kind, size, ours, theirs))
                })
            }
            Some(_) => values.iter().any(|[cpp, shaders @ ..]| {
                shaders.iter().any(|&theirs| !agree(case.kind, 8, *cpp, theirs))
            }),
        };
        if !is_right {
            wrong += &format!(
                "{}C++, GLSL and HLSL have {values:x?}; the macro says {error:?}\n\n",
                case.text
            );
        }
    }
    assert!(wrong.is_empty(), "{wrong}");

    let [accepted, differing, undefined] =
        [accepted, differing, undefined].map(|cases| cases.len());
    println!(
        "{accepted} accepted, {differing} refused for a value, {undefined} undefined in C++ and \
         {undefined_in_shaders} in a shader"
    );
    assert!(
        accepted >= cases.len() / 2 && differing >= cases.len() / 10,
        "the cases are one-sided"
    );
}

/// Integers of `size` bytes have the same bits, and floats differ by no more than rounding.
fn agree(kind: Kind, size: usize, host: Bits, shader: Bits) -> bool {
    let [ours, theirs] = [host, shader].map(f64::from_bits);
    let is_close = |epsilon: f64| (ours - theirs).abs() <= 16.0 * epsilon * ours.abs();
    match kind {
        Kind::Integer if size == 4 => [host as u32 as u64, host as i32 as u64].contains(&shader),
        Kind::Integer => host == shader,
        Kind::Float => is_close(f32::EPSILON.into()),
        Kind::Double => is_close(f64::EPSILON),
    }
}
