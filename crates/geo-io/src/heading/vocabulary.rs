//! The words of column names. Each list has its words in order of preference.

use super::meaning::{HeadingUnit, Meaning, Quantity};

pub(super) const MEANINGS: [(Meaning, &str); 13] = [
    (
        Meaning::Id,
        "id pointid ptid name pointname ptname point pt pnt station stationid stationname site siteid sitename marker mark \
         gcp gcpname label пункт имя название наименование точка имяпункта имяточки названиепункта названиеточки \
         наименованиепункта наименованиеточки назва назвапункту назваточки імя punkt punktname punktid nom nomdupoint \
         matricule nombre punto nome ponto naam punt nazwa bod nazev namn navn piste nimi pointnumber pointno ptno \
         номерпункта номерточки номерпункту noпункта noточки noпункту punktnummer punktnr pktnr pkt pnr nrpunktu \
         cislobodu puntnummer номер number no nr num numero numer nummer cislo noпп пп p ид",
    ),
    (Meaning::Coordinate(Quantity::X), "x"),
    (Meaning::Coordinate(Quantity::Y), "y"),
    (Meaning::Coordinate(Quantity::Z), "z"),
    (
        Meaning::Coordinate(Quantity::East),
        "e east easting eastings восток восточная схід східна rechtswert rechts ost ostwert est este leste oost wschod \
         vychod ostlig øst ita",
    ),
    (
        Meaning::Coordinate(Quantity::North),
        "n north northing northings север северная північ північна hochwert hoch nord nordwert norte noord połnoc sever \
         nordlig pohjoinen",
    ),
    (
        Meaning::Coordinate(Quantity::Height),
        "h hell hae ellh ellht ellheight height ht hgt высота висота hohe hoehe hauteur altura altezza hoogte wysokosc \
         vyska hojd høyde højde korkeus elevation elev el altitude alt altitud altitudine level rl up u отметка отм \
         відмітка позначка quota cota cote rzedna",
    ),
    (
        Meaning::Coordinate(Quantity::Latitude),
        "lat latitude b широта шир breite breitengrad latitud latitudine breedte breedtegraad szerokosc sirka leveys \
         phi φ ϕ",
    ),
    (
        Meaning::Coordinate(Quantity::Longitude),
        "lon longitude long lng l долгота долг довгота lange laenge langengrad longitud longitudine lengte lengtegraad \
         długosc delka pituus lambda lam λ",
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

pub(super) const UNITS: [(HeadingUnit, &str); 11] = [
    (
        HeadingUnit::Metres(1.0),
        "m metre metres meter meters метр метры метри",
    ),
    (HeadingUnit::Metres(1e-3), "mm"),
    (HeadingUnit::Metres(1e-2), "cm"),
    (HeadingUnit::Metres(1e3), "km"),
    (HeadingUnit::Feet, "ft feet foot usft ftus sft ift"),
    (
        HeadingUnit::Degrees(1.0),
        "deg degree degrees d dd dms dm grad degres grados gradi град градусы градуси гр г гг",
    ),
    (HeadingUnit::Degrees(0.9), "gon grads"),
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
    decimal dec геодезическая геодезична эллипсоидальная in us survey";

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
