//! What a report is about, and what it then holds.

use std::io::{self, Write};
use std::path::Path;

use geo_workflow::{BlockOutcome, CompareOutcome, FitOutcome};

use crate::digest::Digest;
use crate::map::Map;
use crate::section::Section;
use crate::table::Cell;
use crate::{
    block, checks, comparison, controller, distortion, facts, parameters, points, rates, signed,
};

/// The outcome of a job, as a report takes it.
#[derive(Debug, Clone, Copy)]
pub enum Subject<'a> {
    /// A fit or a calibration.
    Fit(&'a FitOutcome),
    /// A block of models.
    Block(&'a BlockOutcome),
    /// Two surveys of one network.
    Comparison(&'a CompareOutcome),
}

impl<'a> From<&'a FitOutcome> for Subject<'a> {
    fn from(outcome: &'a FitOutcome) -> Self {
        Self::Fit(outcome)
    }
}

impl<'a> From<&'a BlockOutcome> for Subject<'a> {
    fn from(outcome: &'a BlockOutcome) -> Self {
        Self::Block(outcome)
    }
}

impl<'a> From<&'a CompareOutcome> for Subject<'a> {
    fn from(outcome: &'a CompareOutcome) -> Self {
        Self::Comparison(outcome)
    }
}

impl<'a> Subject<'a> {
    /// What holds its verdict, its warnings and the files that it has read.
    pub fn outcome(self) -> &'a FitOutcome {
        match self {
            Self::Fit(outcome) => outcome,
            Self::Block(block) => block.whole(),
            Self::Comparison(comparison) => comparison.datum(),
        }
    }

    /// Writes the whole result as JSON, with lengths in metres. That of a fit is its FIT.json, whose
    /// paths count from `path`.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(self, mut writer: impl Write, path: Option<&Path>) -> io::Result<()> {
        let own = match self {
            Self::Fit(outcome) => return outcome.solution().write_json(writer, path),
            Self::Block(outcome) => block::json(outcome),
            Self::Comparison(outcome) => comparison::json(outcome),
        };
        let record = self.outcome().solution().outline();
        let warnings = record.warnings.iter().map(|told| {
            serde_json::json!({"level": told.level().to_string(), "code": told.code().name(), "message": told.to_string()})
        });
        let verdict = &record.verdict;
        let shared = [
            (
                "verdict",
                serde_json::json!({"level": verdict.level, "text": verdict.text, "advice": verdict.advice.to_string()}),
            ),
            ("sigma0", record.sigma0.into()),
            ("sigma0_unit", record.sigma0_unit.name().into()),
            ("dof", record.dof.into()),
            ("global_test", serde_json::json!(record.checks.global_test)),
            ("warnings", warnings.collect()),
        ];
        // Each entry of a list gets one line.
        let member = |(name, value): (&str, serde_json::Value)| match value
            .as_array()
            .filter(|list| list.first().is_some_and(serde_json::Value::is_object))
        {
            Some(list) => format!(
                "  \"{name}\": [\n{}\n  ]",
                Vec::from_iter(list.iter().map(|own| format!("    {own}"))).join(",\n")
            ),
            None => format!("  \"{name}\": {value}"),
        };
        writeln!(
            writer,
            "{{\n{}\n}}",
            Vec::from_iter(shared.into_iter().chain(own).map(member)).join(",\n")
        )
    }

    pub(crate) fn title(self) -> String {
        match self {
            Self::Fit(outcome) => facts::title(outcome.solution().outline()),
            Self::Block(outcome) => block::title(outcome),
            Self::Comparison(_) => "Comparison of two surveys".into(),
        }
    }

    pub(crate) fn facts(self, digest: &Digest) -> Vec<(&'static str, String)> {
        match self {
            Self::Fit(outcome) => {
                let mut facts =
                    facts::facts(outcome.solution().outline(), digest, outcome.input_names());
                facts.extend(rates::facts(outcome.solution()));
                facts
            }
            Self::Block(outcome) => block::facts(outcome, digest),
            Self::Comparison(outcome) => comparison::facts(outcome),
        }
    }

    /// The tables that a page has before its facts and its map, and those after. A text has them all after.
    pub(crate) fn sections(
        self,
        digest: &Digest,
        (is_page, all_checks): (bool, bool),
    ) -> [Vec<Section>; 2] {
        let (outcome, solution) = (self.outcome(), self.outcome().solution());
        let (mut first, mut later) = (Vec::new(), Vec::new());
        match self {
            Self::Fit(_) if is_page => {
                first.extend(
                    [signed::residuals, signed::coordinates]
                        .iter()
                        .filter_map(|section| section(outcome, digest)),
                );
                later.extend(distortion::section(solution));
                later.extend(
                    rates::pole(solution)
                        .into_iter()
                        .chain(parameters::sections(solution.outline())),
                );
                later.extend(controller::section(solution));
            }
            Self::Fit(_) => {
                later.extend(
                    rates::pole(solution)
                        .into_iter()
                        .chain(parameters::sections(solution.outline())),
                );
                later.extend(
                    distortion::section(solution)
                        .into_iter()
                        .chain(points::section(solution, digest)),
                );
            }
            Self::Block(outcome) => later.extend(block::sections(outcome, digest)),
            Self::Comparison(outcome) => return comparison::sections(outcome),
        }
        later.extend(checks::sections(solution, digest, all_checks));
        later.extend(rates::sections(solution));
        [first, later]
    }

    pub(crate) fn maps(self) -> Vec<Map> {
        match self {
            Self::Fit(outcome) => [outcome.solution()]
                .into_iter()
                .chain(outcome.solution().rates())
                .map(Map::of)
                .collect(),
            Self::Block(outcome) => vec![block::map(outcome)],
            Self::Comparison(outcome) => comparison::map(outcome).into_iter().collect(),
        }
    }

    /// The header and the rows of the table of a block's or a comparison's points.
    pub(crate) fn rows(self) -> Option<Vec<Vec<Cell>>> {
        match self {
            Self::Fit(_) => None,
            Self::Block(outcome) => Some(block::rows(outcome)),
            Self::Comparison(outcome) => Some(comparison::rows(outcome)),
        }
    }
}
