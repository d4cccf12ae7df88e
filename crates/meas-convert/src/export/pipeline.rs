//! Works on all cores while keeping the output in order.

use meas_core::Result;

/// Turns each item into bytes on the thread pool, and hands them to `sink` in the items' order.
///
/// While one round of items is worked on, the round before it is handed over, so at most two
/// rounds are in memory. The buffers are reused, since fresh memory costs more than filling it.
pub(super) fn render_in_order<T: Send + Sync>(
    mut items: impl Iterator<Item = Result<T>>,
    render: impl Fn(&T, &mut Vec<u8>) -> Result<()> + Sync,
    mut sink: impl FnMut(&T, &[u8]) -> Result<()>,
) -> Result<()> {
    struct Slot<T> {
        item: T,
        bytes: Vec<u8>,
        result: Result<()>,
    }

    let round_size = 4 * rayon::current_num_threads().min(8);
    let (mut ready, mut spare): (Vec<Slot<T>>, Vec<Vec<u8>>) = (Vec::new(), Vec::new());
    let fill = |slot: &mut Slot<T>| {
        slot.bytes.clear();
        slot.result = render(&slot.item, &mut slot.bytes);
    };
    loop {
        let slot = |item: Result<T>| {
            Ok(Slot { item: item?, bytes: spare.pop().unwrap_or_default(), result: Ok(()) })
        };
        let mut round: Vec<Slot<T>> =
            items.by_ref().take(round_size).map(slot).collect::<Result<_>>()?;
        if round.is_empty() && ready.is_empty() {
            return Ok(());
        }
        rayon::in_place_scope(|scope| {
            match &mut round[..] {
                [only] => fill(only),
                several => several.iter_mut().for_each(|slot| scope.spawn(|_| fill(slot))),
            }
            ready.drain(..).try_for_each(|slot| {
                slot.result?;
                sink(&slot.item, &slot.bytes)?;
                spare.push(slot.bytes);
                Result::<()>::Ok(())
            })
        })?;
        ready = round;
    }
}
