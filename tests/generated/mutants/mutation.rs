//! One random change to the text of a program. It knows no grammar, so the result may have errors.

use std::ops::Range;

use fastrand::Rng;

use super::vocabulary::Vocabulary;
use crate::case::{one_in, pick};

/// How many lines away a name or a statement is taken from. Further names are seldom in scope.
const NEARBY: usize = 6;

/// Gives nothing if the change that it picked has no place to go.
pub fn mutated(text: &str, vocabulary: &Vocabulary, rng: &mut Rng) -> Option<String> {
    let lines = Vec::from_iter(text.lines().map(String::from));
    let mut editor = Editor { lines, vocabulary, rng };
    match editor.rng.u8(..16) {
        0..2 => editor.change_constant(),
        2..4 => editor.change_type(),
        4..6 => editor.change_operator(),
        6 => editor.change_name(),
        7 => editor.delete(),
        8 => editor.repeat(),
        9 => editor.swap(),
        10..12 => editor.surround(vocabulary.surprises),
        _ => editor.surround(vocabulary.tests),
    }?;
    Some(editor.lines.join("\n") + "\n")
}

struct Editor<'a> {
    lines: Vec<String>,
    vocabulary: &'a Vocabulary,
    rng: &'a mut Rng,
}

/// A line's index, and some of its bytes.
type Place = (usize, Range<usize>);

