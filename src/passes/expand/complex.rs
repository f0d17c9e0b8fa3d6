//! Complex numbers, as two machine floats. The formulas are the runtime's, step for step.

use super::Expander;
use super::numbers::Integers;
use super::paths::Slow;
use super::representation::{Form, Held};
use super::sized::Operation;
use crate::abi::types::NumberType;
use crate::ir::Binary::{FloatAdd, FloatDivide, FloatMultiply, FloatSubtract};
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Unary, Value};
use crate::passes::analysis::infer::Kinds;

const COMPLEX: Form = Form::Unboxed(NumberType::Complex);

impl Expander<'_> {
    /// The parts of a number of one of the `kinds`.
    pub(super) fn require_complex(
        &mut self,
        value: Value,
        kinds: Kinds,
        otherwise: Block,
    ) -> [Value; 2] {
        let convert = |this: &mut Self, number| match number {
            Held::Unboxed(NumberType::Complex, _) => number,
            real => {
                let real = this.float_in(real, Integers::MayBeRounded, otherwise);
                COMPLEX.holding(&[real, this.code.float(0.0)])
            }
        };
        self.by_type(value, kinds, COMPLEX, otherwise, convert).pair()
    }

    pub(super) fn on_complex(&mut self, operation: &Operation, otherwise: Block) -> Held {
        let parts = |&(value, kinds): &_| self.require_complex(value, kinds, otherwise);
        let operands = Vec::from_iter(operation.operands.iter().map(parts));
        let &[[a, b], [c, d]] = &operands[..] else {
            return COMPLEX
                .holding(&operands[0].map(|part| self.code.unary(Unary::FloatNegate, part)));
        };
        let result = match operation.routine {
            Routine::Add => [(a, c), (b, d)].map(|(x, y)| self.code.binary(FloatAdd, x, y)),
            Routine::Subtract => {
                [(a, c), (b, d)].map(|(x, y)| self.code.binary(FloatSubtract, x, y))
            }
            Routine::Multiply => {
                let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)]
                    .map(|(x, y)| self.code.binary(FloatMultiply, x, y));
                [self.code.binary(FloatSubtract, ac, bd), self.code.binary(FloatAdd, ad, bc)]
            }
            _ => self.complex_quotient([a, b], [c, d]),
        };
        self.complex(result, otherwise)
    }

    /// Two machine floats as a complex number.
    pub(super) fn complex(&mut self, parts: [Value; 2], unless_finite: Block) -> Held {
        for part in parts {
            self.require_finite(part, unless_finite);
        }
        COMPLEX.holding(&parts)
    }

    /// Smith's method. A divisor of zero gives NaNs.
    fn complex_quotient(&mut self, [a, b]: [Value; 2], [c, d]: [Value; 2]) -> [Value; 2] {
        let [size_of_c, size_of_d] = [c, d].map(|part| self.code.unary(Unary::FloatAbs, part));
        let c_is_larger = self.code.compare(Comparison::FloatLessOrEqual, size_of_d, size_of_c);
        let quotient = self.either(COMPLEX, c_is_larger, |this, c_is_larger| {
            let code = &mut this.code;
            let (larger, smaller) = if c_is_larger { (c, d) } else { (d, c) };
            let ratio = code.binary(FloatDivide, smaller, larger);
            let [a_scaled, b_scaled, scaled] =
                [a, b, smaller].map(|x| code.binary(FloatMultiply, x, ratio));
            let scale = code.binary(FloatAdd, larger, scaled);
            let terms = match c_is_larger {
                true => [(FloatAdd, a, b_scaled), (FloatSubtract, b, a_scaled)],
                false => [(FloatAdd, a_scaled, b), (FloatSubtract, b_scaled, a)],
            };
            COMPLEX.holding(&terms.map(|(op, x, y)| {
                let part = code.binary(op, x, y);
                code.binary(FloatDivide, part, scale)
            }))
        });
        quotient.pair()
    }

    /// `RealPart`, `ImaginaryPart` or `Abs`.
    pub(super) fn of_complex(&mut self, routine: Routine, call: Value) -> Held {
        self.path(call, Form::FLOAT, Slow::MaySucceed, |this, slow| {
            let parts = this.require_complex(this.args(call)[0], Kinds::COMPLEX, slow);
            Held::float(match routine {
                Routine::RealPart => parts[0],
                Routine::ImaginaryPart => parts[1],
                _ => {
                    let size = this.code.runtime(Routine::FloatHypot, &parts);
                    this.require_finite(size, slow);
                    size
                }
            })
        })
    }

    pub(super) fn equal_complex(&mut self, operands: [Value; 2], otherwise: Block) -> Value {
        let [[a, b], [c, d]] =
            operands.map(|value| self.require_complex(value, Kinds::COMPLEX, otherwise));
        let [real, imaginary] =
            [(a, c), (b, d)].map(|(x, y)| self.code.compare(Comparison::FloatEqual, x, y));
        self.code.binary(Binary::And, real, imaginary)
    }
}
