//! A map for walks of the dominator tree: what a block adds is forgotten on leaving it.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct ScopedMap<K, V> {
    entries: FxHashMap<K, V>,
    overwritten: Vec<(K, Option<V>)>,
    scope_starts: Vec<usize>,
}

impl<K, V> Default for ScopedMap<K, V> {
    fn default() -> Self {
        Self { entries: FxHashMap::default(), overwritten: Vec::new(), scope_starts: Vec::new() }
    }
}

impl<K: Hash + Eq + Clone, V: Copy> ScopedMap<K, V> {
    pub fn get(&self, key: &K) -> Option<V> {
        self.entries.get(key).copied()
    }

    pub fn insert(&mut self, key: K, value: V) {
        let old = self.entries.insert(key.clone(), value);
        self.overwritten.push((key, old));
    }

    pub fn enter(&mut self) {
        self.scope_starts.push(self.overwritten.len());
    }

    pub fn leave(&mut self) {
        let start = self.scope_starts.pop().expect("a scope is open");
        for (key, old) in self.overwritten.drain(start..).rev() {
            match old {
                Some(old) => self.entries.insert(key, old),
                None => self.entries.remove(&key),
            };
        }
    }
}
