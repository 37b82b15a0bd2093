//! Descriptions of ray-tracing pipelines.

use crate::types::{Name, Shader, name_setter, setters};

/// The shaders that handle the hits on one kind of surface. Each is optional.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HitGroup {
    /// Finds the hit inside a box. A group with one is for boxes, and any other for triangles.
    pub intersection: Option<Shader>,
    /// Accepts or ignores each possible hit on geometry that is not opaque.
    pub any_hit: Option<Shader>,
    /// Handles the closest hit that was accepted.
    pub closest_hit: Option<Shader>,
}

impl HitGroup {
    /// A group for triangles, with no shader yet.
    pub fn triangles() -> Self {
        Self::default()
    }

    /// A group for boxes, inside which `intersection` finds the hit.
    pub fn boxes(intersection: Shader) -> Self {
        Self { intersection: Some(intersection), ..Self::default() }
    }

    /// Sets the shader that accepts or ignores each possible hit.
    #[must_use]
    pub fn any_hit(mut self, shader: Shader) -> Self {
        self.any_hit = Some(shader);
        self
    }

    /// Sets the shader that handles the closest hit.
    #[must_use]
    pub fn closest_hit(mut self, shader: Shader) -> Self {
        self.closest_hit = Some(shader);
        self
    }
}

/// Describes a ray-tracing pipeline. Shaders name a miss shader, a hit group or a callable shader
/// by its place in its list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RayTracingPipelineInfo {
    /// Runs once for each invocation of a trace.
    pub ray_generation: Shader,
    /// The shaders for rays that hit nothing.
    pub miss_shaders: Vec<Shader>,
    /// The shaders for rays that hit something.
    pub hit_groups: Vec<HitGroup>,
    /// The shaders that the others can call.
    pub callable_shaders: Vec<Shader>,
    /// How many levels of rays there can be. With 1, only the ray-generation shader traces.
    pub max_recursion_depth: u32,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl RayTracingPipelineInfo {
    /// A pipeline with one level of rays that starts in `ray_generation`, and has its name.
    pub fn new(ray_generation: Shader) -> Self {
        Self {
            name: ray_generation.name.clone(),
            ray_generation,
            miss_shaders: Vec::new(),
            hit_groups: Vec::new(),
            callable_shaders: Vec::new(),
            max_recursion_depth: 1,
        }
    }

    /// Adds the next miss shader.
    #[must_use]
    pub fn miss(mut self, shader: Shader) -> Self {
        self.miss_shaders.push(shader);
        self
    }

    /// Adds the next hit group.
    #[must_use]
    pub fn hit_group(mut self, group: HitGroup) -> Self {
        self.hit_groups.push(group);
        self
    }

    /// Adds the next callable shader.
    #[must_use]
    pub fn callable(mut self, shader: Shader) -> Self {
        self.callable_shaders.push(shader);
        self
    }

    setters! {
        /// Sets how many levels of rays there can be. Some devices allow only 1.
        max_recursion_depth: u32,
    }
    name_setter!();
}
