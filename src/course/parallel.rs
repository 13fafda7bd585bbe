//! Work for a whole class, on every processor.

use rayon::prelude::*;

use crate::base::Result;

/// If several fail, the error is that of the first, whichever thread met one first.
pub fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U> + Sync + Send,
) -> Result<Vec<U>> {
    items.par_iter().map(work).collect::<Vec<_>>().into_iter().collect()
}
