//! A receiver's firmware: a fix goes to ECEF, ENU, another datum and a grid, with no standard
//! library and no heap. If any crate linked `std`, the panic handler below would not compile.

#![no_std]

use core::alloc::{GlobalAlloc, Layout};

use geo_datum::{Convention, Helmert, HelmertParameters};
use geo_ellipsoid::{Angle, Ellipsoid, Geodetic, Metres, TopocentricFrame};
use geo_proj::{Origin, TransverseMercator};

/// A receiver keeps these among its settings. Angles are degrees, and lengths metres.
#[repr(C)]
pub struct Settings {
    semi_major_axis: f64,
    inverse_flattening: f64,
    /// Of the base station, or of the grid's origin.
    latitude: f64,
    longitude: f64,
    height: f64,
    scale: f64,
    false_origin: [f64; 2],
    /// Metres, arc-seconds and ppm, for the position vector.
    translation: [f64; 3],
    rotation: [f64; 3],
    scale_difference: f64,
}

impl Settings {
    fn ellipsoid(&self) -> Option<Ellipsoid> {
        Ellipsoid::from_inverse_flattening(Metres(self.semi_major_axis), self.inverse_flattening)
            .ok()
    }
}

/// Replaces the point, or tells that it cannot be converted.
fn in_place(point: &mut [f64; 3], convert: impl FnOnce([f64; 3]) -> Option<[f64; 3]>) -> bool {
    convert(*point).map(|result| *point = result).is_some()
}

/// Longitude, latitude and height to X, Y, Z.
#[unsafe(no_mangle)]
pub extern "C" fn to_ecef(settings: &Settings, point: &mut [f64; 3]) -> bool {
    in_place(point, |fix| {
        let fix = Geodetic::from_lon_lat_height(fix).ok()?;
        Some(settings.ellipsoid()?.to_cartesian(fix).into())
    })
}

/// X, Y, Z to east, north and up from the base station.
#[unsafe(no_mangle)]
pub extern "C" fn to_enu(settings: &Settings, point: &mut [f64; 3]) -> bool {
    in_place(point, |rover| {
        let base = Geodetic::from_degrees(settings.latitude, settings.longitude, settings.height);
        let frame = TopocentricFrame::new(settings.ellipsoid()?, base.ok()?);
        frame.forward(rover.into()).ok().map(Into::into)
    })
}

/// X, Y, Z to another datum.
#[unsafe(no_mangle)]
pub extern "C" fn shift(settings: &Settings, point: &mut [f64; 3]) -> bool {
    let parameters = HelmertParameters::from_published(
        Convention::PositionVector,
        settings.translation,
        settings.rotation,
        settings.scale_difference,
    );
    in_place(point, |given| {
        Some(
            Helmert::exact(parameters)
                .ok()?
                .forward(given.into())
                .into(),
        )
    })
}

/// Longitude, latitude and height to a transverse Mercator grid.
#[unsafe(no_mangle)]
pub extern "C" fn to_grid(settings: &Settings, point: &mut [f64; 3]) -> bool {
    let [latitude, longitude] = [settings.latitude, settings.longitude].map(Angle::from_degrees);
    let [east, north] = settings.false_origin.map(Metres);
    let origin = Origin::new(latitude, longitude)
        .with_scale(settings.scale)
        .with_false_origin(east, north);
    in_place(point, |fix| {
        let grid = TransverseMercator::new(settings.ellipsoid()?, origin).ok()?;
        grid.forward(Geodetic::from_lon_lat_height(fix).ok()?)
            .ok()
            .map(Into::into)
    })
}

/// The crates link `alloc` for the list of a batch's bad points. Single points never allocate.
struct NoHeap;

#[global_allocator]
static HEAP: NoHeap = NoHeap;

// SAFETY: an allocator may always fail.
unsafe impl GlobalAlloc for NoHeap {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}
