//! The FIT.json files of earlier releases, as they are and damaged.
#![cfg(all(feature = "fit", feature = "serde"))]

use std::cell::OnceCell;
use std::path::PathBuf;

use geo_crs::fit::{ExportFormat, Solution, SolutionError};
use geo_crs::{Code, CrsKind, GridFolders};
use geo_datum::fit::Model;
use serde_json::Value;

struct Saved {
    name: String,
    text: String,
    source: [f64; 3],
    /// By PROJ.
    target: [f64; 3],
    original: OnceCell<Solution>,
}

fn folder() -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../testdata/fits"]
        .iter()
        .collect()
}

fn read(file: &str) -> String {
    std::fs::read_to_string(folder().join(file)).unwrap()
}

/// Reads a text as if it lay among the files.
fn load(text: &str) -> Result<Solution, SolutionError> {
    Solution::from_json(text, Some(&folder().join("fit.json")), &GridFolders::new())
}

fn written(solution: &Solution) -> Value {
    let mut bytes = Vec::new();
    solution
        .write_json(&mut bytes, Some(&folder().join("fit.json")))
        .unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

fn saved() -> Vec<Saved> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        let point = |first: usize| [0, 1, 2].map(|axis| cells[first + axis].parse().unwrap());
        Saved {
            name: cells[0].into(),
            text: read(&format!("{}.json", cells[0])),
            source: point(1),
            target: point(4),
            original: OnceCell::new(),
        }
    };
    read("expected.csv").lines().skip(1).map(row).collect()
}

impl Saved {
    fn solution(&self) -> Solution {
        load(&self.text).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }

    fn value(&self) -> Value {
        serde_json::from_str(&self.text).unwrap()
    }

    /// Whether the solution gives PROJ's coordinates both ways, within a tolerance in metres.
    fn is_matched_by(&self, solution: &Solution, tolerance: f64) -> bool {
        let record = self.original.get_or_init(|| self.solution()).outline();
        let ways = [
            (
                solution.forward(self.source),
                self.target,
                &record.sides[1].crs,
            ),
            (
                solution.inverse(self.target),
                self.source,
                &record.sides[0].crs,
            ),
        ];
        ways.into_iter().all(|(got, wanted, crs)| {
            let is_degrees = crs
                .as_ref()
                .is_some_and(|crs| crs.kind() == CrsKind::Geographic);
            let metres = if is_degrees {
                [111e3, 111e3, 1.0]
            } else {
                [1.0; 3]
            };
            got.is_ok_and(|got| {
                (0..3).all(|axis| (got[axis] - wanted[axis]).abs() * metres[axis] <= tolerance)
            })
        })
    }
}

/// The JSON pointer of every value, nested ones too.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(map) => map
            .iter()
            .map(|(key, child)| (format!("{at}/{key}"), child))
            .collect(),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .map(|(index, child)| (format!("{at}/{index}"), child))
            .collect(),
        _ => Vec::new(),
    };
    children
        .into_iter()
        .flat_map(|(pointer, child)| [pointers(child, &pointer), vec![pointer]].concat())
        .collect()
}

#[test]
fn every_file_and_every_model_is_covered() {
    let saved = saved();
    let files = std::fs::read_dir(folder())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    assert_eq!(
        files
            .filter(|path| path
                .extension()
                .is_some_and(|extension| extension == "json"))
            .count(),
        saved.len()
    );
    for name in Model::ALL
        .iter()
        .map(|model| model.name())
        .chain(["site", "tmerc", "lcc", "heights"])
    {
        assert!(saved.iter().any(|fit| fit.name == name), "no {name}");
    }
}

#[test]
fn they_give_the_coordinates_of_proj() {
    for fit in saved() {
        assert!(fit.is_matched_by(&fit.solution(), 1e-6), "{}", fit.name);
    }
}

