//! What PROJ and MapInfo call ellipsoids, units, meridians and datums.

use geo_ellipsoid::Metres;

use crate::system::definition::{Figure, Unit};

/// PROJ's name, MapInfo's numbers, the full name, a, and 1/f (or b, where that defines it).
type EllipsoidRow = (&'static str, &'static [u32], &'static str, f64, f64);

#[rustfmt::skip]
const ELLIPSOIDS: &[EllipsoidRow] = &[
    ("WGS84", &[28], "WGS 84", 6378137.0, 298.257223563),
    ("GRS80", &[0], "GRS 1980", 6378137.0, 298.257222101),
    ("krass", &[3], "Krassowsky 1940", 6378245.0, 298.3),
    ("GSK2011", &[56], "GSK-2011", 6378136.5, 298.2564151),
    ("PZ90", &[57], "PZ-90", 6378136.0, 298.25784),
    ("", &[52], "PZ-90", 6378136.0, 298.257839303),
    ("intl", &[4, 5], "International 1924", 6378388.0, 297.0),
    ("bessel", &[10], "Bessel 1841", 6377397.155, 299.1528128),
    ("bess_nam", &[14], "Bessel Namibia", 6377483.865, 299.1528128),
    ("", &[35], "Bessel Modified", 6377492.0176, 299.15281),
    ("airy", &[9], "Airy 1830", 6377563.396, 299.3249646),
    ("mod_airy", &[], "Airy Modified 1849", 6377340.189, 6356034.446),
    ("", &[13], "Airy Modified 1849", 6377340.189, 299.3249646),
    ("", &[36], "Clarke 1858", 6378293.639, 294.26068),
    ("clrk66", &[7], "Clarke 1866", 6378206.4, 6356583.8),
    ("", &[8], "Clarke 1866 Michigan", 6378450.047484481, 294.9786982),
    ("clrk80", &[], "Clarke 1880 (modified)", 6378249.145, 293.4663),
    ("", &[6], "Clarke 1880 (RGS)", 6378249.145, 293.465),
    ("clrk80ign", &[30], "Clarke 1880 (IGN)", 6378249.2, 6356515.0),
    ("", &[15], "Clarke 1880 (Arc)", 6378249.145326, 293.4663076),
    ("", &[16], "Clarke 1880 (Merchich)", 6378249.2, 293.46598),
    ("", &[37], "Clarke 1880 (Jamaica)", 6378249.136, 293.46631),
    ("", &[38], "Clarke 1880 (Palestine)", 6378300.79, 293.46623),
    ("aust_SA", &[2, 24], "Australian National and South American 1969", 6378160.0, 298.25),
    ("GRS67", &[21], "GRS 1967", 6378160.0, 298.247167427),
    ("", &[41], "Indonesian National", 6378160.0, 298.247),
    ("evrst30", &[11], "Everest 1830", 6377276.345, 300.8017),
    ("evrst48", &[17, 48], "Everest 1948", 6377304.063, 300.8017),
    ("evrst56", &[], "Everest 1956", 6377301.243, 300.8017),
    ("", &[40], "Everest (India 1956)", 6377301.243, 300.80174),
    ("evrst69", &[], "Everest 1969", 6377295.664, 300.8017),
    ("evrstSS", &[39], "Everest (Sabah and Sarawak)", 6377298.556, 300.8017),
    ("", &[50], "Everest (Pakistan)", 6377309.613, 300.8017),
    ("fschr60", &[18], "Fischer 1960", 6378166.0, 298.3),
    ("fschr60m", &[19], "Fischer 1960 (modified)", 6378155.0, 298.3),
    ("fschr68", &[20], "Fischer 1968", 6378150.0, 298.3),
    ("helmert", &[22], "Helmert 1906", 6378200.0, 298.3),
    ("hough", &[23], "Hough 1960", 6378270.0, 297.0),
    ("", &[25], "War Office", 6378300.583, 296.0),
    ("WGS60", &[26], "WGS 60", 6378165.0, 298.3),
    ("WGS66", &[27], "WGS 66", 6378145.0, 298.25),
    ("WGS72", &[1, 43], "WGS 72", 6378135.0, 298.26),
    ("NWL9D", &[42], "NWL 9D", 6378145.0, 298.25),
    ("MERIT", &[32], "MERIT 1983", 6378137.0, 298.257),
    ("SGS85", &[], "Soviet Geodetic System 85", 6378136.0, 298.257),
    ("IAU76", &[], "IAU 1976", 6378140.0, 298.257),
    ("", &[31], "IAG 1975", 6378140.0, 298.257222),
    ("", &[44], "OSU86F", 6378136.2, 298.25722),
    ("", &[45], "OSU91A", 6378136.3, 298.25722),
    ("", &[51], "Average Terrestrial System 1977", 6378135.0, 298.257),
    ("APL4.9", &[], "Applied Physics 1965", 6378137.0, 298.25),
    ("andrae", &[], "Andrae 1876", 6377104.43, 300.0),
    ("danish", &[], "Danish 1876", 6377019.2563, 300.0),
    ("CPM", &[], "Commission des Poids et Mesures 1799", 6375738.7, 334.29),
    ("delmbr", &[], "Delambre 1810", 6376428.0, 311.5),
    ("engelis", &[], "Engelis 1985", 6378136.05, 298.2566),
    ("kaula", &[], "Kaula 1961", 6378163.0, 298.24),
    ("lerch", &[], "Lerch 1979", 6378139.0, 298.257),
    ("mprts", &[], "Maupertuis 1738", 6397300.0, 191.0),
    ("new_intl", &[], "New International 1967", 6378157.5, 6356772.2),
    ("", &[33], "New International 1967", 6378157.5, 298.25),
    ("plessis", &[], "Plessis 1817", 6376523.0, 6355863.0),
    ("", &[46], "Plessis 1817", 6376523.0, 308.64),
    ("SEasia", &[], "Southeast Asia", 6378155.0, 6356773.3205),
    ("", &[47], "Struve 1860", 6378297.0, 294.73),
    ("walbeck", &[], "Walbeck", 6376896.0, 6355834.8467),
    ("", &[34], "Walbeck", 6376896.0, 302.78),
    ("", &[49], "Irish (WOFO)", 6377542.178, 299.325),
    ("sphere", &[12], "sphere", 6370997.0, 0.0),
];

/// Each ellipsoid with its PROJ name (empty if it has none) and its MapInfo numbers.
pub(crate) fn ellipsoids() -> impl Iterator<Item = (&'static str, &'static [u32], Figure)> {
    ELLIPSOIDS.iter().map(|&(proj, mapinfo, name, a, shape)| {
        let build = if shape > LEAST_AXIS {
            Figure::from_axes
        } else {
            Figure::new
        };
        (proj, mapinfo, build(name, a, shape))
    })
}

/// A greater number in the last column is a semi-minor axis, and no inverse flattening.
const LEAST_AXIS: f64 = 1e6;
/// Every format keeps 13 digits of a unit's length.
const SAME_LENGTH: f64 = 1e-12;
/// Programs round a prime meridian to these degrees, about a millimetre.
pub(crate) const ROUNDED_MERIDIAN: f64 = 1e-8;

const US_FOOT: f64 = Metres::US_SURVEY_FOOT.0;

/// A unit's name in PROJ, its name and number in MapInfo, its full name, and its length.
type UnitRow = (&'static str, Option<(&'static str, u32)>, &'static str, f64);

#[rustfmt::skip]
const UNITS: &[UnitRow] = &[
    ("m", Some(("m", 7)), "metre", 1.0),
    ("ft", Some(("ft", 3)), "foot", Metres::FOOT.0),
    ("us-ft", Some(("survey ft", 8)), "US survey foot", US_FOOT),
    ("km", Some(("km", 1)), "kilometre", 1000.0),
    ("dm", None, "decimetre", 0.1),
    ("cm", Some(("cm", 6)), "centimetre", 0.01),
    ("mm", Some(("mm", 5)), "millimetre", 0.001),
    ("in", Some(("in", 2)), "inch", 0.0254),
    ("yd", Some(("yd", 4)), "yard", 0.9144),
    ("mi", Some(("mi", 0)), "statute mile", 1609.344),
    ("kmi", Some(("nmi", 9)), "nautical mile", 1852.0),
    ("fath", None, "fathom", 1.8288),
    ("ch", None, "chain", 20.1168),
    ("link", None, "link", 0.201168),
    ("us-in", None, "US survey inch", US_FOOT / 12.0),
    ("us-yd", None, "US survey yard", US_FOOT * 3.0),
    ("us-ch", Some(("ch", 31)), "US survey chain", US_FOOT * 66.0),
    ("us-mi", None, "US survey mile", US_FOOT * 5280.0),
    ("", Some(("li", 30)), "US survey link", US_FOOT * 0.66),
    ("", Some(("rd", 32)), "US survey rod", US_FOOT * 16.5),
    ("ind-ft", None, "Indian foot (1937)", 0.30479841),
    ("ind-yd", None, "Indian yard (1937)", 0.91439523),
    ("ind-ch", None, "Indian chain (1937)", 20.11669506),
];

/// A unit of length with its other names.
pub(crate) struct KnownUnit {
    pub(crate) unit: Unit,
    /// Empty if PROJ has no name for it.
    pub(crate) proj: &'static str,
    pub(crate) mapinfo: Option<(&'static str, u32)>,
}

pub(crate) fn units() -> impl Iterator<Item = KnownUnit> {
    UNITS
        .iter()
        .map(|&(proj, mapinfo, name, metres)| KnownUnit {
            unit: Unit::new(name, metres),
            proj,
            mapinfo,
        })
}

/// The unit that has this length, to the 13 digits that every format keeps.
pub(crate) fn unit_of_length(metres: f64) -> Option<KnownUnit> {
    units().find(|known| (known.unit.metres / metres - 1.0).abs() < SAME_LENGTH)
}

/// The known unit of this length, or else a new one of this name.
pub(crate) fn unit(name: &str, metres: f64) -> Unit {
    unit_of_length(metres).map_or_else(|| Unit::new(name, metres), |known| known.unit)
}

const fn sexagesimal(degrees: f64, minutes: f64, seconds: f64) -> f64 {
    (degrees * 3600.0 + minutes * 60.0 + seconds) / 3600.0
}

/// Prime meridians under PROJ's names, in degrees east of Greenwich.
pub(crate) const MERIDIANS: &[(&str, f64)] = &[
    ("Greenwich", 0.0),
    ("Athens", sexagesimal(23.0, 42.0, 58.815)),
    ("Bern", sexagesimal(7.0, 26.0, 22.5)),
    ("Bogota", -sexagesimal(74.0, 4.0, 51.3)),
    ("Brussels", sexagesimal(4.0, 22.0, 4.71)),
    ("Copenhagen", sexagesimal(12.0, 34.0, 40.35)),
    ("Ferro", -sexagesimal(17.0, 40.0, 0.0)),
    ("Jakarta", sexagesimal(106.0, 48.0, 27.79)),
    ("Lisbon", -sexagesimal(9.0, 7.0, 54.862)),
    ("Madrid", -sexagesimal(3.0, 41.0, 16.58)),
    ("Oslo", sexagesimal(10.0, 43.0, 22.5)),
    ("Paris", sexagesimal(2.0, 20.0, 14.025)),
    ("Rome", sexagesimal(12.0, 27.0, 8.4)),
    ("Stockholm", sexagesimal(18.0, 3.0, 29.8)),
];

/// The named meridian of which `degrees` is a rounding.
pub(crate) fn meridian_near(degrees: f64) -> Option<(&'static str, f64)> {
    MERIDIANS
        .iter()
        .copied()
        .find(|(_, exact)| (exact - degrees).abs() < ROUNDED_MERIDIAN)
}

/// The values of `+datum`, with their EPSG datums.
pub const PROJ_DATUMS: &[(&str, u32)] = &[
    ("WGS84", 6326),
    ("NAD83", 6269),
    ("NAD27", 6267),
    ("GGRS87", 6121),
    ("OSGB36", 6277),
    ("carthage", 6223),
    ("hermannskogel", 6312),
    ("ire65", 6299),
    ("nzgd49", 6272),
    ("potsdam", 6314),
];

/// MapInfo's datum numbers, with their EPSG datums. The first number for a datum is written.
#[rustfmt::skip]
pub(crate) const MAPINFO_DATUMS: &[(u32, u32)] = &[
    (1, 6201), (2, 6205), (3, 6204), (6, 6210), (12, 6202), (13, 6203), (15, 6216), (16, 6218),
    (17, 6221), (23, 6224), (24, 6225), (25, 6211), (28, 6230), (29, 6668), (31, 6272), (34, 6675),
    (37, 6658), (39, 6236), (42, 6299), (45, 6244), (47, 6245), (49, 6251), (50, 6253), (52, 6256),
    (54, 6262), (57, 6263), (62, 6267), (63, 6267), (66, 6267), (72, 6267), (74, 6269), (76, 6229),
    (77, 6135), (79, 6277), (82, 6248), (83, 6139), (87, 6265), (90, 6292), (91, 6293), (92, 6618),
    (97, 6301), (102, 6760), (103, 6322), (104, 6326), (105, 6309), (106, 6311), (107, 6275),
    (108, 6231), (109, 6289), (110, 6313), (112, 6124), (113, 6207), (114, 6274), (115, 6258),
    (116, 6283), (117, 6167), (128, 6312), (130, 6239), (131, 6131), (132, 6240), (136, 6250),
    (139, 6307), (150, 6148), (151, 6122), (152, 6612), (153, 6121), (154, 6214), (155, 6754),
    (158, 6150), (1000, 6314), (1013, 6284), (1001, 6284), (1002, 6807), (1003, 6149), (1004, 6237),
    (1006, 6203), (1007, 6202), (1008, 6202), (1009, 6202), (1010, 6272), (1011, 6124),
    (1012, 6740), (1014, 6200), (1015, 6301), (1016, 6123), (1017, 6610), (1019, 6313),
    (1023, 6237), (1028, 1168),
];
