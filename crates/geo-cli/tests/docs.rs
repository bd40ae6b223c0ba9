//! Runs the `geodatum` commands that the documentation shows.
//!
//! In a `sh` block each must succeed. In a `console` block commands start with `$ `, and must print
//! the lines below them, standard output first; a line of `…` stands for any number of lines.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const PREFIXES: [&str; 2] = ["geodatum ", "cargo run --release -- "];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.file_type().unwrap().is_dir() {
            copy_tree(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// Splits at spaces outside single quotes.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    parts
        .flat_map(|(index, part)| {
            if index % 2 == 1 {
                vec![part]
            } else {
                part.split_whitespace().collect()
            }
        })
        .collect()
}

/// Each command of a page, with the lines that it must print if they are shown.
fn examples(page: &str) -> Vec<(String, Option<Vec<String>>)> {
    let mut examples = Vec::new();
    for block in page.replace("\\\n", " ").split("```").skip(1).step_by(2) {
        if let Some(script) = block.strip_prefix("sh\n") {
            examples.extend(script.lines().map(|line| (line.to_owned(), None)));
        } else if let Some(session) = block.strip_prefix("console") {
            for exchange in session.split("\n$ ").skip(1) {
                let mut lines = exchange.lines().map(str::to_owned);
                examples.push((lines.next().unwrap(), Some(lines.collect())));
            }
        }
    }
    examples
}

fn matches(shown: &[String], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [gap, rest @ ..] if gap == "…" => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        [line, rest @ ..] => {
            printed.first() == Some(&line.as_str()) && matches(rest, &printed[1..])
        }
    }
}

#[test]
fn the_commands_in_the_docs_do_what_they_show() {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut count = 0;
    for page in pages.chain(["README.md", "crates/geo-cli/README.md"].map(|name| root().join(name)))
    {
        let folder = tempfile::tempdir().unwrap();
        copy_tree(&root().join("testdata"), &folder.path().join("testdata"));
        for (line, shown) in examples(&fs::read_to_string(&page).unwrap().replace("\r\n", "\n")) {
            let Some(arguments) = PREFIXES.iter().find_map(|prefix| line.strip_prefix(prefix))
            else {
                continue;
            };
            let mut command = Command::new(env!("CARGO_BIN_EXE_geodatum"));
            let done = command
                .args(words(arguments))
                .current_dir(folder.path())
                .stdin(Stdio::null())
                .output()
                .unwrap();
            let printed = String::from_utf8([done.stdout, done.stderr].concat()).unwrap();
            let as_shown =
                shown.is_none_or(|shown| matches(&shown, &printed.lines().collect::<Vec<_>>()));
            assert!(
                done.status.success() && as_shown,
                "{}: {line}\n{printed}",
                page.display()
            );
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} commands were found");
}

#[test]
fn each_option_that_a_message_can_name_is_a_flag() {
    let help = |command| {
        let mut program = Command::new(env!("CARGO_BIN_EXE_geodatum"));
        String::from_utf8(program.args([command, "--help"]).output().unwrap().stdout).unwrap()
    };
    let helps = [
        "fit",
        "calibrate",
        "block",
        "compare",
        "define",
        "apply",
        "convert",
        "export",
        "crs",
    ]
    .map(help)
    .concat();
    for option in geo_diagnostic::Opt::ALL {
        let flag = format!("--{}", option.name().replace('_', "-"));
        assert!(helps.split_whitespace().any(|word| word == flag), "{flag}");
    }
}

#[test]
fn each_page_has_a_title_and_its_links_lead_somewhere() {
    let anchors = |text: &str| {
        let anchor = |line: &str| {
            let words = line
                .trim_start_matches('#')
                .trim()
                .to_lowercase()
                .replace(' ', "-");
            words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
        };
        Vec::from_iter(
            text.lines()
                .filter(|line| line.starts_with('#'))
                .map(anchor),
        )
    };
    let pages = std::fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|ending| ending == "md"));
    for page in pages.chain(["README.md", "CHANGELOG.md"].map(|name| root().join(name))) {
        let text = std::fs::read_to_string(&page).unwrap();
        assert!(text.starts_with("# "), "{page:?} has no title");
        let links = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.parent().unwrap().join(file)
            };
            let has_anchor =
                || anchors(&std::fs::read_to_string(&target).unwrap()).contains(&anchor.into());
            assert!(
                target.exists() && (anchor.is_empty() || has_anchor()),
                "{page:?}: {link}"
            );
        }
    }
}
