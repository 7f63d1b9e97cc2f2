//! Turns round the loops of faces, and whole shells, that were given the wrong way.

use std::borrow::Cow;

use crate::shape::body::brep::Brep;
use crate::shape::body::builder::BodyBuilder;
use crate::space::sets::Sets;

/// Where some faces run along all their edges the same way as their neighbours, reverses the edges of
/// those. Returns how many they are. Input that this would not mend is left for the checks that follow.
pub fn agree(given: &BodyBuilder) -> (Cow<'_, BodyBuilder>, usize) {
    let mut users = vec![smallvec::SmallVec::<[(usize, bool); 2]>::new(); given.edges.len()];
    for (face, edges) in given.faces.iter().map(|face| &face.edges).enumerate() {
        edges.iter().for_each(|&(edge, way)| {
            users.get_mut(edge).into_iter().for_each(|users| users.push((face, way)))
        });
    }
    // Each face has two members: as it is, and reversed.
    let mut sets = Sets::new(2 * given.faces.len());
    for users in &users {
        if let [(a, first), (b, second)] = users[..] {
            (0..2).for_each(|k| sets.join(2 * a + k, 2 * b + (k ^ usize::from(first == second))));
        }
    }
    let mut votes = vec![0usize; 2 * given.faces.len()];
    (0..given.faces.len()).for_each(|face| votes[sets.find(2 * face)] += 1);
    let is_outvoted = |&face: &usize| votes[sets.find(2 * face)] < votes[sets.find(2 * face + 1)];
    let turned: Vec<usize> = (0..given.faces.len()).filter(is_outvoted).collect();
    let mut mended = Cow::Borrowed(given);
    for &face in &turned {
        mended.to_mut().faces[face].edges.iter_mut().for_each(|edge| edge.1 ^= true);
    }
    (mended, turned.len())
}

/// Turns inside out each shell that has one of these faces, and yet holds a positive volume.
/// Returns how many faces that took.
pub fn hollow(brep: &mut Brep, of_voids: &[usize]) -> usize {
    if of_voids.is_empty() {
        return 0;
    }
    let mut shells = Sets::new(brep.faces.len());
    brep.edges.iter().for_each(|edge| shells.join(edge.faces[0], edge.faces[1]));
    let (shell_of, count) = shells.into_labels();
    let mut volumes: Vec<Option<f64>> = vec![None; count];
    of_voids.iter().for_each(|&face| volumes[shell_of[face] as usize] = Some(0.0));
    let apex = brep.faces[of_voids[0]].surface.frame.origin;
    for ((face, outline), &shell) in brep.faces.iter().zip(brep.outlines()).zip(&shell_of) {
        if let Some(volume) = &mut volumes[shell as usize] {
            *volume +=
                brep.face_measure(face, &outline).volume_from(apex) * if face.outward { 1.0 } else { -1.0 };
        }
    }
    let is_wrong = |face: usize| volumes[shell_of[face] as usize].is_some_and(|volume| volume > 0.0);
    brep.edges.iter_mut().filter(|edge| is_wrong(edge.faces[0])).for_each(|edge| edge.faces.reverse());
    let wrong = brep.faces.iter_mut().enumerate().filter(|(face, _)| is_wrong(*face));
    wrong.map(|(_, face)| face.outward ^= true).count()
}
