//! The proof that a shader gives a constant the value that Rust gets.

use std::collections::HashSet;

use super::views::ShaderView;
use crate::error::Result;
use crate::language::Language;
use crate::model::{Definition, Item, Items, Name, Scalar, Type, Value, View};

/// How far two floats may be apart, in units of their type's epsilon. The compilers round after
/// different steps, so that even `PI / 180.0` may differ in its last bit.
const ROUNDING: f64 = 16.0;

/// Checks each constant in `shared` that `shader` computes from the same text as the host.
pub(super) fn check(shared: &Items, shader: &ShaderView) -> Result<()> {
    let (view, language) = (&shader.view, shader.view.language());
    if view.is_rejected {
        return Ok(());
    }
    let mut comparison = Comparison { shared, view, same_defaults: HashSet::new() };
    for item in shared.iter() {
        let Some((ty, ours)) = constant(Some(item)) else { continue };
        if constant(shader.as_cpp.items.get(&item.name)) != Some((ty, ours)) {
            continue;
        }
        let twin = view.items.get(&item.name);
        let difference = match (constant(twin), ty) {
            (Some((their_ty, theirs)), _) => comparison.first([ty, their_ty], [ours, theirs]),
            (None, Type::Scalar(scalar)) => {
                Some(Difference::new(*scalar, ours, "overflows".into()))
            }
            (None, _) => Some(Difference {
                path: String::new(),
                ours: "valid".into(),
                theirs: "overflows".into(),
                fix: INTEGER_FIX,
            }),
        };
        let Some(Difference { path, ours, theirs, fix }) = difference else { continue };
        let subject = if path.is_empty() { "it".into() } else { format!("`{}{path}`", item.name) };
        let error = item.place.error(format!(
            "constant `{}`: {subject} is {ours} in Rust and C++ but {theirs} in {language}",
            item.name
        ));
        match (shader.diverges(), twin) {
            // Using a name that is not defined is an error of the shader's own compiler.
            (true, None) => {}
            (true, _) => return Err(shader.explain(error)),
            (false, _) => return Err(error.followed_by(format_args!("fix: {fix}"))),
        }
    }
    Ok(())
}

fn constant(item: Option<&Item>) -> Option<(&Type, &Value)> {
    match &item?.definition {
        Ok(Definition::Constant { ty, value }) => Some((ty, value)),
        _ => None,
    }
}

const INTEGER_FIX: &str = "write 32-bit literals with a `u` suffix and 64-bit ones as \
    `daxa_u64(1u)`, compute in at least 32 bits, and leave out `sizeof`; or write the result";
const FLOAT_FIX: &str = "give integers past 2147483647 a `u` suffix, and write the result of \
    whatever needs more range or precision than a `float` has";
const DOUBLE_FIX: &str = "a literal is a `float` to shaders, so define the constant again under \
    `#if DAXA_SHADER`, with an `lf` suffix on each literal";
const MATRIX_FIX: &str = "HLSL reads the numbers row by row, so under `#if DAXA_LANGUAGE == \
    DAXA_LANGUAGE_HLSL` give it a definition of its own, or none";
const DEFAULT_FIX: &str = "shaders know no defaults, so give a value for each field";

/// The first scalar in which two values differ.
struct Difference {
    path: String,
    ours: String,
    theirs: String,
    fix: &'static str,
}

impl Difference {
    fn new(scalar: Scalar, ours: &Value, theirs: String) -> Self {
        let fix = match scalar {
            Scalar::F64 => DOUBLE_FIX,
            _ if scalar.is_float() => FLOAT_FIX,
            _ => INTEGER_FIX,
        };
        Self { path: String::new(), ours: show(scalar, ours), theirs, fix }
    }

    fn behind(self, step: impl std::fmt::Display) -> Self {
        Self { path: format!("{step}{}", self.path), ..self }
    }
}

/// Each pair is the host's and then the shader's.
struct Comparison<'a> {
    shared: &'a Items,
    view: &'a View,
    /// The structs whose default values are known to agree.
    same_defaults: HashSet<Name>,
}

