//! Matching names as people type them.

fn folded(name: &str) -> impl Iterator<Item = char> {
    name.trim()
        .chars()
        .flat_map(char::to_lowercase)
        .map(|c| if c == '-' || c.is_whitespace() { '_' } else { c })
}

/// Whether two names differ only in letter case, or in spaces and hyphens for underscores.
#[inline]
pub(crate) fn alike(a: &str, b: &str) -> bool {
    // Most names that are compared differ in their first letters.
    let initial =
        |name: &str| name.bytes().next().filter(u8::is_ascii_alphabetic).map(|letter| letter | 0x20);
    initial(a).zip(initial(b)).is_none_or(|(a, b)| a == b) && (a == b || fold_alike(a, b))
}

fn fold_alike(a: &str, b: &str) -> bool {
    if !(a.is_ascii() && b.is_ascii()) {
        return folded(a).eq(folded(b));
    }
    let fold = |c: u8| if c == b'-' || c.is_ascii_whitespace() { b'_' } else { c.to_ascii_lowercase() };
    let (a, b) = (a.trim_ascii(), b.trim_ascii());
    a.len() == b.len() && a.bytes().map(fold).eq(b.bytes().map(fold))
}

/// The form that all names [`alike`] share.
pub(crate) fn canonical(name: &str) -> String {
    folded(name).collect()
}

/// The place of the item called `name`. The exact spelling wins, so that `D` and `d` can both exist.
pub(crate) fn position<T>(items: &[T], name: &str, name_of: impl Fn(&T) -> &str) -> Option<usize> {
    let exact = items.iter().position(|item| name_of(item) == name);
    exact.or_else(|| items.iter().position(|item| alike(name_of(item), name)))
}

/// Names longer than this are not compared letter by letter, nor quoted in full.
const LONG_NAME: usize = 80;

/// The known name that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let name = canonical(name);
    let length = name.chars().count();
    if length > LONG_NAME {
        return None;
    }
    let most_edits = length.div_ceil(3);
    let close = |other: &&&str| other.chars().count().abs_diff(length) <= most_edits;
    let edits = |other: &&'a str| (strsim::osa_distance(&name, &canonical(other)), *other);
    let misspelt = known.iter().filter(close).map(edits).filter(|(n, _)| *n <= most_edits && *n < length);
    let abbreviated = || known.iter().copied().find(|other| length >= 3 && other.starts_with(&name));
    misspelt.min_by_key(|(n, _)| *n).map(|(_, other)| other).or_else(abbreviated)
}

/// The text, cut to a length that suits a message.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONG_NAME) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first few names in backticks, with the number left out.
pub(crate) fn listed<S: AsRef<str>>(names: &[S]) -> String {
    const MOST: usize = 8;
    let shown: Vec<String> = names.iter().take(MOST).map(|name| format!("`{}`", name.as_ref())).collect();
    match names.len().saturating_sub(MOST) {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}
