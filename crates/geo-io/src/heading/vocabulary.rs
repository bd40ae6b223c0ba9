//! The words of column names. Each list has its words in order of preference.

use super::meaning::{HeadingUnit, Meaning, Quantity};
use crate::text::angle::DEGREES_IN_A_GRAD;
use crate::unit::LengthUnit;

pub(super) const MEANINGS: [(Meaning, &str); 13] = [
    (
        Meaning::Id,
        "id pointid ptid name pointname ptname point pt pnt station stationid stationname site siteid sitename marker mark \
         gcp gcpname label пункт имя название наименование точка имяпункта имяточки названиепункта названиеточки \
         наименованиепункта наименованиеточки назва назвапункту назваточки імя punkt punktname punktid nom nomdupoint \
         matricule nombre punto nome ponto naam punt nazwa bod nazev namn navn piste nimi pointnumber pointno ptno \
         номерпункта номерточки номерпункту noпункта noточки noпункту punktnummer punktnr pktnr pkt pnr nrpunktu \
         cislobodu puntnummer номер number no nr num numero numer nummer cislo noпп пп p ид 点名 点号 點名 點號 測点 測点名 점명",
    ),
    (Meaning::Coordinate(Quantity::X), "x"),
    (Meaning::Coordinate(Quantity::Y), "y"),
    (Meaning::Coordinate(Quantity::Z), "z"),
    (
        Meaning::Coordinate(Quantity::East),
        "e east easting eastings восток восточная схід східна rechtswert rechts ost ostwert est este leste oost wschod \
         vychod ostlig øst ita 东坐标 東坐標 东",
    ),
    (
        Meaning::Coordinate(Quantity::North),
        "n north northing northings север северная північ північна hochwert hoch nord nordwert norte noord połnoc sever \
         nordlig pohjoinen 北坐标 北坐標 北",
    ),
    (
        Meaning::Coordinate(Quantity::Height),
        "h hell hae ellh ellht ellheight height ht hgt высота висота hohe hoehe hauteur altura altezza hoogte wysokosc \
         vyska hojd høyde højde korkeus 高度 大地高 楕円体高 elevation elev ele elv el altitude alt altitud altitudine level rl up u отметка отм \
         відмітка позначка quota cota cote rzedna 高程 海拔 標高 표고",
    ),
    (
        Meaning::Coordinate(Quantity::Latitude),
        "lat latitude b широта шир breite breitengrad latitud latitudine breedte breedtegraad szerokosc sirka leveys \
         enlem 纬度 緯度 위도 phi φ ϕ",
    ),
    (
        Meaning::Coordinate(Quantity::Longitude),
        "lon longitude long lng l долгота долг довгота lange laenge langengrad longitud longitudine lengte lengtegraad \
         długosc delka pituus boylam 经度 經度 経度 경도 lambda lam λ",
    ),
    (
        Meaning::Sigma(None),
        "sigma sd std stdev stddev standarddeviation sig ско скп сигма standardabweichung ecarttype",
    ),
    (
        Meaning::Weight,
        "weight wt вес вага gewicht poids peso waga vaha",
    ),
    (Meaning::Enable, "enable"),
    (
        Meaning::Remark,
        "note notes code desc description comment remark remarks type class group date time epoch zone код описание \
         примечание тип дата время зона опис примітка",
    ),
];

/// What may stand before or after an axis to name its standard deviation.
pub(super) const SIGMA_PREFIXES: &str = "sigma stddev stdev std sig sd rms ско скп s m";
pub(super) const SIGMA_SUFFIXES: &str = "sigma stddev stdev std sd rms ско скп";

