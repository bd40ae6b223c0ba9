use fastrand::Rng;
use geo_rotation::{Conformality, Radians, Sense, small_angle_matrix};
use nalgebra::Matrix3;

use crate::{assert_close, random_rotation, rows};

#[test]
fn a_similarity_meets_hedrick_ingold_but_not_cauchy_riemann() {
    let rotation = Matrix3::from(random_rotation(&mut Rng::with_seed(9)));
    for scale in [1e-200, 0.25, -3.0, 1e200] {
        let found = Conformality::of(rows(rotation * scale)).unwrap();
        assert!(found.hedrick_ingold() < 2e-15 && found.angular_distortion().0 < 2e-15);
        assert!(found.cauchy_riemann() > 0.1);
        assert_eq!(found.mirrored(), scale < 0.0);
        assert_close(
            found.principal_scales(),
            &[scale.abs(); 3],
            2e-15 * scale.abs(),
        );
    }
}

#[test]
fn the_small_angle_matrix_meets_cauchy_riemann_but_not_hedrick_ingold() {
    let matrix = small_angle_matrix([0.0, 0.0, 1e-3].map(Radians), Sense::Passive);
    let found = Conformality::of(matrix).unwrap();
    assert_eq!(found.cauchy_riemann(), 0.0);
    // It stretches the plane of the turn by √(1 + θ²), and not the axis.
    let stretch = 1e-3f64.hypot(1.0);
    assert_close(found.principal_scales(), &[stretch, stretch, 1.0], 1e-15);
    assert_close(&[found.hedrick_ingold()], &[2e-6 / 3.0], 1e-12);
}

#[test]
fn measures_a_stretch() {
    let found = Conformality::of([[2.0, 0.0, 0.0], [0.0, 8.0, 0.0], [0.0, 0.0, 4.0]]).unwrap();
    assert_eq!(found.principal_scales(), [8.0, 4.0, 2.0]);
    let measures = [
        found.mean_scale(),
        found.hedrick_ingold(),
        found.cauchy_riemann(),
        found.angular_distortion().0,
    ];
    assert_close(&measures, &[4.0, 1.5, 1.5, 2.0 * 0.6f64.asin()], 2e-15);
}

#[test]
fn measures_maps_of_the_plane() {
    let similar = Conformality::of_plane([[3.0, -4.0], [4.0, 3.0]]).unwrap();
    assert_eq!(similar.principal_scales(), [5.0, 5.0]);
    assert_eq!(
        [similar.hedrick_ingold(), similar.cauchy_riemann()],
        [0.0; 2]
    );
    assert!(!similar.mirrored());

    let swapped = Conformality::of_plane([[0.0, 1.0], [1.0, 0.0]]).unwrap();
    assert_eq!(
        [swapped.hedrick_ingold(), swapped.cauchy_riemann()],
        [0.0, 2.0]
    );
    assert!(swapped.mirrored());

    // The principal scales of a unit shear are the golden ratio and its reciprocal.
    let shear = Conformality::of_plane([[1.0, 1.0], [0.0, 1.0]]).unwrap();
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    assert_close(shear.principal_scales(), &[golden, golden - 1.0], 1e-15);
    assert_close(
        &[shear.hedrick_ingold(), shear.cauchy_riemann()],
        &[1.0; 2],
        1e-15,
    );
}
