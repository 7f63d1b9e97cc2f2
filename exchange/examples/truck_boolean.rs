//! Hands a part to truck, and drills one more hole in it with truck-shapeops.
//!
//!     cargo run -p cellform-exchange --features truck-shapeops --example truck_boolean

use std::error::Error;

use cellform_exchange::truck_solids;
use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};

/// How closely truck follows the curves in which the two solids meet, in millimetres.
const TOLERANCE: f64 = 0.01;

fn to_truck(solids: &[Solid]) -> Result<truck_modeling::Solid, Box<dyn Error>> {
    let model = CellularModel::evaluate(solids)?;
    Ok(truck_solids(&model, model.lumps().concat())?.pop().ok_or("there is no material")?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let rod = |radius, at: [f64; 3], nature| {
        Solid::new(Shape::Cylinder { radius, height: 20.0 }, Frame::at(at.into()), nature)
    };
    let plate = Solid::new(
        Shape::Block { length: 40.0, width: 20.0, height: 8.0 },
        Frame::at(Vec3::ZERO),
        Nature::Add,
    );
    let part = to_truck(&[plate, rod(4.0, [10.0, 10.0, 0.0], Nature::Remove)])?;

    let mut drill = to_truck(&[rod(3.0, [30.0, 10.0, -5.0], Nature::Add)])?;
    drill.not();
    let drilled = truck_shapeops::and(&part, &drill, TOLERANCE).ok_or("truck could not drill the hole")?;

    let [before, after] = [&part, &drilled].map(|solid| solid.face_iter().count());
    println!("The part has {before} faces, and {after} once truck has drilled it.");
    assert_eq!(after, before + 2, "the new hole is two half cylinders");
    Ok(())
}
