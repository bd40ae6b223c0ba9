//! The layout of FIT.json, which has a line for each field and each point.

use serde::ser::Error;
use serde::{Serialize, Serializer};

/// Writes a value without line breaks.
pub(super) fn one_line<S: Serializer>(
    value: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serde_json::value::to_raw_value(value)
        .map_err(S::Error::custom)?
        .serialize(serializer)
}
