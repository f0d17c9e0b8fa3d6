//! The tree as text: one statement a line beside its line number, with every grouping shown.

use std::fmt::{self, Write};

use super::tree::{
    Argument, ArgumentKind, Block, Class, Condition, Expr, ExprKind, Function, Initial, Literal,
    LoopForm, Operator, ParameterKind, Program, Statement, StatementKind, Symbol, Target, Type,
    VariableId, VariableKind,
};
use crate::frontend::shared::Indent;
use crate::source::{FileId, Sources, Span};

pub fn listing(program: &Program, sources: &Sources) -> String {
    let mut lister = Lister { program, sources, text: String::new(), file: FileId(0) };
    lister.program().expect("writing to a string cannot fail");
    lister.text
}

struct Lister<'a> {
    program: &'a Program,
    sources: &'a Sources,
    text: String,
    /// The file that the last line came from.
    file: FileId,
}

impl<'a> Lister<'a> {
    fn show<T>(&self, item: T) -> Shown<'a, T> {
        Shown(self.program, item)
    }

    fn line(
        &mut self,
        place: Option<Span>,
        indent: Indent,
        text: impl fmt::Display,
    ) -> fmt::Result {
        let Some(span) = place else {
            return writeln!(self.text, "       {indent}{text}");
        };
        let source = &self.sources[span.file];
        if std::mem::replace(&mut self.file, span.file) != span.file {
            writeln!(self.text, "in {}:", source.name)?;
        }
        writeln!(self.text, "{:5}  {indent}{text}", source.line_of(span.start))
    }

    fn program(&mut self) -> fmt::Result {
        let program = self.program;
        for class in program.classes.values() {
            self.class(class)?;
        }
        for function in program.functions.values().filter(|function| function.class.is_none()) {
            self.function(function, Indent::default())?;
        }
        self.block(&program.body, Indent::default())
    }

    fn class(&mut self, class: &Class) -> fmt::Result {
        let indent = Indent::default();
        self.line(Some(class.span), indent, format_args!("class {}", self.show(class.name)))?;
        for attribute in &class.attributes {
            let (name, initial) = (self.show(attribute.name), self.show(&attribute.initial));
            let text = format_args!("attribute {name} = {initial}");
            self.line(Some(attribute.span), indent.deeper(), text)?;
        }
        let functions = &self.program.functions;
        class.methods.iter().try_for_each(|&id| self.function(&functions[id], indent.deeper()))
    }

    fn function(&mut self, function: &Function, indent: Indent) -> fmt::Result {
        let program = self.program;
        let parameters = separated(&function.parameters, |f, parameter| {
            let stars = match parameter.kind {
                ParameterKind::Rest => "*",
                ParameterKind::KeywordRest => "**",
                ParameterKind::Positional | ParameterKind::KeywordOnly => "",
            };
            write!(f, "{stars}{}", Shown(program, parameter.variable))?;
            parameter.default.iter().try_for_each(|value| write!(f, "={}", Shown(program, value)))
        });
        let name = self.show(function.name);
        self.line(Some(function.span), indent, format_args!("function {name}({parameters})"))?;
        self.block(&function.body, indent.deeper())
    }

    fn block(&mut self, block: &Block, indent: Indent) -> fmt::Result {
        block.iter().try_for_each(|statement| self.statement(statement, indent))
    }

    fn statement(&mut self, statement: &Statement, indent: Indent) -> fmt::Result {
        self.line(Some(statement.span), indent, self.show(&statement.kind))?;
        let inner = indent.deeper();
        match &statement.kind {
            StatementKind::If { arms, otherwise } => {
                for (index, arm) in arms.iter().enumerate() {
                    if index > 0 {
                        let text = format_args!("otherwise if {}", self.show(&arm.condition));
                        self.line(Some(arm.span), indent, text)?;
                    }
                    self.block(&arm.body, inner)?;
                }
                self.last_part("otherwise", otherwise.as_ref(), indent)
            }
            StatementKind::Switch { cases, default, .. } => {
                for case in cases {
                    let text = format_args!("case {}", self.show(&case.value));
                    self.line(Some(case.value.span), inner, text)?;
                    self.block(&case.body, inner.deeper())?;
                }
                self.last_part("default", default.as_ref(), inner)
            }
            StatementKind::Loop { body, .. } => self.block(body, inner),
            _ => Ok(()),
        }
    }

    fn last_part(&mut self, title: &str, block: Option<&Block>, indent: Indent) -> fmt::Result {
        let Some(block) = block else { return Ok(()) };
        self.line(None, indent, title)?;
        self.block(block, indent.deeper())
    }
}

