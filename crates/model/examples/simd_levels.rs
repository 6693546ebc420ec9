//! Prints each value of `EVOTSP_SIMD` and whether this processor supports it: `avx2 yes`.

use evotsp_model::Simd;

fn main() {
    for name in Simd::NAMES {
        let is_supported = Simd::available().iter().any(|simd| simd.name() == name);
        println!("{name} {}", if is_supported { "yes" } else { "no" });
    }
}
