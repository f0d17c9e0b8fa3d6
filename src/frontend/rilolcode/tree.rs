//! The tree of a RiLOLCODE program, with the files that it uses spliced in.
//!
//! The parser builds it and the resolver fills in what each [`Name`] means. If neither reported an
//! error, every name has its meaning, no statement is out of place, and the tree's depth is within
//! a small multiple of the nesting limit.

use cranelift_entity::{PrimaryMap, entity_impl};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

pub use super::library::LibraryItem;
pub use crate::abi::types::{BuiltinType, NumberType};
use crate::source::Span;

/// An interned name of a variable, function, class, member or keyword argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);
entity_impl!(Symbol);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(u32);
entity_impl!(VariableId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(u32);
entity_impl!(FunctionId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(u32);
entity_impl!(ClassId);

#[derive(Debug, Default)]
pub struct Program {
    pub symbols: PrimaryMap<Symbol, Box<str>>,
    pub variables: PrimaryMap<VariableId, Variable>,
    /// Functions and methods.
    pub functions: PrimaryMap<FunctionId, Function>,
    pub classes: PrimaryMap<ClassId, Class>,
    /// What the built-in libraries in use give.
    pub library: Vec<(Symbol, LibraryItem)>,
    /// The end of the main file's `START` line, after which a `USE` can go.
    pub first_line_end: Option<Span>,
    /// The top-level statements.
    pub body: Block,
    /// The number of uses of `INTERPRET` in each function. The key `None` is the top level.
    pub interpret_counts: FxHashMap<Option<FunctionId>, usize>,
}

impl Program {
    /// The names that are not tied to a block: functions, classes and library items. An earlier
    /// one hides a later one.
    pub fn definitions(&self) -> impl Iterator<Item = (Symbol, Binding)> {
        let functions = self.functions.iter().filter(|(_, function)| function.class.is_none());
        let functions = functions.map(|(id, function)| (function.name, Binding::Function(id)));
        let classes = self.classes.iter().map(|(id, class)| (class.name, Binding::Class(id)));
        let library = self.library.iter().map(|&(name, item)| (name, Binding::Library(item)));
        functions.chain(classes).chain(library)
    }

    /// The names of a class's attributes and methods.
    pub fn members(&self, class: ClassId) -> impl Iterator<Item = Symbol> {
        let Class { attributes, methods, .. } = &self.classes[class];
        let methods = methods.iter().map(|&method| self.functions[method].name);
        attributes.iter().map(|attribute| attribute.name).chain(methods)
    }
}

/// Which names are visible at a place in the program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    /// The most recently defined variable that is still in scope.
    pub latest: Option<VariableId>,
    /// True in functions, defaults and attributes' initial values.
    pub sees_all_globals: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    Variable(VariableId),
    Function(FunctionId),
    Class(ClassId),
    Library(LibraryItem),
}

/// One use of a name, which must stand for a `T`.
#[derive(Clone, Copy, Debug)]
pub struct Name<T> {
    pub symbol: Symbol,
    pub span: Span,
    pub resolved: Option<T>,
}

impl<T: Copy> Name<T> {
    pub fn meaning(&self) -> T {
        self.resolved.expect("a program without errors has every name resolved")
    }
}

#[derive(Debug)]
pub struct Variable {
    pub name: Symbol,
    pub span: Span,
    pub kind: VariableKind,
    /// The function that it is local to, or `None` at top level.
    pub owner: Option<FunctionId>,
    /// Whether it is in the outermost top-level block, where functions see it.
    pub global: bool,
    /// The latest variable that was in scope when this one was defined.
    pub previous: Option<VariableId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Plain,
    /// A constant with an initial value. Only `INTERPRET` can try to assign to it.
    Constant,
    /// A constant that is `NIL` until its one assignment.
    AssignOnce,
}

#[derive(Debug)]
pub struct Function {
    pub name: Symbol,
    /// The name in the header.
    pub span: Span,
    /// The class of a method, whose first parameter is `SELF`.
    pub class: Option<ClassId>,
    /// Ordered by kind. Among the positional ones, those with a default come last.
    pub parameters: Vec<Parameter>,
    pub body: Block,
}

#[derive(Debug)]
pub struct Parameter {
    pub variable: VariableId,
    pub kind: ParameterKind,
    /// Sees only top-level names.
    pub default: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ParameterKind {
    /// Given by position or by keyword.
    Positional,
    /// `*args`
    Rest,
    /// One that follows `*args`.
    KeywordOnly,
    /// `**kwargs`
    KeywordRest,
}

#[derive(Debug)]
pub struct Class {
    pub name: Symbol,
    /// The name in the header.
    pub span: Span,
    /// The declared ones in order, then those that only `SET SELF.a` declares.
    pub attributes: Vec<Attribute>,
    /// All of them, `__init__` too. No method shares its name with an attribute.
    pub methods: Vec<FunctionId>,
    pub init: Option<FunctionId>,
    /// What its objects give when cast to `BOOLEAN`.
    pub objects_are_true: bool,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: Symbol,
    pub span: Span,
    /// Sees only top-level names.
    pub initial: Initial,
}

/// The first value of a variable or an attribute.
#[derive(Debug)]
pub enum Initial {
    Nil,
    /// `AND INITIALIZE IT TO e`
    Value(Expr),
    /// `AND SET ITS TYPE TO type`
    OfType(Type),
    /// `AND SET ITS TYPE TO THE TYPE OF e`
    CopyOf(Expr),
}

#[derive(Clone, Copy, Debug)]
pub enum Type {
    Builtin(BuiltinType),
    /// The number of bits is positive. One too large for a `u64` is stored as `u64::MAX`.
    Bitset(u64),
    Class(Name<ClassId>),
}

pub type Block = Vec<Statement>;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// Of a statement with a block, only the header.
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// `DEFINE name` and `DECLARE A CONSTANT name`.
    Define {
        variable: VariableId,
        initial: Initial,
    },
    /// `DEFINE INTERPRET name`
    DefineInterpreted {
        name: Interpret,
        initial: Initial,
    },
    Set {
        target: Target,
        value: Expr,
    },
    /// `INCREASES` has [`Operator::Add`] and `DECREASES` has [`Operator::Subtract`]. Without `BY`,
    /// the amount is a literal 1.
    Step {
        target: Target,
        operator: Operator,
        amount: Expr,
    },
    ChangeType {
        target: Target,
        to: Type,
    },
    Print {
        value: Option<Expr>,
        ends_line: bool,
    },
    Input(Target),
    Get(Target),
    /// The expression is an [`ExprKind::Call`].
    Call(Expr),
    If {
        arms: Vec<Arm>,
        otherwise: Option<Block>,
    },
    Switch {
        subject: Expr,
        cases: Vec<Case>,
        default: Option<Block>,
    },
    Loop {
        form: LoopForm,
        body: Block,
    },
    Break,
    Continue,
    Return(Option<Expr>),
    Pass,
    End,
}

/// `IF` or `OTHERWISE IF`, and its block.
#[derive(Debug)]
pub struct Arm {
    pub span: Span,
    pub condition: Condition,
    pub body: Block,
}

/// `value IS TRUE` if `expected`, else `value IS NOT TRUE`.
#[derive(Debug)]
pub struct Condition {
    pub value: Expr,
    pub expected: bool,
}

#[derive(Debug)]
pub struct Case {
    /// A literal, or a list, tuple or dictionary of such values. No two in a `SWITCH` are equal.
    pub value: Expr,
    pub body: Block,
}

/// How often a loop runs.
#[derive(Debug)]
pub enum LoopForm {
    Times(Expr),
    Range {
        variable: VariableId,
        first: Box<Expr>,
        last: Box<Expr>,
        step: Option<Box<Expr>>,
    },
    Each {
        variable: VariableId,
        source: Expr,
    },
    /// The loop ends when the condition holds.
    Until(Condition),
}

#[derive(Debug)]
pub enum Target {
    /// Never a [`VariableKind::Constant`].
    Variable(Name<VariableId>),
    Element {
        container: Box<Expr>,
        index: Box<Expr>,
    },
    Member {
        object: Box<Expr>,
        member: Symbol,
    },
    Interpret(Interpret),
}

#[derive(Debug)]
pub struct Interpret {
    /// Gives the name, as a string.
    pub name: Box<Expr>,
    pub scope: Scope,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Literal(_) | Name(_) => Vec::new(),
            List(items) | Tuple(items) | Link(items) => items.iter().collect(),
            Dictionary(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
            Not(only) | Negate(only) | Cast { value: only, .. } | Member { object: only, .. } => {
                vec![only]
            }
            Interpret(interpret) => vec![&interpret.name],
            Both(a, b)
            | Either(a, b)
            | Maxima(a, b)
            | Minima(a, b)
            | Element { container: a, index: b } => vec![a, b],
            Chain { first, rest } => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect()
            }
            Call { callee, arguments } => std::iter::once(&**callee)
                .chain(arguments.iter().map(|given| &given.value))
                .collect(),
        }
    }

    /// Whether this expression, or any inside it, satisfies the test.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.contains(test))
    }
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    Name(Name<Binding>),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Dictionary(Vec<(Expr, Expr)>),
    /// `LINK ... TOGETHER` or an f-string, with any number of parts.
    Link(Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Both(Box<Expr>, Box<Expr>),
    Either(Box<Expr>, Box<Expr>),
    Maxima(Box<Expr>, Box<Expr>),
    Minima(Box<Expr>, Box<Expr>),
    /// Binary operators, applied from left to right. `rest` is not empty.
    Chain {
        first: Box<Expr>,
        rest: Vec<(Operator, Expr)>,
    },
    Cast {
        value: Box<Expr>,
        to: Type,
    },
    Element {
        container: Box<Expr>,
        index: Box<Expr>,
    },
    Member {
        object: Box<Expr>,
        member: Symbol,
    },
    /// A method call has an [`ExprKind::Member`] as its callee.
    Call {
        callee: Box<Expr>,
        arguments: Vec<Argument>,
    },
    Interpret(Interpret),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Nil,
    Boolean(bool),
    Integer(IBig),
    /// The value, which is finite, and the place of the digits that were rounded to it.
    Float(f64, Span),
    /// The text, with any `-`, of a float beyond binary64 and no further from 0 than `1e1000000`.
    HugeFloat(Box<str>),
    /// Both parts are finite.
    Complex {
        real: f64,
        imaginary: f64,
    },
    /// A `CHARACTER` up to 255, else a `WIDE CHARACTER`. Never above 65535.
    Character(char),
    String(Box<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Operator {
    pub fn compares(self) -> bool {
        self.orders() || matches!(self, Self::Equal | Self::NotEqual)
    }

    /// Whether it is `<`, `<=`, `>` or `>=`.
    pub fn orders(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual)
    }
}

#[derive(Debug)]
pub struct Argument {
    pub kind: ArgumentKind,
    pub value: Expr,
}

/// In a call, no `Positional` follows a `Keyword` or `KeywordSpread`, no `Spread` follows a
/// `KeywordSpread`, and no keyword is written twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArgumentKind {
    Positional,
    /// `*xs`
    Spread,
    Keyword(Symbol),
    /// `**d`
    KeywordSpread,
}
