use crate::support::{fail, words};

const MOSCOW: &str = "id,lat,lon,h\nA,55.75,37.6,150\n";

#[test]
fn refusals() {
    let cases = [
        (
            1,
            vec![
                "convert",
                "--from",
                "+proj=longlat +ellps=krass",
                "--to",
                "wgs84",
            ],
        ),
        (1, words("convert --from missing.prj --to wgs84")),
        (
            2,
            words("convert --from sk42 --to wgs84 --via -1,2,3,4,5,6,7"),
        ),
        (
            2,
            words("convert --from sk42 --to wgs84 --via none --convention position-vector"),
        ),
        (2, words("convert --from sk42 --to sk42 -o out.ods")),
    ];
    let messages = cases
        .map(|(status, arguments)| fail(status, &arguments, MOSCOW))
        .concat();
    // The system's own words for a missing file differ from one to another.
    let ours: Vec<&str> = messages
        .lines()
        .map(|line| line.split_inclusive(".prj:").next().unwrap())
        .collect();
    insta::assert_snapshot!(ours.join("\n"));
}
