//! The `LIST` library. `None` stands for a run-time error.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::value::{Value, shared};
use super::{Exit, Machine, Outcome, library};

impl Machine<'_> {
    /// Any function of a library, among them those that call the program back.
    pub(super) fn call_library(&mut self, name: &str, arguments: &[Value]) -> Outcome<Value> {
        let [first, second, third] = [0, 1, 2].map(|at| arguments.get(at).unwrap_or(&Value::Nil));
        let result = match name {
            "MAP" => Some(list(self.ranked(second, first)?.into_iter().map(|(rank, _)| rank))),
            "FILTER" => {
                let kept = self.ranked(second, first)?.into_iter().filter(|it| it.0.is_true());
                Some(list(kept.map(|(_, item)| item)))
            }
            "MIN" | "MAX" => Some(self.extreme(first, second, name == "MIN")?),
            "SORTED" => {
                let copy = list(first.items().ok_or(Exit::Error)?);
                sorted(self.ranked(&copy, second)?, third.is_true()).map(list)
            }
            "SORT" => {
                let Value::List(items) = first else { return Err(Exit::Error) };
                let (copy, mut pairs) = (items.borrow().clone(), Vec::new());
                for item in &copy {
                    pairs.push((self.rank(item, second)?, item.clone()));
                    if items.borrow().len() != copy.len() {
                        return Err(Exit::Error);
                    }
                }
                *items.borrow_mut() = sorted(pairs, third.is_true()).ok_or(Exit::Error)?;
                Some(first.clone())
            }
            _ => function(name, arguments),
        };
        result.ok_or(Exit::Error)
    }

    fn rank(&mut self, item: &Value, key: &Value) -> Outcome<Value> {
        match key {
            Value::Nil => Ok(item.clone()),
            _ => self.call_value(key.clone(), vec![item.clone()]),
        }
    }

    /// Each element after its rank. The `key` may change the `items` on the way.
    fn ranked(&mut self, items: &Value, key: &Value) -> Outcome<Vec<(Value, Value)>> {
        let mut pairs = Vec::new();
        while let Some(item) = items.items().ok_or(Exit::Error)?.get(pairs.len()) {
            pairs.push((self.rank(item, key)?, item.clone()));
        }
        Ok(pairs)
    }

    fn extreme(&mut self, items: &Value, key: &Value, is_least: bool) -> Outcome<Value> {
        let better = if is_least { Ordering::Less } else { Ordering::Greater };
        let (mut best, mut index) = (None::<(Value, Value)>, 0);
        while let Some(item) = items.items().ok_or(Exit::Error)?.get(index) {
            let rank = self.rank(item, key)?;
            if best.as_ref().map_or(Some(better), |it| rank.order(&it.0)).ok_or(Exit::Error)?
                == better
            {
                best = Some((rank, item.clone()));
            }
            index += 1;
        }
        Ok(best.ok_or(Exit::Error)?.1)
    }
}

pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
    Value::List(shared(Vec::from_iter(items)))
}

/// An insertion sort, which meets an element without an order if any sort does.
fn sorted(pairs: Vec<(Value, Value)>, is_reversed: bool) -> Option<Vec<Value>> {
    let earlier = if is_reversed { Ordering::Greater } else { Ordering::Less };
    let mut done = Vec::<(Value, Value)>::new();
    for pair in pairs {
        let mut place = done.len();
        while place > 0 && pair.0.order(&done[place - 1].0)? == earlier {
            place -= 1;
        }
        done.insert(place, pair);
    }
    Some(done.into_iter().map(|(_, item)| item).collect())
}

fn function(name: &str, arguments: &[Value]) -> Option<Value> {
    match (name, arguments) {
        ("REVERSED", [whole]) => like(whole, whole.items()?.into_iter().rev().collect()),
        ("SLICE", [whole, start, stop @ ..]) => {
            let items = whole.items()?;
            let stop = stop.first().map_or(Some(items.len()), |it| clamped(it, items.len()))?;
            like(whole, items.get(clamped(start, items.len())?..stop).unwrap_or_default().into())
        }
        ("INSERT", [whole @ Value::List(items), index, item]) => {
            let place = clamped(index, whole.length()?)?;
            items.borrow_mut().insert(place, item.clone());
            Some(Value::Nil)
        }
        ("REMOVE_AT", [whole @ Value::List(items), index]) => {
            let place = whole.position(index)?;
            Some(items.borrow_mut().remove(place))
        }
        ("INDEX_OF", [whole, item]) => {
            let index = whole.items()?.iter().position(|it| it == item);
            Some(index.map_or(Value::integer(-1), Value::integer))
        }
        ("COUNT", [whole, item]) => {
            Some(Value::integer(whole.items()?.iter().filter(|&it| it == item).count()))
        }
        ("SUM", [whole]) => {
            whole.items()?.iter().try_fold(Value::integer(0), |sum, item| sum.apply("PLUS", item))
        }
        ("ZIP", [a, b]) => {
            let pairs = a.items()?.into_iter().zip(b.items()?);
            Some(list(pairs.map(|(a, b)| Value::Tuple([a, b].into()))))
        }
        ("HEAP_PUSH", [Value::List(heap), item]) => {
            let heap = &mut *heap.borrow_mut();
            heap.push(item.clone());
            let last = heap.len() - 1;
            sift_up(heap, last).map(|()| Value::Nil)
        }
        ("HEAP_POP", [Value::List(heap)]) => pop_least(&mut heap.borrow_mut()),
        _ => library::function(name, arguments),
    }
}

fn like(model: &Value, items: Vec<Value>) -> Option<Value> {
    match model {
        Value::List(_) => Some(list(items)),
        Value::Tuple(_) => Some(Value::Tuple(items.into())),
        _ => model
            .as_text()
            .map(|_| String::from_iter(items.iter().map(Value::to_string)).as_str().into()),
    }
}

fn clamped(index: &Value, length: usize) -> Option<usize> {
    let index = index.as_integer()?;
    let from_start = if index.is_negative() { index + length } else { index };
    from_start.clamp(BigInt::ZERO, length.into()).to_usize()
}

fn sift_up(heap: &mut [Value], mut at: usize) -> Option<()> {
    while at > 0 && heap[at].order(&heap[(at - 1) / 2])?.is_lt() {
        heap.swap(at, (at - 1) / 2);
        at = (at - 1) / 2;
    }
    Some(())
}

/// In the order of Python's comparisons, which shows when the list is no heap.
fn pop_least(heap: &mut Vec<Value>) -> Option<Value> {
    heap.first()?;
    let (least, mut at) = (heap.swap_remove(0), 0);
    while let Some(left) = heap.get(2 * at + 1) {
        let right = heap.get(2 * at + 2);
        let child = 2 * at
            + 1
            + usize::from(right.map_or(Some(false), |it| Some(left.order(it)?.is_ge()))?);
        heap.swap(at, child);
        at = child;
    }
    sift_up(heap, at).map(|()| least)
}
