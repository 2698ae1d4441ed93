//! What a row of names says by itself, which is how a header is told from other rows.

use super::name::{Name, place};
use super::words::Sense;
use crate::input::context::{Context, Role};

/// The likeliest place of each role. The values may yet overrule it.
#[derive(Clone, Debug, Default)]
pub(in crate::input) struct Header {
    /// The names as written. There are none without a header.
    pub names: Vec<String>,
    pub size: Option<usize>,
    pub count: Option<usize>,
    pub label: Option<usize>,
    pub cost: Option<usize>,
    /// No name claims the sizes, so the roles go by the order of the columns.
    pub is_by_position: bool,
}

impl Header {
    /// Assigns the columns that the options name, and then those with a usual name.
    pub fn new(names: Vec<String>, context: Context<'_>) -> Self {
        fn best<R: Ord>(
            names: &[Name],
            taken: &[Option<usize>],
            rank: impl Fn(&Name) -> Option<R>,
        ) -> Option<usize> {
            let free = names.iter().enumerate().filter(|(at, _)| !taken.contains(&Some(*at)));
            free.filter_map(|(at, name)| Some((rank(name)?, at))).min().map(|(_, at)| at)
        }
        let mut parsed: Vec<Name> = names.iter().map(|name| Name::new(name)).collect();
        for at in context.ignored(&names).into_iter().filter(|&at| at < names.len()) {
            parsed[at] = Name::default();
        }
        let (options, role) = (context.options, context.role);
        let given = |option: &Option<String>| {
            let wanted = option.as_deref()?;
            place(wanted, &names).or_else(|| place(wanted.split_once('*')?.1.trim(), &names))
        };
        let (mut size, mut count) = (given(&options.size_column), given(&options.count_column));
        let mut label = given(&options.label_column);
        if options.size_column.is_none() {
            size = best(&parsed, &[count, label], |name| name.size_claim(role));
        }
        if options.count_column.is_none() {
            count = best(&parsed, &[size, label], |name| name.count_claim(role));
        }
        if options.label_column.is_none() {
            label = best(&parsed, &[size, count], Name::label_rank);
        }
        let is_cost = |name: &Name| (role == Role::Stocks && name.has(Sense::Price)).then_some(());
        let cost = best(&parsed, &[size, count, label], is_cost);
        Self { names, size, count, label, cost, is_by_position: false }
    }

    /// How many columns have a role.
    pub fn roles(&self) -> usize {
        [self.size, self.count, self.label, self.cost].into_iter().flatten().count()
    }

    /// Whether the column at `place` has a role.
    pub fn uses(&self, place: usize) -> bool {
        [self.size, self.count, self.label, self.cost].contains(&Some(place))
    }

    /// The columns whose names claim the sizes, however weakly.
    pub fn size_claims(&self, context: Context<'_>) -> impl Iterator<Item = usize> {
        let is_open = context.options.size_column.is_none();
        let claims = move |at: &usize| {
            is_open && Name::new(&self.names[*at]).size_claim(context.role).is_some()
        };
        self.size.into_iter().chain((0..self.names.len()).filter(claims))
    }

    /// Whether the name at `place` says that its numbers are neither sizes nor counts.
    pub fn rules_out(&self, place: usize) -> bool {
        use Sense::*;
        let senses =
            [Aside, Index, Price, Diameter, Thickness, Grade, Code, Profile, Material, Colour];
        self.names.get(place).is_some_and(|name| Name::new(name).any(&senses))
    }
}
