//! The types that a block reaches through its pointers, and what the code does with each.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::{Decoration, Op};

use super::instruction::{Id, Instruction};
use super::layout::{Layouts, scalar_bytes, scalar_kind};
use super::module::{MAX_DEPTH, Module};
use crate::types::type_graph::{Member, Node, TypeGraph, TypeIndex};

/// What Slang appends to the name of a struct, for the layout that it has in memory.
const LAYOUT_SUFFIXES: [&str; 5] = ["_natural", "_scalar", "_std430", "_std140", "_c"];
/// The alignment of a pointer that `DAXA_DECL_BUFFER_PTR` declares.
const DEFAULT_ALIGN: u64 = 4;

/// A struct of the source, of which a module may have several copies. A stripped one has no name.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Name(String),
    Type(Id),
}

/// The stride of a member's matrices, and whether it is between SPIR-V's rows.
type Matrices = Option<(u32, bool)>;

struct Builder<'m> {
    module: &'m Module,
    graph: TypeGraph,
    known: HashMap<(Id, Matrices), TypeIndex>,
    /// The pointers that have a place, but no pointee yet.
    pending: Vec<(TypeIndex, Id)>,
}

impl Module {
    /// The graph of a push constant's or a uniform block's type, and that type's place in it.
    pub(crate) fn type_graph(&self, block: Id) -> (TypeGraph, TypeIndex) {
        let mut builder = Builder {
            module: self,
            graph: TypeGraph::default(),
            known: HashMap::new(),
            pending: Vec::new(),
        };
        let root = builder.add(block, None, 0);
        let (followed, strides) = self.uses_of_pointers();
        while let Some((index, pointer)) = builder.pending.pop() {
            let (target, array_stride) = self.target(pointer);
            let identity = self.identity(target);
            builder.graph.0[index] = Node::Pointer {
                pointee: builder.add(target, None, 0),
                stride: array_stride.or(strides.get(&identity).copied()),
                is_followed: followed.contains(&identity),
            };
        }
        (builder.graph, root)
    }

    /// What a pointer type points at in the source. If that is an array, its element and its stride.
    fn target(&self, pointer: Id) -> (Id, Option<u64>) {
        let mut ty = self.def(self.def(pointer).arg(2));
        // glslang points at a block around it.
        let is_block = self.decoration(ty.result, Decoration::Block).is_some();
        if (is_block && ty.args_from(1).len() == 1) || self.is_slang_wrapper(ty) {
            ty = self.def(ty.arg(1));
        }
        match ty.is_array() {
            true => (ty.arg(1), self.decoration(ty.result, Decoration::ArrayStride).map(u64::from)),
            false => (ty.result, None),
        }
    }

    /// Slang keeps an array or a matrix in a struct of its own.
    fn is_slang_wrapper(&self, ty: Instruction<'_>) -> bool {
        let name = self.name(ty.result, None).unwrap_or_default();
        ty.op == Op::TypeStruct
            && (name.starts_with("_Array_") || name.starts_with("_MatrixStorage_"))
    }

    fn struct_name(&self, ty: Id) -> Option<String> {
        let name = self.name(ty, None)?;
        Some(LAYOUT_SUFFIXES.iter().find_map(|it| name.strip_suffix(it)).unwrap_or(&name).into())
    }

    fn identity(&self, ty: Id) -> Identity {
        self.struct_name(ty).map_or(Identity::Type(ty), Identity::Name)
    }

    /// The types that the code reaches through an address, and the stride of those that it steps over.
    fn uses_of_pointers(&self) -> (HashSet<Identity>, HashMap<Identity, u64>) {
        let (mut followed, mut strides, mut layouts) =
            (HashSet::new(), HashMap::new(), Layouts::default());
        for it in self.code() {
            let pointer = match it.op {
                Op::Load | Op::AccessChain | Op::InBoundsAccessChain | Op::PtrAccessChain => {
                    it.arg(2)
                }
                Op::Store => it.arg(0),
                Op::ConvertUToPtr => it.result,
                _ => continue,
            };
            let ty = self.def(pointer).result_type;
            if !self.is_address_type(ty) {
                continue;
            }
            if it.op != Op::ConvertUToPtr {
                followed.insert(ty);
            }
            let stride = match it.op {
                Op::PtrAccessChain => self.decoration(ty, Decoration::ArrayStride).map(u64::from),
                Op::ConvertUToPtr => self.stride_of_sum(it, &mut layouts),
                _ => None,
            };
            strides.extend(stride.map(|stride| (self.identity(self.target(ty).0), stride)));
        }
        (followed.into_iter().map(|ty| self.identity(self.target(ty).0)).collect(), strides)
    }

