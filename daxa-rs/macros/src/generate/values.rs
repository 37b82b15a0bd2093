//! Types and values as Rust spells them. Paths are absolute, since a header may use any name.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Generator, names};
use crate::layout::padding_after;
use crate::model::{Definition, Handle, Scalar, Struct, Type, Value};

impl Generator<'_> {
    pub(super) fn ty(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Scalar(Scalar::B32) => quote!(::daxa::Bool32),
            Type::Scalar(Scalar::F16) => quote!(::daxa::half::f16),
            Type::Scalar(scalar) => {
                let name = format_ident!("{}", scalar.name());
                quote!(::core::primitive::#name)
            }
            Type::Vector(scalar, length) => {
                let (name, scalar) =
                    (format_ident!("Vec{length}"), self.ty(&Type::Scalar(*scalar)));
                quote!(::daxa::#name<#scalar>)
            }
            Type::Matrix { columns, rows } => {
                let (columns, rows) = (number(*columns), number(*rows));
                quote!(::daxa::Mat<#columns, #rows>)
            }
            Type::Handle(handle) => {
                let name = format_ident!("{}", format!("{handle:?}"));
                quote!(::daxa::#name)
            }
            Type::Enum(definition) => {
                let name = self.identifier(&definition.name);
                quote!(#name)
            }
            Type::Pointer { is_writable, pointee } => {
                let pointee = self.ty(pointee);
                if *is_writable {
                    quote!(::daxa::RwBufferPtr<#pointee>)
                } else {
                    quote!(::daxa::BufferPtr<#pointee>)
                }
            }
            Type::Struct(name) => match self.items.definition(name) {
                Some(Definition::Struct(_) | Definition::Alias(_)) => {
                    let name = self.identifier(name);
                    quote!(#name)
                }
                // The target of a pointer, which only shaders know.
                _ => quote!(::core::ffi::c_void),
            },
            Type::Array(element, length) => {
                let (element, length) = (self.ty(element), number(*length));
                quote!([#element; #length])
            }
        }
    }

    /// A constant expression.
    pub(super) fn value(&self, ty: &Type, value: &Value) -> TokenStream {
        let path = self.ty(ty);
        let part = |index: u64| value.part(index as usize);
        match ty {
            Type::Scalar(scalar) => scalar_value(*scalar, value),
            Type::Vector(scalar, length) => {
                let components = (0..*length).map(|index| scalar_value(*scalar, part(index)));
                quote!(<#path>::new(#(#components),*))
            }
            Type::Matrix { columns, rows } => {
                let column = Type::Array(Box::new(Type::Scalar(Scalar::F32)), *rows);
                let columns = self.value(&Type::Array(Box::new(column), *columns), value);
                quote!(::daxa::Mat { columns: #columns })
            }
            Type::Handle(handle) => {
                let bits = scalar_value(handle.scalar(), value);
                match handle {
                    Handle::DeviceAddress => quote!(#path(#bits)),
                    _ if handle.scalar() == Scalar::U32 => quote!(#path::new(#bits)),
                    _ => quote!(#path::from_bits(#bits)),
                }
            }
            Type::Enum(definition) => {
                let number = scalar_value(definition.scalar, value);
                quote!(#path(#number))
            }
            Type::Pointer { .. } => quote!(<#path>::NULL),
            Type::Struct(_) if *value == Value::Default => quote!(#path::new()),
            Type::Struct(name) => {
                let fields =
                    self.field_values(self.items.structure(name), |index| part(index as u64));
                quote!(#path { #fields })
            }
            Type::Array(element, length) if *value == Value::Default => {
                let (element, length) = (self.value(element, value), number(*length));
                quote!([#element; #length])
            }
            Type::Array(element, length) => {
                let elements = (0..*length).map(|index| self.value(element, part(index)));
                quote!([#(#elements),*])
            }
        }
    }

    /// The inside of a struct literal, with the padding zeroed.
    pub(super) fn field_values<'v>(
        &self,
        definition: &Struct,
        value: impl Fn(usize) -> &'v Value,
    ) -> TokenStream {
        let fields = definition.fields.iter().enumerate().map(|(index, field)| {
            let (name, value) =
                (names::field(field, definition), self.value(&field.ty, value(index)));
            quote!(#name: #value,)
        });
        let padding = zeroed_padding(definition);
        quote!(#(#fields)* #padding)
    }
}

pub(super) fn zeroed_padding(definition: &Struct) -> TokenStream {
    let gaps = padding_after(definition).filter(|&(_, bytes)| bytes > 0).map(|(field, bytes)| {
        let (name, bytes) = (names::padding(field.offset + field.size), number(bytes));
        quote!(#name: [0; #bytes],)
    });
    gaps.collect()
}

pub(super) fn number(value: u64) -> Literal {
    Literal::u64_unsuffixed(value)
}

fn scalar_value(scalar: Scalar, value: &Value) -> TokenStream {
    let (integer, float) = match *value {
        Value::Integer(integer) => (integer, 0.0),
        Value::Float(float) => (0, float),
        _ => (0, 0.0),
    };
    let truth = integer != 0;
    let literal = match scalar {
        Scalar::Bool => return quote!(#truth),
        Scalar::B32 => return quote!(::daxa::Bool32::new(#truth)),
        Scalar::F16 => {
            let float = Literal::f64_suffixed(float);
            return quote!(::daxa::half::f16::from_f64_const(#float));
        }
        Scalar::F32 => Literal::f32_suffixed(float as f32),
        Scalar::F64 => Literal::f64_suffixed(float),
        _ => Literal::i128_unsuffixed(integer),
    };
    quote!(#literal)
}
