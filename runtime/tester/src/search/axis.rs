//! The values of one binder of a finite or bounded search, by index.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use discoc_runtime::{ErrorKind, Result, Value, list, machine, number};

use crate::domain::{Domain, ShapeId};
use crate::prop::Level;

/// The longest list that is copied for indexing.
const LONGEST_TABLE: u64 = 1 << 16;

pub(super) struct Axis {
    length: u64,
    elements: Elements,
    /// The window on all of it, once that has been needed.
    whole: Option<Value>,
}

enum Elements {
    Range {
        first: Value,
        step: Value,
    },
    Table(Vec<Value>),
    /// A long list, read through a cursor so that one made on demand is never held in memory.
    Stream {
        start: Value,
        cursor: Value,
        index: u64,
    },
    Type(Rc<Domain>, ShapeId),
}

impl Axis {
    pub(super) fn of_type(domain: &Rc<Domain>, shape: ShapeId) -> Axis {
        let elements = match domain.is_numbered(shape) {
            true => Elements::Range {
                first: Value::small(0),
                step: Value::small(1),
            },
            false => Elements::Type(Rc::clone(domain), shape),
        };
        Axis {
            length: domain.size_of(shape).unwrap_or(u64::MAX),
            elements,
            whole: None,
        }
    }

    pub(super) fn of_level(level: Level, elements: Value) -> Result<Axis> {
        match level {
            Level::List => Axis::of_list(elements),
            Level::Range | Level::AscendingRange => {
                Axis::of_range(elements.fields(), level == Level::AscendingRange)
            }
        }
    }

    fn of_list(start: Value) -> Result<Axis> {
        let length = match list::size(&start) {
            Err(error) if error.kind == ErrorKind::InfiniteLoop => u64::MAX,
            length => saturated(&length?),
        };
        let elements = Elements::Stream {
            cursor: start.clone(),
            start,
            index: 0,
        };
        let mut axis = Axis {
            length,
            elements,
            whole: None,
        };
        if length <= LONGEST_TABLE {
            axis.elements = Elements::Table(
                (0..length)
                    .map(|index| axis.get(index))
                    .collect::<Result<_>>()?,
            );
        }
        Ok(axis)
    }

    fn of_range(terms: &[Value], ascending: bool) -> Result<Axis> {
        let (mut first, bound) = (terms[0].clone(), &terms[terms.len() - 1]);
        let mut step = match terms {
            [_, second, _] => number::sub(second, &first)?,
            _ if number::compare(&first, bound) == Ordering::Greater => Value::small(-1),
            _ => Value::small(1),
        };
        let zero = Value::small(0);
        let length = if step.is_zero() {
            // The list is empty, or repeats one element for ever, which need be tried only once.
            let sign = number::compare(&first, &zero);
            step = Value::small(1);
            u64::from(sign == Ordering::Equal || number::compare(&first, bound) != sign)
        } else {
            let steps = number::floor_div(&number::sub(bound, &first)?, &step)?;
            if ascending && number::compare(&step, &zero) == Ordering::Less {
                first = number::add(&first, &number::mul(&steps, &step)?)?;
                step = number::sub(&zero, &step)?;
            }
            if number::compare(&steps, &zero) == Ordering::Less {
                0
            } else {
                saturated(&steps).saturating_add(1)
            }
        };
        Ok(Axis {
            length,
            elements: Elements::Range { first, step },
            whole: None,
        })
    }

    pub(super) fn len(&self) -> u64 {
        self.length
    }

    pub(super) fn get(&mut self, wanted: u64) -> Result<Value> {
        match &mut self.elements {
            Elements::Range { first, step } => {
                number::add(first, &number::mul(step, &Value::from(wanted))?)
            }
            Elements::Table(values) => Ok(values[wanted as usize].clone()),
            Elements::Type(domain, shape) => domain.value_of(*shape, wanted),
            Elements::Stream {
                start,
                cursor,
                index,
            } => {
                if wanted < *index {
                    (*cursor, *index) = (start.clone(), 0);
                }
                while *index < wanted {
                    machine::poll()?;
                    *cursor = match cursor.pending() {
                        Some(state) => list::next(&cursor.fields()[0], state)?,
                        None => cursor.tail()?.clone(),
                    };
                    *index += 1;
                }
                Ok(cursor.fields()[0].clone())
            }
        }
    }

    /// A scan steps through a range in machine words, so its ends must be small.
    pub(super) fn can_be_scanned(&self) -> bool {
        let Elements::Range { first, step } = &self.elements else {
            return true;
        };
        first
            .as_small()
            .zip(step.as_small())
            .is_some_and(|(first, step)| {
                let end = i128::from(first) + i128::from(step) * i128::from(self.length);
                !Value::from(end).is_cell()
            })
    }

    /// Appends the window on these indices; see [`crate::prop::Scan::Grid`].
    pub(super) fn push_window(
        &mut self,
        indices: Range<u64>,
        windows: &mut Vec<Value>,
    ) -> Result<()> {
        if let Elements::Range { step, .. } = &self.elements {
            let step = step.clone();
            windows.extend([self.get(indices.start)?, self.get(indices.end)?, step]);
            return Ok(());
        }
        let is_whole = indices == (0..self.length);
        let window = match self.whole.clone().filter(|_| is_whole) {
            Some(whole) => whole,
            None => super::list(
                indices
                    .map(|index| self.get(index))
                    .collect::<Result<Vec<_>>>()?
                    .into_iter(),
            ),
        };
        if is_whole {
            self.whole = Some(window.clone());
        }
        windows.push(window);
        Ok(())
    }
}

fn saturated(natural: &Value) -> u64 {
    natural.as_small().map_or(u64::MAX, |small| small as u64)
}
