//! NTv2: records of an 8-byte key and a value, and nodes from the south-east with west positive.
//!
//! Records are read by their place, because agencies spell the keys in several ways.

use geo_ellipsoid::{Ellipsoid, Metres};

use super::contents::{Contents, Header, HeightGridKind};
use crate::error::Fault;
use crate::input::{Encoding, Input, NumberKind};
use crate::lattice::Lattice;
use crate::raster::{Nodes, Raster, Window};
use crate::surface::{MAX_RASTERS, Nesting, Surface};

/// Records in the file's header, and in each sub-grid's.
const RECORDS: u32 = 11;

/// Shifts in latitude and longitude, then their accuracies.
const NODE_BYTES: usize = 16;

/// The share of a cell by which a side may miss the last node. Some headers round their steps.
const SIDE_TOLERANCE: f64 = 0.05;

struct Records<'a> {
    input: &'a Input,
    offset: u64,
    big_endian: bool,
    /// 16, but 12 in early Australian files, which do not pad their integers.
    integer_bytes: u64,
}

impl Records<'_> {
    fn number(&mut self, kind: NumberKind, width: usize, bytes: u64) -> Result<f64, Fault> {
        let encoding = Encoding::new(kind, width, self.big_endian);
        let value = self.input.number(self.offset + 8, encoding)?;
        self.offset += bytes;
        Ok(value)
    }

    fn integer(&mut self) -> Result<usize, Fault> {
        Ok(self.number(NumberKind::Unsigned, 4, self.integer_bytes)? as usize)
    }

    fn floats<const N: usize>(&mut self) -> Result<[f64; N], Fault> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.number(NumberKind::Float, 8, 16)?;
        }
        Ok(values)
    }

    fn text(&mut self) -> Result<String, Fault> {
        let bytes: [u8; 8] = self.input.array(self.offset + 8)?;
        self.offset += 16;
        Ok(String::from_utf8_lossy(&bytes)
            .trim_matches([' ', '\0'])
            .to_owned())
    }

    fn skip(&mut self, records: u64) {
        self.offset += 16 * records;
    }

    fn at_sub_grid(&self) -> bool {
        let key = self.input.array::<8>(self.offset);
        key.is_ok_and(|key| key.eq_ignore_ascii_case(b"SUB_NAME"))
    }
}

pub(super) fn read(input: &Input) -> Result<(Header, Contents), Fault> {
    let start: [u8; 20] = input.array(0)?;
    if start[8] == b' ' {
        return Err(Fault::unsupported(
            "it is NTv2 as text; use the binary form, whose name usually ends in .gsb",
        ));
    }
    let mut records = Records {
        input,
        offset: 0,
        big_endian: start[8] == 0,
        integer_bytes: if start[12..].eq_ignore_ascii_case(b"NUM_SREC") {
            12
        } else {
            16
        },
    };
    if [records.integer()?, records.integer()?] != [RECORDS as usize; 2] {
        return Err(Fault::damaged("NUM_OREC and NUM_SREC must both be 11"));
    }
    let count = records.integer()?;
    if !(1..=MAX_RASTERS).contains(&count) {
        return Err(Fault::Damaged(format!(
            "it claims {count} sub-grids, but must have from 1 to {MAX_RASTERS}"
        )));
    }
    let per_degree = match records.text()?.to_ascii_uppercase().as_str() {
        "SECONDS" => 3600.0,
        "MINUTES" => 60.0,
        "DEGREES" => 1.0,
        other => return Err(Fault::Damaged(format!("its unit GS_TYPE is {other:?}"))),
    };
    records.skip(2);
    // Australia publishes its geoids in this form, as leading to its height datum.
    let is_geoid = records.text()?.starts_with("AHD");
    let ellipsoids = [records.floats()?, records.floats()?]
        .map(|[major, minor]| Ellipsoid::from_axes(Metres(major), Metres(minor)).ok());

    let contents = match is_geoid {
        true => Contents::Heights(read_sub_grids(&mut records, count, per_degree, [1.0])?),
        false => Contents::Shifts(
            read_sub_grids(
                &mut records,
                count,
                per_degree,
                [-1.0 / per_degree, 1.0 / per_degree],
            )?,
            None,
        ),
    };
    if records.at_sub_grid() {
        return Err(Fault::Damaged(format!(
            "it has more sub-grids than the {count} that it claims"
        )));
    }
    let header = Header {
        ellipsoids,
        height_kind: is_geoid.then_some(HeightGridKind::Geoid),
        ..Header::default()
    };
    Ok((header, contents))
}

/// `scale` gives the degrees or the metres in each band's stored values.
fn read_sub_grids<const B: usize>(
    records: &mut Records<'_>,
    count: usize,
    per_degree: f64,
    scale: [f64; B],
) -> Result<Surface<B>, Fault> {
    let mut surface = Surface::new();
    for _ in 0..count {
        read_sub_grid(records, per_degree, scale, &mut surface)?;
    }
    Ok(surface)
}

