//! Values that are costly to make, and that several calls can share.

use crate::error::Result;
use std::any::Any;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

type Anything = dyn Any + Send + Sync;

struct Entry {
    key: Box<Anything>,
    value: Weak<Anything>,
}

#[derive(Default)]
struct Contents {
    entries: Vec<Entry>,
    /// The values that stay alive though nobody uses them, the latest last.
    kept: VecDeque<Arc<Anything>>,
}

/// Values of any type, by keys of any type. A value is found for as long as someone holds it.
#[derive(Default)]
pub struct Cache(Mutex<Contents>);

impl Cache {
    /// The value of a key. No lock is held while it is made, so two threads may both make it; a failure is not kept.
    pub fn share<K, V>(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>>
    where
        K: PartialEq + Send + Sync + 'static,
        V: Send + Sync + 'static,
    {
        let known = self.with(|contents| {
            contents.entries.retain(|entry| entry.value.strong_count() > 0);
            let mut matches = contents.entries.iter().filter(|entry| entry.key.downcast_ref() == Some(&key));
            matches.find_map(|entry| entry.value.upgrade()?.downcast().ok())
        });
        if let Some(value) = known {
            return Ok(value);
        }
        let value = Arc::new(make()?);
        let entry = Entry { key: Box::new(key), value: Arc::downgrade(&value) as Weak<Anything> };
        self.with(|contents| contents.entries.push(entry));
        Ok(value)
    }

    /// Holds on to a value until `most` others have come after it.
    pub fn keep(&self, value: Arc<Anything>, most: usize) {
        self.with(|contents| {
            contents.kept.retain(|other| !Arc::ptr_eq(other, &value));
            contents.kept.push_back(value);
            if contents.kept.len() > most {
                contents.kept.pop_front();
            }
        });
    }

    fn with<R>(&self, job: impl FnOnce(&mut Contents) -> R) -> R {
        job(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A value that is made when it is first needed. A failure is not kept, and no lock is held while it is made.
pub fn cached<V>(cache: &OnceLock<V>, make: impl FnOnce() -> Result<V>) -> Result<&V> {
    if let Some(known) = cache.get() {
        return Ok(known);
    }
    let made = make()?;
    Ok(cache.get_or_init(|| made))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_lives_while_it_is_held_or_kept() {
        let cache = Cache::default();
        let get = |key: u8, fresh: i32| cache.share(key, || Ok(fresh)).unwrap();
        let held = get(1, 10);
        assert_eq!(*get(1, 11), 10);
        assert_eq!(*get(2, 20), 20);
        assert_eq!(*get(2, 21), 21);
        cache.keep(held, 1);
        assert_eq!(*get(1, 12), 10);
        cache.keep(get(3, 30), 1);
        assert_eq!((*get(1, 13), *get(3, 31)), (13, 30));
    }
}
