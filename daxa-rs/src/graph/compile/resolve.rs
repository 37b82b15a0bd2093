//! Finds the resource behind each request, and checks that the requests agree with it.

use smol_str::SmolStr;

use super::disable;
use super::plan::{Form, NONE};
use super::resolved::{Entry, Resolved, Resource, Role, Storage};
use crate::graph::declare::{
    Description, ElementType, Extent, Kind, RequestInfo, Scaled, Shape, Verb,
};
use crate::graph::error::fault;
use crate::graph::names::NameId;
use crate::graph::{GraphError, GraphErrorKind, History, accesses};
use crate::{Access, ViewType};

type Result<T> = std::result::Result<T, GraphError>;

pub(super) fn resolve(description: &Description) -> Result<Resolved<'_>> {
    let entry = |(key, node)| Entry { key, node, targets: 0..0, roles: 0..0 };
    let mut nodes: Vec<_> = description.nodes.iter().map(entry).collect();
    nodes.sort_unstable_by_key(|entry| entry.node.position);
    if let Some(mistake) = nodes.iter().find_map(|entry| entry.node.mistake.clone()) {
        return Err(mistake);
    }
    let disabled = disable::remove_disabled(description, &mut nodes)?;
    let requests = nodes.iter().map(|entry| entry.node.requests.len()).sum();
    let mut resolved = Resolved {
        description,
        resources: Vec::with_capacity(nodes.len()),
        nodes,
        targets: Vec::with_capacity(requests),
        roles: Vec::with_capacity(requests),
        storages: Vec::new(),
        exports: Vec::new(),
        orderings: Vec::new(),
        sequence: Vec::new(),
        by_name: vec![NONE; description.names.len()],
        disabled,
    };
    resolved.add_creations()?;
    super::renames::follow(&mut resolved)?;
    resolved.add_targets()?;
    resolved.add_roles();
    super::sequence::keep_in_order(&mut resolved);
    resolved.add_exports()?;
    resolved.add_orderings();
    Ok(resolved)
}

impl<'d> Resolved<'d> {
    fn add_creations(&mut self) -> Result<()> {
        for number in 0..self.nodes.len() as u32 {
            let node = self.node(number);
            for scaled in &node.resolutions {
                self.size_of(number, *scaled)?;
            }
            for request in &node.requests {
                if let Verb::Create(shape) = &request.verb {
                    self.storages.push(self.storage(number, request, shape)?);
                    self.add_resource(
                        request.name,
                        self.storages.len() as u32 - 1,
                        number,
                        request,
                    )?;
                }
            }
        }
        Ok(())
    }

    fn size_of(&self, number: u32, scaled: Scaled) -> Result<[u32; 2]> {
        let Description { resolutions, names, .. } = self.description;
        resolutions.get(&scaled.name).map(|sizes| scaled.apply(sizes.full)).ok_or_else(|| {
            let (node, path) = (self.node_path(number), self.path(scaled.name));
            fault!(MissingResolution, "node {node:?} uses resolution {path:?}, which was never set")
                .suggest(names.nearest(&path, resolutions.keys().copied()))
                .in_node(node)
                .about(path)
        })
    }

    fn storage(&self, number: u32, request: &RequestInfo, shape: &Shape) -> Result<Storage> {
        let (mut resolution, mut import) = (None, None);
        let form = match shape {
            Shape::Image(desc) => Form::Image(desc.info(match desc.extent {
                Extent::Fixed(size) => size,
                Extent::Named(named) => self.size_of(number, *resolution.insert(named.scaled))?,
            })),
            Shape::Buffer(size) => Form::Buffer(*size),
            Shape::Blob(blob) => Form::Blob(blob),
            Shape::Imported(boundary) => {
                import = Some((self.nodes[number as usize].key, **boundary));
                match request.kind {
                    Kind::Image => Form::ImportedImage,
                    Kind::Buffer => Form::ImportedBuffer,
                    _ => Form::ImportedStructure,
                }
            }
        };
        let multiplex = self.node(number).multiplex;
        let is_volume = match &form {
            Form::Image(info) => info.view_type == ViewType::D3,
            _ => request.look.view_type == Some(ViewType::D3),
        };
        let &RequestInfo { name, kind, element, .. } = request;
        Ok(Storage { name, kind, form, multiplex, resolution, import, is_volume, element })
    }

    #[inline]
    pub(super) fn add_resource(
        &mut self,
        name: NameId,
        storage: u32,
        creator: u32,
        request: &RequestInfo,
    ) -> Result<()> {
        if let Some(first) = self.resources.get(self.by_name[name.index()] as usize) {
            let [a, b] = [first.creator, creator].map(|node| self.node_path(node));
            let path = self.path(name);
            let error = fault!(Duplicate, "nodes {a:?} and {b:?} both create {path:?}");
            return Err(error.in_node(a).in_node(b).about(path));
        }
        let history = request.history;
        if history == Some(History::Zeroed) {
            self.check_clearable(name, storage, creator)?;
        }
        self.by_name[name.index()] = self.resources.len() as u32;
        let resource =
            Resource { name, storage, creator, renamer: NONE, history, is_modified: false };
        self.resources.push(resource);
        Ok(())
    }

