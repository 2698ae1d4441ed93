//! Which columns keep pieces apart.
//!
//! A column does if its name says what the pieces are cut from, if its values are materials or
//! sections, or if the stock table has it too. One that is not understood, and whose values would
//! split a group, gets a warning.

use bp_job::InputError;

use super::column::Column;
use super::evidence::{has_digit, is_code, is_numbered, names_stock, varies_within};
use super::materials::{Mention, is_shape_code};
use super::name::OF_STOCK;
use super::words::Sense::{self, *};
use super::words::Senses;
use super::{Decision, HEADINGS, Purpose, place};
use crate::input::context::Form;
use crate::input::reading::switch_state;

/// A side that takes more of a bin than this is that of a panel or a window, and not of a bar.
const WIDE: f64 = 0.15;

/// So few rows cannot show by repeating it that a value is a material.
const FEW: usize = 4;

/// What a column is to the groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Groups,
    /// It may, if its values differ.
    Doubtful,
    /// It does not, but its text may mention materials.
    Text,
    Nothing,
}

impl Decision<'_> {
    /// `is_slit`: the width may be the size, and so is no cross-section.
    pub(super) fn choose_groups(&mut self, is_slit: bool) -> Result<(), InputError> {
        if let Some(wanted) = self.context.options.group_by.as_deref() {
            let names = match place(wanted, &self.header.names) {
                None if wanted == "none" => return Ok(()),
                None => wanted.split(',').collect(),
                Some(_) => vec![wanted],
            };
            for name in names {
                self.group_by(self.named(name)?);
            }
            self.reading.has_groups = true;
            self.doubt_groups(&[]);
            self.doubt_unshared_stock();
            return Ok(());
        }
        let label = self.label();
        let mut others: Vec<_> = self
            .columns
            .iter()
            .filter(|column| !self.reading.uses(column.place))
            .chain(label)
            .collect();
        others.sort_by_key(|column| column.place);
        others.retain(|column| {
            !(self.reading.is_constraint(column.place) || is_slit && column.name.has(Side))
        });
        let mut doubts = Vec::new();
        for column in others {
            let verdict = self.verdict(column);
            if verdict == Verdict::Groups || self.in_stock(column, false).is_some() {
                self.group_by(column);
            } else {
                doubts.push((verdict, column));
            }
        }
        self.doubt_groups(&doubts);
        self.doubt_unshared_stock();
        Ok(())
    }

    fn verdict(&self, column: &Column<'_>) -> Verdict {
        let name = &column.name;
        let is_switch = column.all(|text| switch_state(text).is_some())
            && !column.is_numeric()
            && !column.all(is_shape_code);
        match () {
            () if self.context.form == Form::JsonJob && name.key == "group" => Verdict::Groups,
            () if self.purpose == Purpose::Data && name.has(Material) => Verdict::Doubtful,
            () if self.purpose == Purpose::Data => Verdict::Nothing,
            () if column.holds_dates() && (name.key == "finish" || !name.any(OF_STOCK)) => {
                Verdict::Nothing
            }
            () if let Some(verdict) = self.text_verdict(column) => verdict,
            () if is_switch
                || name
                    .any(&[Aside, Price, Weight, Length, Count, Total, Limit, Measure, Extra]) =>
            {
                Verdict::Nothing
            }
            () if let Some(verdict) = self.stock_verdict(column) => verdict,
            () if name.any(&[Kind, Code, Group]) => self.kind_verdict(column),
            () if name.any(&[
                Label,
                Part,
                Place,
                Index,
                Number,
                Data,
                Sense::Unit,
                Sets,
                Things,
                Cut,
                On,
                Off,
            ]) =>
            {
                Verdict::Text
            }
            () => self.unknown_verdict(column),
        }
    }

    /// Groups if the values are materials or sections.
    fn by_values(&self, column: &Column<'_>, otherwise: Verdict) -> Verdict {
        if names_stock(column, self.size()) { Verdict::Groups } else { otherwise }
    }

    /// For headings, labels and notes.
    fn text_verdict(&self, column: &Column<'_>) -> Option<Verdict> {
        let name = &column.name;
        let is_part_number =
            self.purpose == Purpose::Workshop && name.has(Part) && name.has(Number);
        Some(if column.title == HEADINGS {
            let names = |text| {
                Mention::of(text, None).names_stock()
                    || Senses::of(text).any(&[Material, Profile, Diameter])
            };
            if !column.texts.contains(&"") && column.all(names) {
                Verdict::Groups
            } else {
                Verdict::Text
            }
        } else if name.key.starts_with("desc") && column.all(is_code) && column.is_categorical() {
            Verdict::Doubtful
        } else if is_part_number && column.all(is_code) && varies_within(self.size(), column) {
            // One part has one length, so this is the number of its stock or of its product.
            if self.is_article(column) { Verdict::Groups } else { Verdict::Doubtful }
        } else if name.has(Notes) {
            // A note may mention any material, unless most say nothing else.
            let mentions = column.filled().map(|text| Mention::of(text, None));
            let mentions = mentions.filter(|mention| mention.is_pure && mention.names_stock());
            if mentions.count() * 2 > column.texts.len() { Verdict::Text } else { Verdict::Nothing }
        } else if self.reading.label == Some(column.place) {
            Verdict::Text
        } else {
            return None;
        })
    }

    /// For a name that says what the pieces are cut from. Some have other meanings as well.
    fn stock_verdict(&self, column: &Column<'_>) -> Option<Verdict> {
        let (name, is_workshop) = (&column.name, self.purpose == Purpose::Workshop);
        let has_digits = column.all(has_digit);
        let is_stock = name.has(Stock) && !name.has(Place) && name.key != "supplier";
        Some(match () {
            () if name.any(&[Material, Thickness, Diameter, Colour, Profile]) => Verdict::Groups,
            () if name.has(Grade) && (is_workshop || (has_digits && !column.is_numeric())) => {
                Verdict::Groups
            }
            () if name.has(Section)
                && is_workshop
                && has_digits
                && !name.has(Place)
                && !is_numbered(column) =>
            {
                Verdict::Groups
            }
            () if name.has(Section) && column.all(|text| Senses::of(text).has(Place)) => {
                Verdict::Text
            }
            () if name.any(&[Grade, Section]) && !is_workshop && column.is_numeric() => {
                Verdict::Nothing
            }
            () if name.has(Section) && !is_workshop && !has_digits => {
                self.by_values(column, Verdict::Text)
            }
            () if name.any(&[Grade, Section]) => self.by_values(column, Verdict::Doubtful),
            () if name.any(&[Side, Size]) && name.has(Place) => Verdict::Nothing,
            () if name.any(&[Side, Size]) || self.is_side_letter(column) => {
                self.side_verdict(column)
            }
            () if is_stock && is_workshop && !(name.is_bare() && column.is_numeric()) => {
                Verdict::Groups
            }
            () => return None,
        })
    }

    /// For a type or a code, which may be that of the stock or of the part.
    fn kind_verdict(&self, column: &Column<'_>) -> Verdict {
        let name = &column.name;
        let is_code = name.has(Code) && self.purpose == Purpose::Workshop;
        let is_product = name.key == "product"
            && !column.all(has_digit)
            && self.label().is_some_and(|label| label.name.has(Part));
        match () {
            () if name.has(Kind) && !name.has(Code) && self.has_shape_codes(column) => {
                Verdict::Groups
            }
            () if name.has(Code) && name.any(&[Kind, Place, Part]) => Verdict::Text,
            () if is_product => self.by_values(column, Verdict::Text),
            () if is_code && self.is_article(column) => Verdict::Groups,
            () if (is_code || name.has(Group)) && column.is_categorical() => {
                self.by_values(column, Verdict::Doubtful)
            }
            () => self.by_values(column, Verdict::Text),
        }
    }

    /// For a name that is not understood.
    fn unknown_verdict(&self, column: &Column<'_>) -> Verdict {
        let (size, is_workshop) = (self.size(), self.purpose == Purpose::Workshop);
        if column.is_numeric() {
            // The letters from `A` on are the legs of a bent bar.
            let is_leg = column.name.key.len() == 1;
            let is_thin =
                column.unit.is_some() && size.pairs(column).all(|(size, side)| side < size * WIDE);
            let may_count = self.reading.count.is_none() && column.is_whole();
            let may_be_side =
                is_workshop && !is_leg && !may_count && (is_thin || column.is_categorical());
            return if may_be_side { Verdict::Doubtful } else { Verdict::Nothing };
        }
        let has_digits = column.all(has_digit);
        let is_foreign = !size.name.key.contains("length");
        let is_short = is_workshop && self.reading.label.is_some() && column.texts.len() <= FEW;
        let may_be_stock = (is_short && (has_digits || is_foreign))
            || ((is_workshop || has_digits) && column.is_categorical());
        self.by_values(column, if may_be_stock { Verdict::Doubtful } else { Verdict::Text })
    }

    /// Whether a code is that of the stock, and not of a product: several lengths share it, and
    /// they all have one description.
    fn is_article(&self, code: &Column<'_>) -> bool {
        let label = self.label().filter(|label| label.place != code.place && label.name.has(Label));
        varies_within(self.size(), code) && label.is_some_and(|label| !varies_within(label, code))
    }

    /// A width, a height, or a `Size` beside the length.
    fn side_verdict(&self, column: &Column<'_>) -> Verdict {
        let size = self.size();
        let is_wide = self.context.longest.is_some_and(|bin| {
            column.share_of(bin) > WIDE && column.unit.is_some() == size.unit.is_some()
        });
        let exceeds_length = size.pairs(column).any(|(length, side)| side > length);
        let is_opening = !column.is_numeric()
            && column.all(|text| {
                text.contains(['x', '×']) && Mention::of(text, None).section.is_empty()
            });
        let is_of_length =
            size.name.has(Length) || size.name.key == "l" || self.header.is_by_position;
        // Beside lengths in metres, a side without a unit is in millimetres.
        let is_in_metres =
            size.largest() < column.largest() && size.largest() < 30.0 && column.largest() <= 500.0;
        match self.purpose {
            Purpose::Workshop if is_opening || (is_wide && exceeds_length && !is_in_metres) => {
                Verdict::Doubtful
            }
            Purpose::Workshop if is_of_length || !column.is_numeric() => Verdict::Groups,
            _ if column.is_categorical() => Verdict::Doubtful,
            _ => Verdict::Nothing,
        }
    }

    /// As in `L, W, T`. The letters from `A` on are the legs of a bent bar.
    fn is_side_letter(&self, column: &Column<'_>) -> bool {
        let has_legs = self.columns.iter().any(|column| column.name.key == "a");
        matches!(column.name.key.as_str(), "w" | "t" | "h" | "b" | "d")
            && column.is_numeric()
            && !has_legs
    }

    /// As in a `Type` of `W` or `HSS`, beside a column with the dimensions.
    fn has_shape_codes(&self, column: &Column<'_>) -> bool {
        let has_dimensions = |other: &Column<'_>| {
            let is_named = other.name.any(&[Size, Diameter, Section, Profile])
                && other.place != self.reading.size;
            is_named || names_stock(other, self.size())
        };
        column.all(is_shape_code) && self.columns.iter().any(has_dimensions)
    }
}
