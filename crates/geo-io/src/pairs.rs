//! The common points of two systems.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use hashbrown::hash_table::{Entry, HashTable};

use crate::error::{MatchError, ReadError, counted, quoted};
use crate::layout::Remarks;
use crate::layout::names::fold;
use crate::options::ReadOptions;
use crate::source::Input;
use crate::system::SystemHint;
use crate::table::PointTable;

/// Names beyond so many in a warning are only counted.
const LISTED_NAMES: usize = 50;

/// Two tables of one length, in which the same index is the same point.
#[derive(Debug, Clone)]
pub struct PointPairs {
    source: PointTable,
    target: PointTable,
    remarks: Remarks,
}

impl PointPairs {
    /// Reads a file that has both the source's and the target's coordinates on each row: names
    /// ending in 1 and 2, no header at all, or a QGIS `.points` file.
    ///
    /// A sigma or a weight whose name has no ending goes with the target.
    ///
    /// # Errors
    /// As [`PointTable::read`], and [`ReadError::Row`] for a duplicate name.
    pub fn read(
        input: Input,
        source: &SystemHint,
        target: &SystemHint,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let [mut source, target] = PointTable::read_sides(input, [source, target], options)?;
        if source.has_names()
            && let Err(MatchError::DuplicateName { file, name, lines }) = Index::new(&source)
        {
            let reason = format!(
                "the name {} also stands on line {}; rename or remove one of them",
                quoted(&name),
                lines[0]
            );
            return Err(ReadError::row(&file, lines[1], reason));
        }
        let remarks = std::mem::take(&mut source.remarks);
        Ok(Self {
            source,
            target,
            remarks,
        })
    }

    /// Matches the points of two tables by name, or by row unless both have names. The pairs keep
    /// the source's order. Points without a partner are left out, and named in the warnings.
    ///
    /// # Errors
    /// [`MatchError`] for a duplicate name, no common name, or unnamed tables of unequal length.
    pub fn from_tables(mut source: PointTable, mut target: PointTable) -> Result<Self, MatchError> {
        let mut remarks = std::mem::take(&mut source.remarks);
        remarks.notes.append(&mut target.remarks.notes);
        remarks.warnings.append(&mut target.remarks.warnings);
        if source.has_names() && target.has_names() {
            match_by_name(&mut source, &mut target, &mut remarks.warnings)?;
        } else {
            match_by_row(&mut source, &mut target, &mut remarks)?;
        }
        Ok(Self {
            source,
            target,
            remarks,
        })
    }

    /// The points in the source's system.
    pub fn source(&self) -> &PointTable {
        &self.source
    }

    /// The same points in the target's system.
    pub fn target(&self) -> &PointTable {
        &self.target
    }

    /// What was assumed in reading and matching, a line each, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.remarks.notes
    }

    /// Unmatched points, near misses and the tables' own warnings, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.remarks.warnings
    }
}

/// Finds a table's points by name.
struct Index<'a> {
    table: &'a PointTable,
    hasher: RandomState,
    points: HashTable<u32>,
}

impl<'a> Index<'a> {
    fn new(table: &'a PointTable) -> Result<Self, MatchError> {
        let (hasher, mut points) = (RandomState::new(), HashTable::with_capacity(table.len()));
        let name_of = |&index: &u32| table.name(index as usize);
        for index in 0..table.len() {
            let name = table.name(index);
            match points.entry(
                hasher.hash_one(name),
                |other| name_of(other) == name,
                |other| hasher.hash_one(name_of(other)),
            ) {
                Entry::Vacant(place) => drop(place.insert(index as u32)),
                Entry::Occupied(first) => {
                    let lines = [table.line(*first.get() as usize), table.line(index)];
                    return Err(MatchError::DuplicateName {
                        file: table.file().into(),
                        name: name.into(),
                        lines,
                    });
                }
            }
        }
        Ok(Self {
            table,
            hasher,
            points,
        })
    }

    fn find(&self, name: &str) -> Option<u32> {
        self.points
            .find(self.hasher.hash_one(name), |&index| {
                self.table.name(index as usize) == name
            })
            .copied()
    }
}

