//! The elementary functions against values computed with 60 digits.

use geo_simd::{InstructionSet, Lanes, Task, math};

struct Call<'a> {
    name: &'a str,
    arguments: [f64; 2],
}

impl Task for Call<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let (x, second) = (zero.splat(self.arguments[0]), zero.splat(self.arguments[1]));
        let result = match self.name {
            "sin" => math::sin_cos(x).0,
            "cos" => math::sin_cos(x).1,
            "sin_degrees" => math::sin_cos_degrees(x).0,
            "cos_degrees" => math::sin_cos_degrees(x).1,
            "sin_degrees_near_zero" => math::sin_cos_degrees_near_zero(x).0,
            "cos_degrees_near_zero" => math::sin_cos_degrees_near_zero(x).1,
            "sin_degrees_latitude" => math::sin_cos_latitude(x).0,
            "cos_degrees_latitude" => math::sin_cos_latitude(x).1,
            "atan2" => math::atan2(x, second),
            "atan2_degrees" => math::atan2_degrees(x, second),
            "atan2_degrees_near_zero" => math::atan2_degrees_near_zero(x, second),
            "ln" => math::ln(x),
            "ln_1p" => math::ln_1p(x),
            "exp" => math::exp(x),
            "exp_m1" => math::exp_m1(x),
            "atanh" => math::atanh(x),
            "sinh" => math::sinh_cosh(x).0,
            "cosh" => math::sinh_cosh(x).1,
            other => panic!("no function {other}"),
        };
        let mut lanes = vec![0.0; V::WIDTH];
        result.store(&mut lanes);
        lanes[V::WIDTH - 1]
    }
}

/// The function's value on every instruction set, and that of each faster variant.
fn values(name: &str, arguments: [f64; 2]) -> Vec<f64> {
    let mut names = vec![name.to_owned()];
    if name.ends_with("degrees") {
        names.push(format!("{name}_near_zero"));
    }
    if matches!(name, "sin_degrees" | "cos_degrees") && arguments[0].abs() <= 90.0 {
        names.push(format!("{name}_latitude"));
    }
    let on_every_set =
        |name| InstructionSet::available().map(move |set| set.run(Call { name, arguments }));
    names
        .iter()
        .map(String::as_str)
        .flat_map(on_every_set)
        .collect()
}

#[test]
fn matches_high_precision_values() {
    for line in include_str!("reference.txt").lines().skip(1) {
        let (name, numbers) = line.split_once(' ').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|n| n.parse().unwrap()).collect();
        let (nearest, rest) = (numbers[0], numbers[1]);
        let ulp = nearest.abs().next_up() - nearest.abs();
        for value in values(name, [numbers[2], numbers[numbers.len() - 1]]) {
            let error = ((value - nearest) - rest).abs() / ulp;
            assert!(error <= 2.0, "{line}: {value} is {error:.2} ulp off");
        }
    }
}

#[test]
fn special_arguments_give_exact_values() {
    let (infinity, nan) = (f64::INFINITY, f64::NAN);
    let cases = [
        ("sin_degrees", [180.0, 0.0], 0.0),
        ("sin_degrees", [-90.0, 0.0], -1.0),
        ("cos_degrees", [90.0, 0.0], 0.0),
        ("cos_degrees", [-540.0, 0.0], -1.0),
        ("sin_degrees", [1e15, 0.0], nan),
        ("cos", [infinity, 0.0], nan),
        ("atan2_degrees", [0.0, 0.0], 0.0),
        ("atan2_degrees", [0.0, -0.0], 0.0),
        ("atan2_degrees", [0.0, -2.0], 180.0),
        ("atan2_degrees", [-3.0, 0.0], -90.0),
        ("atan2_degrees", [-3.0, -3.0], -135.0),
        ("atan2_degrees", [nan, 1.0], nan),
        ("atan2_degrees", [1.0, nan], nan),
        ("ln", [1.0, 0.0], 0.0),
        ("ln", [0.0, 0.0], -infinity),
        ("ln", [-1.0, 0.0], nan),
        ("ln", [infinity, 0.0], infinity),
        ("ln", [nan, 0.0], nan),
        ("ln_1p", [-1.0, 0.0], -infinity),
        ("exp", [0.0, 0.0], 1.0),
        ("exp", [-infinity, 0.0], 0.0),
        ("exp", [800.0, 0.0], infinity),
        ("exp", [nan, 0.0], nan),
        ("exp_m1", [-infinity, 0.0], -1.0),
        ("atanh", [-1.0, 0.0], -infinity),
        ("atanh", [1.5, 0.0], nan),
    ];
    for (name, arguments, expected) in cases {
        for value in values(name, arguments) {
            assert!(
                value == expected || value.is_nan() && expected.is_nan(),
                "{name}{arguments:?} = {value}"
            );
        }
    }
}
