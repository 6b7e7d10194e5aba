//! The cases of a finite or bounded search, as the points of a box with an axis for each binder.
//!
//! Positions run through the box with the last axis fastest. A bounded binder that uses an
//! earlier one is no axis: it and those after it are run whole at each position.

use std::ops::Range;
use std::rc::Rc;

use discoc_runtime::{Result, Value, apply};

use super::axis::Axis;
use super::cases::{Scanned, scanned};
use super::trial::Trial;
use super::{Progress, elements, list};
use crate::domain::{Domain, ShapeId};
use crate::prop::Level;

pub(super) struct Grid {
    axes: Vec<Axis>,
    /// For each axis, the positions between one of its elements and the next.
    strides: Vec<u64>,
    /// The levels that are no axes, each with its function from a row to its elements.
    dependent: Vec<(Level, Value)>,
}

impl Grid {
    pub(super) fn typed(domain: &Rc<Domain>, columns: &[ShapeId]) -> Grid {
        Grid::new(
            columns
                .iter()
                .map(|&shape| Axis::of_type(domain, shape))
                .collect(),
            Vec::new(),
        )
    }

    pub(super) fn bounded(levels: &Value) -> Result<Grid> {
        let (mut axes, mut dependent) = (Vec::<Axis>::new(), Vec::new());
        for level in elements(levels) {
            let [form, is_axis, elements] = level.fields() else {
                continue;
            };
            if is_axis.is_zero() {
                dependent.push((Level::of(form), elements.clone()));
            } else if axes.last().is_none_or(|outer| outer.len() > 0) {
                // Behind an empty axis nothing is evaluated, so nothing there can fail.
                axes.push(Axis::of_level(
                    Level::of(form),
                    apply(elements, Value::default())?,
                )?);
            }
        }
        Ok(Grid::new(axes, dependent))
    }

    fn new(axes: Vec<Axis>, dependent: Vec<(Level, Value)>) -> Grid {
        let mut strides = vec![1u64; axes.len()];
        for inner in (1..axes.len()).rev() {
            strides[inner - 1] = strides[inner].saturating_mul(axes[inner].len());
        }
        Grid {
            axes,
            strides,
            dependent,
        }
    }

    /// The number of positions. It saturates, at a number that no search can reach.
    pub(super) fn size(&self) -> u64 {
        self.axes[0].len().saturating_mul(self.strides[0])
    }

    pub(super) fn is_rectangular(&self) -> bool {
        self.dependent.is_empty()
    }

    pub(super) fn run(&mut self, trial: Trial, mut positions: Range<u64>) -> Result<Progress> {
        let scan = trial
            .search
            .scan
            .filter(|_| self.axes.iter().all(Axis::can_be_scanned));
        let mut progress = Progress::default();
        // The most positions to scan at once. It is halved to close in on a case that fails.
        let mut most = u64::MAX;
        while !positions.is_empty() {
            if let Some(scan) = scan.filter(|_| most > 0) {
                let (length, windows) =
                    self.windows(positions.start, most.min(positions.end - positions.start));
                match scanned(trial.search, scan, windows)? {
                    Some(Scanned {
                        tally,
                        stopped: false,
                    }) => {
                        progress.tally += tally;
                        positions.start += length;
                    }
                    Some(Scanned { tally, .. }) if self.is_rectangular() => {
                        progress.tally += tally;
                        positions.start += tally.checked;
                        most = 0;
                    }
                    _ => most = length / 2,
                }
                continue;
            }
            if progress.absorb(self.run_position(trial, positions.start)?) {
                break;
            }
            positions.start += 1;
            most = u64::MAX;
        }
        Ok(progress)
    }

    fn digit(&self, axis: usize, position: u64) -> u64 {
        position / self.strides[axis] % self.axes[axis].len()
    }

    /// The largest box that starts at this position and has at most so many: its size, and the
    /// argument of the scan.
    fn windows(&mut self, position: u64, most: u64) -> (u64, Result<Value>) {
        let fits = |&stride: &u64| stride <= most && position.is_multiple_of(stride);
        let split = self
            .strides
            .iter()
            .position(fits)
            .expect("the last stride is 1");
        let count =
            (most / self.strides[split]).min(self.axes[split].len() - self.digit(split, position));
        let mut windows = Vec::new();
        let pushed = (0..self.axes.len()).try_for_each(|axis| {
            let first = self.digit(axis, position);
            let length = match axis.cmp(&split) {
                std::cmp::Ordering::Less => 1,
                std::cmp::Ordering::Equal => count,
                std::cmp::Ordering::Greater => self.axes[axis].len(),
            };
            self.axes[axis].push_window(first..first + length, &mut windows)
        });
        (
            count * self.strides[split],
            pushed.map(|()| list(windows.into_iter())),
        )
    }

    fn run_position(&mut self, trial: Trial, position: u64) -> Result<Progress> {
        let axes = 0..self.axes.len();
        let element = |axis| {
            let digit = self.digit(axis, position);
            self.axes[axis].get(digit)
        };
        match axes.map(element).collect() {
            Ok(mut row) => run_levels(trial, position, &mut row, &self.dependent),
            Err(error) => trial.failed(position, Value::default(), error),
        }
    }
}

/// Runs every case that starts with this row.
fn run_levels(
    trial: Trial,
    position: u64,
    row: &mut Vec<Value>,
    levels: &[(Level, Value)],
) -> Result<Progress> {
    let so_far = list(row.iter().cloned());
    let Some(((form, elements), inner)) = levels.split_first() else {
        return trial.run(position, so_far);
    };
    let mut axis = match apply(elements, so_far.clone())
        .and_then(|elements| Axis::of_level(*form, elements))
    {
        Ok(axis) => axis,
        Err(error) => return trial.failed(position, so_far, error),
    };
    let mut progress = Progress::default();
    for index in 0..axis.len() {
        row.push(axis.get(index)?);
        let next = run_levels(trial, position, row, inner)?;
        row.pop();
        if progress.absorb(next) {
            break;
        }
    }
    Ok(progress)
}
