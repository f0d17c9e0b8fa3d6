//! The programs that mutants are made from.

use std::path::PathBuf;
use std::sync::LazyLock;

use esoc::{NoFiles, Options};
use fastrand::Rng;

use super::mutation::mutated;
use super::vocabulary::{LOLZ, OMGROFL, RILOLCODE, Vocabulary, ZTOALC};
use crate::support::{flags_for, options_for, programs_in, repository, sibling};

/// A program with one of these words would not do the same twice, would wait, or would write files.
const UNSTEADY: [&str; 8] =
    ["random", "shuffle", "time(", "clock(", "sleep", "afk", "write_file", "append_file"];

const MOST_CHANGES: usize = 5;

/// Many changes do not compile, and a very short program may allow only a few.
const MOST_ATTEMPTS: usize = 100;

pub struct Original {
    pub path: PathBuf,
    pub input: Vec<u8>,
    flags: Vec<String>,
    /// The source, or for LOLZ its readable form.
    text: String,
    vocabulary: &'static Vocabulary,
}

/// The programs of each language, and how often one of them is picked.
static LANGUAGES: LazyLock<[(Vec<Original>, usize); 4]> = LazyLock::new(|| {
    [(&RILOLCODE, 13), (&OMGROFL, 1), (&LOLZ, 1), (&ZTOALC, 1)].map(|(vocabulary, weight)| {
        let tests = programs_in(&repository("tests/programs").join(vocabulary.language));
        let paths = [programs_in(&repository("examples")), tests].concat();
        (paths.into_iter().filter_map(|path| Original::read(path, vocabulary)).collect(), weight)
    })
});

/// A longer program is likelier, since more can be changed in it.
pub fn pick(rng: &mut Rng) -> &'static Original {
    let weighted = LANGUAGES.iter().flat_map(|(all, weight)| std::iter::repeat_n(all, *weight));
    let originals = crate::case::pick(rng, &Vec::from_iter(weighted));
    let two = [(); 2].map(|()| &originals[rng.usize(..originals.len())]);
    two.into_iter().max_by_key(|it| it.text.len()).unwrap()
}

impl Original {
    /// Nothing, if the program is in another language, is unsteady, or needs other files.
    fn read(path: PathBuf, vocabulary: &'static Vocabulary) -> Option<Self> {
        if path.extension()? != vocabulary.extension {
            return None;
        }
        let text = std::fs::read_to_string(&path).ok()?;
        let input = sibling(&path, "in").unwrap_or_default();
        // The library's options are made from flags of one word each.
        let flags = flags_for(&path).join(" ").replace("--eof ", "--eof=");
        let flags = flags.split_whitespace().map(String::from).collect();
        let mut original = Self { path, input, flags, text, vocabulary };
        if vocabulary.is_assembled {
            let readable = esoc::disassemble(original.name(), &*original.text, &original.options());
            original.text = readable.text()?.into();
        }
        let is_steady = !UNSTEADY.iter().any(|word| original.text.to_lowercase().contains(word));
        (is_steady && original.source_of(&original.text).is_some()).then_some(original)
    }

    pub fn name(&self) -> &str {
        self.path.file_name().unwrap().to_str().unwrap()
    }

    pub fn flags_in<'a>(&'a self, mode: &[&'a str]) -> Vec<&'a str> {
        mode.iter().copied().chain(self.flags.iter().map(String::as_str)).collect()
    }

    /// The source of this program after a few changes, each of which leaves it without errors.
    pub fn mutant(&self, rng: &mut Rng) -> String {
        let mut text = self.text.clone();
        for _ in 0..rng.usize(1..=MOST_CHANGES) {
            let mut attempts =
                (0..MOST_ATTEMPTS).filter_map(|_| mutated(&text, self.vocabulary, rng));
            if let Some(changed) = attempts.find(|it| *it != text && self.source_of(it).is_some()) {
                text = changed;
            }
        }
        self.source_of(&text).unwrap()
    }

    /// The program that `text` stands for, unless it has errors.
    fn source_of(&self, text: &str) -> Option<String> {
        let options = self.options();
        let source = match self.vocabulary.is_assembled {
            true => esoc::assemble("readable.txt", text, &options).text()?.to_owned(),
            false => text.to_owned(),
        };
        (!esoc::check(self.name(), &*source, &options, &mut NoFiles).has_errors()).then_some(source)
    }

    fn options(&self) -> Options {
        let mut options = options_for(&self.flags_in(&[]));
        options.language = esoc::Language::named(self.vocabulary.language);
        options
    }
}
