//! SINEX (IERS 2006, version 2.02): the estimates of stations, their spans and their matrix.

use std::collections::HashMap;
use std::io;

use super::fields::{Lines, Station, malformed, number, year};
use crate::error::invalid;
use crate::solution::{MOST_PARAMETERS, SolutionMatrix, StationParameters, packed};

const KINDS: [&str; 6] = ["STAX", "STAY", "STAZ", "VELX", "VELY", "VELZ"];

#[derive(Clone, Copy, PartialEq)]
enum Block {
    Estimate,
    Epochs,
    Matrix,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Covariance,
    /// With the standard deviations on its diagonal.
    Correlation,
    Normal,
}

#[derive(Default)]
struct File {
    stations: Vec<Station>,
    /// For each of those.
    parameters: Vec<StationParameters>,
    /// By site, mark and solution.
    rows: HashMap<[String; 3], usize>,
    spans: HashMap<[String; 3], [Option<f64>; 2]>,
    size: usize,
    triangle: Vec<f64>,
}

pub(super) fn read(lines: &mut Lines) -> io::Result<(Vec<Station>, Option<SolutionMatrix>)> {
    let (mut file, mut block, mut form) = (File::default(), None, None);
    let too_large = || {
        invalid(format!(
            "its matrix has more than the limit of {MOST_PARAMETERS} parameters; take a part of the network, or remove the block \
         SOLUTION/MATRIX_ESTIMATE to use the standard deviations alone"
        ))
    };
    while let Some((line, text)) = lines.next()? {
        let mut words = text.split_ascii_whitespace();
        let is_sound = match (text.as_bytes().first(), block) {
            (Some(b'+'), _) => {
                block = Some(match words.next() {
                    Some("+SOLUTION/ESTIMATE") => Block::Estimate,
                    Some("+SOLUTION/EPOCHS") => Block::Epochs,
                    Some("+SOLUTION/MATRIX_ESTIMATE") if file.size > MOST_PARAMETERS => {
                        return Err(too_large());
                    }
                    Some("+SOLUTION/MATRIX_ESTIMATE") => Block::Matrix,
                    _ => Block::Other,
                });
                let forms = [
                    ("COVA", Form::Covariance),
                    ("CORR", Form::Correlation),
                    ("INFO", Form::Normal),
                ];
                let named = words
                    .nth(1)
                    .and_then(|word| forms.into_iter().find(|own| own.0 == word));
                form = named
                    .map(|own| own.1)
                    .filter(|_| block == Some(Block::Matrix))
                    .or(form);
                Some(()).filter(|()| block != Some(Block::Matrix) || named.is_some())
            }
            (Some(b'-'), _) => block.take().map(drop),
            (None | Some(b'*' | b'%'), _) | (_, None | Some(Block::Other)) => Some(()),
            (_, Some(Block::Estimate)) => file.estimate(&Vec::from_iter(words)),
            (_, Some(Block::Epochs)) => file.span(&Vec::from_iter(words)),
            (_, Some(Block::Matrix)) => file.entries(words),
        };
        is_sound.ok_or_else(|| malformed(line))?;
    }
    if block.is_some() {
        return Err(invalid(
            "the file ends within a block; get it again from its source",
        ));
    } else if form.is_some() && file.size > MOST_PARAMETERS {
        return Err(too_large());
    }
    file.finish(form)
}

fn key(words: &[&str]) -> Option<[String; 3]> {
    Some(words.first_chunk()?.map(String::from))
}

impl File {
    fn estimate(&mut self, words: &[&str]) -> Option<()> {
        let index = words.first()?.parse::<usize>().ok()?.checked_sub(1)?;
        self.size = self.size.max(index + 1);
        let Some(kind) = KINDS.iter().position(|kind| Some(kind) == words.get(1)) else {
            return Some(());
        };
        let &[_, _, code, mark, _, epoch, unit, _, value, sigma] = words else {
            return None;
        };
        let row = *self
            .rows
            .entry(key(&words[2..])?)
            .or_insert(self.stations.len());
        if row == self.stations.len() {
            self.stations.push(Station {
                code: code.into(),
                mark: mark.into(),
                ..Station::default()
            });
            self.parameters.push([None; 6]);
        }
        let station = &mut self.stations[row];
        if kind < 3 {
            station.epoch = year(epoch)??;
        }
        station.values[kind] = Some([number(value)?, number(sigma)?]);
        let is_first = self.parameters[row][kind].replace(index).is_none();
        (is_first && matches!((kind / 3, unit), (0, "m") | (1, "m/y" | "m/yr"))).then_some(())
    }

    fn span(&mut self, words: &[&str]) -> Option<()> {
        self.spans
            .insert(key(words)?, [year(words.get(4)?)?, year(words.get(5)?)?]);
        Some(())
    }

    /// Either triangle goes to the same places.
    fn entries<'a>(&mut self, mut words: impl Iterator<Item = &'a str>) -> Option<()> {
        let mut index = || words.next()?.parse::<usize>().ok()?.checked_sub(1);
        let (row, first) = (index()?, index()?);
        for (word, column) in words.zip(first..) {
            let (value, rows) = (number(word)?, row.max(column).saturating_add(1));
            // Some programs fill a line with zeros beyond the diagonal.
            if value == 0.0 {
                continue;
            } else if rows > MOST_PARAMETERS {
                return None;
            } else if self.triangle.len() < packed(rows, 0) {
                self.triangle.resize(packed(rows.max(self.size), 0), 0.0);
            }
            self.triangle[packed(row, column)] = value;
        }
        Some(())
    }

    fn finish(mut self, form: Option<Form>) -> io::Result<(Vec<Station>, Option<SolutionMatrix>)> {
        for (key, &row) in &self.rows {
            self.stations[row].span = self.spans.get(key).copied().unwrap_or_default();
        }
        // A site's solutions may share one velocity, which only the first of them then has.
        for row in 1..self.stations.len() {
            let (before, own) = self.stations.split_at_mut(row);
            let (last, own) = (&before[row - 1], &mut own[0]);
            if own.values[3..] == [None; 3] && (&last.code, &last.mark) == (&own.code, &own.mark) {
                own.values[3..].copy_from_slice(&last.values[3..]);
                let shared = self.parameters[row - 1];
                self.parameters[row][3..].copy_from_slice(&shared[3..]);
            }
        }
        if let Some(own) = self
            .stations
            .iter()
            .find(|own| own.values[..3].contains(&None))
        {
            return Err(invalid(format!(
                "the station {:?} lacks one of STAX, STAY and STAZ; get the file again from its source",
                own.code
            )));
        }
        let (size, mut triangle) = (self.size, self.triangle);
        let Some(form) = form.filter(|_| !triangle.is_empty()) else {
            return Ok((self.stations, None));
        };
        if triangle.len() > packed(size, 0) {
            return Err(invalid(
                "its matrix has more parameters than it has estimates; get the file again from its source",
            ));
        }
        triangle.resize(packed(size, 0), 0.0);
        if form == Form::Correlation {
            let sigmas = Vec::from_iter(
                (0..size).map(|index| std::mem::replace(&mut triangle[packed(index, index)], 1.0)),
            );
            for row in 0..size {
                (0..=row).for_each(|column| {
                    triangle[packed(row, column)] *= sigmas[row] * sigmas[column]
                });
            }
        }
        let matrix = SolutionMatrix {
            size,
            triangle,
            is_normal: form == Form::Normal,
            parameters: self.parameters,
        };
        Ok((self.stations, Some(matrix)))
    }
}
