//! The table, as Markdown.

use std::cell::RefCell;

use geo_ellipsoid::InstructionSet;

/// The rows that were asked for, each with the least times that it has had.
pub(crate) struct Table {
    only: String,
    rows: RefCell<Vec<Row>>,
}

impl Table {
    /// A table of the rows whose names hold these letters.
    pub(crate) fn new(only: &str) -> Self {
        Self {
            only: only.to_lowercase(),
            rows: RefCell::default(),
        }
    }

    pub(crate) fn wants(&self, name: &str) -> bool {
        name.to_lowercase().contains(&self.only)
    }

    pub(crate) fn print(self) {
        print_head();
        self.rows.take().into_iter().for_each(Row::print);
    }
}

/// Times are nanoseconds a point.
#[derive(Default)]
pub(crate) struct Row {
    pub(crate) name: &'static str,
    pub(crate) peers: Vec<(&'static str, f64)>,
    pub(crate) columns: Option<f64>,
    pub(crate) interleaved: Option<f64>,
    pub(crate) avx2: Option<f64>,
    pub(crate) one_point: Option<f64>,
    /// On columns.
    pub(crate) two_threads: Option<f64>,
    /// Our greatest distance from the reference, in metres.
    pub(crate) error: Option<f64>,
}

/// AVX2, on a processor that has something faster too.
pub(crate) fn avx2() -> Option<InstructionSet> {
    InstructionSet::available()
        .skip(1)
        .find(|set| set.to_string() == "AVX2")
}

fn print_head() {
    println!(
        "Nanoseconds a point on {}, and times the speed of the fastest peer.\n",
        InstructionSet::best()
    );
    let (heading, rule) = avx2().map_or(("", ""), |_| (" Columns, AVX2 |", "---|"));
    println!(
        "| | Peers | Columns | Interleaved |{heading} One by one | Gain of two threads | Worst difference |"
    );
    println!("|---|---|---|---|{rule}---|---|---|");
}

impl Row {
    pub(crate) fn add_to(self, table: &Table) {
        let mut rows = table.rows.borrow_mut();
        let Some(best) = rows.iter_mut().find(|row| row.name == self.name) else {
            return rows.push(self);
        };
        for (best, (_, time)) in best.peers.iter_mut().zip(self.peers) {
            best.1 = best.1.min(time);
        }
        for (best, time) in [
            (&mut best.columns, self.columns),
            (&mut best.interleaved, self.interleaved),
            (&mut best.avx2, self.avx2),
            (&mut best.one_point, self.one_point),
            (&mut best.two_threads, self.two_threads),
        ] {
            *best = best.zip(time).map(|(best, time)| best.min(time));
        }
    }

    fn print(mut self) {
        self.peers.sort_by(|a, b| a.1.total_cmp(&b.1));
        let peers: Vec<_> = self
            .peers
            .iter()
            .map(|(name, time)| format!("{name} {time:.0}"))
            .collect();
        let ratio = |time: f64| {
            self.peers
                .first()
                .map(|(_, fastest)| {
                    format!(
                        " ({:.*}×)",
                        1 + usize::from(fastest / time < 0.95),
                        fastest / time
                    )
                })
                .unwrap_or_default()
        };
        let times = [self.columns, self.interleaved]
            .into_iter()
            .chain(avx2().map(|_| self.avx2))
            .chain([self.one_point])
            .map(|time| {
                time.map(|time| format!("{time:.1}{}", ratio(time)))
                    .unwrap_or_default()
            });
        let gain = self
            .columns
            .zip(self.two_threads)
            .map(|(one, two)| format!("{:.2}×", one / two))
            .unwrap_or_default();
        let error = self
            .error
            .map(|metres| {
                if metres < 1e-6 {
                    format!("{:.1} nm", metres * 1e9)
                } else {
                    format!("{:.3} mm", metres * 1e3)
                }
            })
            .unwrap_or_default();
        println!(
            "| {} | {} | {} | {gain} | {error} |",
            self.name,
            peers.join(", "),
            Vec::from_iter(times).join(" | ")
        );
    }
}
