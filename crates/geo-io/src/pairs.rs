//! The common points of two systems.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use crate::error::{MatchError, ReadError, counted, quoted};
use crate::heading::fold;
use crate::options::ReadOptions;
use crate::remark::{Remark, Remarks};
use crate::source::Input;
use crate::system::SystemHint;
use crate::table::PointTable;

/// Names beyond so many in a warning are only counted.
const LISTED_NAMES: usize = 50;
const NO_PARTNER: u32 = u32::MAX;

/// Two tables of one length, in which the same index is the same point.
///
/// ```
/// use geo_io::{Input, PointPairs, PointTable, ReadOptions, SystemHint};
///
/// let read = |name, text: &'static str| {
///     PointTable::read(Input::new(name, text.as_bytes()), &SystemHint::plain(), &ReadOptions::new())
/// };
/// let site = read("site", "id,e,n\nA,1,2\nB,3,4\n")?;
/// let grid = read("grid", "id,e,n\nB,103,204\nA,101,202\n")?;
/// let pairs = PointPairs::from_tables(site, grid)?;
/// assert_eq!(pairs.target().name(0), "A");
/// assert_eq!(pairs.target().coordinates()[0][..2], [101.0, 202.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
            && let Err(MatchError::DuplicateName { file, name, lines }) = refuse_any_repeat(&source)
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
    /// [`MatchError`] for a duplicate name that has a partner, no common name, or unnamed tables of unequal length.
    pub fn from_tables(mut source: PointTable, mut target: PointTable) -> Result<Self, MatchError> {
        let mut remarks = std::mem::take(&mut source.remarks);
        remarks.append("", std::mem::take(&mut target.remarks));
        if source.has_names() && target.has_names() {
            match_by_name(&mut source, &mut target, &mut remarks)?;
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

    /// The notes and the warnings together, in order, each with its code and level.
    pub fn remarks(&self) -> &[Remark] {
        self.remarks.all()
    }

    /// What was assumed in reading and matching, a line each, for the user to see.
    pub fn notes(&self) -> &[String] {
        self.remarks.notes()
    }

    /// Unmatched points, near misses and the tables' own warnings, a line each.
    pub fn warnings(&self) -> &[String] {
        self.remarks.warnings()
    }
}

/// A table's points in the order of their names' hashes. Unlike a hash table, it is searched in
/// sequence, which with a million names is several times quicker.
struct Index<'a> {
    table: &'a PointTable,
    /// The hash in the upper half, and the point's index in the lower.
    keys: Vec<u64>,
}

fn point_of(key: &u64) -> usize {
    *key as u32 as usize
}

impl<'a> Index<'a> {
    fn new(table: &'a PointTable, hasher: &RandomState) -> Self {
        let key = |index| hasher.hash_one(table.name(index)) << 32 | index as u64;
        let mut keys: Vec<u64> = (0..table.len()).map(key).collect();
        keys.sort_unstable();
        Self { table, keys }
    }

    /// Refuses a name that stands twice, if it `matters`.
    fn refuse_repeats(&self, matters: impl Fn(&u64) -> bool) -> Result<(), MatchError> {
        let table = self.table;
        let first_repeat = |group: &[u64]| {
            (1..group.len())
                .filter(|&at| matters(&group[at]))
                .find_map(|at| {
                    let again = point_of(&group[at]);
                    Some((again, self.find_in(&group[..at], table.name(again))?))
                })
        };
        match self.groups().filter_map(first_repeat).min() {
            None => Ok(()),
            Some((again, first)) => Err(MatchError::DuplicateName {
                file: table.file().into(),
                name: table.name(first).into(),
                lines: [table.line(first), table.line(again)],
            }),
        }
    }

    /// Whether this table has the name that another's key stands for.
    fn has_name_of(&self, other: &Self, key: &u64) -> bool {
        let start = self.keys.partition_point(|own| own >> 32 < key >> 32);
        let count = self.keys[start..].partition_point(|own| own >> 32 == key >> 32);
        self.find_in(
            &self.keys[start..start + count],
            other.table.name(point_of(key)),
        )
        .is_some()
    }

    /// The runs of keys with one hash.
    fn groups(&self) -> impl Iterator<Item = &[u64]> {
        self.keys.chunk_by(|a, b| a >> 32 == b >> 32)
    }

