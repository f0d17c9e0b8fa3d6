//! Lowers call expressions and their arguments.

use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::lower::operations::Arguments;
use crate::frontend::rilolcode::lower::state::{Callee, Job, Lowerer, Shape};
use crate::frontend::rilolcode::tree::{
    Argument, ArgumentKind, Binding, BuiltinType, Expr, ExprKind, LibraryItem, Symbol,
};
use crate::ir::{Dynamic, Emit, Routine, Test, Value};

impl Lowerer<'_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Argument]) -> Value {
        match &callee.kind {
            ExprKind::Name(name) if let Some(callable) = self.callable(name.meaning()) => {
                let arguments = self.arguments(arguments);
                self.call_named(callable, arguments)
            }
            ExprKind::Name(name)
                if let Binding::Library(LibraryItem::Primitive(routine)) = name.meaning() =>
            {
                let operands = self.arguments(arguments).values;
                let result = self.code.runtime(routine, &operands);
                self.as_dynamic(result)
            }
            ExprKind::Member { object, member } if self.is_only_a_method(*member) => {
                self.call_method(object, *member, arguments)
            }
            _ => {
                let callee = self.expression(callee);
                let arguments = self.arguments(arguments);
                self.call_through_helper(Callee::Value, callee, arguments)
            }
        }
    }

    fn call_method(&mut self, object: &Expr, name: Symbol, arguments: &[Argument]) -> Value {
        let object = self.expression(object);
        let is_own = !self.methods(name).is_empty();
        // A missing method is an error before any argument does something that can be seen.
        let is_call = |part: &Expr| matches!(part.kind, ExprKind::Call { .. });
        if arguments.iter().any(|argument| argument.value.contains(&is_call)) {
            match is_own {
                true => self.call_job(Job::RequireMethod(name), &[object]),
                false => self.require_method(object, name),
            };
        }
        let arguments = self.arguments(arguments);
        match is_own {
            true => self.call_through_helper(Callee::Method(name), object, arguments),
            false => self.dispatch_method(object, name, &arguments),
        }
    }

    /// Evaluates the arguments of a call, from left to right.
    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Arguments {
        if let [leading @ .., last] = arguments
            && matches!(last.kind, ArgumentKind::Spread)
            && leading.iter().all(|argument| matches!(argument.kind, ArgumentKind::Positional))
        {
            return self.with_spread(leading, &last.value);
        }
        let (mut positional, mut keywords) = (0, Vec::new());
        for argument in arguments {
            match argument.kind {
                ArgumentKind::Positional => positional += 1,
                ArgumentKind::Keyword(name) => keywords.push(name),
                ArgumentKind::Spread | ArgumentKind::KeywordSpread => {
                    return self.gather(arguments);
                }
            }
        }
        let values = arguments.iter().map(|argument| self.expression(&argument.value)).collect();
        Arguments { shape: Shape::Listed { positional, keywords }, values }
    }

    /// A list or a tuple is passed on as it is.
    fn with_spread(&mut self, leading: &[Argument], spread: &Expr) -> Arguments {
        let mut values = Vec::from_iter(leading.iter().map(|it| self.expression(&it.value)));
        let spread = self.expression(spread);
        values.push(self.choice(|this, done| {
            for ty in [BuiltinType::List, BuiltinType::Tuple] {
                let is_sequence = this.code.dynamic(Dynamic::Is(Test::Type(ty)), &[spread]);
                this.arm(is_sequence, done, |_| spread);
            }
            let list = this.spread_after(&[], spread);
            this.code.jump(done, &[list]);
        }));
        Arguments { shape: Shape::Spread { leading: leading.len() }, values }
    }

    fn gather(&mut self, arguments: &[Argument]) -> Arguments {
        let positional = self.sequence_of(CellKind::List, &[]);
        let keywords = self.keyword_dictionary(&[]);
        for argument in arguments {
            let value = self.expression(&argument.value);
            let (routine, operands) = match argument.kind {
                ArgumentKind::Positional => (Routine::Append, [positional, value]),
                ArgumentKind::Spread => (Routine::SpreadPositional, [positional, value]),
                ArgumentKind::Keyword(name) => {
                    (Routine::SpreadKeywords, [keywords, self.keyword_dictionary(&[(name, value)])])
                }
                ArgumentKind::KeywordSpread => (Routine::SpreadKeywords, [keywords, value]),
            };
            self.code.runtime(routine, &operands);
        }
        Arguments { shape: Shape::Gathered, values: vec![positional, keywords] }
    }
}
