//! Errors, warnings and notes, which each front end puts in its own words.

mod draft;
mod mention;

pub use draft::Draft;
pub use mention::Mention;

use std::fmt;
use std::ops::Range;

use crate::Setting;
use crate::wording::group_name;

/// Text for the user, with typed mentions of the settings that it is about.
///
/// It displays in the words of the command. The user's own text is never taken for a mention.
///
/// ```
/// # use bp_job as bp_driver;
/// use bp_driver::{Problem, Setting};
///
/// let mut problem = Problem::new(10);
/// problem.equal_counts = true;
/// # let error = problem.check_settings().unwrap_err();
/// // `solve` refuses this job with an `InputError`.
/// let message = error.to_message();
/// assert_eq!(message.to_string(), "`--equal-counts` needs `--bins`");
/// assert_eq!(message.render(|it| it.setting().name().into()), "equal-counts needs bins");
/// assert!(message.mentions().any(|it| it.setting() == Setting::Bins));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// In order, each with the bytes of `text` that spell it.
    mentions: Vec<(Range<usize>, Mention)>,
}

/// A stretch of a [`Message`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Segment<'a> {
    /// Words that are the same in every front end.
    Text(&'a str),
    /// A setting.
    Mention(&'a Mention),
}

/// Messages beside their text, which can so be lent as a slice.
#[derive(Clone, Debug, Default)]
pub struct Messages {
    typed: Vec<Message>,
    texts: Vec<String>,
}

impl Message {
    /// The words of the command.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The settings that it names, in order.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().map(|(_, mention)| mention)
    }

    /// Its text and its mentions, in order.
    pub fn segments(&self) -> impl Iterator<Item = Segment<'_>> {
        let (mut segments, mut end) = (Vec::new(), 0);
        for (place, mention) in &self.mentions {
            segments.push(Segment::Text(&self.text[end..place.start]));
            segments.push(Segment::Mention(mention));
            end = place.end;
        }
        segments.push(Segment::Text(&self.text[end..]));
        segments.into_iter().filter(|segment| *segment != Segment::Text(""))
    }

    /// The message with each mention as `spell` writes it, quotation marks included.
    pub fn render(&self, mut spell: impl FnMut(&Mention) -> String) -> String {
        let words = self.segments().map(|segment| match segment {
            Segment::Text(text) => text.to_owned(),
            Segment::Mention(mention) => spell(mention),
        });
        words.collect()
    }

    /// Says which group it is about.
    #[doc(hidden)]
    pub fn in_group(self, name: &str) -> Self {
        crate::message!("in the group {}, {}", group_name(name), self)
    }

    fn append(&mut self, other: &Self) {
        let shift = self.text.len();
        self.text.push_str(&other.text);
        for (place, mention) in &other.mentions {
            self.mentions.push((place.start + shift..place.end + shift, mention.clone()));
        }
    }
}

impl Messages {
    /// The messages.
    pub fn typed(&self) -> &[Message] {
        &self.typed
    }

    /// The same in the words of the command.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }
}

impl From<Vec<Message>> for Messages {
    fn from(typed: Vec<Message>) -> Self {
        Self { texts: typed.iter().map(Message::to_string).collect(), typed }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, mentions: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&String> for Message {
    fn from(text: &String) -> Self {
        text.clone().into()
    }
}

impl From<&Self> for Message {
    fn from(message: &Self) -> Self {
        message.clone()
    }
}

impl From<Mention> for Message {
    fn from(mention: Mention) -> Self {
        let text = mention.to_string();
        Self { mentions: vec![(0..text.len(), mention)], text }
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Mention::new(setting, None).into()
    }
}
