//! Misuse that does not compile. Each case differs in one place from the twin that follows it.
//!
//! A request is used once.
//!
//! ```compile_fail,E0382
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let request = r.read_image("a");
//! request.access(Access::ComputeSampled);
//! request.access(Access::ComputeRead);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let request = r.read_image("a");
//! request.access(Access::ComputeSampled);
//! r.read_image("a").access(Access::ComputeRead);
//! # }
//! ```
//!
//! An image or buffer has no handle without an access.
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_image("a").handle();
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_image("a").access(Access::ComputeSampled);
//! # }
//! ```
//!
//! A request has one access.
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let handle = r.read_buffer("a").access(Access::ComputeRead);
//! handle.access(Access::IndexRead);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let handle = r.read_buffer("a").access(Access::ComputeRead);
//! let _ = handle;
//! # }
//! ```
//!
//! A blob has no access, and only an image has mips.
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_blob::<u32>("a").access(Access::ComputeRead);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_blob::<u32>("a").handle();
//! # }
//! ```
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_buffer("a").mip(1);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_image("a").mip(1);
//! # }
//! ```
//!
//! A request is made optional once, and not where it creates.
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_image("a").optional().optional();
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.read_image("a").optional();
//! # }
//! ```
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.create_buffer("a", 4).optional();
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.modify_buffer("a").optional();
//! # }
//! ```
//!
//! A node creates only in its own namespace.
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.root().create_buffer("a", 4);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.create_buffer("a", 4);
//! # }
//! ```
//!
//! What is imported has no history.
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.import_buffer("a", Access::None, Access::None, |_| BufferId::NULL).history(History::Zeroed);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! r.create_buffer("a", 4).history(History::Zeroed);
//! # }
//! ```
//!
//! A blob that is read, and the history of one, cannot be changed.
//!
//! ```compile_fail,E0594
//! # use daxa::{graph::*, *};
//! # fn context() -> &'static mut Context<'static> { unimplemented!() }
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let change = |ctx: &mut Context, blob: Handle<marker::Blob<u32>, marker::Read>| ctx[blob] = 1;
//! change(context(), r.read_blob("a").handle());
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn context() -> &'static mut Context<'static> { unimplemented!() }
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let change = |ctx: &mut Context, blob: Handle<marker::Blob<u32>, marker::Modify>| ctx[blob] = 1;
//! change(context(), r.modify_blob("a").handle());
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn context() -> &'static mut Context<'static> { unimplemented!() }
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! context().get_mut(r.read_blob_history::<u32>("a").handle());
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn context() -> &'static mut Context<'static> { unimplemented!() }
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! context().get_mut(r.modify_blob::<u32>("a").handle());
//! # }
//! ```
//!
//! What is optional has to be asked for as such.
//!
//! ```compile_fail,E0308
//! # use daxa::{graph::*, *};
//! # fn context() -> &'static mut Context<'static> { unimplemented!() }
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let blob = r.read_blob::<u32>("a").optional().handle();
//! let _: u32 = context()[blob];
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn context() -> &'static mut Context<'static> { unimplemented!() }
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let blob = r.read_blob::<u32>("a").optional().handle();
//! let _: Option<&u32> = context().get(blob);
//! # }
//! ```
//!
//! A resolution has no value in a declaration.
//!
//! ```compile_fail,E0599
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let resolution = r.resolution("screen", 1.0);
//! resolution.get();
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn context() -> &'static mut Context<'static> { unimplemented!() }
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let resolution = r.resolution("screen", 1.0);
//! context().resolution(resolution);
//! # }
//! ```
//!
//! A colour attachment is not read, history, or given an access. It may be optional.
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color(r.read_image("a"));
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color(r.modify_image("a").optional());
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color(r.read_image_history("a"));
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color("a");
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color(r.modify_image("a").access(Access::FragmentWrite));
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color(r.modify_image("a"));
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color(r.modify_buffer("a"));
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color(r.rename_image("a", "b"));
//! # }
//! ```
//!
//! Written depth and the target of a resolve are not read, history or optional.
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth(r.read_image("a"));
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth(r.modify_image("a"));
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth(r.modify_image("a").optional());
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth("a");
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color("a").resolve(r.read_image_history("b"));
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color("a").resolve("b");
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color("a").resolve(r.modify_image("b").optional());
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.color("a").resolve(r.modify_image("b"));
//! # }
//! ```
//!
//! Depth that is only tested is not optional or given an access. It may be history.
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_read_only(r.read_image("a").optional());
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_read_only(r.read_image_history("a"));
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_read_only(r.read_image("a").access(Access::DepthRead));
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_read_only(r.modify_image("a"));
//! # }
//! ```
//!
//! Depth that is also sampled needs a request that is not optional.
//!
//! ```compile_fail,E0308
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_sampled("a", Access::FragmentSampled);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_sampled(r.read_image("a"), Access::FragmentSampled);
//! # }
//! ```
//!
//! ```compile_fail,E0308
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_sampled(r.read_image("a").optional(), Access::FragmentSampled);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! pass.depth_sampled(r.modify_image("a"), Access::FragmentSampled);
//! # }
//! ```
//!
//! A request is bound only once it has an access, and only to a field that fits it.
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let block = r.push_constant(ImageViewId::NULL);
//! block.bind(r.read_image("a"), |view| view);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let block = r.push_constant(ImageViewId::NULL);
//! block.bind(r.read_image("a").access(Access::ComputeSampled), |view| view);
//! # }
//! ```
//!
//! ```compile_fail,E0308
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let block = r.uniform(0, [[0f32; 4]; 4]);
//! block.bind(r.read_blob::<u32>("a").handle(), |matrix| matrix);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let block = r.uniform(0, [[0f32; 4]; 4]);
//! block.bind(r.read_blob::<[[f32; 4]; 4]>("a").handle(), |matrix| matrix);
//! # }
//! ```
//!
//! ```compile_fail,E0277
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let block = r.push_constant(RwBufferPtr::<u32>::NULL);
//! block.bind(r.read_buffer("a").access(Access::ComputeRead), |pointer| pointer);
//! # }
//! ```
//! ```
//! # use daxa::{graph::*, *};
//! # fn declare<'r>(r: &Registry<'r>, pass: &Pass<'r>) {
//! let block = r.push_constant(RwBufferPtr::<u32>::NULL);
//! block.bind(r.modify_buffer("a").access(Access::ComputeWrite), |pointer| pointer);
//! # }
//! ```
