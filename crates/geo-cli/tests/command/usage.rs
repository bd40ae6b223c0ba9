use crate::support::{fail, succeed, words};

#[test]
fn bad_usage_exits_with_2_and_shows_no_raw_control_character() {
    for flags in [
        "--decimals 99",
        "--columns id,n",
        "--encoding klingon",
        "--epoch NaN",
        "--\u{1b}[2J",
        "--angles \u{1b}c",
    ] {
        let message = fail(
            2,
            &words(&format!("convert --from sk42 --to sk42 {flags}")),
            "",
        );
        assert!(
            message.starts_with("error: ") && !message.contains('\u{1b}'),
            "{message}"
        );
    }
    assert!(fail(2, &[], "").contains("Usage"));
}

#[test]
fn help_has_examples() {
    for line in ["--help", "convert --help", "crs -h", "completions --help"] {
        assert!(
            succeed(&words(line), "")
                .stdout
                .contains("Examples:\n  geodatum "),
            "{line}"
        );
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            succeed(&["completions", shell], "")
                .stdout
                .contains("output-angles"),
            "{shell}"
        );
    }
}
