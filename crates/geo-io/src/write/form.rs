//! What every format is told of the points that it writes.

use geo_ellipsoid::HeightKind;

use crate::block::Block;
use crate::named::HeightLabel;
use crate::options::Columns;
use crate::system::CoordinateKind;
use crate::text::angle::{AngleFormat, DEGREES_IN_A_GRAD};
use crate::text::fixed::push_fixed;
use crate::unit::LengthUnit;

/// The fields are those that [`WriteOptions`](crate::WriteOptions) sets.
#[derive(Debug, Clone)]
pub(crate) struct Form {
    pub(crate) kind: CoordinateKind,
    pub(crate) decimals: usize,
    pub(crate) angles: AngleFormat,
    pub(crate) always_third: bool,
    pub(crate) added: Vec<String>,
    pub(crate) columns: Option<Columns>,
    pub(crate) has_header: bool,
    /// In a run, `None` means that there are no heights.
    pub(crate) height_kind: Option<HeightKind>,
    pub(crate) other_height_unit: Option<LengthUnit>,
    pub(crate) epsg_code: Option<u32>,
    pub(crate) vertical_epsg_code: Option<u32>,
    pub(crate) wkt: Option<String>,
    pub(crate) geotiff_keys: Option<Vec<(u16, u16)>>,
    /// The metres in the system's unit of positions, and in that of heights.
    pub(crate) system_units: [f64; 2],
    /// Whether those are known, and not only the default.
    pub(crate) has_units: bool,
    pub(crate) system_in_grads: bool,
    pub(crate) is_north_first_in_gis: bool,
}

impl Form {
    pub(super) fn new(kind: CoordinateKind) -> Self {
        Self {
            kind,
            decimals: 4,
            angles: AngleFormat::Decimal,
            always_third: false,
            added: Vec::new(),
            columns: None,
            has_header: true,
            height_kind: None,
            other_height_unit: None,
            epsg_code: None,
            vertical_epsg_code: None,
            wkt: None,
            geotiff_keys: None,
            system_units: [1.0; 2],
            has_units: false,
            system_in_grads: false,
            is_north_first_in_gis: false,
        }
    }

    /// Gives transformed points the axes that a cloud or a GIS file has in their system.
    pub(super) fn put_on_gis_axes(&self, block: &mut Block) {
        if self.is_north_first_in_gis {
            block.coordinates.swap(0, 1);
        }
        if self.system_in_grads {
            block.coordinates[..2]
                .iter_mut()
                .flatten()
                .for_each(|angle| *angle /= DEGREES_IN_A_GRAD);
        }
    }

    /// The comments that name the system where a format has no place for it.
    pub(crate) fn labels(&self) -> impl Iterator<Item = String> {
        let codes = self.epsg_code.map(|code| (code, self.vertical_epsg_code));
        let system = codes.map(|(code, vertical)| {
            format!(
                "crs EPSG:{code}{}",
                vertical.map_or(String::new(), |code| format!("+{code}"))
            )
        });
        let heights = match self.height_kind {
            Some(HeightKind::InVerticalSystem)
                if codes.is_none_or(|(_, vertical)| vertical.is_none()) =>
            {
                Some(HeightLabel::Levelled)
            }
            kind => kind.and_then(HeightLabel::of),
        };
        system
            .into_iter()
            .chain(heights.map(|label| format!("heights {label}")))
    }

    /// Two or three numbers with commas between them.
    pub(crate) fn push_position(&self, out: &mut Vec<u8>, point: [f64; 3], has_height: bool) {
        let plan_decimals = self.decimals
            + if self.kind == CoordinateKind::Geodetic {
                5
            } else {
                0
            };
        push_fixed(out, point[0], plan_decimals, b'.');
        out.push(b',');
        push_fixed(out, point[1], plan_decimals, b'.');
        if has_height || self.always_third {
            out.push(b',');
            push_fixed(out, point[2], self.decimals, b'.');
        }
    }
}
