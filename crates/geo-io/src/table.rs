//! A whole file of points in memory.

use std::collections::HashSet;
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic, Message, Opt, Policy, message};
use geo_ellipsoid::HeightKind;
use unicode_normalization::UnicodeNormalization;

use crate::detect::{CoordinateSet, FileFacts, Layout, Purpose, Request, slot};
use crate::error::{ReadError, about, counted, judged, quoted};
use crate::heading::{USAGE, bare_name};
use crate::input::Input;
use crate::options::{ReadOptions, Reading};
use crate::packed::PackedEvidence;
use crate::reader::Reader;
use crate::rows::{Batch, PassedOver, Texts};
use crate::solution::{SolutionMatrix, StationParameters};
use crate::system::{CoordinateKind, SigmaKind, SystemHint};
use crate::unit::LengthUnit;

/// Skipped rows beyond so many are only counted.
const LISTED_ROWS: usize = 1000;

/// Names end to end, which takes a quarter of the memory of a string for each.
#[derive(Debug, Clone, Default, PartialEq)]
struct Names {
    text: String,
    ends: Vec<u32>,
}

impl Names {
    #[inline]
    fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }

    fn select(&mut self, indices: &[u32]) {
        let mut kept = Self::default();
        indices
            .iter()
            .for_each(|&index| kept.push(self.get(index as usize)));
        *self = kept;
    }

    #[inline(always)]
    fn push(&mut self, name: &str) {
        if name.is_ascii() {
            self.text.push_str(name);
        } else {
            self.text.extend(name.nfc());
        }
        self.ends.push(self.text.len() as u32);
    }
}

/// The points of a file, with their names and accuracies.
///
/// A table holds up to 2³² lines and 4 GiB of names.
///
/// ```
/// use geo_io::{Input, PointTable, ReadOptions, SystemHint};
///
/// let input = Input::new("site", "name;north;east;sigma\nA;20,5;10,5;0,01\n".as_bytes());
/// let table = PointTable::read(input, &SystemHint::plain(), &ReadOptions::new())?;
/// assert_eq!(table.name(0), "A");
/// assert_eq!(table.coordinates()[0][..2], [10.5, 20.5]);
/// assert_eq!(table.sigmas(0), Some([0.01; 3]));
/// # Ok::<(), geo_io::ReadError>(())
/// ```
#[derive(Debug, Clone)]
pub struct PointTable {
    file: String,
    side: CoordinateSet,
    reading: Reading,
    named: bool,
    names: Names,
    /// The heading and the cells of each column that says what a point is used for, or how it moves.
    others: Vec<(String, Names)>,
    lines: Vec<u32>,
    matrix: Option<Arc<SolutionMatrix>>,
    pub(crate) coordinates: Vec<[f64; 3]>,
    /// One or three for each point, or a weight for each.
    pub(crate) accuracies: Vec<f64>,
    /// The rows that were skipped, counted from 0.
    skipped: Vec<usize>,
    pub(crate) remarks: Vec<Diagnostic>,
    pub(crate) policy: Policy,
    /// Its format lists a point once for each image that shows it.
    pub(crate) repeats_points: bool,
    /// It is one side of a file that has one position and two heights on each row.
    pub(crate) shares_positions: bool,
}

