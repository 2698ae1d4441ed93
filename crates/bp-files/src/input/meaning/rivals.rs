//! Whether another column than the one that was taken may hold the sizes.

use bp_job::number::parse::{self, Written};
use bp_job::{InputError, Setting, message};

use super::column::Column;
use super::materials::Mention;
use super::name::SizeClaim;
use super::size::{is_stock_length, is_totalled};
use super::words::Sense::*;
use super::{Decision, Purpose};
use crate::input::Assumption;
use crate::input::context::Role;
use crate::input::notation::{DASHED_FEET, dashed_feet, size_in_text};

/// A column could be the sizes if its largest value takes at least this share of a bin, and fits.
const PLAUSIBLE: f64 = 0.1;
/// Below this share, values are more likely diameters or weights than what is packed.
const IMPLAUSIBLE: f64 = 0.02;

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
        self.doubt_label();
        let could_be = |column: &Column<'_>| {
            share(column).is_some_and(|share| (PLAUSIBLE..=1.0).contains(&share))
        };
        let has_thickness = self.free().any(|column| {
            column.name.has(Thickness) || (column.name.has(Side) && !is_width(column))
        });
        let is_length = size.name.has(Length) || matches!(size.name.key.as_str(), "x" | "l");
        let is_whole_piece =
            size.name.has(Cut) || claim == Some(SizeClaim::BarLength) && self.is_size_totalled();
        let is_rival = |other: &&Column<'_>| match other.name.size_claim(Role::Items) {
            _ if !other.is_numeric()
                || !size.differs_from(other)
                || self.reading.is_constraint(other.place) =>
            {
                false
            }
            Some(SizeClaim::TotalLength | SizeClaim::SideLength) => false,
            // A shorter length is what is left after finishing, or one leg of a bent bar.
            Some(_)
                if other.name.has(Length)
                    && is_whole_piece
                    && !other.name.has(Cut)
                    && size.pairs(other).all(|(size, other)| other <= size) =>
            {
                false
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

    /// Where no name claims the sizes, the label may hold them in a form that is no number.
    fn doubt_label(&mut self) {
        let size = self.size();
        let Some(label) = self.label().filter(|_| size.name.size_claim(Role::Items).is_none())
        else {
            return;
        };
        let holds_lengths = |bin: Written| {
            let is_length = |text| {
                let length = size_in_text(text).and_then(|(size, _)| parse::read(size, None).ok());
                let share = length.map(|it| it.value_in(bin.unit).to_f64() / bin.value.to_f64());
                share.is_some_and(|share| (IMPLAUSIBLE..=1.0).contains(&share))
            };
            size.is_whole() && size.share_of(bin) < IMPLAUSIBLE && label.all(is_length)
        };
        let is_list = self.count().is_none() && self.purpose != Purpose::Data;
        let other = if label.all(|text| text.contains('-') && dashed_feet(text).is_some()) {
            Setting::Unit.with(DASHED_FEET)
        } else if is_list && self.context.longest.is_some_and(holds_lengths) {
            Setting::SizeColumn.with(self.option(label))
        } else {
            return;
        };
        let (taken, name) = (size.shown(), label.shown());
        self.warn(message!(
            "took {taken} as the size, but it may be the count, with the size in the text of \
             {name}: {} reads that, and {} confirms this",
            other,
            Setting::SizeColumn.with(self.option(size))
        ));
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
