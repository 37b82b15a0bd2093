//! Puts things that are close in space close in their lists.
//!
//! A driver may build its trees by halving those lists as they come, and lavapipe does.

use glam::Vec3;

use super::{Scene, extremes};

impl Scene {
    pub(super) fn sort_by_place(&mut self) {
        for mesh in &mut self.meshes {
            let corner = |index: u32| Vec3::from(mesh.vertices[index as usize].position.to_array());
            sort(&mut mesh.triangles, |triangle| triangle.map(corner).into_iter().sum());
        }
        sort(&mut self.objects, |object| object.to_world.translation.into());
    }
}

fn sort<T: Copy>(things: &mut [T], place: impl Fn(&T) -> Vec3) {
    let mut placed: Vec<_> = things.iter().map(|thing| (place(thing), *thing)).collect();
    halve(&mut placed);
    things.iter_mut().zip(placed).for_each(|(thing, (_, sorted))| *thing = sorted);
}

/// Splits along the longest side, again and again.
fn halve<T>(things: &mut [(Vec3, T)]) {
    if things.len() > 2 {
        let [low, high] = extremes(things.iter().map(|thing| thing.0));
        let (axis, middle) = ((high - low).max_position(), things.len().div_ceil(2));
        things.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (first, second) = things.split_at_mut(middle);
        halve(first);
        halve(second);
    }
}