impl PointTable {
    /// Reads a file of points.
    ///
    /// # Errors
    /// If the file cannot be read, has no points, leaves a question that the options do not answer, or
    /// has a bad row that they do not allow to be skipped.
    pub fn read(
        input: Input,
        system: &SystemHint,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let [table] = Self::read_sides(input, [system], options)?;
        Ok(table)
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The kind of coordinates that was found.
    pub fn kind(&self) -> CoordinateKind {
        self.side.kind
    }

    /// The unit that the positions are delivered in, if they are lengths and it is known. With no
    /// system that is the file's own, and heights and standard deviations are in it too.
    pub fn unit(&self) -> Option<LengthUnit> {
        self.side.unit
    }

    /// What the heights are counted from, as far as an option, the system, the format or the header says.
    pub fn height_kind(&self) -> HeightKind {
        self.side.height_kind
    }

    /// The units in which the file has its positions and its heights, if they are lengths and are known.
    pub fn file_units(&self) -> [Option<LengthUnit>; 2] {
        self.side.file_units
    }

    /// Whether the header, an option or the format says which coordinate is east, as x and y do not.
    pub fn axes_are_named(&self) -> bool {
        self.side.axes_are_named
    }

    /// How the file was read, for [`ReadOptions::with_precedent`].
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The points as `x, y, z` or `e, n, h` or `lon, lat, h`.
    ///
    /// **NaN marks what the file leaves out:** the third coordinate of a point without a height, and
    /// the first two of a benchmark. Every point has one or the other, and all else is finite.
    #[inline]
    pub fn coordinates(&self) -> &[[f64; 3]] {
        &self.coordinates
    }

    /// Whether any point has a third coordinate.
    pub fn has_heights(&self) -> bool {
        self.side.has_third && self.coordinates.iter().any(|point| !point[2].is_nan())
    }

    /// Whether the file has a column of names.
    pub fn has_names(&self) -> bool {
        self.named
    }

    /// A point's name, or in a file without names its number from 1.
    ///
    /// # Panics
    /// If `index` is not below [`len`](Self::len).
    #[inline]
    pub fn name(&self, index: usize) -> &str {
        self.names.get(index)
    }

    /// The line of the file that a point stands on.
    ///
    /// # Panics
    /// If `index` is not below [`len`](Self::len).
    pub fn line(&self, index: usize) -> u64 {
        self.lines[index].into()
    }

    /// The heading of a column that may say what each point is used for, such as `use` or `point type`.
    pub fn usage_heading(&self) -> Option<&str> {
        self.usage_column().map(|(_, heading)| heading)
    }

    /// A point's cell in that column, if the file has one.
    ///
    /// # Panics
    /// If it has, and `index` is not below [`len`](Self::len).
    pub fn usage(&self, index: usize) -> Option<&str> {
        self.usage_column()
            .map(|(column, _)| self.cell(column, index))
    }

    fn usage_column(&self) -> Option<(usize, &str)> {
        USAGE.into_iter().find_map(|name| self.find_column(name))
    }

    /// The number and the heading of a column that tells of time or of accuracy: `epoch`, `validfrom`,
    /// `validuntil`, a velocity such as `vx` or `ve`, its standard deviation such as `svx`, or `cxy` and its like.
    pub fn find_column(&self, name: &str) -> Option<(usize, &str)> {
        let mut headings = self
            .others
            .iter()
            .map(|(heading, _)| heading.as_str())
            .enumerate();
        headings.find(|(_, heading)| bare_name(heading) == name)
    }

    /// A point's cell in such a column.
    ///
    /// # Panics
    /// If there is no such column or point.
    pub fn cell(&self, column: usize, index: usize) -> &str {
        self.others[column].1.get(index)
    }

    /// Whether the file's x is north, so that its first two columns were exchanged.
    pub fn x_is_north(&self) -> bool {
        self.side.x_is_north
    }

    /// The matrix that ties the stations of a SINEX file together, and each point's place in it.
    pub fn solution_matrix(&self) -> Option<(&Arc<SolutionMatrix>, Vec<StationParameters>)> {
        let matrix = self.matrix.as_ref()?;
        Some((
            matrix,
            self.lines
                .iter()
                .map(|&row| matrix.parameters[row as usize - 1])
                .collect(),
        ))
    }

    /// Leaves out the points for whose index `keep` is false.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        self.select(&Vec::from_iter(
            (0..self.len() as u32).filter(|&index| keep(index as usize)),
        ));
    }

    /// The kind of standard deviations, if the file has any.
    pub fn sigma_kind(&self) -> Option<SigmaKind> {
        self.side.sigmas
    }

    /// A point's standard deviations in metres, east-like first, if the file has any.
    ///
    /// They are positive; only that of a missing coordinate may be NaN.
    ///
    /// # Panics
    /// If the file has them and `index` is not below [`len`](Self::len).
    #[inline]
    pub fn sigmas(&self, index: usize) -> Option<[f64; 3]> {
        self.side.sigmas.map(|kind| match kind {
            SigmaKind::Single => [self.accuracies[index]; 3],
            _ => self.accuracies.as_chunks().0[index],
        })
    }

    /// The points' relative weights, all positive, if the file has them. It then has no sigmas.
    #[inline]
    pub fn weights(&self) -> Option<&[f64]> {
        self.side.has_weight.then_some(&self.accuracies)
    }

    /// The notes and the warnings together, in order, each with its code and level.
    pub fn remarks(&self) -> &[Diagnostic] {
        self.remarks.as_slice()
    }

    /// Reads one table, or the two of a file of pairs. The remarks go to the first.
    pub(crate) fn read_sides<const N: usize>(
        input: Input,
        systems: [&SystemHint; N],
        options: &ReadOptions,
    ) -> Result<[Self; N], ReadError> {
        let request = Request {
            systems: &systems,
            options,
            purpose: Purpose::Table,
            facts: FileFacts::default(),
        };
        let reader = Reader::open(input, request)?;
        reader.supply.check(&reader.file, &reader.layout)?;
        let locate = reader.locator();
        let Reader {
            file,
            mut supply,
            layout,
            remarks,
            matrix,
            ..
        } = reader;
        let mut tables: [Self; N] =
            std::array::from_fn(|side| Self::empty(&file, &layout, side, options));
        let (mut batch, mut first_line) = (Batch::default(), layout.first_line);
        let (mut count, mut disabled, mut late) = (0_usize, 0, Vec::new());
        let (mut passed_over, mut places) = (PassedOver::default(), HashSet::new());
        let mut number = itoa::Buffer::new();
        while supply.next(&layout, &mut batch)? {
            if first_line.max(tables[0].names.text.len() as u64) + 8 * batch.text.len() as u64
                > u32::MAX.into()
            {
                return Err(ReadError::file(
                    &file,
                    "the file is beyond the limit of 2³² lines and 4 GiB of names; split it",
                ));
            }
            let mut rows = batch.rows(&layout);
            rows.try_for_each(|line, read| {
                let line = first_line + u64::from(line);
                count += 1;
                let taken = read.and_then(|(values, texts @ (cells, first))| {
                    let name = if layout.has_id {
                        cells.get(first)
                    } else {
                        number.format(count)
                    };
                    if name.is_empty() {
                        return Err(message![
                            "the point has no name; give it one, or leave the names out with ",
                            Opt::Columns
                        ]
                        .into());
                    }
                    let sides: [_; N] = std::array::from_fn(|side| layout.values_of(side, values));
                    for (table, values) in tables.iter().zip(&sides) {
                        table.check(values, name)?;
                    }
                    if values[slot::ENABLE] == 0.0 {
                        disabled += 1;
                    } else if layout.repeats_points
                        && !layout.has_id
                        && !places.insert([0, 1, 2].map(|axis| values[axis].to_bits()))
                    {
                        count -= 1;
                    } else {
                        for (table, values) in tables.iter_mut().zip(&sides) {
                            table.push(values, name, texts, line);
                        }
                    }
                    Ok(())
                });
                let Err(fault) = taken else { return Ok(()) };
                let error = ReadError::at(&file, locate(line), fault.diagnostic);
                if !(options.skip_bad && fault.can_be_skipped) {
                    return Err(error);
                }
                tables[0].skipped.push(count - 1);
                if tables[0].skipped.len() <= LISTED_ROWS {
                    late.push(Diagnostic::warning(
                        Code::RowSkipped,
                        message!["skipped ", error.diagnostic().message()],
                    ));
                }
                Ok(())
            })?;
            passed_over.join(std::mem::take(&mut rows.passed_over), first_line);
            first_line += u64::from(rows.lines);
        }
        if tables[0].is_empty() {
            let reason = match count {
                0 => "there are no points below the header; add some",
                _ => "every row is bad or disabled; correct or enable some",
            };
            return Err(ReadError::file(&file, reason));
        }
        let unlisted = tables[0].skipped.len().saturating_sub(LISTED_ROWS);
        let unlisted = (unlisted > 0).then(|| {
            Diagnostic::warning(
                Code::RowSkipped,
                format!("skipped {} more", counted(unlisted, "bad row")),
            )
        });
        let disabled = (disabled > 0).then(|| {
            Diagnostic::note(
                Code::PointsDisabled,
                format!("leaving out {} with enable = 0", counted(disabled, "point")),
            )
        });
        let packed = tables.iter().find_map(Self::packed_question);
        let of_file = [packed, unlisted, disabled]
            .into_iter()
            .flatten()
            .chain(passed_over.remarks());
        late.extend(of_file.map(|remark| about(&file, remark)));
        tables[0].matrix = matrix;
        tables[0].remarks = [remarks, judged(&options.policy, late)?].concat();
        Ok(tables)
    }

    fn packed_question(&self) -> Option<Diagnostic> {
        let mut evidence = PackedEvidence::default();
        let points = self
            .coordinates
            .iter()
            .take_while(|_| self.side.may_be_packed);
        evidence.see(points.map(|&[a, b, _]| [a, b]));
        evidence.question()
    }

    /// Whether both list the same names in the same order.
    pub(crate) fn has_the_names_of(&self, other: &Self) -> bool {
        self.names == other.names
    }

    fn empty(file: &str, layout: &Layout, side: usize, options: &ReadOptions) -> Self {
        Self {
            file: file.to_owned(),
            side: layout.sides[side],
            reading: layout.readings[side].clone(),
            named: layout.has_id,
            names: Names::default(),
            others: layout
                .extras
                .iter()
                .map(|heading| (heading.clone(), Names::default()))
                .collect(),
            lines: Vec::new(),
            matrix: None,
            coordinates: Vec::new(),
            accuracies: Vec::new(),
            skipped: Vec::new(),
            remarks: Vec::new(),
            policy: options.policy.clone(),
            repeats_points: layout.repeats_points,
            shares_positions: layout.shares_positions,
        }
    }

    /// The values that a row adds to `accuracies`, and how many of the three they are.
    #[inline(always)]
    fn accuracies_of(&self, values: &[f64; slot::SIDE]) -> ([f64; 3], usize) {
        let [first, second, third] = [0, 1, 2].map(|axis| values[slot::SIGMA + axis]);
        match self.side.sigmas {
            None => ([values[slot::WEIGHT]; 3], usize::from(self.side.has_weight)),
            Some(SigmaKind::Single) => ([first; 3], 1),
            Some(_) => (
                [
                    first,
                    if self.side.one_plan_sigma {
                        first
                    } else {
                        second
                    },
                    third,
                ],
                3,
            ),
        }
    }

    #[inline(always)]
    fn check(&self, values: &[f64; slot::SIDE], name: &str) -> Result<(), Message> {
        let given = [0, 1, 2].map(|axis| !values[axis].is_nan());
        let is_benchmark = given == [false, false, true] && !self.side.needs_third;
        if !is_benchmark {
            self.side
                .check_position([values[0], values[1], values[2]])?;
        }
        let (accuracies, count) = self.accuracies_of(values);
        let what = if self.side.has_weight {
            "weight"
        } else {
            "standard deviation"
        };
        match accuracies
            .into_iter()
            .zip(given)
            .find(|&(value, given)| count > 0 && given && (value.is_nan() || value <= 0.0))
        {
            None => Ok(()),
            Some((value, _)) if value.is_nan() => Err(format!(
                "point {} has a blank {what}; give every point one, or none",
                quoted(name)
            )
            .into()),
            Some((value, _)) => Err(format!(
                "point {} has a {what} of {value}, which must be above zero; give a {}",
                quoted(name),
                if self.side.has_weight {
                    "positive one, or remove the point"
                } else {
                    "small one, such as 0.001, for a point that is held fixed"
                }
            )
            .into()),
        }
    }

    #[inline(always)]
    fn push(
        &mut self,
        values: &[f64; slot::SIDE],
        name: &str,
        (texts, first): (&Texts, usize),
        line: u64,
    ) {
        for (place, (_, cells)) in (first + 1..).zip(&mut self.others) {
            cells.push(texts.get(place));
        }
        let (accuracies, count) = self.accuracies_of(values);
        self.accuracies.extend(
            accuracies[..count]
                .iter()
                .map(|&value| if value > 0.0 { value } else { f64::NAN }),
        );
        self.coordinates.push([values[0], values[1], values[2]]);
        self.names.push(name);
        self.lines.push(line as u32);
    }

    /// The number of rows with the skipped ones, and which those are.
    pub(crate) fn rows(&self) -> (usize, &[usize]) {
        (self.len() + self.skipped.len(), &self.skipped)
    }

    /// Keeps the points at these indices, in this order.
    pub(crate) fn select(&mut self, indices: &[u32]) {
        if indices.len() < self.len() || !indices.is_sorted() {
            self.names.select(indices);
        }
        self.select_numbers(indices);
    }

    /// As [`select`](Self::select), but the points take the names of their partners.
    pub(crate) fn select_as(&mut self, indices: &[u32], partners: &Self) {
        self.names = Names::default();
        self.select_numbers(indices);
        self.names = partners.names.clone();
    }

    /// Going a column at a time saves memory.
    fn select_numbers(&mut self, indices: &[u32]) {
        self.skipped.clear();
        if indices.len() == self.len() && indices.is_sorted() {
            return;
        }
        self.others
            .iter_mut()
            .for_each(|(_, cells)| cells.select(indices));
        let indices = || indices.iter().map(|&index| index as usize);
        self.lines = indices().map(|index| self.lines[index]).collect();

        let (kept, per_point) = (self.lines.len(), self.accuracies.len() / self.len());
        let mut column = Vec::new();
        for (values, stride) in [
            (self.coordinates.as_flattened_mut(), 3),
            (&mut self.accuracies[..], per_point),
        ] {
            for offset in 0..stride {
                column.clear();
                column.extend(indices().map(|index| values[index * stride + offset]));
                values[offset..]
                    .iter_mut()
                    .step_by(stride)
                    .zip(&column)
                    .for_each(|(value, moved)| *value = *moved);
            }
        }
        self.coordinates.truncate(kept);
        self.accuracies.truncate(kept * per_point);
    }
}
