//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// Writes a temporary file beside `path`, and renames it once `content` has succeeded.
///
/// A link is followed, and a read-only file is refused. A device, a pipe or an open stream such as
/// `/dev/stdout` is written directly, since a rename would replace it or what lies behind it.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let target = match resolve(path)? {
        Target::File(target) => target,
        Target::Stream(stream) => {
            let mut out = BufWriter::new(stream);
            content(&mut out)?;
            return Ok(out.flush()?);
        }
    };
    let permissions = fs::metadata(&target).ok().map(|existing| existing.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    let fill = |file: &File| -> Result<(), E> {
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        let mut out = BufWriter::with_capacity(1 << 16, file);
        content(&mut out)?;
        Ok(out.flush()?)
    };

    let (folder, mut builder) = (target.parent().unwrap_or(&target), tempfile::Builder::new());
    builder.prefix(".pnslice-");
    #[cfg(target_os = "linux")]
    if let Some(file) = nameless::create(folder) {
        fill(&file)?;
        let named = builder.make_in(folder, |name| nameless::link(&file, name))?;
        return Ok(named.persist(&target).map_err(|error| error.error)?);
    }
    // Temporary files are private by default; this one should get what the umask gives.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let file = builder.tempfile_in(folder)?;
    fill(file.as_file())?;
    Ok(file.persist(&target).map(drop).map_err(|error| error.error)?)
}

enum Target {
    /// A regular file, or the name for a new one.
    File(PathBuf),
    Stream(Box<dyn Write>),
}

/// Follows links one at a time: the last may lead to no file yet, or to an open descriptor.
fn resolve(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        let is_descriptor = folder == Path::new("/dev/fd")
            || (folder.starts_with("/proc") && folder.ends_with("fd"));
        let is_own = !folder.starts_with("/proc")
            || folder.starts_with(format!("/proc/{}", std::process::id()));
        let stream: Box<dyn Write> = match fs::symlink_metadata(&path) {
            // Our own descriptor shares its position with whoever writes to it next.
            _ if is_descriptor && is_own && path.ends_with("1") => Box::new(io::stdout()),
            _ if is_descriptor && is_own && path.ends_with("2") => Box::new(io::stderr()),
            _ if is_descriptor => Box::new(OpenOptions::new().append(true).open(&path)?),
            Ok(found) if found.is_symlink() => {
                path = folder.join(fs::read_link(&path)?);
                continue;
            }
            Ok(found) if !found.is_file() => Box::new(OpenOptions::new().write(true).open(&path)?),
            _ => return Ok(Target::File(path)),
        };
        return Ok(Target::Stream(stream));
    }
    Err(io::Error::other("its links form a loop"))
}

/// A file without a name leaves nothing behind, however the program ends.
#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Not every file system has them, and naming one takes `/proc`.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        Path::new(&descriptor(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}
