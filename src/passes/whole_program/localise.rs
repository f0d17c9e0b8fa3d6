//! Turns the globals that only the entry function uses into its own variables, which can live in
//! registers. Front ends rely on this, and inlining often leaves more such globals behind.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::ir::{Op, Program, Role};

pub fn run(program: &mut Program) {
    let mut used_elsewhere = EntitySet::new();
    for function in program.functions.values().filter(|function| function.role != Role::Entry) {
        for value in function.instructions() {
            if let Op::LoadGlobal(global) | Op::StoreGlobal(global) = function[value].op {
                used_elsewhere.insert(global);
            }
        }
    }

    let entry = &mut program.functions[Program::ENTRY];
    let mut variables = FxHashMap::default();
    for value in entry.instructions().collect::<Vec<_>>() {
        if let op @ (Op::LoadGlobal(global) | Op::StoreGlobal(global)) = entry[value].op
            && !used_elsewhere.contains(global)
        {
            let variable = *variables
                .entry(global)
                .or_insert_with(|| entry.variables.push(program.tables.globals[global]));
            entry[value].op =
                if op == Op::LoadGlobal(global) { Op::Get(variable) } else { Op::Set(variable) };
        }
    }
}
