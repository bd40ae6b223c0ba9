//! The pixels of a TIFF, which lie in chunks: strips or tiles.

use std::collections::VecDeque;
use std::io::BufReader;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::{ByteOrder, Tag};

use super::bands::Band;
use crate::error::Fault;
use crate::input::{Encoding, Input, NumberKind, Reader};
use crate::raster::{Nodes, Window};

/// No compression that is read packs tighter: Deflate reaches 1032 to 1, and LZW about 2600.
const MAX_PACKING: u64 = 4096;

/// A compressed chunk is unpacked whole. PROJ's have 256 kB.
const MAX_CHUNK_BYTES: u64 = 64 << 20;

/// Unpacked chunks are kept up to this size, because neighbouring points need the same ones.
const KEPT_BYTES: usize = 16 << 20;

/// So many are kept whatever their size: one for each band of a translation.
const KEPT_CHUNKS: usize = 3;

/// None, LZW, Deflate, PackBits, and Deflate's older number.
const COMPRESSIONS: [u32; 5] = [1, 5, 8, 32773, 32946];

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => error.into(),
            TiffError::UnsupportedError(error) => Self::Unsupported(error.to_string()),
            other => Self::Damaged(format!("it is not a valid TIFF ({other})")),
        }
    }
}

type Tiff = Decoder<BufReader<Reader>>;

/// The bytes of a chunk in this machine's order, and the pixels in each of its rows.
type Unpacked = Arc<(Vec<u8>, usize)>;

struct State {
    tiff: Tiff,
    current: Option<usize>,
    /// By image and chunk, the oldest first.
    kept: VecDeque<([usize; 2], Unpacked)>,
    /// The bytes that the images so far would unpack to.
    claimed: u64,
}

impl State {
    fn at(&mut self, image: usize) -> Result<&mut Tiff, Fault> {
        if self.current != Some(image) {
            self.current = None;
            self.tiff.seek_to_image(image)?;
            self.current = Some(image);
        }
        Ok(&mut self.tiff)
    }
}

/// All images of a file. Clones share the decoder.
#[derive(Clone)]
pub(super) struct Images {
    input: Input,
    state: Arc<Mutex<State>>,
}

