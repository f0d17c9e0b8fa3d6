//! Name resolution: binds each use of a name to its definition, and reports the errors that need
//! that.

mod cases;
mod classes;
mod names;

use std::mem::take;

use cranelift_entity::SecondaryMap;

use self::names::Names;
use super::parser::Doubts;
use super::tree::{
    Binding, Block, Expr, ExprKind, FunctionId, Initial, Interpret, Literal, LoopForm, Program,
    Scope, StatementKind, Symbol, Target, Type, VariableId,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;

/// What the program does with its variables, after defining them.
#[derive(Default)]
pub struct Usage {
    pub variables: SecondaryMap<VariableId, Uses>,
    /// Whether an `INTERPRET` is a target, and so may change any variable.
    pub sets_by_name: bool,
    /// What each use of a name stands for, even where that is the wrong kind of thing.
    pub bindings: Vec<(Span, Binding)>,
}

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub first_read: Option<Span>,
    /// By `INCREASES` or `DECREASES`.
    pub stepped: bool,
    /// By `INPUT`.
    pub input: bool,
    /// By any other statement.
    pub set: bool,
}

/// Resolves what it can, and reports no error that may follow from the parser's `doubts`.
pub fn resolve(program: &mut Program, doubts: Doubts, diagnostics: &mut Diagnostics) -> Usage {
    let mut doubtful = doubts.names;
    if doubts.all_names {
        doubtful.extend(program.symbols.keys());
    } else if doubts.scopes {
        doubtful.extend(program.variables.values().map(|variable| variable.name));
        doubtful.extend(program.functions.values().map(|function| function.name));
    }
    let mut resolver = Resolver {
        program,
        diagnostics,
        names: Names::new(doubtful),
        trusts_scopes: !doubts.scopes && !doubts.all_names,
        scope: Scope::default(),
        function: None,
        callee: None,
        set_on_self: Vec::new(),
        usage: Usage::default(),
    };
    resolver.program();
    resolver.usage
}

struct Resolver<'a> {
    program: &'a mut Program,
    diagnostics: &'a mut Diagnostics,
    names: Names,
    /// If not, the only sure error is a name that is defined nowhere.
    trusts_scopes: bool,
    scope: Scope,
    function: Option<FunctionId>,
    /// What the latest call calls.
    callee: Option<Span>,
    /// Each `SET SELF.member` so far, with its method.
    set_on_self: Vec<(FunctionId, Symbol, Span)>,
    usage: Usage,
}

