//! Asking the callbacks for this frame's external resources.

use super::views::{ViewRequest, ViewRequests};
use super::{Executable, Object};
use crate::graph::GraphError;
use crate::graph::compile::{Life, Plan};
use crate::graph::declare::{Description, NodeKey, Provider};
use crate::graph::error::fault;
use crate::graph::subresources::Subresources;
use crate::{Device, Error, ImageId, Result};

/// How many images of one import keep their views while it shows another, as a swapchain's do.
const REMEMBERED: usize = 8;

pub(super) struct Imports {
    imports: Vec<Import>,
    /// The IDs of all imports, each with its number, to sort.
    scratch: Vec<(u64, usize)>,
    are_distinct: bool,
}

struct Import {
    physical: usize,
    node: NodeKey,
    provider: usize,
    /// The fewest mips and layers that its required requests need.
    least: (u32, u32),
    /// The oldest first.
    earlier: Vec<Object>,
}

impl Imports {
    pub(super) fn new(description: &Description, plan: &Plan) -> Self {
        let mut least = vec![(1, 1); plan.physicals.len()];
        for step in &plan.steps {
            let uses = plan.uses[step.use_range()].iter().enumerate();
            for (request, used) in uses.filter(|(_, used)| used.range != Subresources::ALL) {
                if step
                    .node
                    .is_some_and(|key| !description.nodes[key].requests[request].is_optional)
                {
                    let (mips, layers) = &mut least[used.physical as usize];
                    *mips = used.range.mips.least_count().max(*mips);
                    *layers = used.range.layers.least_count().max(*layers);
                }
            }
        }
        let import = |physical: usize| {
            let Life::Imported { node, boundary } = plan.physicals[physical].life else {
                return None;
            };
            let (provider, least) = (boundary.provider, least[physical]);
            Some(Import { physical, node, provider, least, earlier: Vec::new() })
        };
        let imports = (0..plan.physicals.len()).filter_map(import).collect();
        Self { imports, scratch: Vec::new(), are_distinct: false }
    }

    /// Takes the views of the imported images of `old` that are requested in the same ways.
    pub(super) fn take_unchanged(
        &mut self,
        requests: &ViewRequests,
        objects: &mut [Object],
        old: &mut Executable,
        namesakes: &[Option<usize>],
    ) {
        for import in &mut self.imports {
            let find =
                |physical| old.imports.imports.binary_search_by_key(&physical, |it| it.physical);
            let Some(Ok(place)) = namesakes[import.physical].map(find) else { continue };
            let was = &mut old.imports.imports[place];
            let (new, known) = (&requests[import.physical], &old.ranges[was.physical]);
            if !new.is_empty() && new == known && import.least == was.least {
                import.earlier = std::mem::take(&mut was.earlier);
                objects[import.physical] = std::mem::take(&mut old.objects[was.physical]);
            }
        }
    }

    /// The numbers of the physical resources that are imported.
    pub(super) fn physicals(&self) -> impl Iterator<Item = usize> {
        self.imports.iter().map(|import| import.physical)
    }

    pub(super) fn fetch(
        &mut self,
        device: &Device,
        description: &mut Description,
        plan: &Plan,
        ranges: &ViewRequests,
        objects: &mut [Object],
    ) -> Result<()> {
        for import in &mut self.imports {
            let (index, object) =
                (plan.physicals[import.physical].index, &mut objects[import.physical]);
            let taken = match &mut description.nodes[import.node].providers[import.provider] {
                Provider::Buffer(provide) => match provide(index) {
                    buffer if buffer == object.buffer && device.is_buffer_valid(buffer) => continue,
                    buffer => object.set_buffer(device, buffer),
                },
                Provider::Blas(provide) => match provide(index) {
                    blas if blas == object.blas && device.is_blas_valid(blas) => continue,
                    blas => device.raw_blas(blas).map(|_| object.blas = blas),
                },
                Provider::Tlas(provide) => match provide(index) {
                    tlas if tlas == object.tlas && device.is_tlas_valid(tlas) => continue,
                    tlas => device
                        .tlas_device_address(tlas)
                        .map(|at| (object.tlas, object.address) = (tlas, at)),
                },
                Provider::Image(provide) => match provide(index) {
                    image if image == object.image && device.is_image_valid(image) => continue,
                    image => import.switch_to(device, image, &ranges[import.physical], object),
                },
            };
            self.are_distinct = false;
            taken.map_err(|cause| import.blame(description, plan, &cause))?;
        }
        if !self.are_distinct {
            self.check_distinct(description, plan, objects)?;
            self.are_distinct = true;
        }
        Ok(())
    }

