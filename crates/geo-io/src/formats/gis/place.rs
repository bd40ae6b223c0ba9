//! What the GIS formats have in common: points with named values.

use std::io;

/// A feature, a placemark or a waypoint.
#[derive(Debug, Default)]
pub(crate) struct Place {
    /// East, north and height as they are written, so that a bad one is a bad row like any other.
    pub(crate) points: Vec<[String; 3]>,
    /// Whether it also has a line, an area or the like.
    pub(crate) has_shape: bool,
    pub(crate) values: Vec<(String, String)>,
}

/// The name of the value that holds a placemark's or a waypoint's own name.
pub(crate) const NAME: &str = "id";

/// The name of the value that holds a feature's own `id`, which stands beside its properties.
pub(crate) const FEATURE_ID: &str = "feature_id";

impl Place {
    /// Keeps a value that is not blank. One whose name is taken gets a number.
    pub(crate) fn add(&mut self, name: &str, value: &str) {
        /// More than a table may have columns, so that the limit is met there.
        const MOST_VALUES: usize = crate::text::record::COLUMN_LIMIT + 1;
        if value.trim().is_empty() || self.values.len() >= MOST_VALUES {
            return;
        }
        let repeats = self.values.iter().filter(|(other, _)| {
            let rest = other.strip_prefix(name);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(" #"))
        });
        let name = match repeats.count() {
            0 => name.to_owned(),
            earlier => format!("{name} #{}", earlier + 1),
        };
        self.values.push((name, value.to_owned()));
    }

    pub(crate) fn is_named(&self) -> bool {
        self.values.iter().any(|(name, _)| name == NAME)
    }
}

/// A file that is being read.
pub(crate) trait Places: Send {
    fn next(&mut self) -> io::Result<Option<Place>>;
}
