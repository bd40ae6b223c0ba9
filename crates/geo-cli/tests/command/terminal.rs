//! The progress bar in a pseudo-terminal, and what a signal leaves behind.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use rustix::pty::{self, OpenptFlags};

use crate::support::command;

/// A little longer than the command waits before it shows a bar.
const PATIENCE: Duration = Duration::from_millis(700);
const CLEAR_LINE: &str = "\x1b[2K";

/// The end that we read, and the one that a program takes for its terminal.
fn pseudo_terminal() -> (File, File) {
    let ours = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&ours)
        .and_then(|()| pty::unlockpt(&ours))
        .unwrap();
    let name = pty::ptsname(&ours, Vec::new()).unwrap();
    let theirs = File::options().write(true).open(name.to_str().unwrap());
    (ours.into(), theirs.unwrap())
}

/// The sample cloud with its three points repeated.
fn long_cloud(times: u32) -> Vec<u8> {
    const POINTS_START: usize = 96;
    const COUNT: usize = 107;
    let mut cloud = include_bytes!("../../../../testdata/files/cloud.las").to_vec();
    let start = u32::from_le_bytes(*cloud[POINTS_START..].first_chunk().unwrap());
    let points = cloud.split_off(start as usize);
    cloud[COUNT..][..4].copy_from_slice(&(3 * times).to_le_bytes());
    [cloud, points.repeat(times as usize)].concat()
}

/// Lists a cloud, and keeps the command waiting for a while by not taking its output.
fn run_slowly(stderr: File) {
    let mut cloud = tempfile::NamedTempFile::new().unwrap();
    cloud.write_all(&long_cloud(8_000)).unwrap();
    let mut child = (command(&["convert", "--to", "sk42", "--threads", "1"]).arg(cloud.path()))
        .env("TERM", "xterm")
        .stdout(Stdio::piped())
        .stderr(stderr)
        .spawn()
        .unwrap();
    let mut stdout = child.stdout.take().unwrap();
    stdout.read_exact(&mut [0]).unwrap();
    thread::sleep(PATIENCE);
    assert_eq!(io::read_to_string(stdout).unwrap().lines().count(), 24_001);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_slow_run_shows_a_bar_on_a_terminal_and_clears_it() {
    let (mut ours, theirs) = pseudo_terminal();
    let screen = thread::spawn(move || {
        let mut shown = Vec::new();
        // Linux reports the closing of the other end as an error.
        let _ = ours.read_to_end(&mut shown);
        String::from_utf8(shown).unwrap()
    });
    run_slowly(theirs);
    let shown = screen.join().unwrap();
    let (bars, after) = shown.rsplit_once(" left").expect(&shown);
    assert!(
        bars.contains("KiB of 656.") && after.contains(CLEAR_LINE),
        "{shown:?}"
    );
}

#[test]
fn a_log_file_gets_no_bar() {
    let log = tempfile::NamedTempFile::new().unwrap();
    run_slowly(log.reopen().unwrap());
    let told = fs::read_to_string(log).unwrap();
    assert!(
        told.lines().count() > 0 && told.lines().all(|line| line.starts_with("note: ")),
        "{told:?}"
    );
}

#[test]
fn a_signal_leaves_the_old_output_and_no_temporary_file() {
    for (name, number) in [("TERM", 15), ("INT", 2)] {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("out.laz");
        fs::write(&output, "old").unwrap();
        let mut child = (command(&["convert", "--to", "sk42", "-o"]).arg(&output))
            .env("TMPDIR", folder.path())
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        // The input stays open, so the command cannot finish.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&long_cloud(3_000)).unwrap();
        let (files, began) = (|| fs::read_dir(&folder).unwrap().count(), Instant::now());
        while files() < 2 {
            assert!(began.elapsed().as_secs() < 60, "no temporary file appears");
            thread::sleep(Duration::from_millis(5));
        }
        let kill = format!("kill -{name} {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(
            (files(), fs::read_to_string(&output).unwrap()),
            (1, "old".into())
        );
    }
}