fn read_sub_grid<const B: usize>(
    records: &mut Records<'_>,
    per_degree: f64,
    scale: [f64; B],
    surface: &mut Surface<B>,
) -> Result<(), Fault> {
    records.input.reaches(records.offset + 16)?;
    if !records.at_sub_grid() {
        return Err(Fault::Damaged(format!(
            "no sub-grid starts at byte {}",
            records.offset
        )));
    }
    let (name, parent) = (records.text()?, records.text()?);
    records.skip(2);
    let [south, north, east, west, step_north, step_west] = records.floats()?;
    let count = records.integer()?;

    let cells = [(west - east) / step_west, (north - south) / step_north];
    let size = cells.map(|cells| (cells.round() as usize).saturating_add(1));
    let whole = cells
        .iter()
        .all(|cells| (cells - cells.round()).abs() <= SIDE_TOLERANCE);
    if !whole || size[0].checked_mul(size[1]) != Some(count) {
        return Err(Fault::Damaged(format!(
            "the sides and steps of the sub-grid {name:?} do not give its {count} nodes"
        )));
    }
    let degrees = |pair: [f64; 2]| pair.map(|value| value / per_degree);
    let lattice = Lattice::checked(
        degrees([-west, south]),
        degrees([step_west, step_north]),
        size,
    )
    .map_err(Fault::Damaged)?;
    let values = Values {
        input: records.input.clone(),
        start: records.offset,
        columns: size[0],
        encoding: Encoding::new(NumberKind::Float, 4, records.big_endian),
    };
    records.offset += count as u64 * NODE_BYTES as u64;
    records.input.reaches(records.offset)?;
    let nesting = Nesting::Named {
        name: &name,
        parent: &parent,
    };
    surface.add(Raster::new(lattice, scale, values), nesting);
    Ok(())
}

struct Values {
    input: Input,
    start: u64,
    columns: usize,
    encoding: Encoding,
}

impl<const B: usize> Nodes<B> for Values {
    fn read(&self, window: &mut Window<'_, B>) -> Result<(), Fault> {
        let mut bytes = vec![0; window.columns.len() * NODE_BYTES];
        for row in window.rows.clone() {
            let first = (row as u64 + 1) * self.columns as u64 - window.columns.end as u64;
            self.input
                .fill(self.start + first * NODE_BYTES as u64, &mut bytes)?;
            for (column, node) in window.columns.clone().rev().zip(bytes.chunks(NODE_BYTES)) {
                // The shift in latitude, or a geoid's height, comes first.
                for band in 0..B {
                    window.set(
                        [column, row],
                        band,
                        self.encoding.decode(&node[4 * (B - 1 - band)..]),
                    );
                }
            }
        }
        Ok(())
    }
}

/// `shifts` are seconds east and north, and `accuracies` metres east and north.
pub(crate) fn write(
    lattice: &Lattice,
    shifts: &[[f32; 2]],
    accuracies: Option<&[[f32; 2]]>,
    [(source_name, source), (target_name, target)]: [(&str, Ellipsoid); 2],
) -> Vec<u8> {
    let integer = |value: u32| u64::from(value).to_le_bytes();
    // Nodes meant for whole seconds are written so, whatever their degrees were rounded to.
    let seconds = |degrees: f64| ((degrees * 3600.0 * 1e9).round() / 1e9 + 0.0).to_le_bytes();
    let extent = lattice.extent();
    let records = [
        ("NUM_OREC", integer(RECORDS)),
        ("NUM_SREC", integer(RECORDS)),
        ("NUM_FILE", integer(1)),
        ("GS_TYPE", padded("SECONDS")),
        ("VERSION", padded("NTv2.0")),
        ("SYSTEM_F", padded(source_name)),
        ("SYSTEM_T", padded(target_name)),
        ("MAJOR_F", source.semi_major_axis().0.to_le_bytes()),
        ("MINOR_F", source.semi_minor_axis().0.to_le_bytes()),
        ("MAJOR_T", target.semi_major_axis().0.to_le_bytes()),
        ("MINOR_T", target.semi_minor_axis().0.to_le_bytes()),
        ("SUB_NAME", padded("GRID")),
        ("PARENT", padded("NONE")),
        ("CREATED", padded("")),
        ("UPDATED", padded("")),
        ("S_LAT", seconds(extent.low[1])),
        ("N_LAT", seconds(extent.high[1])),
        ("E_LONG", seconds(-extent.high[0])),
        ("W_LONG", seconds(-extent.low[0])),
        ("LAT_INC", seconds(lattice.step[1])),
        ("LONG_INC", seconds(lattice.step[0])),
        ("GS_COUNT", integer(shifts.len() as u32)),
    ];
    let mut bytes: Vec<u8> = records
        .iter()
        .flat_map(|&(key, value)| [padded(key), value])
        .flatten()
        .collect();
    for row in 0..lattice.rows() {
        for index in (row * lattice.columns()..(row + 1) * lattice.columns()).rev() {
            let [east, north] = shifts[index];
            // The format says "unknown" by −1.
            let [error_east, error_north] = accuracies.map_or([-1.0; 2], |all| all[index]);
            bytes.extend(
                [north, -east, error_north, error_east]
                    .map(f32::to_le_bytes)
                    .as_flattened(),
            );
        }
    }
    bytes.extend([padded("END"), [0; 8]].as_flattened());
    bytes
}

/// The first eight printable ASCII characters, filled up with spaces.
fn padded(text: &str) -> [u8; 8] {
    let mut characters = text.bytes().filter(|byte| (b' '..=b'~').contains(byte));
    std::array::from_fn(|_| characters.next().unwrap_or(b' '))
}
