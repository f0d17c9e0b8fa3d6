//! Makes an object, with the initial values of its attributes.

use rustc_hash::FxHashSet;

use crate::abi::tag;
use crate::frontend::rilolcode::lower::state::{Lowerer, class_in_ir};
use crate::frontend::rilolcode::tree::{
    self, Binding, Expr, ExprKind, StatementKind, Symbol, Target, VariableId,
};
use crate::ir::{Dynamic, Emit, Value};

impl Lowerer<'_> {
    /// The body of a `Job::NewObject`.
    pub fn new_object(&mut self, id: tree::ClassId) -> Value {
        let class = &self.tree.classes[id];
        let overwritten =
            class.init.map(|init| set_before_read(&self.tree.functions[init])).unwrap_or_default();
        let mut fields = Vec::new();
        for attribute in &class.attributes {
            self.lowering.statement(&mut self.code, attribute.span);
            let initial = self.initial(&attribute.initial);
            fields.push(if overwritten.contains(&attribute.name) {
                self.code.tagged(tag::UNSET)
            } else {
                initial
            });
        }
        self.code.dynamic(Dynamic::NewObject(class_in_ir(id)), &fields)
    }
}

/// The attributes that `init` sets before anything can read them. Their initial values are never
/// seen, so inference need not allow for them: an attribute can be always a float, never `NIL`.
fn set_before_read(init: &tree::Function) -> FxHashSet<Symbol> {
    let (this, mut set) = (init.parameters[0].variable, FxHashSet::default());
    for statement in &init.body {
        match &statement.kind {
            StatementKind::Set { target: Target::Member { object, member }, value }
                if is_variable(object, this) && sees_only(value, this, &set) =>
            {
                set.insert(*member);
            }
            StatementKind::Define { initial: tree::Initial::Value(value), .. }
                if sees_only(value, this, &set) => {}
            _ => break,
        }
    }
    set
}

fn is_variable(expr: &Expr, variable: VariableId) -> bool {
    matches!(&expr.kind, ExprKind::Name(name) if name.meaning() == Binding::Variable(variable))
}

/// Whether `expr` uses the object in `this` for nothing but reading the `attributes`.
fn sees_only(expr: &Expr, this: VariableId, attributes: &FxHashSet<Symbol>) -> bool {
    match &expr.kind {
        ExprKind::Member { object, member } if is_variable(object, this) => {
            attributes.contains(member)
        }
        ExprKind::Interpret(_) => false,
        _ => {
            !is_variable(expr, this)
                && expr.parts().into_iter().all(|part| sees_only(part, this, attributes))
        }
    }
}
