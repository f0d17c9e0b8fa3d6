//! Warns of a `SET` that puts a plain number where a sized type was declared.
//!
//! A type belongs to a value, so the bounds that the author asked for no longer apply.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::tree::{
    Binding, BuiltinType, ClassId, Expr, ExprKind, Initial, LibraryItem, Literal, NumberType,
    Operator, Program, Symbol, Type, VariableId,
};
use crate::ir::Routine;
use crate::source::Span;

/// Something that can be declared with a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Declared {
    Variable(VariableId),
    Attribute(ClassId, Symbol),
}

pub struct Sizes<'a> {
    program: &'a Program,
    /// Each declaration with a sized type, and its place.
    sized: FxHashMap<Declared, (NumberType, Span)>,
    /// The type of each variable that always holds the same type of number.
    fixed: SecondaryMap<VariableId, Option<NumberType>>,
    /// The names of the classes' members, which may hide built-in ones.
    members: FxHashSet<Symbol>,
}

impl<'a> Sizes<'a> {
    pub fn new(program: &'a Program) -> Self {
        let members = program.classes.keys().flat_map(|class| program.members(class)).collect();
        let mut sizes =
            Self { program, sized: FxHashMap::default(), fixed: SecondaryMap::new(), members };
        for (id, class) in &program.classes {
            for attribute in &class.attributes {
                let declared = Declared::Attribute(id, attribute.name);
                sizes.declare(declared, &attribute.initial, attribute.span);
            }
        }
        sizes
    }

    pub fn declare(&mut self, declared: Declared, initial: &Initial, span: Span) {
        if let Initial::OfType(ty) = *initial
            && let Some(number) = number_type(ty).filter(|number| number.bits().is_some())
        {
            self.sized.insert(declared, (number, span));
        }
    }

    /// Notes that `variable` never changes from the type that it starts with.
    pub fn fix(&mut self, variable: VariableId, number: Option<NumberType>) {
        self.fixed[variable] = number;
    }

    /// The warning for setting `target` to `value`, if that surely loses a declared size.
    pub fn check(&self, target: Declared, value: &Expr) -> Option<Diagnostic> {
        let &(declared, place) = self.sized.get(&target)?;
        let plain = self.type_of(value).filter(|number| number.bits().is_none())?;
        let (declared, plain) = (declared.name(), plain.name());
        Some(
            Diagnostic::warning(format!("this `SET` loses the size of `{declared}`"))
                .label(value.span, format!("this is a plain `{plain}`, and is stored as one"))
                .label(place, "declared with a size here")
                .hint(format!(
                    "a type belongs to a value: write \
                     `FORCIBLY CHANGE THE VALUE OF value TO {declared}`"
                )),
        )
    }

    pub fn type_of_initial(&self, initial: &Initial) -> Option<NumberType> {
        match initial {
            Initial::Value(value) => self.type_of(value),
            Initial::OfType(ty) => number_type(*ty),
            Initial::Nil | Initial::CopyOf(_) => None,
        }
    }

    /// The type of `expression`, if it is surely a number of one type.
    fn type_of(&self, expression: &Expr) -> Option<NumberType> {
        match &expression.kind {
            ExprKind::Literal(Literal::Integer(_)) => Some(NumberType::Integer),
            ExprKind::Literal(Literal::Float(..) | Literal::HugeFloat(_)) => {
                Some(NumberType::Float)
            }
            ExprKind::Literal(Literal::Complex { .. }) => Some(NumberType::Complex),
            ExprKind::Name(name) => match name.meaning() {
                Binding::Variable(variable) => self.fixed[variable],
                Binding::Library(item)
                    if let Some(ExprKind::Literal(Literal::Float(..))) =
                        item.initial().map(|it| &it.kind) =>
                {
                    Some(NumberType::Float)
                }
                _ => None,
            },
            ExprKind::Negate(operand) => self.type_of(operand),
            ExprKind::Maxima(a, b) | ExprKind::Minima(a, b) => {
                self.type_of(a).filter(|&first| Some(first) == self.type_of(b))
            }
            ExprKind::Chain { first, rest } => {
                rest.iter().try_fold(self.type_of(first)?, |left, (operator, right)| {
                    result_type(left, *operator, self.type_of(right)?)
                })
            }
            ExprKind::Cast { to, .. } => number_type(*to),
            ExprKind::Member { member, .. } if !self.members.contains(member) => {
                match &*self.program.symbols[*member] {
                    "LENGTH" => Some(NumberType::Integer),
                    "REAL" | "IMAG" => Some(NumberType::Float),
                    _ => None,
                }
            }
            ExprKind::Call { callee, .. }
                if let ExprKind::Name(name) = callee.kind
                    && let Binding::Library(item) = name.meaning() =>
            {
                library_result_type(item)
            }
            _ => None,
        }
    }
}

fn number_type(ty: Type) -> Option<NumberType> {
    if let Type::Builtin(BuiltinType::Number(number)) = ty { Some(number) } else { None }
}

fn result_type(left: NumberType, operator: Operator, right: NumberType) -> Option<NumberType> {
    match left.max(right) {
        _ if operator.compares() => None,
        greater if greater.is_integer() && operator == Operator::Divide => Some(NumberType::Float),
        greater => Some(greater),
    }
}

/// The type that a library's function gives, if that does not depend on its arguments.
fn library_result_type(item: LibraryItem) -> Option<NumberType> {
    use Routine::*;
    match item.routine()? {
        Floor | Ceil | Gcd | Isqrt | Find | CodeOf | Random | ReadRawByte => {
            Some(NumberType::Integer)
        }
        BitAnd | BitOr | BitXor | BitNot | ShiftLeft | ShiftRight | BitCount | BitLength => {
            Some(NumberType::Integer)
        }
        Sqrt | Sin | Cos | Tan | Asin | Acos | Atan2 | Exp | Log | RandomFloat | Time | Clock => {
            Some(NumberType::Float)
        }
        _ => None,
    }
}
