//! The unit of a job, and the doubts about it.

use std::ops::RangeInclusive;

use bp_job::number::parse::Written;
use bp_job::wording::quoted;
use bp_job::{InputError, Problem, Setting, Unit, message};

use super::collect::Collected;
use super::settings::Settings;
use super::{Assumption, ReadOptions};

/// No saw cuts so many pieces from a bar that the longest is this much shorter. Metres beside
/// millimetres differ by a thousand.
const TOO_MANY_TO_A_BIN: f64 = 500.0;
/// The usual lengths of bars and boards, in millimetres.
const BARS: RangeInclusive<f64> = 1000.0..=25_000.0;

/// The unit that the options give the sizes.
pub(super) fn given(options: &ReadOptions) -> Result<Option<Unit>, InputError> {
    let unit = options.unit.as_deref().map(|name| {
        Unit::from_suffix(if options.has_dashed_feet() { "in" } else { name })
            .ok_or_else(|| InputError::new(format!("there is no unit {}", quoted(name))))
    });
    unit.transpose()
}

/// The unit of the sizes. Where they have none, all the other lengths must agree on one.
pub(super) fn job_unit(settings: &Settings, rows: &Collected) -> Result<Option<Unit>, InputError> {
    let single = [
        &settings.capacity,
        &settings.kerf,
        &settings.trim,
        &settings.end_trim,
        &settings.min_offcut,
    ];
    let lengths = single.into_iter().flatten().chain(settings.stocks.iter().map(|s| &s.length));
    let mut lengths = lengths.filter(|length| !length.value.is_zero());
    if let Some(unit) = rows.unit.or(settings.unit) {
        return match lengths.find(|length| length.unit.or(settings.unit).is_none()) {
            Some(bare) if rows.mixes_units => Err(InputError::new(format!(
                "the sizes are in several units, so the length {0} needs one, as in `{0}{unit}`",
                bare.value
            ))),
            _ => Ok(Some(unit)),
        };
    }
    let mut units = lengths.filter_map(|length| length.unit);
    let first = units.next();
    let is_beyond = |longest: Written| rows.largest > longest.value;
    match (first, units.find(|&unit| Some(unit) != first)) {
        // Programs list the sizes of files in bytes.
        (Some(unit), _) if unit.is_data() && settings.longest().is_some_and(is_beyond) => {
            Ok(Some(Unit::Byte))
        }
        (Some(first), Some(second)) => Err(InputError::new(message!(
            "the sizes have no unit, and the other lengths are in both {first} and {second}: use \
             one unit, or name it in the header, as in `Length ({second})`, or with {}",
            Setting::Unit
        ))),
        _ => Ok(first),
    }
}

/// Where the [`job_unit`] is from, in words.
pub(super) fn origin(settings: &Settings, rows: &Collected, options: &ReadOptions) -> &'static str {
    match job_unit(settings, rows) {
        Ok(None) | Err(_) => "no length names one, so all are in the same",
        _ if options.unit.is_some() => "the options give it",
        _ if rows.unit.or(settings.unit).is_some() => "the file gives it",
        _ => "the sizes have none, so it is taken from the other lengths",
    }
}

/// Warns of values that are valid, but may be in another unit than meant.
pub(super) fn doubt(problem: &Problem, settings: &Settings, rows: &mut Collected) {
    let (largest, remarks) = (rows.largest, &mut rows.remarks);
    if largest.is_zero() {
        return;
    }
    let unit = problem.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    let end_trim = problem.end_trim.unwrap_or_default();
    let losses = [
        (Setting::Kerf, problem.kerf),
        (Setting::Trim, problem.trim),
        (Setting::EndTrim, end_trim),
    ];
    for (setting, length) in losses.into_iter().filter(|loss| loss.1 >= largest) {
        let what = setting.name();
        let warning = message!(
            "the {what} of {length}{unit} is as long as any piece, or longer; if it is in another \
             unit, say so, as in {}",
            setting.with(format!("{length}mm"))
        );
        remarks.assume(Assumption::Lengths, warning);
    }
    let (Some(taken), Some(longest)) = (problem.unit, settings.longest()) else { return };
    let bin = problem.stocks().iter().map(|stock| stock.length).max().unwrap_or_default();
    let is_tiny = largest.to_f64() * TOO_MANY_TO_A_BIN < bin.to_f64();
    let bin_has_unit = longest.unit.or(settings.unit).is_some();
    if rows.unit.or(settings.unit).is_some() {
        if is_tiny && taken.is_length() && !bin_has_unit {
            let warning = message!(
                "the bin was read as {bin}{unit}, and the largest piece is {largest}{unit}; if it \
                 is in another unit, say so, as in {}",
                Setting::Capacity.with(format!("{bin}mm"))
            );
            remarks.assume(Assumption::Lengths, warning);
        }
        return;
    }
    let is_bar = taken.convert(bin, Unit::Millimetre).is_some_and(|mm| BARS.contains(&mm.to_f64()));
    let other = match taken {
        // People give a board in feet and its pieces in inches, and a shard in minutes.
        Unit::Foot => Unit::Inch,
        Unit::Minute | Unit::Hour => Unit::Second,
        Unit::Millimetre | Unit::Centimetre if rows.notation.uses_fractions => Unit::Inch,
        // A blade is sold in its own unit, whatever the shop measures in.
        Unit::Inch if !bin_has_unit && !is_bar => Unit::Millimetre,
        _ if taken.is_length() && !bin_has_unit && !is_bar => Unit::Inch,
        Unit::Millimetre | Unit::Centimetre if is_tiny => Unit::Metre,
        Unit::Inch if is_tiny => Unit::Foot,
        _ if is_tiny || rows.has_strange_unit => taken,
        _ => return,
    };
    let choice = match Setting::Unit.with(other) {
        _ if other == taken => message!("{} names another", Setting::Unit),
        other => message!("{} is the likeliest other", other),
    };
    remarks.warn(message!(
        "the sizes have no unit that is known, and the largest was read as {largest}{unit} beside \
         a bin of {bin}{unit}: {} confirms this, and {}",
        Setting::Unit.with(taken),
        choice
    ));
}
