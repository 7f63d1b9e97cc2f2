//! Models for the kernel's benchmarks.

use cellform_kernel::{Frame, Nature, Shape, Solid, Vec3};

fn block(at: Vec3, [length, width, height]: [f64; 3], nature: Nature) -> Solid {
    Solid::new(Shape::Block { length, width, height }, Frame::at(at), nature)
}

fn bore(at: Vec3, axis: Vec3, radius: f64, height: f64) -> Solid {
    let frame = Frame::new(at, axis, axis.any_orthonormal_vector()).unwrap();
    Solid::new(Shape::Cylinder { radius, height }, frame, Nature::Remove)
}

/// A square plate whose holes stand out of it by `overshoot` at each end.
pub fn plate(holes: u32, overshoot: f64) -> Vec<Solid> {
    let columns = f64::from(holes).sqrt().ceil() as u32;
    let side = 15.0 * f64::from(columns) + 10.0;
    let hole = |k: u32| {
        let [x, y] = [k / columns, k % columns].map(|index| 12.5 + 15.0 * f64::from(index));
        bore(Vec3::new(x, y, -overshoot), Vec3::Z, 2.5, 8.0 + 2.0 * overshoot)
    };
    std::iter::once(block(Vec3::ZERO, [side, side, 8.0], Nature::Add)).chain((0..holes).map(hole)).collect()
}

/// Thirty crossing slots with shared floors.
pub fn waffle() -> Vec<Solid> {
    let slots = (0..15).map(|k| 8.0 + 10.0 * f64::from(k)).flat_map(|offset| {
        [
            block(Vec3::new(0.0, offset, 12.0), [160.0, 4.0, 8.0], Nature::Remove),
            block(Vec3::new(offset, 0.0, 12.0), [4.0, 160.0, 8.0], Nature::Remove),
        ]
    });
    std::iter::once(block(Vec3::ZERO, [160.0, 160.0, 20.0], Nature::Add)).chain(slots).collect()
}

/// Six bores that each cross six narrower ones, off their axes.
pub fn manifold() -> Vec<Solid> {
    let bores = (0..6).map(|k| 10.0 + 20.0 * f64::from(k)).flat_map(|offset| {
        [
            bore(Vec3::new(offset, 0.0, 15.0), Vec3::Y, 5.0, 120.0),
            bore(Vec3::new(0.0, offset, 16.0), Vec3::X, 3.0, 120.0),
        ]
    });
    std::iter::once(block(Vec3::ZERO, [120.0, 120.0, 30.0], Nature::Add)).chain(bores).collect()
}