    #[inline(never)]
    fn check_clearable(&self, name: NameId, storage: u32, creator: u32) -> Result<()> {
        let format = match &self.storages[storage as usize].form {
            Form::Image(info) if info.format.is_compressed() => info.format,
            _ => return Ok(()),
        };
        let (node, path) = (self.node_path(creator), self.path(name));
        let error = fault!(
            InvalidHistory,
            "node {node:?} wants the history of {path:?} zeroed, but {format:?} cannot be \
             cleared; use History::Undefined"
        );
        Err(error.in_node(node).about(path))
    }

    fn add_targets(&mut self) -> Result<()> {
        for number in 0..self.nodes.len() as u32 {
            let start = self.targets.len();
            for request in &self.node(number).requests {
                self.targets.push(self.target(number, request)?);
            }
            self.nodes[number as usize].targets = start..self.targets.len();
        }
        Ok(())
    }

    fn target(&self, number: u32, request: &RequestInfo) -> Result<u32> {
        let name =
            if request.is_slot { self.follow_slot(number, request)? } else { Some(request.name) };
        match name.map_or(NONE, |name| self.by_name[name.index()]) {
            NONE if request.is_optional => Ok(NONE),
            NONE => Err(self.missing(number, request)),
            target => Ok(if self.agrees(number, request, target)? { target } else { NONE }),
        }
    }

    fn follow_slot(&self, number: u32, request: &RequestInfo) -> Result<Option<NameId>> {
        let Some(namesake) = self.resources.get(self.by_name[request.name.index()] as usize) else {
            return Ok(self.description.slots.get(&request.name).copied());
        };
        let [node, creator] = [number, namesake.creator].map(|node| self.node_path(node));
        let (verb, path) = (request.verb.describe(), self.path(request.name));
        let error = fault!(
            Duplicate,
            "node {node:?} {verb} slot {path:?}, but node {creator:?} creates a resource of that \
             name"
        );
        Err(error.in_node(node).in_node(creator).about(path))
    }

    #[cold]
    pub(super) fn missing(&self, number: u32, request: &RequestInfo) -> GraphError {
        let known = self.resources.iter().map(|resource| resource.name);
        disable::missing(self.description, self.node(number), request, known)
    }

    fn nearest_resource(&self, path: &str) -> Option<SmolStr> {
        self.description.names.nearest(path, self.resources.iter().map(|resource| resource.name))
    }

    /// Whether `target` has what is requested. It not having it is an error unless that is optional.
    #[inline(always)]
    pub(super) fn agrees(&self, number: u32, request: &RequestInfo, target: u32) -> Result<bool> {
        use GraphErrorKind::{InvalidHistory, InvalidSize, MultiplexClash, TypeClash};
        let resource = &self.resources[target as usize];
        let (storage, multiplex) =
            (&self.storages[resource.storage as usize], self.node(number).multiplex);
        let clash = match (&request.verb, &storage.form) {
            _ if request.kind != storage.kind => TypeClash,
            _ if request
                .element
                .zip(storage.element)
                .is_some_and(|(a, b)| (a.id)() != (b.id)()) =>
            {
                TypeClash
            }
            _ if !multiplex.contains(storage.multiplex) => MultiplexClash,
            (Verb::Rename { .. }, _) if multiplex != storage.multiplex => MultiplexClash,
            (Verb::ReadHistory, _) if resource.history.is_none() => InvalidHistory,
            (_, Form::Image(info)) if !request.range.fits(info.mips, layers_for(request, info)) => {
                InvalidSize
            }
            (_, Form::ImportedImage)
                if storage.is_volume
                    && !is_attached(request)
                    && !request.range.fits(u32::MAX, 1) =>
            {
                InvalidSize
            }
            _ => return Ok(true),
        };
        match clash == InvalidSize && request.is_optional {
            true => Ok(false),
            false => Err(self.clash(clash, number, request, target)),
        }
    }

    #[cold]
    fn clash(
        &self,
        kind: GraphErrorKind,
        number: u32,
        request: &RequestInfo,
        target: u32,
    ) -> GraphError {
        let (resource, storage) = (&self.resources[target as usize], self.storage_of(target));
        let (wanted, found) = match (kind, &storage.form) {
            (GraphErrorKind::TypeClash, _) => {
                let noun = |kind: Kind, element: Option<&ElementType>| match element {
                    Some(element) => format!("as {kind} of {}", (element.name)()),
                    None => format!("as {kind}"),
                };
                (
                    format!(" {}", noun(request.kind, request.element)),
                    noun(storage.kind, storage.element),
                )
            }
            (GraphErrorKind::InvalidSize, _)
                if storage.is_volume && !is_attached(request) && request.is_narrowed[1] =>
            {
                (
                    format!(" at {}", request.range),
                    "as a volume, whose slices only an attachment can choose".to_owned(),
                )
            }
            (GraphErrorKind::MultiplexClash, _) => (
                format!(" {}", self.node(number).multiplex.describe()),
                storage.multiplex.describe(),
            ),
            (GraphErrorKind::InvalidSize, Form::Image(info)) => (
                format!(" at {}", request.range),
                format!("with {} mips and {} layers", info.mips, layers_for(request, info)),
            ),
            _ => (String::new(), "without history".to_owned()),
        };
        let [node, creator] = [number, resource.creator].map(|node| self.node_path(node));
        let (verb, path) = (request.verb.describe(), self.path(resource.name));
        let message = format!(
            "node {node:?} {verb} {path:?}{wanted}, but node {creator:?} creates it {found}"
        );
        GraphError::new(kind, message).in_node(node).in_node(creator).about(path)
    }

