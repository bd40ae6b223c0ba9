//! Shifts that the user names, checked against the datums that they are to join.

use std::cmp::Ordering;

use geo_datum::published::{GOST_32453_2017, ParameterSet};
use geo_datum::{Convention, Epoch, HelmertParameters};

use super::link::Link;
use super::{Shift, ShiftError};
use crate::epsg::code::epsg_code;
use crate::epsg::datums;
use crate::format::short;
use crate::system::definition::{Datum, WGS84_DATUM};
use crate::system::seven::{parameters, position_vector};
use crate::text::{excerpt, key, number};
use crate::{Crs, EpsgShift};

const MOST_STEPS: usize = 8;

impl Shift {
    /// Reads a shift as the user writes it.
    ///
    /// | Text | Shift |
    /// |---|---|
    /// | `none` | [`Shift::none`] |
    /// | `EPSG:5044`, `EPSG:15844+7704` | [`Shift::from_epsg`] |
    /// | `gost` | [`Shift::from_gost`] |
    /// | `23.6,-141,-79.8` | Three translations in metres, from the source to the target |
    /// | `position-vector:TX,TY,TZ,RX,RY,RZ,S` | Metres, arc-seconds and ppm, from the source to the target |
    /// | `coordinate-frame:TX,TY,TZ,RX,RY,RZ,S` | The same in the other convention |
    /// | `+towgs84=…` | Parameters towards whichever end is WGS 84 |
    ///
    /// # Errors
    /// If the text is none of these, seven parameters name no convention, or the constructor fails.
    pub fn parse(
        text: &str,
        source: &Crs,
        target: &Crs,
        epoch: Option<Epoch>,
    ) -> Result<Self, ShiftError> {
        let text = text.trim();
        let codes: Option<Vec<u32>> = text.split('+').map(|part| epsg_code(part.trim())).collect();
        match (key(text).as_str(), codes) {
            ("none", _) => Ok(Self::none()),
            ("gost" | "gost32453" | "gost324532017" | "гост", _) => {
                Self::from_gost(source, target)
            }
            (_, Some(codes)) => Self::from_epsg(&codes, source, target, epoch),
            (key, _) if key.trim_start_matches('+').starts_with("towgs84") => {
                let shift = Self::from_parameters(typed(text)?)?;
                let is_wgs84 = |crs: &Crs| likeness(&crs.definition().datum, Some(WGS84_DATUM));
                match is_wgs84(target).cmp(&is_wgs84(source)) {
  Ordering::Greater => Ok(shift),
  Ordering::Less => Ok(shift.inverted()),
  Ordering::Equal => Err(ShiftError::Invalid("+towgs84 needs WGS 84 at one end and only one; write `position-vector:` and the parameters from the source to the target".into())),
 }
            }
            _ => Self::from_parameters(typed(text)?),
        }
    }

    /// One EPSG shift, or several in a row, each run in whichever direction joins the two systems.
    /// A system that names no EPSG datum is matched by its ellipsoid.
    ///
    /// # Errors
    /// If a code is unknown, a shift needs a grid file or a missing epoch, or they join other datums.
    pub fn from_epsg(
        codes: &[u32],
        source: &Crs,
        target: &Crs,
        epoch: Option<Epoch>,
    ) -> Result<Self, ShiftError> {
        if !(1..=MOST_STEPS).contains(&codes.len()) {
            return Err(ShiftError::Invalid(format!(
                "a shift has {} steps; give from 1 to {MOST_STEPS}",
                codes.len()
            )));
        }
        let (mut links, mut names) = (Vec::new(), Vec::new());
        for &code in codes {
            let shift = EpsgShift::find(code).ok_or(ShiftError::UnknownCode { code })?;
            let unsupported = || ShiftError::Unsupported {
                shift: shift.to_string(),
                method: shift.method().to_string(),
            };
            for link in shift.links().ok_or_else(unsupported)? {
                links.push(Link::of_epsg(link, epoch)?);
            }
            names.push(shift.to_string());
        }
        // A change of prime meridian is made by the systems themselves.
        let changes_frame = |link: &Link| link.ends[0] != link.ends[1];
        if links.iter().any(changes_frame) {
            links.retain(changes_frame);
        }
        oriented(&links, &names.join(" with "), source, target)
    }

    /// A published set, run in whichever direction joins the two systems. A set whose frames EPSG
    /// does not have (those of GEM-6) is run from the source to the target as it stands.
    ///
    /// # Errors
    /// If it joins other datums.
    pub fn from_published(
        set: &ParameterSet,
        source: &Crs,
        target: &Crs,
    ) -> Result<Self, ShiftError> {
        let link = published(set)?;
        match link.ends {
            [Some(_), Some(_)] => oriented(
                std::slice::from_ref(&link),
                &link.to_string(),
                source,
                target,
            ),
            _ => Ok(Self::through(vec![link])),
        }
    }

    /// The shift of GOST 32453-2017: one of its sets, or two through PZ-90.11.
    ///
    /// # Errors
    /// If the standard does not have both datums.
    pub fn from_gost(source: &Crs, target: &Crs) -> Result<Self, ShiftError> {
        const NAME: &str = "GOST 32453-2017";
        let sets: Vec<Link> = GOST_32453_2017
            .iter()
            .map(published)
            .collect::<Result<_, _>>()?;
        let mut routes: Vec<Vec<Link>> = sets.iter().map(|set| vec![set.clone()]).collect();
        for (index, first) in sets.iter().enumerate() {
            routes.extend(
                sets[..index]
                    .iter()
                    .map(|second| vec![first.clone(), second.clone()]),
            );
        }
        best_fitting(
            routes.iter().flat_map(|route| directions(route)).collect(),
            NAME,
            source,
            target,
        )
    }
}