/// The `items` with commas between.
fn separated<T>(
    items: &[T],
    show: impl Fn(&mut fmt::Formatter, &T) -> fmt::Result,
) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        items.iter().enumerate().try_for_each(|(index, item)| {
            f.write_str(if index > 0 { ", " } else { "" })?;
            show(f, item)
        })
    })
}

/// A part of the program, as it reads within a line.
struct Shown<'a, T>(&'a Program, T);

impl<'a, T> Shown<'a, T> {
    fn show<U>(&self, item: U) -> Shown<'a, U> {
        Shown(self.0, item)
    }

    fn operand(&self, operand: &'a Expr) -> impl fmt::Display {
        use ExprKind::{Both, Cast, Chain, Either, Negate, Not};
        let is_loose = matches!(
            operand.kind,
            Chain { .. } | Both(..) | Either(..) | Not(_) | Negate(_) | Cast { .. }
        );
        let operand = self.show(operand);
        fmt::from_fn(
            move |f| if is_loose { write!(f, "({operand})") } else { write!(f, "{operand}") },
        )
    }

    fn list(&self, items: &'a [Expr]) -> impl fmt::Display {
        separated(items, |f, item| write!(f, "{}", self.show(item)))
    }
}

impl fmt::Display for Shown<'_, Symbol> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.symbols[self.1])
    }
}

impl fmt::Display for Shown<'_, VariableId> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.show(self.0.variables[self.1].name).fmt(f)
    }
}

impl fmt::Display for Shown<'_, &StatementKind> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            StatementKind::Define { variable, initial } => {
                let is_plain = self.0.variables[*variable].kind == VariableKind::Plain;
                let word = if is_plain { "define" } else { "constant" };
                write!(f, "{word} {} = {}", self.show(*variable), self.show(initial))
            }
            StatementKind::DefineInterpreted { name, initial } => {
                write!(f, "define interpret({}) = {}", self.show(&*name.name), self.show(initial))
            }
            StatementKind::Set { target, value } => {
                write!(f, "set {} = {}", self.show(target), self.show(value))
            }
            StatementKind::Step { target, operator, amount } => {
                let word = if *operator == Operator::Add { "increase" } else { "decrease" };
                write!(f, "{word} {} by {}", self.show(target), self.show(amount))
            }
            StatementKind::ChangeType { target, to } => {
                write!(f, "change {} to {}", self.show(target), self.show(*to))
            }
            StatementKind::Print { value, ends_line } => {
                f.write_str(if *ends_line { "print" } else { "print inline" })?;
                value.iter().try_for_each(|value| write!(f, " {}", self.show(value)))
            }
            StatementKind::Input(target) => write!(f, "input {}", self.show(target)),
            StatementKind::Get(target) => write!(f, "get {}", self.show(target)),
            StatementKind::Call(call) => self.show(call).fmt(f),
            StatementKind::If { arms, .. } => write!(f, "if {}", self.show(&arms[0].condition)),
            StatementKind::Switch { subject, .. } => write!(f, "switch {}", self.show(subject)),
            StatementKind::Loop { form, .. } => write!(f, "loop {}", self.show(form)),
            StatementKind::Return(Some(value)) => write!(f, "return {}", self.show(value)),
            StatementKind::Return(None) => f.write_str("return"),
            StatementKind::Break => f.write_str("break"),
            StatementKind::Continue => f.write_str("continue"),
            StatementKind::Pass => f.write_str("pass"),
            StatementKind::End => f.write_str("end"),
        }
    }
}

impl fmt::Display for Shown<'_, &LoopForm> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            LoopForm::Times(count) => write!(f, "{} times", self.operand(count)),
            LoopForm::Range { variable, first, last, step } => {
                let (first, last) = (self.operand(first), self.operand(last));
                write!(f, "{} from {first} through {last}", self.show(*variable))?;
                step.iter().try_for_each(|step| write!(f, " by {}", self.operand(step)))
            }
            LoopForm::Each { variable, source } => {
                write!(f, "{} in {}", self.show(*variable), self.show(source))
            }
            LoopForm::Until(condition) => write!(f, "until {}", self.show(condition)),
        }
    }
}

impl fmt::Display for Shown<'_, &Condition> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            Condition { value, expected: true } => self.show(value).fmt(f),
            Condition { value, expected: false } => write!(f, "not {}", self.operand(value)),
        }
    }
}

impl fmt::Display for Shown<'_, &Initial> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            Initial::Nil => f.write_str("NIL"),
            Initial::Value(value) => self.show(value).fmt(f),
            Initial::OfType(name) => write!(f, "new {}", self.show(*name)),
            Initial::CopyOf(original) => write!(f, "copy of {}", self.operand(original)),
        }
    }
}

