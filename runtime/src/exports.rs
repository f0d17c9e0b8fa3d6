//! Exports each row of the table of routines, which also checks that the row's types are right.

use crate::abi::routines::for_all_routines;

macro_rules! rust_type {
    (Word) => { i64 };
    (Bool) => { bool };
    (Float) => { f64 };
    (Unit) => { () };
    (Never) => { ! };
    ($dynamic:ident) => { crate::value::Value };
}

macro_rules! export {
    ($($_effect:ident $name:ident = $($path:ident)::+ ($($parameter:ident: $ty:ident),*) -> $result:ident;)*) => {$(
        const _: () = {
            #[unsafe(export_name = concat!("esoc_", stringify!($name)))]
            extern "C" fn routine($($parameter: rust_type!($ty)),*) -> rust_type!($result) {
                crate::$($path)::+($($parameter),*)
            }
        };
    )*};
}

for_all_routines!(export);
