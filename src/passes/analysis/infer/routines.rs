//! The transfer functions of the routines: what each yields, given the facts about its arguments. What
//! it stores is in its row.
//!
//! A rule speaks only of the calls that succeed.

use super::{Facts, Kinds, Place, Solver, conditions, machine_value};
use crate::abi::types::{BuiltinType, NumberType};
use crate::ir::{Interval, Op, Routine, Use, Value};

impl Solver<'_> {
    pub(super) fn routine(&mut self, routine: Routine, call: Value, args: &[&Facts]) -> Facts {
        use Routine::*;
        let operands = &self.program.functions[self.current][call].args;
        self.note_stores(routine, operands, args);
        match routine {
            Add | Subtract | Multiply | Divide | FloorDivide | Modulo => {
                arithmetic(routine, args[0], args[1])
                    .join(self.joined_or_repeated(routine, call, args[0], args[1]))
            }
            AddInPlace => Facts::integer(args[0].range.sum(args[1].range)),
            SubtractInPlace => Facts::integer(args[0].range.difference(args[1].range)),
            Negate => Facts::integer(args[0].as_operand().negated())
                .join(Facts::of(args[0].kinds & (Kinds::FLOAT | Kinds::OTHER_NUMBER))),
            Abs => Facts::integer(args[0].as_operand().abs())
                .join(args[0].only(Kinds::FLOAT | (Kinds::OTHER_NUMBER - Kinds::COMPLEX)))
                .join(Facts::of(Kinds::FLOAT).when(args[0].may_be(Kinds::COMPLEX))),
            Pow => {
                let [base, exponent] = [args[0], args[1]].map(Facts::whole_numbers);
                let is_inexact =
                    |arg: &&Facts| arg.may_be(Kinds::NUMBER - Kinds::WHOLE - Kinds::BOOLEAN);
                Facts::of(Kinds::INTEGER).when(!base.is_empty() && !exponent.is_empty()).join(
                    Facts::of(Kinds::FLOAT).when(args.iter().any(is_inexact) || exponent.low() < 0),
                )
            }
            Floor | Ceil | ParseInteger => Facts::of(Kinds::INTEGER),
            Sqrt | Sin | Cos | Exp | Log | RealPart | ImaginaryPart | BoxFloat => {
                Facts::of(Kinds::FLOAT)
            }
            NewComplex => Facts::of(Kinds::COMPLEX),
            Count => Facts::integer(counts(args[0])),
            Random => Facts::integer(counts(args[0]).join(counts(args[1]))),
            Length => Facts::integer(Interval::LENGTH),
            Find => Facts::integer(Interval::LENGTH.join(Interval::new(-1, -1))),

            Equal | Less | LessOrEqual | Truth | IsNonZero => {
                conditions::outcomes(Op::Runtime(routine), args, &self.inferred.classes)
            }
            Cast => self.cast(call, args[0]),
            CastToBitset => Facts::of(Kinds::BITSET),
            CopyObject => args[0].only(Kinds::OBJECT),

            ScanLine | TextOfParts | Concatenate | NameOf | PrintedForm | Link | Upper | Lower
            | Trim | Join | Substring => Facts::of(Kinds::STRING),
            NonCanonicalText | Input => Facts::of(Kinds::STRING | Kinds::NIL),
            Get => {
                let same_kinds = args[0].kinds & (Kinds::NUMBER | Kinds::STRING | Kinds::BITSET);
                Facts::of(same_kinds | Kinds::NIL)
                    .join(Facts::of(Kinds::TEXT).when(args[0].may_be(Kinds::TEXT - Kinds::STRING)))
                    .join(Facts::of(Kinds::STRING).when(args[0].may_be(Kinds::NIL)))
            }
            NewArray | NewHalfWordArray => {
                self.made(call, Kinds::LIST, &Facts::integer(Interval::new(0, 0)))
            }
            NewDictionary => self.made(call, Kinds::DICTIONARY, &Facts::NOTHING),
            Split => self.made(call, Kinds::LIST, &Facts::of(Kinds::STRING)),
            FurtherArguments => {
                let items = self.read_all(args[0], Place::Items);
                self.made(call, Kinds::TUPLE, &items)
            }
            Pop => self.read_all(&args[0].only(Kinds::LIST), Place::Items),
            ArrayElement => {
                self.read_items(&args[0].only(Kinds::LIST), self.subscript(operands[1]))
            }
            Element => self.read_items(args[0], self.subscript(operands[1])).join(parts(args[0])),
            ItemAt => self.walked(args[0]),
            TakeArgument => {
                self.read_all(&args[0].join(args[1]), Place::Items).join(Facts::of(Kinds::UNSET))
            }
            BoxMixed => Facts::of(Kinds::REAL | Kinds::NIL),

            // A new routine that yields no dynamic value belongs here.
            WriteByte | WriteBytes | WriteWord | ReadByte | Push | PopNewest | PopOldest
            | Sleep | Fail | FailAbout | StackOverflow | Allocate | Collect | SaveGlobals
            | RestoreGlobals | ByteTripCount | WrappingPower | WideProductOverflows
            | WideQuotientLow | WideQuotientHigh | WideRemainderLow | WideRemainderHigh
            | IsWideInteger | WideIntegerWord | FloatFloorDivide | FloatModulo | FloatHypot
            | FloatPow | FloatSin | FloatCos | FloatExp | FloatLog | ScanWord | WriteRaw
            | IsIntegerText | IntegerOfText | SameText | Share | ByteOf | SetArrayElement
            | UnboxFloat | MixedFloat | MixedWord | IsPositive | FindField | Print | SetElement
            | Contains | Append | Remove | RequireList | RequireDictionary | RequireSearchable
            | StartWalk | SkipRemoved | WalkEnd | SpreadPositional | SpreadKeywords | ExitWith
            | SleepFor => routine.result().map_or(Facts::NOTHING, machine_value),
        }
    }

    /// Puts in a routine's target whatever its row says that it may.
    fn note_stores(&mut self, routine: Routine, operands: &[Value], args: &[&Facts]) {
        let Some(target) = routine.target().map(|index| args[index]) else { return };
        let subscript = routine.argument(Use::Key).and_then(|key| self.subscript(operands[key]));
        let dictionaries = target.only(Kinds::DICTIONARY);
        for (&arg, used) in args.iter().zip(routine.uses()) {
            match used {
                Use::Key => self.write_all(&dictionaries, Place::Keys, arg),
                Use::Stored => self.write_items(target, subscript, arg),
                Use::Spread => {
                    let items = self.walked(arg);
                    self.write_items(target, None, &items);
                }
                Use::Merged => {
                    let items = self.read_all(arg, Place::Items);
                    self.write_items(target, None, &items);
                    self.write_all(&dictionaries, Place::Keys, &Facts::of(Kinds::STRING));
                }
                Use::Read | Use::Changed | Use::Resized | Use::Reused => {}
            }
        }
    }

    /// The items that a loop through `container` gives.
    fn walked(&mut self, container: &Facts) -> Facts {
        let keys = self.read_all(&container.only(Kinds::DICTIONARY), Place::Keys);
        self.read_all(&container.only(Kinds::SEQUENCE), Place::Items)
            .join(keys)
            .join(parts(container))
    }

    fn joined_or_repeated(
        &mut self,
        routine: Routine,
        call: Value,
        left: &Facts,
        right: &Facts,
    ) -> Facts {
        let sources = match routine {
            Routine::Add => {
                let texts = Facts::of(Kinds::STRING)
                    .when(left.may_be(Kinds::TEXT) && right.may_be(Kinds::TEXT));
                left.join(right).only(left.kinds & right.kinds & Kinds::SEQUENCE).join(texts)
            }
            Routine::Multiply => {
                left.when(!counts(right).is_empty()).join(right.when(!counts(left).is_empty()))
            }
            _ => return Facts::NOTHING,
        };
        let items = self.read_all(&sources.only(Kinds::SEQUENCE), Place::Items);
        self.made(call, sources.kinds & Kinds::SEQUENCE, &items)
            .join(Facts::of(Kinds::STRING).when(sources.may_be(Kinds::TEXT)))
    }

    fn cast(&mut self, call: Value, value: &Facts) -> Facts {
        let function = &self.program.functions[self.current];
        let code = function.as_constant(function[call].args[1]).expect("a cast's type is constant");
        let of_any_size =
            (Kinds::NUMBER - Kinds::WHOLE - Kinds::BOOLEAN) | Kinds::STRING | Kinds::BITSET;
        let codes =
            if value.may_be(Kinds::TEXT) { Interval::new(0, u16::MAX) } else { Interval::EMPTY };
        match BuiltinType::from_code(code) {
            BuiltinType::Void => Facts::of(Kinds::NIL),
            BuiltinType::Boolean => Facts::of(Kinds::BOOLEAN),
            BuiltinType::INTEGER if value.may_be(of_any_size) => Facts::of(Kinds::INTEGER),
            BuiltinType::INTEGER => Facts::integer(value.whole_numbers().join(codes)),
            BuiltinType::Number(ty) if !value.may_be(of_any_size | Kinds::TEXT) => {
                Facts::of(Kinds::number(ty)).with_signs_of(value.whole_numbers())
            }
            BuiltinType::Number(ty) => Facts::of(Kinds::number(ty)),
            BuiltinType::Character => Facts::of(Kinds::CHARACTER),
            BuiltinType::WideCharacter => Facts::of(Kinds::CHARACTER | Kinds::WIDENED_CHARACTER),
            BuiltinType::String => Facts::of(Kinds::STRING),
            BuiltinType::List => self.cast_to_sequence(call, value, Kinds::LIST),
            BuiltinType::Tuple => self.cast_to_sequence(call, value, Kinds::TUPLE),
            BuiltinType::Dictionary => {
                let keys = self.read_all(value, Place::Keys);
                let items = self.read_all(value, Place::Items);
                let copy = self.made(call, Kinds::DICTIONARY, &items);
                self.write_all(&copy, Place::Keys, &keys);
                copy
            }
        }
    }

    fn cast_to_sequence(&mut self, call: Value, value: &Facts, kind: Kinds) -> Facts {
        let items = self.walked(&value.only(Kinds::CONTAINER));
        self.made(call, kind, &items)
    }
}

