//! `pack` and `balance`.

use bp_driver::slices::{self, Rules};
use bp_driver::{Effort, Error, Gap, Number, Options};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::call::{briefly, interruptibly, raised, until};
use crate::sizes::{Lengths, Sizes, with_sizes};

/// A quick solve of at most this many items takes a tenth of a second or so, and cannot be interrupted.
const BRIEF_ITEMS: usize = 50_000;

/// Sizes with more steps than this to a unit were measured or computed, and not written.
const FINEST_WRITTEN: u64 = 1_000_000;

/// The options of the solver and the rules that are no lengths. Python keeps them between calls.
#[pyclass(frozen, module = "binpack_rs._native")]
pub struct Settings {
    options: Options,
    rules: Rules,
}

/// A result, in whole steps of `1 / scale`.
#[pyclass(frozen, module = "binpack_rs._native")]
pub struct Assigned {
    inner: slices::Assigned,
    #[pyo3(get)]
    scale: u64,
    /// Whether the sizes or any length were not integers.
    #[pyo3(get)]
    is_fractional: bool,
}

/// What to do with the sizes.
#[derive(Clone, Copy)]
enum Task {
    Pack,
    Balance(u64),
}

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pymethods]
impl Settings {
    /// `keywords` are those of the solver, and the rules that are no lengths.
    #[new]
    fn new(keywords: &Bound<'_, pyo3::types::PyDict>) -> PyResult<Self> {
        let bp_driver::Settings { job, oversize, solver: options, .. } =
            crate::keywords::settings(keywords)?;
        let mut rules = Rules::default();
        (rules.oversize, rules.max_items) = (oversize, job.max_items);
        (rules.bins_multiple, rules.equal_counts) = (job.bins_multiple, job.equal_counts);
        Ok(Self { options, rules })
    }
}

#[pyfunction]
pub fn pack(
    sizes: &Bound<'_, PyAny>,
    capacity: &Bound<'_, PyAny>,
    settings: &Settings,
    pad_to: Option<&Bound<'_, PyAny>>,
    kerf: Option<&Bound<'_, PyAny>>,
    trim: Option<&Bound<'_, PyAny>>,
) -> PyResult<Assigned> {
    let lengths = Lengths::new([
        ("capacity", Some(capacity)),
        ("pad_to", pad_to),
        ("kerf", kerf),
        ("trim", trim),
    ])?;
    settings.run(Task::Pack, sizes, lengths, pad_to.is_some())
}

#[pyfunction]
pub fn balance(
    sizes: &Bound<'_, PyAny>,
    bins: u64,
    settings: &Settings,
    pad_to: Option<&Bound<'_, PyAny>>,
) -> PyResult<Assigned> {
    let lengths = Lengths::new([("", None), ("pad_to", pad_to), ("", None), ("", None)])?;
    settings.run(Task::Balance(bins), sizes, lengths, pad_to.is_some())
}

impl Settings {
    /// `lengths` are the capacity, the padding, the kerf and the trim.
    fn run(
        &self,
        task: Task,
        sizes: &Bound<'_, PyAny>,
        lengths: Lengths<4>,
        is_padded: bool,
    ) -> PyResult<Assigned> {
        let py = sizes.py();
        with_sizes(sizes, |sizes| {
            let solve = |options: &Options| self.solve(task, &sizes, &lengths, is_padded, options);
            let is_brief = sizes.len() <= BRIEF_ITEMS
                && self.options.effort == Effort::Quick
                && self.options.method == bp_driver::Method::Auto;
            match is_brief {
                true => briefly(py, || solve(&self.options)),
                false => interruptibly(py, |flag| solve(&until(&self.options, flag))),
            }?
            .map_err(raised)
        })
    }

    fn solve(
        &self,
        task: Task,
        sizes: &Sizes<'_>,
        lengths: &Lengths<4>,
        is_padded: bool,
        options: &Options,
    ) -> Result<Assigned, Error> {
        let rules = |lengths: &Lengths<4>| {
            let ([capacity, pad_to, kerf, trim], mut rules) = (lengths.whole, self.rules.clone());
            (rules.pad_to, rules.kerf, rules.trim) = (is_padded.then_some(pad_to), kerf, trim);
            (capacity, rules)
        };
        let whole = |inner| Assigned { inner, scale: 1, is_fractional: false };
        match sizes {
            Sizes::I64(sizes) if lengths.scale == 1 => {
                return task.run(sizes, rules(lengths), options).map(whole);
            }
            Sizes::I32(sizes) if lengths.scale == 1 => {
                return task.run(sizes, rules(lengths), options).map(whole);
            }
            _ => {}
        }
        let span = |total: f64, largest: f64| match task {
            Task::Pack => {
                (lengths.whole[0] as f64 + lengths.whole[2] as f64) / lengths.scale as f64
            }
            Task::Balance(bins) => total / bins.max(1) as f64 + largest,
        };
        let (steps, scale) = sizes.in_steps(lengths.scale, span)?;
        let mut options = options.clone();
        if let (Task::Balance(_), Gap::Absolute(load)) = (task, options.gap) {
            options.gap = Gap::Absolute(Number::from((load.to_f64() * scale as f64) as u64));
        }
        let (capacity, mut rules) = rules(&lengths.at(scale));
        rules.is_rounded = scale > FINEST_WRITTEN;
        let inner = task.run(&steps, (capacity, rules), &options)?;
        Ok(Assigned { inner, scale, is_fractional: true })
    }
}

impl Task {
    fn run<T>(
        self,
        sizes: &[T],
        (capacity, rules): (u64, Rules),
        options: &Options,
    ) -> Result<slices::Assigned, Error>
    where
        T: Copy + std::fmt::Display + TryInto<u64>,
    {
        match self {
            Self::Pack => slices::pack(sizes, capacity, &rules, options),
            Self::Balance(bins) => slices::balance(sizes, bins, &rules, options),
        }
    }
}

#[pymethods]
impl Assigned {
    /// The bins, the bound, whether it is met, and the warnings.
    fn summary(&self) -> (usize, u64, bool, Vec<String>) {
        let inner = &self.inner;
        (inner.loads.len(), inner.lower_bound, inner.is_optimal, inner.warnings.clone())
    }

    /// A skipped item's bin is -1.
    fn bin_of<'py>(&self, py: Python<'py>) -> Array<'py, i32> {
        self.inner.bin_of.iter().map(|&bin| bin as i32).collect::<Vec<_>>().into_pyarray(py)
    }

    fn loads<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        self.inner.loads.iter().map(|&load| load as i64).collect::<Vec<_>>().into_pyarray(py)
    }

    fn by_bin<'py>(&self, py: Python<'py>) -> (Array<'py, i32>, Array<'py, i32>) {
        let (items, offsets) = py.detach(|| self.inner.by_bin());
        let signed = |values: Vec<u32>| {
            values.into_iter().map(|value| value as i32).collect::<Vec<_>>().into_pyarray(py)
        };
        (signed(items), signed(offsets))
    }
}
