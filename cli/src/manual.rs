//! Writes the man pages and shell completions that packages ship.

use std::path::Path;

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::arguments::Arguments;
use crate::exit::Exit;

pub fn write(folder: &Path) -> Result<Exit> {
    let made = |path: &str| std::fs::create_dir_all(folder.join(path)).map(|()| folder.join(path));
    clap_mangen::generate_to(
        Arguments::command().disable_help_subcommand(true),
        made("man/man1")?,
    )?;
    let completions = [
        (Shell::Bash, "bash-completion/completions", "bibd"),
        (Shell::Zsh, "zsh/vendor-completions", "_bibd"),
        (Shell::Fish, "fish/vendor_completions.d", "bibd.fish"),
    ];
    for (shell, path, name) in completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "bibd", &mut script);
        std::fs::write(made(path)?.join(name), script)?;
    }
    Ok(Exit::Decided)
}
