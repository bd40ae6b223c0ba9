use geo_rotation::{Conformality, Quaternion, Radians, Rotation, RotationError};

fn diagonal(x: f64, y: f64, z: f64) -> crate::Matrix {
    [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]]
}

#[test]
fn messages_name_the_cause_and_the_remedy() {
    let half_turn = Rotation::from_matrix(diagonal(1.0, -1.0, -1.0)).unwrap();
    let errors = [
        Rotation::from_matrix(diagonal(1.0, 1.0, f64::NAN)).unwrap_err(),
        Rotation::from_matrix(diagonal(1.0, 1.0, 1.000_001)).unwrap_err(),
        Rotation::from_matrix(diagonal(1.0, 1.0, -1.0)).unwrap_err(),
        Rotation::nearest(diagonal(1.0, 0.0, 0.0)).unwrap_err(),
        Rotation::from_axis_angle([0.0; 3], Radians(1.0)).unwrap_err(),
        Quaternion::new(0.0, 0.0, 0.0, 0.0).unwrap_err(),
        half_turn.rodrigues().unwrap_err(),
        Conformality::of_plane([[1.0, 2.0], [2.0, 4.0]]).unwrap_err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"));
}

#[test]
fn numbers_that_are_not_finite_are_refused() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let errors = [
            Rotation::from_matrix(diagonal(1.0, bad, 1.0)).err(),
            Rotation::nearest(diagonal(1.0, bad, 1.0)).err(),
            Rotation::from_axis_angle([1.0, bad, 0.0], Radians(1.0)).err(),
            Rotation::from_axis_angle([1.0; 3], Radians(bad)).err(),
            Quaternion::new(1.0, bad, 0.0, 0.0).err(),
            Conformality::of(diagonal(1.0, bad, 1.0)).err(),
            Conformality::of_plane([[1.0, bad], [0.0, 1.0]]).err(),
        ];
        assert_eq!(errors, [Some(RotationError::NotFinite); 7]);
    }
}
