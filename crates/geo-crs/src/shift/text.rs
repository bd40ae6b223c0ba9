//! A shift as text, to read and to write.

use std::cmp::Ordering;

use super::datum_match::DatumMatch;
use super::error::ShiftError;
use super::files::names_a_file;
use super::finder::ShiftFinder;
use super::named::{check_length, directions};
use super::step::{ShiftStep, backwards};
use super::typed;
use super::{INVERSE, Shift, THEN};
use crate::epsg::code::epsg_code;
use crate::system::definition::WGS84_DATUM;
use crate::text::{excerpt, key};

impl ShiftFinder {
    /// Reads a shift as the user writes it.
    ///
    /// | Text | Shift |
    /// |---|---|
    /// | `none` | [`Shift::none`] |
    /// | `EPSG:5044`, `EPSG:15844+7704` | EPSG's shifts, in whichever direction joins the systems |
    /// | `gost` | [`Shift::from_gost`] |
    /// | `23.6,-141,-79.8` | Three translations in metres, from the source to the target |
    /// | `position-vector:TX,TY,TZ,RX,RY,RZ,S` | Metres, arc-seconds and ppm, unless a value has a unit, as in `1.9urad` |
    /// | `coordinate-frame:TX,TY,TZ,RX,RY,RZ,S` | The same in the other convention |
    /// | `+towgs84=…` | Parameters towards whichever end is WGS 84 |
    /// | `+proj=helmert …`, `molobadekas`, `affine`, `deformation` | PROJ's operation, on geocentric coordinates |
    /// | `FILE` | An NTv2, GeoTIFF or tinshift file or a deformation model, by its path or its published name |
    /// | `same:1309,6326` | An ensemble and one of its realisations taken as equal, by their EPSG datums |
    /// | `inverse:STEP` | A step against its own direction |
    /// | `STEP then STEP` | Steps in a row, from the source to the target |
    ///
    /// # Errors
    /// If the text is none of these, seven parameters name no convention, an epoch or a file is missing, or
    /// the shift joins other datums.
    pub fn parse(&self, text: &str) -> Result<Shift, ShiftError> {
        let text = text.trim();
        let is_one_step = !text.contains(THEN) && !text.starts_with(INVERSE);
        match (key(text).as_str(), codes(text)) {
            ("none", _) => Ok(Shift::none()),
            ("gost" | "gost32453" | "gost324532017" | "гост", _) => self.by_gost(),
            (_, Some(codes)) => self.by_codes(&codes),
            (key, _) if is_one_step && key.trim_start_matches('+').starts_with("towgs84") => {
                self.towards_wgs84(typed::parameters(text)?)
            }
            _ => Ok(self.with_companions(self.in_a_row(text)?, &[])),
        }
    }

    fn towards_wgs84(&self, step: ShiftStep) -> Result<Shift, ShiftError> {
        let [from, to] = self
            .datums()
            .map(|it| DatumMatch::of(it, Some(WGS84_DATUM)));
        match to.cmp(&from) {
            Ordering::Greater => Ok(Shift::through(vec![step])),
            Ordering::Less => Ok(Shift::through(vec![step.inverted()])),
            Ordering::Equal => Err(ShiftError::invalid(
                "+towgs84 needs WGS 84 at one end and only one; write `position-vector:` and the \
                 parameters from the source to the target",
            )),
        }
    }

    fn in_a_row(&self, text: &str) -> Result<Shift, ShiftError> {
        check_length(text.split(THEN).count())?;
        let [from, to] = self.datums();
        // The datum that the points are on, unless the last step named none.
        let mut here = from.frame();
        let mut route = Vec::new();
        for part in text.split(THEN).map(str::trim) {
            let own = part.strip_prefix(INVERSE);
            let runs_back = (part == text).then_some(own.is_some());
            let mut steps = self.part(own.unwrap_or(part).trim(), runs_back)?;
            let meets = |steps: &[ShiftStep]| match (here, steps[0].travelled_ends()[0]) {
                (Some(here), Some(start)) => DatumMatch::of_codes(here, start),
                _ => DatumMatch::SimilarEllipsoid,
            };
            if own.is_some() || meets(&backwards(&steps)) > meets(&steps) && steps[0].epsg.is_some()
            {
                steps = backwards(&steps);
            }
            if !meets(&steps).is_possible() {
                return Err(self.wrong_datums(&format!("`{}`", excerpt(text))));
            }
            here = steps.last().and_then(|step| step.travelled_ends()[1]);
            route.extend(steps);
        }
        let start = route.first().and_then(|step| step.travelled_ends()[0]);
        let fits = |(datum, end): (_, Option<u32>)| {
            end.is_none() || DatumMatch::of(datum, end).is_possible()
        };
        if ![(from, start), (to, here)].into_iter().all(fits) {
            return Err(self.wrong_datums(&format!("`{}`", excerpt(text))));
        }
        Ok(Shift::through(route))
    }

    /// The steps of one part of a text, in their own direction. There is at least one.
    /// `runs_back` is set if the part is the whole text.
    fn part(&self, text: &str, runs_back: Option<bool>) -> Result<Vec<ShiftStep>, ShiftError> {
        if let Some(codes) = codes(text) {
            let (steps, name) = self.steps_with_codes(&codes)?;
            let forwards = directions(&steps).into_iter().next();
            return forwards.ok_or_else(|| self.wrong_datums(&name));
        }
        let step = match text.strip_prefix("same:") {
            Some(datums) => membership(datums)?,
            None if text.contains("proj=") => self.proj_operation(text)?,
            None => match typed::parameters(text) {
                Err(_) if names_a_file(text) => self.checked_file(text, runs_back)?,
                typed => typed?,
            },
        };
        Ok(vec![step])
    }
}

fn codes(text: &str) -> Option<Vec<u32>> {
    text.split('+').map(|part| epsg_code(part.trim())).collect()
}

fn membership(datums: &str) -> Result<ShiftStep, ShiftError> {
    let step = || {
        let (from, to) = datums.split_once(',')?;
        ShiftStep::membership([from.trim().parse().ok()?, to.trim().parse().ok()?])
    };
    step().ok_or_else(|| {
        ShiftError::invalid(format!(
            "`same:{}` does not name an ensemble and one of its realisations; give their EPSG \
             datums, as in `same:1309,6326`",
            excerpt(datums)
        ))
    })
}
