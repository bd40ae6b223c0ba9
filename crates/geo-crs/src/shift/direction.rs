//! Which way a named grid runs. Run the wrong way, it doubles the error that it should remove.
//!
//! Headers have been wrong about that, so EPSG's parameters for the same datums have the first word.

use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Geodetic, Metres};
use geo_grid::ShiftGrid;

use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::grid::GridKind;
use super::step::ShiftStep;
use crate::system::area::wrap;
use crate::text::one_line;
use crate::{Crs, GridFolders};

/// Stated accuracies are about one standard deviation.
const SURELY: f64 = 3.0;
/// Metres by which an old network's distortion may take a grid from any parameters, besides ten
/// times their accuracy.
const DISTORTION: f64 = 30.0;
/// The shares of a grid's width and height at which it is tried, the middle first.
const SHARES: [f64; 3] = [0.5, 0.25, 0.75];

/// How a grid's shifts compare with EPSG's parameters.
enum Evidence {
    None,
    Agrees,
    Opposes,
    Misses(Metres),
}

impl ShiftFinder {
    /// A file that the user names, in its own direction. If it is the whole shift, `runs_back` says
    /// how it will be run, and it is checked against the systems.
    pub(super) fn checked_file(
        &self,
        name: &str,
        runs_back: Option<bool>,
    ) -> Result<ShiftStep, ShiftError> {
        let mut ends = [&self.source, &self.target];
        if runs_back == Some(true) {
            ends.reverse();
        }
        let (mut step, [start, end]) = self.file(name, ends)?;
        let Some((runs_back, path)) = runs_back.zip(step.action.files().into_iter().next()) else {
            // A model names its datums reliably, so the steps beside it can be turned to meet it.
            if step.changes_with_time() {
                step.ends = [start, end].map(|claim| claim.frame());
            }
            return Ok(step);
        };
        let (file, [from, to]) = (
            crate::grids::file_name(&path),
            ends.map(|crs| &crs.definition().datum),
        );
        let wrong_way = |cause: String| {
            let via = Opt::Via.set(format!(
                "{}{}",
                if runs_back { "" } else { "inverse:" },
                one_line(name)
            ));
            Err(ShiftError::new(
                Code::BadShift,
                message!["{cause}, so it would be run the wrong way here; use ", via],
            ))
        };
        let wanted = format!("from {} to {}", from.label(), to.label());
        let claim = format!("{file} leads from {} to {}", start.label(), end.label());
        let evidence = match step.grid().map(|grid| &grid.kind) {
            Some(GridKind::Degrees(grid)) => compared(grid, ends).unwrap_or(Evidence::None),
            _ => Evidence::None,
        };
        let doubt = match evidence {
            Evidence::Agrees => return Ok(step),
            Evidence::Opposes => {
                return wrong_way(format!(
                    "the shifts in {file} are the opposite of EPSG's {wanted}"
                ));
            }
            Evidence::Misses(metres) => format!(
                "the shifts in {file} are {:.0} m from EPSG's {wanted}",
                metres.0
            ),
            Evidence::None if start.allows(from) && end.allows(to) => return Ok(step),
            Evidence::None if start.allows(to) && end.allows(from) => return wrong_way(claim),
            Evidence::None => format!("{claim}, but is taken to lead {wanted}"),
        };
        let text = format!("{doubt}; check that it is the right file");
        // Systems that name no datum leave it to the grid to say what they are.
        step.diagnostics.push(match from.frame().or(to.frame()) {
            Some(_) => Diagnostic::objection(Code::GridOfOtherDatums, text),
            None => Diagnostic::warning(Code::GridOfOtherDatums, text),
        });
        Ok(step)
    }
}

/// At the first place where both the grid and EPSG have a shift.
fn compared(grid: &ShiftGrid, [from, to]: [&Crs; 2]) -> Option<Evidence> {
    let (extent, finder) = (
        grid.extent(),
        ShiftFinder::new(from, to).grids(GridFolders::new()),
    );
    let [west, south, east, north] =
        [extent.west(), extent.south(), extent.east(), extent.north()].map(|it| it.degrees());
    let mut places = SHARES.iter().flat_map(|x| {
        SHARES.map(|y| [wrap(west + x * (east - west)), south + y * (north - south)])
    });
    places.find_map(|place @ [longitude, latitude]| {
        let start = Geodetic::from_degrees(latitude, longitude, 0.0).ok()?;
        let (by_grid, shift) = (grid.forward(start).ok()?, finder.for_places(&[place]).ok()?);
        let by_epsg = to
            .ellipsoid()
            .to_geodetic(
                shift
                    .affine()?
                    .forward(from.ellipsoid().to_cartesian(start)),
            )
            .ok()?;
        let accuracy = shift.accuracy()?.0;

        let metres_per_degree = to.ellipsoid().semi_major_axis().0.to_radians();
        let [ours, theirs] = [by_grid, by_epsg].map(|end| {
            let [x, y, _] = end.to_lon_lat_height();
            [
                wrap(x - longitude) * latitude.to_radians().cos(),
                y - latitude,
            ]
            .map(|degrees| degrees * metres_per_degree)
        });
        let [along, against] =
            [-1.0, 1.0].map(|sign| (ours[0] + sign * theirs[0]).hypot(ours[1] + sign * theirs[1]));
        let (is_telling, limit) = (
            theirs[0].hypot(theirs[1]) > SURELY * accuracy,
            10.0 * accuracy + DISTORTION,
        );
        Some(match () {
            () if is_telling && along <= limit && SURELY * along < against => Evidence::Agrees,
            () if is_telling && against <= limit && SURELY * against < along => Evidence::Opposes,
            () if along > limit => Evidence::Misses(Metres(along)),
            () => Evidence::None,
        })
    })
}
