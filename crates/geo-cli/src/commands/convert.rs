//! `geodatum convert`

use std::sync::atomic::{AtomicUsize, Ordering};

use clap::{Args, ValueEnum};
use geo_crs::{Crs, Pipeline, Shift};
use geo_datum::{Epoch, Formula};
use geo_io::SystemHint;

use crate::control::RotationSense;
use crate::failure::Failure;
use crate::points::{AreaWatch, StreamArguments, Written, convert_block};
use crate::{console, shifts, systems};

#[derive(Debug, Args)]
#[command(after_help = "\
A system is an EPSG code, a PROJ string, WKT, a MapInfo CoordSys line, a .prj file, or a short
name such as wgs84, sk42/gk7, sk42/gk, wgs84/utm37n or pz90.11/xyz. Heights are ellipsoidal.

Examples:
  geodatum convert --from wgs84 --to sk42/gk7 points.csv
  geodatum convert --from EPSG:28407 --to wgs84 --via EPSG:5044 catalogue.xlsx -o points.geojson
  geodatum convert --from sk42/gk --to sk42 --columns id,n,e,h --output-angles dms points.txt
  geodatum convert --from sk42 --to wgs84 --via 23.57,-140.95,-79.8,0,-0.35,-0.79,-0.22 \\
      --convention coordinate-frame points.csv
  echo 55.75 37.6 | geodatum convert --from wgs84 --to wgs84/utm37n")]
pub(crate) struct Convert {
    /// The system that the points are in
    #[arg(long, value_name = "CRS")]
    from: String,

    /// The system to convert them to
    #[arg(long, value_name = "CRS")]
    to: String,

    /// The datum shift: EPSG:CODE, FIT.json, gost, none, TX,TY,TZ, or TX,TY,TZ,RX,RY,RZ,S in metres,
    /// arc-seconds and ppm [default: EPSG's most accurate for the points]
    #[arg(long, value_name = "SHIFT", allow_hyphen_values = true)]
    via: Option<String>,

    /// The sense of the rotations typed after --via
    #[arg(long, requires = "via")]
    convention: Option<RotationSense>,

    /// When the coordinates hold, as a decimal year, for a shift that changes with time
    #[arg(long, value_name = "YEAR", value_parser = shifts::epoch)]
    epoch: Option<Epoch>,

    /// Shift by an approximate formula, to reproduce results that were computed with it
    #[arg(long, value_name = "NAME", default_value = "geocentric")]
    formula: ShiftFormula,

    #[command(flatten)]
    points: StreamArguments,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum ShiftFormula {
    /// Exactly, through geocentric coordinates
    #[value(alias = "exact")]
    Geocentric,
    /// The seven-parameter differential formulas in two passes, as in GOST 32453
    #[value(alias = "differential-two-pass")]
    Differential,
    /// The same in one pass
    DifferentialOnePass,
    /// Molodensky's standard formulas, for a translation
    Molodensky,
    /// Molodensky's abridged formulas, for a translation
    AbridgedMolodensky,
}

impl ShiftFormula {
    fn approximation(self) -> Option<Formula> {
        match self {
            Self::Geocentric => None,
            Self::Differential => Some(Formula::DifferentialTwoPass),
            Self::DifferentialOnePass => Some(Formula::DifferentialOnePass),
            Self::Molodensky => Some(Formula::Molodensky),
            Self::AbridgedMolodensky => Some(Formula::AbridgedMolodensky),
        }
    }
}

impl Convert {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let (source, target) = (systems::parse(&self.from)?, systems::parse(&self.to)?);
        let given = self.given_shift(&source, &target)?;
        let run = self.points.open(&hint(&source, &target))?;
        let head = run.points.head_points();
        let given_points = AreaWatch::new(&source, head.iter().copied());

        let mut shift =
            given.map_or_else(|| Shift::select(&source, &target, head, self.epoch), Ok)?;
        if let Some(formula) = self.formula.approximation() {
            shift = shift.with_formula(formula);
        }
        let pipeline = Pipeline::new(&source, &target, &shift)?;
        self.describe(&shift);
        // A point outside the source's area has had its warning.
        let inside = head.iter().filter(|&&point| source.is_plausible(point));
        let results = AreaWatch::new(
            &target,
            inside.filter_map(|&point| pipeline.forward(point).ok()),
        );

        let outside = AtomicUsize::new(0);
        let summary = run.finish(&Written::in_system(&target), |block| {
            let inside = given_points.see(block);
            convert_block(block, |batch| {
                let outcome = pipeline.forward_batch_counting(batch);
                outside.fetch_add(outcome.outside, Ordering::Relaxed);
                outcome.result
            });
            if inside {
                results.see(block);
            }
        })?;
        given_points.finish();
        results.finish();
        if let outside @ 1.. = outside.into_inner() {
            let areas: Vec<String> = shift.areas().map(ToString::to_string).collect();
            console::warning(format!(
                "{outside} of {} points lie outside the area of the datum shift, {}, so its accuracy does not hold for them",
                summary.points,
                areas.join(" and ")
            ));
        }
        Ok(())
    }

    /// The shift that `--via` names.
    fn given_shift(&self, source: &Crs, target: &Crs) -> Result<Option<Shift>, Failure> {
        let Some(via) = self.via.as_deref() else {
            return Ok(None);
        };
        let numbers: Vec<&str> = via
            .split([',', ' '])
            .filter(|word| !word.is_empty())
            .collect();
        let is_typed = numbers
            .iter()
            .all(|word| word.replace('−', "-").parse::<f64>().is_ok());
        let text = match self.convention {
            Some(_) if !is_typed => {
                return Err(Failure::usage(
                    "--convention is for parameters typed as bare numbers after --via; leave it out",
                ));
            }
            Some(RotationSense::PositionVector) => format!("position-vector:{}", numbers.join(",")),
            Some(RotationSense::CoordinateFrame) => {
                format!("coordinate-frame:{}", numbers.join(","))
            }
            None if is_typed && numbers.len() == 7 => {
                return Err(Failure::usage(
                    "seven parameters need their rotation convention; add --convention position-vector (as in +towgs84) \
                     or --convention coordinate-frame (as in GOST 32453 and MapInfo)",
                ));
            }
            None if is_typed => numbers.join(","),
            None => via.to_owned(),
        };
        shifts::parse(&text, source, target, self.epoch).map(Some)
    }

    fn describe(&self, shift: &Shift) {
        let formula = self
            .formula
            .approximation()
            .and(self.formula.to_possible_value());
        let how = formula
            .filter(|_| !shift.is_none())
            .map(|formula| format!(", by the {} formula", formula.get_name()));
        shifts::describe(shift, &how.unwrap_or_default());
        if shift.is_none() && self.formula.approximation().is_some() {
            console::warning("there is no datum shift, so --formula changes nothing");
        }
    }
}

/// Worldwide coordinates hold either order of the axes, so the target's area has a say too.
fn hint(source: &Crs, target: &Crs) -> SystemHint {
    let hint = systems::hint(Some(source));
    match Pipeline::new(source, target, &Shift::none()) {
        Ok(rough) => hint.with_area(move |[east, north]| {
            rough
                .forward([east, north, 0.0])
                .is_ok_and(|point| rough.target().is_plausible(point))
        }),
        Err(_) => hint,
    }
}
