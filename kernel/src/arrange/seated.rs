//! Spares the search where a face of a body can meet another face only at its own rims, as a blend
//! meets the faces that it is seated on, and their neighbours.
//!
//! These are the pairs that cost most, since they are tangent. A retry does without this, and searches them.

use super::Input;
use crate::geometry::{Span, Surface};
use crate::section::{Zone, closed_form};
use crate::shape::body::window::Window;
use crate::shape::boundary::PatchIndex;
use crate::shape::patch::Trim;

#[inline]
fn window_of(input: Input, patch: PatchIndex) -> Option<Window> {
    let patch = &input.boundary.patches[patch];
    let Trim::Body(body) = &patch.trim else { return None };
    body.window(patch.face).filter(|_| input.resolutions.is_uniform())
}

/// Whether all that a patch of a body has in common with another patch is on its rims.
#[inline]
pub fn meets_only_at_rims(input: Input, pair: [PatchIndex; 2], zone: &Zone) -> bool {
    matches!(input.boundary.patches[pair[0]].trim, Trim::Body(_)) && is_seated(input, pair, zone)
}

fn is_seated(input: Input, [own, other]: [PatchIndex; 2], zone: &Zone) -> bool {
    let Input { boundary, sheets, .. } = input;
    let (patch, [first, second]) = (&boundary.patches[own], [own, other].map(|each| sheets.surface_of(each)));
    if second.is_free() {
        return false;
    }
    if let Some(free) = &first.free {
        return !sheets.declared.between([own, other].map(|each| sheets.of_patch[each])).is_empty()
            && free
                .rolls_on(&Surface { frame: first.frame.frame_to_local(&second.frame), ..second.clone() });
    }
    let Some(window) = window_of(input, own) else { return false };
    // In the excerpt of a body, the faces are not in their places.
    let is_on_other = |face: usize| {
        let place = (own.index() + face).checked_sub(patch.face as usize).map(PatchIndex::new);
        place.is_some_and(|place| {
            let found = boundary.patches.get(place);
            found.is_some_and(|found| found.solid == patch.solid && found.face as usize == face)
                && sheets.of_patch[place] == sheets.of_patch[other]
        })
    };
    // Where two surfaces have one curve in common, a rim between them is on that.
    let is_one_curve = || {
        closed_form(first, second, zone)
            .is_some_and(|section| section.curves.len() == 1 && section.points.is_empty())
    };
    window.is_fenced_from(|out| boundary.patches[other].extent(out)[0])
        || (window.neighbours().any(is_on_other) && is_one_curve())
}

/// Whether a rim can meet a patch only in a corner of its own.
#[inline]
pub fn stays_clear(input: Input, rim: &Span, patch: PatchIndex) -> bool {
    window_of(input, patch).is_some_and(|window| window.is_clear_of(rim))
}
