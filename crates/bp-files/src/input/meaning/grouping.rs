//! Which columns keep pieces apart.
//!
//! A column does if its name says what the pieces are cut from, if its values are materials or
//! sections, or if the stock table has it too.

use bp_job::wording::{counted, quoted};
use bp_job::{InputError, Setting, message};
use rustc_hash::FxHashMap;

use super::column::Column;
use super::evidence::{has_digit, is_code, is_numbered, names_stock, varies_within};
use super::extras::is_boolean;
use super::materials::{Mention, is_shape_code};
use super::name::OF_STOCK;
use super::words::Sense::{self, *};
use super::words::Senses;
use super::{Decision, HEADINGS, Purpose, place};
use crate::input::Assumption;
use crate::input::context::Form;

/// A side that takes more of a bin than this is that of a panel or a window, and not of a bar.
pub(super) const WIDE: f64 = 0.15;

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
            self.reading.has_groups |= self.is_answered(Setting::GroupBy);
        } else {
            for column in self.columns.iter().filter(|column| !column.is_ignored) {
                let at = column.place;
                let is_free = !self.reading.uses(at) || self.reading.label == Some(at);
                if is_free
                    && !(self.reading.is_constraint(at) || is_slit && column.name.has(Side))
                    && (self.keeps_apart(column) || self.in_stock(column, false).is_some())
                {
                    self.group_by(column);
                }
            }
        }
        self.settle_blanks();
        self.doubt_spellings();
        self.doubt_unshared_stock();
        Ok(())
    }

    /// The group of each row.
    pub(super) fn row_groups(&self) -> Vec<Vec<String>> {
        let (columns, mut above) = (&self.reading.groups, Vec::new());
        let group = |row: usize| {
            let keys: Vec<_> =
                columns.iter().map(|it| it.key(self.columns[it.place].texts[row])).collect();
            if !columns.iter().zip(&keys).all(|(column, key)| column.continues && key.is_empty()) {
                above = keys;
            }
            above.clone()
        };
        (0..self.size().texts.len()).map(group).collect()
    }

    fn keeps_apart(&self, column: &Column<'_>) -> bool {
        let (name, is_workshop) = (&column.name, self.purpose == Purpose::Workshop);
        let by_values = || names_stock(column, self.size());
        let has_digits = column.all(has_digit);
        let is_switch = is_boolean(column) && !column.is_numeric() && !column.all(is_shape_code);
        let is_other =
            name.any(&[Aside, Price, Weight, Length, Count, Total, Limit, Measure, Extra]);
        let is_stock = name.has(Stock) && !name.has(Place) && name.key != "supplier";
        let names = |text| {
            Mention::of(text, None).names_stock()
                || Senses::of(text).any(&[Material, Profile, Diameter])
        };
        match () {
            () if self.context.form == Form::Records && name.key == "group" => true,
            () if self.purpose == Purpose::Data => false,
            () if column.holds_dates() && (name.key == "finish" || !name.any(OF_STOCK)) => false,
            () if column.title == HEADINGS => !column.texts.contains(&"") && column.all(names),
            () if self.may_be_article(column) => name.has(Number) && self.is_article(column),
            () if name.has(Notes) || self.reading.label == Some(column.place) => false,
            () if is_switch || is_other => false,
            () if name.any(&[Material, Thickness, Diameter, Colour, Profile]) => true,
            () if name.has(Grade) && (is_workshop || (has_digits && !column.is_numeric())) => true,
            () if name.has(Section)
                && is_workshop
                && has_digits
                && !name.has(Place)
                && !is_numbered(column) =>
            {
                true
            }
            () if name.any(&[Grade, Section]) => by_values(),
            () if name.any(&[Side, Size]) || self.is_side_letter(column) => {
                is_workshop && !name.has(Place) && self.is_side_of_bar(column)
            }
            () if is_stock && is_workshop && !(name.is_bare() && column.is_numeric()) => true,
            () if name.has(Code) && name.any(&[Kind, Place, Part]) => false,
            () if name.has(Code) => is_workshop && self.is_article(column) || by_values(),
            () if name.any(&[Kind, Group]) => {
                name.has(Kind) && self.has_shape_codes(column) || by_values()
            }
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
                false
            }
            () => !column.is_numeric() && by_values(),
        }
    }

    /// Whether a part number or a name is a code that rows of several lengths share. One
    /// part has one length, so it is the number of its stock or of its product.
    pub(super) fn may_be_article(&self, column: &Column<'_>) -> bool {
        let name = &column.name;
        let is_part_number =
            self.purpose == Purpose::Workshop && name.has(Part) && name.has(Number);
        (is_part_number
            || name.any(&[Label, Part]) && !name.has(Code) && name.label_rank().is_some())
            && column.all(is_code)
            && varies_within(self.size(), column)
    }

    /// Whether a code is that of the stock, and not of a product: several lengths share it, and
    /// they all have one description.
    fn is_article(&self, code: &Column<'_>) -> bool {
        let label = self.label().filter(|label| label.place != code.place && label.name.has(Label));
        varies_within(self.size(), code) && label.is_some_and(|label| !varies_within(label, code))
    }

    /// Whether a width, a height, or a `Size` beside the length is that of the stock.
    fn is_side_of_bar(&self, column: &Column<'_>) -> bool {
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
        !(is_opening || (is_wide && exceeds_length && !is_in_metres))
            && (is_of_length || !column.is_numeric())
    }

    /// As in `L, W, T`. The letters from `A` on are the legs of a bent bar.
    fn is_side_letter(&self, column: &Column<'_>) -> bool {
        matches!(column.name.key.as_str(), "w" | "t" | "h" | "b" | "d")
            && column.is_numeric()
            && !self.has_legs()
    }

    pub(super) fn has_legs(&self) -> bool {
        self.columns.iter().any(|column| column.name.key == "a")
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

    /// Decides what a row without a group is.
    fn settle_blanks(&mut self) {
        let groups = self.row_groups();
        let is_blank = |keys: &Vec<String>| keys.iter().all(String::is_empty);
        let blanks = groups.iter().filter(|keys| is_blank(keys)).count();
        if self.context.form != Form::Table || blanks == 0 || blanks == groups.len() {
            return;
        }
        // A report names a material once, in the first of its rows.
        let repeats = groups.windows(2).any(|pair| pair[0] == pair[1] && !is_blank(&pair[0]));
        let continues = !repeats && !is_blank(&groups[0]);
        self.reading.groups.iter_mut().for_each(|group| group.continues = continues);
        let (name, rows) =
            (self.columns[self.reading.groups[0].place].shown(), counted(blanks as u64, "row"));
        let taken = if continues { "the value above" } else { "a group of its own" };
        let warning = format!("{name} is blank in {rows}, which was taken as {taken}");
        self.reading.remarks.assume(Assumption::BlankGroups, warning);
    }

    /// Case means nothing in the name of a material, nor a trailing zero in a dimension. In any
    /// other key they may.
    fn doubt_spellings(&mut self) {
        for group in self.reading.groups.iter().filter(|group| !group.is_exact) {
            let (column, mut first) = (&self.columns[group.place], FxHashMap::default());
            let is_dimension = column.unit.is_some()
                || column.name.any(&[Side, Size, Thickness, Diameter])
                || self.is_side_letter(column);
            let has_names = column.name.any(OF_STOCK) || names_stock(column, self.size());
            let differ = |one: &str, other: &str| match one.to_lowercase() == other.to_lowercase() {
                true => one != other && !has_names,
                false => {
                    !is_dimension
                        && [one, other]
                            .iter()
                            .all(|text| text.replace(',', ".").parse::<f64>().is_ok())
                }
            };
            let mut pairs =
                column.filled().map(|text| (*first.entry(group.key(text)).or_insert(text), text));
            if let Some((one, other)) = pairs.find(|(one, other)| differ(one, other)) {
                let (one, other, name) = (quoted(one), quoted(other), column.shown());
                let warning = message!(
                    "took {one} and {other} in {name} as one group: {} keeps them apart",
                    Setting::ExactGroups
                );
                self.reading.remarks.assume(Assumption::Spellings, warning);
            }
        }
    }
}
