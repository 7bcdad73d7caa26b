//! The plain characters that word processors, web pages and East Asian keyboards put others for.

use std::borrow::Cow;

/// The character that `c` stands for in a formula or a number.
pub fn plain(c: char) -> char {
    let moved = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c);
    match c {
        _ if c.is_ascii() => c,
        '−' | '–' | '—' | '‐' | '‑' | '‒' | '﹣' => '-',
        '×' | '·' | '⋅' | '∗' | '∙' => '*',
        '÷' | '⁄' | '∕' => '/',
        'ˆ' => '^',
        // Invisible marks of joining and of the direction of writing, which come along with copied text.
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}' => ' ',
        _ if c.is_whitespace() => ' ',
        // Full-width forms, and mathematical italics.
        '！'..='～' => moved('！', '!'),
        '𝑎'..='𝑧' => moved('𝑎', 'a'),
        _ => c,
    }
}

/// The same for each character of a text, which keeps its line and its column.
pub fn plain_text(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.chars().map(plain).collect() }
}
