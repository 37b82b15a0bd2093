//! From the spellings of an access in a head to the variants of the library's `Access`.

use std::collections::BTreeSet;

use super::ResourceKind::{self, Blas, Buffer, Image, Tlas};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    /// Whatever command the node records.
    Any,
    AnyShader,
    Compute,
    /// All that comes before rasterisation, which the library does not tell apart.
    Vertex,
    Fragment,
    Raster,
    RayTracing,
    Transfer,
    Build,
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Read,
    Write,
    ReadWrite,
    Sampled,
}

const STAGES: [(&[&str], Stage); 9] = [
    (&["ANY", "ANY_COMMAND"], Stage::Any),
    (&["SHADER", "ANY_SHADER"], Stage::AnyShader),
    (&["CS", "COMPUTE_SHADER"], Stage::Compute),
    (
        &[
            "VS",
            "VERTEX_SHADER",
            "TCS",
            "TESSELLATION_CONTROL_SHADER",
            "TES",
            "TESSELLATION_EVALUATION_SHADER",
            "GS",
            "GEOMETRY_SHADER",
            "TS",
            "TASK_SHADER",
            "MS",
            "MESH_SHADER",
            "PRE_RASTERIZATION_SHADERS",
        ],
        Stage::Vertex,
    ),
    (&["FS", "FRAGMENT_SHADER"], Stage::Fragment),
    (&["RS", "RASTER_SHADER", "GRAPHICS_SHADER"], Stage::Raster),
    (&["RT", "RAY_TRACING_SHADER"], Stage::RayTracing),
    (&["TF", "TRANSFER"], Stage::Transfer),
    (&["BUILD", "ACCELERATION_STRUCTURE_BUILD"], Stage::Build),
];

/// One use of a resource, made of all the spellings that `|` joins.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Accesses {
    pub(crate) named: BTreeSet<String>,
    /// Those of an access with no stage. The graph keeps the ones that its node can make.
    pub(crate) possible: BTreeSet<String>,
    pub(crate) is_resolve: bool,
    writes_alone: bool,
    writes_concurrently: bool,
}

/// What an access is an access to.
#[derive(Clone, Copy)]
pub(crate) struct Subject {
    pub(crate) kind: ResourceKind,
    /// Known for a typed ID, whose type decides whether a read samples or loads.
    pub(crate) is_storage: Option<bool>,
    pub(crate) default_stage: Stage,
}

impl Accesses {
    pub(crate) fn writes(&self) -> bool {
        self.writes_alone || self.writes_concurrently
    }

    pub(crate) fn is_concurrent(&self) -> bool {
        self.writes_concurrently && !self.writes_alone
    }

    /// Adds one spelling, such as `READ`, `CS::SAMPLE` or `COMPUTE_SHADER_SAMPLED`.
    pub(crate) fn add(&mut self, spelling: &str, subject: Subject) -> Result<(), String> {
        let misfit = || {
            let noun = match subject.kind {
                Image => "an image",
                Buffer => "a buffer",
                Tlas | Blas => "an acceleration structure",
            };
            format!("`{spelling}` does not apply to {noun}")
        };
        if spelling == "NONE" {
            return Ok(());
        }
        if let Some((access, kind)) = fixed_function(spelling) {
            self.named.insert(access.to_owned());
            self.writes_alone |= access.ends_with("Attachment");
            self.is_resolve |= spelling == "RESOLVE_WRITE";
            return if kind == subject.kind { Ok(()) } else { Err(misfit()) };
        }
        let (stage, (action, is_concurrent)) =
            split(spelling, subject.default_stage).ok_or_else(|| {
                format!(
                    "`{spelling}` is no access; write READ, WRITE, READ_WRITE, \
                     READ_WRITE_CONCURRENT or SAMPLE, alone or after a stage such as `CS::`"
                )
            })?;
        let variants = variants(stage, action, subject).ok_or_else(misfit)?;
        match stage {
            Stage::Any | Stage::AnyShader => self.possible.extend(variants),
            _ => self.named.extend(variants),
        }
        self.writes_concurrently |= is_concurrent;
        self.writes_alone |= !is_concurrent && matches!(action, Action::Write | Action::ReadWrite);
        Ok(())
    }
}