impl Resolver<'_> {
    /// The top level comes first, so that its variables are all there for the functions.
    fn program(&mut self) {
        self.bind_definitions();
        let mut body = take(&mut self.program.body);
        self.statements(&mut body);
        self.program.body = body;

        self.scope = Scope { latest: None, sees_all_globals: true };
        for function in self.program.functions.keys() {
            self.function(function);
        }
        self.classes();
    }

    /// Reports an error that depends on where the blocks start and end.
    fn report_in_scope(&mut self, error: Diagnostic) {
        if self.trusts_scopes {
            self.diagnostics.report(error);
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &mut self.program.functions[id];
        let (mut parameters, mut body) = (take(&mut function.parameters), take(&mut function.body));
        self.expressions(parameters.iter_mut().filter_map(|parameter| parameter.default.as_mut()));
        let variables: Vec<_> = parameters.iter().map(|parameter| parameter.variable).collect();
        self.program.functions[id].parameters = parameters;
        self.function = Some(id);
        self.block(&variables, &mut body);
        self.function = None;
        self.program.functions[id].body = body;
    }

    /// Resolves a block that starts with `variables` defined.
    fn block(&mut self, variables: &[VariableId], block: &mut Block) {
        let outer = self.scope;
        self.names.enter_block();
        for &variable in variables {
            self.define(variable);
        }
        self.statements(block);
        self.names.leave_block();
        self.scope = outer;
    }

    fn statements(&mut self, block: &mut Block) {
        for statement in block {
            self.statement(&mut statement.kind, statement.span);
        }
    }

    fn statement(&mut self, statement: &mut StatementKind, span: Span) {
        match statement {
            StatementKind::Define { variable, initial } => {
                self.initial(initial);
                self.define(*variable);
            }
            StatementKind::DefineInterpreted { name, initial } => {
                self.interpret(name);
                self.initial(initial);
            }
            StatementKind::Set { target, value } => {
                self.target(target, |uses| uses.set = true);
                self.note_set_on_self(target, span);
                self.expression(value);
            }
            StatementKind::Step { target, amount, .. } => {
                self.target(target, |uses| uses.stepped = true);
                self.expression(amount);
            }
            StatementKind::ChangeType { target, to } => {
                self.target(target, |uses| uses.set = true);
                self.type_name(to);
            }
            StatementKind::Input(target) => self.target(target, |uses| uses.input = true),
            StatementKind::Get(target) => self.target(target, |uses| uses.set = true),
            StatementKind::Print { value, .. } | StatementKind::Return(value) => {
                self.expressions(value);
            }
            StatementKind::Call(call) => self.expression(call),
            StatementKind::If { arms, otherwise } => {
                for arm in arms {
                    self.expression(&mut arm.condition.value);
                    self.block(&[], &mut arm.body);
                }
                otherwise.iter_mut().for_each(|block| self.block(&[], block));
            }
            StatementKind::Switch { subject, cases, default } => {
                self.expression(subject);
                for case in cases.iter_mut() {
                    self.expression(&mut case.value);
                    self.block(&[], &mut case.body);
                }
                default.iter_mut().for_each(|block| self.block(&[], block));
                if self.trusts_scopes {
                    cases::check(cases, self.diagnostics);
                }
            }
            StatementKind::Loop { form, body } => {
                let variable = self.loop_form(form);
                self.block(variable.as_slice(), body);
            }
            StatementKind::Break
            | StatementKind::Continue
            | StatementKind::Pass
            | StatementKind::End => {}
        }
    }

    /// Resolves a loop's header, and returns the variable that it defines.
    fn loop_form(&mut self, form: &mut LoopForm) -> Option<VariableId> {
        match form {
            LoopForm::Times(count) => self.expression(count),
            LoopForm::Until(condition) => self.expression(&mut condition.value),
            LoopForm::Range { variable, first, last, step } => {
                self.expressions([&mut **first, last].into_iter().chain(step.as_deref_mut()));
                return Some(*variable);
            }
            LoopForm::Each { variable, source } => {
                self.expression(source);
                return Some(*variable);
            }
        }
        None
    }

    fn initial(&mut self, initial: &mut Initial) {
        match initial {
            Initial::Nil => {}
            Initial::Value(value) | Initial::CopyOf(value) => self.expression(value),
            Initial::OfType(name) => self.type_name(name),
        }
    }

    fn type_name(&mut self, name: &mut Type) {
        if let Type::Class(name) = name {
            name.resolved = self.class_named(name.symbol, name.span);
        }
    }

    fn target(&mut self, target: &mut Target, note: fn(&mut Uses)) {
        match target {
            Target::Variable(name) => {
                name.resolved = self.assignable(name.symbol, name.span);
                if let Some(variable) = name.resolved {
                    note(&mut self.usage.variables[variable]);
                }
            }
            Target::Element { container, index } => self.expressions([&mut **container, index]),
            Target::Member { object, .. } => self.expression(object),
            Target::Interpret(interpret) => {
                self.usage.sets_by_name = true;
                self.interpret(interpret);
            }
        }
    }

    fn interpret(&mut self, interpret: &mut Interpret) {
        interpret.scope = self.scope;
        *self.program.interpret_counts.entry(self.function).or_default() += 1;
        self.expression(&mut interpret.name);
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e mut Expr>) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    fn is_imaginary_unit(&self, expression: &Expr) -> bool {
        matches!(expression.kind, ExprKind::Name(name)
            if &*self.program.symbols[name.symbol] == "j" && !self.names.is_bound(name.symbol))
    }

    fn expression(&mut self, expression: &mut Expr) {
        let unit = |imaginary| ExprKind::Literal(Literal::Complex { real: 0.0, imaginary });
        if self.is_imaginary_unit(expression) {
            expression.kind = unit(1.0);
        }
        match &mut expression.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Name(name) => name.resolved = self.value_named(name.symbol, name.span),
            // As in `-2j`, the sign is part of the literal, and does not negate the real part.
            ExprKind::Negate(operand)
                if self.is_imaginary_unit(operand) && operand.span.range().len() == 1 =>
            {
                expression.kind = unit(-1.0);
            }
            ExprKind::List(items) | ExprKind::Tuple(items) | ExprKind::Link(items) => {
                self.expressions(items);
            }
            ExprKind::Dictionary(entries) => {
                self.expressions(entries.iter_mut().flat_map(|(key, value)| [key, value]));
            }
            ExprKind::Not(operand)
            | ExprKind::Negate(operand)
            | ExprKind::Member { object: operand, .. } => self.expression(operand),
            ExprKind::Both(left, right)
            | ExprKind::Either(left, right)
            | ExprKind::Maxima(left, right)
            | ExprKind::Minima(left, right)
            | ExprKind::Element { container: left, index: right } => {
                self.expressions([&mut **left, right]);
            }
            ExprKind::Chain { first, rest } => {
                self.expression(first);
                self.expressions(rest.iter_mut().map(|(_, operand)| operand));
            }
            ExprKind::Cast { value, to } => {
                self.expression(value);
                self.type_name(to);
            }
            ExprKind::Call { callee, arguments } => {
                self.callee = Some(callee.span);
                self.expression(callee);
                self.expressions(arguments.iter_mut().map(|argument| &mut argument.value));
            }
            ExprKind::Interpret(interpret) => self.interpret(interpret),
        }
    }
}
