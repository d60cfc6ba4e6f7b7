//! The record: a chain of commit files, its index, and checkpoints. Bytes only, no market words.

mod bundle;
mod catalog;
mod checkpoint;
mod commit;
mod folder;
mod index;
mod keys;
mod lock;
mod log;
mod survey;
mod tree;
mod writer;

pub use bundle::Bundle;
pub use catalog::Entry;
pub use checkpoint::Checkpoint;
pub use commit::{Block, Commit, Hash, SourceFile, hex};
pub use folder::Folder;
pub use keys::{Signer, Verifier, check_name};
pub use log::Log;
pub use survey::{Damage, Survey};
pub use writer::{Purpose, Writer};

#[cfg(fuzzing)]
pub use commit::read_sealed;