/// The accesses that have a stage of their own, and what they apply to.
fn fixed_function(spelling: &str) -> Option<(&'static str, ResourceKind)> {
    Some(match spelling {
        "COLOR_ATTACHMENT" | "CA" | "RESOLVE_WRITE" => ("ColorAttachment", Image),
        "DEPTH_ATTACHMENT" | "STENCIL_ATTACHMENT" | "DEPTH_STENCIL_ATTACHMENT" => {
            ("DepthAttachment", Image)
        }
        "DEPTH_ATTACHMENT_READ" | "STENCIL_ATTACHMENT_READ" | "DEPTH_STENCIL_ATTACHMENT_READ" => {
            ("DepthRead", Image)
        }
        "INDIRECT_COMMAND_READ" | "ICR" | "DRAW_INDIRECT_INFO_READ" => ("IndirectRead", Buffer),
        "INDEX_READ" | "INDEX_INPUT_READ" => ("IndexRead", Buffer),
        _ => return None,
    })
}

/// The stage and the action of `ACTION`, `STAGE::ACTION` or `STAGE_ACTION`.
fn split(spelling: &str, default: Stage) -> Option<(Stage, (Action, bool))> {
    let after = |stage: &str| {
        let rest = spelling.strip_prefix(stage)?;
        action(rest.strip_prefix("::").or_else(|| rest.strip_prefix('_'))?)
    };
    let staged = STAGES.iter().find_map(|&(names, stage)| {
        names.iter().find_map(|name| after(name)).map(|action| (stage, action))
    });
    staged.or_else(|| Some((default, action(spelling)?)))
}

/// The action, and whether it is concurrent.
fn action(name: &str) -> Option<(Action, bool)> {
    Some(match name {
        "READ" | "STORAGE_READ_ONLY" => (Action::Read, false),
        "WRITE" | "STORAGE_WRITE_ONLY" => (Action::Write, false),
        "READ_WRITE" | "STORAGE_READ_WRITE" => (Action::ReadWrite, false),
        "WRITE_CONCURRENT" => (Action::Write, true),
        "READ_WRITE_CONCURRENT" | "STORAGE_READ_WRITE_CONCURRENT" => (Action::ReadWrite, true),
        "SAMPLE" | "SAMPLED" => (Action::Sampled, false),
        _ => return None,
    })
}

/// `None` if that stage cannot do this to the subject.
fn variants(stage: Stage, action: Action, subject: Subject) -> Option<Vec<String>> {
    use Action::{Read, ReadWrite, Sampled, Write};
    let copies: &[&str] = match action {
        Read => &["TransferRead"],
        Write => &["TransferWrite"],
        _ => &["TransferRead", "TransferWrite"],
    };
    let shaders: &[&str] = match stage {
        Stage::Any | Stage::AnyShader => &["Compute", "Vertex", "Fragment", "RayTracing"],
        Stage::Compute => &["Compute"],
        Stage::Vertex => &["Vertex"],
        Stage::Fragment => &["Fragment"],
        Stage::Raster => &["Vertex", "Fragment"],
        Stage::RayTracing => &["RayTracing"],
        Stage::Transfer | Stage::Build => &[],
    };
    let others: &[&str] = match (subject.kind, stage, action) {
        (Buffer | Tlas | Blas, _, Sampled) | (_, Stage::Transfer, Sampled) => return None,
        (Image, Stage::Build, _) | (Tlas | Blas, Stage::Transfer, _) => return None,
        (_, Stage::Build, Read) => &["BuildRead"],
        (_, Stage::Build, _) | (Tlas | Blas, Stage::Any, Write | ReadWrite) => &["BuildWrite"],
        (Tlas | Blas, Stage::Any, Read) => &["TraceRead", "BuildRead"],
        (Tlas | Blas, _, Read) => &["TraceRead"],
        (Tlas | Blas, ..) => return None,
        // The source and the destination of a copy have different layouts.
        (Image, Stage::Transfer, ReadWrite) => &["General"],
        (Image, Stage::Transfer, _) | (Buffer, Stage::Transfer | Stage::Any, _) => copies,
        _ => &[],
    };
    let suffix = match (action, subject.is_storage) {
        (Write, _) => "Write",
        (ReadWrite, _) => "ReadWrite",
        (_, Some(false)) | (Sampled, None) => "Sampled",
        _ => "Read",
    };
    let shaders = shaders.iter().filter(|_| matches!(subject.kind, Image | Buffer));
    let shaders = shaders.map(|shader| format!("{shader}{suffix}"));
    Some(shaders.chain(others.iter().map(|&other| other.to_owned())).collect())
}