impl Comparison<'_> {
    fn first(&mut self, types: [&Type; 2], values: [&Value; 2]) -> Option<Difference> {
        let are_defaults = values.iter().all(|value| **value == Value::Default);
        let parts = |index: u64| values.map(|value| value.part(index as usize));
        match types {
            [Type::Scalar(ours), Type::Scalar(theirs)] => scalars([*ours, *theirs], values),
            [Type::Handle(handle), _] => scalars([handle.scalar(); 2], values),
            [Type::Vector(scalar, length), Type::Vector(_, theirs)] if length == theirs => {
                (0..*length).find_map(|index| {
                    let step = [".x", ".y", ".z", ".w"][index as usize];
                    Some(scalars([*scalar; 2], parts(index))?.behind(step))
                })
            }
            [Type::Matrix { columns, rows }, theirs] if theirs == types[0] => {
                let column = Type::Vector(Scalar::F32, *rows);
                let found = (0..*columns).find_map(|index| {
                    Some(self.first([&column; 2], parts(index))?.behind(format_args!("[{index}]")))
                })?;
                let is_by_rows = self.view.language() == Language::Hlsl;
                Some(Difference { fix: if is_by_rows { MATRIX_FIX } else { found.fix }, ..found })
            }
            [Type::Array(ours, length), Type::Array(theirs, other)] if length == other => {
                (0..if are_defaults { 1 } else { *length }).find_map(|index| {
                    Some(
                        self.first([ours, theirs], parts(index))?.behind(format_args!("[{index}]")),
                    )
                })
            }
            [Type::Struct(name), Type::Struct(theirs)] => {
                if are_defaults && !self.same_defaults.insert(name.clone()) {
                    return None;
                }
                let (ours, theirs) =
                    (self.shared.structure(name), self.view.items.structure(theirs));
                ours.fields.iter().zip(&theirs.fields).zip(0..).find_map(
                    |((ours, theirs), index)| {
                        let part = |side: usize, default| match values[side] {
                            Value::Default => default,
                            _ => parts(index)[side],
                        };
                        let values = [part(0, &ours.default), part(1, &theirs.default)];
                        let found = self.first([&ours.ty, &theirs.ty], values)?;
                        let fix = if are_defaults { DEFAULT_FIX } else { found.fix };
                        Some(Difference { fix, ..found }.behind(format_args!(".{}", ours.name)))
                    },
                )
            }
            [ours @ Type::Array(..), theirs] => Some(Difference {
                path: String::new(),
                ours: format!("a `{ours}`"),
                theirs: format!("a `{theirs}`"),
                fix: INTEGER_FIX,
            }),
            // A null pointer, or a field whose types were proved to be stored alike.
            _ => None,
        }
    }
}

/// A `#define` has no type of its own, so the two scalars may differ.
fn scalars([ty, their_ty]: [Scalar; 2], [ours, theirs]: [&Value; 2]) -> Option<Difference> {
    let agree = match ty {
        Scalar::Bool | Scalar::B32 => (float(ty, ours) != 0.0) == (float(their_ty, theirs) != 0.0),
        _ if ty.is_float() || their_ty.is_float() => {
            let epsilon = if ty == Scalar::F64 { f64::EPSILON } else { f32::EPSILON.into() };
            let ours = float(ty, ours);
            (ours - float(their_ty, theirs)).abs() <= ROUNDING * epsilon * ours.abs()
        }
        // `0xFFFFFFFF` is -1 in GLSL, and the same bits.
        _ => {
            let (ours, theirs, bits) = (integer(ours), integer(theirs), 8 * ty.size() as u32);
            ours == theirs
                || (their_ty.size() == ty.size() && (ours ^ theirs).trailing_zeros() >= bits)
        }
    };
    (!agree).then(|| Difference::new(ty, ours, show(their_ty, theirs)))
}

fn integer(value: &Value) -> i128 {
    if let Value::Integer(integer) = value { *integer } else { 0 }
}

fn float(ty: Scalar, value: &Value) -> f64 {
    match *value {
        Value::Float(float) if ty == Scalar::F32 => f64::from(float as f32),
        Value::Float(float) => float,
        _ => integer(value) as f64,
    }
}

fn show(ty: Scalar, value: &Value) -> String {
    match ty {
        Scalar::F32 => format!("{:?}", float(ty, value) as f32),
        _ if ty.is_float() => format!("{:?}", float(ty, value)),
        _ => integer(value).to_string(),
    }
}
