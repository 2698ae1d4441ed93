//! Which column holds the sizes.

use bp_job::{InputError, Setting, Unit, message};

use super::Header;
use super::column::Column;
use super::evidence::is_total_of;
use super::name::SizeClaim;
use super::words::Sense::*;
use crate::input::context::{Context, Role};

pub(super) fn choose(
    header: &Header,
    columns: &[Column<'_>],
    context: Context<'_>,
) -> Result<usize, InputError> {
    let named = header.size.unwrap_or_default();
    if context.options.size_column.is_some() || header.is_by_position {
        return Ok(named);
    }
    let options = context.options;
    let given = [(&options.count_column, header.count), (&options.label_column, header.label)];
    let is_given = |place| given.iter().any(|(option, at)| option.is_some() && *at == Some(place));
    let numeric = columns.iter().filter(|column| column.is_numeric() && !is_given(column.place));
    let claims = numeric.filter_map(|column| Some((column.name.size_claim(context.role)?, column)));
    let mut claims: Vec<_> = claims.collect();
    // A list that is mostly faults has its error in the column of lengths, and not in another.
    if columns[named].name.has(Length) && !claims.iter().any(|(_, column)| column.name.has(Length))
    {
        return Ok(named);
    }
    let lengths: Vec<_> =
        claims.iter().map(|claim| claim.1).filter(|column| column.name.has(Length)).collect();
    claims.retain(|(claim, column)| {
        *claim != SizeClaim::Size || !lengths.iter().any(|length| is_section_of(column, length))
    });
    // A picture's width and height are not what is packed, if anything else may be.
    if columns.iter().any(|column| column.name.key == "height")
        && claims.iter().any(|claim| claim.1.name.has(Measure))
    {
        claims.retain(|claim| !claim.1.name.has(Side));
    }
    let is_bytes =
        |column: &Column<'_>| column.unit.is_some_and(Unit::is_data) || column.name.key == "bytes";
    // `Bar length` is that of the piece if the total says so.
    let count = header.count.map(|at| &columns[at]);
    for (claim, column) in claims.iter_mut().filter(|claim| claim.0 == SizeClaim::BarLength) {
        if is_totalled(column, count, columns) {
            *claim = SizeClaim::Length(false);
        }
    }
    claims.sort_by_key(|&(claim, column)| {
        (context.holds_data() && !is_bytes(column), claim, column.place)
    });
    match claims[..] {
        [(_, first), (_, second), ..] if is_inches_of(second, first) => Ok(first.place),
        [(claim, first), (rival, second), ..] if claim == rival && first.texts != second.texts => {
            let advice = if context.role == Role::Items {
                let [first, second] =
                    [first, second].map(|it| Setting::SizeColumn.with(it.place + 1));
                message!("choose with {} or {}", first, second)
            } else {
                "rename one".into()
            };
            Err(InputError::new(message!(
                "{} and {} name the same thing: {}",
                first.shown(),
                second.shown(),
                advice
            )))
        }
        // Dimensions that cannot be read are no reason to pack by weight.
        [(_, first), ..]
            if first.name.has(Weight)
                && !columns[named].is_numeric()
                && columns[named].all(|text| text.contains(char::is_numeric)) =>
        {
            Ok(named)
        }
        [(_, first), ..] => Ok(first.place),
        [] => Ok(named),
    }
}

/// Whether `inches` holds what is left of a length after the whole `feet` before it.
pub(super) fn is_inches_of(inches: &Column<'_>, feet: &Column<'_>) -> bool {
    let unit = |column: &Column<'_>| column.name.unit.or(Unit::from_name(&column.name.key));
    let is_rest = inches.name.has(Length) || Unit::from_name(&inches.name.key).is_some();
    (unit(feet), unit(inches), inches.place) == (Some(Unit::Foot), Some(Unit::Inch), feet.place + 1)
        && is_rest
        && inches.largest() < 12.0
        && feet.values.iter().flatten().all(|feet| feet.fract() == 0.0)
}

/// Whether a column named `Size` holds the diameter or gauge of what `length` measures.
fn is_section_of(size: &Column<'_>, length: &Column<'_>) -> bool {
    /// The thickest reinforcing bar, in millimetres, beside lengths that may be in metres.
    const THICKEST: f64 = 50.0;
    let is_thin = size.largest() <= THICKEST && length.unit.is_some();
    is_thin
        || length.pairs(size).all(|(length, _)| size.largest() < length)
        || length.name.is_bare()
}

/// Whether some total length is `size` times `count`.
pub(super) fn is_totalled(
    size: &Column<'_>,
    count: Option<&Column<'_>>,
    columns: &[Column<'_>],
) -> bool {
    let mut totals = columns.iter().filter(|it| it.name.has(Total) && it.name.has(Length));
    count.is_some()
        && totals.any(|total| total.place != size.place && is_total_of(total, &[Some(size), count]))
}

pub(super) fn is_stock_length(column: &Column<'_>, size: &Column<'_>) -> bool {
    let is_bar = column.name.size_claim(Role::Items) == Some(SizeClaim::BarLength);
    (column.name.any(&[Stock, Material]) && !column.name.has(Total))
        || (is_bar && size.pairs(column).all(|(piece, bar)| piece <= bar))
}