impl Images {
    pub(super) fn open(input: &Input) -> Result<Self, Fault> {
        let state = State {
            tiff: Decoder::new(BufReader::new(input.reader()))?,
            current: Some(0),
            kept: VecDeque::new(),
            claimed: 0,
        };
        Ok(Self {
            input: input.clone(),
            state: Arc::new(Mutex::new(state)),
        })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn with<T>(
        &self,
        image: usize,
        read: impl FnOnce(&mut Tiff) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        read(self.lock().at(image)?)
    }

    fn unpacked(&self, key @ [image, chunk]: [usize; 2]) -> Result<Unpacked, Fault> {
        let mut state = self.lock();
        if let Some((_, unpacked)) = state.kept.iter().rfind(|kept| kept.0 == key) {
            return Ok(unpacked.clone());
        }
        let tiff = state.at(image)?;
        // The decoder is asked for the shape, and only the width is used: where bands are stored
        // apart, tiff 0.11.3 cuts the padding from the bottom tiles of the first band alone.
        let mut bytes = vec![0; tiff.image_chunk_buffer_layout(chunk as u32)?.len];
        tiff.read_chunk_bytes(chunk as u32, &mut bytes)?;
        let unpacked = Arc::new((bytes, tiff.chunk_data_dimensions(chunk as u32).0 as usize));
        state.kept.push_back((key, unpacked.clone()));
        let mut size: usize = state.kept.iter().map(|kept| kept.1.0.len()).sum();
        while size > KEPT_BYTES && state.kept.len() > KEPT_CHUNKS {
            size -= state.kept.pop_front().map_or(0, |kept| kept.1.0.len());
        }
        Ok(unpacked)
    }
}

/// How one image is stored.
#[derive(Clone)]
pub(super) struct Image {
    images: Images,
    index: usize,
    pub(super) bands: usize,
    /// Columns and rows, of the image and of a chunk.
    size: [usize; 2],
    chunk: [usize; 2],
    bands_apart: bool,
    encoding: Encoding,
    /// Each chunk's offset and length. One of no length holds only missing values.
    places: Arc<[(u64, u64)]>,
    /// Such chunks are read in part, so one strip may hold a grid of any size.
    uncompressed: bool,
}

impl Image {
    pub(super) fn new(images: &Images, index: usize) -> Result<Self, Fault> {
        let mut state = images.lock();
        let tiff = state.at(index)?;
        let mut tag = |tag, default: u32| -> Result<u32, Fault> {
            let values = tiff.find_tag_unsigned_vec::<u32>(tag)?;
            Ok(values
                .and_then(|values| values.first().copied())
                .unwrap_or(default))
        };
        let (compression, bands) = (
            tag(Tag::Compression, 1)?,
            tag(Tag::SamplesPerPixel, 1)? as usize,
        );
        let bands_apart = tag(Tag::PlanarConfiguration, 1)? == 2;
        let bits = tag(Tag::BitsPerSample, 1)?;
        let kind = match (tag(Tag::SampleFormat, 1)?, bits) {
            (1, 8 | 16 | 32 | 64) => NumberKind::Unsigned,
            (2, 8 | 16 | 32 | 64) => NumberKind::Signed,
            (3, 32 | 64) => NumberKind::Float,
            _ => return Err(rewrite("its values are of an unusual type", "-ot Float32")),
        };
        if !COMPRESSIONS.contains(&compression) {
            return Err(rewrite(
                "it is not compressed by Deflate, LZW or PackBits",
                "-co COMPRESS=DEFLATE",
            ));
        }
        // The decoder would turn such values upside down, as it does a photograph.
        if compression != 1 && tag(Tag::PhotometricInterpretation, 1)? == 0 {
            return Err(rewrite(
                "it is stored as a negative picture",
                "-co PHOTOMETRIC=MINISBLACK",
            ));
        }
        let tags = match tiff.get_chunk_type() {
            ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
            ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
        };
        let (offsets, lengths) = (
            tiff.get_tag_u64_vec(tags[0])?,
            tiff.get_tag_u64_vec(tags[1])?,
        );
        let (size, chunk) = (tiff.dimensions()?, tiff.chunk_dimensions());
        let order = if compression == 1 {
            tiff.byte_order()
        } else {
            ByteOrder::native()
        };
        let image = Self {
            images: images.clone(),
            index,
            bands,
            size: [size.0 as usize, size.1 as usize],
            chunk: [chunk.0 as usize, chunk.1 as usize],
            bands_apart,
            encoding: Encoding::new(kind, bits as usize / 8, order == ByteOrder::BigEndian),
            places: offsets.into_iter().zip(lengths).collect(),
            uncompressed: compression == 1,
        };
        let padded = tiff.get_chunk_type() == ChunkType::Tile;
        state.claimed = state.claimed.saturating_add(image.check_chunks(padded)?);
        if state.claimed / MAX_PACKING > images.input.length {
            return Err(Fault::damaged(
                "it is too short for the nodes that it claims",
            ));
        }
        Ok(image)
    }

    fn pixel_bytes(&self) -> usize {
        self.encoding.width * if self.bands_apart { 1 } else { self.bands }
    }

    fn chunk_counts(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.size[axis].div_ceil(self.chunk[axis]))
    }

    /// Checks that each chunk lies in the file and can hold its pixels. Returns their bytes.
    fn check_chunks(&self, padded: bool) -> Result<u64, Fault> {
        let ([across, down], mut total) = (self.chunk_counts(), 0u64);
        for (index, &(offset, length)) in self.places.iter().enumerate() {
            let left = self.size[1] - index / across % down * self.chunk[1];
            let rows = if padded {
                self.chunk[1]
            } else {
                self.chunk[1].min(left)
            };
            let bytes = rows as u64 * self.chunk[0] as u64 * self.pixel_bytes() as u64;
            self.images.input.reaches(offset.saturating_add(length))?;
            let packing = if self.uncompressed { 1 } else { MAX_PACKING };
            if length > 0 && length < bytes.div_ceil(packing) {
                return Err(Fault::Damaged(format!(
                    "its block {index} is too short for its nodes"
                )));
            }
            if !self.uncompressed && bytes > MAX_CHUNK_BYTES {
                return Err(rewrite(
                    "it is compressed in blocks of over 64 MiB",
                    "-co TILED=YES",
                ));
            }
            total = total.saturating_add(bytes);
        }
        Ok(total)
    }

