//! Which column holds the sizes.

use bp_job::{InputError, Setting, Unit, message};

use super::column::Column;
use super::materials::Mention;
use super::name::SizeClaim;
use super::words::Sense::*;
use super::{Decision, Header, Purpose};
use crate::input::context::{Context, Role};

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
    claims.sort_by_key(|&(claim, column)| {
        (context.holds_data() && !is_bytes(column), claim, column.place)
    });
    match claims[..] {
        [(_, first), (_, second), ..] if is_inches_of(second, first) => Ok(first.place),
        [(claim, first), (rival, second), ..] if claim == rival && first.texts != second.texts => {
            let advice = if context.role == Role::Items {
                message!("choose with {}", Setting::SizeColumn)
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
        self.doubt_stock_length();
        let size = self.size();
        if self.context.options.size_column.is_some() {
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
        let share = |column: &Column<'_>| self.context.longest.map(|bin| column.share_of(bin));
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
                    "took {name} as the length of each piece; {} confirms it, or chooses another",
                    Setting::SizeColumn
                ));
            }
            return Ok(false);
        };
        let (taken, other, option) = (size.shown(), rival.shown(), rival.as_option());
        if !is_length
            && self.purpose != Purpose::Data
            && share(size).is_some_and(|share| share < IMPLAUSIBLE)
        {
            return Err(InputError::new(message!(
                "either {taken} or {other} may hold the sizes: choose with {}",
                Setting::SizeColumn
            )));
        }
        self.warn(message!(
            "took {taken} as the size, but {other} may be meant: {} takes that",
            Setting::SizeColumn.with(&option)
        ));
        Ok(rival.name.has(Side))
    }

    /// A list may say which length of bar each piece is cut from.
    fn doubt_stock_length(&mut self) {
        let (size, context) = (self.size(), self.context);
        let is_other = |column: &&Column<'_>| {
            let is_stock =
                column.name.has(Length) && column.is_numeric() && is_stock_length(column, size);
            let is_given =
                |bin| column.keys().len() == 1 && (column.share_of(bin) - 1.0).abs() < f64::EPSILON;
            is_stock && context.stocks.is_empty() && !context.longest.is_none_or(is_given)
        };
        if let Some(column) = self.free().find(is_other) {
            let name = column.shown();
            self.warn(message!(
                "{name} gives other lengths of stock than the one that is used; {} or {} gives \
                 them",
                Setting::Stock,
                Setting::StockFile
            ));
        }
    }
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

fn is_stock_length(column: &Column<'_>, size: &Column<'_>) -> bool {
    let is_bar = column.name.size_claim(Role::Items) == Some(SizeClaim::BarLength);
    (column.name.any(&[Stock, Material]) && !column.name.has(Total))
        || (is_bar && size.pairs(column).all(|(piece, bar)| piece <= bar))
}
