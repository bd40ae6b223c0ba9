//! Writes a cloud's header and records round its new points.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use las::raw::Header;
use las::raw::header::Evlr;
use laz::LazVlr;
use laz::laszip::{ChunkTable, ChunkTableEntry};

use super::attributes::FIRST_EXTENDED_FORMAT;
use super::chunks::Packer;
use super::file::{Cloud, SYSTEM_IN_WKT};
use super::keys::{description, write_keys};
use super::lattice::Lattice;
use super::records::{GEO_KEYS, PROJECTION, Record, WKT, new_record};
use crate::format::Outlet;
use crate::write::extent::Extent;
use crate::write::form::Form;

/// The bit of the point format's number that marks LAZ.
const COMPRESSED: u8 = 1 << 7;
/// The bit of the global encoding that says that the waveforms are in a file of their own.
const EXTERNAL_WAVEFORMS: u16 = 1 << 2;

pub(super) struct CloudOutput<'a> {
    cloud: &'a Cloud,
    file: &'a File,
    packer: Option<&'a Packer>,
    header: Header,
    /// The records that are not copied from the input.
    new_records: Vec<Vec<u8>>,
    chunks: ChunkTable,
    points: u64,
    /// By the number of their return.
    left_out: [u64; 16],
}

/// Whether a record still holds once the points have moved.
fn is_kept(record: &&Record) -> bool {
    !(record.is_system() || record.is_compression() || record.is_index())
}

/// A header is known last, and only a file lets us go back to it.
pub(super) fn through_a_file<T, E>(
    outlet: Outlet<'_>,
    write: impl FnOnce(&File) -> Result<T, E>,
) -> io::Result<Result<T, E>> {
    if let Some(file) = outlet.file {
        return Ok(write(file));
    }
    let mut spool = tempfile::tempfile()?;
    let outcome = write(&spool);
    if outcome.is_ok() {
        spool.rewind()?;
        io::copy(&mut spool, outlet.bytes)?;
        outlet.bytes.flush()?;
    }
    Ok(outcome)
}

/// A cloud's header, and the records that name its new system.
pub(super) struct NewSystem {
    header: Header,
    new_records: Vec<Vec<u8>>,
}

impl<'a> CloudOutput<'a> {
    pub(super) fn new(
        cloud: &'a Cloud,
        system: NewSystem,
        packer: Option<&'a Packer>,
        file: &'a File,
    ) -> io::Result<Self> {
        let NewSystem {
            header,
            new_records,
        } = system;
        let mut output = Self {
            cloud,
            file,
            packer,
            header,
            new_records,
            chunks: ChunkTable::default(),
            points: 0,
            left_out: [0; 16],
        };
        output.header.point_data_record_format = cloud.shape.format;
        output.name_compression().map(|()| output)
    }

    /// The point formats of LAS 1.4 demand WKT, and earlier versions know only GeoTIFF keys.
    pub(super) fn system(
        cloud: &Cloud,
        (options, file): (&Form, &str),
        remarks: &mut Vec<Diagnostic>,
    ) -> io::Result<NewSystem> {
        let (mut header, mut new_records) = (cloud.header.clone(), Vec::new());
        let knows_wkt = header.large_file.is_some();
        let wants_wkt = cloud.shape.format >= FIRST_EXTENDED_FORMAT
            || (knows_wkt && header.global_encoding & SYSTEM_IN_WKT != 0);
        let (keys, [names_positions, names_heights]) = write_keys(options);
        let wkt = options
            .wkt
            .as_ref()
            .filter(|_| wants_wkt || !(names_positions && names_heights));
        if names_positions && !wants_wkt && !(knows_wkt && wkt.is_some()) {
            let description = description("GeoTIFF", options.height_kind);
            new_records.push(new_record(PROJECTION, GEO_KEYS, &description, &keys)?);
        } else if let Some(unit) = options.other_height_unit {
            remarks.push(Diagnostic::objection(Code::CloudHeightUnit, message![
        "this cloud's record cannot say that its heights are in {unit}; name a vertical system in that unit, or leave out ",
        Opt::OutputHeightUnit
    ]));
        }
        if let Some(wkt) = wkt {
            if knows_wkt {
                header.global_encoding |= SYSTEM_IN_WKT;
            } else {
                let (part, version) = (
                    if names_positions {
                        "vertical system"
                    } else {
                        "system"
                    },
                    header.version,
                );
                remarks.push(Diagnostic::note(Code::CloudSystemInWkt, format!(
            "the {part} has no code for the GeoTIFF keys of LAS {version}, so it is written as WKT, which not every program reads there"
        )));
            }
            let (description, text) = (
                description("OGC WKT", options.height_kind),
                [wkt.as_bytes(), b"\0"].concat(),
            );
            new_records.push(new_record(PROJECTION, WKT, &description, &text)?);
        }
        if new_records.is_empty() && cloud.system.is_some() {
            let text = format!(
                "the system that {} names does not hold for the new coordinates, so the output names none",
                file
            );
            remarks.push(Diagnostic::note(Code::CloudSystemDropped, text));
        }
        tell_what_is_stale(cloud, file, remarks);
        Ok(NewSystem {
            header,
            new_records,
        })
    }

