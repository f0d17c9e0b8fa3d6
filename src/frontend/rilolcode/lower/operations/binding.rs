//! Matches arguments to parameters: while compiling, if the arguments are listed.

use rustc_hash::FxHashMap;

use super::arguments::{Arguments, Keywords};
use crate::abi::layout::CellKind;
use crate::abi::tag;
use crate::frontend::rilolcode::lower::state::{Lowerer, Shape};
use crate::frontend::rilolcode::tree::ParameterKind::{
    self, KeywordOnly, KeywordRest, Positional, Rest,
};
use crate::ir::{Dynamic, Emit, Routine, Test, Value};

pub struct Parameter<'a> {
    pub name: &'a str,
    pub kind: ParameterKind,
    pub has_default: bool,
}

pub struct Signature<'a> {
    pub title: &'a str,
    /// Ordered by kind.
    pub parameters: Vec<Parameter<'a>>,
}

impl Signature<'_> {
    fn count(&self, kind: ParameterKind) -> usize {
        self.parameters.iter().filter(|parameter| parameter.kind == kind).count()
    }

    fn missing(&self, name: &str) -> String {
        format!("`{}` needs an argument for `{name}`", self.title)
    }

    fn too_many(&self, detail: &str) -> String {
        let most = match self.count(Positional) {
            0 => "no positional arguments".to_owned(),
            1 => "at most 1 positional argument".to_owned(),
            most => format!("at most {most} positional arguments"),
        };
        format!("`{}` takes {most}, but {detail}", self.title)
    }
}

