//! The diagnostics of one run of a job.

use std::fmt::Display;
use std::sync::{Mutex, OnceLock, PoisonError};

use geo_io::{Remark, RemarkLevel};

use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::observer::Observer;

/// So many diagnostics of one code are kept, so that a stream of bad rows needs constant memory.
/// The observer hears of them all.
const MOST_OF_A_KIND: usize = 1_000;

pub(crate) struct Journal<'a> {
    observer: &'a Observer,
    kept: Mutex<Vec<Diagnostic>>,
    is_strict: bool,
    /// The first ambiguity of a strict job.
    ambiguity: OnceLock<Diagnostic>,
}

impl<'a> Journal<'a> {
    /// Runs a job, and returns what it told beside its result or within its error.
    pub(crate) fn keep<T>(
        observer: &'a Observer,
        job: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        Self::keep_strictly(observer, false, job)
    }

    /// The same for a job that may be strict, so that an ambiguous diagnostic is its error.
    pub(crate) fn keep_strictly<T>(
        observer: &'a Observer,
        is_strict: bool,
        job: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let journal = Self {
            observer,
            kept: Mutex::default(),
            is_strict,
            ambiguity: OnceLock::new(),
        };
        let result = job(&journal);
        let result = journal.refuse_ambiguity().and(result);
        let told = journal.kept.into_inner();
        let told = told.unwrap_or_else(PoisonError::into_inner);
        match result {
            Ok(value) => Ok((value, told)),
            Err(error) => Err(error.after(told)),
        }
    }

    pub(crate) fn observer(&self) -> &Observer {
        self.observer
    }

    /// Stops a strict job that has met an ambiguity. A job asks before it writes or changes anything.
    pub(crate) fn refuse_ambiguity(&self) -> Result<(), Error> {
        self.ambiguity
            .get()
            .map_or(Ok(()), |found| Err(Error::ambiguous(found)))
    }

    pub(crate) fn tell(&self, diagnostic: Diagnostic) {
        if self.is_strict && diagnostic.is_ambiguous() {
            self.ambiguity.get_or_init(|| diagnostic);
            return;
        }
        self.observer.tell(&diagnostic);
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let run_begins = kept.len().checked_sub(MOST_OF_A_KIND);
        if run_begins.is_none_or(|first| kept[first].code() != diagnostic.code()) {
            kept.push(diagnostic);
        }
    }

    pub(crate) fn tell_all(&self, diagnostics: impl IntoIterator<Item = impl Into<Diagnostic>>) {
        for diagnostic in diagnostics {
            self.tell(diagnostic.into());
        }
    }

    pub(crate) fn note(&self, code: &'static str, message: impl Display) {
        self.tell(Diagnostic::note(code, message));
    }

    pub(crate) fn warn(&self, code: &'static str, message: impl Display) {
        self.tell(Diagnostic::warning(code, message));
    }
}

impl From<&Remark> for Diagnostic {
    fn from(remark: &Remark) -> Self {
        match remark.level() {
            RemarkLevel::Note => Self::note(remark.code(), remark),
            RemarkLevel::Ambiguous => Self::ambiguous(remark.code(), remark),
            _ => Self::warning(remark.code(), remark),
        }
    }
}