    /// A node that requests one resource several times, as for two of its mips, takes only the
    /// strongest of those roles. Otherwise it would wait for itself.
    fn add_roles(&mut self) {
        let mut taken = vec![(NONE, 0); self.resources.len()];
        for (number, entry) in (0..).zip(&mut self.nodes) {
            let start = self.roles.len();
            for (request, &target) in
                entry.node.requests.iter().zip(&self.targets[entry.targets.clone()])
            {
                let Some(resource) = self.resources.get(target as usize) else { continue };
                let role = match request.verb {
                    Verb::ReadHistory => {
                        self.roles.push((target, Role::History));
                        continue;
                    }
                    Verb::Rename { .. } => Role::Rename,
                    Verb::Modify if resource.creator != number => Role::Modify,
                    Verb::Read if resource.creator != number => Role::Read,
                    _ => continue,
                };
                match taken[target as usize] {
                    (node, at) if node == number => {
                        self.roles[at] = self.roles[at].max((target, role))
                    }
                    _ => {
                        taken[target as usize] = (number, self.roles.len());
                        self.roles.push((target, role));
                    }
                }
            }
            entry.roles = start..self.roles.len();
        }
        for &(target, role) in &self.roles {
            self.resources[target as usize].is_modified |= role == Role::Modify;
        }
    }

    fn add_exports(&mut self) -> Result<()> {
        for (&name, &access) in &self.description.exports {
            let (target, path) = (self.by_name[name.index()], self.path(name));
            let Some(resource) = self.resources.get(target as usize) else {
                let error = fault!(MissingResource, "{path:?} is exported, but no node creates it");
                return Err(error.suggest(self.nearest_resource(&path)).about(path));
            };
            let storage = self.storage_of(target);
            let (node, objection) = if resource.renamer != NONE {
                (resource.renamer, Some("it is renamed; export the new name"))
            } else if storage.import.is_some() {
                (resource.creator, Some("it is imported, and leaves as its import says"))
            } else if access.is_empty() && !matches!(storage.kind, Kind::Blob(_)) {
                (resource.creator, Some("an image or buffer needs an access"))
            } else if access.contains(Access::Present) {
                (resource.creator, Some("only an imported image can be presented"))
            } else {
                (resource.creator, storage.kind.objection(access))
            };
            if let Some(why) = objection {
                let node = self.node_path(node);
                let error = fault!(
                    InvalidExport,
                    "{path:?} of node {node:?} is exported for {access:?}, but {why}"
                );
                return Err(error.in_node(node).about(path));
            }
            self.exports.push((target, access));
        }
        Ok(())
    }

    fn add_orderings(&mut self) {
        if self
            .nodes
            .iter()
            .all(|entry| entry.node.before.is_empty() && entry.node.after.is_empty())
        {
            return;
        }
        let mut numbers = vec![NONE; self.by_name.len()];
        for (number, entry) in (0..).zip(&self.nodes) {
            numbers[entry.node.name.index()] = number;
        }
        for (number, entry) in (0..).zip(&self.nodes) {
            let before = entry.node.before.iter().map(|&other| (other, true));
            for (other, is_first) in
                before.chain(entry.node.after.iter().map(|&other| (other, false)))
            {
                match numbers[other.index()] {
                    // Two features that can each be switched off may still be ordered.
                    NONE if self.disabled.iter().any(|it| *it.path == *self.path(other)) => {}
                    NONE => log::warn!(
                        "node {:?} is ordered against {:?}, which is not registered",
                        self.node_path(number),
                        self.path(other)
                    ),
                    other if is_first => self.orderings.push((number, other)),
                    other => self.orderings.push((other, number)),
                }
            }
        }
    }
}

fn is_attached(request: &RequestInfo) -> bool {
    request.access.iter().any(accesses::is_attachment)
}

/// How many layers a request can choose from: for an attachment of a volume, its slices.
#[inline]
fn layers_for(request: &RequestInfo, info: &crate::ImageInfo) -> u32 {
    match info.view_type == ViewType::D3 && is_attached(request) {
        true => info.mip_extent(request.range.mips.start)[2],
        false => info.layers,
    }
}
