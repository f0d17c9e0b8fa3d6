//! How dynamic values are held: as a tagged word, or as an unboxed, NaN-boxed or mixed number.

use std::mem::offset_of;

use super::Expander;
use crate::abi::layout::{CellKind, FixedWidthNumber, header_with_type};
use crate::abi::types::NumberType;
use crate::abi::{References, tag};
use crate::ir::Interval;
use crate::ir::{
    Access, AliasClass, Binary, Block, Bounds, Emit, Op, Operands, Routine, Type, Unary, Value,
};
use crate::passes::analysis::infer::{Facts, Kinds, Mixture};

/// How the values of some place are held.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// A machine value, or a tagged word.
    Plain(Type),
    Unboxed(NumberType),
    /// A `FLOAT`, or else an `INTEGER` or `NIL`: see [`nan_boxing`](super::nan_boxing).
    NanBoxed,
    /// A float and a word: see [`mixed`](super::mixed).
    Mixed(Mixture),
    /// An `INTEGER` in a word without a tag: see [`unsigned`](super::unsigned).
    Unsigned,
}

impl From<Type> for Form {
    fn from(ty: Type) -> Self {
        Self::Plain(ty)
    }
}

impl Form {
    pub const TAGGED: Self = Self::Plain(Type::Word);
    pub const FLOAT: Self = Self::Unboxed(NumberType::Float);

    /// The best form for values of a type, given what is known of them.
    pub fn of(ty: Type, facts: &Facts) -> Self {
        match ty {
            Type::Dyn if let Some(ty) = facts.unboxed_type() => Self::Unboxed(ty),
            Type::Dyn if let Some(mixture) = facts.mixture() => Self::Mixed(mixture),
            // A constant's one cell is made anyway, and boxing it again would take more.
            Type::Dyn
                if facts.is_unsigned()
                    && !facts.is_small()
                    && facts.range.single_natural().is_none() =>
            {
                Self::Unsigned
            }
            Type::Dyn => Self::TAGGED,
            _ => Self::Plain(ty),
        }
    }

    /// The same for a place in memory, where one word is better than two.
    pub fn stored(ty: Type, facts: &Facts) -> Self {
        if ty == Type::Dyn && facts.suits_nan_boxing() {
            Self::NanBoxed
        } else {
            Self::of(ty, facts)
        }
    }

    /// The machine values that it takes. In memory, each has a word.
    pub fn parts(self) -> impl ExactSizeIterator<Item = Type> {
        let (types, count) = match self {
            Self::Plain(ty) => ([ty; 2], usize::from(ty != Type::Unit)),
            Self::Unsigned => ([Type::Word; 2], 1),
            Self::NanBoxed => ([Type::Float; 2], 1),
            Self::Mixed(_) => ([Type::Float, Type::Word], 2),
            Self::Unboxed(NumberType::SingleFloat) => ([Type::Single; 2], 1),
            Self::Unboxed(ty) if ty.is_integer() => ([Type::Word; 2], ty.words()),
            Self::Unboxed(ty) => ([Type::Float; 2], ty.words()),
        };
        types.into_iter().take(count)
    }

    pub fn bytes(self) -> usize {
        8 * self.parts().len()
    }

    /// Whether a value with these facts may keep a cell alive, when held so.
    pub fn may_refer(self, facts: &Facts) -> bool {
        match self {
            Self::Unsigned => false,
            // A float beyond binary64 has a cell.
            Self::Unboxed(ty) => ty == NumberType::Float,
            Self::Plain(_) | Self::NanBoxed | Self::Mixed(_) => facts.may_have_cell(),
        }
    }

    /// The dynamic value that has these parts.
    pub fn holding(self, parts: &[Value]) -> Held {
        match self {
            Self::Plain(_) => Held::Plain(parts[0]),
            Self::Unsigned => Held::Unsigned(parts[0]),
            Self::NanBoxed => Held::NanBoxed(parts[0]),
            Self::Mixed(mixture) => Held::Mixed(mixture, [parts[0], parts[1]]),
            Self::Unboxed(ty) => Held::Unboxed(ty, [parts[0], parts[parts.len() - 1]]),
        }
    }
}

