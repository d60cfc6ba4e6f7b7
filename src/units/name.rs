//! Identifiers that copy and compare like integers.

/// An interned identifier. Equality is by pointer and order is by bytes.
pub type Name = ustr::Ustr;
/// For look-ups only: its order must never reach a result.
pub type NameMap<T> = ustr::UstrMap<T>;
/// For look-ups only: its order must never reach a result.
pub type NameSet = ustr::UstrSet;
