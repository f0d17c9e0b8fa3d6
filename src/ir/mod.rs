//! The typed control-flow IR that every front end lowers to.
//!
//! What holds in it, all of which [`verify`] checks:
//! - A [`Value`] is defined once: by an instruction, as a block's parameter, or as a constant that
//!   belongs to no block. Its definition dominates its uses, and its operands have the right types.
//! - Only a jump passes arguments, so the targets of a branch have no parameters. Nothing jumps to a
//!   function's entry.
//! - A program has only the operations of its [`Stage`].
//! - A [`Guard`]'s side exit is cold fallback code.
//! - An access that relies on a test takes that test's [proof](Claim) as its address.
//! - Only what stays in place, or moves by its operands alone, has a [range](Function::ranges).

mod bounds;
mod build;
pub mod call_graph;
pub mod dot;
mod exit;
pub mod flow;
mod function;
mod interval;
pub mod loops;
mod memory;
mod named;
mod op;
#[cfg(test)]
pub mod parse;
mod print;
mod proof;
mod routine;
pub mod verify;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

pub use bounds::Bounds;
pub use build::{Builder, Emit};
pub use exit::{Exit, Guard};
pub use function::{Function, Homes, Instruction, Operands, Role};
pub use interval::Interval;
pub use memory::{Access, AliasClass, Element};
pub use named::{Home, NamedVariable, ShownAs};
pub use op::{Binary, Comparison, Dynamic, Mark, Op, Test, Unary, inverse, reciprocal};
pub use print::Listing;
pub use proof::Claim;
pub use routine::{Effect, Routine, Use};

use crate::abi::layout::{self, CellKind};
use crate::abi::tag;

