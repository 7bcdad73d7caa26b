//! The pairs of neighbours in two lists, a batch at a time. Shapes piled in one place have more pairs than memory holds.

use std::collections::VecDeque;
use std::ops::Range;

use crate::parallel::each;
use crate::{Control, Stop};

/// A batch ends once it has this many pairs.
const BATCH: usize = 1 << 18;

/// The most pairs that one round of looking for partners could find.
const ROUND: usize = 1 << 22;

/// Pairs of numbers in order, or the items of the first list that were never paired because the work had to stop.
pub type Batch = Result<Vec<[usize; 2]>, (Stop, Range<usize>)>;

/// Pairs each item of the first list with its `partners` in the second. `counts` are the lengths of the lists.
pub fn batches<'a>(
    counts: [usize; 2],
    parallel: bool,
    control: &'a Control,
    partners: impl Fn(usize) -> Vec<usize> + Sync + 'a,
) -> impl Iterator<Item = Batch> + 'a {
    let (mut rest, step) = (0..counts[0], (ROUND / counts[1].max(1)).max(1));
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
                let items: Vec<usize> = rest.clone().take(step).collect();
                ahead = each(parallel && items.len() >= 256, &items, |&item| partners(item)).into();
            }
            pairs.extend(ahead.pop_front().into_iter().flatten().map(|partner| [rest.start, partner]));
            rest.start += 1;
        }
        Some(Ok(pairs))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_hold_every_pair_in_order_until_the_work_stops() {
        let (counts, partners) = ([700, ROUND / 100], |_| (0..1000).collect());
        let all: Vec<_> = batches(counts, false, &Control::default(), partners).map(Result::unwrap).collect();
        assert!(all.len() == 3 && all.concat().into_iter().eq((0..700_000).map(|k| [k / 1000, k % 1000])));
        let late = Control::default().with_deadline(Some(std::time::Instant::now()));
        let sizes: Vec<_> = batches(counts, false, &late, partners).map(|batch| batch.map(|all| all.len())).collect();
        assert_eq!(sizes, [Ok(263_000), Err((Stop::Timeout, 263..700))]);
    }
}