impl fmt::Display for Shown<'_, Type> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            Type::Builtin(builtin) => builtin.fmt(f),
            Type::Bitset(bits) => write!(f, "BITSET<{bits}>"),
            Type::Class(name) => self.show(name.symbol).fmt(f),
        }
    }
}

impl fmt::Display for Shown<'_, &Target> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            Target::Variable(name) => self.show(name.symbol).fmt(f),
            Target::Element { container, index } => {
                write!(f, "{}[{}]", self.operand(container), self.show(&**index))
            }
            Target::Member { object, member } => {
                write!(f, "{}.{}", self.operand(object), self.show(*member))
            }
            Target::Interpret(interpret) => write!(f, "interpret({})", self.show(&*interpret.name)),
        }
    }
}

impl fmt::Display for Shown<'_, &Expr> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.1.kind {
            ExprKind::Literal(literal) => self.show(literal).fmt(f),
            ExprKind::Name(name) => self.show(name.symbol).fmt(f),
            ExprKind::List(items) => write!(f, "[{}]", self.list(items)),
            ExprKind::Tuple(items) if items.len() == 1 => write!(f, "({},)", self.list(items)),
            ExprKind::Tuple(items) => write!(f, "({})", self.list(items)),
            ExprKind::Dictionary(entries) => {
                let entries = separated(entries, |f, (key, value)| {
                    write!(f, "{}: {}", self.show(key), self.show(value))
                });
                write!(f, "{{{entries}}}")
            }
            ExprKind::Link(parts) => write!(f, "link({})", self.list(parts)),
            ExprKind::Not(operand) => write!(f, "not {}", self.operand(operand)),
            ExprKind::Negate(operand) => write!(f, "-{}", self.operand(operand)),
            ExprKind::Both(a, b) => write!(f, "{} and {}", self.operand(a), self.operand(b)),
            ExprKind::Either(a, b) => write!(f, "{} or {}", self.operand(a), self.operand(b)),
            ExprKind::Maxima(a, b) => write!(f, "max({}, {})", self.show(&**a), self.show(&**b)),
            ExprKind::Minima(a, b) => write!(f, "min({}, {})", self.show(&**a), self.show(&**b)),
            ExprKind::Chain { first, rest } => {
                self.operand(first).fmt(f)?;
                rest.iter().try_for_each(|(operator, operand)| {
                    write!(f, " {} {}", sign(*operator), self.operand(operand))
                })
            }
            ExprKind::Cast { value, to } => {
                write!(f, "{} as {}", self.operand(value), self.show(*to))
            }
            ExprKind::Element { container, index } => {
                write!(f, "{}[{}]", self.operand(container), self.show(&**index))
            }
            ExprKind::Member { object, member } => {
                write!(f, "{}.{}", self.operand(object), self.show(*member))
            }
            ExprKind::Call { callee, arguments } => {
                let arguments = separated(arguments, |f, argument| self.show(argument).fmt(f));
                write!(f, "{}({arguments})", self.operand(callee))
            }
            ExprKind::Interpret(interpret) => {
                write!(f, "interpret({})", self.show(&*interpret.name))
            }
        }
    }
}

impl fmt::Display for Shown<'_, &Argument> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let value = &self.1.value;
        match self.1.kind {
            ArgumentKind::Positional => self.show(value).fmt(f),
            ArgumentKind::Spread => write!(f, "*{}", self.operand(value)),
            ArgumentKind::Keyword(name) => write!(f, "{}={}", self.show(name), self.show(value)),
            ArgumentKind::KeywordSpread => write!(f, "**{}", self.operand(value)),
        }
    }
}

impl fmt::Display for Shown<'_, &Literal> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            Literal::Nil => f.write_str("NIL"),
            Literal::Boolean(value) => f.write_str(if *value { "TRUE" } else { "FALSE" }),
            Literal::Integer(value) => write!(f, "{value}"),
            Literal::Float(value, _) => write!(f, "{value:?}"),
            Literal::HugeFloat(text) => f.write_str(text),
            Literal::Complex { real, imaginary } => write!(f, "{real:?}{imaginary:+?}j"),
            Literal::Character(character) => write!(f, "{character:?}"),
            Literal::String(text) => write!(f, "{text:?}"),
        }
    }
}

fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::FloorDivide => "//",
        Operator::Modulo => "%",
        Operator::Equal => "==",
        Operator::NotEqual => "!=",
        Operator::Less => "<",
        Operator::LessOrEqual => "<=",
        Operator::Greater => ">",
        Operator::GreaterOrEqual => ">=",
    }
}
