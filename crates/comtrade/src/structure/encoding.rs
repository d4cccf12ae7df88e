//! Guesses the encoding of a configuration, which nothing in it states.

use meas_core::Encoding;

/// UTF-8 if `text` is valid as that; else the code page that its bytes above 127 fit.
///
/// In Western languages such bytes are accents, of which three in a row are very rare. In Cyrillic
/// and Chinese they form whole words, and each code page has its letters in ranges of its own.
pub(crate) fn guess(text: &[u8]) -> Encoding {
    let words: Vec<&[u8]> = text.split(u8::is_ascii).filter(|word| !word.is_empty()).collect();
    if str::from_utf8(text).is_ok() || words.iter().all(|word| word.len() < 3) {
        return Encoding::guess(text);
    }
    let bytes = words.concat();
    let nearly_all = |is_letter: fn(u8) -> bool| {
        20 * bytes.iter().filter(|&&byte| is_letter(byte)).count() >= 19 * bytes.len()
    };
    let code_page = if nearly_all(|byte| matches!(byte, 0xc0..|0xa8| 0xb8 | 0xb9)) {
        1251
    } else if words.iter().all(|word| word.len() % 2 == 0) && nearly_all(|byte| byte > 0xa0) {
        936
    } else if nearly_all(|byte| matches!(byte, 0x80..=0xaf | 0xe0..=0xf1 | 0xfc)) {
        866
    } else {
        1252
    };
    Encoding::from_code_page(code_page).unwrap_or(Encoding::WINDOWS_1252)
}
