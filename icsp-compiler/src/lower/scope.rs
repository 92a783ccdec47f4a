//! Which declaration a name refers to.

use rustc_hash::FxHashMap;

/// Nested scopes. A function's body sees its own names and the model's, and not its caller's.
pub(super) struct Scopes<'a, T> {
    model: FxHashMap<&'a str, T>,
    /// For each local name, its bindings with their frames, innermost last.
    local: FxHashMap<&'a str, Vec<(usize, T)>>,
    /// The local names in order of binding.
    order: Vec<&'a str>,
    blocks: usize,
    frame: usize,
}

/// Where a scope starts.
pub(super) struct Mark {
    names: usize,
    frame: usize,
}

impl<'a, T> Scopes<'a, T> {
    pub fn new() -> Self {
        let (model, local) = Default::default();
        Self {
            model,
            local,
            order: Vec::new(),
            blocks: 0,
            frame: 0,
        }
    }

    pub fn is_outermost(&self) -> bool {
        self.blocks == 0
    }

    pub fn is_in_function(&self) -> bool {
        self.frame > 0
    }

    pub fn enter_block(&mut self) -> Mark {
        self.blocks += 1;
        Mark {
            names: self.order.len(),
            frame: self.frame,
        }
    }

    pub fn enter_function(&mut self) -> Mark {
        let mark = self.enter_block();
        self.frame += 1;
        mark
    }

    pub fn leave(&mut self, mark: Mark) {
        for name in self.order.drain(mark.names..) {
            self.local.get_mut(name).and_then(Vec::pop);
        }
        self.blocks -= 1;
        self.frame = mark.frame;
    }

    /// Binds a name. Of two declarations in the model's own scope, the first holds.
    pub fn bind(&mut self, name: &'a str, value: T) {
        if self.is_outermost() {
            self.model.entry(name).or_insert(value);
        } else {
            self.local
                .entry(name)
                .or_default()
                .push((self.frame, value));
            self.order.push(name);
        }
    }

    pub fn local(&self, name: &str) -> Option<&T> {
        let (frame, value) = self.local.get(name)?.last()?;
        (*frame == self.frame).then_some(value)
    }

    pub fn of_model(&self, name: &str) -> Option<&T> {
        self.model.get(name)
    }

    /// The names that are bound in the blocks around.
    pub fn local_names(&self) -> &[&'a str] {
        &self.order
    }
}
