//! Names as words, whatever their case, their accents and their alphabet.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The Latin letter that a Cyrillic or Greek one looks like, as a small letter or as a capital.
fn latin(c: char) -> char {
    match c {
        'а' | 'α' => 'a',
        'в' | 'β' => 'b',
        'с' => 'c',
        'е' | 'ε' => 'e',
        'н' | 'η' => 'h',
        'і' => 'i',
        'к' => 'k',
        'м' => 'm',
        'о' | 'ο' => 'o',
        'р' => 'p',
        'т' => 't',
        'х' | 'χ' => 'x',
        'у' | 'υ' => 'y',
        _ => c,
    }
}

/// Lower case, with the letters that look Latin made Latin.
pub(crate) fn look_of(text: &str) -> String {
    text.chars()
        .flat_map(char::to_lowercase)
        .map(latin)
        .collect()
}

/// The same without accents.
pub(crate) fn fold(text: &str) -> String {
    text.nfkd()
        .filter(|&c| !is_combining_mark(c))
        .flat_map(char::to_lowercase)
        .map(latin)
        .collect()
}

/// A name without its case, its signs, and any unit in brackets.
pub(crate) fn bare_name(name: &str) -> String {
    let bare = name.split(['(', '[']).next().unwrap_or_default();
    fold(bare).replace(|c: char| !c.is_alphanumeric(), "")
}

/// Splits a name into folded words, at signs, before a capital, and between letters and digits.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.replace("''", "″").replace("п/п", "пп").nfc() {
        match c {
            '°' | 'º' | '˚' if matches!(last, 'N' | 'n') => spaced.push('o'),
            '°' | 'º' | '˚' => spaced += " deg ",
            '\'' | '’' if last == 'м' => {}
            '′' | '\'' | '’' => spaced += " min ",
            '″' | '"' | '”' => spaced += " sec ",
            '№' | '#' => spaced += " no ",
            'σ' => spaced += " sigma ",
            _ if !c.is_alphanumeric() => spaced.push(' '),
            _ => {
                if (last.is_lowercase() && c.is_uppercase()) || last.is_numeric() != c.is_numeric()
                {
                    spaced.push(' ');
                }
                spaced.push(c);
            }
        }
        last = c;
    }
    spaced.split_whitespace().map(fold).collect()
}
