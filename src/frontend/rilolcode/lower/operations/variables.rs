//! Defines, reads and assigns variables.

use crate::abi::tag;
use crate::frontend::lowering::Initial;
use crate::frontend::names::{self, Scope};
use crate::frontend::rilolcode::lower::state::{LocalList, Lowerer, Owner, Slot, Storage};
use crate::frontend::rilolcode::tree::{Binding, VariableId, VariableKind};
use crate::ir::{Dynamic, Emit, Op, Routine, ShownAs, Test, Type, Value};

impl Lowerer<'_> {
    /// Starts the body of `owner`, if it keeps its locals in a list.
    pub fn make_local_list(&mut self, owner: Owner) {
        if let Some(locals) = self.listed_locals.get(&owner) {
            let length = self.small(2 * locals.len() as i64);
            let list = self.code.runtime(Routine::NewArray, &[length]);
            self.frame.list = Some(LocalList { owner, list });
        }
    }

    fn index_in(&self, LocalList { owner, .. }: LocalList, storage: Storage) -> i64 {
        match storage {
            Storage::Value(local) => 2 * self.rank(owner, local) as i64,
            Storage::IsAssigned(local) => 2 * self.rank(owner, local) as i64 + 1,
        }
    }

    pub fn rank(&self, owner: Owner, local: VariableId) -> usize {
        self.listed_locals[&owner].binary_search(&local).expect("it is a local of this owner")
    }

    fn slot(&mut self, storage: Storage) -> Slot {
        let (Storage::Value(variable) | Storage::IsAssigned(variable)) = storage;
        if self.tree.variables[variable].global {
            let new = || Slot::Global(self.lowering.tables().globals.push(Type::Dyn));
            *self.globals.entry(storage).or_insert_with(new)
        } else if let Some(locals) = self.frame.list {
            Slot::Listed(locals.list, self.small(self.index_in(locals, storage)))
        } else {
            let new = || Slot::Local(self.code.variable(Type::Dyn));
            *self.frame.locals.entry(storage).or_insert_with(new)
        }
    }

    fn get(&mut self, storage: Storage) -> Value {
        match self.slot(storage) {
            Slot::Local(variable) => self.code.get(variable),
            Slot::Global(global) => self.code.emit_typed(Op::LoadGlobal(global), &[], Type::Dyn),
            Slot::Listed(list, index) => self.code.runtime(Routine::Element, &[list, index]),
        }
    }

    fn set(&mut self, storage: Storage, value: Value) {
        match self.slot(storage) {
            Slot::Local(variable) => self.code.set(variable, value),
            Slot::Global(global) => _ = self.code.emit(Op::StoreGlobal(global), &[value]),
            Slot::Listed(list, index) => {
                // `INTERPRET` stores into the list too, so a debugger's copy would go stale.
                self.code.runtime(Routine::SetElement, &[list, index, value]);
                return;
            }
        }
        if let (Storage::Value(variable), None) = (storage, self.frame.library) {
            self.show(variable, value);
        }
    }

    /// Tells a debugger a variable's new value. A local's first is its definition, inside its block.
    fn show(&mut self, id: VariableId, value: Value) {
        let variable = &self.tree.variables[id];
        let scope = if variable.global { Scope::Program } else { Scope::Block };
        let text = self.name(variable.name);
        let known = self.shown.get(&id).copied();
        if let Some(name) =
            known.or_else(|| self.lowering.name_variable(text, ShownAs::Value, scope))
        {
            self.shown.insert(id, name);
            names::show(&mut self.code, name, value);
        }
    }

    pub fn define(&mut self, variable: VariableId, value: Value) {
        self.set(Storage::Value(variable), value);
        if self.tree.variables[variable].kind == VariableKind::AssignOnce {
            let no = self.code.tagged(tag::FALSE);
            self.set(Storage::IsAssigned(variable), no);
        }
    }

    /// The variable's value and, if its definition may not have run yet, whether it is unset.
    pub fn peek(&mut self, variable: VariableId) -> (Value, Option<Value>) {
        let value = self.get(Storage::Value(variable));
        match self.slot(Storage::Value(variable)) {
            Slot::Global(global)
                if !self.frame.is_top_level && !self.defined.contains(&variable) =>
            {
                self.lowering.initialise(global, Initial::Unset);
                (value, Some(self.code.dynamic(Dynamic::Is(Test::Unset), &[value])))
            }
            _ => (value, None),
        }
    }

    pub fn read(&mut self, variable: VariableId) -> Value {
        let (value, is_unset) = self.peek(variable);
        if let Some(is_unset) = is_unset {
            let name = self.name(self.tree.variables[variable].name);
            self.fail_if(is_unset, &format!("`{name}` is used before its definition has run"));
        }
        value
    }

    pub fn assign(&mut self, variable: VariableId, value: Value) {
        self.read(variable);
        let name = self.name(self.tree.variables[variable].name);
        match self.tree.variables[variable].kind {
            VariableKind::Plain => {}
            VariableKind::Constant => {
                _ = self.fail(&format!("`{name}` is a constant, so it cannot be assigned to"))
            }
            VariableKind::AssignOnce => {
                let is_assigned = self.get(Storage::IsAssigned(variable));
                let is_assigned = self.code.runtime(Routine::Truth, &[is_assigned]);
                let message = format!("the constant `{name}` has already had its one assignment");
                self.fail_if(is_assigned, &message);
                let yes = self.code.tagged(tag::TRUE);
                self.set(Storage::IsAssigned(variable), yes);
            }
        }
        self.set(Storage::Value(variable), value);
    }

    /// The value of whatever a name is bound to.
    pub fn named(&mut self, binding: Binding) -> Value {
        match (binding, self.callable(binding)) {
            (_, Some(callable)) => self.as_value(callable, None),
            (Binding::Variable(variable), _) => self.read(variable),
            (Binding::Library(item), _) if let Some(initial) = item.initial() => {
                self.library_constant(initial)
            }
            _ => self.code.tagged(tag::UNSET),
        }
    }
}
