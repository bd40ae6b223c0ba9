//! PLY, and lists that become clouds.

use geo_diagnostic::Code;
use geo_io::{OutputFormat, ReadOptions, SystemHint};

use crate::support::{copy, open, tidy};
use crate::whole::*;

fn header(form: &str, number: &str) -> String {
    format!(
        "ply\nformat {form} 1.0\ncomment kept\nelement vertex 2\nproperty {number} x\nproperty {number} y\nproperty {number} z\nproperty float nx\n\
         property float ny\nproperty float nz\nproperty uchar red\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
    )
}

fn run(file: impl AsRef<[u8]>, change: Change) -> Vec<u8> {
    moved(
        file,
        (&ReadOptions::new(), &writing(OutputFormat::Ply)),
        change,
    )
    .unwrap()
}

fn binary(
    is_big: bool,
    is_double: bool,
    [position, normal]: [[f32; 3]; 2],
    face: [i32; 3],
) -> Vec<u8> {
    let ordered = |bytes: &[u8]| {
        Vec::from_iter(
            (0..bytes.len()).map(|at| bytes[if is_big { bytes.len() - 1 - at } else { at }]),
        )
    };
    let single = |value: f32| ordered(&value.to_le_bytes());
    let position = position.map(|value| {
        if is_double {
            ordered(&f64::from(value).to_le_bytes())
        } else {
            single(value)
        }
    });
    let vertex = [position.concat(), normal.map(single).concat(), vec![200]].concat();
    let header = header(
        if is_big {
            "binary_big_endian"
        } else {
            "binary_little_endian"
        },
        if is_double { "double" } else { "float" },
    );
    [
        header.into(),
        vertex.repeat(2),
        vec![3],
        face.map(|index| ordered(&index.to_le_bytes())).concat(),
    ]
    .concat()
}

const GIVEN: [[f32; 3]; 2] = [[1.0, 2.0, 3.0], [0.0, 1.0, 0.0]];

#[test]
fn normals_turn_and_positions_become_doubles() {
    let text = header("ascii", "float") + "1 2 3 0 1 0 200\nnan nan nan 0 0 0 7\n3 0 1 1\n";
    let wanted =
        header("ascii", "double") + "996.0 2002.0 8.0 -1 0 0 200\nnan nan nan 0 0 0 7\n3 0 1 1\n";
    assert_eq!(String::from_utf8(run(&text, TURN)).unwrap(), wanted);
    assert!(
        String::from_utf8(run(&text, MIRROR))
            .unwrap()
            .ends_with("3 1 1 0\n")
    );
    for is_big in [false, true] {
        let given = binary(is_big, false, GIVEN, [0, 1, 1]);
        assert_eq!(
            run(&given, TURN),
            binary(
                is_big,
                true,
                [[996.0, 2002.0, 8.0], [-1.0, 0.0, 0.0]],
                [0, 1, 1]
            )
        );
        assert!(
            run(&given, MIRROR).ends_with(
                &binary(is_big, true, GIVEN, [1, 1, 0])
                    .split_off(header("binary_big_endian", "double").len() + 77)
            )
        );
    }
}

#[test]
fn cameras_and_faces_are_not_lost_in_silence() {
    let text = header("ascii", "float") + "1 2 3 0 1 0 200\n1 2 4 0 1 0 7\n3 0 1 1\n";
    assert_eq!(
        refusal(moved(
            &text,
            (&ReadOptions::new(), &writing(OutputFormat::Csv)),
            TURN
        ))
        .0,
        Code::ShapesLeftOut
    );
    let with_camera = text.replace(
        "end_header",
        "element camera 1\nproperty float view_px\nend_header",
    ) + "5\n";
    assert_eq!(
        refusal(moved(
            with_camera,
            (&ReadOptions::new(), &writing(OutputFormat::Ply)),
            TURN
        ))
        .0,
        Code::NotMoved
    );
}

#[test]
fn damage_is_withstood() {
    withstands_damage(&binary(false, false, GIVEN, [0, 1, 1]), OutputFormat::Ply);
    withstands_damage(
        (header("ascii", "float") + "1 2 3 0 1 0 200\n1 2 4 0 1 0 7\n3 0 1 1\n").as_bytes(),
        OutputFormat::Ply,
    );
}

#[test]
fn a_list_becomes_a_cloud_with_the_fields_that_it_names() {
    let rows = "412345.6789,6179143.3236,150.2,700,6,2,65535\n".repeat(60_000);
    let list = format!("e,n,z,Intensity,classification,return_number,red\n{rows}");
    let plain = copy(
        open(&list, &SystemHint::plain()),
        &writing(OutputFormat::Las),
    )
    .unwrap();
    let mut reader = las::Reader::new(std::io::Cursor::new(plain.clone())).unwrap();
    assert_eq!(reader.header().number_of_points_by_return(2), Some(60_000));
    let point = reader.read_all().unwrap().points().next().unwrap().unwrap();
    assert_near(
        &[point.x, point.y, point.z],
        &[412_345.678_9, 6_179_143.323_6, 150.2],
        1e-8,
    );
    assert_eq!(
        (
            point.intensity,
            u8::from(point.classification),
            point.color.unwrap().red
        ),
        (700, 6, 65535)
    );

    let packed = copy(
        open(&list, &SystemHint::plain()),
        &writing(OutputFormat::Laz),
    )
    .unwrap();
    assert!(tidy(packed, &SystemHint::plain()) == tidy(plain, &SystemHint::plain()));

    let written = |list| {
        copy(
            open(list, &SystemHint::plain()),
            &writing(OutputFormat::Las),
        )
    };
    assert_eq!(
        refusal(written("e,n,z,owner\n1,2,3,me\n")).0,
        Code::ColumnsLeftOut
    );
    assert!(
        written("e,n,z,intensity\n1,2,3,0.5\n")
            .unwrap_err()
            .to_string()
            .contains("does not fit")
    );
    assert!(
        written("e,n\n1,2\n")
            .unwrap_err()
            .to_string()
            .contains("needs a height")
    );
}
