//! The `geodatum` command.

fn main() {}
