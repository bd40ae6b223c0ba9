//! NOAA's GTX: a header of 40 bytes, then big-endian heights from the south-west, row by row.

use super::contents::{Contents, Header};
use crate::error::Fault;
use crate::input::{Encoding, Input, NumberKind};
use crate::lattice::Lattice;
use crate::raster::{Nodes, Raster, Window};
use crate::surface::{Nesting, Surface};

const HEADER_BYTES: u64 = 40;

/// The format's mark for a missing value.
const MISSING: f32 = -88.8888;

/// Files also mark missing values by numbers like −32768. As in PROJ, no true one is beyond this.
pub(crate) const MAX_METRES: f64 = 1000.0;

/// Columns and rows, and the bytes of each value if the file's length agrees with them. Early
/// files hold doubles.
fn shape(input: &Input) -> Result<([usize; 2], Option<usize>), Fault> {
    let count = |offset| input.number(offset, Encoding::new(NumberKind::Unsigned, 4, true));
    let (rows, columns) = (count(32)?, count(36)?);
    let fits =
        |&width: &usize| rows * columns * width as f64 == (input.length - HEADER_BYTES) as f64;
    Ok((
        [columns as usize, rows as usize],
        [4, 8].into_iter().find(fits),
    ))
}

/// The format has no signature.
pub(super) fn is_gtx(input: &Input) -> bool {
    input.name.to_ascii_lowercase().ends_with(".gtx") || matches!(shape(input), Ok((_, Some(_))))
}

pub(super) fn read(input: &Input) -> Result<(Header, Contents), Fault> {
    let (size @ [columns, rows], width) = shape(input)?;
    let width = width.ok_or_else(|| {
        Fault::Damaged(format!(
            "its {} bytes do not fit the {columns} by {rows} nodes that its header gives",
            input.length
        ))
    })?;
    let degrees = |offset| input.number(offset, Encoding::new(NumberKind::Float, 8, true));
    let (origin, step) = ([degrees(8)?, degrees(0)?], [degrees(24)?, degrees(16)?]);
    let lattice = Lattice::checked(origin, step, size).map_err(Fault::Damaged)?;
    let values = Values {
        input: input.clone(),
        columns,
        encoding: Encoding::new(NumberKind::Float, width, true),
    };
    let mut surface = Surface::new();
    surface.add(Raster::new(lattice, [1.0], values), Nesting::ByExtent);
    Ok((Header::default(), Contents::Heights(surface)))
}

struct Values {
    input: Input,
    columns: usize,
    encoding: Encoding,
}

impl Nodes<1> for Values {
    fn read(&self, window: &mut Window<'_, 1>) -> Result<(), Fault> {
        let width = self.encoding.width;
        let mut bytes = vec![0; window.columns.len() * width];
        for row in window.rows.clone() {
            let first = row as u64 * self.columns as u64 + window.columns.start as u64;
            self.input
                .fill(HEADER_BYTES + first * width as u64, &mut bytes)?;
            for (column, bytes) in window.columns.clone().zip(bytes.chunks(width)) {
                let value = self.encoding.decode(bytes);
                if value as f32 != MISSING && value.abs() <= MAX_METRES {
                    window.set([column, row], 0, value);
                }
            }
        }
        Ok(())
    }
}

pub(crate) fn write(lattice: &Lattice, heights: &[f32]) -> Vec<u8> {
    let Lattice { origin, step, size } = *lattice;
    let mut bytes = [origin[1], origin[0], step[1], step[0]]
        .map(f64::to_be_bytes)
        .concat();
    bytes.extend(
        [size[1], size[0]]
            .map(|count| (count as u32).to_be_bytes())
            .concat(),
    );
    for &height in heights {
        let stored = match height {
            MISSING => MISSING.next_up(),
            _ if height.is_nan() => MISSING,
            _ => height,
        };
        bytes.extend(stored.to_be_bytes());
    }
    bytes
}
