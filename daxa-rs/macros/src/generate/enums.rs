//! An enum. It becomes an integer with named values, since a shader may write any other.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Generator, allowances, names};
use crate::model::{Enum, Item, Type};

impl Generator<'_> {
    pub(super) fn enumeration(&self, item: &Item, definition: &Enum) -> TokenStream {
        let (name, docs, allow) = (self.identifier(&item.name), self.docs(item), allowances());
        let scalar = self.ty(&Type::Scalar(definition.scalar));
        let values = definition.values.iter().map(|(label, value)| {
            let is_taken = |name: &str| definition.values.iter().any(|it| *it.0 == *name);
            let (label, docs) = (names::identifier(label, is_taken), format!("The value {value}."));
            let value = Literal::i128_unsuffixed(*value);
            quote!(#[doc = #docs] pub const #label: Self = Self(#value);)
        });
        quote! {
            #docs
            #allow
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::daxa::bytemuck::Pod, ::daxa::bytemuck::Zeroable)]
            #[derive(::core::fmt::Debug, ::core::default::Default, ::core::hash::Hash)]
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq)]
            #[bytemuck(crate = "::daxa::bytemuck")]
            #[repr(transparent)]
            pub struct #name(pub #scalar);

            #allow
            impl #name { #(#values)* }
        }
    }
}
