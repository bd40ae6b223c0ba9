//! EPSG's datums, and the shifts that join them. Each is read from the table when it is first needed.

use std::collections::{HashMap, HashSet};
use std::sync::{LazyLock, OnceLock};

use geo_datum::Epoch;

use crate::epsg::datums;
use crate::epsg::outlines::Territory;
use crate::system::area::Bounds;
use crate::{EpsgShift, ShiftMethod};

/// EPSG calls some constant offsets exact, but they leave out distortions of about this many metres.
const BEST_OFFSET: f64 = 1.0;

/// Metres a year. Most plates move at 0.02 to 0.03 in a global frame, and the fastest at 0.07.
pub(super) const PLATE_SPEED: f64 = 0.025;
/// The years taken to have passed since the epoch of a shift, where EPSG does not state it.
const UNSTATED_YEARS: f64 = 15.0;

/// About how far the ground has moved between a shift's one epoch and that of the coordinates.
pub(super) fn drift(shift: EpsgShift, epoch: Option<Epoch>) -> f64 {
    let Some(Epoch(year)) = epoch.filter(|_| shift.holds_at_one_epoch()) else {
        return 0.0;
    };
    PLATE_SPEED
        * shift
            .epoch()
            .map_or(UNSTATED_YEARS, |own| (year - own).abs())
}

/// A shift, or the tie between an ensemble and one of its realisations.
pub(super) struct Entry {
    ends: [u32; 2],
    origin: Origin,
    territory: OnceLock<Option<Territory>>,
    join: OnceLock<Option<Join>>,
}

#[derive(Clone, Copy)]
enum Origin {
    Shift(EpsgShift),
    /// How many metres the ensemble's realisations may differ.
    Membership(f64),
}

/// What a search needs to know of an entry.
#[derive(Debug)]
pub(super) struct Join {
    /// `None` between an ensemble and one of its realisations.
    pub(super) shift: Option<EpsgShift>,
    /// The shift's code, or 0.
    pub(super) code: u32,
    /// In metres; infinite if it is not stated.
    pub(super) stated_accuracy: f64,
    pub(super) bounds: Option<Bounds>,
    /// The shift, or those steps of a chain that change the datum.
    pub(super) links: Vec<EpsgShift>,
    /// The systems that it is for, unless it is for their datums at large.
    pub(super) systems: Option<[u32; 2]>,
    pub(super) is_timed: bool,
    pub(super) is_null: bool,
    pub(super) is_matrix: bool,
    pub(super) has_grid: bool,
}

struct Network {
    entries: Vec<Entry>,
    of_datum: HashMap<u32, Vec<usize>>,
}

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let shifts = EpsgShift::all().map(|shift| (shift.frames(), Origin::Shift(shift)));
    let members = datums::memberships()
        .map(|(member, ensemble, metres)| ([member, ensemble], Origin::Membership(metres)));
    let mut network = Network {
        entries: Vec::new(),
        of_datum: HashMap::new(),
    };
    for (ends, origin) in shifts.chain(members).filter(|(ends, _)| ends[0] != ends[1]) {
        for end in ends {
            network
                .of_datum
                .entry(end)
                .or_default()
                .push(network.entries.len());
        }
        network.entries.push(Entry {
            ends,
            origin,
            territory: OnceLock::new(),
            join: OnceLock::new(),
        });
    }
    network
});

/// A datum's entries, each with the datum at its other end.
pub(super) fn neighbours(datum: u32) -> impl Iterator<Item = (u32, &'static Entry)> {
    NETWORK
        .of_datum
        .get(&datum)
        .into_iter()
        .flatten()
        .map(move |&index| {
            let entry = &NETWORK.entries[index];
            (entry.ends[usize::from(entry.ends[0] == datum)], entry)
        })
}