/// A value of the old function, as values of the new one.
#[derive(Clone, Copy)]
pub enum Held {
    Plain(Value),
    /// A number with one part has it twice.
    Unboxed(NumberType, [Value; 2]),
    NanBoxed(Value),
    Mixed(Mixture, [Value; 2]),
    /// The low word of the integer, which is all of it unless its only users wrap.
    Unsigned(Value),
}

impl From<Value> for Held {
    fn from(value: Value) -> Self {
        Self::Plain(value)
    }
}

impl Held {
    pub fn number(ty: NumberType, only_part: Value) -> Self {
        Self::Unboxed(ty, [only_part; 2])
    }

    pub fn float(float: Value) -> Self {
        Self::number(NumberType::Float, float)
    }

    pub fn parts(&self) -> &[Value] {
        match self {
            Self::Plain(value) | Self::NanBoxed(value) | Self::Unsigned(value) => {
                std::slice::from_ref(value)
            }
            Self::Unboxed(ty, parts) => &parts[..ty.words()],
            Self::Mixed(_, parts) => parts,
        }
    }

    pub fn first(self) -> Value {
        self.parts()[0]
    }

    pub fn pair(self) -> [Value; 2] {
        [self.first(), self.parts()[self.parts().len() - 1]]
    }
}

/// The words of a range of small integers.
pub fn tagged_bounds(range: Interval) -> Option<Bounds> {
    Bounds::among(range.sum(range), true)
}

const NUMBER_WORDS: i32 = offset_of!(FixedWidthNumber, words) as i32;

