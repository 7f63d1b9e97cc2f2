//! Shares the work on a large model among threads. The results are in order, and the same on any number of them.

use cellform_kernel::{CellularModel, Face};

/// With fewer faces, waking a thread costs more than it saves.
const MANY_FACES: usize = 150;

/// Whether there is more than one thread.
#[derive(Clone, Copy)]
pub(crate) struct Threads {
    #[cfg_attr(not(feature = "rayon"), expect(dead_code))]
    are_many: bool,
}

impl Threads {
    /// For work on all the faces of some cells.
    pub fn for_cells(cells: &[CellularModel]) -> Threads {
        Threads::for_faces(cells.iter().flat_map(CellularModel::faces))
    }

    /// A caller that is on rayon's pool already keeps it busy with whole models.
    pub fn for_faces<'a>(mut faces: impl Iterator<Item = Face<'a>>) -> Threads {
        #[cfg(feature = "rayon")]
        if rayon::current_thread_index().is_some() {
            return Threads { are_many: false };
        }
        Threads { are_many: faces.nth(MANY_FACES).is_some() }
    }

    /// What `work` makes of each item. It may keep something from one item to the next, to save time alone.
    pub fn map<T: Sync, Kept: Default, R: Send>(
        self,
        items: &[T],
        work: impl Fn(&mut Kept, &T) -> R + Sync + Send,
    ) -> Vec<R> {
        #[cfg(feature = "rayon")]
        if self.are_many && items.len() > 1 {
            use rayon::prelude::*;
            return items.par_iter().map_init(Kept::default, work).collect();
        }
        let mut kept = Kept::default();
        items.iter().map(|item| work(&mut kept, item)).collect()
    }

    /// The results of two jobs.
    pub fn both<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[cfg(feature = "rayon")]
        if self.are_many {
            return rayon::join(a, b);
        }
        (a(), b())
    }
}
