//! Writes random text from a grammar.
//!
//! A rule is `name:` and its alternatives, which follow on that line with ` | ` between them, or
//! below, one to a line. A line that is indented further goes on with the alternative above it.
//! A second rule of the same name adds to the first, or goes on with its last alternative.
//!
//! | Form | Stands for |
//! |---|---|
//! | `<name>` | one of the rule's alternatives; the name may itself hold such forms |
//! | `<name*>` | one to three of them, each on its own line |
//! | `<$name>` | the same one, everywhere in the text |
//! | `<-2..5>` | an integer in that range, both ends included |
//! | `3* text` | an alternative that is three times as likely |
//! | `? text` | an alternative that few texts use |
//!
//! Each text uses only some of the alternatives, which is known as swarm testing: a program that
//! did everything would leave the optimiser nothing to prove.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::case::one_in;

/// A rule that is open this many times takes its first alternative, which must not lead back to it.
const DEEPEST: usize = 2;

pub struct Grammar {
    rules: BTreeMap<&'static str, Vec<Alternative>>,
}

struct Alternative {
    text: String,
    weight: usize,
    is_rare: bool,
}

impl Grammar {
    pub fn new(sources: &[&'static str]) -> Self {
        let mut rules = BTreeMap::<_, Vec<Alternative>>::new();
        let mut name = "";
        let lines = sources.iter().flat_map(|source| source.lines());
        for line in lines.filter(|line| !line.is_empty() && !line.trim().starts_with('#')) {
            let indent = line.len() - line.trim_start().len();
            let mut text = line.trim();
            if indent == 0 {
                (name, text) = line.split_once(':').expect(line);
            }
            let alternatives = rules.entry(name).or_default();
            if indent > 4 {
                alternatives.last_mut().expect(line).text += &format!("\n{text}");
            } else {
                alternatives.extend(text.trim().split_terminator(" | ").map(Alternative::new));
            }
        }
        Self { rules }
    }

    /// A text for the rule `start`.
    pub fn write(&self, start: &str, rng: &mut Rng) -> String {
        let (in_use, fixed) = (BTreeMap::new(), BTreeMap::new());
        Writer { grammar: self, rng, in_use, fixed, open: Vec::new() }.form(start)
    }
}

impl Alternative {
    fn new(text: &str) -> Self {
        let rare = text.strip_prefix("? ");
        let text = rare.unwrap_or(text);
        let weighted = text.split_once("* ").and_then(|(n, text)| Some((n.parse().ok()?, text)));
        let (weight, text) = weighted.unwrap_or((1, text));
        Self { text: text.into(), weight, is_rare: rare.is_some() }
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    /// Each rule's alternatives in this text, repeated by their weights.
    in_use: BTreeMap<&'a str, Vec<&'a str>>,
    /// What each `<$name>` stands for.
    fixed: BTreeMap<String, String>,
    open: Vec<&'a str>,
}

impl<'a> Writer<'a> {
    fn expand(&mut self, template: &str) -> String {
        let mut pieces = vec![String::new()];
        for letter in template.chars() {
            match letter {
                '<' => pieces.push(String::new()),
                '>' => {
                    let text = self.form(&pieces.pop().unwrap());
                    *pieces.last_mut().expect(template) += &text;
                }
                _ => pieces.last_mut().unwrap().push(letter),
            }
        }
        assert_eq!(pieces.len(), 1, "{template}");
        pieces.remove(0)
    }

    fn form(&mut self, form: &str) -> String {
        if let Some(name) = form.strip_prefix('$') {
            if !self.fixed.contains_key(name) {
                let text = self.form(name);
                self.fixed.insert(name.into(), text);
            }
            self.fixed[name].clone()
        } else if let Some(name) = form.strip_suffix('*') {
            Vec::from_iter((0..self.rng.u8(1..=3)).map(|_| self.form(name))).join("\n")
        } else if let Some((low, high)) = form.split_once("..") {
            let [low, high] = [low, high].map(|bound| bound.parse::<i64>().expect(form));
            self.rng.i64(low..=high).to_string()
        } else {
            self.rule(form)
        }
    }

    fn rule(&mut self, name: &str) -> String {
        let (&name, alternatives) = self.grammar.rules.get_key_value(name).expect(name);
        let in_use = self.in_use.entry(name).or_insert_with(|| some_of(alternatives, self.rng));
        let is_deep = self.open.iter().filter(|&&open| open == name).count() >= DEEPEST;
        let chosen = if is_deep { None } else { self.rng.choice(in_use.iter().copied()) };
        self.open.push(name);
        let text = self.expand(chosen.unwrap_or(&alternatives[0].text));
        self.open.pop();
        text
    }
}

fn some_of<'a>(alternatives: &'a [Alternative], rng: &mut Rng) -> Vec<&'a str> {
    alternatives
        .iter()
        .filter(|alternative| if alternative.is_rare { one_in(rng, 6) } else { !one_in(rng, 3) })
        .flat_map(|alternative| vec![&*alternative.text; alternative.weight])
        .collect()
}
