//! Writes a list of points as a cloud of LAS 1.4.

use std::io::{self, Cursor};

use geo_diagnostic::{Code, Diagnostic};
use las::Version;
use las::point::Format;
use las::raw::Header;
use las::raw::header::LargeFile;

use super::attributes::Attribute;
use super::chunks::Packer;
use super::file::Cloud;
use super::lattice::Lattice;
use super::output::{CloudOutput, through_a_file};
use crate::error::{listed, quoted};
use crate::format::{Outlet, Sink};
use crate::heading::bare_name;
use crate::source::slice::Slice;
use crate::system::CoordinateKind;
use crate::write::spool::{self, values};
use crate::write::template::{Content, Template};

/// As LASzip has them.
const CHUNK_POINTS: usize = 50_000;
/// Where a point has the number of its return and their count, and what they are for a single one.
const RETURNS: (usize, u8) = (14, 0x11);

/// A cloud without points.
fn blank(format: u8) -> io::Result<Cloud> {
    let (version, mut bytes) = (Version::new(1, 4), Vec::new());
    let mut header = Header {
        version,
        header_size: version.header_size(),
        offset_to_point_data: version.header_size().into(),
        point_data_record_format: format,
        point_data_record_length: Format::new(format).map_err(io::Error::other)?.len(),
        large_file: Some(LargeFile::default()),
        ..Header::default()
    };
    header.generating_software[..8].copy_from_slice(b"geodatum");
    (
        header.x_scale_factor,
        header.y_scale_factor,
        header.z_scale_factor,
    ) = (1.0, 1.0, 1.0);
    header.write_to(&mut bytes).map_err(io::Error::other)?;
    Cloud::open(Slice::new(Box::new(Cursor::new(bytes)))?)
}

pub(super) fn open<'a>(
    template: &Template,
    outlet: Outlet<'a>,
    remarks: &mut Vec<Diagnostic>,
    compress: bool,
) -> io::Result<Box<dyn Sink + 'a>> {
    let has = |name: &str| values(template).any(|(heading, _)| bare_name(heading) == name);
    let cloud = blank(if has("infrared") {
        8
    } else {
        6 + u8::from(has("red"))
    })?;
    let find = |heading: &String| {
        cloud
            .attributes
            .listed
            .iter()
            .find(|own| bare_name(&own.name) == bare_name(heading))
            .cloned()
    };
    let fields: Vec<Option<Attribute>> =
        values(template).map(|(heading, _)| find(heading)).collect();
    let (names, others): (Vec<_>, Vec<_>) = values(template)
        .filter(|(heading, _)| find(heading).is_none())
        .partition(|(_, content)| *content == Content::Text(0));
    remarks.extend(names.first().map(|_| {
        Diagnostic::note(
            Code::ColumnsLeftOut,
            "a cloud's points have no names, so those are left out",
        )
    }));
    if !others.is_empty() {
        let others = listed(others.iter().map(|(heading, _)| quoted(heading)));
        remarks.push(Diagnostic::objection(Code::ColumnsLeftOut, format!("LAS has no field for {others}; remove those columns, or name them as its fields are named")));
    }
    let form = template.options.clone();
    let packer = compress
        .then(|| Packer::new(cloud.shape, Some(CHUNK_POINTS as u32)))
        .transpose()?;
    let system = CloudOutput::system(&cloud, (&form, ""), remarks)?;
    Ok(spool::sink(template, move |mut rows| {
        let (_, extent) = rows.each(|[.., height], _| match height.is_nan() {
            true => Err(io::Error::other(
                "every point of a cloud needs a height; add those that are missing",
            )),
            false => Ok(()),
        })?;
        let step = 0.1_f64.powi(form.decimals as i32);
        let plan = if form.kind == CoordinateKind::Geodetic {
            1e-5 * step
        } else {
            step
        };
        let (lattice, _) = Lattice::holding(&extent, [plan, plan, step]);
        let steps = [0, 1, 2].map(|axis| lattice.steps(axis));
        through_a_file(outlet, |file| {
            let mut output = CloudOutput::new(&cloud, system, packer.as_ref(), file)?;
            let (mut points, mut chunk, size) = (Vec::new(), Vec::new(), cloud.shape.bytes);
            output.begin()?;
            let mut flush = |points: &mut Vec<u8>| {
                points
                    .chunks(size)
                    .for_each(|point| output.count_in(point[RETURNS.0] & 0xf));
                packer
                    .iter()
                    .try_for_each(|packer| packer.pack(points, &mut chunk))?;
                output.write(
                    if compress { &chunk } else { points },
                    (points.len() / size) as u64,
                )?;
                points.clear();
                io::Result::Ok(())
            };
            rows.each(|position, cells| {
                let start = points.len();
                points.extend(
                    (0..3).flat_map(|axis| (steps[axis](position[axis]) as i32).to_le_bytes()),
                );
                points.resize(start + size, 0);
                let point = &mut points[start..];
                point[RETURNS.0] = RETURNS.1;
                for (field, cell) in fields
                    .iter()
                    .zip(cells)
                    .filter(|(_, cell)| !cell.is_empty())
                {
                    if let Some(field) = field {
                        let value = cell.replace(',', ".").trim().parse().unwrap_or(f64::NAN);
                        field.set(point, value);
                        if !(0.0..1e-6).contains(&(field.get(point) - value).abs()) {
                            return Err(io::Error::other(format!(
                                "{} does not fit the {} of LAS; correct it, or rename the column",
                                quoted(cell),
                                field.name
                            )));
                        }
                    }
                }
                if points.len() == CHUNK_POINTS * size {
                    flush(&mut points)
                } else {
                    Ok(())
                }
            })?;
            flush(&mut points)?;
            output.finish(&lattice, &extent).map(drop)
        })?
    }))
}
