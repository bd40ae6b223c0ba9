//! Threads that take turns to read, work side by side, and take turns again to write.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

struct Intake<F> {
    read: F,
    next_ticket: u64,
    ended: bool,
}

struct Outlet<F, E> {
    write: F,
    ticket: u64,
    stopped: bool,
    error: Option<E>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Releases the other threads if this one panics.
struct Release<'a, F, E>(&'a Mutex<Outlet<F, E>>, &'a Condvar);

impl<F, E> Drop for Release<'_, F, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(self.0).stopped = true;
            self.1.notify_all();
        }
    }
}

/// Runs until `read` gives `false`, and stops at the first error in the order of reading.
///
/// Each thread reuses one job, and keeps it from reading to writing, while it is in its cache.
pub(crate) fn run<Job: Default, E: Send>(
    threads: usize,
    read: impl FnMut(&mut Job) -> Result<bool, E> + Send,
    work: impl Fn(&mut Job) + Sync,
    write: impl FnMut(&mut Job) -> Result<(), E> + Send,
) -> Result<(), E> {
    let intake = Mutex::new(Intake {
        read,
        next_ticket: 0,
        ended: false,
    });
    let outlet = Mutex::new(Outlet {
        write,
        ticket: 0,
        stopped: false,
        error: None,
    });
    let advanced = Condvar::new();
    let take_part = || {
        let _release = Release(&outlet, &advanced);
        // Two jobs, so that a thread that is ahead starts on another instead of waiting.
        let mut jobs = [Job::default(), Job::default()];
        let mut held: Vec<(u64, usize, Result<bool, E>)> = Vec::new();
        let mut ended = false;
        while !ended || !held.is_empty() {
            if !ended && held.len() < jobs.len() {
                let index = held.first().map_or(0, |&(_, busy, _)| 1 - busy);
                let mut intake = lock(&intake);
                let ticket = intake.next_ticket;
                let read = if intake.ended {
                    Ok(false)
                } else {
                    (intake.read)(&mut jobs[index])
                };
                ended = !matches!(read, Ok(true));
                (intake.next_ticket, intake.ended) = (ticket + 1, ended);
                drop(intake);
                if !ended {
                    work(&mut jobs[index]);
                }
                held.push((ticket, index, read));
            }
            let mut outlet = lock(&outlet);
            while let Some(&(ticket, ..)) = held.first() {
                if outlet.stopped {
                    return;
                } else if outlet.ticket == ticket {
                    let (_, index, read) = held.remove(0);
                    let written = read.and_then(|filled| {
                        if filled {
                            (outlet.write)(&mut jobs[index])
                        } else {
                            Ok(())
                        }
                    });
                    outlet.error = written.err();
                    (outlet.ticket, outlet.stopped) = (ticket + 1, outlet.error.is_some());
                    advanced.notify_all();
                    if outlet.stopped {
                        return;
                    }
                } else if ended || held.len() == jobs.len() {
                    outlet = advanced
                        .wait(outlet)
                        .unwrap_or_else(PoisonError::into_inner);
                } else {
                    break;
                }
            }
        }
    };
    thread::scope(|scope| {
        // Fewer threads than asked for only take longer.
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, take_part)));
        take_part();
    });
    lock(&outlet).error.take().map_or(Ok(()), Err)
}
