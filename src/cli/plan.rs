//! Decides which file each input goes to, and refuses any plan that would lose a file.

use std::collections::HashMap;
use std::path::{Path, PathBuf, is_separator};
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;

use super::pipe::{input_name, is_dash};
use super::write::Container;

pub struct Job {
    pub input: PathBuf,
    pub output: PathBuf,
    pub container: Container,
}

pub struct Plan {
    pub jobs: Vec<Job>,
    /// Where the outputs go, if OUT is a folder. It may not exist yet.
    pub folder: Option<PathBuf>,
}

impl Plan {
    /// `paths` are the inputs and then OUT.
    pub fn new(paths: &[PathBuf], format: Option<Container>) -> Result<Self> {
        let (out, inputs) = match paths {
            [inputs @ .., out] if !inputs.is_empty() => (out, inputs),
            _ => bail!("OUT is missing: give the file to read and then the file to write"),
        };
        let is_folder = !is_dash(out) && (out.is_dir() || out.to_string_lossy().ends_with(is_separator));
        ensure!(
            !paths.iter().any(|path| is_dash(path)) || (inputs.len() == 1 && !is_folder),
            "with - there is one IN, and OUT is not a folder"
        );
        let plan = if is_folder {
            Self::for_folder(inputs, out, format)
        } else if let [input] = inputs {
            Self::for_file(input, out, format)?
        } else {
            ensure!(
                !out.exists() && Container::named_by(out).is_none(),
                "several inputs need a folder as OUT, not {}",
                out.display()
            );
            Self::for_folder(inputs, out, format)
        };
        plan.check_nothing_is_lost()?;
        Ok(plan)
    }

    fn for_file(input: &Path, out: &Path, format: Option<Container>) -> Result<Self> {
        let container =
            Container::named_by(out)
                .or(is_dash(out).then(|| format.unwrap_or(Container::Wav)))
                .with_context(|| format!("cannot write {}: OUT must end in .wav or .flac", out.display()))?;
        ensure!(format.is_none_or(|format| format == container), "--format disagrees with {}", out.display());
        Ok(Self { jobs: vec![Job { input: input.into(), output: out.into(), container }], folder: None })
    }

    fn for_folder(inputs: &[PathBuf], folder: &Path, format: Option<Container>) -> Self {
        let job = |input: &PathBuf| {
            let container = format.or(Container::named_by(input)).unwrap_or(Container::Wav);
            let name = Path::new(input.file_name().unwrap_or_default()).with_extension(container.extension());
            Job { input: input.clone(), output: folder.join(name), container }
        };
        Self { jobs: inputs.iter().map(job).collect(), folder: Some(folder.into()) }
    }

    fn check_nothing_is_lost(&self) -> Result<()> {
        let inputs: HashMap<_, _> = self
            .jobs
            .iter()
            .filter(|job| !is_dash(&job.input))
            .filter_map(|job| Some((fs::canonicalize(&job.input).ok()?, &job.input)))
            .collect();
        let mut taken = HashMap::new();
        for Job { input, output, .. } in &self.jobs {
            let resolved = fs::canonicalize(output).ok().filter(|_| !is_dash(output));
            // Comparing the files themselves also catches hard links and a second mount.
            let is_own_input = regular_file(input, Handle::stdin)
                .is_some_and(|file| Some(file) == regular_file(output, Handle::stdout));
            let victim = resolved.as_ref().and_then(|path| inputs.get(path).copied());
            if let Some(input) = victim.or(is_own_input.then_some(input)) {
                bail!("OUT is the same file as the input ({}): choose another name", input_name(input));
            }
            // On Windows and macOS, names that differ only in case are one file.
            let name = resolved.as_ref().unwrap_or(output).to_string_lossy().to_lowercase();
            if let Some(other) = taken.insert(name, input) {
                bail!("{} and {} would both go to {}", other.display(), input.display(), output.display());
            }
        }
        Ok(())
    }
}

/// The file at `path`, or the one that the shell has put behind `-`.
fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    // Opening a named pipe could wait for ever.
    let handle =
        if is_dash(path) { standard().ok() } else { path.is_file().then(|| Handle::from_path(path).ok())? };
    handle.filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
}