macro_rules! entities {
    ($($(#[$doc:meta])* $name:ident $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

entities! {
    Value "v";
    Block "block";
    /// A mutable local of one function.
    Variable "var";
    FunctionId "fn";
    /// A mutable word that all functions share.
    Global "global";
    DataId "data";
    ClassId "class";
    /// The name of an attribute, in whichever class.
    Member "member";
    /// Containers that may be mistaken for each other. Those of different groups never are.
    Group "group";
    InlinedCallId "call";
    NameId "name";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(strum::EnumString))]
pub enum Type {
    /// The type of an instruction that yields nothing.
    Unit,
    Bool,
    Byte,
    /// 32 bits, which are only loaded and extended.
    HalfWord,
    /// 64 bits: an integer or an address.
    Word,
    Float,
    /// A 32-bit float. Its constants have the bits of the equal `Float`.
    Single,
    /// Sixteen bytes of elements. Arithmetic takes them as two `Float`s, and a comparison says whether
    /// both pass. It has no constants.
    Vector,
    /// A value whose kind is known only at run time.
    Dyn,
}

impl Type {
    pub fn is_float(self) -> bool {
        matches!(self, Type::Float | Type::Single)
    }

    /// The one way that a constant of this type is written: bytes and booleans are unsigned.
    pub fn wrap(self, bits: i64) -> i64 {
        match self {
            Type::Bool => bits & 1,
            Type::Byte => bits & 0xff,
            _ => bits,
        }
    }
}

/// The source line that an instruction came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub file: u32,
    /// From 1; line 0 is nowhere.
    pub line: u32,
    /// The call that brought the line here, if it is another function's.
    pub inlined: Option<InlinedCallId>,
}

impl Position {
    pub const NOWHERE: Self = Self { file: 0, line: 0, inlined: None };
    /// In a function that comes with the language. An error there names it, and the line of its call.
    pub const BUILT_IN: Self = Self { file: u32::MAX, ..Self::NOWHERE };

    pub fn is_built_in(self) -> bool {
        self.file == Self::BUILT_IN.file
    }
}

/// A call that was replaced with its callee's body, and that a trace must still show.
#[derive(Clone)]
pub struct InlinedCall {
    pub callee: String,
    pub at: Position,
}

/// Something constant that the executable carries.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Data {
    /// Raw bytes, whose address is a `Word`.
    Bytes(Vec<u8>),
    /// A string value. From the `Machine` stage on, a short one is a constant word instead.
    Text(String),
    /// The only object of a class without attributes.
    Object(ClassId),
}

impl Data {
    /// The word of a string that needs no cell.
    pub fn short_string(&self) -> Option<u64> {
        if let Self::Text(text) = self { tag::short_string(text.as_bytes()) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Class {
    /// How its objects are printed.
    pub printed: String,
    pub fields: Vec<Member>,
    /// Whether its objects count as true.
    pub truthy: bool,
    pub stands_for: Option<StandsFor>,
}

/// What the objects of a class stand for, if they can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(strum::EnumString))]
pub enum StandsFor {
    /// A function or a method.
    Function,
    Class,
}

impl StandsFor {
    pub fn header_flags(self) -> u64 {
        layout::CALLABLE | if self == Self::Class { layout::STANDS_FOR_CLASS } else { 0 }
    }
}

impl Class {
    /// Two of these are equal if they have the same receiver.
    pub fn is_bound_method(&self) -> bool {
        self.stands_for.is_some() && !self.fields.is_empty()
    }
}

/// What counts as large. Past these sizes, code takes a form that runs more slowly, but whose time
/// to compile grows only with the program's length.
#[derive(Clone, Copy)]
pub struct Sizes {
    /// How many instructions a piece of a huge function has.
    pub piece: usize,
    /// How many classes, names or parameters one use may have to go through.
    pub many: usize,
}

impl Sizes {
    /// Gives small programs the forms of large ones, for tests.
    pub const TINY: Self = Self { piece: 12, many: 1 };
}

impl Default for Sizes {
    fn default() -> Self {
        Self { piece: 1000, many: 32 }
    }
}

/// How far a program has come through the passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(test, derive(strum::EnumString))]
pub enum Stage {
    /// As a front end wrote it, with whatever changes in a [`Variable`].
    #[default]
    Lowered,
    /// In SSA form, without variables. It may have pi nodes.
    Dynamic,
    /// With loads and stores in place of [`Type::Dyn`] and [`Op::Dynamic`]. Only this stage has guards,
    /// anchors and proofs.
    Machine,
    /// What a back end takes.
    Final,
}

#[derive(Default)]
pub struct Program {
    pub stage: Stage,
    /// The first is where the program starts.
    pub functions: PrimaryMap<FunctionId, Function>,
    pub tables: Tables,
}

impl Program {
    pub const ENTRY: FunctionId = FunctionId(0);
}

/// What a program's functions refer to, other than each other.
#[derive(Default)]
pub struct Tables {
    /// The names of the source files, which a [`Position`] indexes.
    pub files: Vec<String>,
    pub inlined_calls: PrimaryMap<InlinedCallId, InlinedCall>,
    pub globals: PrimaryMap<Global, Type>,
    /// For some groups of integer arrays, a global that is 0 while all are [`Bounds::NO_OUTLIER`].
    pub outlier_flags: FxHashMap<Group, Global>,
    pub classes: PrimaryMap<ClassId, Class>,
    /// The variables that a debugger is to show.
    pub names: PrimaryMap<NameId, NamedVariable>,
    /// The names of the attributes of each of the program's own classes, if it is to show variables.
    pub attribute_names: Vec<Vec<String>>,
    /// Whether it is to show the stack/queue too.
    pub shows_queue: bool,
    pub sizes: Sizes,
    data: PrimaryMap<DataId, Data>,
    data_ids: FxHashMap<Data, DataId>,
}

impl Tables {
    /// The inlined calls that `at` is inside, innermost first.
    pub fn calls_around(&self, at: Position) -> impl Iterator<Item = InlinedCallId> {
        std::iter::successors(at.inlined, |&call| self.inlined_calls[call].at.inlined)
    }

    pub fn intern(&mut self, data: Data) -> DataId {
        *self.data_ids.entry(data).or_insert_with_key(|data| self.data.push(data.clone()))
    }

    pub fn data(&self, id: DataId) -> &Data {
        &self.data[id]
    }

    /// The header that every object of `class` has.
    pub fn header_of(&self, class: ClassId) -> u64 {
        let data = &self.classes[class];
        let flags = [
            (data.truthy, layout::TRUTHY),
            (true, data.stands_for.map_or(0, StandsFor::header_flags)),
            (data.is_bound_method(), layout::BOUND),
        ];
        let flags: u64 =
            flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).sum();
        CellKind::Object as u64 | flags | u64::from(class.0) << layout::CLASS_SHIFT
    }
}