fn match_by_row(
    source: &mut PointTable,
    target: &mut PointTable,
    remarks: &mut Remarks,
) -> Result<(), MatchError> {
    let files = [source.file().to_owned(), target.file().to_owned()];
    if source.has_names() != target.has_names() {
        let unnamed = &files[usize::from(source.has_names())];
        remarks.warnings.push(format!(
            "{unnamed} has no names, so the points are matched by row"
        ));
        Index::new(if source.has_names() { source } else { target })?;
    } else {
        remarks
            .notes
            .push("the files have no names, so the points are matched by row".into());
    }
    // A skipped row keeps its number, so that it takes its partner out and shifts no other.
    let rows = [&*source, &*target].map(PointTable::rows);
    if rows[0].0 != rows[1].0 {
        return Err(MatchError::UnequalLengths {
            files,
            counts: rows.map(|(count, _)| count),
        });
    }
    let kept = [(0, 1), (1, 0)].map(|(own, other)| {
        let (count, skipped) = rows[own];
        let present = (0..count).filter(|row| skipped.binary_search(row).is_err());
        present
            .zip(0..)
            .filter(|(row, _)| rows[other].1.binary_search(row).is_err())
            .map(|(_, index)| index)
            .collect::<Vec<u32>>()
    });
    source.select(&kept[0]);
    target.select(&kept[1]);
    match (source.has_names(), target.has_names()) {
        (true, _) => target.take_names_of(source),
        (_, true) => source.take_names_of(target),
        _ => {}
    }
    Ok(())
}

fn match_by_name(
    source: &mut PointTable,
    target: &mut PointTable,
    warnings: &mut Vec<String>,
) -> Result<(), MatchError> {
    Index::new(source)?;
    let (mut sources, mut targets) = (Vec::new(), Vec::new());
    let index = Index::new(target)?;
    for point in 0..source.len() {
        let name = source.name(point);
        // Most files list their points in the same order.
        let next = targets.last().map_or(0, |last| last + 1);
        let in_step = (next as usize) < target.len() && target.name(next as usize) == name;
        if let Some(partner) = if in_step {
            Some(next)
        } else {
            index.find(name)
        } {
            sources.push(point as u32);
            targets.push(partner);
        }
    }
    drop(index);

    let alone = [unmatched(source, &sources), unmatched(target, &targets)];
    let misses = near_misses(&alone);
    if sources.is_empty() {
        let [a, b] = [&*source, &*target].map(|table| quoted(table.name(0)));
        let advice = misses.first().cloned().unwrap_or(format!(
            "they begin with {a} and {b}; make the names agree, or match by row with --columns -,x,y,z"
        ));
        return Err(MatchError::NoCommonNames {
            files: [source.file().into(), target.file().into()],
            advice,
        });
    }
    for (names, table) in alone
        .iter()
        .zip([&*source, &*target])
        .filter(|(names, _)| !names.is_empty())
    {
        let mut list: Vec<String> = names
            .iter()
            .take(LISTED_NAMES)
            .map(|name| quoted(name))
            .collect();
        list.extend(
            (names.len() > LISTED_NAMES)
                .then(|| format!("and {} more", names.len() - LISTED_NAMES)),
        );
        warnings.push(format!(
            "{} only in {}, left out: {}",
            counted(names.len(), "point"),
            table.file(),
            list.join(", ")
        ));
    }
    warnings.extend(misses);
    source.select(&sources);
    target.select(&targets);
    Ok(())
}

fn unmatched<'a>(table: &'a PointTable, matched: &[u32]) -> Vec<&'a str> {
    let mut alone = vec![true; table.len()];
    matched
        .iter()
        .for_each(|&index| alone[index as usize] = false);
    (0..table.len())
        .filter(|&index| alone[index])
        .map(|index| table.name(index))
        .collect()
}

/// A name without what a typist is likely to vary: case, alphabet, signs and leading zeros.
fn skeleton(name: &str) -> String {
    let mut skeleton = String::new();
    for c in fold(name)
        .chars()
        .filter(|c| c.is_alphanumeric())
        .map(|c| if c == 'o' { '0' } else { c })
    {
        if c != '0' || skeleton.ends_with(|last: char| last.is_ascii_digit()) {
            skeleton.push(c);
        }
    }
    skeleton
}

fn near_misses([sources, targets]: &[Vec<&str>; 2]) -> Vec<String> {
    const COMPARED: usize = 20_000;
    let known: HashMap<String, &str> = targets
        .iter()
        .take(COMPARED)
        .map(|&name| (skeleton(name), name))
        .collect();
    let describe = |a: &&str| {
        let b = known.get(&skeleton(a))?;
        let difference = if a.to_lowercase() == b.to_lowercase() {
            "case"
        } else if fold(a) == fold(b) {
            "look-alike letters, such as Cyrillic and Latin ones"
        } else {
            "spaces, signs or zeros"
        };
        Some(format!(
            "{} and {} differ only in {difference}; if they are one point, spell them alike",
            quoted(a),
            quoted(b)
        ))
    };
    sources
        .iter()
        .take(COMPARED)
        .filter_map(describe)
        .take(LISTED_NAMES)
        .collect()
}
