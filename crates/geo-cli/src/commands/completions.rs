//! `geodatum completions`

use clap::{Args, Command};
use clap_complete::Shell;

use crate::failure::Failure;
use crate::output;

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  geodatum completions bash > ~/.local/share/bash-completion/completions/geodatum
  geodatum completions fish > ~/.config/fish/completions/geodatum.fish")]
pub(crate) struct Completions {
    /// The shell to complete in
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, mut command: Command) -> Result<(), Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "geodatum", &mut script);
        output::print(&String::from_utf8_lossy(&script))
    }
}
