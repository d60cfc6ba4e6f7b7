//! Identifiers that copy and compare like integers.
//!
//! The interning crates start with a table of megabytes, whose page faults were a third of a one-hour replay.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Display};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{LazyLock, Mutex};

use foldhash::{HashMap, HashSet};

use crate::mutex::locked;

/// An interned identifier, kept until the process ends. Equality is by pointer and order is by bytes.
#[derive(Clone, Copy)]
pub struct Name(&'static &'static str);

/// For look-ups only: its order must never reach a result.
pub type NameMap<T> = HashMap<Name, T>;
/// For look-ups only: its order must never reach a result.
pub type NameSet = HashSet<Name>;

static NAMES: LazyLock<Mutex<HashMap<&'static str, Name>>> = LazyLock::new(Mutex::default);

impl Name {
    pub fn as_str(&self) -> &'static str {
        self.0
    }

    /// Many at once, under one lock.
    pub fn all<'a, C: FromIterator<Self>>(texts: impl IntoIterator<Item = &'a str>) -> C {
        let mut names = locked(&NAMES);
        texts.into_iter().map(|text| intern(&mut names, text)).collect()
    }
}

fn intern(names: &mut HashMap<&'static str, Name>, text: &str) -> Name {
    names.get(text).copied().unwrap_or_else(|| {
        let name = Name(Box::leak(Box::new(&*text.to_owned().leak())));
        names.insert(name.as_str(), name);
        name
    })
}

impl<T: AsRef<str> + ?Sized> From<&T> for Name {
    fn from(text: &T) -> Self {
        intern(&mut locked(&NAMES), text.as_ref())
    }
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        Self::from(&text)
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        name.as_str().to_owned()
    }
}

impl Default for Name {
    fn default() -> Self {
        static EMPTY: LazyLock<Name> = LazyLock::new(|| "".into());
        *EMPTY
    }
}

impl Deref for Name {
    type Target = str;
    fn deref(&self) -> &str {
        self.0
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.0 == other
    }
}

impl Hash for Name {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.0.cmp(other.0) }
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self.0, f)
    }
}

impl Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Debug::fmt(self.0, f)
    }
}
