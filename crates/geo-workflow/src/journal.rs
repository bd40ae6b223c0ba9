//! The diagnostics of one run of a job.

use std::borrow::Borrow;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

use geo_diagnostic::{Code, Diagnostic, Message, Policy};

use crate::error::Error;
use crate::observer::Observer;
use crate::options::StopOptions;

/// So many diagnostics of one code are kept, so that a stream of bad rows needs constant memory.
/// The observer hears of them all.
const MOST_OF_A_KIND: usize = 1_000;

pub(crate) struct Journal<'a> {
    observer: &'a Observer,
    policy: Policy,
    kept: Mutex<Vec<Diagnostic>>,
    /// The first diagnostic that stops the job.
    refusal: OnceLock<Diagnostic>,
    /// The files that the job has read besides its points, which no output may replace.
    files: Mutex<Vec<PathBuf>>,
}

impl<'a> Journal<'a> {
    /// Runs a job, and returns what it told beside its result or within its error.
    pub(crate) fn keep<T>(
        observer: &'a Observer,
        stops: &StopOptions,
        job: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let journal = Self {
            observer,
            policy: stops.policy(),
            kept: Mutex::default(),
            refusal: OnceLock::new(),
            files: Mutex::default(),
        };
        let result = job(&journal);
        let result = journal.check().and(result);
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

    pub(crate) fn policy(&self) -> &Policy {
        &self.policy
    }

    pub(crate) fn has_read(&self, file: impl Into<PathBuf>) {
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(file.into());
    }

    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Stops a job that has met a question, or a warning if it is strict. A job calls this before it
    /// writes or changes anything.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.observer.is_interrupted() {
            return Err(Error::data(Code::Interrupted, "the job was interrupted"));
        }
        self.refusal
            .get()
            .map_or(Ok(()), |found| Err(found.clone().into()))
    }

    pub(crate) fn tell(&self, diagnostic: Diagnostic) {
        let diagnostic = match self.policy.judge(diagnostic) {
            Ok(diagnostic) => diagnostic,
            Err(refusal) => return drop(self.refusal.set(refusal)),
        };
        self.observer.tell(&diagnostic);
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let run_begins = kept.len().checked_sub(MOST_OF_A_KIND);
        if run_begins.is_none_or(|first| kept[first].code() != diagnostic.code()) {
            kept.push(diagnostic);
        }
    }

    pub(crate) fn tell_all(&self, diagnostics: impl IntoIterator<Item = impl Borrow<Diagnostic>>) {
        diagnostics
            .into_iter()
            .for_each(|told| self.tell(told.borrow().clone()));
    }

    pub(crate) fn note(&self, code: Code, message: impl Into<Message>) {
        self.tell(Diagnostic::note(code, message));
    }

    pub(crate) fn warn(&self, code: Code, message: impl Into<Message>) {
        self.tell(Diagnostic::warning(code, message));
    }
}
