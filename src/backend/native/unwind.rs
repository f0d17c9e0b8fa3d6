//! Unwind data for x86-64 Windows, by which debuggers, profilers and exceptions walk the stack.
//!
//! The terms are those of Microsoft's "x64 exception handling". Every prologue has one shape, and is
//! described from the frame pointer, so that the frame's size and its probes need no codes:
//!
//! ```text
//! push rbp                   PUSH_NONVOL
//! mov rbp, rsp               ALLOC of the saved registers' room, and SET_FPREG that far above it
//! sub rsp, FRAME
//! mov [rsp + N], REGISTER    SAVE_NONVOL or SAVE_XMM128, for each register
//! ```
//!
//! Cranelift's own encoder is not used, as it gives the saved registers the wrong offsets.

use cranelift_codegen::isa::unwind::UnwindInst;
use cranelift_codegen::{CompiledCode, RegClass};
use cranelift_module::FuncId;
use cranelift_object::ObjectProduct;
use cranelift_object::object::write::Relocation;
use cranelift_object::object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use rustc_hash::FxHashMap;

use super::Error;
use super::compile::Compiled;

const VERSION: u8 = 1;
const RBP: u8 = 5;
/// Where `mov rbp, rsp` ends. Cranelift marks the new frame only after any probes, which move `rsp`.
const FRAME_POINTER_SET: u8 = 4;

#[derive(Clone, Copy)]
enum Operation {
    PushNonvol = 0,
    AllocLarge = 1,
    SetFpreg = 3,
    SaveNonvol = 4,
    SaveXmm128 = 8,
}

#[derive(Default)]
pub struct FunctionTable {
    rows: Vec<Row>,
}

struct Row {
    function: FuncId,
    size: u32,
    info: Vec<u8>,
}

impl FunctionTable {
    pub fn add(&mut self, functions: &[Compiled]) -> Result<(), Error> {
        for (draft, code) in functions {
            let Some(code) = code else { continue };
            let size = code.buffer.total_size();
            self.rows.push(Row { function: draft.symbol, size, info: unwind_info(code)? });
        }
        Ok(())
    }

    /// Adds the table as `.pdata`, and what its rows point to as `.xdata`.
    pub fn write(&self, product: &mut ObjectProduct) -> Result<(), Error> {
        let [pdata, xdata] = [".pdata", ".xdata"].map(|name| {
            product.object.add_section(Vec::new(), name.into(), SectionKind::ReadOnlyData)
        });
        let flags = RelocationFlags::Generic {
            kind: RelocationKind::ImageOffset,
            encoding: RelocationEncoding::Generic,
            size: 32,
        };
        let infos = product.object.section_symbol(xdata);
        // Most functions save the same few registers, and so share a description.
        let mut offsets = FxHashMap::default();
        for Row { function, size, info } in &self.rows {
            let (code, object) = (product.function_symbol(*function), &mut product.object);
            let info =
                *offsets.entry(info).or_insert_with(|| object.append_section_data(xdata, info, 4));
            for (symbol, addend) in [(code, 0), (code, i64::from(*size)), (infos, info as i64)] {
                let offset = object.append_section_data(pdata, &[0; 4], 4);
                object.add_relocation(pdata, Relocation { offset, symbol, addend, flags })?;
            }
        }
        Ok(())
    }
}

/// A function's `UNWIND_INFO`.
fn unwind_info(code: &CompiledCode) -> Result<Vec<u8>, Error> {
    // The codes' slots. Windows undoes the prologue, so the last instruction comes first.
    let mut slots = Vec::<[u8; 2]>::new();
    let (mut prologue_size, mut frame_offset) = (0, 0);
    for (end, instruction) in &code.buffer.unwind_info {
        prologue_size = u8::try_from(*end).map_err(|_| "a prologue is too long for Windows")?;
        let is_new_frame = matches!(instruction, UnwindInst::DefineNewFrame { .. });
        let done_at = if is_new_frame { FRAME_POINTER_SET } else { prologue_size };
        let mut add = |operation: Operation, register: u8, operand: Option<u32>| {
            let head = [done_at, register << 4 | operation as u8];
            let operand = operand.map(|number| (number as u16).to_le_bytes());
            slots.splice(0..0, [head].into_iter().chain(operand));
        };
        match *instruction {
            UnwindInst::PushFrameRegs { .. } => add(Operation::PushNonvol, RBP, None),
            UnwindInst::DefineNewFrame { offset_downward_to_clobbers: room, .. } => {
                frame_offset = u8::try_from(room).map_err(|_| "too many registers are saved")? / 16;
                if room > 0 {
                    add(Operation::AllocLarge, 0, Some(room / 8));
                }
                add(Operation::SetFpreg, 0, None);
            }
            UnwindInst::SaveReg { clobber_offset, reg } if reg.class() == RegClass::Int => {
                add(Operation::SaveNonvol, reg.hw_enc(), Some(clobber_offset / 8))
            }
            UnwindInst::SaveReg { clobber_offset, reg } => {
                add(Operation::SaveXmm128, reg.hw_enc(), Some(clobber_offset / 16))
            }
            ref other => return Err(format!("Windows has no unwind code for {other:?}").into()),
        }
    }
    let mut info = vec![VERSION, prologue_size, slots.len() as u8, frame_offset << 4 | RBP];
    slots.resize(slots.len().next_multiple_of(2), [0; 2]);
    info.extend(slots.as_flattened());
    Ok(info)
}