impl Editor<'_> {
    fn change_constant(&mut self) -> Option<()> {
        let place = self.word_in(0..self.lines.len(), is_number)?;
        let constant = match self.text(&place).parse::<i32>().map(i64::from) {
            Ok(old) if !one_in(self.rng, 3) => {
                pick(self.rng, &[old + 1, old - 1, old + 2, old * 2, old / 2, -old]).to_string()
            }
            _ => pick(self.rng, self.vocabulary.numbers).into(),
        };
        self.replace(place, &constant)
    }

    fn change_type(&mut self) -> Option<()> {
        let is_name = self.vocabulary.is_name;
        let place = self.word_in(0..self.lines.len(), |word| is_number(word) || is_name(word))?;
        let (form, old) = (*self.rng.choice(self.vocabulary.conversions)?, self.text(&place));
        let converted = self.filled(form, &old);
        self.replace(place, &converted)
    }

    fn change_operator(&mut self) -> Option<()> {
        let mut found = Vec::new();
        for (index, line) in self.code() {
            for &group in self.vocabulary.alternatives {
                for (start, phrase) in group.iter().flat_map(|&it| line.match_indices(it)) {
                    found.push(((index, start..start + phrase.len()), group));
                }
            }
        }
        let (place, group) = self.rng.choice(found)?;
        let phrase = pick(self.rng, group);
        self.replace(place, phrase)
    }

    fn change_name(&mut self) -> Option<()> {
        let place = self.word_in(0..self.lines.len(), self.vocabulary.is_name)?;
        let other = self.word_in(self.around(place.0), self.vocabulary.is_name)?;
        self.replace(place, &self.text(&other))
    }

    /// The lines stay, since in ZTOALC L their numbers matter.
    fn delete(&mut self) -> Option<()> {
        let statement = self.statement_in(0..self.lines.len())?;
        self.lines[statement].fill(String::new());
        Some(())
    }

    fn repeat(&mut self) -> Option<()> {
        let statement = self.statement_in(0..self.lines.len())?;
        let other = self.statement_in(self.around(statement.start))?;
        let end = if self.vocabulary.has_fixed_lines { other.end } else { other.start };
        self.lines.splice(other.start..end, self.lines[statement].to_vec());
        Some(())
    }

    fn swap(&mut self) -> Option<()> {
        let first = self.statement_in(0..self.lines.len())?;
        let second = self.statement_in(first.end..self.around(first.end).end)?;
        let earlier = self.lines[first.clone()].to_vec();
        let later = Vec::from_iter(self.lines.splice(second, earlier));
        self.lines.splice(first, later);
        Some(())
    }

    /// Puts a statement in one of the `forms`, which is about a name that the statement uses.
    fn surround(&mut self, forms: &[&str]) -> Option<()> {
        let statement = self.statement_in(0..self.lines.len())?;
        let name = self.word_in(statement.clone(), self.vocabulary.is_name)?;
        let (form, name) = (*self.rng.choice(forms)?, self.text(&name));
        let margin = " ".repeat(indentation(&self.lines[statement.start]));
        let mut lines = Vec::new();
        for line in self.filled(form, &name).lines() {
            match line.strip_suffix("$statement") {
                Some(deeper) => lines
                    .extend(self.lines[statement.clone()].iter().map(|it| format!("{deeper}{it}"))),
                None => lines.push(format!("{margin}{line}")),
            }
        }
        self.lines.splice(statement, lines);
        Some(())
    }

    fn filled(&mut self, form: &str, word: &str) -> String {
        let mut text = form.to_owned();
        for (hole, choices) in self.vocabulary.holes {
            text = text.replace(hole, pick(self.rng, choices));
        }
        text.replace("$number", pick(self.rng, self.vocabulary.numbers)).replace("$it", word)
    }

    /// The lines that are neither blank nor comments, with their indexes.
    fn code(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_code =
            |line: &str| !line.is_empty() && !starts_with_any(line, self.vocabulary.comments);
        self.lines.iter().map(String::as_str).enumerate().filter(move |(_, it)| is_code(it.trim()))
    }

    fn around(&self, line: usize) -> Range<usize> {
        // Most lines of a ZTOALC L program are blank.
        let reach = if self.vocabulary.has_fixed_lines { self.lines.len() } else { NEARBY };
        line.saturating_sub(reach)..self.lines.len().min(line + reach)
    }

    /// The lines of a statement that starts among `lines`. Its block is told by the indentation.
    fn statement_in(&mut self, lines: Range<usize>) -> Option<Range<usize>> {
        let continues = |line: &str| starts_with_any(line.trim(), self.vocabulary.continuations);
        let starts = self.code().filter(|(index, line)| lines.contains(index) && !continues(line));
        let starts = Vec::from_iter(starts.map(|(index, _)| index));
        let start = self.rng.choice(starts)?;
        let depth = indentation(&self.lines[start]);
        let inside =
            self.code().skip_while(|&(index, _)| index <= start).take_while(|(_, line)| {
                indentation(line) > depth || indentation(line) == depth && continues(line)
            });
        Some(start..inside.last().map_or(start, |(index, _)| index) + 1)
    }

    fn word_in(&mut self, lines: Range<usize>, is_wanted: impl Fn(&str) -> bool) -> Option<Place> {
        let mut found = Vec::new();
        for (index, line) in self.code().filter(|(index, _)| lines.contains(index)) {
            found.extend(
                words(line).filter(|it| is_wanted(&line[it.clone()])).map(|it| (index, it)),
            );
        }
        self.rng.choice(found)
    }

    fn text(&self, (line, bytes): &Place) -> String {
        self.lines[*line][bytes.clone()].into()
    }

    fn replace(&mut self, (line, bytes): Place, text: &str) -> Option<()> {
        self.lines[line].replace_range(bytes, text);
        Some(())
    }
}

/// The words of a line that are not in double quotes. `1.5` is one, and so is `SELF.x`, but `a.APPEND`
/// is two.
fn words(line: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut words, mut is_quoted) = (Vec::<Range<usize>>::new(), false);
    for (at, letter) in line.char_indices() {
        is_quoted ^= letter == '"';
        let joins =
            |rest: &str| rest.starts_with(|next: char| next.is_lowercase() || next.is_numeric());
        let is_part =
            letter.is_alphanumeric() || letter == '_' || letter == '.' && joins(&line[at + 1..]);
        match words.last_mut() {
            _ if is_quoted || !is_part => {}
            Some(word) if word.end == at => word.end += letter.len_utf8(),
            _ => words.push(at..at + letter.len_utf8()),
        }
    }
    words.into_iter()
}

fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit())
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn starts_with_any(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}
