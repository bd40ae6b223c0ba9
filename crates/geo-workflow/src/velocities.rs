//! The columns in which a file gives the ground's velocity.

use geo_crs::Velocity;
use geo_diagnostic::{Code, Diagnostic};

/// In metres a year. The fastest plates reach half of it, so more is probably in millimetres.
pub(crate) const FASTEST_GROUND: f64 = 0.5;

pub(crate) struct VelocityColumns<C> {
    /// Each with the metres a year in its unit. A local velocity may lack the third.
    pub(crate) columns: Vec<(C, f64)>,
    form: fn([f64; 3]) -> Velocity,
}

impl<C> VelocityColumns<C> {
    /// `find` gives the column of a name, with its whole heading.
    pub(crate) fn find<'a>(find: impl Fn(&str) -> Option<(C, &'a str)>) -> Option<Self> {
        let with_unit = |name: &&str| {
            let (column, heading) = find(name)?;
            let heading = heading.to_lowercase();
            // A vehicle's speed is no motion of the ground.
            if heading.contains("/s") || heading.contains("km/h") {
                return None;
            }
            let unit = [("mm", 1e-3), ("cm", 1e-2)]
                .into_iter()
                .find(|it| heading.contains(it.0));
            Some((column, unit.map_or(1.0, |(_, metres)| metres)))
        };
        let all = |names: &[&str]| names.iter().map(with_unit).collect::<Option<Vec<_>>>();
        let local: [&[&str]; 3] = [&["ve", "vn", "vh"], &["ve", "vn", "vu"], &["ve", "vn"]];
        Some(match all(&["vx", "vy", "vz"]) {
            Some(columns) => Self {
                columns,
                form: Velocity::Geocentric,
            },
            None => Self {
                columns: local.into_iter().find_map(all)?,
                form: Velocity::Grid,
            },
        })
    }

    /// The same for their standard deviations, whose names begin with an s.
    pub(crate) fn sigmas<'a>(find: impl Fn(&str) -> Option<(C, &'a str)>) -> Option<Self> {
        Self::find(|name| find(&format!("s{name}")))
    }

    pub(crate) fn is_geocentric(&self) -> bool {
        matches!((self.form)([0.0; 3]), Velocity::Geocentric(_))
    }

    /// One point's, from the numbers in its cells.
    pub(crate) fn read(&self, cell: impl Fn(&C) -> Option<f64>) -> Result<Velocity, Diagnostic> {
        let mut values = [0.0; 3];
        for (value, (column, unit)) in values.iter_mut().zip(&self.columns) {
            let blank = || {
                Diagnostic::error(
                    Code::BadRow,
                    "a velocity is blank or no number; give it in metres a year",
                )
            };
            *value = unit * cell(column).ok_or_else(blank)?;
            check_speed(value.abs())?;
        }
        Ok((self.form)(values))
    }
}

pub(crate) fn number(cell: &str) -> Option<f64> {
    cell.trim()
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
}

pub(crate) fn check_speed(speed: f64) -> Result<(), Diagnostic> {
    if speed <= FASTEST_GROUND {
        return Ok(());
    }
    let text = format!(
        "the velocities are read as up to {speed} metres a year, which is faster than any plate; \
         write their unit, such as (mm/yr) or (m/s), after the names of their columns"
    );
    Err(Diagnostic::question(Code::VelocitiesLikeMillimetres, text))
}
