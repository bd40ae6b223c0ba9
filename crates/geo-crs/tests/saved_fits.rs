//! The FIT.json files of earlier releases, as they are and damaged.
#![cfg(all(feature = "fit", feature = "serde"))]

use std::path::PathBuf;

use geo_crs::CrsKind;
use geo_crs::fit::{ExportFormat, Solution, SolutionError};
use geo_datum::fit::Model;
use serde_json::Value;

struct Saved {
    name: String,
    text: String,
    source: [f64; 3],
    /// By PROJ.
    target: [f64; 3],
}

fn folder() -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../testdata/fits"]
        .iter()
        .collect()
}

fn read(file: &str) -> String {
    std::fs::read_to_string(folder().join(file)).unwrap()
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
        }
    };
    read("expected.csv").lines().skip(1).map(row).collect()
}

impl Saved {
    fn solution(&self) -> Solution {
        Solution::from_json(&self.text).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }

    fn value(&self) -> Value {
        serde_json::from_str(&self.text).unwrap()
    }

    /// Whether the solution gives PROJ's coordinates both ways, within a tolerance in metres.
    fn is_matched_by(&self, solution: &Solution, tolerance: f64) -> bool {
        let original = self.solution();
        let record = original.record();
        let ways = [
            (
                solution.forward(self.source),
                self.target,
                &record.target_crs,
            ),
            (
                solution.inverse(self.target),
                self.source,
                &record.source_crs,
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
        .chain(["site", "tmerc", "lcc"])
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

/// A later release may add to a file.
#[test]
fn reading_and_writing_loses_nothing() {
    for fit in saved() {
        let mut bytes = Vec::new();
        fit.solution().write_json(&mut bytes).unwrap();
        let (before, after) = (
            fit.value(),
            serde_json::from_slice::<Value>(&bytes).unwrap(),
        );
        for pointer in pointers(&before, "") {
            let (old, new) = (before.pointer(&pointer).unwrap(), after.pointer(&pointer));
            let is_kept = if old.is_object() || old.is_array() {
                new.is_some()
            } else {
                new == Some(old)
            };
            assert!(is_kept, "{}{pointer}", fit.name);
        }
    }
}

#[test]
fn sorted_keys_unknown_keys_and_a_byte_order_mark_change_nothing() {
    for fit in saved() {
        let mut value = fit.value();
        value["comment"] = "checked".into();
        value.sort_all_objects();
        let marked = Solution::from_json(&format!("\u{feff}{value:#}")).unwrap();
        assert_eq!(marked.record(), fit.solution().record());
        assert_eq!(
            serde_json::from_value::<Solution>(value).unwrap().record(),
            marked.record()
        );
    }
}

#[test]
fn a_newer_version_is_refused_whatever_it_holds() {
    let newer = Solution::from_json(r#"{"format": "geodatum-fit", "version": 3, "model": {}}"#);
    assert!(matches!(newer, Err(SolutionError::NewerVersion(3))));
    let text = read("helmert.json").replace(r#""version": 1"#, r#""version": 3"#);
    assert!(serde_json::from_str::<Solution>(&text).is_err());
}

#[test]
fn an_unknown_step_or_model_is_refused_by_name() {
    let helmert: Value = serde_json::from_str(&read("helmert.json")).unwrap();
    let mut value = helmert.clone();
    value["version"] = 2.into();
    assert!(matches!(
        Solution::from_json(&value.to_string()),
        Err(SolutionError::Damaged(_))
    ));
    value["steps"] = serde_json::json!({"warp": {"strength": 3}});
    let refusal = Solution::from_json(&value.to_string());
    assert!(matches!(refusal, Err(SolutionError::UnknownStep(name)) if name == "warp"));
    assert!(serde_json::from_value::<Solution>(value).is_err());

    let mut value = helmert;
    value["model"] = "cubic".into();
    let refusal = Solution::from_json(&value.to_string());
    assert!(matches!(refusal, Err(SolutionError::UnknownModel(name)) if name == "cubic"));
}

#[test]
fn codes_stay_with_their_warnings_in_a_file_that_had_none() {
    let mut solution = Solution::from_json(&read("mirrored.json")).unwrap();
    solution.add_coded_warning("late-point", "a point came late");
    let again: Solution = serde_json::from_value(serde_json::to_value(&solution).unwrap()).unwrap();
    let warnings: Vec<_> = again.coded_warnings().collect();
    assert_eq!(warnings[0].0, "fit-warning");
    assert_eq!(warnings.last(), Some(&("late-point", "a point came late")));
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
            assert!(
                Solution::from_json(&value.to_string()).is_err(),
                "{}{pointer}",
                fit.name
            );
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
        let original = fit.value();
        let is_bulk = |pointer: &String| {
            ["/points/", "/covariance/", "/uncertainty/"]
                .iter()
                .any(|start| pointer.starts_with(start))
        };
        for pointer in pointers(&original, "")
            .into_iter()
            .filter(|pointer| !is_bulk(pointer))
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
                let loaded = Solution::from_json(&value.to_string()).ok();
                assert!(
                    loaded.is_none_or(|solution| fit.is_matched_by(&solution, 1e-4)),
                    "{}{pointer}",
                    fit.name
                );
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
    let places: Vec<_> = saved.iter().map(|fit| pointers(&fit.value(), "")).collect();
    for round in 0..1_500 {
        let (fit, places) = (&saved[round % saved.len()], &places[round % saved.len()]);
        let mut value = fit.value();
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
        let Ok(solution) = Solution::from_json(&String::from_utf8_lossy(&bytes)) else {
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