/// A later release may add to a file. The steps have been migrated, and the example is made anew.
#[test]
fn reading_and_writing_loses_nothing() {
    for fit in saved() {
        let (before, after) = (fit.value(), written(&fit.solution()));
        let is_migrated = |pointer: &String| {
            let renewed = [
                "/version",
                "/example/",
                "/steps/grid_unit",
                "/steps/ends",
                "/steps/readings",
            ];
            renewed.iter().any(|start| pointer.starts_with(start)) || pointer.ends_with("/path")
        };
        for pointer in pointers(&before, "")
            .into_iter()
            .filter(|pointer| !is_migrated(pointer))
        {
            let (old, new) = (before.pointer(&pointer).unwrap(), after.pointer(&pointer));
            let is_kept = if old.is_object() || old.is_array() {
                new.is_some()
            } else {
                new == Some(old)
            };
            assert!(is_kept, "{}{pointer}", fit.name);
        }
        let again = load(&after.to_string()).unwrap();
        assert_eq!(
            (again.record(), &after["version"]),
            (fit.solution().record(), &3.into())
        );
        assert!(fit.is_matched_by(&again, 1e-6), "{}", fit.name);
    }
}

#[test]
fn each_unit_of_an_older_file_moves_to_its_side() {
    let units = |name: &str| {
        load(&read(name))
            .unwrap()
            .outline()
            .sides
            .each_ref()
            .map(|side| side.unit.map(|unit| unit.0))
    };
    assert_eq!(units("feet.json"), [None, Some(0.3048)]);
    assert_eq!(units("site.json"), [None, Some(1.0)]);
    assert_eq!(units("millimetres.json"), [Some(0.001), None]);
    assert_eq!(units("helmert.json"), [None, None]);
    let columns = load(&read("millimetres.json")).unwrap().outline().sides[0]
        .reading
        .columns
        .clone();
    assert_eq!(columns.as_deref(), Some("id,y,x,z"));
}

#[test]
fn a_bad_fit_of_an_earlier_release_counts_as_accepted_and_a_new_one_does_not() {
    let mut old: Value = serde_json::from_str(&read("geoid.json")).unwrap();
    let mut new = written(&load(&old.to_string()).unwrap());
    (old["verdict"]["level"], new["verdict"]["level"]) = ("bad".into(), "bad".into());
    let accepted =
        [old, new].map(|file| load(&file.to_string()).unwrap().outline().verdict.accepted);
    assert_eq!(accepted, [true, false]);
}

#[test]
fn a_geoid_is_stored_by_a_path_from_the_fit_and_exported_by_its_name() {
    let solution = load(&read("geoid.json")).unwrap();
    let mut bytes = Vec::new();
    solution
        .write_json(&mut bytes, Some(&folder().join("../site/fit.json")))
        .unwrap();
    let file: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(
        file["steps"]["geoids"][0]["files"][0]["path"],
        "../fits/geoid.gtx"
    );
    assert!(
        solution
            .export(ExportFormat::Proj)
            .unwrap()
            .text
            .contains("+grids=geoid.gtx ")
    );
    let elsewhere = Solution::from_json(&file.to_string(), None, &GridFolders::new());
    assert_eq!(
        elsewhere.unwrap_err().diagnostic().code(),
        Code::GridMissing
    );
}

#[test]
fn sorted_keys_and_unknown_keys_change_nothing() {
    for fit in saved() {
        let mut value = fit.value();
        value["comment"] = "checked".into();
        value.sort_all_objects();
        assert_eq!(
            load(&format!("{value:#}")).unwrap().record(),
            fit.solution().record()
        );
    }
}

