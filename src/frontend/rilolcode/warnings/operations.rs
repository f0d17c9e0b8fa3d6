//! Warns of operations that must fail on their operands, and of variables that never get a value.
//!
//! A variable's kind is known only if the whole program keeps it, so the order in which statements
//! run does not matter.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::calls;
use super::kind::Kind;
use super::sizes::{Declared, Sizes};
use super::slips::Slips;
use crate::diagnostic::{Diagnostic, Diagnostics, Hint, closest};
use crate::frontend::rilolcode::library;
use crate::frontend::rilolcode::resolver::Usage;
use crate::frontend::rilolcode::tree::{
    Argument, Binding, Block, ClassId, Expr, ExprKind, Initial, Literal, LoopForm, NumberType,
    Operator, Program, Statement, StatementKind, Symbol, Target, Type, VariableId,
};
use crate::frontend::shared::Quoted;
use crate::source::{Sources, Span};

/// How many of a class's members are searched for a likely name.
const MOST_SEARCHED: usize = 200;

pub fn report_failing(
    program: &Program,
    usage: &Usage,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) {
    let members = program.classes.iter().flat_map(|(id, class)| {
        let attributes = class.attributes.iter().map(move |it| ((id, it.name), Kind::Unknown));
        let method = move |&it| ((id, program.functions[it].name), Kind::Function(it));
        attributes.chain(class.methods.iter().map(method))
    });
    let (members, variables) = (members.collect(), SecondaryMap::new());
    let mut checker = Checker {
        program,
        usage,
        sources,
        diagnostics,
        members,
        variables,
        sizes: Sizes::new(program),
        slips: Slips::new(program, sources),
    };
    checker.block(&program.body);
    for function in program.functions.values() {
        if let Some(class) = function.class {
            checker.define(function.parameters[0].variable, Kind::Object(class));
        }
        checker.all(function.parameters.iter().filter_map(|it| it.default.as_ref()));
        checker.block(&function.body);
    }
    for attribute in program.classes.values().flat_map(|class| &class.attributes) {
        checker.initial(&attribute.initial, attribute.span);
    }
}

struct Checker<'a> {
    program: &'a Program,
    usage: &'a Usage,
    sources: &'a Sources,
    diagnostics: &'a mut Diagnostics,
    members: FxHashMap<(ClassId, Symbol), Kind>,
    variables: SecondaryMap<VariableId, Kind>,
    sizes: Sizes<'a>,
    slips: Slips<'a>,
}

