//! The common points of two systems.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use geo_diagnostic::{Code, Diagnostic, Level, Message, Opt, message};
use geo_ellipsoid::Side;

use crate::error::{LISTED_NAMES, ReadError, counted, judged, listed, quoted};
use crate::heading::{fold, look_of};
use crate::input::Input;
use crate::options::ReadOptions;
use crate::repeats;
use crate::system::SystemHint;
use crate::table::PointTable;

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
    remarks: Vec<Diagnostic>,
}

impl PointPairs {
    /// Reads a file that has both the source's and the target's coordinates on each row: names
    /// ending in 1 and 2, no header at all, or a QGIS `.points` file.
    ///
    /// A sigma or a weight whose name has no ending goes with the target. In a file with one position
    /// and two heights, such as `lat,lon,h,H`, both sides [share](Self::shares_positions) the position.
    ///
    /// # Errors
    /// As [`PointTable::read`], and if one name stands for points that lie far apart.
    pub fn read(
        input: Input,
        source: &SystemHint,
        target: &SystemHint,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let mut tables = PointTable::read_sides(input, [source, target], options)?;
        let mut remarks = Vec::new();
        merge_in_both(&mut tables, &mut remarks);
        Self::new(tables, remarks)
    }

    /// Matches the points of two tables by name, or by row unless both have names. The pairs keep
    /// the source's order. Points without a partner are left out, and one that is listed more than once
    /// is averaged. The source's policy judges what there is to say.
    ///
    /// # Errors
    /// If no name is common, one stands for points that lie far apart, or tables without names differ in length.
    pub fn from_tables(source: PointTable, target: PointTable) -> Result<Self, ReadError> {
        let (mut tables, mut remarks) = ([source, target], Vec::new());
        let [source, target] = &mut tables;
        if !(source.has_names() && target.has_names()) {
            match_by_row(source, target, &mut remarks)?;
        } else if !source.has_the_names_of(target) {
            match_by_name(&mut tables, &mut remarks)?;
            return Self::new(tables, remarks);
        }
        merge_in_both(&mut tables, &mut remarks);
        Self::new(tables, remarks)
    }

    fn new(
        [mut source, mut target]: [PointTable; 2],
        own: Vec<Diagnostic>,
    ) -> Result<Self, ReadError> {
        let own = judged(&source.policy, own)?;
        let remarks = [
            std::mem::take(&mut source.remarks),
            std::mem::take(&mut target.remarks),
            own,
        ]
        .concat();
        Ok(Self {
            source,
            target,
            remarks,
        })
    }

    /// Whether the file has one position for both sides, which differ only in their heights. The source
    /// has the ellipsoidal ones, or else the first.
    pub fn shares_positions(&self) -> bool {
        self.source.shares_positions
    }

    /// The points in the source's system.
    pub fn source(&self) -> &PointTable {
        &self.source
    }

    /// The same points in the target's system.
    pub fn target(&self) -> &PointTable {
        &self.target
    }

    /// One side's coordinates, for a caller that moves them to another epoch.
    pub fn coordinates_mut(&mut self, side: geo_ellipsoid::Side) -> &mut [[f64; 3]] {
        match side {
            geo_ellipsoid::Side::Source => &mut self.source.coordinates,
            geo_ellipsoid::Side::Target => &mut self.target.coordinates,
        }
    }

