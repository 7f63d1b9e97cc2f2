//! Evaluates a plate with a hole, and walks its cells and the faces round the hole's rim.

use cellform_kernel::{CellularModel, Error, Frame, Nature, OwnerId, Shape, Solid, Vec3};

fn main() -> Result<(), Error> {
    let plate = Shape::Block { length: 40.0, width: 20.0, height: 10.0 };
    let hole = Shape::Cylinder { radius: 4.0, height: 10.0 };
    let model = CellularModel::evaluate(&[
        Solid::new(plate, Frame::IDENTITY, Nature::Add),
        Solid::new(hole, Frame::at(Vec3::new(10.0, 10.0, 0.0)), Nature::Remove),
    ])?;
    println!("material: {:.3}", model.volume());
    for cell in model.cells().filter(|cell| !cell.is_outside()) {
        println!("cell of {:?}: volume {:.3}, {} faces", cell.owners(), cell.volume(), cell.faces().count());
    }
    for (wall, _) in model.faces_of(OwnerId::new(1)).filter(|(_, source)| source.face == 0) {
        for rim in wall.edges() {
            let areas: Vec<f64> = rim.radial_faces().map(|face| face.area().round()).collect();
            println!("rim of length {:.3}, between faces of areas {areas:?}", rim.length());
        }
    }
    Ok(())
}
