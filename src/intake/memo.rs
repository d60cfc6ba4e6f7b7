//! What a column's texts were read as, so that each is worked out once.

use foldhash::HashMap;

const MAX_ENTRIES: usize = 1 << 16;

struct Entry<T> {
    text: Box<str>,
    value: T,
    /// The entry that came after it last time.
    next: usize,
}

/// A sorted file repeats a text or a cycle of texts, so the next is nearly always foreseen
/// and costs one comparison.
pub struct Memo<T> {
    entries: Vec<Entry<T>>,
    positions: HashMap<Box<str>, usize>,
    last: usize,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), positions: HashMap::default(), last: 0 }
    }
}

impl<T: Copy> Memo<T> {
    #[inline(always)]
    pub fn get<E>(&mut self, text: &str, read: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        if let Some(next) = self.entries.get(self.last).map(|entry| entry.next)
            && *self.entries[next].text == *text
        {
            self.last = next;
            return Ok(self.entries[next].value);
        }
        self.look_up(text, read)
    }

    #[inline(never)]
    fn look_up<E>(&mut self, text: &str, read: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let at = match self.positions.get(text) {
            Some(&at) => at,
            None => self.insert(text, read()?),
        };
        self.entries[self.last].next = at;
        self.last = at;
        Ok(self.entries[at].value)
    }

    fn insert(&mut self, text: &str, value: T) -> usize {
        if self.entries.len() == MAX_ENTRIES {
            *self = Self::default();
        }
        let at = self.entries.len();
        self.entries.push(Entry { text: text.into(), value, next: at });
        self.positions.insert(text.into(), at);
        at
    }
}
