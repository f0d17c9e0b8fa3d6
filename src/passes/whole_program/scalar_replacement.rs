//! Scalar replacement: keeps the parts of an object, a tuple or a list that does not escape in
//! variables, and passes and returns them one by one.
//!
//! ```text
//! f(a, b) { return (a / b, a % b) }          f(a, b) { return a / b, a % b }
//! pair = f(x, y); print pair[1]       =>     q, r = f(x, y); print r
//! ```

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::ir::{
    Block, Builder, Emit, Exit, FunctionId, Op, Operands, Program, Tables, Type, Value, Variable,
};
use crate::passes::analysis::escape::{Node, Shape, Use, Webs};
use crate::passes::scalar::ssa;

/// For each result of a function, how many parts it is returned as, if it is taken apart.
type Results = Vec<(Type, Option<usize>)>;

/// Says whether anything changed.
pub fn run(program: &mut Program) -> bool {
    let mut webs = Webs::of(program);
    if !webs.is_any_without_cells() {
        return false;
    }
    let tables = &program.tables;
    let mut results = PrimaryMap::<FunctionId, Results>::new();
    for (id, function) in &program.functions {
        let result = |(index, &ty)| {
            (ty, webs.shape(Node::Result(id, index)).map(|shape| shape.parts(tables)))
        };
        results.push(function.results.iter().enumerate().map(result).collect());
    }
    for (id, function) in &mut program.functions {
        let values =
            function.blocks.values().flat_map(|block| block.params.iter().chain(&block.body));
        let shapes = Vec::from_iter(
            values.filter_map(|&value| Some((value, webs.shape(Node::Value(id, value))?))),
        );
        function.results = types(&results[id]);
        let calls_changed = |callee| {
            results[callee].iter().any(|(_, parts): &(Type, Option<usize>)| parts.is_some())
        };
        if shapes.is_empty() && !function.callees().any(calls_changed) {
            continue;
        }
        let blocks = function.blocks.keys();
        let mut code = Builder::new(function.take());
        let with_variables = |(value, shape): (Value, Shape)| {
            (value, (shape, (0..shape.parts(tables)).map(|_| code.variable(Type::Dyn)).collect()))
        };
        let parts = shapes.into_iter().map(with_variables).collect();
        let mut replacer = Replacer {
            code,
            tables,
            results: &results,
            parts,
            replacements: FxHashMap::default(),
            returned: Vec::new(),
        };
        blocks.for_each(|block| replacer.block(block));
        *function = replacer.code.finish();
        function.replace_uses(&replacer.replacements);
        ssa::run(function);
    }
    true
}

fn types(results: &Results) -> Vec<Type> {
    results.iter().flat_map(|&(ty, parts)| std::iter::repeat_n(ty, parts.unwrap_or(1))).collect()
}

struct Replacer<'a> {
    code: Builder,
    tables: &'a Tables,
    results: &'a PrimaryMap<FunctionId, Results>,
    parts: FxHashMap<Value, (Shape, Vec<Variable>)>,
    replacements: FxHashMap<Value, Value>,
    /// The parts of each result of the latest call.
    returned: Vec<Operands>,
}

impl Replacer<'_> {
    fn block(&mut self, block: Block) {
        let data = &mut self.code.function()[block];
        let (params, body) = (std::mem::take(&mut data.params), std::mem::take(&mut data.body));
        let mut exit = std::mem::take(&mut data.exit);
        self.code.enter(block);
        for param in params {
            let count = self.parts.get(&param).map_or(1, |(_, variables)| variables.len());
            let ty = self.code.type_of(param);
            let parts = Operands::from_iter((0..count).map(|_| self.code.param(block, ty)));
            self.define(param, &parts);
        }
        body.into_iter().for_each(|value| self.instruction(value));
        if let Exit::Jump(_, operands) | Exit::Return(operands) = &mut exit {
            *operands = self.flatten(operands);
        }
        self.code.exit(exit);
    }

    fn define(&mut self, value: Value, parts: &[Value]) {
        match self.parts.get(&value) {
            Some((_, variables)) => variables
                .iter()
                .zip(parts)
                .for_each(|(&variable, &part)| self.code.set(variable, part)),
            None => _ = self.replacements.insert(value, parts[0]),
        }
    }

    fn flatten(&mut self, values: &[Value]) -> Operands {
        let mut flat = Operands::new();
        for value in values {
            match self.parts.get(value) {
                Some((_, variables)) => {
                    flat.extend(variables.iter().map(|&variable| self.code.get(variable)))
                }
                None => flat.push(*value),
            }
        }
        flat
    }

    fn instruction(&mut self, value: Value) {
        let instruction = self.code.function()[value].clone();
        self.code.at = instruction.at;
        let whole = instruction.args.first().and_then(|first| self.parts.get(first));
        match instruction.op {
            Op::Call(callee) => {
                let (args, results) = (self.flatten(&instruction.args), &self.results[callee]);
                let mut flat = self.code.call(callee, &args, &types(results)).into_iter();
                self.returned = results
                    .iter()
                    .map(|(_, parts)| flat.by_ref().take(parts.unwrap_or(1)).collect())
                    .collect();
                self.returned
                    .first()
                    .cloned()
                    .into_iter()
                    .for_each(|parts| self.define(value, &parts));
            }
            Op::Result(index) => self.define(value, &self.returned[usize::from(index)].clone()),
            _ if self.parts.contains_key(&value) => self.define(value, &instruction.args),
            _ if let Some((shape, variables)) = whole => {
                let result = match shape
                    .use_by(self.code.function(), value, self.tables)
                    .expect("it does not escape")
                {
                    Use::Read(index) => self.code.get(variables[index]),
                    Use::Ask(answer) => self.code.constant(instruction.ty, answer),
                    Use::Write(index) => {
                        return self
                            .code
                            .set(variables[index], instruction.args[instruction.args.len() - 1]);
                    }
                };
                self.replacements.insert(value, result);
            }
            _ => self.code.append(value),
        }
    }
}