    fn copy_record(&self, record: &Record, to: &mut impl Write) -> io::Result<()> {
        if self.cloud.attributes.normal.is_none() || !record.describes_extra_bytes() {
            return self.copy(record.span.clone(), to);
        }
        let mut content = Vec::new();
        self.cloud
            .file
            .part(record.content..record.span.end)
            .read_to_end(&mut content)?;
        self.cloud.attributes.drop_bounds_of_normal(&mut content);
        self.copy(record.span.start..record.content, to)?;
        to.write_all(&content)
    }

    fn name_compression(&mut self) -> io::Result<()> {
        if let Some(packer) = self.packer {
            self.header.point_data_record_format |= COMPRESSED;
            let content = packer.description()?;
            let record = new_record(
                LazVlr::USER_ID,
                LazVlr::RECORD_ID,
                LazVlr::DESCRIPTION,
                &content,
            )?;
            self.new_records.push(record);
        }
        Ok(())
    }

    fn copy(&self, span: Range<u64>, to: &mut impl Write) -> io::Result<()> {
        io::copy(&mut self.cloud.file.part(span), to).map(drop)
    }

    /// Starts the file, or starts it again. The header is written last.
    pub(super) fn begin(&mut self) -> io::Result<()> {
        (self.chunks, self.points, self.left_out) = Default::default();
        let mut file = BufWriter::new(self.file);
        // Some file systems take emptying a file for replacing it, and write it out when it is closed.
        if self.file.metadata()?.len() > 0 {
            self.file.set_len(0)?;
        }
        file.seek(SeekFrom::Start(self.header.header_size.into()))?;
        let mut count = self.new_records.len();
        for record in self.cloud.records_before.iter().filter(is_kept) {
            self.copy_record(record, &mut file)?;
            count += 1;
        }
        file.write_all(&self.new_records.concat())?;
        self.copy(self.cloud.padding.clone(), &mut file)?;
        self.header.number_of_variable_length_records = count as u32;
        self.header.offset_to_point_data = (file.stream_position()?.try_into()).map_err(|_| {
            io::Error::other("the records before the points are longer than LAS allows")
        })?;
        if self.packer.is_some() {
            file.write_all(&[0; ChunkTable::OFFSET_SIZE])?;
        }
        file.flush()
    }

    /// Appends some points, or the chunk that holds them.
    pub(super) fn write(&mut self, bytes: &[u8], point_count: u64) -> io::Result<()> {
        if self.packer.is_some() && point_count > 0 {
            self.chunks.push(ChunkTableEntry {
                point_count,
                byte_count: bytes.len() as u64,
            });
        }
        self.points += point_count;
        self.file.write_all(bytes)
    }

