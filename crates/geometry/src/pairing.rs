//! The pairs of neighbours in two lists, a batch at a time. Shapes piled in one place have more pairs than memory holds.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::parallel::each;
use crate::{Control, Stop};

/// A batch ends once it has this many pairs.
const BATCH: usize = 1 << 18;

/// The most items whose partners are looked for at once.
const ROUND: usize = 1 << 13;

/// Pairs of numbers in order, or the items of the first list that were never paired because the work had to stop.
pub type Batch = Result<Vec<[usize; 2]>, (Stop, Range<usize>)>;

/// Pairs each item of the first list with its `partners` in the second. The first has `count` items.
pub fn batches<'a>(
    count: usize,
    parallel: bool,
    control: &'a Control,
    partners: impl Fn(usize) -> Vec<usize> + Sync + 'a,
) -> impl Iterator<Item = Batch> + 'a {
    let mut rest = 0..count;
    // The partners of the first items of `rest`.
    let mut ahead = VecDeque::new();
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        if let (true, Err(stop)) = (rest.start > 0, control.check()) {
            return Some(Err((stop, std::mem::take(&mut rest))));
        }
        let mut pairs = Vec::new();
        while pairs.len() < BATCH && !rest.is_empty() {
            if ahead.is_empty() {
                ahead = round(rest.clone(), parallel, &partners);
            }
            pairs.extend(ahead.pop_front().into_iter().flatten().map(|partner| [rest.start, partner]));
            rest.start += 1;
        }
        Some(Ok(pairs))
    })
}

/// The partners of one or more of the first items. How many depends on the threads, which stop once they have a batch.
fn round(items: Range<usize>, parallel: bool, partners: impl Fn(usize) -> Vec<usize> + Sync) -> VecDeque<Vec<usize>> {
    let (items, total) = (Vec::from_iter(items.take(ROUND)), AtomicUsize::new(0));
    let look = |&item: &usize| {
        let found = (item == items[0] || total.load(Relaxed) < BATCH).then(|| partners(item))?;
        // Short lists cannot fill a batch, and counting them would only make the threads contend.
        if found.len() > BATCH / ROUND {
            total.fetch_add(found.len(), Relaxed);
        }
        Some(found)
    };
    each(parallel && items.len() >= 256, &items, look).into_iter().map_while(|found| found).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_hold_every_pair_in_order_until_the_work_stops() {
        let partners = |_| (0..1000).collect();
        for parallel in [false, true] {
            let all: Vec<_> = batches(700, parallel, &Control::default(), partners).map(Result::unwrap).collect();
            assert!(all.len() == 3 && all.concat().into_iter().eq((0..700_000).map(|k| [k / 1000, k % 1000])));
            let late = Control::default().with_deadline(Some(std::time::Instant::now()));
            let sizes: Vec<_> =
                batches(700, parallel, &late, partners).map(|batch| batch.map(|all| all.len())).collect();
            assert_eq!(sizes, [Ok(263_000), Err((Stop::Timeout, 263..700))]);
        }
    }
}