fn typed(text: &str) -> Result<HelmertParameters, ShiftError> {
    let refused = |cause: &str, remedy: &str| {
        ShiftError::Invalid(format!("`{}` {cause}; {remedy}", excerpt(text)))
    };
    let usage = "give an EPSG code, a saved fit, `gost`, `none`, three translations TX,TY,TZ, or \
                 position-vector:TX,TY,TZ,RX,RY,RZ,S or coordinate-frame:… in metres, arc-seconds and ppm";
    let (name, values) = text.split_once([':', '=']).unwrap_or(("", text));
    let convention = match key(name).trim_start_matches('+') {
        "positionvector" | "towgs84" => Some(Convention::PositionVector),
        "coordinateframe" => Some(Convention::CoordinateFrame),
        "" => None,
        _ => return Err(refused("is not a datum shift", usage)),
    };
    let values: Result<Vec<f64>, _> = values.split(',').map(|value| number(value, "")).collect();
    match (values.as_deref(), convention) {
        (Ok(&[tx, ty, tz]), _) => Ok(parameters([tx, ty, tz, 0.0, 0.0, 0.0, 0.0])),
        (Ok(&[tx, ty, tz, rx, ry, rz, s]), Some(convention)) => Ok(
            HelmertParameters::from_published(convention, [tx, ty, tz], [rx, ry, rz], s),
        ),
        (Ok([_, _, _, _, _, _, _]), None) => Err(refused(
            "names no rotation convention",
            "put `position-vector:` (as in +towgs84) or `coordinate-frame:` (as in GOST and MapInfo) before it",
        )),
        _ => Err(refused("is not a datum shift", usage)),
    }
}

fn published(set: &ParameterSet) -> Result<Link, ShiftError> {
    let datum = |name: &str| {
        short::base(name)
            .and_then(|system| system.datum())
            .or_else(|| datums::named(name).first()?.epsg)
    };
    let name = format!("{} to {} ({})", set.source(), set.target(), set.citation());
    let mut link = Link::helmert(name, position_vector(set.parameters()))?;
    link.ends = [datum(set.source()), datum(set.target())];
    link.accuracy = set.accuracy().map(|metres| metres.0);
    // A set holds where the more local of its two datums does.
    let areas = link.ends.into_iter().filter_map(|end| datums::area(end?));
    link.area = areas.min_by(|a, b| a.bounds().size().total_cmp(&b.bounds().size()));
    Ok(link)
}

fn oriented(links: &[Link], name: &str, source: &Crs, target: &Crs) -> Result<Shift, ShiftError> {
    match links {
        [only] if only.ends[0] == only.ends[1] => {
            best_fitting(vec![links.to_vec()], name, source, target)
        }
        _ => best_fitting(directions(links), name, source, target),
    }
}

/// The links joined end to end, in the order given and in the reverse; none if they do not meet.
fn directions(links: &[Link]) -> Vec<Vec<Link>> {
    let joined = |first: Link| {
        let mut route = vec![first];
        for link in &links[1..] {
            let arrival = route.last()?.travelled_ends()[1]?;
            let fit =
                |link: &Link| link.travelled_ends()[0].map_or(0, |start| kinship(arrival, start));
            let next = [link.clone().inverted(), link.clone()]
                .into_iter()
                .max_by_key(fit)?;
            route.push(Some(next).filter(|next| fit(next) > 0)?);
        }
        Some(route)
    };
    let Some(first) = links.first() else {
        return Vec::new();
    };
    let Some(route) = joined(first.clone()).or_else(|| joined(first.clone().inverted())) else {
        return Vec::new();
    };
    let back = route.iter().rev().cloned().map(Link::inverted).collect();
    vec![route, back]
}

/// 4 for one datum, 3 for an ensemble and one of its realisations, and otherwise 0.
fn kinship(a: u32, b: u32) -> u32 {
    if a == b {
        4
    } else if datums::ensemble(a) == Some(b) || datums::ensemble(b) == Some(a) {
        3
    } else {
        0
    }
}

/// How surely a system's datum is the EPSG datum at the end of a shift; 0 if it is not.
fn likeness(datum: &Datum, end: Option<u32>) -> u32 {
    match (datum.frame(), end.and_then(datums::find)) {
        (Some(frame), Some(_)) => end.map_or(0, |end| kinship(frame, end)),
        (None, Some(end)) => {
            u32::from(end.ellipsoid.resembles(&datum.ellipsoid))
                + u32::from(end.ellipsoid.equals(&datum.ellipsoid))
        }
        (_, None) => 0,
    }
}

fn best_fitting(
    mut routes: Vec<Vec<Link>>,
    name: &str,
    source: &Crs,
    target: &Crs,
) -> Result<Shift, ShiftError> {
    let (from, to) = (&source.definition().datum, &target.definition().datum);
    let fit = |route: &Vec<Link>| {
        let start = route
            .first()
            .map_or(0, |link| likeness(from, link.travelled_ends()[0]));
        start
            * route
                .last()
                .map_or(0, |link| likeness(to, link.travelled_ends()[1]))
    };
    routes.retain(|route| fit(route) > 0);
    routes.sort_by_key(fit);
    match (routes.pop(), routes.last()) {
        (Some(best), Some(rival)) if fit(&best) == fit(rival) => {
            Err(ShiftError::Ambiguous { shift: name.into() })
        }
        (Some(best), _) => Ok(Shift::through(best)),
        (None, _) => Err(ShiftError::WrongDatums {
            shift: name.into(),
            from: from.label(),
            to: to.label(),
        }),
    }
}
