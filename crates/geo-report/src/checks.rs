//! Tests of the fit as a whole, and the comparisons of models and methods.

use geo_crs::fit::{FitModel, FitRecord, MethodTrial, Solution};
use geo_datum::Conformality;
use geo_datum::fit::{ClosingCheck, Estimate, Model};
use geo_diagnostic::{Message, Opt, message};
use geo_ellipsoid::Side;

use crate::digest::{Digest, norm};
use crate::section::Section;
use crate::table::{Table, counted, fixed, length_in, probability};

/// So many methods stand side by side.
const METHODS_ACROSS: usize = 5;

/// The small-angle matrix matters where it moves a point by this many metres.
const VISIBLE_COST: f64 = 1e-3;

/// The closing check matters where an axis misses by so many of its standard deviations, and by
/// this many metres.
const CLOSING_SIGMAS: f64 = 5.0;
const CLOSING_MISS: f64 = 1e-3;

/// With `all`, also the checks that say nothing new.
pub(crate) fn sections(solution: &Solution, digest: &Digest, all: bool) -> Vec<Section> {
    let record = solution.outline();
    let of_points = [
        point_tests(record, digest).filter(|_| digest.count > 0),
        global_test(record),
    ];
    let of_model = [
        small_angles(record, all),
        volume(record)
            .filter(|_| all || record.mirrored || !record.checks.method_trials.is_empty()),
        conformality(solution),
        ellipsoid(record),
        closing(record).filter(|_| all || fails_to_close(record)),
    ];
    let tests = Section {
        heading: "Tests and checks".into(),
        ..Section::default()
    }
    .remark(of_points.into_iter().flatten())
    .remark(scatters(record))
    .remark(of_model.into_iter().flatten());
    [
        Some(tests).filter(|tests| !tests.remarks.is_empty()),
        models(record),
        methods(record),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn point_tests(record: &FitRecord, digest: &Digest) -> Option<String> {
    let Digest {
        detectable,
        suspects,
        ..
    } = *digest;
    let Some(detectable) = detectable else {
        return Some("Blunders: there is too little redundancy to test any point.".into());
    };
    let found = if suspects == 0 {
        "no point in use is suspect".into()
    } else {
        format!("{} in use failed the test", counted(suspects, "point"))
    };
    Some(format!(
        "Blunders: {found}, at a false-alarm rate of {} for the whole fit. At the weakest point, an error of {} is found four times in five.",
        record.checks.alpha,
        length_in(record.report_unit(), detectable)
    ))
}

pub(crate) fn scatters(record: &FitRecord) -> Option<Message> {
    let scatter = record.checks.scatter?;
    let used = match (scatter.in_weights, scatter.in_covariance) {
        (true, _) => message!["The points are weighted and tested by these."],
        (false, true) => message![
            "The tests and the standard deviations allow for that; ",
            Opt::Sigma.set("estimate"),
            " also weights the points by it."
        ],
        (false, false) => message!["Each is tested against its own."],
    };
    let [plan, height] =
        [scatter.plan, scatter.height].map(|scatter| length_in(record.report_unit(), scatter.0));
    Some(message![
        "Scatter: {plan} in east or north, and {height} in height. ",
        used
    ])
}

pub(crate) fn global_test(record: &FitRecord) -> Option<String> {
    let test = record.checks.global_test?;
    let of = record.heights().map_or("", |_| " of the positions");
    let outcome = match test.p_value {
        p if p < record.checks.alpha / 2.0 => "are larger than the given standard deviations allow",
        p if p > 1.0 - record.checks.alpha / 2.0 => {
            "are smaller than the given standard deviations suggest"
        }
        _ => "agree with the given standard deviations",
    };
    Some(format!(
        "Global test{of}: χ² = {} with {} of freedom, p {}; the residuals {outcome}.",
        fixed(test.statistic, 2),
        counted(test.dof, "degree"),
        probability(test.p_value)
    ))
}

fn small_angles(record: &FitRecord, always: bool) -> Option<String> {
    let cost = record
        .checks
        .small_angle_cost
        .filter(|cost| always || cost.0 >= VISIBLE_COST)?;
    Some(format!(
        "Small-angle matrix: these parameters, typed into it, would move a control point by up to {}.",
        record.report_unit().exactly(cost.0, 4)
    ))
}

fn volume(record: &FitRecord) -> Option<String> {
    let q = record.checks.volume_ratio?;
    let reading = match (q < 0.0, record.mirrored) {
        (true, true) => "the systems are mirrored",
        (false, false) => "the systems have the same handedness",
        _ => "in so flat a network its sign means little",
    };
    Some(format!("Volume test: q = {}; {reading}.", fixed(q, 6)))
}

fn conformality(solution: &Solution) -> Option<String> {
    let matrix @ [[a, b, _], [c, d, _], _] = solution.linear_part().matrix();
    let found = match solution.outline().model {
        FitModel::Transformation(Model::Affine9 | Model::Affine12) => {
            Conformality::of(matrix).ok()?
        }
        FitModel::Transformation(Model::Affine2d) => {
            Conformality::of_plane([[a, b], [c, d]]).ok()?
        }
        _ => return None,
    };
    let scales: Vec<_> = found
        .principal_scales()
        .iter()
        .map(|&scale| fixed(scale, 9))
        .collect();
    Some(format!(
        "Conformality: the principal scales are {}, and an angle changes by up to {}″. The departure from the Hedrick–Ingold conditions is {:.2e}, and from those of Cauchy–Riemann {:.2e}.",
        scales.join(", "),
        fixed(found.angular_distortion().0.to_degrees() * 3600.0, 3),
        found.hedrick_ingold(),
        found.cauchy_riemann()
    ))
}

fn with_sigma(estimate: Estimate, decimals: usize) -> String {
    let sigma = estimate
        .sigma
        .map(|sigma| format!(" ± {}", fixed(sigma, decimals)))
        .unwrap_or_default();
    fixed(estimate.value, decimals) + &sigma
}

fn ellipsoid(record: &FitRecord) -> Option<String> {
    let found = record.checks.target_ellipsoid?;
    Some(format!(
        "Target ellipsoid: Δa = {} m and Δe² = {}, so a = {:.4} and b = {:.4}.",
        with_sigma(found.delta_a, 4),
        with_sigma(found.delta_e2, 12),
        found.ellipsoid.semi_major_axis(),
        found.ellipsoid.semi_minor_axis()
    ))
}

fn fails_to_close(record: &FitRecord) -> bool {
    let Some((crs, check)) = record.sides[Side::Target]
        .crs
        .as_ref()
        .zip(record.checks.closing_check)
    else {
        return false;
    };
    let known = crs.ellipsoid();
    let axes = [
        (check.semi_major_axis, known.semi_major_axis()),
        (check.semi_minor_axis, known.semi_minor_axis()),
    ];
    axes.iter().any(|(found, known)| {
        found.sigma.is_some_and(|sigma| {
            (found.value - known.0).abs() > (CLOSING_SIGMAS * sigma).max(CLOSING_MISS)
        })
    })
}

fn closing(record: &FitRecord) -> Option<String> {
    let known = record.sides[Side::Target].crs.as_ref()?.ellipsoid();
    let off = |check: ClosingCheck| {
        let less = |estimate: Estimate, known: f64| {
            with_sigma(
                Estimate::new(estimate.value - known, estimate.sigma, estimate.unit),
                3,
            )
        };
        format!(
            "{} m in a and {} m in b",
            less(check.semi_major_axis, known.semi_major_axis().0),
            less(check.semi_minor_axis, known.semi_minor_axis().0)
        )
    };
    Some(format!(
        "Closing check: with the target's heights taken off, the transformed points lie on an ellipsoid that differs from the target's by {}. The published form, which computes those heights and cannot fail, gives {}.",
        off(record.checks.closing_check?),
        off(record.checks.closing_check_as_published?)
    ))
}

fn models(record: &FitRecord) -> Option<Section> {
    let mut table = Table::new([
        "Model",
        "Parameters",
        "Sigma0",
        "Degrees of freedom",
        "Best richer model",
        "p",
        "",
    ]);
    for trial in &record.checks.model_trials {
        let (rival, p_value) = trial
            .best_rival
            .map_or(("-".into(), "-".into()), |(model, p_value)| {
                (model.to_string(), probability(p_value))
            });
        let sigma0 = trial.sigma0.map_or("-".into(), |sigma0| fixed(sigma0, 4));
        let chosen = if FitModel::Transformation(trial.model) == record.model {
            "chosen"
        } else {
            ""
        };
        table.push([
            trial.model.to_string(),
            trial.model.parameters().len().to_string(),
            sigma0,
            trial.dof.to_string(),
            rival,
            p_value,
            chosen.into(),
        ]);
    }
    let remark = format!(
        "The simplest model is chosen that no richer one improves on with p below {} (F test).",
        record.checks.alpha
    );
    (!table.rows.is_empty()).then(|| Section::new("Models compared", table).remark([remark]))
}

/// The table of the 1981 article: the matrix without its scale, the shifts, the scale and δ.
fn methods(record: &FitRecord) -> Option<Section> {
    let size = record.translation.len();
    let column = |trial: &MethodTrial| {
        let transform = trial.transform?;
        let matrix = transform.matrix();
        let scale = if record.model == FitModel::Transformation(Model::Helmert) {
            norm(&matrix[0])
        } else {
            1.0
        };
        let elements = matrix[..size]
            .iter()
            .flat_map(|row| &row[..size])
            .map(|value| fixed(value / scale, 10));
        let shifts = transform
            .translation()
            .to_array()
            .map(|shift| fixed(shift, 4));
        let last = [
            fixed(scale, 10),
            fixed(trial.rms?.0, 4),
            trial
                .iterations
                .map_or("-".into(), |count| count.to_string()),
        ];
        Some(
            [trial.method.to_string()]
                .into_iter()
                .chain(elements)
                .chain(shifts.into_iter().take(size))
                .chain(last)
                .collect::<Vec<_>>(),
        )
    };
    let elements =
        (1..=size).flat_map(|row| (1..=size).map(move |column| format!("a{row}{column}")));
    let others = ["tx, m", "ty, m", "tz, m"]
        .into_iter()
        .take(size)
        .chain(["scale", "δ, m", "iterations"])
        .map(String::from);
    let labels: Vec<_> = [String::new()]
        .into_iter()
        .chain(elements)
        .chain(others)
        .collect();

    let columns: Vec<_> = record
        .checks
        .method_trials
        .iter()
        .filter_map(column)
        .collect();
    let table = |columns: &[Vec<String>]| {
        let line = |row: usize| {
            std::iter::once(&labels)
                .chain(columns)
                .map(move |column| column[row].clone())
                .collect::<Vec<_>>()
        };
        let mut table = Table::new(line(0));
        (1..labels.len()).for_each(|row| table.push(line(row)));
        table
    };
    let refusals = record
        .checks
        .method_trials
        .iter()
        .filter_map(|trial| Some(format!("{}: {}.", trial.method, trial.refusal.as_ref()?)));
    let section = Section {
        heading: "Methods compared".into(),
        tables: columns.chunks(METHODS_ACROSS).map(table).collect(),
        remarks: Vec::new(),
    };
    (!columns.is_empty()).then(|| {
        section
            .remark(["δ is the root mean square of the residuals' coordinates."])
            .remark(refusals)
    })
}
