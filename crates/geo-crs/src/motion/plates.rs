//! The plate motion models of the ITRF.

use crate::system::area::Bounds;

/// A model's name, the EPSG datum that it holds in, and each plate's rotation about X, Y and Z in
/// milliarc-seconds a year.
type Model = (&'static str, u32, &'static [(&'static str, [f64; 3])]);

/// Of Altamimi and others 2017 and 2023.
pub(super) const MODELS: [Model; 2] = [
    (
        "ITRF2014",
        1165,
        &[
            ("ANTA", [-0.248, -0.324, 0.675]),
            ("ARAB", [1.154, -0.136, 1.444]),
            ("AUST", [1.510, 1.182, 1.215]),
            ("EURA", [-0.085, -0.531, 0.770]),
            ("INDI", [1.154, -0.005, 1.454]),
            ("NAZC", [-0.333, -1.544, 1.623]),
            ("NOAM", [0.024, -0.694, -0.063]),
            ("NUBI", [0.099, -0.614, 0.733]),
            ("PCFC", [-0.409, 1.047, -2.169]),
            ("SOAM", [-0.270, -0.301, -0.140]),
            ("SOMA", [-0.121, -0.794, 0.884]),
        ],
    ),
    (
        "ITRF2020",
        1322,
        &[
            ("AMUR", [-0.131, -0.551, 0.837]),
            ("ANTA", [-0.269, -0.312, 0.678]),
            ("ARAB", [1.129, -0.146, 1.438]),
            ("AUST", [1.487, 1.175, 1.223]),
            ("CARB", [0.207, -1.422, 0.726]),
            ("EURA", [-0.085, -0.519, 0.753]),
            ("INDI", [1.137, 0.013, 1.444]),
            ("NAZC", [-0.327, -1.561, 1.605]),
            ("NOAM", [0.045, -0.666, -0.098]),
            ("NUBI", [0.090, -0.585, 0.717]),
            ("PCFC", [-0.404, 1.021, -2.154]),
            ("SOAM", [-0.261, -0.282, -0.157]),
            ("SOMA", [-0.081, -0.719, 0.864]),
        ],
    ),
];

/// A plate's name, and a generous box around it. That catches a wrong name, but no plate boundary.
pub(super) fn described(plate: &str) -> (&'static str, Bounds) {
    let (name, [west, south, east, north]) = match plate {
        "AMUR" => ("Amur", [100, 28, 145, 60]),
        "ANTA" => ("Antarctic", [-180, -90, 180, -22]),
        "ARAB" => ("Arabian", [30, 9, 68, 41]),
        "AUST" => ("Australian", [63, -64, -170, 15]),
        "CARB" => ("Caribbean", [-95, 4, -54, 22]),
        "EURA" => ("Eurasian", [-49, -12, 172, 90]),
        "INDI" => ("Indian", [54, -11, 102, 39]),
        "NAZC" => ("Nazca", [-118, -49, -67, 10]),
        "NOAM" => ("North American", [120, 10, 8, 90]),
        "NUBI" => ("Nubian", [-49, -58, 46, 46]),
        "PCFC" => ("Pacific", [126, -68, -98, 63]),
        "SOAM" => ("South American", [-85, -64, 4, 22]),
        _ => ("Somali", [26, -56, 72, 18]),
    };
    let [west, south, east, north] = [west, south, east, north].map(f64::from);
    let bounds = Bounds {
        west,
        south,
        east,
        north,
    };
    (name, bounds)
}
