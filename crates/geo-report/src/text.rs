//! The report as plain text.

use std::fmt::{self, Write};

use geo_diagnostic::{Message, Setting, message};

use crate::digest::Digest;
use crate::printable::printable;
use crate::section::{Spelling, told};
use crate::signed;
use crate::subject::Subject;
use crate::table::Table;

/// Beyond so many points, a text report lists only the worst.
const POINTS_IN_TEXT: usize = 100;
const WIDTH: usize = 100;

/// A fit, a calibration, a block or a comparison as plain text, which it displays as.
///
/// ```
/// use geo_workflow::{FitJob, Points};
///
/// let pairs = "id,x1,y1,x2,y2\nA,0,0,10,20\nB,100,0,110,20.002\nC,0,100,10.001,120\n";
/// let outcome = FitJob::of_pairs(Points::reader("a list", pairs.as_bytes())).run()?;
/// let text = geo_report::Text::new(&outcome).to_string();
/// assert!(text.contains("Fit of the helmert2d model"));
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Text<'a> {
    subject: Subject<'a>,
    with_warnings: bool,
    all_checks: bool,
    spelling: Spelling,
}

impl<'a> Text<'a> {
    /// The report, with the warnings at its end.
    pub fn new(outcome: impl Into<Subject<'a>>) -> Self {
        Self {
            subject: outcome.into(),
            with_warnings: true,
            all_checks: false,
            spelling: Setting::to_string,
        }
    }

    /// Sets whether the warnings are repeated at the end.
    #[must_use]
    pub fn warnings(mut self, repeated: bool) -> Self {
        self.with_warnings = repeated;
        self
    }

    /// Sets whether the closing check, the volume test and the cost of the small-angle matrix are
    /// always shown. By default they are shown only where they matter.
    #[must_use]
    pub fn all_checks(self, all_checks: bool) -> Self {
        Self { all_checks, ..self }
    }

    /// Sets how the options that the report names are written.
    #[must_use]
    pub fn spelling(self, spelling: fn(&Setting) -> String) -> Self {
        Self { spelling, ..self }
    }

    /// Wraps words after `lead`, and indents the later lines as far.
    fn paragraph(&self, text: &mut impl Write, lead: &str, words: &Message) -> fmt::Result {
        let (indent, mut line) = (lead.chars().count(), lead.to_owned());
        for word in printable(&words.spelled(self.spelling)).split(' ') {
            let length = line.chars().count();
            if length > indent && length + word.chars().count() > WIDTH {
                writeln!(text, "{}", line.trim_end())?;
                line = " ".repeat(indent);
            }
            line += word;
            line.push(' ');
        }
        writeln!(text, "{}", line.trim_end())
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (subject, solution) = (self.subject, self.subject.outcome().solution());
        let (record, digest) = (solution.outline(), Digest::of(solution, POINTS_IN_TEXT));
        writeln!(f, "{}\n", subject.title())?;
        let verdict = &record.verdict;
        self.paragraph(
            f,
            "Verdict  ",
            &message![
                verdict.level.to_string().to_uppercase(),
                ". ",
                verdict.text.as_str(),
                " ",
                &verdict.advice
            ],
        )?;
        writeln!(f)?;
        for (label, fact) in signed::names(subject.outcome()).chain(subject.facts(&digest)) {
            self.paragraph(f, &format!("{label:<9}"), &fact.into())?;
        }
        for section in subject
            .sections(&digest, (false, self.all_checks))
            .into_iter()
            .flatten()
        {
            let tables: Vec<_> = section.tables.iter().map(Table::to_text).collect();
            write!(f, "\n{}\n{}", section.heading, tables.join("\n"))?;
            for remark in &section.remarks {
                self.paragraph(f, "  ", remark)?;
            }
        }
        for (heading, as_notes) in [("Notes", true), ("Warnings", false)] {
            for (index, message) in told(record, as_notes)
                .filter(|_| as_notes || self.with_warnings)
                .enumerate()
            {
                if index == 0 {
                    writeln!(f, "\n{heading}")?;
                }
                self.paragraph(f, "  - ", message)?;
            }
        }
        Ok(())
    }
}
