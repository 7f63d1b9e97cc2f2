use cellform_exchange::{Picture, Product};
use cellform_kernel::{CellularModel, OwnerId, Shape};

use crate::common::{bore, cube, evaluate, remove};

const SIDE: u32 = 120;

/// Rows of pixels, seen from straight above.
fn from_above(model: &CellularModel, picture: Picture) -> Vec<Vec<[u8; 3]>> {
    let picture = picture.with_size(SIDE, SIDE).unwrap().with_view(-90.0, 90.0).unwrap();
    let bytes = Product::part("part", model).to_png(&picture).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels.as_chunks().0.chunks(SIDE as usize).map(<[_]>::to_vec).collect()
}

fn is_red([red, green, blue]: [u8; 3]) -> bool {
    red > green.max(blue).saturating_add(25)
}

#[test]
fn a_feature_shows_in_its_place_with_its_colour_and_edges() {
    let rows = from_above(&evaluate(&[cube(), bore([15.0, 15.0, 18.0], 3.0, 2.0)]), Picture::default());
    let blueness = |[red, _, blue]: [u8; 3]| i32::from(blue) - i32::from(red);
    // The hole is at the back right, which is the top right.
    assert!(blueness(rows[34][86]) > 50);
    assert!([rows[34][34], rows[86][86]].into_iter().all(|pixel| blueness(pixel) < 30));
    // That row crosses two sides of the cube and the rim of the hole twice.
    let dips = rows[34]
        .windows(3)
        .filter(|three| three[1][2] < three[0][2].saturating_sub(20) && three[1][2] <= three[2][2]);
    assert_eq!(dips.count(), 4);
    assert!(!rows.concat().into_iter().any(is_red));
}

#[test]
fn a_highlight_shows_through_the_material() {
    let model = evaluate(&[cube(), remove(Shape::Sphere { radius: 4.0 }, [10.0; 3])]);
    let void = model.faces_of(OwnerId::new(1)).map(|(face, _)| face.id());
    let rows = from_above(&model, Picture::default().with_highlight(&model, void));
    assert!(is_red(rows[60][60]) && !is_red(rows[25][25]));
    assert!(!is_red(from_above(&model, Picture::default())[60][60]));
}
