//! Limits on the size of a definition.

/// The longest definition that is read, in bytes.
pub const MAX_DEFINITION_BYTES: usize = 65_536;

/// The deepest nesting of WKT brackets that is read.
pub const MAX_WKT_DEPTH: usize = 16;
