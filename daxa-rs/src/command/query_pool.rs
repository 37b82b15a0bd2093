//! Pools of queries that count samples, vertices and invocations.

use std::fmt;
use std::sync::Arc;

use ash::vk::{self, QueryPipelineStatisticFlags as Statistic};

use crate::adapter::Gpu;
use crate::error::{Result, api, ensure};
use crate::resource::{Deferred, Store};
use crate::types::{Features, Label, Name, name_setter};

const MAX_QUERIES: u32 = 1 << 20;

/// In the order of their bits, which is that of their results.
const STATISTICS: [Statistic; 6] = [
    Statistic::INPUT_ASSEMBLY_VERTICES,
    Statistic::INPUT_ASSEMBLY_PRIMITIVES,
    Statistic::VERTEX_SHADER_INVOCATIONS,
    Statistic::CLIPPING_PRIMITIVES,
    Statistic::FRAGMENT_SHADER_INVOCATIONS,
    Statistic::COMPUTE_SHADER_INVOCATIONS,
];

/// What the queries of a pool count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QueryKind {
    /// Whether any sample passed the depth and stencil tests.
    Occlusion,
    /// How many did. It needs [`Features::PRECISE_OCCLUSION`].
    PreciseOcclusion,
    /// Vertices, primitives and shader invocations. It needs [`Features::PIPELINE_STATISTICS`].
    /// Mesh shaders cannot draw while such a query is active.
    Statistics,
}

/// The result of a query. What its [`QueryKind`] does not count is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct QueryCounts {
    /// The samples that passed. For [`QueryKind::Occlusion`] it is 1 if any did.
    pub samples: u64,
    /// The vertices that draws asked for.
    pub vertices: u64,
    /// The primitives that they made.
    pub primitives: u64,
    /// The runs of vertex shaders.
    pub vertex_invocations: u64,
    /// The primitives that came out of clipping.
    pub primitives_after_clipping: u64,
    /// The runs of fragment shaders.
    pub fragment_invocations: u64,
    /// The runs of compute shaders.
    pub compute_invocations: u64,
}

/// Describes a pool of queries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryPoolInfo {
    /// What they count.
    pub kind: QueryKind,
    /// The number of queries, up to 1,048,576.
    pub count: u32,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl QueryPoolInfo {
    /// A pool of `count` queries.
    pub fn new(kind: QueryKind, count: u32) -> Self {
        Self { kind, count, name: Name::default() }
    }

    name_setter!();
}

/// Queries for the GPU to count into. Cheap to clone, and can be dropped while it is in use.
#[derive(Clone)]
pub struct QueryPool(pub(super) Deferred<(RawQueries, QueryPoolInfo)>);

/// A Vulkan query pool of any type, destroyed at once on drop.
pub(crate) struct RawQueries {
    gpu: Arc<Gpu>,
    pub(crate) raw: vk::QueryPool,
}

impl QueryPool {
    pub(crate) fn new(store: &Arc<Store>, info: &QueryPoolInfo) -> Result<Self> {
        let create = vk::QueryPoolCreateInfo::default().query_count(info.count);
        let occlusion = create.query_type(vk::QueryType::OCCLUSION);
        let (needs, create) = match info.kind {
            QueryKind::Occlusion => (Features::empty(), occlusion),
            QueryKind::PreciseOcclusion => (Features::PRECISE_OCCLUSION, occlusion),
            QueryKind::Statistics => {
                let all = STATISTICS.into_iter().fold(Statistic::empty(), |all, one| all | one);
                let create = create.query_type(vk::QueryType::PIPELINE_STATISTICS);
                (Features::PIPELINE_STATISTICS, create.pipeline_statistics(all))
            }
        };
        let label = info.name.label("query pool");
        store.gpu.require(needs, label)?;
        let queries = RawQueries::new(store, &create, &info.name, label)?;
        Ok(Self(Deferred::new(store, 0, (queries, info.clone()))))
    }

    /// What it was created with.
    pub fn info(&self) -> &QueryPoolInfo {
        &self.0.1
    }

    /// Every query as last counted, without waiting. `None` where one was never used, or has not
    /// ended since its last reset.
    #[track_caller]
    pub fn read(&self) -> Result<Vec<Option<QueryCounts>>> {
        api("QueryPool::read", || {
            let (queries, QueryPoolInfo { kind, count, .. }) = &*self.0;
            if *kind != QueryKind::Statistics {
                let most = if *kind == QueryKind::Occlusion { 1 } else { u64::MAX };
                let counts = |[samples, is_there]: [u64; 2]| {
                    let samples = samples.min(most);
                    (is_there != 0).then(|| QueryCounts { samples, ..Default::default() })
                };
                return Ok(queries.read(*count)?.into_iter().map(counts).collect());
            }
            let counts = |row: [u64; STATISTICS.len() + 1]| {
                (row[STATISTICS.len()] != 0).then_some(QueryCounts {
                    samples: 0,
                    vertices: row[0],
                    primitives: row[1],
                    vertex_invocations: row[2],
                    primitives_after_clipping: row[3],
                    fragment_invocations: row[4],
                    compute_invocations: row[5],
                })
            };
            Ok(queries.read(*count)?.into_iter().map(counts).collect())
        })
    }

    /// The Vulkan query pool, which stays this object's.
    pub fn raw(&self) -> vk::QueryPool {
        self.0.0.raw
    }

    pub(super) fn label(&self) -> Label<'_> {
        self.info().name.label("query pool")
    }
}

impl RawQueries {
    /// The device has to have the type of query. They start reset.
    pub(crate) fn new(
        store: &Store,
        create: &vk::QueryPoolCreateInfo<'_>,
        name: &Name,
        label: Label<'_>,
    ) -> Result<Self> {
        let (gpu, count) = (&store.gpu, create.query_count);
        gpu.alive()?;
        ensure!(count > 0, InvalidSize, "{label} needs at least one query");
        ensure!(
            count <= MAX_QUERIES,
            LimitExceeded,
            "{label} asks for {count}; {MAX_QUERIES} is the most"
        );
        let raw = store.with_room(|| {
            // SAFETY: the count is not zero.
            unsafe { gpu.device.create_query_pool(create, None) }
                .map_err(|result| gpu.fail(result, format_args!("create {label}")))
        })?;
        // SAFETY: the pool is new. Queries cannot be read before their first reset.
        unsafe { gpu.device.reset_query_pool(raw, 0, count) };
        gpu.set_name(raw, name);
        Ok(Self { gpu: gpu.clone(), raw })
    }

    /// For each of the pool's `count` queries, its `N - 1` values and then whether they are there.
    pub(crate) fn read<const N: usize>(&self, count: u32) -> Result<Vec<[u64; N]>> {
        self.gpu.alive()?;
        let mut rows = vec![[0; N]; count as usize];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WITH_AVAILABILITY;
        // SAFETY: there is room for the values and the availability of each query.
        match unsafe { self.gpu.device.get_query_pool_results(self.raw, 0, &mut rows, flags) } {
            Ok(()) | Err(vk::Result::NOT_READY) => Ok(rows),
            Err(result) => Err(self.gpu.fail(result, format_args!("read queries"))),
        }
    }
}

impl Drop for RawQueries {
    fn drop(&mut self) {
        // SAFETY: the pool's zombie has waited.
        unsafe { self.gpu.device.destroy_query_pool(self.raw, None) };
    }
}

impl fmt::Debug for QueryPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("QueryPool").field(self.info()).finish()
    }
}
