use encoding_rs::{IBM866, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1254};
use geo_diagnostic::Code;
use geo_io::{PointTable, ReadError, ReadOptions, SystemHint};

use crate::support::{input, stopped};

fn last_name(bytes: impl AsRef<[u8]>, encoding: Option<&str>) -> Result<String, ReadError> {
    let options = encoding
        .map(|name| name.parse().unwrap())
        .into_iter()
        .fold(ReadOptions::new(), ReadOptions::with_encoding);
    let table = PointTable::read(
        input(bytes),
        &SystemHint::plain(),
        &options.with_skip_bad(true),
    )?;
    Ok(table.name(table.len() - 1).to_owned())
}

#[test]
fn a_code_page_is_asked_for_and_never_guessed() {
    for (name, encoding) in [
        ("Ёлка", WINDOWS_1251),
        ("Пункт", IBM866),
        ("Şişli", WINDOWS_1254),
        ("Győr", WINDOWS_1250),
        ("東京", SHIFT_JIS),
    ] {
        let mut forms = vec![format!("id,x,y\n{name},1,2\n")];
        if cfg!(feature = "gis") {
            forms.push(format!(
                "<gpx>\n<wpt lat='1' lon='2'><name>{name}</name></wpt></gpx>"
            ));
            forms.push(format!("{{\"type\":\"Feature\",\n\"id\":\"{name}\",\"geometry\":{{\"type\":\"Point\",\"coordinates\":[500,600]}}}}"));
        }
        for text in forms {
            let bytes = encoding.encode(&text).0;
            let refusal = last_name(&bytes, None).unwrap_err();
            assert_eq!(
                refusal.diagnostic().code(),
                Code::EncodingNeeded,
                "{refusal}"
            );
            assert!(refusal.to_string().contains("line 2: "), "{refusal}");
            assert_eq!(last_name(&bytes, Some(encoding.name())).unwrap(), name);
        }
    }
}

#[test]
fn a_byte_order_mark_outranks_the_option() {
    let text = "\u{feff}id\tx\ty\r\nЁлка\t1\t2\r\n";
    let utf16 = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|bytes| Vec::from_iter(text.encode_utf16().flat_map(bytes)));
    for bytes in [&utf16[0], &utf16[1], text.as_bytes()] {
        for encoding in [None, Some("cp1251")] {
            assert_eq!(last_name(bytes, encoding).unwrap(), "Ёлка");
        }
    }
    assert_eq!(
        stopped(last_name(&utf16[0][2..], None)),
        Code::EncodingNeeded
    );
    assert_eq!(last_name(&utf16[0][2..], Some("utf-16le")).unwrap(), "Ёлка");
}

#[test]
fn the_first_letter_may_come_late() {
    let text = format!("id,x,y\n{}Ёлка,1,2\n", "P,1.5,2.5\n".repeat(30_000));
    assert_eq!(last_name(&text, None).unwrap(), "Ёлка");
    let refusal = last_name(WINDOWS_1251.encode(&text).0, None)
        .unwrap_err()
        .to_string();
    assert!(
        refusal.starts_with("points, line 30002: the text is not UTF-8"),
        "{refusal}"
    );
}
