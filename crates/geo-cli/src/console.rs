//! Lines on standard error. Control characters in users' text never reach the terminal raw.

use std::fmt::Display;
use std::io::{self, Write};
use std::panic;

use geo_diagnostic::{Diagnostic, Setting};
use geo_report::{printable, printable_lines};

use crate::progress;

pub(crate) fn tell(diagnostic: &Diagnostic) {
    say(diagnostic.level(), diagnostic.spelled(flag));
}

pub(crate) fn note(message: impl Display) {
    say("note", message);
}

pub(crate) fn error(message: impl Display) {
    say("error", message);
}

/// An option as it is typed on the command line.
pub(crate) fn flag(setting: &Setting) -> String {
    let name = setting.name().replace('_', "-");
    match setting.value() {
        Some(value) => format!("--{name} {value}"),
        None => format!("--{name}"),
    }
}

/// Prints a usage message of several lines.
pub(crate) fn usage(message: &str) {
    write(&printable_lines(message));
}

fn say(label: impl Display, message: impl Display) {
    write(&format!("{label}: {}\n", printable(&message.to_string())));
}

fn write(text: &str) {
    // With standard error closed there is nowhere left to complain.
    progress::suspend(|| drop(io::stderr().write_all(text.as_bytes())));
}

/// A damaged workbook can make its parser panic. `geo-io` turns that into an error, which says all.
pub(crate) fn quieten_handled_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |location| location.file());
        if !["calamine-", "cfb-", "rust_xlsxwriter-"]
            .iter()
            .any(|name| file.contains(name))
        {
            usual(panic);
        }
    }));
}
