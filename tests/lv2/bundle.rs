//! The bundle as `cargo xtask lv2` lays it out, and a reading of its descriptions.

use std::path::PathBuf;

use tempfile::TempDir;

pub const MONO: &str = "urn:heeltoe:mono";
pub const STEREO: &str = "urn:heeltoe:stereo";

/// Cargo builds it beside the test programs.
pub fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libheeltoe.so")
}

pub struct Bundle {
    /// What a host's `LV2_PATH` names.
    pub parent: TempDir,
}

impl Bundle {
    pub fn new() -> Self {
        let bundle = Self { parent: TempDir::new().unwrap() };
        std::fs::create_dir(bundle.file("")).unwrap();
        std::os::unix::fs::symlink(library(), bundle.file("heeltoe.so")).unwrap();
        heeltoe::lv2::describe(&bundle.file("")).unwrap();
        bundle
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.parent.path().join("Heeltoe.lv2").join(name)
    }

    /// Each subject of a file, with what is said of it.
    pub fn subjects(&self, file: &str) -> Vec<(String, String)> {
        let text = std::fs::read_to_string(self.file(file)).unwrap();
        let subjects = text.split("\n<").skip(1).map(|subject| subject.split_once('>').unwrap());
        subjects.map(|(uri, facts)| (uri.to_owned(), facts.to_owned())).collect()
    }

    /// What is said of each port of a plugin or a preset.
    pub fn ports(&self, file: &str, uri: &str) -> Vec<Facts> {
        let (_, facts) = self.subjects(file).into_iter().find(|(subject, _)| subject == uri).unwrap();
        facts.split("lv2:port [").skip(1).map(|port| Facts(port.to_owned())).collect()
    }
}

pub struct Facts(pub String);

impl Facts {
    /// The word after `predicate`.
    pub fn get(&self, predicate: &str) -> Option<&str> {
        let word = self.0.split_whitespace().skip_while(|&word| word != predicate).nth(1)?;
        Some(word.trim_matches('"'))
    }

    pub fn symbol(&self) -> &str {
        self.get("lv2:symbol").unwrap()
    }

    pub fn number(&self, predicate: &str) -> Option<f32> {
        self.get(predicate).map(|word| word.parse().unwrap())
    }
}
