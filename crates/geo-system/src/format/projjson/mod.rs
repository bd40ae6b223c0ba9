//! PROJJSON. It says what WKT2 says, so it is translated to and from WKT's tree.

pub(super) mod read;
pub(crate) mod write;
