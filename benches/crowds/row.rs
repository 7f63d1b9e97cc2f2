//! A row of drilled holes that stand too close, in a strip that has little length to spare.

use cellform::Model;
use fastrand::Rng;

use super::{base, between, feature, tenths, variant};

const WALL: f64 = 3.0;

pub struct Row {
    diameters: Vec<f64>,
    places: Vec<f64>,
    length: f64,
}

impl Row {
    /// The walls between neighbours are from 2 thinner than they should be to `spare` thicker.
    pub fn new(holes: usize, spare: f64, seed: u64) -> Row {
        let mut rng = Rng::with_seed(seed);
        let diameters: Vec<f64> = (0..holes).map(|_| f64::from(2 * rng.u8(3..=6))).collect();
        let mut places = vec![0.0];
        for pair in diameters.windows(2) {
            places.push(
                places[places.len() - 1] + pair[0].midpoint(pair[1]) + WALL + between(&mut rng, -2.0, spare),
            );
        }
        let span = places[holes - 1] + diameters[0].midpoint(diameters[holes - 1]) + 2.0 * WALL;
        let needed = diameters.iter().map(|diameter| diameter + WALL).sum::<f64>() + WALL;
        let length = tenths(needed.max(span) + between(&mut rng, 0.0, 6.0));
        let first = tenths((length - span + diameters[0]) / 2.0 + WALL);
        Row { places: places.iter().map(|place| tenths(first + place)).collect(), diameters, length }
    }

    pub fn model(&self) -> Model {
        let mut text = String::from("format = 1\n\n[parameters]\n");
        for (k, &place) in self.places.iter().enumerate() {
            text += &variant(&format!("x{k}"), place, [0.0, self.length]);
        }
        text += &base([self.length, 24.0, 30.0]);
        for (k, diameter) in self.diameters.iter().enumerate() {
            let (place, sizes) = (format!("x{k}"), format!("diameter = {diameter}\ndepth = 18"));
            text += &feature(
                &format!("h{k}"),
                "drill_pointed_hole",
                "top",
                [("left", &place), ("front", "12")],
                &sizes,
            );
        }
        Model::parse(&format!("{text}\n[[constraint]]\nmin_wall = {WALL}\n")).unwrap()
    }

    /// The fewest holes that must move if all keep their order, found without the library. A hole's play
    /// is how far it is from where it would be with all pushed to the left. Holes can stay together if their
    /// play never falls along the row, and lies within what the strip can spare.
    pub fn fewest_moves(&self) -> usize {
        let (mut edge, mut plays) = (WALL, Vec::new());
        for (diameter, place) in self.diameters.iter().zip(&self.places) {
            plays.push(tenths(place - edge - diameter / 2.0));
            edge += diameter + WALL;
        }
        let mut least_ends: Vec<f64> = Vec::new();
        for play in plays.into_iter().filter(|play| (0.0..=tenths(self.length - edge)).contains(play)) {
            match least_ends.iter_mut().find(|end| **end > play) {
                Some(end) => *end = play,
                None => least_ends.push(play),
            }
        }
        self.places.len() - least_ends.len()
    }
}
