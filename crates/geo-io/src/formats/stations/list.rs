//! The ITRF's and EUREF's lists of positions and velocities (SSC).
//!
//! A station has two lines that begin with its DOMES number. The first has its name, its technique, its
//! code, X, Y, Z and their sigmas, and then may number its solution and give its span and its own epoch.
//! The second has the velocities and their sigmas.

use std::io;

use super::fields::{Lines, Station, malformed, number, year};
use crate::error::invalid;

/// The epoch in the title of such a list.
pub(super) fn epoch_of(title: &str) -> Option<f64> {
    let (_, rest) = title.split_once("STATION POSITIONS")?;
    let (epoch, _) = rest.split_once("EPOCH")?.1.split_once("AND VELOCITIES")?;
    number(epoch.trim_matches([' ', ')']))
}

fn is_domes(word: &str) -> bool {
    word.len() == 9 && word.bytes().take(5).all(|byte| byte.is_ascii_digit())
}

fn six(words: &[&str]) -> Option<[Option<[f64; 2]>; 3]> {
    let both = |axis: usize| Some([number(words.get(axis)?)?, number(words.get(axis + 3)?)?]);
    Some([0, 1, 2].map(both)).filter(|all| all.iter().all(Option::is_some))
}

fn position(words: &[&str], epoch: f64) -> Option<Station> {
    // A name may have spaces and digits, but no code is followed by six decimal numbers.
    let is_start = |&at: &usize| words[at].contains('.') && six(&words[at..]).is_some();
    let first = (2..words.len()).find(is_start)?;
    let ([x, y, z], times) = (
        six(&words[first..])?,
        words[first + 6..].iter().filter(|word| word.contains(':')),
    );
    let times = times.map(|word| year(word)).collect::<Option<Vec<_>>>()?;
    let time = |index: usize| times.get(index).copied().flatten();
    Some(Station {
        code: words[first - 1].into(),
        mark: words[0].into(),
        values: [x, y, z, None, None, None],
        epoch: time(2).unwrap_or(epoch),
        span: [time(0), time(1)],
    })
}

pub(super) fn read(lines: &mut Lines, epoch: f64) -> io::Result<Vec<Station>> {
    let mut stations = Vec::<Station>::new();
    while let Some((line, text)) = lines.next()? {
        let words = Vec::from_iter(text.split_whitespace());
        if !words.first().is_some_and(|word| is_domes(word)) {
            continue;
        }
        match stations.last_mut().filter(|last| last.values[3].is_none()) {
            Some(last) => {
                let velocity = six(&words[1..]).filter(|_| words[0] == last.mark);
                last.values[3..].copy_from_slice(&velocity.ok_or_else(|| malformed(line))?);
            }
            None => stations.push(position(&words, epoch).ok_or_else(|| malformed(line))?),
        }
    }
    match stations.last().is_some_and(|last| last.values[3].is_none()) {
        true => Err(invalid(
            "the list ends before its last station's velocity; get the file again from its source",
        )),
        false => Ok(stations),
    }
}
