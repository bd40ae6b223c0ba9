use crate::fit::transcript;

#[test]
fn notes_and_errors() {
    let site = include_str!("../../../../testdata/fits/site.json");
    let edited = [
        site.replace(r#""version": 1"#, r#""version": 99"#),
        site.replace(r#""mirrored": false"#, r#""mirrored": true"#),
        site.replace("6378137.0", "6378245.0"),
    ];
    let from_input = "apply - testdata/site/gnss.csv";
    let moscow = "lat,lon,h\n55.75,37.6,150\n";
    insta::assert_snapshot!(transcript(&[
        (
            "apply testdata/fits/site.json --sigmas",
            "lat,lon\n55.75,37.6\n55.9,37.6\n"
        ),
        ("apply testdata/fits/lcc.json", "lat,lon,h\n56.8,60.6,150\n"),
        (
            "apply testdata/fits/helmert2d.json",
            "x,y,z\n412000,6179000,5\n"
        ),
        ("apply testdata/fits/helmert.json", "x,y\n1,2\n"),
        ("apply testdata/fits/helmert2d.json", moscow),
        (
            "apply testdata/fits/affine12.json --sigmas",
            "x,y,z\n1,2,3\n"
        ),
        ("apply testdata/site/gnss.csv", ""),
        (from_input, &edited[0]),
        (from_input, &edited[1]),
        (from_input, &edited[2]),
        (from_input, r#"{"format": "geodatum-fit", "version": 1"#),
        (from_input, "{}"),
        (
            "convert --from sk42 --to wgs84 --via testdata/fits/bursa-wolf.json",
            moscow
        ),
        (
            "convert --from sk95 --to wgs84 --via testdata/fits/systems.json",
            moscow
        ),
        (
            "convert --from sk42 --to wgs84 --via testdata/fits/site.json",
            moscow
        ),
    ]));
}
