use super::*;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "[", "]", "(", ")", ",", "\"", "“", "”", "+", "=", " ", "/", "-", "0", "90", "-90", "1e308", "1e-320", "nan", "inf",
    "99999999999", "é", "İ", "°", "\0", "d", "'", "AXIS[\"x\",UP]", "UNIT[\"u\",0]", "+lat_1=90", "+R=1", "+e=2",
    "+pm=", "+title=\"", "+to_meter=1/0", "+axis=", "TOWGS84[1,2,3]", "Bounds", "utm", "gk",
];

fn mutated(rng: &mut fastrand::Rng, text: &str) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..3) {
        let start = rng.usize(..=chars.len());
        let end = (start + rng.usize(..6)).min(chars.len());
        let piece = if rng.bool() {
            PIECES[rng.usize(..PIECES.len())]
        } else {
            ""
        };
        chars.splice(start..end, piece.chars());
    }
    chars.into_iter().collect()
}

#[test]
fn damaged_text_is_read_or_refused() {
    let bound = crs(MSK_PROJ).to_wkt().unwrap();
    let cone = crs("EPSG:27572");
    let (wkt, proj, mapinfo) = (
        cone.to_wkt().unwrap(),
        cone.to_proj().unwrap(),
        cone.to_mapinfo().unwrap(),
    );
    // Names are looked up by a scan, so these have fewer rounds.
    let seeds = [
        (ESRI_GK7, 200),
        ("sk42/gk7", 3),
        ("wgs84/utm37n", 3),
        ("EPSG:28407", 3),
    ];
    let seeds = seeds
        .into_iter()
        .chain([MSK_PROJ, MSK_MAPINFO, &bound, &wkt, &proj, &mapinfo].map(|text| (text, 600)));
    let mut rng = fastrand::Rng::with_seed(5);
    let (mut read, mut refused) = (0, 0);
    for (seed, rounds) in seeds {
        for _ in 0..rounds {
            let text = mutated(&mut rng, seed);
            match Crs::parse(&text) {
                Ok(system) => {
                    read += 1;
                    let _ = (
                        system.to_proj(),
                        system.to_mapinfo(),
                        system.is_plausible(MSK_POINT),
                    );
                    let again = system.to_wkt().map(|wkt| Crs::parse(&wkt));
                    assert!(!matches!(again, Ok(Err(_))), "{text}: {again:?}");
                    let pipeline = Pipeline::new(&system, &cone, &Shift::none()).unwrap();
                    assert!(
                        pipeline
                            .forward(MSK_POINT)
                            .into_iter()
                            .flatten()
                            .all(f64::is_finite),
                        "{text}"
                    );
                }
                Err(error) => {
                    refused += 1;
                    let message = error.to_string();
                    assert!(
                        message.contains("; ") && !message.contains(char::is_control),
                        "{message:?}"
                    );
                }
            }
        }
    }
    assert!(
        read > 300 && refused > 300,
        "{read} read and {refused} refused"
    );
}

#[test]
fn damaged_shifts_are_read_or_refused() {
    let (source, target) = (crs("sk42"), crs("wgs84"));
    let mut rng = fastrand::Rng::with_seed(5);
    for seed in [
        "EPSG:15844+1244",
        "coordinate-frame:23.57,-140.95,-79.8,0,-0.35,-0.79,-0.22",
        "position-vector:1mm,2,3,4urad,5urad,6urad,7ppb then inverse:same:6326,1309",
        "+inv +proj=helmert +x=1 +rz=2 +s=3 +exact +convention=position_vector",
    ] {
        for _ in 0..500 {
            if let Ok(shift) = Shift::parse(&mutated(&mut rng, seed), &source, &target, None) {
                let point = Pipeline::new(&source, &target, &shift)
                    .unwrap()
                    .forward(MOSCOW);
                assert!(point.into_iter().flatten().all(f64::is_finite), "{shift}");
            }
        }
    }
}
