//! A map in a browser: it converts points, and with the feature `jobs` whole files and fits.
//! `geodatum.mjs` is its other half. A call takes the buffers that were handed over, and leaves one.

use std::cell::RefCell;
use std::error::Error;

use geo_crs::{GridFile, HeightKind, TransformOptions, Transformer};

type Answer = Result<Vec<u8>, Box<dyn Error>>;

thread_local! {
    static BUFFERS: RefCell<Vec<Vec<u8>>> = RefCell::default();
    static ANSWER: RefCell<Vec<u8>> = RefCell::default();
    static GRIDS: RefCell<Vec<GridFile>> = RefCell::default();
}

/// Room for the next call's next argument.
#[unsafe(no_mangle)]
pub extern "C" fn argument(length: usize) -> *mut u8 {
    let mut buffer = vec![0; length];
    let address = buffer.as_mut_ptr();
    BUFFERS.with_borrow_mut(|buffers| buffers.push(buffer));
    address
}

/// Where the last call's result lies, or the text of its error.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> *const u8 {
    ANSWER.with_borrow(|answer| answer.as_ptr())
}

/// The length of that.
#[unsafe(no_mangle)]
pub extern "C" fn answer_length() -> usize {
    ANSWER.with_borrow(Vec::len)
}

fn call<const N: usize>(work: impl FnOnce([Vec<u8>; N]) -> Answer) -> bool {
    let given = BUFFERS
        .take()
        .try_into()
        .map_err(|_| format!("give {N} arguments").into());
    let answer = given.and_then(work);
    let has_succeeded = answer.is_ok();
    ANSWER.set(answer.unwrap_or_else(|error| error.to_string().into()));
    has_succeeded
}

/// The name of the vector instructions in use.
#[unsafe(no_mangle)]
pub extern "C" fn instructions() -> bool {
    call(|[]| {
        Ok(geo_crs::geo_ellipsoid::InstructionSet::best()
            .to_string()
            .into())
    })
}

/// Keeps a geoid or a shift grid, from its name and its bytes.
#[unsafe(no_mangle)]
pub extern "C" fn add_grid() -> bool {
    call(|[name, bytes]| {
        let grid = GridFile::from_bytes(str::from_utf8(&name)?, bytes)?;
        GRIDS.with_borrow_mut(|grids| grids.push(grid));
        Ok(Vec::new())
    })
}

/// Converts points of three coordinates from one system to another. Plain heights are ellipsoidal.
#[unsafe(no_mangle)]
pub extern "C" fn transform() -> bool {
    call(|[source, target, bytes]| {
        let source = geo_crs::Crs::parse(str::from_utf8(&source)?)?;
        let options = TransformOptions {
            grids: GRIDS.with_borrow(Vec::clone),
            height_kind: source
                .vertical()
                .map_or(HeightKind::Ellipsoidal, |_| HeightKind::NotStated),
            ..TransformOptions::default()
        };
        let mut numbers =
            Vec::from_iter(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes));
        Transformer::with(source, str::from_utf8(&target)?, &options)?
            .forward_batch(numbers.as_chunks_mut::<3>().0)?;
        Ok(numbers.into_iter().flat_map(f64::to_le_bytes).collect())
    })
}

#[cfg(feature = "jobs")]
mod jobs {
    use std::io::Cursor;

    use geo_report::geo_workflow::{ConvertJob, FitJob, Output, Points};

    use super::{GRIDS, call};

    /// Converts a file in any format that is read, and gives CSV.
    #[unsafe(no_mangle)]
    pub extern "C" fn convert_file() -> bool {
        call(|[source, target, file]| {
            let mut job = ConvertJob::new(str::from_utf8(&source)?, str::from_utf8(&target)?);
            job.options.shift.grids.in_memory = GRIDS.with_borrow(Vec::clone);
            let mut csv = Vec::new();
            job.run(
                Points::reader("the file", Cursor::new(file)),
                Output::writer("the result", &mut csv),
            )?;
            Ok(csv)
        })
    }

    /// Fits the points of two files, and gives FIT.json, a NUL and the report's page.
    #[unsafe(no_mangle)]
    pub extern "C" fn fit() -> bool {
        call(|files: [_; 2]| {
            let [source, target] = files.map(|file| Points::reader("a file", Cursor::new(file)));
            let (outcome, mut answer) = (FitJob::new(source, target).run()?, Vec::new());
            outcome.solution().write_json(&mut answer, None)?;
            answer.extend(format!("\0{}", geo_report::Html::new(&outcome)).bytes());
            Ok(answer)
        })
    }
}
