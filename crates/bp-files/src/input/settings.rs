//! All of a job but its items, from the options or from the file, and in whichever units.

use bp_job::number::DecimalMark;
use bp_job::number::parse::{Fault, Written, whole};
use bp_job::problem::conflict;
use bp_job::wording::quoted;
use bp_job::{InputError, Setting, Unit, message};

use super::ReadOptions;
use super::remarks::Remarks;
use super::values::{StockRow, bin_length, is_unlimited, length, whole_number};

#[derive(Default)]
pub(super) struct Settings {
    pub capacity: Option<Written>,
    pub stocks: Vec<StockRow>,
    pub bins: Option<u64>,
    pub equal_counts: bool,
    pub bins_multiple: Option<u64>,
    pub kerf: Option<Written>,
    pub trim: Option<Written>,
    pub end_trim: Option<Written>,
    pub max_items: Option<u64>,
    pub min_offcut: Option<Written>,
    pub unit: Option<Unit>,
}

impl Settings {
    pub fn from_options(options: &ReadOptions, remarks: &mut Remarks) -> Result<Self, InputError> {
        if options.capacity.is_some()
            && (!options.stocks.is_empty() || options.stock_file.is_some())
        {
            return Err(InputError::new("give either a capacity or stocks, not both"));
        }
        let has_lengths = options.capacity.is_some()
            || !options.stocks.is_empty()
            || options.stock_file.is_some();
        if options.bins.is_some() && has_lengths {
            return Err(conflict(
                Setting::Bins,
                message!("{} or {}", Setting::Capacity, Setting::Stock),
            ));
        }
        let mark = options.decimal;
        let lengths = options.stocks.iter().filter_map(|stock| stock.split(':').next());
        for text in lengths.chain(options.capacity.as_deref()).filter(|_| mark.is_none()) {
            doubt_commas(text, remarks)?;
        }
        let optional = |what, text: &Option<String>| {
            text.as_deref().map(|text| length(what, text, mark)).transpose()
        };
        Ok(Self {
            capacity: options.capacity.as_deref().map(|c| bin_length(c, mark)).transpose()?,
            stocks: options.stocks.iter().map(|s| stock(s, mark)).collect::<Result<_, _>>()?,
            bins: options.bins,
            equal_counts: options.equal_counts,
            bins_multiple: options.bins_multiple,
            kerf: optional("kerf", &options.kerf)?,
            trim: optional("trim", &options.trim)?,
            end_trim: optional("end trim", &options.end_trim)?,
            max_items: options.max_items,
            min_offcut: optional("shortest offcut", &options.min_offcut)?,
            unit: None,
        })
    }

    /// Only a capacity.
    pub fn with_capacity(capacity: Written) -> Self {
        Self { capacity: Some(capacity), ..Self::default() }
    }

    /// The longest bin.
    pub fn longest(&self) -> Option<Written> {
        let lengths = self.capacity.iter().chain(self.stocks.iter().map(|stock| &stock.length));
        lengths.copied().max_by_key(|length| length.value_in(length.unit.map(Unit::base)))
    }

    /// These settings, with `other`'s where they have none.
    pub fn or(self, other: Self) -> Self {
        let (capacity, stocks, bins) = match self.longest().is_some() || self.bins.is_some() {
            true => (self.capacity, self.stocks, self.bins),
            false => (other.capacity, other.stocks, other.bins),
        };
        Self {
            capacity,
            stocks,
            bins,
            equal_counts: self.equal_counts || other.equal_counts,
            bins_multiple: self.bins_multiple.or(other.bins_multiple),
            kerf: self.kerf.or(other.kerf),
            trim: self.trim.or(other.trim),
            end_trim: self.end_trim.or(other.end_trim),
            max_items: self.max_items.or(other.max_items),
            min_offcut: self.min_offcut.or(other.min_offcut),
            unit: self.unit.or(other.unit),
        }
    }
}

/// Asks or warns if the length `text` may be a list, as `96,120,144` and `2400,3000` are.
fn doubt_commas(text: &str, remarks: &mut Remarks) -> Result<(), InputError> {
    /// The lengths in one rack differ by less than this factor.
    const SPREAD: u64 = 20;
    let figures = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let length = |part: &str| whole(part.trim()).filter(|&n| n > 7 && !part.starts_with('0'));
    let Some(parts) = figures.split(',').map(length).collect::<Option<Vec<_>>>() else {
        return Ok(());
    };
    let range = parts.iter().min().zip(parts.iter().max());
    if parts.len() < 2 || range.is_none_or(|(least, most)| most / least >= SPREAD) {
        return Ok(());
    }
    let doubt = message!(
        "{} may be several lengths: give {} once for each, or {} to read one number",
        quoted(text),
        Setting::Stock,
        Setting::Decimal.with(if parts.len() > 2 { "point" } else { "comma" })
    );
    if parts.len() > 2 {
        return Err(InputError::new(doubt));
    }
    remarks.warn(doubt);
    Ok(())
}

fn stock(text: &str, mark: Option<DecimalMark>) -> Result<StockRow, InputError> {
    let read = || {
        let mut parts = text.split(':').map(str::trim);
        let [size, cost, quantity] = [(); 3].map(|()| parts.next().unwrap_or(""));
        if parts.next().is_some() {
            return Err(InputError::new("expected LENGTH[:COST[:QUANTITY]]"));
        }
        let cost = (!cost.is_empty()).then(|| match length("cost", cost, mark)? {
            Written { value, unit: None, .. } => Ok(value),
            _ => Err(Fault::NotANumber.about("cost", cost)),
        });
        let quantity = (!is_unlimited(quantity))
            .then(|| whole_number("quantity", quantity, length("quantity", quantity, mark)?));
        let (cost, quantity) = (cost.transpose()?, quantity.transpose()?);
        Ok(StockRow { length: bin_length(size, mark)?, cost, quantity, ..StockRow::default() })
    };
    read().map_err(|error| InputError::new(message!("the stock {}: {}", quoted(text), error)))
}
