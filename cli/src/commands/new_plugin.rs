//! `pnslice new-plugin`: a crate with a working slicer, to change into one's own.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pnslice_api::{Files, json, shell};

use crate::exit::Exit;
use crate::options::Global;
use crate::terminal;

const MANIFEST: &str = include_str!("../../templates/Cargo.toml.in");
const SLICER: &str = include_str!("../../templates/lib.rs.in");

const REDUCER: &str = include_str!("../../templates/reducer.rs.in");

/// Names that cannot be a crate's or a type's.
const RESERVED: &str = "abstract alloc answer as async await become box break const continue core crate description do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override pnslice_abi pnslice_core priv proc_macro promise pub ref \
    request return self slicer static std struct super test trait true try type typeof unsafe unsized use virtual where while yield";

#[derive(clap::Args)]
pub struct Arguments {
    /// The algorithm's name, and the folder to create
    name: PathBuf,
    /// Start a reducer, which may rewrite the net, in place of a slicer
    #[arg(long)]
    reducer: bool,
    /// Depend on the pnslice source in this folder [default: the one this program was built from]
    #[arg(long, value_name = "DIR")]
    path: Option<PathBuf>,
    /// Depend on the pnslice source at this git URL
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let folder = &arguments.name;
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let library = name.replace('-', "_");
    ensure!(
        name.len() <= 64
            && name.starts_with(|c: char| c.is_ascii_lowercase())
            && library.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_')),
        "a plugin's name starts with a letter and has lower-case letters, digits, _ and -; {name:?} does not"
    );
    ensure!(
        !RESERVED.split(' ').any(|word| word == library),
        "{name:?} is reserved in Rust or in pnslice; choose another name"
    );
    let is_imported = ["level", "reducer", "reduction", "subnet"].contains(&library.as_str());
    ensure!(
        !(arguments.reducer && is_imported),
        "{name:?} is reserved in pnslice; choose another name"
    );
    ensure!(!folder.exists(), "{} exists already", folder.display());
    // A JSON string is a TOML string too.
    let source = match &arguments.git {
        Some(url) => format!("git = {}", serde_json::to_string(url)?),
        None => {
            format!("path = {}", serde_json::to_string(&core_crate(arguments.path.as_deref())?)?)
        }
    };
    let type_name: String = library
        .split_terminator('_')
        .flat_map(|word| [word[..word.len().min(1)].to_uppercase(), word.chars().skip(1).collect()])
        .collect();
    let fill = |template: &str| {
        template.replace("@NAME@", &name).replace("@TYPE@", &type_name).replace("@SOURCE@", &source)
    };
    let contents = [
        ("Cargo.toml", fill(MANIFEST)),
        ("src/lib.rs", fill(if arguments.reducer { REDUCER } else { SLICER })),
        (".gitignore", "/target\n/output\n".into()),
    ];
    for (file, content) in &contents {
        Files::default().write_bytes(&folder.join(file), content)?;
    }

    let built = format!("target/release/{DLL_PREFIX}{library}{DLL_SUFFIX}");
    if global.json {
        let inside = |file: &str| json::path(&folder.join(file)).into_owned();
        let files = contents.map(|(file, _)| inside(file)).into();
        terminal::print_json(&json::Scaffold {
            name: name.into(),
            files,
            library: inside(&built),
        })?;
    } else {
        let enter = shell::command(["cd", &folder.to_string_lossy()]);
        let (kind, command) =
            if arguments.reducer { ("reducer", "reduce ") } else { ("slicer", "") };
        terminal::print(format!(
            "Created the {kind} {name}. Its code is src/lib.rs. Next:\n\n  {enter}\n  cargo test\n  cargo build --release\n  \
             pnslice {command}--plugin {built} NET CRITERION\n  pnslice check-plugin {built}\n"
        ))?;
    }
    Ok(Exit::Answered)
}

/// The folder of `pnslice-core`, given that or the root of the source.
fn core_crate(given: Option<&Path>) -> Result<PathBuf> {
    let built_from = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let root = given.unwrap_or(&built_from);
    let found = [root.join("crates/pnslice-core"), root.into()]
        .into_iter()
        .find(|folder| folder.join("src/boundary").is_dir());
    let found = found.with_context(|| match given {
        Some(root) => format!("{} does not hold the pnslice source", root.display()),
        None => "the pnslice source is not on this machine; give --git URL or --path DIR".into(),
    })?;
    Ok(found.canonicalize()?)
}