    fn find_in(&self, group: &[u64], name: &str) -> Option<usize> {
        group
            .iter()
            .map(point_of)
            .find(|&point| self.table.name(point) == name)
    }

    /// For each point, the only one of the other table that can have its name, or `NO_PARTNER`.
    fn candidates(&self, other: &Self) -> Vec<u32> {
        let mut candidates = vec![NO_PARTNER; self.keys.len()];
        let mut groups = other.groups().peekable();
        for key in &self.keys {
            while groups.next_if(|group| group[0] >> 32 < key >> 32).is_some() {}
            let candidate = match groups.peek().filter(|group| group[0] >> 32 == key >> 32) {
                Some([only]) => Some(point_of(only)),
                Some(group) => other.find_in(group, self.table.name(point_of(key))),
                None => None,
            };
            candidates[point_of(key)] = candidate.map_or(NO_PARTNER, |point| point as u32);
        }
        candidates
    }
}

fn refuse_any_repeat(table: &PointTable) -> Result<(), MatchError> {
    // Points are usually numbered as they come, and names that only rise need no index.
    let ranks = (0..table.len())
        .map(|index| table.name(index))
        .map(|name| (name.len(), name));
    if ranks.is_sorted_by(|before, after| before < after) {
        return Ok(());
    }
    Index::new(table, &RandomState::new()).refuse_repeats(|_| true)
}

fn match_by_row(
    source: &mut PointTable,
    target: &mut PointTable,
    remarks: &mut Remarks,
) -> Result<(), MatchError> {
    let files = [source.file().to_owned(), target.file().to_owned()];
    if source.has_names() != target.has_names() {
        let unnamed = &files[usize::from(source.has_names())];
        remarks.warn(
            "matched-by-row",
            format!("{unnamed} has no names, so the points are matched by row"),
        );
        refuse_any_repeat(if source.has_names() { source } else { target })?;
    } else {
        remarks.note(
            "matched-by-row",
            "the files have no names, so the points are matched by row",
        );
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
    if target.has_names() {
        target.select(&kept[1]);
        source.select_as(&kept[0], target);
    } else {
        source.select(&kept[0]);
        target.select_as(&kept[1], source);
    }
    Ok(())
}

fn match_by_name(
    source: &mut PointTable,
    target: &mut PointTable,
    remarks: &mut Remarks,
) -> Result<(), MatchError> {
    if source.has_the_names_of(target) {
        return refuse_any_repeat(source);
    }
    let hasher = RandomState::new();
    let indices = [&*source, &*target].map(|table| Index::new(table, &hasher));
    // Detail points such as "tree" may share a name, as long as the other file has none of them.
    for (own, other) in [(&indices[0], &indices[1]), (&indices[1], &indices[0])] {
        own.refuse_repeats(|key| other.has_name_of(own, key))?;
    }
    let mut targets = indices[0].candidates(&indices[1]);
    drop(indices);
    for (point, partner) in targets.iter_mut().enumerate() {
        if *partner != NO_PARTNER && source.name(point) != target.name(*partner as usize) {
            *partner = NO_PARTNER;
        }
    }
    let sources: Vec<u32> = (0..)
        .zip(&targets)
        .filter(|&(_, &partner)| partner != NO_PARTNER)
        .map(|(point, _)| point)
        .collect();
    targets.retain(|&partner| partner != NO_PARTNER);

    let alone = [unmatched(source, &sources), unmatched(target, &targets)];
    let misses = near_misses(&alone);
    if sources.is_empty() {
        let [a, b] = [&*source, &*target].map(|table| quoted(table.name(0)));
        let advice = misses.first().cloned().unwrap_or(format!(
            "they begin with {a} and {b}; make the names agree, or match by row with option `columns=-,x,y,z`"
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
        remarks.warn(
            "unmatched-points",
            format!(
                "{} only in {}, left out: {}",
                counted(names.len(), "point"),
                table.file(),
                list.join(", ")
            ),
        );
    }
    for miss in misses {
        remarks.warn("names-nearly-match", miss);
    }
    source.select(&sources);
    target.select_as(&targets, source);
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
    /// So many names without a partner show the pattern; more would only take time.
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
