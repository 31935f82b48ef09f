//! Where input comes from.

use crate::text_column::TextColumn;
use crate::{Error, limits};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// How often a reader that waits on a pipe looks whether it is cancelled.
const POLL: Duration = Duration::from_millis(20);
/// How many more times it then waits, so that input that has all been sent still gets its plan.
const POLLS_OF_GRACE: u32 = 25;

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    StandardInput,
    Memory(Arc<[u8]>),
    Frame(Arc<[TextColumn]>),
}

/// A file, standard input, or bytes in memory. The format is told from the content.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    origin: Origin,
}

pub(crate) enum Bytes<'a> {
    Mapped(memmap2::Mmap),
    Read(Vec<u8>),
    Borrowed(&'a [u8]),
}

impl std::ops::Deref for Bytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(bytes) => bytes,
            Self::Read(bytes) => bytes,
            Self::Borrowed(bytes) => bytes,
        }
    }
}

impl Source {
    /// A file; `-` is standard input.
    pub fn from_path(path: impl Into<PathBuf>) -> Self {
        match path.into() {
            path if path == Path::new("-") => Self { name: "standard input".to_owned(), origin: Origin::StandardInput },
            path => Self { name: path.display().to_string(), origin: Origin::File(path) },
        }
    }

    /// The content of a file, with the name that messages should use.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), origin: Origin::Memory(bytes.into().into()) }
    }

    /// A table that is in columns already, all of one length.
    #[doc(hidden)]
    pub fn from_columns(name: impl Into<String>, columns: Vec<TextColumn>) -> Self {
        Self { name: name.into(), origin: Origin::Frame(columns.into()) }
    }

    pub(crate) fn columns(&self) -> Option<&[TextColumn]> {
        if let Origin::Frame(columns) = &self.origin { Some(columns) } else { None }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn can_be_read_again(&self) -> bool {
        match &self.origin {
            Origin::File(path) => path.is_file(),
            Origin::StandardInput => false,
            Origin::Memory(_) | Origin::Frame(_) => true,
        }
    }

    /// The files in it by name, if it is a folder.
    pub(crate) fn files_within(&self) -> Option<Vec<Self>> {
        let Origin::File(folder) = &self.origin else { return None };
        let entries = folder.read_dir().ok()?.filter_map(Result::ok);
        let is_shown = |entry: &std::fs::DirEntry| !entry.file_name().to_string_lossy().starts_with(['.', '~']);
        let mut paths: Vec<PathBuf> =
            entries.filter(is_shown).map(|entry| entry.path()).filter(|path| path.is_file()).collect();
        paths.sort();
        Some(paths.into_iter().map(Self::from_path).collect())
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        matches!(self.origin, Origin::StandardInput)
    }

    /// The file behind this source with links resolved, also where standard input is redirected from one.
    pub(crate) fn real_path(&self) -> Option<PathBuf> {
        match &self.origin {
            Origin::File(path) => path.canonicalize().ok(),
            Origin::StandardInput => Path::new("/dev/stdin").canonicalize().ok().filter(|path| path.is_file()),
            Origin::Memory(_) | Origin::Frame(_) => None,
        }
    }

    /// Whether both are the same file, or the same bytes.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (&self.origin, &other.origin) {
            (Origin::Memory(own), Origin::Memory(others)) => own == others,
            _ => self.real_path().is_some_and(|path| Some(path) == other.real_path()),
        }
    }

    /// As [`is_same`](Self::is_same), but bytes must have the same name too.
    pub(crate) fn is_same_file(&self, other: &Self) -> bool {
        let is_frame = matches!(self.origin, Origin::Frame(_));
        let has_same_name = self.name == other.name;
        (self.is_same(other) && (has_same_name || self.real_path().is_some()))
            || (has_same_name && (is_frame || !self.can_be_read_again()))
    }

    /// The content. Waiting on a pipe ends with an error soon after `cancel` is set.
    pub(crate) fn bytes(&self, cancel: Option<&AtomicBool>) -> Result<Bytes<'_>, Error> {
        let may_block = |path: &Path| path.metadata().is_ok_and(|metadata| !metadata.is_file());
        let bytes = match (&self.origin, cancel) {
            (Origin::Memory(bytes), _) => Ok(Bytes::Borrowed(bytes)),
            (Origin::Frame(_), _) => Ok(Bytes::Borrowed(&[])),
            (Origin::File(path), Some(cancel)) if may_block(path) => {
                let path = path.clone();
                unless_cancelled(move || File::open(path).and_then(load), cancel)
            }
            (Origin::File(path), _) => File::open(path).and_then(load),
            (Origin::StandardInput, Some(cancel)) => unless_cancelled(load_standard_input, cancel),
            (Origin::StandardInput, None) => load_standard_input(),
        };
        match bytes.map_err(|error| Error::io(&self.name, &error, "check the file's name and that it may be read"))? {
            bytes if bytes.len() > limits::FILE_BYTES => {
                Err(Error::new(&self.name, "the file is larger than 1 GiB", "split it"))
            }
            bytes => Ok(bytes),
        }
    }
}

#[cfg(unix)]
fn load_standard_input() -> io::Result<Bytes<'static>> {
    std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().map(File::from).and_then(load)
}

#[cfg(not(unix))]
fn load_standard_input() -> io::Result<Bytes<'static>> {
    read(io::stdin(), 0)
}

/// A blocked read cannot be called off, so it runs on a thread that can be left behind.
fn unless_cancelled(
    load: impl FnOnce() -> io::Result<Bytes<'static>> + Send + 'static,
    cancel: &AtomicBool,
) -> io::Result<Bytes<'static>> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || sender.send(load()).is_ok())?;
    let mut polls_since_cancel = 0;
    while polls_since_cancel < POLLS_OF_GRACE {
        match receiver.recv_timeout(POLL) {
            Ok(loaded) => return loaded,
            Err(RecvTimeoutError::Timeout) => polls_since_cancel += u32::from(cancel.load(Ordering::Relaxed)),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Err(io::Error::new(io::ErrorKind::Interrupted, "interrupted before the input ended"))
}

fn read(reader: impl Read, expected: usize) -> io::Result<Bytes<'static>> {
    let mut bytes = Vec::with_capacity(expected);
    reader.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Bytes::Read(bytes))
}

#[allow(unsafe_code, reason = "mapping saves copying a large file on one core before all cores can parse it")]
fn load(mut file: File) -> io::Result<Bytes<'static>> {
    let length = file.metadata().ok().filter(|metadata| metadata.is_file()).map_or(0, |metadata| metadata.len());
    if length >= 1 << 20 && file.stream_position()? == 0 {
        // SAFETY: the map is read-only and lives only until the file is parsed. Like any program that maps its
        // input, this one relies on no other process cutting the file short in that moment.
        if let Ok(map) = unsafe { memmap2::Mmap::map(&file) } {
            return Ok(Bytes::Mapped(map));
        }
    }
    read(file, length.min(1 << 20) as usize + 1)
}
