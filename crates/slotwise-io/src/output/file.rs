//! Writes a file whole or not at all.

use crate::Error;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

enum Destination {
    /// A file that is open already, such as `/dev/stdout`. What it holds must stay.
    Descriptor(PathBuf),
    /// A device or a pipe, which cannot be replaced, only written to.
    Stream,
    /// Where the links end. The file need not exist yet.
    File(PathBuf),
}

/// Windows has these two codes for a file that another program holds, as Excel does with each that it shows.
fn is_held_by_another(error: &io::Error) -> bool {
    const SHARING_AND_LOCK_VIOLATIONS: [i32; 2] = [32, 33];
    let is_so_on_windows =
        cfg!(windows) && error.raw_os_error().is_some_and(|code| SHARING_AND_LOCK_VIOLATIONS.contains(&code));
    is_so_on_windows || matches!(error.kind(), io::ErrorKind::ResourceBusy | io::ErrorKind::ExecutableFileBusy)
}

fn held_by_another(path: &Path) -> Error {
    let error = io::Error::new(io::ErrorKind::PermissionDenied, "this file is open in another program");
    Error::io(path.display().to_string(), &error, "close it there, or give the output another name")
}

fn failure(path: &Path, error: &io::Error) -> Error {
    if is_held_by_another(error) {
        return held_by_another(path);
    }
    Error::io(path.display().to_string(), &error.kind().into(), "check that its folder exists and may be written to")
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn follow_links(path: &Path) -> io::Result<Destination> {
    let mut current = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&current).canonicalize()?;
        current = folder.join(current.file_name().ok_or(io::ErrorKind::IsADirectory)?);
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            return Ok(Destination::Descriptor(current));
        }
        match (fs::read_link(&current), fs::metadata(&current)) {
            (Ok(next), _) => current = folder.join(next),
            (_, Ok(existing)) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            (_, Ok(existing)) if !existing.is_file() => return Ok(Destination::Stream),
            _ => return Ok(Destination::File(current)),
        }
    }
    Err(io::ErrorKind::InvalidInput.into())
}

fn destination(path: &Path, inputs: &[PathBuf]) -> Result<Destination, Error> {
    let name = path.display().to_string();
    if path.canonicalize().is_ok_and(|target| target.is_file() && inputs.contains(&target)) {
        let message = "this is one of the input files, and Slotwise never writes over those";
        return Err(Error::new(name, message, "give the output another name"));
    }
    let destination = follow_links(path).map_err(|error| failure(path, &error))?;
    // Replacing a file needs no permission to write to it, so that is asked for here.
    if let Destination::File(target) = &destination
        && let Ok(existing) = fs::metadata(target)
    {
        let refusal = File::options().write(true).open(target).err();
        if refusal.as_ref().is_some_and(is_held_by_another) {
            return Err(held_by_another(path));
        } else if existing.permissions().readonly() || refusal.is_some() {
            let error = io::Error::new(io::ErrorKind::PermissionDenied, "this file is read-only");
            return Err(Error::io(name, &error, "give the output another name, or allow writing to it"));
        }
    }
    Ok(destination)
}

/// Fails if [`replace`] would fail before writing.
pub(crate) fn check(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    if let Destination::File(target) = destination(path, inputs)? {
        Draft::new(folder_of(&target)).map_err(|error| failure(path, &error))?;
    }
    Ok(())
}

/// Writes a file through a temporary one beside it, so that no reader ever sees half of it.
///
/// # Errors
///
/// Fails if `path` is read-only or one of `inputs`, whose links must be resolved, or if `write` or the file system
/// fails.
pub fn replace(
    path: &Path,
    inputs: &[PathBuf],
    write: impl FnOnce(&mut File) -> Result<(), Error>,
) -> Result<(), Error> {
    let failed = |error: io::Error| failure(path, &error);
    match destination(path, inputs)? {
        Destination::Descriptor(descriptor) => write(&mut reopen(&descriptor).map_err(failed)?),
        Destination::Stream => write(&mut File::options().write(true).open(path).map_err(failed)?),
        Destination::File(target) => {
            let mut draft = Draft::new(folder_of(&target)).map_err(failed)?;
            if let Ok(existing) = fs::metadata(&target) {
                draft.file().set_permissions(existing.permissions()).map_err(failed)?;
            }
            write(draft.file())?;
            draft.publish(&target).map_err(failed)
        }
    }
}

/// The standard streams are shared, so that whoever writes next goes on after this output.
fn reopen(descriptor: &Path) -> io::Result<File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        if descriptor.ends_with("1") {
            return io::stdout().as_fd().try_clone_to_owned().map(File::from);
        } else if descriptor.ends_with("2") {
            return io::stderr().as_fd().try_clone_to_owned().map(File::from);
        }
    }
    File::options().append(true).open(descriptor)
}

/// A file that is being written.
enum Draft {
    /// It has no name until it is whole, so no signal can leave it behind.
    #[cfg(target_os = "linux")]
    Nameless(File),
    Named(NamedTempFile),
}

fn hidden_name() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".slotwise-");
    builder
}

impl Draft {
    fn new(folder: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{Mode, OFlags};
            let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
            // Not every file system has such files, and naming one needs /proc.
            if Path::new("/proc/self/fd").is_dir()
                && let Ok(file) = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))
            {
                return Ok(Self::Nameless(file.into()));
            }
        }
        hidden_name().make_in(folder, |path| File::create_new(path)).map(Self::Named)
    }

    fn file(&mut self) -> &mut File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => file,
            Self::Named(named) => named.as_file_mut(),
        }
    }

    fn publish(self, target: &Path) -> io::Result<()> {
        let whole = match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => {
                use rustix::fs::{AtFlags, CWD, linkat};
                let own = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file));
                let link = |name: &Path| Ok(linkat(CWD, &own, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
                hidden_name().make_in(folder_of(target), link)?.into_temp_path()
            }
            Self::Named(named) => named.into_temp_path(),
        };
        whole.persist(target).map_err(|error| error.error)
    }
}
