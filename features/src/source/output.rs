//! Writing a file so that nothing is lost. Every front end writes through this module.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Extensions that say what a file holds. Any other, such as `.txt` or `.bak`, may hold anything.
const FORMATS: [&str; 23] = [
    "3mf", "csv", "dot", "dwg", "dxf", "glb", "gltf", "gv", "iges", "igs", "jpeg", "jpg", "json", "jsonl",
    "obj", "pdf", "ply", "png", "step", "stl", "stp", "svg", "toml",
];

/// What a path leads to.
enum Target {
    StandardOutput,
    StandardError,
    /// A pipe, a device, or a file that a process holds open. It is added to, and never replaced.
    Stream,
    /// A plain file, or the place for one, with no link left at the end of its path.
    File(PathBuf),
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Links are followed one by one, since the last may dangle, and one on the way may be an open descriptor.
fn target(path: &Path) -> io::Result<Target> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize()?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            let is_own = Path::new("/dev/fd").canonicalize().is_ok_and(|own| own == folder);
            return Ok(match path.file_name().and_then(|name| name.to_str()) {
                Some("1") if is_own => Target::StandardOutput,
                Some("2") if is_own => Target::StandardError,
                _ => Target::Stream,
            });
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => path = folder.join(fs::read_link(&path)?),
            Ok(found) if !found.is_file() => return Ok(Target::Stream),
            _ => return Ok(Target::File(path)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// Whether a path, such as `/dev/stdout`, leads to this process's standard output.
pub fn is_standard_output(path: &Path) -> bool {
    matches!(target(path), Ok(Target::StandardOutput))
}

/// Whether what is written there lies in no folder.
pub(crate) fn is_stream(path: &Path) -> bool {
    target(path).is_ok_and(|target| !matches!(target, Target::File(_)))
}

/// Whether two paths lead to one plain file, by any spelling or link.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().filter(Metadata::is_file).map(|found| (found.dev(), found.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// Checks that writing to `path` would change none of the `inputs`.
///
/// # Errors
/// If it leads to one of them.
pub fn check_inputs<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> io::Result<()> {
    let Some(input) = inputs.into_iter().find(|input| is_same_file(input, path)) else { return Ok(()) };
    let which = if input == path { "it".into() } else { format!("it is {}, which", input.display()) };
    Err(io::Error::new(ErrorKind::InvalidInput, format!("{which} is an input; name another file")))
}

/// Checks that a file's name does not announce another format than one of the `own` extensions.
///
/// # Errors
/// If it does.
pub fn check_extension(path: &Path, own: &[&str]) -> io::Result<()> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match own.first() {
        Some(usual) if FORMATS.contains(&&*extension) && !own.contains(&&*extension) => Err(io::Error::new(
            ErrorKind::InvalidInput,
            format!("it would hold {}, so end it in .{usual} and not in .{extension}", usual.to_uppercase()),
        )),
        _ => Ok(()),
    }
}

/// Leaves either the old file or the whole new one, even if the power fails.
///
/// A link is followed, whether or not its file exists. The file keeps its mode, and its owner and group as
/// far as the process may give them. Its other hard links keep the old contents. A pipe, a device or an open
/// descriptor such as `/dev/stdout` is written to, and not replaced.
///
/// # Errors
/// If the file is read-only, or the system refuses.
pub fn write_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let send = |stream: &mut dyn Write| stream.write_all(bytes).and_then(|()| stream.flush());
    match target(path)? {
        Target::StandardOutput => send(&mut io::stdout().lock()),
        Target::StandardError => send(&mut io::stderr().lock()),
        Target::Stream => send(&mut OpenOptions::new().append(true).open(path)?),
        Target::File(path) => replace(&path, bytes),
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // Renaming asks only the folder for permission, and the superuser may write to anything.
    let is_denied =
        || OpenOptions::new().write(true).open(path).is_err_and(|e| e.kind() == ErrorKind::PermissionDenied);
    if old.as_ref().is_some_and(|old| old.permissions().readonly() || is_denied()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = folder_of(path);
    let mut new = tempfile::Builder::new().make_in(folder, |name| create(name, old.is_some()))?;
    // Through the plain file, whose errors do not name the temporary one.
    new.as_file_mut().write_all(bytes)?;
    old.iter().try_for_each(|old| inherit(new.as_file(), old))?;
    new.as_file().sync_all()?;
    new.persist(path)?;
    sync_folder(folder)
}

/// One that is to replace another is private until it has that one's mode.
#[cfg(unix)]
fn create(path: &Path, is_private: bool) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    OpenOptions::new().write(true).create_new(true).mode(if is_private { 0o600 } else { 0o666 }).open(path)
}

#[cfg(not(unix))]
fn create(path: &Path, _: bool) -> io::Result<File> {
    File::create_new(path)
}

fn inherit(new: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser may give a file away, but any member may give it to a group.
        _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    // After the owner, a change of which clears some bits.
    new.set_permissions(old.permissions())
}

/// Makes a renaming last. Some systems cannot open a folder, and some cannot sync one.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).map_or(Ok(()), |folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        done => done,
    }
}
