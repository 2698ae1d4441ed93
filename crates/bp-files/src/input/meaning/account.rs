//! Each column without a role gets a reason why it cannot matter, or else a warning.
//!
//! The warning says what the column is likeliest to be. The option for that answers it, and so does
//! `--ignore-column`.

use bp_job::wording::quoted;
use bp_job::{InputError, Setting, message};

use super::column::Column;
use super::evidence::{clash, clash_of_mentions, has_digit};
use super::materials::Mention;
use super::suspicion::Suspicion;
use super::words::Sense::*;
use super::{Decision, Purpose};
use crate::input::context::Role;
use crate::input::spelling::key;

/// Why a column cannot matter, if that is known.
pub(super) type Reason = Option<&'static str>;

/// Reading words is slow, so only labels are searched for materials in more rows than this.
const SEARCHED: usize = 1000;

impl Decision<'_> {
    /// The reason of each column.
    pub(super) fn account(&mut self) -> Result<Vec<Reason>, InputError> {
        let groups = self.row_groups();
        if self.context.role == Role::Items && !self.is_answered(Setting::CountColumn) {
            self.ask_for_count()?;
        }
        let mut reasons = Vec::new();
        for column in self.columns {
            let at = column.place;
            let is_label = self.reading.usual_label == Some(at)
                && self.reading.groups.iter().all(|it| it.place != at);
            let verdict = match () {
                () if column.is_ignored => Ok("an option says to ignore it"),
                () if column.is_empty() => Ok("it is empty"),
                () if self.reading.is_constraint(at) => {
                    Ok("it is a constraint that is switched off")
                }
                () if is_label => self.weigh_label(column, &groups),
                () if self.reading.uses(at) || self.doubted.contains(&at) => {
                    reasons.push(None);
                    continue;
                }
                () if self.context.role == Role::Stocks => self.weigh_in_stock(column),
                () => self.weigh(column, &groups),
            };
            reasons.push(match verdict {
                Ok(reason) => Some(reason),
                Err(doubt) if self.is_answered(doubt.setting) => {
                    Some("the options choose other columns")
                }
                Err(Suspicion { warning, .. }) => {
                    let is_stock = self.context.role == Role::Stocks;
                    let name = if is_stock { column.title.to_owned() } else { self.option(column) };
                    // Ignoring the label would take it out of the plan.
                    self.warn(match Setting::IgnoreColumn.with(&name) {
                        _ if name.is_empty() || is_label => warning,
                        ignore => message!("{}; {} says that it does not matter", warning, ignore),
                    });
                    None
                }
            });
        }
        Ok(reasons)
    }

    /// Whether the user has given `setting`. A layout that merely found it answers nothing.
    pub(super) fn is_answered(&self, setting: Setting) -> bool {
        let options = self.context.options;
        let given = match setting {
            Setting::SizeColumn => &options.size_column,
            Setting::CountColumn | Setting::QuantityColumn => &options.count_column,
            Setting::SwitchColumn => &options.switch_column,
            Setting::CostColumn => &options.cost_column,
            Setting::GroupBy => &options.group_by,
            Setting::Unit => &options.unit,
            Setting::Kerf => &options.kerf,
            Setting::Trim => &options.trim,
            _ => &None,
        };
        given.is_some() && !self.context.layout.is_some_and(|layout| layout.has_found(setting))
    }

    fn weigh(
        &self,
        column: &Column<'_>,
        groups: &[Vec<String>],
    ) -> Result<&'static str, Suspicion> {
        self.suspect(column).map_or(Ok(()), Err)?;
        if self.purpose == Purpose::Data && !column.name.has(Material) {
            return Ok("it describes the rows of a data set");
        } else if let Some(rows) = self.materials_in(column, groups) {
            return Err(self.may_part(column, rows));
        }
        let (name, option) = (column.shown(), self.option(column));
        self.harmless(column, groups).ok_or_else(|| {
            match (clash(groups, |row| format!("={}", key(column.texts[row], None))), self.count()) {
                (_, None) if column.name.has(Weight) => Suspicion {
                    setting: Setting::CountColumn,
                    warning: message!("took each row as one piece, but {name} may say how much is needed: add a column of counts"),
                },
                (Some(rows), _) => self.may_part(column, rows),
                (None, count) => {
                    let factors = count.map(|count| self.option(count)).into_iter().chain([option]);
                    let product = Setting::CountColumn.with(factors.collect::<Vec<_>>().join("*"));
                    let warning = message!("did not use {name}, which may multiply the counts: {} does that", product);
                    Suspicion { setting: Setting::CountColumn, warning }
                }
            }
        })
    }

    /// A label may name materials, and so may a column that is the label only by its place.
    fn weigh_label(
        &self,
        column: &Column<'_>,
        groups: &[Vec<String>],
    ) -> Result<&'static str, Suspicion> {
        let is_guess = column.name.label_rank().is_none()
            && !column.title.is_empty()
            && self.context.options.label_column.is_none()
            && (column.is_categorical() || column.filled().any(has_digit));
        let is_open =
            (is_guess || self.may_be_article(column)) && self.harmless(column, groups).is_none();
        let rows = || match is_open {
            true => clash(groups, |row| key(column.texts[row], None)),
            false => self.materials_in(column, groups),
        };
        let is_list = self.context.role == Role::Items && self.purpose != Purpose::Data;
        is_list
            .then(rows)
            .flatten()
            .map_or(Ok("it names the rows"), |rows| Err(self.may_part(column, rows)))
    }

    /// Two rows of one group whose texts mention different materials.
    fn materials_in(&self, column: &Column<'_>, groups: &[Vec<String>]) -> Option<[usize; 2]> {
        let is_label = self.reading.usual_label == Some(column.place);
        let groups = &groups[..if is_label { groups.len() } else { groups.len().min(SEARCHED) }];
        // A note may mention any material, unless most say nothing else.
        let is_prose = || {
            let mentions = column.filled().take(groups.len()).map(|text| Mention::of(text, None));
            mentions.filter(|it| it.is_pure && it.names_stock()).count() * 2 <= groups.len()
        };
        let is_other =
            column.is_numeric() || column.name.any(&[Aside, Price, Weight, Length, Total, Side]);
        if !is_label && (is_other || column.name.has(Notes) && is_prose()) {
            return None;
        }
        clash_of_mentions(groups, |row| Mention::of(column.texts[row], self.size().values[row]))
    }

    /// `rows` are of one group, and differ in `column`.
    fn may_part(&self, column: &Column<'_>, rows: [usize; 2]) -> Suspicion {
        let [first, second] = rows.map(|row| {
            if column.texts[row].is_empty() { "a blank".into() } else { quoted(column.texts[row]) }
        });
        let mut warning = message!(
            "{first} and {second} in {} may be different materials, but may share a bin here: {} \
             keeps them apart",
            column.shown(),
            self.with_group(column)
        );
        if self.reading.usual_label == Some(column.place) {
            let same = if self.reading.groups.is_empty() {
                "none".into()
            } else {
                self.grouped().join(",")
            };
            warning = message!("{}, and {} confirms this", warning, Setting::GroupBy.with(same));
        }
        Suspicion { setting: Setting::GroupBy, warning }
    }

    fn grouped(&self) -> Vec<String> {
        self.reading.groups.iter().map(|group| self.option(&self.columns[group.place])).collect()
    }

    pub(super) fn with_group(&self, column: &Column<'_>) -> bp_job::Mention {
        Setting::GroupBy.with([self.grouped(), vec![self.option(column)]].concat().join(","))
    }
}
