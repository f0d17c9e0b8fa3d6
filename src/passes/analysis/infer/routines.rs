//! The transfer functions of the routines: what each yields, given the facts about its arguments. What
//! it stores is in its row.
//!
//! A rule speaks only of the calls that succeed.

use super::{Facts, Kinds, Place, Solver, conditions, machine_value};
use crate::abi::types::{BuiltinType, NumberType};
use crate::ir::{Data, Interval, Op, Routine, Use, Value};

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
                let known = base.single().zip(exponent.single().and_then(|it| it.try_into().ok()));
                let power =
                    known.and_then(|(base, exponent)| i128::from(base).checked_pow(exponent));
                let powers = power.map_or(Interval::ALL, |power| Interval::new(power, power));
                Facts::integer(powers).when(!base.is_empty() && !exponent.is_empty()).join(
                    Facts::of(Kinds::FLOAT).when(args.iter().any(is_inexact) || exponent.low() < 0),
                )
            }
            BitAnd => Facts::bits(counts(args[0]).bit_and(counts(args[1]))),
            BitOr | BitXor => Facts::bits(counts(args[0]).bitwise(counts(args[1]))),
            BitNot => Facts::integer(Interval::new(-1, -1).difference(counts(args[0]))),
            ShiftLeft => Facts::bits(counts(args[0]).shifted_left(counts(args[1]))),
            ShiftRight => Facts::bits(counts(args[0]).shifted_right(counts(args[1]))),
            BitCount | BitLength if args[0].is_small() || args[0].is_unsigned() => {
                Facts::integer(Interval::new(0, 64))
            }
            BitCount | BitLength => Facts::integer(Interval::LENGTH),
            Gcd | Isqrt => Facts::integer(Interval::ALL.at_least(0)),
            PowModulo => Facts::integer(Interval::ALL.remainder(counts(args[2]))),
            CodeOf => Facts::integer(Interval::new(0, u32::from(char::MAX))),
            ReadRawByte => Facts::integer(Interval::new(-1, 255)),
            ParseInteger => Facts::integer(self.literal(operands[0]).unwrap_or(Interval::ALL)),
            Floor | Ceil | Round | BoxUnsigned => Facts::of(Kinds::INTEGER),
            Sqrt | Sin | Cos | Tan | Asin | Acos | Atan2 | Exp | Log | RoundTo | RealPart
            | ImaginaryPart | BoxFloat => Facts::of(Kinds::FLOAT),
            IntegerIn => Facts::of(Kinds::INTEGER | Kinds::NIL),
            FloatIn => Facts::of(Kinds::FLOAT | Kinds::NIL),
            NewComplex => Facts::of(Kinds::COMPLEX),
            Count | AsInteger => Facts::integer(counts(args[0])),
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
            | Trim | Join | Substring | Replace | Fixed | ToBase | ReadAll | ReadFile | TypeOf => {
                Facts::of(Kinds::STRING)
            }
            FromCode => Facts::of(Kinds::CHARACTER),
            NonCanonicalText | Input | ReadFileOrNil => Facts::of(Kinds::STRING | Kinds::NIL),
            Get => {
                let same_kinds = args[0].kinds & (Kinds::NUMBER | Kinds::BITSET);
                Facts::of(same_kinds | Kinds::NIL)
                    .join(Facts::of(Kinds::TEXT).when(args[0].may_be(Kinds::TEXT - Kinds::STRING)))
                    .join(Facts::of(Kinds::STRING).when(args[0].may_be(Kinds::STRING | Kinds::NIL)))
            }
            NewArray | NewHalfWordArray => {
                self.made(call, Kinds::LIST, &Facts::integer(Interval::new(0, 0)))
            }
            NewDictionary => self.made(call, Kinds::DICTIONARY, &Facts::NOTHING),
            Split => self.made(call, Kinds::LIST, &Facts::of(Kinds::STRING)),
            Arguments => self.made(call, Kinds::TUPLE, &Facts::of(Kinds::STRING)),
            Reversed | Slice => self.copied(call, args[0]),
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
            | StartCounting | Probe | Step | Watch | Sleep | Fail | FailAbout | StackOverflow
            | Allocate | Collect | SaveGlobals | RestoreGlobals | ByteTripCount | WrappingPower
            | WideProductOverflows | WideQuotientLow | WideQuotientHigh | WideRemainderLow
            | WideRemainderHigh | IsWideInteger | WideIntegerWord | FloatFloorDivide
            | FloatModulo | FloatHypot | FloatPow | FloatSin | FloatCos | FloatExp | FloatLog
            | ScanWord | WriteRaw | IsIntegerText | IntegerOfText | SameText | Share | ByteOf
            | SetArrayElement | UnboxFloat | MixedFloat | MixedWord | IsPositive | FindField
            | Print | SetElement | Contains | Append | Remove | RequireList | RequireDictionary
            | RequireSearchable | StartWalk | SkipRemoved | WalkEnd | SpreadPositional
            | SpreadKeywords | ExitWith | SleepFor | FloatTan | FloatAsin | FloatAcos
            | FloatAtan2 | LowWord | MoveElement | StartsWith | EndsWith | IsAlphabetic
            | WriteRawByte | PrintError | WriteFile | AppendFile | Raise | Time | Clock | Seed
            | RandomFloat => routine.result().map_or(Facts::NOTHING, machine_value),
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
                Use::Spread | Use::Permuted => {
                    let items = self.walked(arg);
                    self.write_items(target, None, &items);
                }
                Use::Merged => {
                    let items = self.read_all(arg, Place::Items);
                    self.write_items(target, None, &items);
                    self.write_all(&dictionaries, Place::Keys, &Facts::of(Kinds::STRING));
                }
                Use::Read | Use::Sought | Use::Changed | Use::Resized | Use::Reused => {}
            }
        }
    }

    /// The integer whose hexadecimal digits are the constant `digits`, unless it is very large.
    fn literal(&self, digits: Value) -> Option<Interval> {
        let Op::Data(id) = self.program.functions[self.current][digits].op else { return None };
        let Data::Text(text) = self.program.tables.data(id) else { return None };
        i128::from_str_radix(text, 16).ok().map(|integer| Interval::new(integer, integer))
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
        self.copied(call, &sources)
    }

    /// A new string, list or tuple, with elements of the `sources`.
    fn copied(&mut self, call: Value, sources: &Facts) -> Facts {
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
        .when(container.may_be(Kinds::TEXT))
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
        Routine::Modulo if b.single_natural().is_some_and(u128::is_power_of_two) => {
            Facts::bits(a.remainder(b))
        }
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
