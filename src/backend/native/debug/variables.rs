//! DWARF's entries for variables, their types and the blocks that they are known in.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::mem::offset_of;

use gimli::write::{Address, AttributeValue, Expression, Range, RangeList, Unit, UnitEntryId};
use gimli::{DwTag, Register};

use super::{Compiled, STATE_SYMBOL};
use crate::abi::State;
use crate::backend::data::global_offset;
use crate::ir::{Home, NamedVariable, Position, ShownAs, Tables};
use crate::target::Cpu;

pub struct Variables<'a> {
    tables: &'a Tables,
    stack_pointer: Register,
    byte: UnitEntryId,
    value: UnitEntryId,
    raw_text: UnitEntryId,
    queue: UnitEntryId,
}

impl<'a> Variables<'a> {
    /// Adds the types to `unit`.
    pub fn new(unit: &mut Unit, tables: &'a Tables, cpu: Cpu) -> Self {
        let stack_pointer = Register(match cpu {
            Cpu::X86_64 => 7,
            Cpu::Aarch64 => 31,
            Cpu::Riscv64 => 2,
            Cpu::S390x => 15,
            Cpu::Wasm32 => unreachable!("only Linux gets debugging information"),
        });
        let byte = byte(unit);
        // `printer.py` knows these two by name.
        let [value, raw_text] = ["esoc_value", "esoc_raw_text"].map(|it| opaque_word(unit, it));
        Self { tables, stack_pointer, byte, value, raw_text, queue: queue(unit, byte) }
    }

    /// Adds the variables that are known everywhere, as children of `parent`.
    pub fn add_globals(&self, unit: &mut Unit, parent: UnitEntryId) {
        for variable in self.tables.names.values() {
            if let Home::Global(global) = variable.home {
                let mut location = Expression::new();
                location.op_addr(in_state(global_offset(global)));
                self.add(unit, parent, variable, location);
            }
        }
        if self.tables.shows_queue {
            // gdb shows an empty array as its address, so that is made 0.
            let mut location = queue_length();
            location.op_constu(0);
            location.op(gimli::DW_OP_ne);
            load_state(&mut location, offset_of!(State, queue_head));
            location.op(gimli::DW_OP_mul);
            add_variable(unit, parent, gimli::DW_TAG_variable, "queue", self.queue, location);
        }
    }

    /// Adds the variables in the frame of `function`, which is the symbol and the entry given.
    pub fn add_locals(
        &self,
        unit: &mut Unit,
        function: &Compiled,
        symbol: usize,
        entry: UnitEntryId,
    ) {
        // In this order, a block comes just before those that it holds.
        let mut blocks = BTreeMap::<_, Vec<_>>::new();
        for &(id, offset) in &function.slots {
            let (variable, mut location) = (&self.tables.names[id], Expression::new());
            location.op_breg(self.stack_pointer, offset.into());
            match &variable.home {
                Home::Block { file, lines } => {
                    let key = (*file, *lines.start(), Reverse(*lines.end()));
                    blocks.entry(key).or_default().push((variable, location));
                }
                _ => self.add(unit, entry, variable, location),
            }
        }

        let code = code_by_line(function);
        let mut open: Vec<((u32, u32), UnitEntryId)> = Vec::new();
        for ((file, first, Reverse(last)), variables) in blocks {
            while open.pop_if(|(end, _)| *end < (file, last)).is_some() {}
            let parent = open.last().map_or(entry, |&(_, block)| block);
            let block = unit.add(parent, gimli::DW_TAG_lexical_block);
            open.push(((file, last), block));

            let stretches = code.range((file, first)..=(file, last)).flat_map(|(_, it)| it);
            let ranges = stretches.map(|stretch| Range::StartLength {
                begin: Address::Symbol { symbol, addend: stretch.start.into() },
                length: stretch.len() as u64,
            });
            let ranges = unit.ranges.add(RangeList(ranges.collect()));
            unit.get_mut(block).set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
            for (variable, location) in variables {
                self.add(unit, block, variable, location);
            }
        }
    }

