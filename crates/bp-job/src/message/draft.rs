//! Writing a [`Message`] with a format string.

use std::cell::RefCell;
use std::fmt::{self, Write};

use super::Message;

/// Like `format!`, but gives a [`Message`].
///
/// Each `{}` takes whatever converts into one: a `Setting`, a `Mention`, a string or another
/// message. A captured `{name}` is plain text, so a message there would lose its mentions.
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($format:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::Draft::default();
        draft.write(format_args!($format $(, draft.part($part))*));
        draft.finish()
    }};
}

/// A message while `message!` writes it. The formatter visits text and arguments in order, so an
/// argument can add itself, mentions and all, when its turn comes.
#[derive(Default)]
pub struct Draft(RefCell<Message>);

struct Text<'a>(&'a Draft);

impl Draft {
    /// Adds `arguments`.
    pub fn write(&self, arguments: fmt::Arguments<'_>) {
        Text(self).write_fmt(arguments).expect("writing to a string does not fail");
    }

    /// An argument that adds `part` to this draft in place of displaying it.
    pub fn part(&self, part: impl Into<Message>) -> impl fmt::Display {
        let part = part.into();
        fmt::from_fn(move |_| {
            self.0.borrow_mut().append(&part);
            Ok(())
        })
    }

    /// All that was written.
    pub fn finish(self) -> Message {
        self.0.into_inner()
    }
}

impl Write for Text<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.0.borrow_mut().text.push_str(text);
        Ok(())
    }
}