/// The elements of a string or a bitset.
fn parts(container: &Facts) -> Facts {
    Facts::of(Kinds::CHARACTER)
        .when(container.may_be(Kinds::STRING | Kinds::CHARACTER))
        .join(Facts::of(Kinds::BOOLEAN).when(container.may_be(Kinds::BITSET)))
}

/// The integers that a value may stand for as a count.
fn counts(value: &Facts) -> Interval {
    value.without(Kinds::NIL).whole_numbers()
}

/// What an `operator` on two integers may yield, unless that is a float.
pub fn whole_result(operator: Routine, a: Interval, b: Interval) -> Interval {
    match operator {
        Routine::Add => a.sum(b),
        Routine::Subtract => a.difference(b),
        Routine::Multiply => a.product(b),
        Routine::FloorDivide => a.quotient(b),
        Routine::Modulo => a.remainder(b),
        _ => Interval::EMPTY,
    }
}

fn arithmetic(operator: Routine, left: &Facts, right: &Facts) -> Facts {
    let (a, b) = (left.as_operand(), right.as_operand());
    let of_integers = match operator {
        Routine::Divide => Facts::of(Kinds::FLOAT).when(!a.is_empty() && !b.is_empty()),
        _ => Facts::integer(whole_result(operator, a, b)),
    };
    let types = |operand: &Facts| {
        let as_integer = Facts::of(Kinds::INTEGER).when(!operand.as_operand().is_empty());
        operand.join(as_integer).kinds.number_types()
    };
    let promoted = types(left).flat_map(|a| types(right).map(move |b| a.max(b)));
    let of_others = promoted.filter(|&ty| ty != NumberType::Integer).map(|ty| {
        let divides_integers = operator == Routine::Divide && ty.is_integer();
        Facts::of(if divides_integers { Kinds::FLOAT } else { Kinds::number(ty) })
    });
    let signs = whole_result(operator, left.whole_numbers(), right.whole_numbers());
    of_integers.join(Facts::join_all(of_others)).with_signs_of(signs)
}
