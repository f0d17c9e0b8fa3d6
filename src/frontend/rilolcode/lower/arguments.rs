//! Matches arguments to parameters: while compiling, unless the call spreads `*xs` or `**d`.

use super::Lowerer;
use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::tree::{Argument, ArgumentKind, ParameterKind, Symbol};
use crate::ir::{Dynamic, Emit, Routine, Test, Type, Value};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// One value for each positional argument, and then for each keyword.
    Listed { positional: usize, keywords: Vec<Symbol> },
    /// Two values: a list of the positional arguments, and a dictionary of the keywords.
    Gathered,
}

pub struct Arguments {
    pub shape: Shape,
    pub values: Vec<Value>,
}

impl Arguments {
    pub const NONE: Self =
        Self { shape: Shape::Listed { positional: 0, keywords: Vec::new() }, values: Vec::new() };
}

pub struct Parameter<'a> {
    pub name: &'a str,
    pub kind: ParameterKind,
    pub has_default: bool,
}

pub struct Signature<'a> {
    pub title: &'a str,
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
        let most = match self.count(ParameterKind::Positional) {
            0 => "no positional arguments".to_owned(),
            1 => "at most 1 positional argument".to_owned(),
            most => format!("at most {most} positional arguments"),
        };
        format!("`{}` takes {most}, but {detail}", self.title)
    }
}

/// Gives the default of the parameter with an index.
pub trait Defaults<'a>: Fn(&mut Lowerer<'a>, usize) -> Value {}
impl<'a, T: Fn(&mut Lowerer<'a>, usize) -> Value> Defaults<'a> for T {}

impl<'a> Lowerer<'a> {
    /// Evaluates the arguments of a call, from left to right.
    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Arguments {
        if arguments.iter().any(|argument| {
            matches!(argument.kind, ArgumentKind::Spread | ArgumentKind::KeywordSpread)
        }) {
            return self.gather(arguments);
        }
        let keyword = |argument: &Argument| {
            if let ArgumentKind::Keyword(name) = argument.kind { Some(name) } else { None }
        };
        let keywords: Vec<Symbol> = arguments.iter().filter_map(keyword).collect();
        let values = arguments.iter().map(|argument| self.expression(&argument.value)).collect();
        Arguments {
            shape: Shape::Listed { positional: arguments.len() - keywords.len(), keywords },
            values,
        }
    }

    fn gather(&mut self, arguments: &[Argument]) -> Arguments {
        let positional = self.code.dynamic(Dynamic::NewSequence(CellKind::List), &[]);
        let keywords = self.keyword_dictionary(&[]);
        for argument in arguments {
            let value = self.expression(&argument.value);
            let (routine, operands) = match argument.kind {
                ArgumentKind::Positional => (Routine::Append, [positional, value]),
                ArgumentKind::Spread => (Routine::SpreadPositional, [positional, value]),
                ArgumentKind::Keyword(name) => {
                    (Routine::SpreadKeywords, [keywords, self.keyword_dictionary(&[(name, value)])])
                }
                ArgumentKind::KeywordSpread => (Routine::SpreadKeywords, [keywords, value]),
            };
            self.code.runtime(routine, &operands);
        }
        Arguments { shape: Shape::Gathered, values: vec![positional, keywords] }
    }

    fn keyword_dictionary(&mut self, keywords: &[(Symbol, Value)]) -> Value {
        let dictionary = self.code.runtime(Routine::NewDictionary, &[]);
        for &(name, value) in keywords {
            let name = self.name_text(name);
            self.code.runtime(Routine::SetElement, &[dictionary, name, value]);
        }
        dictionary
    }

    /// Arguments that glue is passed, to pass on.
    pub(super) fn arguments_from_params(&mut self, shape: Shape) -> Arguments {
        let count = match &shape {
            Shape::Listed { positional, keywords } => positional + keywords.len(),
            Shape::Gathered => 2,
        };
        Arguments {
            shape,
            values: (0..count).map(|_| self.code.function_param(Type::Dyn)).collect(),
        }
    }

