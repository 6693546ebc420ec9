//! Escapes arbitrary text for LaTeX.

use crate::text::sanitize_text;

/// Defines the macro that wraps a character outside Latin-1. pdfLaTeX fails on a character that its
/// fonts lack, so the macro prints the code point instead.
pub(super) const FALLBACK_MACRO: &str = r"% A character that pdfLaTeX has no font for is printed as its code. XeLaTeX and LuaLaTeX take any.
\ifdefined\evotspchar\else\protected\def\evotspchar#1#2{\ifdefined\Umathcode#1\else
  \ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}\fi
";

/// A longer word may be broken anywhere, since TeX would let it run into the margin.
pub(super) const MAX_WORD_LENGTH: usize = 20;

/// Greek letters are common in the names of algorithms, and every LaTeX has them as symbols.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu \
    νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta \
    ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";

pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for (index, word) in sanitize_text(text).split(' ').enumerate() {
        if index > 0 {
            // Keep a per cent sign on the line of its number.
            escaped.push(if word.starts_with('%') { '~' } else { ' ' });
        }
        let is_long = estimate_printed_length(word) > MAX_WORD_LENGTH;
        let mut previous = None;
        for c in word.chars() {
            if is_long && previous.is_some() {
                escaped += r"\hskip0pt plus.3pt{}";
            } else if previous == Some(c) && "-',".contains(c) {
                // Prevent a ligature that would form a dash or a quotation mark.
                escaped += r"\kern0pt{}";
            }
            push_escaped(&mut escaped, c);
            previous = Some(c);
        }
    }
    escaped
}

fn push_escaped(escaped: &mut String, c: char) {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
        // At the start of a row, these would be arguments to the line break before it.
        '[' | ']' | '*' => escaped.extend(['{', c, '}']),
        '\\' => *escaped += r"\textbackslash{}",
        '^' => *escaped += r"\textasciicircum{}",
        '~' => *escaped += r"\textasciitilde{}",
        '<' => *escaped += r"\textless{}",
        '>' => *escaped += r"\textgreater{}",
        '|' => *escaped += r"\textbar{}",
        '"' => *escaped += r"\textquotedbl{}",
        '`' => *escaped += r"\textasciigrave{}",
        '\u{a0}' => escaped.push('~'),
        '\u{fffd}' => escaped.push('?'),
        c if is_in_every_font(c) => escaped.push(c),
        c => match find_greek_macro(c) {
            Some(name) => *escaped += &format!(r"\ensuremath{{\{name}}}"),
            None => *escaped += &format!(r"\evotspchar{{{c}}}{{{:04X}}}", u32::from(c)),
        },
    }
}

fn is_in_every_font(c: char) -> bool {
    c <= 'ÿ' || "–—…†‡".contains(c)
}

fn find_greek_macro(c: char) -> Option<&'static str> {
    GREEK.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// Returns an upper bound on the number of characters that pdfLaTeX prints for `text`.
pub(super) fn estimate_printed_length(text: &str) -> usize {
    text.chars().map(|c| if may_print_as_code(c) { "[U+1234]".len() } else { 1 }).sum()
}

/// Returns whether pdfLaTeX may print `c` as its code point. Its fonts cover almost all of Latin
/// Extended-A.
pub(super) fn may_print_as_code(c: char) -> bool {
    !is_in_every_font(c) && c > 'ž' && c != '\u{fffd}' && find_greek_macro(c).is_none()
}
