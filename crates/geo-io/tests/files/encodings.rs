use encoding_rs::{IBM866, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use geo_io::{PointTable, ReadOptions, SystemHint};

use crate::support::{input, read};

fn last_name(bytes: impl AsRef<[u8]>) -> String {
    let table = read(bytes, &SystemHint::plain()).unwrap();
    table.name(table.len() - 1).to_owned()
}

#[test]
fn code_pages_are_detected() {
    for (name, encoding) in [
        ("Ёлка", WINDOWS_1251),
        ("т1", WINDOWS_1251),
        ("№ 5", WINDOWS_1251),
        ("Київ", WINDOWS_1251),
        ("Mühlhöhe", WINDOWS_1252),
        ("Église Saint-André", WINDOWS_1252),
        ("Пункт полигонометрии", IBM866),
        ("Пункт полигонометрии", KOI8_R),
        ("Świętokrzyski kościół", WINDOWS_1250),
        ("三角点の標識", SHIFT_JIS),
    ] {
        assert_eq!(
            last_name(encoding.encode(&format!("id,x,y\n{name},1,2\n")).0),
            name
        );
    }
}

#[test]
fn utf16_with_and_without_a_mark() {
    for text in [
        "\u{feff}id\tx\ty\r\nЁлка\t1\t2\r\n",
        "id\tx\ty\r\nЁлка\t1\t2\r\n",
    ] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                last_name(text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()),
                "Ёлка"
            );
        }
    }
}

#[test]
fn the_first_letter_may_come_late() {
    let text = format!("id,x,y\n{}Ёлка,1,2\n", "P,1.5,2.5\n".repeat(30_000));
    assert_eq!(last_name(&text), "Ёлка");
    assert_eq!(last_name(WINDOWS_1251.encode(&text).0), "Ёлка");
}

#[test]
fn a_given_encoding_is_used() {
    let options = ReadOptions::new().with_encoding("cp866".parse().unwrap());
    let table = PointTable::read(
        input(b"id,x,y\n\xe2\xe0,1,2\n"),
        &SystemHint::plain(),
        &options,
    )
    .unwrap();
    assert_eq!(table.name(0), "тр");
}