    /// The plan takes different imports for different resources, and has no barriers between them.
    fn check_distinct(
        &mut self,
        description: &Description,
        plan: &Plan,
        objects: &[Object],
    ) -> Result<(), GraphError> {
        let id = |import: &Import| {
            let Object { image, buffer, blas, tlas, .. } = objects[import.physical];
            image.to_bits() | buffer.to_bits() | blas.to_bits() | tlas.to_bits()
        };
        self.scratch.clear();
        self.scratch.extend(self.imports.iter().map(id).zip(0..));
        self.scratch.sort_unstable();
        let Some(pair) = self.scratch.windows(2).find(|pair| pair[0].0 == pair[1].0) else {
            return Ok(());
        };
        let imports = [pair[0].1, pair[1].1].map(|number| &self.imports[number]);
        let [first, second] = imports.map(|import| &plan.physicals[import.physical]);
        let [a, b] =
            imports.map(|import| description.names.path(description.nodes[import.node].name));
        let error = fault!(
            InvalidImport,
            "{:?} of node {a:?} and {:?} of node {b:?} are one resource; import it once, in a node \
             that is not multiplexed where it does not differ",
            first.label(),
            second.label()
        );
        Err(error.in_node(a).in_node(b).about(&second.name))
    }

    pub(super) fn release(&mut self, device: &Device) {
        for mut object in self.imports.iter_mut().flat_map(|import| import.earlier.drain(..)) {
            object.destroy_views(device);
        }
    }
}

impl Import {
    fn switch_to(
        &mut self,
        device: &Device,
        image: ImageId,
        ranges: &[ViewRequest],
        object: &mut Object,
    ) -> Result<()> {
        // A view keeps the memory of a destroyed image alive.
        self.earlier.push(std::mem::take(object));
        let mut surplus = self.earlier.len().saturating_sub(REMEMBERED);
        self.earlier.retain_mut(|old| {
            let stays = surplus == 0 && device.is_image_valid(old.image);
            surplus = surplus.saturating_sub(1);
            if !stays {
                old.destroy_views(device);
            }
            stays
        });
        if let Some(known) = self.earlier.iter().position(|old| old.image == image) {
            *object = self.earlier.remove(known);
            return Ok(());
        }

        let (info, (mips, layers)) = (device.image_info(image)?, self.least);
        if info.mips < mips || info.layers < layers {
            let (has_mips, has_layers) = (info.mips, info.layers);
            let message = format!(
                "it has {has_mips} mips and {has_layers} layers, and nodes need {mips} and {layers}"
            );
            return Err(Error::new(crate::ErrorKind::OutOfBounds, message));
        }
        object.set_image(device, image, &info, ranges).inspect_err(|_| {
            object.destroy_views(device);
            *object = Object::default();
        })
    }

    #[cold]
    fn blame(&self, description: &Description, plan: &Plan, cause: &Error) -> Error {
        use crate::ErrorKind::{ForeignObject, NullId, OutOfBounds, StaleId, WrongKind};
        if !matches!(cause.kind(), NullId | StaleId | ForeignObject | WrongKind | OutOfBounds) {
            return cause.clone();
        }
        let node = description.names.path(description.nodes[self.node].name);
        let (physical, cause) = (&plan.physicals[self.physical], cause.message());
        let error =
            fault!(InvalidImport, "node {node:?} cannot import {:?}: {cause}", physical.label());
        error.in_node(node).about(&physical.name).into()
    }
}