    /// glslang declares no stride. It adds a multiple of the size, rounded up to the declared
    /// alignment, to the address. Any other sum is the user's own arithmetic in bytes.
    fn stride_of_sum(&self, stepped: Instruction<'_>, layouts: &mut Layouts) -> Option<u64> {
        let sum =
            Some(self.def(stepped.arg(2))).filter(|it| matches!(it.op, Op::IAdd | Op::ISub))?;
        let (start, distance) = (self.def(sum.arg(2)), self.def(sum.arg(3)));
        let is_same_type = start.op == Op::ConvertPtrToU
            && self.def(start.arg(2)).result_type == stepped.result_type;
        let extent = layouts.extent_of(self, self.pointee(stepped.result));
        let rounded =
            |align: u64| extent.bytes.checked_next_multiple_of(align).filter(|&it| it > 0);
        let stride = match self.constant(distance.result) {
            // A constant index is folded in, so it shows only a stride that drops the last padding.
            Some(bytes) => {
                let (bytes, whole) = (bytes.cast_signed().unsigned_abs(), rounded(extent.align)?);
                rounded(DEFAULT_ALIGN)
                    .filter(|it| bytes.is_multiple_of(*it) && !bytes.is_multiple_of(whole))
            }
            None if distance.op == Op::IMul && self.def(distance.arg(2)).op == Op::Bitcast => self
                .constant(distance.arg(3))
                .filter(|&stride| (0..8).any(|power| rounded(1 << power) == Some(stride))),
            None => None,
        };
        stride.filter(|_| is_same_type)
    }
}

impl Builder<'_> {
    fn add(&mut self, id: Id, matrices: Matrices, depth: usize) -> TypeIndex {
        if let Some(&index) = self.known.get(&(id, matrices)) {
            return index;
        }
        let (module, ty) = (self.module, self.module.def(id));
        let index = if module.is_address_type(id) {
            let index = self.graph.push(Node::Unknown);
            self.pending.push((index, id));
            index
        } else if depth < MAX_DEPTH && module.is_slang_wrapper(ty) {
            self.add(ty.arg(1), None, depth + 1)
        } else {
            let node = (depth < MAX_DEPTH).then(|| self.node(ty, matrices, depth + 1)).flatten();
            self.graph.push(node.unwrap_or(Node::Unknown))
        };
        self.known.insert((id, matrices), index);
        index
    }

    /// `None` for a type whose layout the module does not state.
    fn node(&mut self, ty: Instruction<'_>, matrices: Matrices, depth: usize) -> Option<Node> {
        let (module, element) = (self.module, self.module.def(ty.arg(1)));
        let (length, stride) = match ty.op {
            Op::TypeStruct => return self.structure(ty, depth),
            Op::TypeArray => (
                module.part_count(ty)?,
                module.decoration(ty.result, Decoration::ArrayStride)?.into(),
            ),
            Op::TypeVector => (ty.arg(2).into(), scalar_bytes(element)),
            // In the order of memory, whichever of the two the compiler calls its columns.
            Op::TypeMatrix => {
                let ((stride, is_by_rows), scalar) = (matrices?, module.def(element.arg(1)));
                let (columns, rows) = (ty.arg(2).into(), element.arg(2).into());
                let (runs, length) = if is_by_rows { (rows, columns) } else { (columns, rows) };
                let element = self.add(scalar.result, None, depth);
                let run =
                    self.graph.push(Node::Array { element, length, stride: scalar_bytes(scalar) });
                return Some(Node::Array { element: run, length: runs, stride: stride.into() });
            }
            _ => return scalar_kind(ty).map(Node::Scalar),
        };
        Some(Node::Array { element: self.add(element.result, matrices, depth), length, stride })
    }

    fn structure(&mut self, ty: Instruction<'_>, depth: usize) -> Option<Node> {
        let module = self.module;
        let members = (0..).zip(ty.args_from(1)).map(|(number, &member)| {
            let find = |decoration| module.member_decoration(ty.result, number, decoration);
            let matrices =
                find(Decoration::MatrixStride).map(|it| (it, find(Decoration::RowMajor).is_some()));
            Some(Member {
                name: module.name(ty.result, Some(number)).unwrap_or(format!("#{number}")),
                offset: find(Decoration::Offset)?.into(),
                ty: self.add(member, matrices, depth),
            })
        });
        let mut members: Vec<_> = members.collect::<Option<_>>()?;
        members.sort_by_key(|member| member.offset);
        Some(Node::Struct { name: module.struct_name(ty.result), members })
    }
}