    /// Counts a point that the header does not yet.
    pub(super) fn count_in(&mut self, return_number: u8) {
        let counts = self
            .header
            .large_file
            .as_mut()
            .map(|long| &mut long.number_of_points_by_return);
        if let Some(count) =
            counts.and_then(|counts| counts.get_mut(usize::from(return_number).wrapping_sub(1)))
        {
            *count += 1;
        }
    }

    pub(super) fn leave_out(&mut self, return_number: u8) {
        self.left_out[usize::from(return_number)] += 1;
    }

    /// Gives the number of points.
    pub(super) fn finish(mut self, lattice: &Lattice, extent: &Extent) -> io::Result<u64> {
        let mut file = BufWriter::with_capacity(1 << 18, self.file);
        let points_end = file.stream_position()?;
        if let Some(packer) = self.packer {
            self.chunks.write_to(&mut file, &packer.0)?;
        }
        self.write_records_after(&mut file)?;
        if self.packer.is_some() {
            file.seek(SeekFrom::Start(self.header.offset_to_point_data.into()))?;
            file.write_all(&points_end.to_le_bytes())?;
        }
        self.set_coordinates(lattice, extent);
        self.set_counts();
        let mut header = Vec::new();
        self.header
            .write_to(&mut header)
            .map_err(io::Error::other)?;
        file.rewind()?;
        file.write_all(&header)?;
        file.flush().map(|()| self.points)
    }

    fn write_records_after(&mut self, file: &mut BufWriter<&File>) -> io::Result<()> {
        let mut after = Evlr {
            start_of_first_evlr: file.stream_position()?,
            number_of_evlrs: 0,
        };
        self.header.start_of_waveform_data_packet_record = None;
        for record in self.cloud.records_after.iter().filter(is_kept) {
            if self.cloud.holds_waveforms(record) {
                self.header.start_of_waveform_data_packet_record = Some(file.stream_position()?);
            }
            self.copy_record(record, file)?;
            after.number_of_evlrs += 1;
        }
        self.header.evlr = Some(after).filter(|after| after.number_of_evlrs > 0);
        Ok(())
    }

    fn set_coordinates(&mut self, lattice: &Lattice, extent: &Extent) {
        let header = &mut self.header;
        [
            header.x_scale_factor,
            header.y_scale_factor,
            header.z_scale_factor,
        ] = lattice.scales;
        [header.x_offset, header.y_offset, header.z_offset] = lattice.offsets;
        let stored = |corner| {
            if extent.has(0) {
                lattice.stored(corner)
            } else {
                [0.0; 3]
            }
        };
        [header.min_x, header.min_y, header.min_z] = stored(extent.least);
        [header.max_x, header.max_y, header.max_z] = stored(extent.greatest);
    }

    /// A count that the input left zero stays so.
    fn set_counts(&mut self) {
        let (header, all) = (&mut self.header, self.left_out.iter().sum());
        let lessen =
            |count: &mut u32, by: u64| *count = u64::from(*count).saturating_sub(by) as u32;
        lessen(&mut header.number_of_point_records, all);
        for (count, &by) in header
            .number_of_points_by_return
            .iter_mut()
            .zip(&self.left_out[1..])
        {
            lessen(count, by);
        }
        if let Some(long) = &mut header.large_file {
            long.number_of_point_records = self.points;
            for (count, &by) in long
                .number_of_points_by_return
                .iter_mut()
                .zip(&self.left_out[1..])
            {
                *count = count.saturating_sub(by);
            }
        }
    }
}

fn tell_what_is_stale(cloud: &Cloud, file: &str, remarks: &mut Vec<Diagnostic>) {
    if cloud.records().any(Record::is_copc) {
        remarks.push(Diagnostic::note(Code::CopcIndexDropped, format!(
            "{file} is COPC, whose index does not hold for the new coordinates, so the output is a plain LAS or LAZ cloud"
        )));
    }
    if cloud.has_waveforms && cloud.header.global_encoding & EXTERNAL_WAVEFORMS != 0 {
        let text = format!(
            "the waveforms of {file} are in a .wdp file; copy that beside the output, under the output's name"
        );
        remarks.push(Diagnostic::note(Code::WaveformsUnchanged, text));
    }
}
