//! What every kind of attachment asks of its view.

use crate::command::CommandRecorder;
use crate::error::{Result, ensure};
use crate::id::ImageViewId;
use crate::resource::View;
use crate::table::Resource;
use crate::types::{ImageUsage, ViewType};

/// A live view that can be an attachment for `usage`.
pub(super) fn attachable(
    recorder: &CommandRecorder,
    id: ImageViewId,
    usage: ImageUsage,
) -> Result<&View> {
    let view = recorder.store.view(id, &recorder.list.pin)?;
    let (label, mips) = (view.label(), view.subresources.mips);
    ensure!(
        view.usage.contains(usage),
        MissingUsage,
        "{label} needs {usage:?} to be this attachment, and has {:?}",
        view.usage
    );
    ensure!(
        mips == 1,
        InvalidArgument,
        "{label} has {mips} mips, and an attachment has one; create a view of that mip"
    );
    ensure!(
        view.view_type != ViewType::D3,
        InvalidArgument,
        "{label} is 3D; attach a view of its slices, of type D2 or D2Array"
    );
    Ok(view)
}
