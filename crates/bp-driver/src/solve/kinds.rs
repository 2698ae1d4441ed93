//! The pieces that are to be packed: rows merged, with oversize pieces and those of size zero
//! made into something that the engine takes.

use std::cmp::Reverse;
use std::num::NonZeroU64;

use bp_job::message;
use bp_job::wording::{counted, listed, quoted};
use rustc_hash::FxHashMap;

use crate::rules::{Fit, Taken};
use crate::{InputError, Message, Number, Oversize, Problem, Setting, limits};

/// All pieces of one size, without kerf, and one label.
#[derive(Clone, Copy)]
pub(super) struct Kind<'a> {
    pub size: u64,
    pub label: Option<&'a str>,
    pub count: u64,
    /// The size of the oversize pieces that these were cut from.
    pub cut_from: Option<NonZeroU64>,
}

/// Kinds by decreasing size, then in the order of the rows.
pub(super) struct Kinds<'a> {
    pub packed: Vec<Kind<'a>>,
    pub skipped: Vec<Kind<'a>>,
    /// What became of the oversize pieces, if there are any.
    pub warning: Option<Message>,
}

/// How the instance, whose sizes are positive, holds pieces that take no room.
///
/// Mostly every plan has places to spare for them, and they stay out of it. Otherwise all lengths
/// are stretched by a factor `k` above the most of them in a bin. They get size 1, and each bin
/// gets `k - 1` more room, so that exactly the same patterns fit.
#[derive(Clone, Copy)]
pub(super) struct Zeros {
    stretch: u64,
}

/// The job's pieces in steps of `1 / scale`, for the bins of `fit`.
pub(super) fn of(problem: &Problem, scale: u64, fit: Fit) -> Result<Kinds<'_>, InputError> {
    let mut kinds = merged_rows(problem, scale / problem.items.scale());
    let count = kinds.partition_point(|kind| fit.is_oversize(kind.size));
    if count == 0 {
        return Ok(Kinds { packed: kinds, skipped: Vec::new(), warning: None });
    }
    let fault = |message| Err(InputError::new(message).in_file(problem.origin.file.as_deref()));
    let (policy, found) =
        (problem.oversize, list_oversize(problem, Number::ratio(fit.room.into(), scale)));
    let done = match policy {
        Oversize::Skip => "leaves such pieces out",
        Oversize::OwnBin => "gives each such piece a bin of its own, which it overfills",
        Oversize::Truncate => "cuts such pieces down to that",
        Oversize::Split => "cuts such pieces into parts",
        _ => return fault(found),
    };
    if kinds[0].size > limits::STEPS {
        return fault(format!("{found}; in the job's common step they need more than 15 digits"));
    }
    let oversize: Vec<_> = kinds.drain(..count).collect();
    for kind in &oversize {
        kinds.extend(fit.parts(kind.size).map(|(size, each)| Kind {
            size,
            count: kind.count.saturating_mul(each),
            cut_from: NonZeroU64::new(kind.size).filter(|_| size < kind.size),
            ..*kind
        }));
    }
    if kinds.iter().map(|kind| u128::from(kind.count)).sum::<u128>() > limits::PIECES.into() {
        return fault("splitting the oversize pieces makes more than 10^15 pieces in all".into());
    }
    kinds.sort_by_key(|kind| Reverse(kind.size));
    let skipped = if policy == Oversize::Skip { oversize } else { Vec::new() };
    let warning = Some(message!("{found}; {} {done}", Setting::Oversize.with(policy.name())));
    Ok(Kinds { packed: kinds, skipped, warning })
}

impl Zeros {
    pub fn new(kinds: &[Kind<'_>], fit: Fit, problem: &Problem) -> Result<Self, InputError> {
        let zeros = kinds.iter().rev().take_while(|kind| fit.taken(kind.size) == Taken::Slot);
        let zeros: u64 = zeros.map(|kind| kind.count).sum();
        if zeros == 0 {
            return Ok(Self { stretch: 1 });
        }
        let sharing = || kinds.iter().filter(|kind| fit.taken(kind.size) != Taken::Bin);
        let volume: u128 = sharing().map(|k| u128::from(k.size) * u128::from(k.count)).sum();
        let most = fit.slots();
        let places = volume.div_ceil(fit.room.into()) * u128::from(most);
        // Where bins are added to reach a multiple, these pieces keep them from being empty.
        if problem.bins_multiple.is_none()
            && places >= sharing().map(|kind| u128::from(kind.count)).sum()
        {
            return Ok(Self { stretch: 1 });
        }
        let stretch = zeros.min(most) + 1;
        if (fit.room + 1).saturating_mul(stretch) > limits::STEPS {
            return Err(InputError::new(
                "a bin's length, times the pieces of size zero that it may hold, is above 10^15",
            ));
        }
        Ok(Self { stretch })
    }

    pub fn stretch(self) -> u64 {
        self.stretch
    }

    pub fn is_stretched(self) -> bool {
        self.stretch > 1
    }

    /// The capacity in the instance of a bin that holds `room`.
    pub fn capacity(self, room: u64) -> u64 {
        (room + 1) * self.stretch - 1
    }

    /// The size in the instance of a piece; 0 if it stays out.
    pub fn item_size(self, size: u64, fit: Fit) -> u64 {
        match fit.taken(size) {
            Taken::Slot => self.is_stretched().into(),
            Taken::Room(size) => size * self.stretch,
            Taken::Bin => self.capacity(fit.capacity(fit.room)),
        }
    }

    /// The true length of what is `left` of a bin in the instance.
    pub fn length(self, left: u64) -> u64 {
        left / self.stretch
    }
}

/// The rows with their sizes times `factor`, and those of one size and label as one.
pub(super) fn merged_rows(problem: &Problem, factor: u64) -> Vec<Kind<'_>> {
    let mut kinds: Vec<Kind<'_>> = Vec::new();
    let mut places = FxHashMap::default();
    for row in problem.items.scaled().filter(|row| row.count > 0) {
        let place = *places.entry((row.size, row.label)).or_insert(kinds.len());
        match kinds.get_mut(place) {
            Some(kind) => kind.count += row.count,
            None => {
                let size = row.size.saturating_mul(factor);
                kinds.push(Kind { size, label: row.label, count: row.count, cut_from: None });
            }
        }
    }
    kinds.sort_by_key(|kind| Reverse(kind.size));
    kinds
}

fn list_oversize(problem: &Problem, room: Number) -> String {
    let rows = || problem.items.iter().filter(|item| item.count > 0 && item.size > room);
    let place = if problem.origin.file.is_some() { "line" } else { "row" };
    let entries = rows().map(|item| match item.label {
        Some(label) => format!("{place} {} ({}, {})", item.line, item.size, quoted(label)),
        None => format!("{place} {} ({})", item.line, item.size),
    });
    let total = rows().count();
    let trimmed = if problem.is_trimmed() { " after trim" } else { "" };
    format!(
        "{} longer than any bin, which holds at most {room}{trimmed}: {}",
        counted(total as u64, "row") + if total == 1 { " is" } else { " are" },
        listed(entries, total),
    )
}
