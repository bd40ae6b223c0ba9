//! Weighs the evidence on the order of two columns whose names leave it open.

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::assignment::{Assignment, Naming};
use super::axes::UnorderedPoints;
use crate::error::quoted;
use crate::heading::{Heading, Meaning, Quantity, bare_name, fold};
use crate::system::{AxisOrder, CoordinateKind, SystemHint};

/// The programs whose x is east in every system, by the columns that only they write.
pub(super) fn defining_program(headings: &[Heading], x: usize) -> Option<&'static str> {
    let letters = |heading: &Heading| fold(&heading.name).replace(|c: char| !c.is_alphabetic(), "");
    let has = |name: &str| {
        headings
            .iter()
            .any(|heading| letters(heading).starts_with(name))
    };
    match bare_name(&headings[x].name).trim_end_matches(char::is_numeric) {
        "pointx" => Some(", as in a GIS"),
        "mapx" => Some(", as in QGIS"),
        _ if headings[x].name == "xcoord" => Some(", as in QGIS"),
        "sourcex" | "pixelx" if has("mapx") => Some(", as in QGIS"),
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

/// Wherever geodesy is written in Cyrillic, X is north.
fn is_cyrillic(heading: &Heading) -> bool {
    heading.name.contains(|c| matches!(c, 'Ѐ'..='ӿ' | '№'))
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
        if settled.is_some() {
            self.check_named_order((points, order), columns, system);
        }
        let is_catalogue = columns
            .iter()
            .any(|&column| is_cyrillic(&self.headings[column]))
            || (self.headings.iter().any(is_cyrillic)
                && !may_be_from_a_gis(&self.headings, columns));
        // A GIS has x east in every system.
        let is_disputed = match (order, system.x_order) {
            _ if !is_named => system.order_matters || !self.own_headings.is_empty(),
            _ if kind == CoordinateKind::Geodetic => false,
            (AxisOrder::NorthEast, _) => !is_catalogue,
            // Where y comes first, it is often the easting.
            (AxisOrder::EastNorth, None) => is_catalogue || columns[1] < columns[0],
            (AxisOrder::EastNorth, Some(_)) => is_catalogue,
        };
        let is_doubtful = settled.is_none() && is_disputed && points.fit_either_way(system);
        self.is_order_shown = !is_doubtful;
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
                let lists =
                    [order, other(order)].map(|order| self.listed_with(columns, axes(order)));
                let text = message![
                    format!(
                        "both orders of the axes fit; if {x} is {}, give ",
                        words[first]
                    ),
                    Opt::Columns.set(&lists[0]),
                    format!(", and if it is {}, give ", words[1 - first]),
                    Opt::Columns.set(&lists[1])
                ];
                self.remarks
                    .push(Diagnostic::question(Code::AxisOrderAmbiguous, text));
            } else {
                self.remarks.push(Diagnostic::note(
                    Code::AxisOrderAssumed,
                    message!["{read}; ", Opt::Columns, " overrides that"],
                ));
            }
        }
        order
    }

    /// The header as the option `columns` would have it, with these names for x and y.
    fn listed_with(&self, columns: [usize; 2], names: [&str; 2]) -> String {
        let name = |(column, heading): (usize, &Heading)| match columns
            .iter()
            .position(|&own| own == column)
        {
            Some(axis) => names[axis].to_owned(),
            None => match heading.meaning {
                Meaning::Id => "id".into(),
                Meaning::Coordinate(Quantity::Height | Quantity::Z) => "h".into(),
                Meaning::Sigma(axis) => {
                    axis.map_or("sigma".into(), |axis| format!("s{}", axis.name()))
                }
                Meaning::Weight => "weight".into(),
                _ => "-".into(),
            },
        };
        let list = Vec::from_iter(self.headings.iter().enumerate().map(name)).join(",");
        list.trim_end_matches([',', '-']).to_owned()
    }

    /// Objects where names or a format settle an order which the points speak against. Numbers that can be
    /// no coordinates at all are bad rows.
    pub(super) fn check_named_order(
        &mut self,
        (points, order): (&UnorderedPoints, AxisOrder),
        columns: [usize; 2],
        system: &SystemHint,
    ) {
        if !(system.checks_named_axes
            && points.contradicts(order, system)
            && points.plausibility(order, system) > 0)
        {
            return;
        }
        let [first, second] = columns.map(|column| match &*self.headings[column].name {
            "" => format!("column {}", column + 1),
            name => quoted(name),
        });
        self.remarks.push(Diagnostic::objection(Code::AxesLookExchanged, format!(
            "the points lie outside the system's area, and would lie inside with {first} and {second} exchanged; check the names of the columns"
        )));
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
        let (header, read) = (quoted(&header.join(",")), Opt::Columns.set(&read));
        let cause = match self.own_headings {
            [] => "no header names the coordinates".to_owned(),
            _ => format!("the header {header} is not understood"),
        };
        let code = if self.own_headings.is_empty() {
            Code::AxisOrderAmbiguous
        } else {
            Code::HeaderNotUnderstood
        };
        self.remarks.push(match exchanged {
            Some(exchanged) => Diagnostic::question(
                code,
                message![
                    "{cause}, and both orders of the axes fit; say which with ",
                    read,
                    " or ",
                    Opt::Columns.set(exchanged)
                ],
            ),
            None if !self.own_headings.is_empty() && !self.is_order_shown => Diagnostic::question(
                code,
                message![
                    "{cause}; if the columns are {whole}, confirm that with ",
                    read,
                    ", or else name them otherwise"
                ],
            ),
            None => Diagnostic::note(
                Code::ColumnsGuessed,
                message![
                    "{cause}, so the columns are read as {whole}{why}; ",
                    Opt::Columns,
                    " overrides that"
                ],
            ),
        });
    }
}
