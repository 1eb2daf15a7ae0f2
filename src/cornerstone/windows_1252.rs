//! Windows-1252 as .NET writes it: a character that the code page lacks becomes its "best fit".

use std::{collections::HashMap, sync::LazyLock};

use encoding_rs::WINDOWS_1252;

/// Each character with those that are written as it, besides its full-width form.
#[rustfmt::skip]
const BEST_FITS: &[(char, &str)] = &[
    (' ', "\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{3000}"), ('!', "ǃ"),
    ('"', "ʺ\u{30E}"), ('%', "\u{66A}"), ('\'', "ʹʼˈ′"), ('(', "⌠"), (')', "⌡"), ('*', "∗"),
    ('+', "┌┐└┘├┼╒╓╔╕╖╗╘╙╚╛╜╝╪╫╬"), ('-', "‐‑−─┬┴═╤╥╦╧╨╩"), ('/', "⁄∕"), ('0', "₀"), ('1', "₁"),
    ('2', "₂"), ('3', "₃"), ('4', "⁴₄"), ('5', "⁵₅"), ('6', "⁶₆"), ('7', "⁷₇"), ('8', "⁸₈∞"),
    ('9', "₉"), (':', "։∶"), (';', "\u{37E}"), ('<', "\u{2329}〈"), ('=', "‗≡≤≥"),
    ('>', "\u{232A}〉"), ('A', "ĀĂĄǍǞ"), ('B', "ℬ"), ('C', "ĆĈĊČℂℭ"), ('D', "Ď"),
    ('E', "ĒĔĖĘĚℇℰ"), ('F', "Φℱ"), ('G', "ĜĞĠĢǤǦΓ"), ('H', "ĤĦℋℌℍ"), ('I', "ĨĪĬĮİƗǏℐℑ"),
    ('J', "Ĵ"), ('K', "ĶǨ\u{212A}"), ('L', "ĹĻĽŁℒ"), ('M', "ℳ"), ('N', "ŃŅŇℕ"),
    ('O', "ŌŎŐƟƠǑǪǬΩ"), ('P', "₧℘ℙ"), ('Q', "ℚ"), ('R', "ŔŖŘℛℜℝ"), ('S', "ŚŜŞΣ"), ('T', "ŢŤŦƮΘ"),
    ('U', "ŨŪŬŮŰŲƯǓǕǗǙǛ"), ('W', "Ŵ"), ('Y', "Ŷ"), ('Z', "ŹŻℤℨ"), ('[', "〚"), ('\\', "∖"),
    (']', "〛"), ('^', "˄\u{302}⌃"), ('_', "ˍ\u{331}\u{332}▄"), ('`', "ˋ\u{300}‵"),
    ('a', "āăąǎǟα"), ('b', "ƀ"), ('c', "ćĉċč"), ('d', "ďđδ"), ('e', "ēĕėęěε℮ℯ"), ('f', "φ"),
    ('g', "ĝğġģǥǧɡℊ"), ('h', "ĥħһℎ"), ('i', "ĩīĭįıǐ"), ('j', "ĵǰ"), ('k', "ķǩ"), ('l', "ĺļľłƚℓ"),
    ('n', "ńņňⁿ∩"), ('o', "ōŏőơǒǫǭℴ"), ('p', "π"), ('r', "ŕŗř"), ('s', "śŝşσ"), ('t', "ţťŧƫτ"),
    ('u', "ũūŭůűųưǔǖǘǚǜ"), ('v', "√"), ('w', "ŵ"), ('y', "ŷ"), ('z', "źżƶ"), ('|', "ǀ∣❘"),
    ('~', "\u{303}∼"), ('¢', "₡"), ('£', "₤"), ('¤', "☼"), ('¦', "⌂│┤║╞╟╠╡╢╣█▌▐░▒▓■"),
    ('¨', "\u{308}"), ('«', "≪《"), ('¬', "⌐"), ('¯', "ˉ\u{304}\u{305}▀"), ('°', "˚\u{30A}⁰∘"),
    ('±', "∓"), ('´', "ˊ\u{301}"), ('µ', "μ"), ('·', "․∙⋅・"), ('¸', "\u{327}"), ('»', "≫》"),
    ('Å', "\u{212B}"), ('Ð', "ĐƉ"), ('Ø', "∅"), ('ß', "β"), ('ƒ', "Ƒ"), ('˜', "≈"),
];

const FULL_WIDTH_OFFSET: u32 = 0xFEE0;

static BYTES: LazyLock<HashMap<char, u8>> = LazyLock::new(|| {
    let all: Vec<_> = (0..=u8::MAX).collect();
    let own: HashMap<_, _> = decode(&all).chars().zip(0..=u8::MAX).collect();
    let full_width = (b'!'..=b'~')
        .filter_map(|byte| Some((char::from_u32(u32::from(byte) + FULL_WIDTH_OFFSET)?, byte)));
    let fitted = BEST_FITS
        .iter()
        .flat_map(|(fit, others)| others.chars().filter_map(|other| Some((other, *own.get(fit)?))));
    fitted.chain(full_width).chain(own.clone()).collect()
});

/// `None` if nothing fits.
pub fn byte(character: char) -> Option<u8> {
    BYTES.get(&character).copied()
}

pub fn decode(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}
