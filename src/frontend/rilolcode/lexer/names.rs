//! Characters by their Unicode names.

use std::ops::RangeInclusive;

/// The characters that Unicode 17 names by rule, and `unicode_names2` does not know.
const TANGUT_IDEOGRAPHS: [RangeInclusive<char>; 2] =
    ['\u{17000}'..='\u{187FF}', '\u{18D00}'..='\u{18D1E}'];

/// The character with this name or alias, in any letter case.
pub fn character(name: &str) -> Option<char> {
    // Every name starts with a letter, and the look-up panics on some that do not.
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return None;
    }
    let name =
        name.to_ascii_uppercase().replace("CJKV UNIFIED IDEOGRAM 0X", "CJK UNIFIED IDEOGRAPH-");
    unicode_names2::character(&name).or_else(|| tangut_ideograph(&name))
}

fn tangut_ideograph(name: &str) -> Option<char> {
    // As in other names, what separates the words does not matter.
    let name = name.replace([' ', '_', '-'], "");
    let digits = name.strip_prefix("TANGUTIDEOGRAPH")?;
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    let has_name = TANGUT_IDEOGRAPHS.iter().any(|range| range.contains(&character));
    (has_name && digits == format!("{:X}", u32::from(character))).then_some(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_family_of_derived_names_is_known_to_its_ends() {
        let families: [(&str, &[[u32; 2]]); 6] = [
            ("CJK unified ideograph", &[[0x3400, 0x4DBF], [0x20000, 0x2A6DF], [0x30000, 0x3134A]]),
            ("CJK compatibility ideograph", &[[0xF900, 0xFA6D], [0x2F800, 0x2FA1D]]),
            ("Egyptian hieroglyph", &[[0x13460, 0x143FA]]),
            ("Khitan small script character", &[[0x18B00, 0x18CD5], [0x18CFF, 0x18CFF]]),
            ("Nushu character", &[[0x1B170, 0x1B2FB]]),
            ("Tangut ideograph", &[[0x17000, 0x187FF], [0x18D00, 0x18D1E]]),
        ];
        for (family, ranges) in families {
            let named = |code: u32| character(&format!("{family}-{code:x}")).map(u32::from);
            for &[first, last] in ranges {
                assert_eq!(
                    (first..=last).find(|&code| named(code) != Some(code)),
                    None,
                    "{family}"
                );
                assert_eq!([named(first - 1), named(last + 1)], [None; 2], "{family}");
            }
        }
    }

    #[test]
    fn a_derived_name_has_only_its_digits() {
        for code in ["", "+17000", "017000", "0x17000", "17000 B"] {
            assert_eq!(character(&format!("TANGUT IDEOGRAPH-{code}")), None, "{code}");
        }
    }
}