impl Expander<'_> {
    /// The value in whichever form its definition gave it.
    pub(super) fn held(&mut self, value: Value) -> Held {
        let old = &self.old[value];
        let ty = if old.ty == Type::Dyn { Type::Word } else { old.ty };
        let op = self.short_literal(value).map_or(old.op, |word| Op::Constant(word as i64));
        self.values[value].unwrap_or_else(|| self.code.function().floating(op, ty).into())
    }

    /// A value that is not dynamic.
    pub(super) fn machine(&mut self, value: Value) -> Value {
        self.held(value).first()
    }

    pub(super) fn in_form(&mut self, value: Value, form: Form) -> Held {
        if self.facts(value).is_nothing() {
            // No value gets here, as with a global that is copied before it is first set.
            return self.zero(form);
        }
        match self.held(value) {
            Held::Plain(word) if self.facts(value).is_small() => self.small_in_form(word, form),
            Held::Unsigned(word) if self.facts(value).is_small() && form != Form::Unsigned => {
                let word = self.tag_integer(word);
                self.small_in_form(word, form)
            }
            Held::Plain(word) if self.facts(value).is(Kinds::NIL) => match form {
                Form::Mixed(_) => {
                    form.holding(&[self.code.constant(Type::Float, tag::QUIET_NAN as i64), word])
                }
                Form::NanBoxed => self.nan_box_word(word),
                _ => self.convert(word.into(), form),
            },
            held => self.convert(held, form),
        }
    }

    /// A word that tells the value from any other, unless both are numbers that could be unboxed.
    pub(super) fn identity(&mut self, value: Value) -> Value {
        match self.held(value) {
            Held::Mixed(_, [_, word]) => word,
            Held::NanBoxed(boxed) => self.mix_nan_boxed(boxed)[1],
            _ => self.tagged(value),
        }
    }

    pub(super) fn zero(&mut self, form: Form) -> Held {
        form.holding(&Operands::from_iter(form.parts().map(|ty| self.code.constant(ty, 0))))
    }

    /// The machine values that pass each value in its form.
    pub(super) fn passed(
        &mut self,
        values: &[Value],
        forms: impl IntoIterator<Item = Form>,
    ) -> Operands {
        let mut parts = Operands::new();
        for (&value, form) in values.iter().zip(forms) {
            parts.extend_from_slice(self.in_form(value, form).parts());
        }
        parts
    }

    /// Adds the parameters that a value in `form` takes.
    pub(super) fn param(&mut self, block: Block, form: Form) -> Held {
        match Operands::from_iter(form.parts().map(|ty| self.code.param(block, ty)))[..] {
            [] => self.nothing(),
            ref parts => form.holding(parts),
        }
    }

    /// Notes what the `facts` say of a dynamic value that comes from elsewhere.
    pub(super) fn state_range(&mut self, held: Held, facts: &Facts) {
        let bounds = match held {
            Held::Plain(_) if facts.is_small() => tagged_bounds(facts.range),
            // Only the words of floats and of negative integers are negative.
            Held::Plain(_) if facts.may_be(Kinds::INTEGER) && !facts.may_be(Kinds::FLOAT) => {
                (facts.range.low() >= 0).then_some(Bounds::between(0, i64::MAX))
            }
            Held::Unboxed(ty, _) if ty.is_integer() && ty.words() == 1 => {
                Bounds::among(facts.whole_numbers(), false)
            }
            _ => None,
        };
        self.code.function().ranges.extend(bounds.map(|bounds| (held.first(), bounds)));
    }

    // The rest take values of the new function.

    /// `place` holds the operands of the access.
    pub(super) fn load(&mut self, access: Access, place: &[Value], form: Form) -> Held {
        let access = self.code.through(place[0], access);
        let load =
            |(offset, ty)| self.code.emit_typed(Op::Load(Access { offset, ..access }), place, ty);
        form.holding(&Operands::from_iter((access.offset..).step_by(8).zip(form.parts()).map(load)))
    }

    pub(super) fn store(&mut self, access: Access, place: &[Value], held: Held) {
        let access = self.code.through(place[0], access);
        for (offset, &part) in (access.offset..).step_by(8).zip(held.parts()) {
            self.code.emit(Op::Store(Access { offset, ..access }), &[place, &[part]].concat());
        }
    }

    /// Converts a word that is known to be a small integer's.
    pub(super) fn small_in_form(&mut self, word: Value, form: Form) -> Held {
        match form {
            Form::Mixed(_) => form.holding(&self.mixed_integer(word)),
            Form::NanBoxed => self.nan_box_word(word),
            Form::Unsigned => Held::Unsigned(self.untag_integer(word)),
            _ => self.convert(word.into(), form),
        }
    }

    /// Converts a word that holds a small integer or a float itself, to a `form` that can be either.
    pub(super) fn decode_number(&mut self, word: Value, form: Form, otherwise: Block) -> Held {
        self.one_of(form, otherwise, |this, paths| {
            this.attempt(paths, true, |this, next| {
                this.require_bits(word, 1, 0, next);
                this.small_in_form(word, form)
            });
            this.attempt(paths, true, |this, next| Held::float(this.decode_float(word, next)));
        })
    }

    /// Boxes or unboxes a value, which must be one that `form` can hold.
    pub(super) fn convert(&mut self, held: Held, form: Form) -> Held {
        match (held, form) {
            (Held::Plain(_), Form::Plain(_)) | (Held::Unboxed(..), Form::Unboxed(_)) => held,
            (Held::Unsigned(_), Form::Unsigned) => held,
            (Held::Unsigned(word), _) => {
                let tagged = self.box_unsigned(word);
                self.convert(tagged, form)
            }
            (_, Form::Unsigned) => {
                let word = self.convert(held, Form::TAGGED).first();
                self.unbox_unsigned(word)
            }
            (Held::Mixed(_, parts), Form::Mixed(_)) => form.holding(&parts),
            (Held::Mixed(_, [float, _]), Form::Unboxed(ty)) => self.number_in_mixed(ty, float),
            (Held::Mixed(mixture, parts), _) => self.unmix(mixture, parts, form),
            (Held::Plain(word), Form::Mixed(mixture)) => self.mix_tagged(mixture, word),
            (Held::NanBoxed(boxed), Form::Mixed(_)) => form.holding(&self.mix_nan_boxed(boxed)),
            (Held::Unboxed(ty, [number, _]), Form::Mixed(_)) => {
                form.holding(&self.mixed_number(ty, number))
            }
            (Held::Plain(word), Form::NanBoxed) => self.nan_box(word),
            (Held::NanBoxed(boxed), Form::Plain(_)) if !self.is_hot => {
                self.box_float_by_call(boxed)
            }
            (Held::NanBoxed(boxed), Form::Plain(_)) => {
                let parts = self.mix_nan_boxed(boxed);
                self.unmix(Mixture::Plain, parts, form)
            }
            (Held::NanBoxed(_), _) | (_, Form::NanBoxed) => form.holding(held.parts()),
            (Held::Plain(word), Form::FLOAT) => self.unbox_float(word),
            (Held::Unboxed(NumberType::Float, [float, _]), _) => self.box_float(float),
            (Held::Plain(word), _) => {
                let words = Access::at(AliasClass::Fixed, NUMBER_WORDS - tag::CELL as i32);
                self.load(words, &[word], form)
            }
            (Held::Unboxed(ty, _), _) => {
                let header = header_with_type(CellKind::Number, ty);
                let cell = self.allocate(size_of::<FixedWidthNumber>(), header, References::None);
                self.store(Access::at(AliasClass::Fixed, NUMBER_WORDS), &[cell], held);
                self.cell_word(cell).into()
            }
        }
    }

    fn box_float(&mut self, float: Value) -> Held {
        let bits = self.code.function().as_constant(float);
        if let Some(word) = bits.and_then(|bits| tag::float(f64::from_bits(bits as u64))) {
            return self.code.word(word as i64).into();
        }
        self.inline_if_hot(
            Form::TAGGED,
            |this, slow| this.encode_float(float, slow).into(),
            |this| this.box_float_by_call(float),
        )
    }

    fn box_float_by_call(&mut self, float: Value) -> Held {
        self.code.emit_typed(Op::Runtime(Routine::BoxFloat), &[float], Type::Word).into()
    }

    fn unbox_float(&mut self, word: Value) -> Held {
        self.inline_if_hot(
            Form::FLOAT,
            |this, slow| Held::float(this.decode_float(word, slow)),
            |this| Held::float(this.code.runtime(Routine::UnboxFloat, &[word])),
        )
    }

    /// The word for a float, if it needs no cell.
    pub(super) fn encode_float(&mut self, float: Value, otherwise: Block) -> Value {
        self.require_finite(float, otherwise);
        let bits = self.code.unary(Unary::FloatToBits, float);
        let biased = self.code.binary_with(Binary::Add, bits, tag::FLOAT_BIAS as i64);
        let word = self.code.binary_with(Binary::RotateLeft, biased, tag::FLOAT_ROTATION.into());
        self.require_float_tag(word, otherwise);
        word
    }

    /// The float in a word, if it holds one itself.
    pub(super) fn decode_float(&mut self, word: Value, otherwise: Block) -> Value {
        self.require_float_tag(word, otherwise);
        let biased =
            self.code.binary_with(Binary::RotateLeft, word, (64 - tag::FLOAT_ROTATION).into());
        let bits = self.code.binary_with(Binary::Subtract, biased, tag::FLOAT_BIAS as i64);
        self.code.unary(Unary::BitsToFloat, bits)
    }

    pub(super) fn require_float_tag(&mut self, word: Value, otherwise: Block) {
        let untagged = self.code.binary_with(Binary::Add, word, -(tag::FLOAT as i64));
        self.require_bits(untagged, tag::FLOAT_MASK, 0, otherwise);
    }

    pub(super) fn cell_word(&mut self, cell: Value) -> Value {
        self.code.binary_with(Binary::Add, cell, tag::CELL as i64)
    }

    /// The dynamic value of a machine value.
    pub(super) fn boxing(&mut self, value: Value) -> Held {
        match self.code.type_of(value) {
            Type::Bool => self.boolean_word(value).into(),
            Type::Word => self.tag_integer(value).into(),
            _ => Held::float(value),
        }
    }

    pub(super) fn boolean_word(&mut self, condition: Value) -> Value {
        let [yes, no] = [tag::TRUE, tag::FALSE].map(|word| self.code.word(word as i64));
        self.code.select(condition, yes, no)
    }

    pub(super) fn tag_integer(&mut self, integer: Value) -> Value {
        self.code.binary_with(Binary::ShiftLeft, integer, 1)
    }

    pub(super) fn untag_integer(&mut self, word: Value) -> Value {
        self.code.binary_with(Binary::SignedShiftRight, word, 1)
    }

    pub(super) fn character_word(&mut self, code: Value) -> Value {
        let payload = self.code.binary_with(Binary::ShiftLeft, code, tag::PAYLOAD_SHIFT.into());
        self.code.binary_with(Binary::Add, payload, tag::CHARACTER as i64)
    }
}