    pub(super) fn values<const B: usize>(
        &self,
        bands: [Band; B],
        top_down: bool,
        missing: Option<f64>,
    ) -> Values<B> {
        Values {
            image: self.clone(),
            bands,
            top_down,
            missing,
        }
    }

    /// Calls `visit` with the column, row and stored value of one band's pixels in a rectangle.
    fn visit(
        &self,
        band: usize,
        wanted: [Range<usize>; 2],
        mut visit: impl FnMut([usize; 2], f64),
    ) -> Result<(), Fault> {
        let ([across, down], pixel) = (self.chunk_counts(), self.pixel_bytes());
        let (plane, within) = if self.bands_apart {
            (band, 0)
        } else {
            (0, band)
        };
        // Each chunk along an axis, with the wanted pixels that lie in it.
        let pieces = |axis: usize| {
            let (Range { start, end }, side) = (wanted[axis].clone(), self.chunk[axis]);
            (start / side..end.div_ceil(side))
                .map(move |chunk| (chunk, start.max(chunk * side)..end.min((chunk + 1) * side)))
        };
        for (y, rows) in pieces(1) {
            for (x, columns) in pieces(0) {
                let chunk = (plane * down + y) * across + x;
                let (offset, 1..) = self.places[chunk] else {
                    continue;
                };
                let unpacked =
                    (!self.uncompressed).then(|| self.images.unpacked([self.index, chunk]));
                let unpacked = unpacked.transpose()?;
                let width = unpacked
                    .as_ref()
                    .map_or(self.chunk[0], |unpacked| unpacked.1);
                let mut run = vec![0; columns.len() * pixel];
                for row in rows.clone() {
                    let first = (row % self.chunk[1]) as u64 * width as u64
                        + (columns.start % self.chunk[0]) as u64;
                    let first = first * pixel as u64;
                    match &unpacked {
                        Some(unpacked) => run.copy_from_slice(
                            &unpacked.0[first as usize..][..columns.len() * pixel],
                        ),
                        None => self.images.input.fill(offset + first, &mut run)?,
                    }
                    for (column, pixel) in columns.clone().zip(run.chunks(pixel)) {
                        visit(
                            [column, row],
                            self.encoding.decode(&pixel[within * self.encoding.width..]),
                        );
                    }
                }
            }
        }
        Ok(())
    }
}

fn rewrite(cause: &str, options: &str) -> Fault {
    Fault::Unsupported(format!("{cause}; rewrite it with gdal_translate {options}"))
}

/// Some bands of an image, as the nodes of a grid.
pub(super) struct Values<const B: usize> {
    image: Image,
    bands: [Band; B],
    top_down: bool,
    missing: Option<f64>,
}

impl<const B: usize> Nodes<B> for Values<B> {
    fn read(&self, window: &mut Window<'_, B>) -> Result<(), Fault> {
        let height = self.image.size[1];
        let rows = match self.top_down {
            true => height - window.rows.end..height - window.rows.start,
            false => window.rows.clone(),
        };
        for (place, band) in self.bands.iter().enumerate() {
            let wanted = [window.columns.clone(), rows.clone()];
            self.image
                .visit(band.index, wanted, |[column, row], stored| {
                    // The mark is decimal text, which matches a stored single only once it is rounded.
                    if self
                        .missing
                        .is_none_or(|missing| missing as f32 != stored as f32)
                    {
                        let row = if self.top_down { height - 1 - row } else { row };
                        window.set([column, row], place, band.offset + band.scale * stored);
                    }
                })?;
        }
        Ok(())
    }
}
