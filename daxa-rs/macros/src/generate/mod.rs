//! Writing the Rust items.
//!
//! Its input has passed every proof, so it has only names left to refuse. Start at `structs.rs`.

mod docs;
mod enums;
mod heads;
mod names;
mod registry;
mod structs;
mod values;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::merge::Module;
use crate::model::{Definition, Item, Items, Type};
use crate::source::Sources;

struct Generator<'a> {
    items: &'a Items,
    sources: &'a Sources,
}

pub(crate) fn generate(module: &Module, sources: &Sources) -> TokenStream {
    let generator = Generator { items: &module.items, sources };
    let items = module.items.iter().map(|item| {
        let reused = module.reused.get(&item.name).copied();
        let own =
            reused.map_or_else(|| generator.item(item), |path| generator.reexport(item, path));
        let head = generator.head(item, reused);
        quote!(#own #head)
    });
    items.collect()
}

/// Makes rustc list each file as an input, so that cargo rebuilds when one changes.
pub(crate) fn dependencies(sources: &Sources) -> TokenStream {
    let paths = sources.paths().filter_map(|path| path.to_str());
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
}

/// The header chose the names, numbers and comments, and a crate rarely uses all of it.
fn allowances() -> TokenStream {
    quote! {
        #[allow(dead_code, nonstandard_style, unreachable_pub)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, rustdoc::all)]
    }
}

impl Generator<'_> {
    fn item(&self, item: &Item) -> TokenStream {
        let (name, docs, allow) = (self.identifier(&item.name), self.docs(item), allowances());
        match &item.definition {
            Ok(Definition::Struct(definition)) => self.structure(item, definition),
            Ok(Definition::Alias(Type::Enum(definition))) => self.enumeration(item, definition),
            Ok(Definition::Alias(ty)) => {
                let ty = self.ty(ty);
                quote!(#docs #allow pub type #name = #ty;)
            }
            Ok(Definition::Constant { ty, value }) => {
                let (ty, value) = (self.ty(ty), self.value(ty, value));
                quote!(#docs #allow pub const #name: #ty = #value;)
            }
            Err(_) => unreachable!("only valid items are shared"),
        }
    }

    fn reexport(&self, item: &Item, module: &syn::Path) -> TokenStream {
        let name = self.identifier(&item.name);
        // The other call may have been given other definitions.
        let assertions = match &item.definition {
            Ok(Definition::Struct(definition)) => Some(self.layout_assertions(item, definition)),
            _ => None,
        };
        quote! {
            #[allow(unused_imports, unreachable_pub)]
            pub use #module::#name;
            const _: () = { #assertions };
        }
    }

    fn identifier(&self, name: &str) -> Ident {
        names::identifier(name, |name| self.items.get(name).is_some())
    }

    fn docs(&self, item: &Item) -> TokenStream {
        // The rest of the path may be one of the machine that builds the docs.
        let file = item.place.file.rsplit(['/', '\\']).next().unwrap_or_default();
        docs::attribute(&self.sources.doc(&item.place), &format!("Declared in `{file}`."))
    }
}