    /// The notes and the warnings together, in order, each with its code and level.
    pub fn remarks(&self) -> &[Diagnostic] {
        self.remarks.as_slice()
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

    /// The points of each name that stands more than once and `matters`, in the order of the table.
    fn repeats(&self, matters: impl Fn(&u64) -> bool) -> Vec<Vec<usize>> {
        let mut found = Vec::new();
        for group in self.groups().filter(|group| group.len() > 1) {
            let mut keys = group.to_vec();
            keys.sort_by_key(|key| self.table.name(point_of(key)));
            let alike =
                keys.chunk_by(|a, b| self.table.name(point_of(a)) == self.table.name(point_of(b)));
            let repeated = alike.filter(|keys| keys.len() > 1 && matters(&keys[0]));
            found.extend(repeated.map(|keys| Vec::from_iter(keys.iter().map(point_of))));
        }
        found.sort_unstable();
        found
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

/// Makes one point of those that a table lists under one name, as [`PointPairs`] does, and tells of it.
pub fn merge_repeats(table: &mut PointTable) -> Option<Diagnostic> {
    let groups = Index::new(table, &RandomState::new()).repeats(|_| true);
    repeats::merge(table, &groups, false)
}

/// Makes one pair of those that have one name, in tables that are matched already.
fn merge_in_both(tables: &mut [PointTable; 2], remarks: &mut Vec<Diagnostic>) {
    if !tables.iter().any(PointTable::has_names) {
        return;
    }
    // Points are usually numbered as they come, and names that only rise need no index.
    let ranks = (0..tables[0].len())
        .map(|index| tables[0].name(index))
        .map(|name| (name.len(), name));
    if !ranks.is_sorted_by(|before, after| before < after) {
        let groups = Index::new(&tables[0], &RandomState::new()).repeats(|_| true);
        remarks.extend(
            tables
                .iter_mut()
                .filter_map(|table| repeats::merge(table, &groups, false)),
        );
        remarks.dedup();
    }
}

fn mismatch(reason: impl Into<Message>) -> ReadError {
    Diagnostic::error(Code::CannotMatchPoints, reason).into()
}

fn match_by_row(
    source: &mut PointTable,
    target: &mut PointTable,
    remarks: &mut Vec<Diagnostic>,
) -> Result<(), ReadError> {
    let files = [source.file().to_owned(), target.file().to_owned()];
    if source.has_names() != target.has_names() {
        let unnamed = &files[usize::from(source.has_names())];
        remarks.push(Diagnostic::warning(
            Code::MatchedByRow,
            format!("{unnamed} has no names, so the points are matched by row"),
        ));
    } else {
        remarks.push(Diagnostic::note(
            Code::MatchedByRow,
            "the files have no names, so the points are matched by row",
        ));
    }
    // A skipped row keeps its number, so that it takes its partner out and shifts no other.
    let rows = [&*source, &*target].map(PointTable::rows);
    if rows[0].0 != rows[1].0 {
        return Err(mismatch(format!(
            "{} has {} points and {} has {}, and without names in both they are matched by row; add an id column to both, or make them the same length",
            files[0], rows[0].0, files[1], rows[1].0
        )));
    }
    if rows.iter().all(|rows| rows.1.is_empty())
        && !source.has_names()
        && source.has_the_names_of(target)
    {
        return Ok(());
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
    tables: &mut [PointTable; 2],
    remarks: &mut Vec<Diagnostic>,
) -> Result<(), ReadError> {
    let mut partners = partners(tables, remarks);
    pair_look_alikes(tables, &mut partners, remarks);
    let alone = unmatched(tables, &partners)
        .map(|points| Vec::from_iter(points.into_iter().map(|(_, name)| name)));
    let misses = near_misses(&alone);
    let [source, target] = &*tables;
    if alone[0].len() == source.len() {
        let [a, b] = [source, target].map(|table| quoted(table.name(0)));
        let advice = misses.first().map_or(
            message![
                "they begin with {a} and {b}; make the names agree, or match by row with ",
                Opt::Columns.set("-,x,y,z")
            ],
            |miss| miss.as_str().into(),
        );
        return Err(mismatch(message![
            format!(
                "{} and {} have no point name in common; ",
                source.file(),
                target.file()
            ),
            advice
        ]));
    }
    // A survey has many points besides its control.
    let level = if misses.is_empty() {
        Level::Note
    } else {
        Level::Warning
    };
    for (names, table) in alone
        .iter()
        .zip(&*tables)
        .filter(|(names, _)| !names.is_empty())
    {
        let (count, names) = (
            counted(names.len(), "point"),
            listed(names.iter().map(|name| quoted(name))),
        );
        let text = format!("{count} only in {}, left out: {names}", table.file());
        remarks.push(Diagnostic::new(level, Code::UnmatchedPoints, text));
    }
    remarks.extend(
        misses
            .into_iter()
            .map(|miss| Diagnostic::warning(Code::NamesNearlyMatch, miss)),
    );
    let matched = (0..)
        .zip(&partners)
        .filter(|&(_, &partner)| partner != NO_PARTNER);
    let sources = Vec::from_iter(matched.map(|(point, _)| point));
    partners.retain(|&partner| partner != NO_PARTNER);
    let [source, target] = tables;
    source.select(&sources);
    target.select_as(&partners, source);
    Ok(())
}

/// For each point of the source, the target's of the same name. Repeated points are merged first.
fn partners(tables: &mut [PointTable; 2], remarks: &mut Vec<Diagnostic>) -> Vec<u32> {
    let hasher = RandomState::new();
    loop {
        let indices = tables.each_ref().map(|table| Index::new(table, &hasher));
        // Detail points such as "tree" may share a name, as long as the other file has none of them.
        let repeats = Side::BOTH.map(|side| {
            indices[side].repeats(|key| indices[side.other()].has_name_of(&indices[side], key))
        });
        if repeats.iter().all(Vec::is_empty) {
            let mut partners = indices[0].candidates(&indices[1]);
            for (point, partner) in partners.iter_mut().enumerate() {
                if *partner != NO_PARTNER
                    && tables[0].name(point) != tables[1].name(*partner as usize)
                {
                    *partner = NO_PARTNER;
                }
            }
            return partners;
        }
        let lacks_names = Side::BOTH.map(|side| {
            let other = &indices[side.other()];
            !other
                .keys
                .iter()
                .all(|key| indices[side].has_name_of(other, key))
        });
        remarks.extend(Side::BOTH.into_iter().filter_map(|side| {
            repeats::merge(&mut tables[side], &repeats[side], lacks_names[side])
        }));
    }
}

/// Pairs names that differ only in case or in letters that look the same, where each has one such twin.
fn pair_look_alikes(tables: &[PointTable; 2], partners: &mut [u32], remarks: &mut Vec<Diagnostic>) {
    let alone = unmatched(tables, partners);
    if alone.iter().any(Vec::is_empty) {
        return;
    }
    let mut twins: HashMap<String, [Vec<usize>; 2]> = HashMap::new();
    for side in Side::BOTH {
        for &(point, name) in &alone[side] {
            twins.entry(look_of(name)).or_default()[side].push(point);
        }
    }
    let unique = twins
        .values()
        .filter(|twins| twins.iter().all(|points| points.len() == 1));
    let mut pairs = Vec::from_iter(unique.map(|[source, target]| (source[0], target[0])));
    pairs.sort_unstable();
    pairs
        .iter()
        .for_each(|&(source, target)| partners[source] = target as u32);
    if !pairs.is_empty() {
        let both = |&(source, target): &(usize, usize)| {
            format!(
                "{} with {}",
                quoted(tables[0].name(source)),
                quoted(tables[1].name(target))
            )
        };
        let text = format!(
            "names that differ only in case or look-alike letters are paired: {}",
            listed(pairs.iter().map(both))
        );
        remarks.push(Diagnostic::note(Code::NamesNearlyMatch, text));
    }
}

/// The points of each table that have no partner, with their names.
fn unmatched<'a>(tables: &'a [PointTable; 2], partners: &[u32]) -> [Vec<(usize, &'a str)>; 2] {
    let mut is_alone = [
        Vec::from_iter(partners.iter().map(|&partner| partner == NO_PARTNER)),
        vec![true; tables[1].len()],
    ];
    for &partner in partners.iter().filter(|&&partner| partner != NO_PARTNER) {
        is_alone[1][partner as usize] = false;
    }
    Side::BOTH.map(|side| {
        let points = (0..tables[side].len()).filter(|&point| is_alone[side][point]);
        points
            .map(|point| (point, tables[side].name(point)))
            .collect()
    })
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
