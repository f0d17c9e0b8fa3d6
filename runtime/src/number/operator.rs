//! The binary arithmetic operators.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
}

impl Operator {
    /// Whether a float result that is exactly zero is `-0.0`, given which operands have a minus
    /// sign.
    pub(super) fn yields_negative_zero(self, a: bool, b: bool) -> bool {
        match self {
            Self::Add => a && b,
            Self::Subtract => a && !b,
            Self::Multiply | Self::Divide | Self::FloorDivide => a != b,
            Self::Modulo => b,
        }
    }
}
