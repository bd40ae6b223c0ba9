//! `cargo xtask peers` runs the exports through PROJ and GDAL themselves.

use geo_crs::Shift;
use geo_crs::fit::{ExportFormat, Solution};
use geo_datum::fit::Model;

use super::systems::{PULKOVO, between, shifted};
use super::{control, converted};
use crate::{MOSCOW_GK7, MOSCOW_WGS84, assert_near, check, crs};

fn fitted(model: Model, source: &str, target: &str, shift: [f64; 7], backwards: bool) -> Solution {
    let (source, target) = (crs(source), crs(target));
    let (given, known) = shifted(&source, &target, shift);
    let solution = if backwards {
        between(model, &target, &source).solve(control(&known, &given))
    } else {
        between(model, &source, &target).solve(control(&given, &known))
    };
    solution.unwrap()
}

/// Copying the exact matrix's angles would cost 5 cm here.
#[test]
fn towgs84_is_refitted_to_the_small_angle_matrix_from_either_end() {
    let (source, target) = (crs("sk42"), crs("wgs84"));
    let shift = [1243.7, 422.9, 241.7, 16.0, -18.7, 3.3, -48.8];
    let (given, known) = shifted(&source, &target, shift);
    for backwards in [false, true] {
        let export = fitted(Model::Helmert, "sk42", "wgs84", shift, backwards)
            .export(ExportFormat::Towgs84)
            .unwrap();
        let bound = crs(&format!("+proj=longlat +ellps=krass {}", export.text));
        let got = converted(
            &bound,
            &target,
            &Shift::select(&bound, &target, &[], None).unwrap(),
            &given,
        );
        let [got, known] = [&got, &known]
            .map(|points| converted(&target, &target.geocentric(), &Shift::none(), points));
        let misses = got
            .as_flattened()
            .iter()
            .zip(known.as_flattened())
            .map(|(a, b)| (a - b).abs());
        assert!(misses.fold(0.0, f64::max) < 1e-3 && export.loss.unwrap().0 < 1e-3);
        let assumed = export
            .notes
            .iter()
            .filter(|note| note.code() == geo_crs::Code::ExportAssumed);
        assert_eq!(assumed.count(), usize::from(backwards));
    }
}

#[test]
fn a_bound_system_gives_the_published_coordinates() {
    for model in [Model::Helmert, Model::MolodenskyBadekas, Model::Affine12] {
        let solution = fitted(model, "sk42/gk7", "wgs84", PULKOVO, false);
        assert_near(
            &crs("wgs84"),
            solution.forward(MOSCOW_GK7).unwrap(),
            MOSCOW_WGS84,
        );
        for format in [ExportFormat::Wkt2, ExportFormat::MapInfo] {
            check(
                &solution.export(format).unwrap().text,
                "wgs84",
                MOSCOW_GK7,
                MOSCOW_WGS84,
            );
        }
    }
}

#[test]
fn only_wgs84_and_its_equivalents_are_a_hub() {
    for (hub, is_taken) in [("etrs89", true), ("EPSG:7912", true), ("sk95", false)] {
        let export =
            fitted(Model::Helmert, "sk42", hub, PULKOVO, false).export(ExportFormat::Towgs84);
        assert_eq!(
            export.is_ok_and(|export| export.notes[0].to_string().contains("taken to be WGS 84")),
            is_taken,
            "{hub}"
        );
    }
}

#[test]
fn a_derived_grid_has_a_base_that_proj_cannot_mistake_or_round() {
    let solution = fitted(Model::Rigid2d, "sk42/gk7", "wgs84/utm37n", PULKOVO, false);
    let text = solution.export(ExportFormat::Wkt2).unwrap().text;
    assert!(text.contains(r#"BASEPROJCRS["Base projection""#), "{text}");
    let (_, rest) = text.split_once(r#""False northing","#).unwrap();
    let false_northing: f64 = rest.split(',').next().unwrap().parse().unwrap();
    assert!((false_northing + solution.record().centroid[1]).abs() <= 5e3);
}
