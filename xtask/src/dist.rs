//! The release archive.

use std::env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::tree::{self, root};

const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "share/bash-completion/completions/pnslice"),
    ("zsh", "share/zsh/site-functions/_pnslice"),
    ("fish", "share/fish/vendor_completions.d/pnslice.fish"),
];

pub fn build() -> Result<()> {
    tree::build_release()?;
    let built = tree::release_folder()?;
    let dist = built.with_file_name("dist");
    fs::create_dir_all(&dist)?;
    let name = format!("pnslice-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let stage = tempfile::tempdir_in(&dist)?;
    let prefix = stage.path().join(&name);

    let program = format!("pnslice{EXE_SUFFIX}");
    copy(&built.join(&program), &prefix.join("bin").join(&program))?;
    for alias in ["pn_slicer", "pn_prop"] {
        let link = prefix.join("bin").join(format!("{alias}{EXE_SUFFIX}"));
        #[cfg(unix)]
        std::os::unix::fs::symlink(&program, link)?;
        #[cfg(not(unix))]
        copy(&built.join(&program), &link)?;
    }
    for plugin in root().join("plugins").read_dir()? {
        let library = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", plugin?.file_name().to_string_lossy());
        copy(&built.join(&library), &prefix.join("lib/pnslice").join(library))?;
    }
    let pnslice = || Command::new(built.join(&program));
    tree::run(pnslice().arg("__manual").arg(prefix.join("share/man/man1")))?;
    for (shell, file) in COMPLETIONS {
        let script = pnslice().args(["completions", shell]).output()?;
        ensure!(script.status.success(), "no completions for {shell}");
        let path = prefix.join(file);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, script.stdout)?;
    }
    let mut shared: Vec<PathBuf> =
        ["README.md", "ARCHITECTURE.md", "LICENSE-MIT", "LICENSE-APACHE", "docs"]
            .map(Into::into)
            .into();
    for example in root().join("examples").read_dir()? {
        let example = example?;
        shared.extend(
            example.file_type()?.is_file().then(|| Path::new("examples").join(example.file_name())),
        );
    }
    for item in shared {
        copy(&root().join(&item), &prefix.join("share/doc/pnslice").join(&item))?;
    }

    let (packed, archive) = (stage.path().join("archive"), dist.join(format!("{name}.tar.gz")));
    tree::run(Command::new("tar").arg("-czf").arg(&packed).arg("-C").arg(stage.path()).arg(&name))?;
    fs::rename(packed, &archive)?;
    println!("{}", archive.display());
    Ok(())
}

/// Copies a file, or a folder with all that it holds.
fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return from.read_dir()?.try_for_each(|entry| {
            entry
                .map_err(Into::into)
                .and_then(|entry| copy(&entry.path(), &to.join(entry.file_name())))
        });
    }
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::copy(from, to).map(drop).with_context(|| format!("cannot copy {}", from.display()))
}