pub(super) const UNITS: [(HeadingUnit, &str); 16] = [
    (
        HeadingUnit::Length(LengthUnit::Metre),
        "m metre metres meter meters метр метры метри 米",
    ),
    (
        HeadingUnit::Length(LengthUnit::Millimetre),
        "mm millimetre millimetres millimeter millimeters",
    ),
    (
        HeadingUnit::Length(LengthUnit::Centimetre),
        "cm centimetre centimetres centimeter centimeters",
    ),
    (
        HeadingUnit::Length(LengthUnit::Kilometre),
        "km kilometre kilometres kilometer kilometers",
    ),
    (
        HeadingUnit::Length(LengthUnit::UsSurveyFoot),
        "usft ftus sft usfeet usfoot ussf ussft",
    ),
    (HeadingUnit::Length(LengthUnit::Foot), "ift intft intlft"),
    (HeadingUnit::Feet, "ft feet foot"),
    (
        HeadingUnit::OtherLength,
        "yd yds yard yards links chains inch inches",
    ),
    (HeadingUnit::Grad, "grad grade"),
    (HeadingUnit::Nmea, "ddmm dddmm nmea"),
    (
        HeadingUnit::Degrees(1.0),
        "deg degree degrees d dd dms dm degres grados gradi град градусы градуси гр г гг",
    ),
    (
        HeadingUnit::Degrees(DEGREES_IN_A_GRAD),
        "gon gons grads grades gradian gradians",
    ),
    (
        HeadingUnit::Degrees(180.0 / std::f64::consts::PI),
        "rad radian radians рад",
    ),
    (HeadingUnit::Minutes, "min minute minutes мин минуты хв"),
    (
        HeadingUnit::Seconds,
        "sec s second seconds sek сек с секунды",
    ),
    (
        HeadingUnit::Packed,
        "mmss ddmmss mmsss mmssss packed ммсс ггммсс ммссс ммсссс",
    ),
];

/// Words that add nothing to a coordinate's name.
pub(super) const QUALIFIERS: &str = "coord coords coordinate coordinates koordinate coordonnee coordenada координата \
    координаты координати коорд point pos position gps gnss wgs sk ск мск уск гск пз pz utm gk etrs itrf nad osgb grid \
    local ecef geocentric geodetic geo geographic geographische geograficzna ellipsoid ellipsoidal ellipsoidische ell \
    decimal dec геодезическая геодезична эллипсоидальная in us survey global cartesian ellip ellips ellps";

/// Words that make a height one above sea level.
pub(super) const ABOVE_SEA: &str =
    "ortho orthometric orthometrische orthometrique msl amsl asl navd ngvd nhn odn ahd normal";

/// Words for a height that surveyors use only for a levelled one.
pub(super) const LEVELLED: &str = "hohe hoehe hoogte wysokosc vyska hojd høyde højde korkeus";

/// Words among those for an elevation that say nothing of its surface.
pub(super) const UPWARD: [&str; 2] = ["up", "u"];

/// Words that a zone's number follows.
pub(super) const ZONE: &str = "zone zona зона fuso huso strefa streifen";

/// Words that say which foot is meant, beside the unit that they make of it.
pub(super) const FEET: [(&str, &str); 2] =
    [("us u s survey", "usft"), ("international intl int", "ift")];

/// The languages of these names call a degree "grad".
pub(super) const GRAD_IS_DEGREE: [&str; 6] =
    ["breite", "lange", "laenge", "bredde", "lengde", "latitudin"];

/// Parts of names that are heights, and of those that only sound so.
pub(super) const HEIGHT_PARTS: [&str; 2] = [
    "height elev altit hohe hoehe hgt ortho msl высот отмет 高",
    "ant pole rod instr target prism rms err sig std acc prec diff mask angle geoid sep",
];

/// Words that put a column on the source's side or the target's. QGIS has `mapX` and `sourceX` or `pixelX`.
pub(super) const SIDES: [&str; 2] = [
    "1 source src from old pixel исх",
    "2 target tgt dst dest to new map",
];

/// Names of a row that sums up the others.
pub(crate) const TOTALS: [&str; 8] = [
    "Total",
    "TOTAL",
    "total",
    "Totals",
    "Итого",
    "ИТОГО",
    "Всего",
    "Разом",
];

/// Names of a column that says what a control point is used for.
pub(crate) const USAGE: [&str; 6] = ["use", "usage", "used", "control", "pointtype", "type"];

/// The columns that tell when a point holds, and how it moves.
pub(crate) const MOTION: [&str; 17] = [
    "epoch",
    "validfrom",
    "validuntil",
    "vx",
    "vy",
    "vz",
    "ve",
    "vn",
    "vh",
    "vu",
    "svx",
    "svy",
    "svz",
    "sve",
    "svn",
    "svh",
    "svu",
];

/// The covariances of a point's coordinates.
pub(crate) const COVARIANCES: [&str; 3] = ["cxy", "cxz", "cyz"];