impl Lowerer<'_> {
    /// A value for each parameter; or none, after an error that is certain.
    ///
    /// `default` gives the default of the parameter with an index.
    pub fn bind(
        &mut self,
        signature: &Signature,
        arguments: &Arguments,
        default: impl Fn(&mut Self, usize) -> Value,
    ) -> Option<Vec<Value>> {
        let Some((positional, keywords)) = arguments.listed() else {
            let given = match (&arguments.shape, &arguments.values[..]) {
                (Shape::Spread { .. }, [leading @ .., rest]) => {
                    self.match_spread(signature, leading, *rest)
                }
                (_, values) => self.match_gathered(signature, values[0], values[1]),
            };
            return Some(self.fill_in_unset(signature, given, default));
        };
        let given = self.match_listed(signature, positional, keywords);
        let given = given.map_err(|message| self.fail(&message)).ok()?;
        let or_default =
            |(index, given): (usize, Option<Value>)| given.unwrap_or_else(|| default(self, index));
        Some(given.into_iter().enumerate().map(or_default).collect())
    }

    /// The argument for each parameter, unless it takes its default.
    fn match_listed(
        &mut self,
        signature: &Signature,
        positional: &[Value],
        keywords: Keywords,
    ) -> Result<Vec<Option<Value>>, String> {
        let Signature { title, parameters } = signature;
        let (placed, further) =
            positional.split_at(positional.len().min(signature.count(Positional)));
        let mut given = Vec::from_iter(placed.iter().copied().map(Some));
        given.resize(parameters.len(), None);

        let mut indexes = FxHashMap::default();
        for (index, parameter) in parameters.iter().enumerate() {
            if let Positional | KeywordOnly = parameter.kind {
                indexes.insert(parameter.name, index);
            }
        }
        let mut unknown = Keywords::new();
        for (symbol, value) in keywords {
            let name = self.name(symbol);
            match indexes.get(name) {
                Some(&index) if given[index].is_none() => given[index] = Some(value),
                Some(_) => return Err(format!("the argument `{name}` is given twice")),
                None => unknown.push((symbol, value)),
            }
        }

        if let Some(&(name, _)) = unknown.first().filter(|_| signature.count(KeywordRest) == 0) {
            return Err(format!("`{title}` has no parameter named `{}`", self.name(name)));
        }
        if !further.is_empty() && signature.count(Rest) == 0 {
            return Err(signature.too_many(&format!("is given {}", positional.len())));
        }
        for (parameter, given) in parameters.iter().zip(&mut given) {
            match parameter.kind {
                Rest => *given = Some(self.sequence_of(CellKind::Tuple, further)),
                KeywordRest => *given = Some(self.keyword_dictionary(&unknown)),
                _ if given.is_some() || parameter.has_default => {}
                _ => return Err(signature.missing(parameter.name)),
            }
        }
        Ok(given)
    }

    /// The argument for each parameter, which is unset if the call has none.
    fn match_spread(
        &mut self,
        signature: &Signature,
        leading: &[Value],
        rest: Value,
    ) -> Vec<Value> {
        let (placed, unplaced) = leading.split_at(leading.len().min(signature.count(Positional)));
        let taken = (signature.count(Positional) - placed.len()) as i64;
        let further = |this: &mut Self| {
            let from = this.code.word(taken);
            let further = this.code.runtime(Routine::FurtherArguments, &[rest, from]);
            if unplaced.is_empty() {
                return further;
            }
            let first = this.sequence_of(CellKind::Tuple, unplaced);
            this.code.runtime(Routine::Add, &[first, further])
        };
        let (length, unset) =
            (self.code.runtime(Routine::Length, &[rest]), self.code.tagged(tag::UNSET));
        if signature.count(Rest) == 0 {
            let most = self.small(taken - unplaced.len() as i64);
            let is_too_long = self.code.runtime(Routine::Less, &[most, length]);
            self.choice(|this, done| {
                this.arm(is_too_long, done, |this| {
                    let leftovers = further(this);
                    this.fail_about(&signature.too_many("{} is left over"), leftovers)
                });
                this.code.jump(done, &[unset]);
            });
        }
        let mut given = placed.to_vec();
        for (index, parameter) in (0..).zip(&signature.parameters[placed.len()..]) {
            given.push(match parameter.kind {
                Positional => self.choice(|this, done| {
                    let index = this.small(index);
                    let is_given = this.code.runtime(Routine::Less, &[index, length]);
                    this.arm(is_given, done, |it| {
                        it.code.runtime(Routine::Element, &[rest, index])
                    });
                    this.code.jump(done, &[unset]);
                }),
                KeywordOnly => unset,
                Rest => further(self),
                KeywordRest => self.keyword_dictionary(&[]),
            });
        }
        given
    }

    /// The same for arguments that may have keywords.
    fn match_gathered(
        &mut self,
        signature: &Signature,
        positional: Value,
        keywords: Value,
    ) -> Vec<Value> {
        let placed = self.code.word(signature.count(Positional) as i64);
        let further = self.code.runtime(Routine::FurtherArguments, &[positional, placed]);
        let mut given = Vec::new();
        for (index, parameter) in (0..).zip(&signature.parameters) {
            let mut take = |place| {
                let (place, name) = (self.code.word(place), self.text(parameter.name));
                self.code.runtime(Routine::TakeArgument, &[positional, keywords, place, name])
            };
            given.push(match parameter.kind {
                Positional => take(index),
                KeywordOnly => take(-1),
                Rest => further,
                KeywordRest => keywords,
            });
        }
        if signature.count(KeywordRest) == 0 {
            let template = format!("`{}` has no parameters for {{}}", signature.title);
            self.require_empty(keywords, &template);
        }
        if signature.count(Rest) == 0 {
            self.require_empty(further, &signature.too_many("{} is left over"));
        }
        given
    }

    fn fill_in_unset(
        &mut self,
        signature: &Signature,
        mut given: Vec<Value>,
        default: impl Fn(&mut Self, usize) -> Value,
    ) -> Vec<Value> {
        let (optional, required): (Vec<_>, Vec<_>) =
            (0..given.len()).partition(|&index| signature.parameters[index].has_default);
        // No default is evaluated for a call that turns out not to fit.
        for index in required {
            let is_unset = self.code.dynamic(Dynamic::Is(Test::Unset), &[given[index]]);
            self.fail_if(is_unset, &signature.missing(signature.parameters[index].name));
        }
        for index in optional {
            let is_unset = self.code.dynamic(Dynamic::Is(Test::Unset), &[given[index]]);
            given[index] = self.choice(|this, done| {
                this.arm(is_unset, done, |this| default(this, index));
                this.code.jump(done, &[given[index]]);
            });
        }
        given
    }

    fn require_empty(&mut self, leftovers: Value, template: &str) {
        let any = self.code.runtime(Routine::Truth, &[leftovers]);
        self.choice(|this, done| {
            this.arm(any, done, |this| this.fail_about(template, leftovers));
            this.code.jump(done, &[leftovers]);
        });
    }
}
