//! Cuts GeoJSON into its features, of which only one is in memory at a time.

use std::io;
use std::ops::Range;

use super::json::{Fault, RECORD_SEPARATOR, Scanner};
use crate::error::{about, carrying, invalid};
use crate::source::decode::{Decoder, encoding_needed};

/// Enough for the coast of a large country in one feature.
const LONGEST_FEATURE: usize = 256 << 20;

/// A collection's own text, with its features taken out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Shell {
    pub(crate) text: Vec<u8>,
    /// Where the features were.
    pub(crate) hole: usize,
}

/// The features of a collection, or the objects of a file that has no collection round them.
pub(crate) struct Features {
    source: Decoder,
    window: Vec<u8>,
    at: usize,
    source_ended: bool,
    line: u64,
    count: u64,
    ended: bool,
    /// Whole once the last feature has been read.
    pub(crate) shell: Option<Shell>,
}

/// An error that names the line, for a text that begins on `first_line`.
pub(crate) fn locate(fault: Fault, text: &[u8], first_line: u64) -> io::Error {
    let line = first_line + lines(&text[..fault.at.min(text.len())]);
    invalid(format!("line {line}: {}", fault.reason))
}

pub(crate) fn lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

impl Features {
    pub(crate) fn new(source: Decoder) -> io::Result<Self> {
        let mut features = Self {
            source,
            window: Vec::new(),
            at: 0,
            source_ended: false,
            line: 1,
            count: 0,
            ended: false,
            shell: None,
        };
        let (is_collection, span) = features.scan(|scanner| {
            let found = finds_features(scanner)?;
            scanner.at *= usize::from(found);
            Ok(found)
        })?;
        features.shell = is_collection.then(|| Shell {
            hole: span.len(),
            text: features.window[span].to_vec(),
        });
        Ok(features)
    }

    /// The next feature, with the white space before it, and the line on which that begins.
    pub(crate) fn next(&mut self) -> io::Result<Option<(&[u8], u64)>> {
        if self.ended {
            return Ok(None);
        }
        let (is_first, in_list) = (self.count == 0, self.shell.is_some());
        let line = self.line;
        let (start, span) = self.scan(|scanner| {
            let mut start = 0;
            if !in_list {
                scanner.accept(RECORD_SEPARATOR);
                if scanner.peek().is_none() {
                    return Ok(None);
                }
            } else if scanner.accept(b']') {
                return finish_collection(scanner).map(|()| None);
            } else if !is_first {
                scanner.expect(b',', "a comma or a closing bracket")?;
                start = scanner.at;
            }
            scanner.skip().map(|_| Some(start))
        })?;
        let text = &self.window[span];
        let Some(start) = start else {
            self.ended = true;
            self.shell
                .iter_mut()
                .for_each(|shell| shell.text.extend(text));
            return Ok(None);
        };
        self.count += 1;
        Ok(Some((&text[start..], line + lines(&text[..start]))))
    }

    /// Gives back the memory that a long feature took.
    pub(crate) fn release(&mut self) {
        if self.at > 1 << 22 {
            self.window = self.window.split_off(std::mem::take(&mut self.at));
        }
    }

    /// Runs `read` with more and more of the text, until it no longer meets the end of what it has.
    fn scan<T>(
        &mut self,
        read: impl Fn(&mut Scanner<'_>) -> Result<T, Fault>,
    ) -> io::Result<(T, Range<usize>)> {
        loop {
            let text = &self.window[self.at..];
            let mut scanner = Scanner::new(text, 0);
            let outcome = read(&mut scanner);
            let reached = outcome
                .as_ref()
                .map_or_else(|fault| fault.at, |_| scanner.at);
            if reached < text.len() || self.source_ended {
                let value = outcome.map_err(|fault| locate(fault, text, self.line))?;
                if let Err(fault) = str::from_utf8(&text[..reached]) {
                    let line = self.line + lines(&text[..fault.valid_up_to()]);
                    return Err(carrying(about(&format!("line {line}"), encoding_needed())));
                }
                self.line += lines(&text[..reached]);
                self.at += reached;
                return Ok((value, self.at - reached..self.at));
            } else if text.len() >= LONGEST_FEATURE {
                return Err(invalid(format!(
                    "line {}: a feature is longer than the limit of 256 MiB; split it into several",
                    self.line
                )));
            }
            let wanted = (2 * text.len()).clamp(1, LONGEST_FEATURE);
            self.window.drain(..self.at);
            self.at = 0;
            while self.window.len() < wanted && !self.source_ended {
                self.source_ended = self.source.fill(&mut self.window)?;
            }
        }
    }
}

/// Whether the first object has a list of features. If so, leaves the scanner inside its bracket.
fn finds_features(scanner: &mut Scanner<'_>) -> Result<bool, Fault> {
    scanner.accept(RECORD_SEPARATOR);
    scanner.expect(b'{', "an object")?;
    loop {
        let name = scanner.name()?;
        if name == "features" && scanner.accept(b'[') {
            return Ok(true);
        } else if name != "type" {
            scanner.skip()?;
        } else if scanner.cell()? != "FeatureCollection" {
            return Ok(false);
        }
        if !scanner.accept(b',') {
            return scanner
                .expect(b'}', "a comma or a closing bracket")
                .map(|()| false);
        }
    }
}

fn finish_collection(scanner: &mut Scanner<'_>) -> Result<(), Fault> {
    while scanner.accept(b',') {
        scanner.name()?;
        scanner.skip()?;
    }
    scanner.expect(b'}', "a comma or a closing bracket")?;
    match scanner.peek() {
        None => Ok(()),
        Some(_) => {
            Err(scanner.fault("more text follows the collection; keep one collection in each file"))
        }
    }
}