    /// A value for each parameter; or none, after an error that is certain.
    pub(super) fn bind(
        &mut self,
        signature: &Signature,
        arguments: &Arguments,
        default: impl Defaults<'a>,
    ) -> Option<Vec<Value>> {
        let Shape::Listed { positional, keywords } = &arguments.shape else {
            return Some(self.bind_gathered(
                signature,
                arguments.values[0],
                arguments.values[1],
                default,
            ));
        };
        let (positional, by_keyword) = arguments.values.split_at(*positional);
        let keywords = keywords.iter().copied().zip(by_keyword.iter().copied()).collect();
        match self.match_listed(signature, positional, keywords) {
            Ok(given) => Some(
                given
                    .into_iter()
                    .enumerate()
                    .map(|(index, given)| given.unwrap_or_else(|| default(self, index)))
                    .collect(),
            ),
            Err(message) => {
                self.fail(&message);
                None
            }
        }
    }

    /// The argument for each parameter, unless it takes its default.
    fn match_listed(
        &mut self,
        signature: &Signature,
        positional: &[Value],
        mut keywords: Vec<(Symbol, Value)>,
    ) -> Result<Vec<Option<Value>>, String> {
        let (mut by_position, mut given) = (positional.iter().copied(), Vec::new());
        for parameter in &signature.parameters {
            given.push(match parameter.kind {
                ParameterKind::Rest => Some(self.code.dynamic(
                    Dynamic::NewSequence(CellKind::Tuple),
                    &by_position.by_ref().collect::<Vec<_>>(),
                )),
                ParameterKind::KeywordRest => {
                    Some(self.keyword_dictionary(&std::mem::take(&mut keywords)))
                }
                ParameterKind::Positional | ParameterKind::KeywordOnly => {
                    let placed = if parameter.kind == ParameterKind::Positional {
                        by_position.next()
                    } else {
                        None
                    };
                    let named = keywords
                        .iter()
                        .position(|&(name, _)| self.name(name) == parameter.name)
                        .map(|index| keywords.remove(index).1);
                    if placed.is_some() && named.is_some() {
                        return Err(format!("the argument `{}` is given twice", parameter.name));
                    }
                    placed.or(named)
                }
            });
        }
        if let Some(&(name, _)) = keywords.first() {
            return Err(format!(
                "`{}` has no parameter named `{}`",
                signature.title,
                self.name(name)
            ));
        }
        if by_position.next().is_some() {
            return Err(signature.too_many(&format!("is given {}", positional.len())));
        }
        match signature
            .parameters
            .iter()
            .zip(&given)
            .find(|(parameter, given)| given.is_none() && !parameter.has_default)
        {
            Some((parameter, _)) => Err(signature.missing(parameter.name)),
            None => Ok(given),
        }
    }

    fn bind_gathered(
        &mut self,
        signature: &Signature,
        positional: Value,
        keywords: Value,
        default: impl Defaults<'a>,
    ) -> Vec<Value> {
        let taken = self.code.word(signature.count(ParameterKind::Positional) as i64);
        let further = self.code.runtime(Routine::FurtherArguments, &[positional, taken]);
        let mut given = Vec::new();
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let place = match parameter.kind {
                ParameterKind::Positional => index as i64,
                ParameterKind::KeywordOnly => -1,
                ParameterKind::Rest | ParameterKind::KeywordRest => {
                    given.push(if parameter.kind == ParameterKind::Rest {
                        further
                    } else {
                        keywords
                    });
                    continue;
                }
            };
            let operands = [
                positional,
                keywords,
                self.code.word(place),
                self.lowering.text(&mut self.code, parameter.name),
            ];
            given.push(self.code.runtime(Routine::TakeArgument, &operands));
        }
        if signature.count(ParameterKind::KeywordRest) == 0 {
            self.require_empty(
                keywords,
                &format!("`{}` has no parameters for {{}}", signature.title),
            );
        }
        if signature.count(ParameterKind::Rest) == 0 {
            self.require_empty(further, &signature.too_many("{} is left over"));
        }

        // No default is evaluated for a call that turns out not to fit.
        let is_unset: Vec<Value> = given
            .iter()
            .map(|&value| self.code.dynamic(Dynamic::Is(Test::Unset), &[value]))
            .collect();
        for (parameter, &is_unset) in signature
            .parameters
            .iter()
            .zip(&is_unset)
            .filter(|(parameter, _)| !parameter.has_default)
        {
            self.lowering.fail_if(&mut self.code, is_unset, &signature.missing(parameter.name));
        }
        for (index, _) in
            signature.parameters.iter().enumerate().filter(|(_, parameter)| parameter.has_default)
        {
            given[index] = self.choice(|this, done| {
                this.arm(is_unset[index], done, |this| default(this, index));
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
