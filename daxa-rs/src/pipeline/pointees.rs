//! Whether two sides lay out the structs behind the pointers of a block alike.
//!
//! A shader may look at memory as another type on purpose, as when it clears structs word by word.
//! So how much has to agree depends on whether the two sides mean the same struct:
//!
//! | The two structs have | They must have |
//! | --- | --- |
//! | one name | the same scalars at the same offsets, and one stride |
//! | no name on the shader's side | each scalar of the shader's at its offset |
//! | any names | each field that both have at one offset |

use std::collections::{HashMap, HashSet};

use crate::error::{Result, error};
use crate::types::Label;
use crate::types::layout::ScalarKind;
use crate::types::type_graph::{Node, Scalar, TypeGraph, TypeIndex};

/// Arrays that are longer are compared by their first two elements and their last.
const LONGEST_ARRAY: u64 = 4;

/// The push constant and the uniform blocks of a pipeline's stages, with what they point to.
#[derive(Clone, Default)]
pub(crate) struct Pointees(Vec<Block>);

#[derive(Clone, PartialEq)]
struct Block {
    /// `None` for the push constant.
    slot: Option<u32>,
    graph: TypeGraph,
    root: TypeIndex,
}

/// What a shader is compared with.
#[derive(Clone, Copy, PartialEq)]
enum Other {
    Host,
    Stage,
    /// The shader that the running program was written for.
    #[cfg(feature = "shader")]
    Earlier,
}

/// A struct that the two sides lay out differently. Each text ends the sentence "It has".
struct Conflict {
    /// Such as "`Light` behind `scene.lights`".
    subject: String,
    other: String,
    shader: String,
}

impl Pointees {
    /// Adds a block of one more stage of `pipeline`.
    pub(super) fn add(
        &mut self,
        slot: Option<u32>,
        (graph, root): (TypeGraph, TypeIndex),
        pipeline: Label<'_>,
    ) -> Result<()> {
        let block = Block { slot, graph, root };
        if !block.graph.0.iter().any(|it| matches!(it, Node::Pointer { .. }))
            || self.0.contains(&block)
        {
            return Ok(());
        }
        if let Some(Conflict { subject, other, shader }) = self.conflict_with(&block, Other::Stage)
        {
            return Err(error!(
                LayoutMismatch,
                "the stages of {pipeline} disagree about {subject}: one has {other}, another {shader}"
            ));
        }
        self.0.push(block);
        Ok(())
    }

    /// Fails unless the pointers of the generated type `host` point at what `pipeline` expects.
    pub(super) fn check(&self, host: TypeGraph, name: &str, pipeline: Label<'_>) -> Result<()> {
        let host = Block { slot: None, graph: host, root: 0 };
        let mut pushed = self.0.iter().filter(|block| block.slot.is_none());
        match pushed.find_map(|block| conflict([&host, block], Other::Host)) {
            None => Ok(()),
            Some(Conflict { subject, other, shader }) => Err(error!(
                LayoutMismatch,
                "{subject} of {name} has {other}, where {pipeline} has {shader}; compile the shader \
                 with the header and the defines that include_shared! gets"
            )),
        }
    }

    /// Says what a program that was written for these blocks would get wrong in the `new` ones.
    #[cfg(feature = "shader")]
    pub(crate) fn change_in(&self, new: &Self) -> Option<String> {
        let Conflict { subject, other, shader } =
            new.0.iter().find_map(|block| self.conflict_with(block, Other::Earlier))?;
        Some(format!("{subject} had {other} and now has {shader}"))
    }

    fn conflict_with(&self, new: &Block, other: Other) -> Option<Conflict> {
        self.0.iter().filter(|it| it.slot == new.slot).find_map(|it| conflict([it, new], other))
    }
}

