//! Which column holds the sizes.

use bp_job::number::parse;
use bp_job::{InputError, Setting, Unit, message};

use super::column::Column;
use super::evidence::is_total_of;
use super::materials::Mention;
use super::name::SizeClaim;
use super::words::Sense::*;
use super::{Decision, Header, Purpose};
use crate::input::Assumption;
use crate::input::context::{Context, Role};
use crate::input::notation::size_in_text;

/// A column could be the sizes if its largest value takes at least this share of a bin, and fits.
const PLAUSIBLE: f64 = 0.1;
/// Below this share, values are more likely diameters or weights than what is packed.
const IMPLAUSIBLE: f64 = 0.02;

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

impl Decision<'_> {
    /// Asks or warns if another column may be the sizes. True if that is a width, as on a slitter.
    pub(super) fn doubt_size(&mut self) -> Result<bool, InputError> {
        let size = self.size();
        if self.context.options.size_column.is_some() {
            self.find_sizes_in_text();
            return Ok(false);
        }
        let mut texts = self.columns.iter().flat_map(|column| column.filled().take(1));
        if size.name.has(Weight) && texts.any(|text| Mention::of(text, None).is_bar()) {
            let name = size.shown();
            let advice =
                message!("add a column of lengths, or confirm it with {}", Setting::SizeColumn);
            return Err(InputError::new(message!(
                "this lists bars, but only {name} could be their size: {}",
                advice
            )));
        }
        let claim = size.name.size_claim(Role::Items);
        let longest = self.context.longest;
        let share = |column: &Column<'_>| longest.map(|bin| column.share_of(bin));
        if let (Some(label), None, Some(bin)) = (self.label(), self.count(), self.context.longest)
            && claim.is_none()
            && size.is_whole()
            && share(size) < Some(IMPLAUSIBLE)
            && self.purpose != Purpose::Data
            && label.all(|text| {
                let length = size_in_text(text).and_then(|(size, _)| parse::read(size, None).ok());
                let share = length.map(|it| it.value_in(bin.unit).to_f64() / bin.value.to_f64());
                share.is_some_and(|share| (IMPLAUSIBLE..=1.0).contains(&share))
            })
        {
            let (taken, name) = (size.shown(), label.shown());
            self.warn(message!(
                "took {taken} as the size, but it may be the count, with the size in the text of \
                 {name}: {} reads that, and {} confirms this",
                Setting::SizeColumn.with(self.option(label)),
                Setting::SizeColumn.with(self.option(size))
            ));
        }
        let could_be = |column: &Column<'_>| {
            share(column).is_some_and(|share| (PLAUSIBLE..=1.0).contains(&share))
        };
        let has_thickness = self.free().any(|column| {
            column.name.has(Thickness) || (column.name.has(Side) && !is_width(column))
        });
        let is_length = size.name.has(Length) || matches!(size.name.key.as_str(), "x" | "l");
        let is_rival = |other: &&Column<'_>| match other.name.size_claim(Role::Items) {
            _ if !other.is_numeric()
                || !size.differs_from(other)
                || self.reading.is_constraint(other.place) =>
            {
                false
            }
            Some(SizeClaim::TotalLength | SizeClaim::SideLength) => false,
            Some(_)
                if other.name.has(Length) && !other.name.has(Cut) && self.is_size_totalled() =>
            {
                size.pairs(other).all(|(size, other)| size != other)
            }
            Some(_) if other.name.has(Length) => {
                share(other).is_none_or(|share| share <= 1.0) && !is_stock_length(other, size)
            }
            _ if other.name.has(Side) && is_length => {
                let is_other_unit = other.unit.zip(size.unit).is_some_and(|(a, b)| a != b);
                let is_too_long = share(size).is_some_and(|share| share > 1.0);
                is_width(other)
                    && !has_thickness
                    && could_be(other)
                    && (is_other_unit
                        || is_too_long
                        || size.keys().len() == 1 && other.keys().len() > 1)
            }
            Some(_)
                if other.name.any(&[Weight, Side, Size])
                    && (is_length || self.purpose == Purpose::Data) =>
            {
                false
            }
            // A data set measures its rows in many ways, and the one that suits the bins is meant.
            Some(_)
                if self.purpose == Purpose::Data
                    && could_be(size)
                    && !other.name.key.contains("token") =>
            {
                false
            }
            Some(_) => could_be(other) && !other.name.has(Side),
            None if is_length && claim != Some(SizeClaim::TotalLength)
                || self.purpose == Purpose::Data =>
            {
                false
            }
            None => could_be(other) && other.name.senses == Unknown.into() && !other.is_running(),
        };
        let Some(rival) = self.free().find(is_rival) else {
            if claim == Some(SizeClaim::TotalLength) && self.reading.count.is_some() {
                let name = size.shown();
                self.warn(message!(
                    "took {name} as the length of each piece; {} confirms this",
                    Setting::SizeColumn.with(self.option(size))
                ));
            }
            return Ok(false);
        };
        let (taken, other, option) = (size.shown(), rival.shown(), self.option(rival));
        if !is_length
            && self.purpose != Purpose::Data
            && share(size).is_some_and(|share| share < IMPLAUSIBLE)
        {
            return Err(InputError::new(message!(
                "either {taken} or {other} may hold the sizes: choose with {} or {}",
                Setting::SizeColumn.with(self.option(size)),
                Setting::SizeColumn.with(option)
            )));
        }
        self.doubted.push(rival.place);
        self.warn(message!(
            "took {taken} as the size, but {other} may be meant: {} takes that, and {} confirms this",
            Setting::SizeColumn.with(&option),
            Setting::SizeColumn.with(self.option(size))
        ));
        Ok(rival.name.has(Side))
    }

    /// Whether a total length bears out the size and the count.
    pub(super) fn is_size_totalled(&self) -> bool {
        is_totalled(self.size(), self.count(), self.columns)
    }

    /// Where the options choose a column of names as the sizes, each name holds its size.
    fn find_sizes_in_text(&mut self) {
        let size = self.size();
        let has_size =
            |text: &str| text.starts_with(char::is_alphabetic) && size_in_text(text).is_some();
        self.reading.has_sizes_in_text = size.all(has_size);
        let mut found =
            size.filled().filter(|_| self.reading.has_sizes_in_text).filter_map(size_in_text);
        let Some((first, stem)) = found.next() else { return };
        let is_one_stock = found.all(|(_, other)| other == stem);
        let taken =
            format!("took the sizes from the text of {}, the first as {first}", size.shown());
        if is_one_stock {
            self.reading.remarks.note(taken);
        } else {
            let warning = taken + ", and ignored the rest of it, which differs";
            self.reading.remarks.assume(Assumption::SizesInText, warning);
        }
    }
}

fn is_totalled(size: &Column<'_>, count: Option<&Column<'_>>, columns: &[Column<'_>]) -> bool {
    let mut totals = columns.iter().filter(|it| it.name.has(Total) && it.name.has(Length));
    count.is_some()
        && totals.any(|total| total.place != size.place && is_total_of(total, &[Some(size), count]))
}

fn is_width(column: &Column<'_>) -> bool {
    let names = [
        "width",
        "breite",
        "largeur",
        "ancho",
        "larghezza",
        "largura",
        "breedte",
        "szerokość",
        "ширина",
    ];
    names.iter().any(|name| column.name.key.contains(name))
        || column.name.key.contains(['宽', '幅'])
}

pub(super) fn is_stock_length(column: &Column<'_>, size: &Column<'_>) -> bool {
    let is_bar = column.name.size_claim(Role::Items) == Some(SizeClaim::BarLength);
    (column.name.any(&[Stock, Material]) && !column.name.has(Total))
        || (is_bar && size.pairs(column).all(|(piece, bar)| piece <= bar))
}
