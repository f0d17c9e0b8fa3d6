//! Completes each class's list of members, and checks it.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::frontend::rilolcode::tree::{
    Attribute, Binding, ClassId, ExprKind, Initial, StatementKind, Symbol, Target,
};
use crate::source::Span;

/// The definition of an attribute or a method.
#[derive(Clone, Copy)]
struct Member {
    span: Span,
    is_method: bool,
}

type Members = FxHashMap<(ClassId, Symbol), Member>;

impl Resolver<'_> {
    /// Notes the attribute that setting `target` declares, if it declares one.
    pub(super) fn note_set_on_self(&mut self, target: &Target, span: Span) {
        if let Target::Member { object, member } = target
            && let ExprKind::Name(name) = object.kind
            && let Some(method) = self.function
            && let Some(first) = self.program.functions[method].parameters.first()
            && name.resolved == Some(Binding::Variable(first.variable))
        {
            self.set_on_self.push((method, *member, span));
        }
    }

    pub(super) fn classes(&mut self) {
        let mut members = Members::default();
        for class in self.program.classes.keys() {
            self.declared_members(class, &mut members);
        }
        for (function, name, span) in take(&mut self.set_on_self) {
            let Some(class) = self.program.functions[function].class else { continue };
            if members.get(&(class, name)).is_none_or(|member| member.is_method) {
                self.add_member(&mut members, class, name, Member { span, is_method: false });
                let attribute = Attribute { name, span, initial: Initial::Nil };
                self.program.classes[class].attributes.push(attribute);
            }
        }
        for class in self.program.classes.values_mut() {
            let functions = &self.program.functions;
            let is_init = |&id: &_| &*self.program.symbols[functions[id].name] == "__init__";
            class.init = class.methods.iter().copied().find(is_init);
            let mut statements = class.methods.iter().flat_map(|&id| &functions[id].body);
            class.objects_are_true = !class.attributes.is_empty()
                || !class.methods.iter().all(is_init)
                || statements.any(|statement| !matches!(statement.kind, StatementKind::Pass));
        }
    }

    fn declared_members(&mut self, class: ClassId, members: &mut Members) {
        let mut attributes = take(&mut self.program.classes[class].attributes);
        for Attribute { name, span, initial } in &mut attributes {
            self.initial(initial);
            self.add_member(members, class, *name, Member { span: *span, is_method: false });
        }
        self.program.classes[class].attributes = attributes;
        for method in self.program.classes[class].methods.clone() {
            let method = &self.program.functions[method];
            let member = Member { span: method.span, is_method: true };
            self.add_member(members, class, method.name, member);
        }
    }

    fn add_member(&mut self, members: &mut Members, class: ClassId, name: Symbol, new: Member) {
        if let Some(old) = members.insert((class, name), new) {
            let error = self.defined_twice(name, [old.span, new.span], "class");
            self.report_in_scope(error.hint("attributes and methods share one set of names"));
        }
    }
}
