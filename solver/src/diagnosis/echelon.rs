//! Derivatives in echelon form, one unknown at a time.

use crate::numeric::{Problem, Row, Unknown, along, subtract};
use crate::tolerance::FREE_MOTION;

pub(super) struct Echelon {
    /// For each unknown, the rows whose first entries lie in its columns, each with the column that it clears.
    pub pivots: Vec<Vec<(usize, Row)>>,
    /// For each column. A row may carry further entries, which are never eliminated.
    unknown_of: Vec<usize>,
    /// The columns of bodies come first.
    pub body_columns: usize,
}

impl Echelon {
    pub fn new(problem: &Problem) -> Echelon {
        let influences = problem.influences.iter().enumerate();
        let unknown_of =
            influences.flat_map(|(number, of)| of.columns.clone().map(move |_| number)).collect();
        let bodies = problem.influences.iter().filter(|of| matches!(of.unknown, Unknown::Body(_))).count();
        Echelon { pivots: vec![Vec::new(); problem.influences.len()], unknown_of, body_columns: 6 * bodies }
    }

    /// Makes the row a pivot, or if it follows from those there are, returns what is left of it.
    pub fn insert(&mut self, row: Row, is_mate: bool) -> Option<Row> {
        // Geometric rows are of order one and noisy. Those of equations may have any scale, and are exact
        // enough for cancellation alone to tell when they are dependent.
        let of_bodies = row.iter().take_while(|(column, _)| *column < self.body_columns);
        let size = of_bodies.map(|(_, slope)| slope.abs().max(1.0)).fold(0.0, f64::max);
        // A mate moves no variable, but the equations after it must see how it passes one on to its body.
        let reach = if is_mate { self.body_columns } else { self.unknown_of.len() };
        self.insert_above(row, FREE_MOTION * size, reach)
    }

    /// The same, for the columns before `reach` and the entries above `negligible`.
    pub fn insert_above(&mut self, mut row: Row, negligible: f64, reach: usize) -> Option<Row> {
        while let Some(&(first, _)) = row.first().filter(|(column, _)| *column < reach) {
            let unknown = self.unknown_of[first];
            for (column, pivot) in &self.pivots[unknown] {
                let slope_in = |row: &Row| row.iter().find(|entry| entry.0 == *column).map(|entry| entry.1);
                if let Some((own, theirs)) = slope_in(&row).zip(slope_in(pivot)) {
                    row = subtract(&row, own / theirs, pivot);
                }
            }
            let own = row.partition_point(|(column, _)| self.unknown_of.get(*column) == Some(&unknown));
            match row[..own].iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                Some(&(column, slope)) if slope.abs() > negligible => {
                    self.pivots[unknown].push((column, row));
                    return None;
                }
                _ => drop(row.drain(..own)),
            }
        }
        Some(row)
    }

    /// A motion that disturbs no row. It is `wish` in every column that no pivot clears.
    pub fn free_motion(&self, mut wish: Vec<f64>) -> Vec<f64> {
        for (column, row) in self.pivots.iter().flatten().rev() {
            wish[*column] = 0.0;
            let slope = row.iter().find(|entry| entry.0 == *column).map_or(1.0, |entry| entry.1);
            wish[*column] = -along(row, &wish) / slope;
        }
        wish
    }
}