/// Follows each pointer that both blocks have at one offset. In each pair the shader is second.
fn conflict(blocks: [&Block; 2], other: Other) -> Option<Conflict> {
    let graphs = blocks.map(|block| &block.graph);
    let mut pending = vec![(blocks.map(|block| block.root), String::new())];
    let mut seen = HashSet::new();
    while let Some((types, way)) = pending.pop() {
        for scalar in graphs[0].scalars(types[0], LONGEST_ARRAY) {
            let Node::Pointer { pointee: first, stride, is_followed } = *scalar.node else {
                continue;
            };
            let twin = graphs[1].scalar_at(types[1], scalar.offset);
            let Some(&Node::Pointer { pointee: second, stride: twin_stride, is_followed: true }) =
                twin.map(|it| it.node)
            else {
                continue;
            };
            let (pointees, strides) = ([first, second], [stride, twin_stride]);
            if (other == Other::Stage && !is_followed) || !seen.insert((pointees, strides)) {
                continue;
            }
            let steps = [way.as_str(), &scalar.path].into_iter().filter(|step| !step.is_empty());
            let way = steps.collect::<Vec<_>>().join("->");
            if let Some((name, [other, shader])) = difference(graphs, pointees, strides, other) {
                return Some(Conflict { subject: format!("{name} behind `{way}`"), other, shader });
            }
            pending.push((pointees, way));
        }
    }
    None
}

/// The name of a struct, and the first thing that the two sides have differently in it.
fn difference(
    graphs: [&TypeGraph; 2],
    types: [TypeIndex; 2],
    strides: [Option<u64>; 2],
    other: Other,
) -> Option<(String, [String; 2])> {
    let [Node::Struct { name, .. }, Node::Struct { name: twin_name, .. }] =
        [0, 1].map(|side| &graphs[side].0[types[side]])
    else {
        return None;
    };
    let is_same_struct = name.is_some() && name == twin_name;
    let scalars = [0, 1].map(|side| graphs[side].scalars(types[side], LONGEST_ARRAY));
    let show = |scalar: Option<&Scalar<'_>>, offset| {
        scalar.map_or(format!("nothing at offset {offset}"), Scalar::to_string)
    };

    let misplaced = |side: usize| {
        scalars[side].iter().find_map(|scalar| {
            let twin = graphs[1 - side].scalar_at(types[1 - side], scalar.offset);
            let mut pair = [Some(scalar), twin.as_ref()];
            pair.rotate_left(side);
            let fits =
                matches!(pair, [Some(first), Some(second)] if are_alike(first, second, other));
            (!fits).then(|| pair.map(|it| show(it, scalar.offset)))
        })
    };
    let moved = || {
        let offsets: HashMap<_, _> =
            scalars[1].iter().filter_map(|it| Some((field_name(it)?, it))).collect();
        scalars[0].iter().find_map(|scalar| {
            let twin =
                offsets.get(&field_name(scalar)?).filter(|twin| twin.offset != scalar.offset)?;
            Some([scalar, twin].map(Scalar::to_string))
        })
    };
    let stepped = || match strides {
        [Some(first), Some(second)] if first != second => {
            Some([first, second].map(|it| format!("a stride of {it}")))
        }
        _ => None,
    };
    let found = match (is_same_struct, twin_name) {
        (true, _) => moved().or_else(|| misplaced(0)).or_else(|| misplaced(1)).or_else(stepped),
        (false, None) if other == Other::Host => misplaced(1),
        (false, _) => moved(),
    };
    Some((name.as_ref().map_or("the struct".into(), |name| format!("`{name}`")), found?))
}

/// The path of the field that starts with this scalar, unless its name was stripped.
fn field_name(scalar: &Scalar<'_>) -> Option<String> {
    Some(scalar.path.replace("[0]", "")).filter(|path| !path.contains(['[', '#']))
}

fn are_alike(first: &Scalar<'_>, second: &Scalar<'_>, other: Other) -> bool {
    // Two stages may be in two languages, which store a boolean differently.
    let may_be_boolean = |it: &Scalar<'_>| matches!(it.kind(), ScalarKind::I32 | ScalarKind::U32);
    [first, second].iter().any(|it| *it.node == Node::Unknown)
        || first.is_stored_as(second.kind())
        || (other == Other::Stage && may_be_boolean(first) && may_be_boolean(second))
}
