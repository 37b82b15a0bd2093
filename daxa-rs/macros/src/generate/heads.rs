//! What the frame graph needs of a task head: a struct in which a node names its resources, one of
//! the handles that it gets for them, and a table of how each is used.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::values::number;
use super::{Generator, allowances, docs, names};
use crate::head::Resource;
use crate::model::{Definition, Item, Struct, Type};

impl Generator<'_> {
    /// The items that go with `item` if it is a head, or their re-export from the module `reused`.
    pub(super) fn head(&self, item: &Item, reused: Option<&syn::Path>) -> Option<TokenStream> {
        let Ok(Definition::Struct(blob)) = &item.definition else { return None };
        let resources = &blob.head.as_ref()?.resources;
        let [inputs, handles] = ["Resources", "Handles"].map(|suffix| self.beside(item, suffix));
        let items = match reused {
            Some(module) => quote! {
                #[allow(unused_imports, unreachable_pub)]
                pub use #module::{#inputs, #handles};
            },
            None => self.head_items(item, blob, resources, [&inputs, &handles]),
        };
        Some(quote!(::daxa::__with_graph! { #items }))
    }

    /// A name made from that of `item`, which the header does not use.
    fn beside(&self, item: &Item, suffix: &str) -> Ident {
        let mut name = format!("{}{suffix}", item.name);
        while self.items.get(&name).is_some() {
            name.push('_');
        }
        format_ident!("{name}")
    }

    fn head_items(
        &self,
        item: &Item,
        blob: &Struct,
        resources: &[Resource],
        [inputs, handles]: [&Ident; 2],
    ) -> TokenStream {
        let (name, label, allow) = (self.identifier(&item.name), &*item.name, allowances());
        let is_taken = |name: &str| resources.iter().any(|other| *other.name == *name);
        let fields: Vec<_> =
            resources.iter().map(|resource| names::identifier(&resource.name, is_taken)).collect();
        let field_docs: Vec<_> = resources.iter().map(describe).collect();
        let kinds: Vec<_> =
            resources.iter().map(|it| format_ident!("{}", format!("{:?}", it.kind))).collect();
        let modes = resources.iter().map(|resource| match resource.accesses.writes() {
            true => quote!(Modify),
            false => quote!(Read),
        });
        let entries = resources.iter().map(|resource| entry(resource, blob));
        // A struct with no field has no use for a lifetime.
        let lifetime = (!resources.is_empty()).then(|| quote!(<'a>));
        let [inputs_doc, handles_doc] = ["The graph's resource", "A node's handle"]
            .map(|what| format!("{what} for each field of the task head `{label}`."));
        quote! {
            #[doc = #inputs_doc]
            #allow
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            pub struct #inputs #lifetime {
                #(#field_docs
                pub #fields: ::daxa::graph::TaskResource<'a, ::daxa::graph::marker::#kinds>,)*
            }

            #[doc = #handles_doc]
            #allow
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            pub struct #handles {
                #(#field_docs
                pub #fields: ::daxa::graph::Handle<
                    ::daxa::graph::marker::#kinds,
                    ::daxa::graph::marker::#modes,
                >,)*
                __head: ::daxa::graph::__head::Declared,
            }

            #allow
            const _: () = {
                impl #handles {
                    /// The blob for this run of the node.
                    pub fn blob(&self, __context: &::daxa::graph::Context<'_>) -> #name {
                        self.__head.blob(#name::new(), __context)
                    }
                }

                impl #lifetime ::daxa::graph::TaskHead for #inputs #lifetime {
                    type Handles = #handles;

                    const HEAD: &'static ::daxa::graph::__head::Head = &::daxa::graph::__head::Head {
                        name: #label,
                        blob: ::core::any::TypeId::of::<#name>,
                        entries: &[#(#entries),*],
                    };

                    fn declare(self, __builder: &mut ::daxa::graph::__head::Builder<'_>) -> #handles {
                        #handles {
                            #(#fields: __builder.next(self.#fields),)*
                            __head: __builder.declared(),
                        }
                    }
                }
            };
        }
    }
}

fn describe(resource: &Resource) -> TokenStream {
    let accesses = resource.accesses.named.iter().chain(&resource.accesses.possible);
    let accesses = accesses.map(String::as_str).collect::<Vec<_>>().join(" | ");
    docs::attribute(
        "",
        &if accesses.is_empty() { "Not accessed.".into() } else { format!("For `{accesses}`.") },
    )
}

fn entry(resource: &Resource, blob: &Struct) -> TokenStream {
    let (name, accesses) = (&*resource.name, &resource.accesses);
    let [named, possible] = [&accesses.named, &accesses.possible].map(|variants| {
        let variants = variants.iter().map(|variant| format_ident!("{variant}"));
        quote!(&[#(::daxa::Access::#variants),*])
    });
    let (is_concurrent, is_resolve) = (accesses.is_concurrent(), accesses.is_resolve);
    let view = option(resource.view.map(|view| {
        let view = format_ident!("{view}");
        quote!(::daxa::ViewType::#view)
    }));
    let held = resource.content.zip(blob.fields.iter().find(|field| field.name == resource.name));
    let field = option(held.map(|(content, field)| {
        let (content, offset) =
            (format_ident!("{}", format!("{:?}{content:?}", resource.kind)), number(field.offset));
        quote!((::daxa::graph::__head::Content::#content, #offset))
    }));
    let mips = number(match held {
        Some((_, field)) if let Type::Array(_, length) = field.ty => length,
        _ => 0,
    });
    quote! {
        ::daxa::graph::__head::Entry {
            name: #name,
            named: #named,
            possible: #possible,
            is_concurrent: #is_concurrent,
            is_resolve: #is_resolve,
            view: #view,
            field: #field,
            mips: #mips,
        }
    }
}

fn option(value: Option<TokenStream>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}