/// The areas of all entries that a route between some datums could take. Most datums are dead ends,
/// with shifts to only one other.
pub(crate) fn territories_between(ends: &[u32]) -> impl Iterator<Item = &'static Territory> {
    let mut open: HashSet<u32> = NETWORK.of_datum.keys().copied().collect();
    loop {
        let is_dead_end = |&datum: &u32| {
            let mut others = neighbours(datum)
                .map(|(other, _)| other)
                .filter(|other| open.contains(other));
            !ends.contains(&datum)
                && others
                    .next()
                    .is_none_or(|first| others.all(|other| other == first))
        };
        let dead = Vec::from_iter(open.iter().copied().filter(is_dead_end));
        if dead.is_empty() {
            break;
        }
        dead.iter().for_each(|datum| _ = open.remove(datum));
    }
    let usable = NETWORK
        .entries
        .iter()
        .filter(move |entry| entry.ends.iter().all(|end| open.contains(end)));
    usable.filter_map(Entry::territory)
}

impl Entry {
    pub(super) fn territory(&self) -> Option<&Territory> {
        let read = || match self.origin {
            Origin::Shift(shift) => shift.territory(),
            Origin::Membership(_) => datums::territory(self.ends[1]),
        };
        self.territory.get_or_init(read).as_ref()
    }

    /// `None` if it is never chosen by default.
    pub(super) fn join(&self) -> Option<&Join> {
        self.join.get_or_init(|| self.read()).as_ref()
    }

    fn read(&self) -> Option<Join> {
        let (shift, links, accuracy) = match self.origin {
            Origin::Shift(shift) => (
                Some(shift),
                default_links(shift)?,
                shift.accuracy().map(|it| it.0),
            ),
            Origin::Membership(spread) => (None, Vec::new(), Some(spread)),
        };
        let has = |method| links.iter().any(|link| link.method() == method);
        let floor = if has(ShiftMethod::Offset) {
            BEST_OFFSET
        } else {
            0.0
        };
        let has_grid = links.iter().any(is_grid);
        Some(Join {
            shift,
            code: shift.map_or(0, |shift| shift.code()),
            stated_accuracy: accuracy.map_or(f64::INFINITY, |metres| metres.max(floor)),
            bounds: self.territory().map(|territory| territory.bounds),
            systems: shift.and_then(|shift| shift.systems()),
            is_timed: links.iter().any(EpsgShift::changes_with_time),
            is_null: links.iter().all(|link| link.parameters() == Some([0.0; 7])),
            is_matrix: !(has_grid || has(ShiftMethod::Offset) || has(ShiftMethod::Plane)),
            has_grid,
            links,
        })
    }
}

impl Join {
    pub(super) fn length(&self) -> usize {
        self.links.len().max(1)
    }

    /// Whether it is a shift that takes two datums for the same at all times.
    pub(super) fn equates(&self) -> bool {
        self.shift.is_some() && self.is_null && !self.is_timed
    }

    /// Whether it goes by a velocity grid or a deformation model.
    pub(super) fn has_model(&self) -> bool {
        let is_model = |link: &EpsgShift| link.span().is_some() || link.is_deformation_model();
        self.has_grid && self.links.iter().any(is_model)
    }

    /// Whether it only moves points between the epochs that two datums usually have.
    pub(super) fn joins_usual_epochs(&self) -> bool {
        let is_bare =
            |link: &EpsgShift| link.first_helmert().is_none() && link.first_grid().is_none();
        self.has_model() && !self.is_timed && self.links.iter().all(is_bare)
    }

    pub(super) fn grids(&self) -> impl Iterator<Item = EpsgShift> + '_ {
        self.links.iter().copied().filter(is_grid)
    }
}

fn is_grid(shift: &EpsgShift) -> bool {
    matches!(shift.method(), ShiftMethod::Grid(_))
}

/// The steps of an entry that may be chosen by default.
fn default_links(shift: EpsgShift) -> Option<Vec<EpsgShift>> {
    let mut links = shift.links()?;
    links.retain(EpsgShift::changes_frame);
    // A superseded grid may be the only one at hand.
    let is_replaced = shift.is_superseded() && !is_grid(&shift);
    // A chain of one step and a change of meridian says no more than that step.
    let is_repeat = shift.method() == ShiftMethod::Chain && links.len() < 2;
    let is_sound = |link: &EpsgShift| {
        link.can_be_applied() && !link.is_deprecated() && link.contradicted_by().is_none()
    };
    (!is_replaced && !is_repeat && links.iter().all(is_sound)).then_some(links)
}
