//! Shifts that the user types.

use geo_datum::Epoch;

use super::*;

const PLACE: [f64; 3] = [3_890_000.0, 333_000.0, 5_027_000.0];

fn typed(text: &str) -> Result<Pipeline, String> {
    let (source, target) = (crs("+proj=geocent +ellps=bessel"), crs("wgs84/xyz"));
    let shift = Shift::parse(text, &source, &target, Some(Epoch(2025.0)));
    Ok(Pipeline::new(&source, &target, &shift.map_err(|it| it.to_string())?).unwrap())
}

fn diagnostics(text: &str) -> Vec<&'static str> {
    typed(text)
        .unwrap()
        .shift()
        .remarks()
        .map(|it| it.code().name())
        .collect()
}

#[test]
fn values_may_have_units() {
    for rest in [
        "1.9342urad,-1.6677µrad,9.1019urad,4.0725",
        "1.9342e-6rad, -1.6677e-6 rad, 9.1019e-6rad, 4072.5ppb",
        "398.957mas,-343.988mas,1.877402\",4.0725ppm",
    ] {
        let text = format!("coordinate-frame:565.4171,50331.9mm,465.5524m,{rest}");
        let wanted = [3_890_592.673_6, 333_026.004_8, 5_027_478.893_4];
        check_pipeline(&typed(&text).unwrap(), PLACE, wanted);
        assert!(diagnostics(&text).is_empty());
    }
}

#[test]
fn values_that_look_like_another_unit_are_doubted() {
    let of = |values: &str| diagnostics(&format!("coordinate-frame:{values}"));
    assert_eq!(
        of("565,50,465,1.9e-6,-1.6e-6,9.1e-6,4.07"),
        ["rotations-like-radians"]
    );
    assert_eq!(
        of("0.06,0,0,-1.9e-7,-1.6e-7,0,-0.01"),
        ["rotations-like-radians"]
    );
    assert_eq!(
        of("565,50,465,0.4,-0.3,1.9,1.0000040725"),
        ["scale-like-factor"]
    );
    assert_eq!(of("565,50,465,0.4,-0.3,1.9,4.07e-6"), ["scale-like-factor"]);
    // ITRF2014 to ITRF97, and a scale whose unit is stated.
    assert!(of("0.0074,-0.0005,-0.0628,0,0,0.00026,0.0038").is_empty());
    assert!(of("565,50,465,0.4,-0.3,1.9,1ppm").is_empty());
    assert_eq!(
        diagnostics("+proj=helmert +x=565 +s=1.000004"),
        ["scale-like-factor"]
    );
}

#[test]
fn proj_operations_give_proj_results() {
    for (operation, wanted) in [
        (
            "+proj=helmert +x=10 +y=-20 +z=30 +rx=16 +ry=-18.7 +rz=3.3 +s=-48.8 +exact +convention=position_vector",
            [3889359.09778, 332636.02739, 5027163.13138],
        ),
        (
            "+proj=helmert +x=10 +y=-20 +z=30 +rx=1600 +ry=-1870 +rz=330 +s=-48.8 +exact +convention=coordinate_frame",
            [3935797.60406, 365649.63418, 4988579.44969],
        ),
        (
            "+proj=helmert +x=10 +rx=16 +ry=-18.7 +rz=3.3 +convention=coordinate_frame",
            [3890471.07623, 333327.70981, 5026621.50111],
        ),
        (
            "+proj=helmert +x=1 +dx=0.01 +drz=0.002 +ds=0.001 +t_epoch=2010 +convention=coordinate_frame",
            [3890001.25678, 332999.43922, 5027000.0754],
        ),
        (
            "+proj=molobadekas +x=593 +y=26 +z=478.7 +rx=0.39 +ry=-0.33 +rz=1.87 +s=4.08 +px=3903453 +py=368135 +pz=5012970 +convention=coordinate_frame",
            [3890592.64902, 333026.00514, 5027478.8452],
        ),
        (
            "+proj=affine +xoff=5 +zoff=-7 +s11=1.00001 +s12=2e-5 +s31=-3e-6",
            [3890050.56, 333000.0, 5026981.33],
        ),
        (
            "+inv +proj=affine +xoff=5 +zoff=-7 +s11=1.00001 +s12=2e-5",
            [3889949.44051, 333000.0, 5027007.0],
        ),
    ] {
        check_pipeline(&typed(operation).unwrap(), PLACE, wanted);
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_its_cause() {
    for (text, cause) in [
        ("position-vector:1,2,3,4urad,5,6,7", "only some"),
        (
            "position-vector:1,2,3,4ppm,5ppm,6ppm,7",
            "not a unit of rotation",
        ),
        ("+proj=helmert +rx=1", "convention"),
        ("+proj=helmert +x=1 +theta=3", "+theta"),
        ("+proj=helmert +x=1 +x=2", "twice"),
        ("+proj=helmert +dx=1", "+t_epoch"),
        ("+proj=pipeline +step +proj=cart", "one step"),
        ("+proj=affine +s11=0", "no inverse"),
        ("same:6326,6258", "ensemble"),
    ] {
        let error = typed(text).err().unwrap_or_default();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
