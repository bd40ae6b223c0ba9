//! Weighs the evidence on the order of two columns whose names leave it open.

use super::assignment::{Assignment, Naming};
use super::axes::UnorderedPoints;
use crate::error::quoted;
use crate::heading::{Heading, bare_name, fold};
use crate::remark::RemarkLevel;
use crate::system::{AxisOrder, CoordinateKind, SystemHint};

/// The programs whose x is east in every system, by the columns that only they write.
fn defining_program(headings: &[Heading], x: usize) -> Option<&'static str> {
    let letters = |heading: &Heading| fold(&heading.name).replace(|c: char| !c.is_alphabetic(), "");
    let has = |name: &str| {
        headings
            .iter()
            .any(|heading| letters(heading).starts_with(name))
    };
    match letters(&headings[x]).as_str() {
        "pointx" => Some(", as in a GIS"),
        "mapx" => Some(", as in QGIS"),
        _ if headings[x].name == "xcoord" => Some(", as in QGIS"),
        "geox" => Some(", as in OpenDroneMap"),
        _ if has("xest") || has("xerror") || has("photoid") => Some(", as in Metashape"),
        _ if (has("omega") && has("kappa")) || (has("yaw") && has("pitch")) => {
            Some(", as in photogrammetry")
        }
        _ => None,
    }
}

/// QGIS and GDAL write X and Y before the attributes, and a GIS numbers its features.
fn may_be_from_a_gis(headings: &[Heading], columns: [usize; 2]) -> bool {
    let is_its_own = |heading: &Heading| {
        ["fid", "oid", "objectid", "shape", "gid"].contains(&&*bare_name(&heading.name))
    };
    columns == [0, 1] || headings.iter().any(is_its_own)
}

fn other(order: AxisOrder) -> AxisOrder {
    match order {
        AxisOrder::EastNorth => AxisOrder::NorthEast,
        AxisOrder::NorthEast => AxisOrder::EastNorth,
    }
}

impl Assignment<'_> {
    /// The order of the columns called x and y, with a remark that says why.
    pub(super) fn settle_order(
        &mut self,
        points: &UnorderedPoints,
        columns: [usize; 2],
        kind: CoordinateKind,
        system: &SystemHint,
    ) -> AxisOrder {
        let is_named = self.naming != Naming::Guessed;
        let by_format =
            defining_program(&self.headings, columns[0]).map(|why| (AxisOrder::EastNorth, why));
        let settled = (points
            .marked_order()
            .map(|order| (order, ", as the hemispheres show")))
        .or(self
            .usual_order
            .map(|order| (order, ", as when the fit was made")))
        .or(by_format);
        let (usual, why) = match system.x_order {
            // No surveyor calls a latitude x; only a GIS names angles so.
            _ if is_named && kind == CoordinateKind::Geodetic => {
                (AxisOrder::EastNorth, ", as in a GIS")
            }
            _ if system.kind.is_none() => (AxisOrder::NorthEast, ""),
            Some(order) if is_named && order != system.order => {
                (order, ", as the system names its axes")
            }
            _ => (system.order, ", the system's own order"),
        };
        let (order, why) = match settled {
            Some(settled) => settled,
            None if points.contradicts(usual, system) => (
                other(usual),
                ", swapped because the other order puts the points outside the system's area",
            ),
            None => (usual, why),
        };
        self.order_reason = why;
        if settled.is_some() && points.contradicts(order, system) {
            self.warn_of_exchange(columns);
        }
        let is_disputed = match (order, system.x_order) {
            _ if !is_named => true,
            // The definition's letters settle it for a surveyor's list, but a GIS does not heed them.
            (AxisOrder::NorthEast, Some(AxisOrder::NorthEast)) => {
                may_be_from_a_gis(&self.headings, columns)
            }
            (AxisOrder::NorthEast, _) => true,
            (AxisOrder::EastNorth, _) => false,
        };
        let is_doubtful = settled.is_none() && is_disputed && points.fit_either_way(system);
        let [east, north, _] = kind.names();
        let axes = |order| match order {
            AxisOrder::EastNorth => [east, north],
            AxisOrder::NorthEast => [north, east],
        };
        self.other_order = is_doubtful.then(|| axes(other(order)));
        if is_named {
            let words = match kind {
                CoordinateKind::Geodetic => ["longitude", "latitude"],
                _ => ["east", "north"],
            };
            let first = usize::from(order == AxisOrder::NorthEast);
            let [x, y] = columns.map(|column| quoted(&self.headings[column].name));
            let read = format!(
                "{x} is read as {} and {y} as {}{why}",
                words[first],
                words[1 - first]
            );
            if is_doubtful {
                let [a, b] = axes(order);
                let text = format!(
                    "{read}, but the other order fits too; if this one is right, call them {a} and {b} in the header or in option `columns`, and if not, {b} and {a}"
                );
                self.remarks
                    .add(RemarkLevel::Ambiguous, "axis-order-ambiguous", text);
            } else {
                self.remarks.note(
                    "axis-order-assumed",
                    format!("{read}; option `columns` overrides that"),
                );
            }
        }
        order
    }

    /// Warns that names or a format settle an order which the points speak against.
    pub(super) fn warn_of_exchange(&mut self, columns: [usize; 2]) {
        let [first, second] = columns.map(|column| match &*self.headings[column].name {
            "" => format!("column {}", column + 1),
            name => quoted(name),
        });
        self.remarks.add(RemarkLevel::Ambiguous, "axes-look-exchanged", format!(
            "the points lie outside the system's area, and would lie inside with {first} and {second} exchanged; check the names of the columns"
        ));
    }

    /// Tells how columns without a known name are read. `list` names them as the option would.
    pub(super) fn tell_of_guess(&mut self, list: &[&str]) {
        let whole = list.join(",");
        let list = &list[..list
            .iter()
            .rposition(|&name| name != "-")
            .map_or(0, |last| last + 1)];
        let (read, why) = (list.join(","), self.order_reason);
        let exchanged = self.other_order.map(|[a, b]| {
            let swap = |&name: &&str| {
                if name == a {
                    b
                } else if name == b {
                    a
                } else {
                    ""
                }
            };
            let names = list.iter().map(|name| match swap(name) {
                "" => *name,
                swapped => swapped,
            });
            names.collect::<Vec<_>>().join(",")
        });
        let header: Vec<&str> = self
            .own_headings
            .iter()
            .map(|heading| &*heading.name)
            .collect();
        let (level, code, text) = match exchanged {
            _ if !header.is_empty() => (
                RemarkLevel::Ambiguous,
                "header-not-understood",
                format!(
                    "the header {} is not understood, so the columns are read as {whole}{why}; confirm that with option `columns={read}`, or name them otherwise",
                    quoted(&header.join(","))
                ),
            ),
            Some(exchanged) => (
                RemarkLevel::Ambiguous,
                "axis-order-ambiguous",
                format!(
                    "no header names the coordinates, so the columns are read as {whole}{why}, but the other order fits too; say which with option `columns={read}` or option `columns={exchanged}`"
                ),
            ),
            None => (
                RemarkLevel::Note,
                "columns-guessed",
                format!(
                    "no header names the coordinates, so the columns are read as {whole}{why}; option `columns` overrides that"
                ),
            ),
        };
        self.remarks.add(level, code, text);
    }
}