#[test]
fn a_newer_version_or_an_unknown_step_or_model_is_refused_by_name() {
    let refusal = |text: &str| load(text).unwrap_err().to_string();
    assert!(
        refusal(r#"{"format": "geodatum-fit", "version": 4, "model": {}}"#).contains("version 4")
    );
    for mut file in [
        serde_json::from_str(&read("feet.json")).unwrap(),
        written(&load(&read("feet.json")).unwrap()),
    ] {
        let mut warped: Value = file.clone();
        warped["steps"]["warp"] = 3.into();
        file["model"] = "cubic".into();
        assert!(
            refusal(&warped.to_string()).contains("`warp`")
                && refusal(&file.to_string()).contains("cubic")
        );
    }
}

#[test]
fn warnings_of_the_first_release_get_a_code() {
    let solution = load(&read("mirrored.json")).unwrap();
    assert_eq!(solution.outline().warnings[0].code(), Code::FitWarning);
}

#[test]
fn an_edited_parameter_is_refused() {
    for fit in saved() {
        let is_parameter = |pointer: &String| {
            (pointer.starts_with("/parameters") || pointer.starts_with("/other_convention"))
                && pointer.ends_with("/value")
        };
        for pointer in pointers(&fit.value(), "").into_iter().filter(is_parameter) {
            let mut value = fit.value();
            let number = value.pointer_mut(&pointer).unwrap();
            *number = (number.as_f64().unwrap() + 0.5).into();
            assert!(load(&value.to_string()).is_err(), "{}{pointer}", fit.name);
        }
    }
}

#[test]
fn no_single_edit_or_removal_moves_points_in_silence() {
    let chosen = [
        "systems",
        "site",
        "tmerc",
        "lcc",
        "mirrored",
        "molodensky-badekas",
    ];
    for fit in saved()
        .into_iter()
        .filter(|fit| chosen.contains(&fit.name.as_str()))
    {
        // Only the steps have changed since the older versions.
        for (original, part) in [(fit.value(), "/"), (written(&fit.solution()), "/steps")] {
            let is_bulk = |pointer: &String| {
                ["/points/", "/covariance/", "/uncertainty/"]
                    .iter()
                    .any(|start| pointer.starts_with(start))
            };
            for pointer in pointers(&original, "")
                .into_iter()
                .filter(|pointer| pointer.starts_with(part) && !is_bulk(pointer))
            {
                let [mut edited, mut removed] = [original.clone(), original.clone()];
                let old = edited.pointer_mut(&pointer).unwrap();
                *old = match &*old {
                    Value::Number(number) => (number.as_f64().unwrap() + 0.5).into(),
                    Value::Bool(flag) => (!flag).into(),
                    _ => Value::Null,
                };
                let (parent, key) = pointer.rsplit_once('/').unwrap();
                removed
                    .pointer_mut(parent)
                    .unwrap()
                    .as_object_mut()
                    .map(|map| map.remove(key));
                for value in [edited, removed] {
                    let loaded = load(&value.to_string()).ok();
                    assert!(
                        loaded.is_none_or(|solution| fit.is_matched_by(&solution, 1e-4)),
                        "{}{pointer}",
                        fit.name
                    );
                }
            }
        }
    }
}

#[test]
fn mutated_text_never_panics() {
    let pieces = [
        "0",
        "-1",
        "1e308",
        "-1e308",
        "1e-320",
        "null",
        "[]",
        "{}",
        "[[0]]",
        "\"\"",
        "true",
        "\"projected\"",
        "18446744073709551615",
    ];
    let (saved, mut rng, mut loaded) = (saved(), fastrand::Rng::with_seed(9), 0);
    let files = Vec::from_iter(
        saved
            .iter()
            .flat_map(|fit| [(fit, fit.value()), (fit, written(&fit.solution()))]),
    );
    let places: Vec<_> = files.iter().map(|file| pointers(&file.1, "")).collect();
    for round in 0..1_500 {
        let ((fit, mut value), places) = (
            files[round % files.len()].clone(),
            &places[round % files.len()],
        );
        for _ in 0..rng.usize(1..4) {
            if let Some(old) = value.pointer_mut(rng.choice(places).unwrap()) {
                *old = serde_json::from_str(rng.choice(pieces).unwrap()).unwrap();
            }
        }
        // Without its example, a file gets past the first defence.
        if rng.bool() {
            value["example"] = Value::Null;
        }
        let mut bytes = value.to_string().into_bytes();
        if rng.u8(..10) == 0 {
            let start = rng.usize(..bytes.len());
            bytes.drain(start..bytes.len().min(start + rng.usize(1..40)));
        }
        let Ok(solution) = load(&String::from_utf8_lossy(&bytes)) else {
            continue;
        };
        loaded += 1;
        let moved = [solution.forward(fit.source), solution.inverse(fit.target)];
        assert!(moved.into_iter().flatten().flatten().all(f64::is_finite));
        let _ = (
            solution.forward_sigmas(fit.source),
            solution.inverse_sigmas(fit.target),
        );
        let _ = solution.forward_batch_counting(&mut [fit.source]);
        for format in [
            ExportFormat::Proj,
            ExportFormat::Towgs84,
            ExportFormat::Wkt2,
            ExportFormat::MapInfo,
        ] {
            assert!(
                !solution
                    .export(format)
                    .is_ok_and(|export| export.text.contains("NaN"))
            );
        }
    }
    assert!(loaded > 100, "only {loaded} were read");
}
