//! The hooks by which a program is profiled or stepped through. Other programs have none.

use rustc_hash::FxHashMap;

use crate::ir::{Builder, Emit, Routine};
use crate::source::Span;

/// Who is told when the program reaches a probe.
#[derive(Clone, Debug)]
pub enum Observer {
    /// A counter for each probe, in the file at this path.
    Counters(String),
    /// The playground's page, which [steps](super::stepping) through the program.
    #[cfg_attr(not(feature = "playground"), expect(dead_code))]
    Page,
}

#[derive(Clone)]
pub struct Probe {
    pub span: Span,
    pub subject: Subject,
    /// What else the page shows there: names, and their texts.
    pub notes: Vec<(&'static str, String)>,
}

#[derive(Clone)]
pub enum Subject {
    /// With its text, on one line.
    Statement(String),
    /// The start of the function with this name.
    Function(String),
}

#[derive(Default)]
pub struct Probes {
    pub all: Vec<Probe>,
    /// A statement that is lowered twice has one number.
    numbers: FxHashMap<Span, usize>,
}

impl Probes {
    pub fn place(&mut self, code: &mut Builder, span: Span, subject: Subject) {
        let number = *self.numbers.entry(span).or_insert_with(|| {
            self.all.push(Probe { span, subject, notes: Vec::new() });
            self.all.len() - 1
        });
        let number = code.word(number as i64);
        code.runtime(Routine::Probe, &[number]);
    }
}
