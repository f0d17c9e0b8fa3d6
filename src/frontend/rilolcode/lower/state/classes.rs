//! The program's classes and their members, as the IR numbers them.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::frontend::rilolcode::tree::{self, Symbol};
use crate::ir::{self, Class, Member, Tables};

/// The program's own classes come first in the IR, in the same order.
pub fn class_in_ir(class: tree::ClassId) -> ir::ClassId {
    ir::ClassId::new(class.index())
}

pub fn member_in_ir(name: Symbol) -> Member {
    Member::new(name.index())
}

/// Where a method that is used as a value keeps its receiver. No name in the program is this one.
pub fn receiver_member(tree: &tree::Program) -> Member {
    Member::new(tree.symbols.len())
}

pub fn declare_classes(tree: &tree::Program, tables: &mut Tables) {
    for class in tree.classes.values() {
        let fields =
            class.attributes.iter().map(|attribute| member_in_ir(attribute.name)).collect();
        let printed = format!("<{} object>", tree.symbols[class.name]);
        tables.classes.push(Class {
            printed,
            fields,
            truthy: class.objects_are_true,
            stands_for: None,
        });
    }
}

pub fn attribute_names(tree: &tree::Program) -> Vec<Vec<String>> {
    let names = |class: &tree::Class| {
        class.attributes.iter().map(|attribute| tree.symbols[attribute.name].to_string()).collect()
    };
    tree.classes.values().map(names).collect()
}

/// How the program's classes define one member name.
#[derive(Clone, Default)]
pub struct MemberDefinitions {
    pub is_attribute: bool,
    pub methods: Vec<(tree::ClassId, tree::FunctionId)>,
}

pub fn member_definitions(tree: &tree::Program) -> FxHashMap<Symbol, MemberDefinitions> {
    let mut members = FxHashMap::<Symbol, MemberDefinitions>::default();
    for (id, class) in &tree.classes {
        for attribute in &class.attributes {
            members.entry(attribute.name).or_default().is_attribute = true;
        }
        for &method in &class.methods {
            members.entry(tree.functions[method].name).or_default().methods.push((id, method));
        }
    }
    members
}
