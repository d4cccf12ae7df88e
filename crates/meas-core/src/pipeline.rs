//! Works on all cores while keeping the output in order. Not part of the stable interface.

use std::{
    collections::VecDeque,
    sync::{Mutex, MutexGuard, PoisonError},
};

use rayon::Scope;

use crate::{Error, Result};

/// How many items for each worker may be begun and not yet handed over. It bounds the memory.
const AHEAD_PER_WORKER: usize = 4;
/// More cannot help, since one at a time writes.
const MOST_WORKERS: usize = 16;

/// [`in_order`], where each item is turned into bytes. `render` gets an empty buffer.
///
/// # Errors
///
/// As [`in_order`].
pub fn render_in_order<T: Send>(
    items: impl Iterator<Item = Result<T>> + Send,
    render: impl Fn(&T, &mut Vec<u8>) -> Result<()> + Sync,
    mut sink: impl FnMut(&T, &[u8]) -> Result<()> + Send,
) -> Result<()> {
    let afresh = |item: &T, bytes: &mut Vec<u8>| {
        bytes.clear();
        render(item, bytes)
    };
    in_order(items, afresh, |item, bytes| sink(item, bytes))
}

/// Fills a buffer for each item on the thread pool, and hands them to `sink` in the items' order.
///
/// A buffer comes back to `render` as an earlier item left it. The worker that finishes the oldest
/// item calls `sink` itself, while the buffer is in its cache. No worker waits for another, so this
/// is safe inside other parallel work.
///
/// # Errors
///
/// The first failure, in the items' order, of an item, of `render` or of `sink`.
pub fn in_order<T: Send, B: Default + Send>(
    items: impl Iterator<Item = Result<T>> + Send,
    render: impl Fn(&T, &mut B) -> Result<()> + Sync,
    sink: impl FnMut(&T, &mut B) -> Result<()> + Send,
) -> Result<()> {
    let most_workers = rayon::current_num_threads().min(MOST_WORKERS);
    let queue = Queue {
        items: items.peekable(),
        begun: VecDeque::new(),
        handed_over: 0,
        spare: Vec::new(),
        workers: 1,
        sink: Some(sink),
        failure: None,
    };
    let pipeline = Pipeline { queue: Mutex::new(queue), render, most_workers };
    rayon::in_place_scope(|scope| pipeline.work(scope));
    pipeline.lock().failure.take().map_or(Ok(()), Err)
}

struct Pipeline<T, B, I: Iterator, R, S> {
    queue: Mutex<Queue<T, B, I, S>>,
    render: R,
    most_workers: usize,
}

struct Queue<T, B, I: Iterator, S> {
    items: std::iter::Peekable<I>,
    /// Oldest first; `None` while it is worked on.
    begun: VecDeque<Option<Result<(T, B)>>>,
    handed_over: usize,
    /// Buffers are reused, since fresh memory costs more than filling it.
    spare: Vec<B>,
    workers: usize,
    /// `None` while a worker has it.
    sink: Option<S>,
    failure: Option<Error>,
}

impl<T, B, I, R, S> Pipeline<T, B, I, R, S>
where
    T: Send,
    B: Default + Send,
    I: Iterator<Item = Result<T>> + Send,
    R: Fn(&T, &mut B) -> Result<()> + Sync,
    S: FnMut(&T, &mut B) -> Result<()> + Send,
{
    fn lock(&self) -> MutexGuard<'_, Queue<T, B, I, S>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_work(&self, queue: &mut Queue<T, B, I, S>) -> bool {
        queue.failure.is_none()
            && queue.begun.len() < AHEAD_PER_WORKER * self.most_workers
            && queue.items.peek().is_some()
    }

    /// Ends when it is too far ahead. Whoever holds the others up calls for help again afterwards.
    fn work<'scope>(&'scope self, scope: &Scope<'scope>) {
        let mut queue = self.lock();
        while self.has_work(&mut queue)
            && let Some(item) = queue.items.next()
        {
            let position = queue.handed_over + queue.begun.len();
            queue.begun.push_back(None);
            let mut buffer = queue.spare.pop().unwrap_or_default();
            self.call_for_help(&mut queue, scope);
            drop(queue);

            let rendered =
                item.and_then(|item| (self.render)(&item, &mut buffer).map(|()| (item, buffer)));
            queue = self.lock();
            let place = position - queue.handed_over;
            queue.begun[place] = Some(rendered);
            queue = self.hand_over(queue, scope);
        }
        queue.workers -= 1;
    }

    fn call_for_help<'scope>(&'scope self, queue: &mut Queue<T, B, I, S>, scope: &Scope<'scope>) {
        if queue.workers < self.most_workers && self.has_work(queue) {
            queue.workers += 1;
            scope.spawn(|scope| self.work(scope));
        }
    }

    /// Passes on the oldest items as far as they are done, unless another worker is at it.
    fn hand_over<'scope>(
        &'scope self,
        mut queue: MutexGuard<'scope, Queue<T, B, I, S>>,
        scope: &Scope<'scope>,
    ) -> MutexGuard<'scope, Queue<T, B, I, S>> {
        let Some(mut sink) = queue.sink.take() else { return queue };
        while queue.failure.is_none()
            && let Some(Some(rendered)) = queue.begun.pop_front_if(|oldest| oldest.is_some())
        {
            queue.handed_over += 1;
            self.call_for_help(&mut queue, scope);
            drop(queue);

            let written =
                rendered.and_then(|(item, mut buffer)| sink(&item, &mut buffer).map(|()| buffer));
            queue = self.lock();
            match written {
                Ok(buffer) => queue.spare.push(buffer),
                Err(error) => queue.failure = Some(error),
            }
        }
        queue.sink = Some(sink);
        queue
    }
}

#[cfg(test)]
mod tests {
    use std::{
        sync::atomic::{AtomicUsize, Ordering::SeqCst},
        thread,
        time::Duration,
    };

    use super::*;

    fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
    }

    #[test]
    fn slow_items_keep_their_place_and_bound_the_rest() {
        for threads in [1, 2, 5] {
            let (begun, mut output) = (AtomicUsize::new(0), Vec::new());
            let render = |&item: &u8, bytes: &mut Vec<u8>| {
                begun.fetch_add(1, SeqCst);
                thread::sleep(Duration::from_millis(if item % 50 == 0 { 10 } else { 0 }));
                bytes.push(item);
                Ok(())
            };
            let sink = |_: &u8, bytes: &[u8]| {
                output.extend_from_slice(bytes);
                assert!(begun.load(SeqCst) <= output.len() + AHEAD_PER_WORKER * threads);
                Ok(())
            };
            on_threads(threads, || render_in_order((0..=255).map(Ok), render, sink)).unwrap();
            assert_eq!(output, Vec::from_iter(0..=255));
        }
    }

    #[test]
    fn the_first_failure_in_order_ends_the_work() {
        let mut handed_over = 0;
        let render = |&item: &u64, _: &mut Vec<u8>| {
            thread::sleep(Duration::from_millis(if item == 20 { 10 } else { 0 }));
            if item < 20 { Ok(()) } else { Err(Error::damaged(item)) }
        };
        let sink = |_: &u64, _: &[u8]| {
            handed_over += 1;
            Ok(())
        };
        let failure = on_threads(4, || render_in_order((0..).map(Ok), render, sink)).unwrap_err();
        assert_eq!((failure.to_string().as_str(), handed_over), ("20", 20));
    }
}