    fn add(&self, unit: &mut Unit, parent: UnitEntryId, variable: &NamedVariable, at: Expression) {
        let tag = match variable.home {
            Home::Parameter => gimli::DW_TAG_formal_parameter,
            _ => gimli::DW_TAG_variable,
        };
        let ty = match variable.shown_as {
            ShownAs::Byte => self.byte,
            ShownAs::Value => self.value,
            ShownAs::RawText => self.raw_text,
        };
        add_variable(unit, parent, tag, &variable.name, ty, at);
    }
}

/// For each file and line, the stretches of `function`'s code that came from it.
fn code_by_line(function: &Compiled) -> BTreeMap<(u32, u32), Vec<std::ops::Range<u32>>> {
    let ends = function.rows.iter().skip(1).map(|&(start, _)| start).chain([function.size]);
    let mut code = BTreeMap::<_, Vec<_>>::new();
    for (&(start, Position { file, line, .. }), end) in function.rows.iter().zip(ends) {
        code.entry((file, line)).or_default().extend((start < end).then_some(start..end));
    }
    code
}

fn add_named(unit: &mut Unit, parent: UnitEntryId, tag: DwTag, name: &str) -> UnitEntryId {
    let entry = unit.add(parent, tag);
    unit.get_mut(entry).set(gimli::DW_AT_name, AttributeValue::String(name.into()));
    entry
}

fn add_variable(
    unit: &mut Unit,
    parent: UnitEntryId,
    tag: DwTag,
    name: &str,
    ty: UnitEntryId,
    location: Expression,
) {
    let entry = add_named(unit, parent, tag, name);
    unit.get_mut(entry).set(gimli::DW_AT_type, AttributeValue::UnitRef(ty));
    unit.get_mut(entry).set(gimli::DW_AT_location, AttributeValue::Exprloc(location));
}

fn byte(unit: &mut Unit) -> UnitEntryId {
    let ty = add_named(unit, unit.root(), gimli::DW_TAG_base_type, "byte");
    unit.get_mut(ty).set(gimli::DW_AT_byte_size, AttributeValue::Udata(1));
    unit.get_mut(ty).set(gimli::DW_AT_encoding, AttributeValue::Encoding(gimli::DW_ATE_unsigned));
    ty
}

/// A name for `void *`. Without the printer, that does not pass for a number, as an integer would; and
/// a backtrace shows it, which it does not do for a structure.
fn opaque_word(unit: &mut Unit, name: &str) -> UnitEntryId {
    let pointer = unit.add(unit.root(), gimli::DW_TAG_pointer_type);
    unit.get_mut(pointer).set(gimli::DW_AT_byte_size, AttributeValue::Udata(8));
    let ty = add_named(unit, unit.root(), gimli::DW_TAG_typedef, name);
    unit.get_mut(ty).set(gimli::DW_AT_type, AttributeValue::UnitRef(pointer));
    ty
}

/// An array of as many bytes as the stack/queue has.
fn queue(unit: &mut Unit, byte: UnitEntryId) -> UnitEntryId {
    let ty = unit.add(unit.root(), gimli::DW_TAG_array_type);
    unit.get_mut(ty).set(gimli::DW_AT_type, AttributeValue::UnitRef(byte));
    let bounds = unit.add(ty, gimli::DW_TAG_subrange_type);
    unit.get_mut(bounds).set(gimli::DW_AT_count, AttributeValue::Exprloc(queue_length()));
    ty
}

fn queue_length() -> Expression {
    let mut length = Expression::new();
    load_state(&mut length, offset_of!(State, queue.cursor));
    load_state(&mut length, offset_of!(State, queue_head));
    length.op(gimli::DW_OP_minus);
    length
}

fn load_state(expression: &mut Expression, offset: usize) {
    expression.op_addr(in_state(offset));
    expression.op_deref();
}

fn in_state(offset: usize) -> Address {
    Address::Symbol { symbol: STATE_SYMBOL, addend: offset as i64 }
}
