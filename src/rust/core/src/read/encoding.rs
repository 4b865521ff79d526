//! The bytes of a text file: line ends, stray marks, and the code page of what is not UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use std::borrow::Cow;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The text with `\n` line ends, and without zeros, DOS's end-of-file mark or byte-order marks.
/// Files that were pasted together have those in the middle too.
pub fn tidy(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.chunks(64).any(|chunk| chunk.iter().fold(false, |any, byte| any | is_suspect(byte))) {
        return Cow::Borrowed(text);
    }
    let mut tidied = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.iter().position(is_suspect) {
        tidied.extend_from_slice(&rest[..at]);
        rest = &rest[at..];
        let mut taken = 1;
        match rest[0] {
            b'\r' => {
                taken = rest.iter().take_while(|&&byte| byte == b'\r').count();
                if rest.get(taken) != Some(&b'\n') {
                    tidied.resize(tidied.len() + taken, b'\n');
                }
            }
            0xef if rest.starts_with(BYTE_ORDER_MARK) => taken = BYTE_ORDER_MARK.len(),
            0xef => tidied.push(0xef),
            _ => {}
        }
        rest = &rest[taken..];
    }
    tidied.extend_from_slice(rest);
    Cow::Owned(tidied)
}

fn is_suspect(byte: &u8) -> bool {
    matches!(byte, 0 | b'\r' | 0x1a | 0xef)
}

/// The likeliest code page, by chardetng, under its name in the WHATWG Encoding Standard.
pub fn guess_encoding(text: &[u8]) -> &'static str {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(text, true);
    let guess = |country| detector.guess(country, Utf8Detection::Deny).name();
    // A few Korean words also spell capitals in ISO-8859-5, in which no spreadsheet saves.
    match guess(None) {
        "ISO-8859-5" => guess(Some(b"kr")),
        name => name,
    }
}