impl Checker<'_> {
    /// Warns, and returns an unknown kind, so that one mistake gives one warning.
    fn must_fail(&mut self, span: Span, message: String, hint: Option<Hint>) -> Kind {
        let warning = Diagnostic::warning(message).label(span, "this fails if it runs");
        self.diagnostics.report(warning.maybe_hint(hint));
        Kind::Unknown
    }

    /// Warns unless the value of `expression` may be what `fits` accepts.
    fn require(&mut self, expression: &Expr, fits: fn(Kind) -> bool, problem: &str) -> Kind {
        match self.kind(expression) {
            kind if kind == Kind::Unknown || fits(kind) => kind,
            kind => {
                let hint = hint_for(expression, kind).map(Hint::from);
                self.must_fail(expression.span, format!("{} {problem}", kind.describe()), hint)
            }
        }
    }

    fn block(&mut self, block: &Block) {
        for statement in block {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Define { variable, initial } => {
                let kind = self.initial(initial, statement.span);
                self.define(*variable, kind);
                let span = self.program.variables[*variable].span;
                self.sizes.declare(Declared::Variable(*variable), initial, span);
                self.note_number_type(*variable, self.sizes.type_of_initial(initial));
                if matches!(initial, Initial::Nil) {
                    self.require_setting(*variable);
                }
            }
            StatementKind::DefineInterpreted { name, initial } => {
                self.name_to_interpret(&name.name);
                self.initial(initial, statement.span);
            }
            StatementKind::Set { target, value } => {
                self.kind(value);
                self.target(target, statement.span);
                if let Some(lost) = self.declared(target).and_then(|it| self.sizes.check(it, value))
                {
                    self.diagnostics.report(lost);
                }
            }
            StatementKind::Step { target, operator, amount } => {
                let kind = self.target(target, statement.span);
                self.binary(kind, *operator, amount, statement.span);
            }
            StatementKind::ChangeType { target, .. }
            | StatementKind::Input(target)
            | StatementKind::Get(target) => _ = self.target(target, statement.span),
            StatementKind::Print { value, .. } | StatementKind::Return(value) => self.all(value),
            StatementKind::Call(call) => self.all([call]),
            StatementKind::If { arms, otherwise } => {
                for arm in arms {
                    if let Some(slip) = self.slips.check_condition(&arm.condition) {
                        self.diagnostics.report(slip);
                    }
                    self.kind(&arm.condition.value);
                    self.block(&arm.body);
                }
                otherwise.iter().for_each(|block| self.block(block));
            }
            StatementKind::Switch { subject, cases, default } => {
                self.kind(subject);
                cases.iter().map(|case| &case.body).chain(default).for_each(|it| self.block(it));
            }
            StatementKind::Loop { form, body } => {
                self.loop_form(form);
                self.block(body);
            }
            StatementKind::Break
            | StatementKind::Continue
            | StatementKind::Pass
            | StatementKind::End => {}
        }
    }

    fn loop_form(&mut self, form: &LoopForm) {
        match form {
            LoopForm::Times(count) => {
                _ = self.require(count, Kind::may_count, "cannot be a loop's count")
            }
            LoopForm::Until(condition) => self.all([&condition.value]),
            LoopForm::Range { variable, first, last, step } => {
                for bound in [first, last].into_iter().chain(step) {
                    self.require(bound, Kind::may_count, "cannot be an argument of `RANGE`");
                }
                self.define(*variable, Kind::Integer);
                self.note_number_type(*variable, Some(NumberType::Integer));
            }
            LoopForm::Each { source, .. } => {
                self.require(source, Kind::has_elements, "has no elements to go through");
            }
        }
    }

    fn define(&mut self, variable: VariableId, first: Kind) {
        let uses = self.usage.variables[variable];
        self.variables[variable] = match (uses.stepped, uses.input) {
            _ if uses.set || self.usage.sets_by_name => Kind::Unknown,
            (false, false) => first,
            (true, false) if first.is_number() => Kind::Number,
            // It can also be `NIL`, at the end of input, but no program relies on that alone.
            (false, true) if matches!(first, Kind::Nil | Kind::String) => Kind::String,
            _ => Kind::Unknown,
        };
    }

    /// Records the type that `variable` starts with, unless something can change it.
    fn note_number_type(&mut self, variable: VariableId, first: Option<NumberType>) {
        let uses = self.usage.variables[variable];
        if !(uses.set || uses.stepped || uses.input || self.usage.sets_by_name) {
            self.sizes.fix(variable, first);
        }
    }

    /// The variable or attribute that `target` refers to, if that is certain.
    fn declared(&self, target: &Target) -> Option<Declared> {
        match target {
            Target::Variable(name) => Some(Declared::Variable(name.meaning())),
            Target::Member { object, member }
                if let ExprKind::Name(name) = object.kind
                    && let Binding::Variable(variable) = name.meaning()
                    && let Kind::Object(class) = self.variables[variable] =>
            {
                Some(Declared::Attribute(class, *member))
            }
            _ => None,
        }
    }

    fn require_setting(&mut self, id: VariableId) {
        let (variable, read) = (&self.program.variables[id], self.usage.variables[id].first_read);
        if let (Kind::Nil, Some(read)) = (self.variables[id], read) {
            self.variables[id] = Kind::Unknown;
            let name = Quoted(&self.program.symbols[variable.name]);
            self.diagnostics.report(
                Diagnostic::warning(format!("{name} is never set"))
                    .label(read, "so it is always `NIL` here")
                    .label(variable.span, "defined without a value")
                    .hint("add `AND INITIALIZE IT TO` and a value"),
            );
        }
    }

    fn initial(&mut self, initial: &Initial, span: Span) -> Kind {
        match initial {
            Initial::Nil => Kind::Nil,
            Initial::Value(value) => self.kind(value),
            Initial::OfType(Type::Class(class)) => {
                self.call(Kind::Class(class.meaning()), &[], span)
            }
            Initial::OfType(name) => Kind::of_type(*name),
            Initial::CopyOf(value) => self.require(value, Kind::is_object, "is no object to copy"),
        }
    }

    /// Gives the kind of what the target holds.
    fn target(&mut self, target: &Target, span: Span) -> Kind {
        match target {
            Target::Variable(name) => self.variables[name.meaning()],
            Target::Element { container, index } => {
                let problem = "has no elements that can be set";
                let kind = self.require(container, Kind::is_mutable_container, problem);
                self.element(kind, index)
            }
            Target::Member { object, member } => {
                let kind = self.require(object, Kind::is_object, "has no attributes to set");
                self.member(kind, *member, span)
            }
            Target::Interpret(interpret) => self.name_to_interpret(&interpret.name),
        }
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr>) {
        for expression in expressions {
            self.kind(expression);
        }
    }

    fn kind(&mut self, expression: &Expr) -> Kind {
        if let Some(slip) = self.slips.check(expression) {
            self.diagnostics.report(slip);
        }
        let span = expression.span;
        let mut of_parts = |parts: &[Expr], kind| {
            self.all(parts);
            kind
        };
        match &expression.kind {
            ExprKind::Literal(literal) => Kind::of_literal(literal),
            ExprKind::Name(name) => match name.meaning() {
                Binding::Variable(id) => self.variables[id],
                Binding::Function(id) => Kind::Function(id),
                Binding::Class(id) => Kind::Class(id),
                Binding::Library(item) => Kind::of_item(item),
            },
            ExprKind::List(items) => of_parts(items, Kind::List),
            ExprKind::Tuple(items) => of_parts(items, Kind::Tuple),
            ExprKind::Link(parts) => of_parts(parts, Kind::String),
            ExprKind::Not(operand) => of_parts(std::slice::from_ref(operand), Kind::Boolean),
            ExprKind::Dictionary(entries) => {
                for (key, value) in entries {
                    self.element(Kind::Dictionary, key);
                    self.kind(value);
                }
                Kind::Dictionary
            }
            ExprKind::Negate(operand) => {
                let kind = self.require(operand, Kind::is_number, "cannot be negated");
                Kind::Integer.apply(Operator::Subtract, kind).unwrap_or_default()
            }
            ExprKind::Both(left, right) | ExprKind::Either(left, right) => {
                self.all([&**left, right]);
                Kind::Boolean
            }
            ExprKind::Maxima(left, right) | ExprKind::Minima(left, right) => {
                let left = self.kind(left);
                self.binary(left, Operator::Less, right, span);
                Kind::Unknown
            }
            ExprKind::Chain { first, rest } => {
                let start = self.kind(first);
                rest.iter().fold(start, |left, (operator, right)| {
                    self.binary(left, *operator, right, first.span.to(right.span))
                })
            }
            ExprKind::Cast { value, to } => self.cast(value, *to, span),
            ExprKind::Element { container, index } => {
                let kind = self.require(container, Kind::has_elements, "has no elements");
                self.element(kind, index)
            }
            ExprKind::Member { object, member } => {
                let kind = self.kind(object);
                self.member(kind, *member, span)
            }
            ExprKind::Call { callee, arguments } => {
                let problem = match callee.kind {
                    ExprKind::Member { .. } => "cannot be called: this member takes no `()`",
                    _ => "cannot be called",
                };
                let callee = self.require(callee, Kind::is_callable, problem);
                self.call(callee, arguments, span)
            }
            ExprKind::Interpret(interpret) => self.name_to_interpret(&interpret.name),
        }
    }

    fn name_to_interpret(&mut self, name: &Expr) -> Kind {
        self.require(name, Kind::is_text, "is no name for `INTERPRET`");
        Kind::Unknown
    }

    fn binary(&mut self, left: Kind, operator: Operator, operand: &Expr, span: Span) -> Kind {
        let right = self.kind(operand);
        let divides =
            matches!(operator, Operator::Divide | Operator::FloorDivide | Operator::Modulo);
        if divides && is_zero(operand) {
            return self.must_fail(span, "division by zero".into(), None);
        }
        left.apply(operator, right).unwrap_or_else(|| {
            let mixes = left.is_text() && right.is_number() || left.is_number() && right.is_text();
            let cast = "`FORCIBLY name A INTEGER` makes a number of text";
            let hint = match operator {
                Operator::Add => format!("`LINK a AND b TOGETHER` joins any values; {cast}"),
                _ => cast.into(),
            };
            let (left, right) = (left.describe(), right.describe());
            let message = if operator.orders() {
                format!("{left} and {right} have no order")
            } else {
                format!("`{operator}` does not work on {left} and {right}")
            };
            self.must_fail(span, message, mixes.then_some(hint.into()))
        })
    }

    fn cast(&mut self, value: &Expr, to: Type, span: Span) -> Kind {
        let (from, to) = (self.kind(value), Kind::of_type(to));
        if from.may_cast_to(to) {
            return to;
        }
        let to = if to.is_object() { "this class" } else { to.describe() };
        self.must_fail(span, format!("{} cannot be cast to {to}", from.describe()), None)
    }

    fn element(&mut self, container: Kind, index: &Expr) -> Kind {
        let is_key = |kind: Kind| !kind.is_mutable_container();
        match container {
            Kind::Unknown => self.kind(index),
            Kind::Dictionary => self.require(index, is_key, "cannot be a key"),
            _ => self.require(index, Kind::may_count, "cannot be an index"),
        };
        Kind::Unknown
    }

    fn member(&mut self, owner: Kind, member: Symbol, span: Span) -> Kind {
        let program = self.program;
        let text = |symbol| &*program.symbols[symbol];
        let name = text(member);
        let built_in = owner.members();
        let (owner, meant) = match owner {
            Kind::Unknown => return Kind::Unknown,
            Kind::Object(id) if let Some(&kind) = self.members.get(&(id, member)) => return kind,
            Kind::Object(id) => {
                let meant = closest(name, program.members(id).take(MOST_SEARCHED).map(text));
                (format!("a {} object", Quoted(text(program.classes[id].name))), meant)
            }
            _ if owner.members().contains(&name) => {
                return match name {
                    "LENGTH" => Kind::Integer,
                    "POSITIVE" => Kind::Boolean,
                    "REAL" | "IMAG" => Kind::Float,
                    _ => Kind::Unknown,
                };
            }
            _ => (owner.describe().into(), closest(name, owner.members().iter().copied())),
        };
        let listed =
            || (!built_in.is_empty()).then(|| format!("it has only `{}`", built_in.join("`, `")));
        // The tree has no place for a member's name, but most spans end with it.
        let suggest = |meant| match self.sources.text(span).ends_with(&format!(".{name}")) {
            true => Hint::did_you_mean(Span { start: span.end - name.len() as u32, ..span }, meant),
            false => format!("did you mean `{meant}`?").into(),
        };
        let function = || library::advice(name).filter(|_| !built_in.is_empty());
        let hint = meant.map(suggest).or_else(|| function().or_else(listed).map(Hint::from));
        self.must_fail(span, format!("{owner} has no member {}", Quoted(name)), hint)
    }

    fn call(&mut self, callee: Kind, arguments: &[Argument], span: Span) -> Kind {
        self.all(arguments.iter().map(|argument| &argument.value));
        let program = self.program;
        let text = |symbol| &*program.symbols[symbol];
        let misfit = |id| calls::misfit((program, &program.functions[id]), program, arguments);
        let (name, problem) = match callee {
            Kind::Function(id) => (text(program.functions[id].name), misfit(id)),
            Kind::Library(item) => {
                (item.name(), item.function().and_then(|it| calls::misfit(it, program, arguments)))
            }
            Kind::Class(id) => {
                let class = &program.classes[id];
                let without_init = || calls::no_arguments_misfit(arguments);
                (text(class.name), class.init.map_or_else(without_init, misfit))
            }
            _ => return Kind::Unknown,
        };
        match (problem, callee) {
            (Some(problem), _) => {
                self.must_fail(span, format!("in this call of {}, {problem}", Quoted(name)), None)
            }
            (None, Kind::Class(id)) => Kind::Object(id),
            (None, _) => Kind::Unknown,
        }
    }
}

/// Why `expression` has a `kind` that its author did not expect.
fn hint_for(expression: &Expr, kind: Kind) -> Option<&'static str> {
    let divides = |part: &Expr| match &part.kind {
        ExprKind::Chain { rest, .. } => {
            rest.iter().any(|&(operator, _)| operator == Operator::Divide)
        }
        _ => false,
    };
    (kind == Kind::Float && expression.contains(&divides))
        .then_some("`DIVIDED BY` gives a float, and `INTEGER DIVIDED BY` an integer")
}

fn is_zero(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Literal(Literal::Integer(value)) => value.is_zero(),
        ExprKind::Literal(Literal::Float(value, _)) => *value == 0.0,
        _ => false,
    }
}
