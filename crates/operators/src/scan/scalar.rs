//! Portable scans for any CPU and city type. Compared paths must have equal lengths.
//!
//! They process full blocks without branches, so the compiler can auto-vectorise them.

use evotsp_model::City;

const BLOCK_SIZE: usize = 16;

pub(super) fn find_city<C: City>(path: &[C], city: C) -> usize {
    let lacks_city =
        |block: &&[C; BLOCK_SIZE]| block.iter().fold(true, |is_absent, &c| is_absent & (c != city));
    let skip_count = BLOCK_SIZE * path.as_chunks().0.iter().take_while(lacks_city).count();
    skip_count + path[skip_count..].iter().take_while(|&&other| other != city).count()
}

pub(super) fn count_common_prefix<C: City>(a: &[C], b: &[C]) -> usize {
    let blocks = a.as_chunks::<BLOCK_SIZE>().0.iter().zip(b.as_chunks::<BLOCK_SIZE>().0);
    let skip_count = BLOCK_SIZE * blocks.take_while(|(a, b)| a == b).count();
    skip_count + a[skip_count..].iter().zip(&b[skip_count..]).take_while(|(a, b)| a == b).count()
}

pub(super) fn count_reversed_prefix<C: City>(a: &[C], b: &[C]) -> usize {
    a.iter().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

pub(super) fn find_differences<C: City>(a: &[C], b: &[C], positions: &mut [C]) -> usize {
    let mut count = 0;
    for (block, (a, b)) in a.chunks(BLOCK_SIZE).zip(b.chunks(BLOCK_SIZE)).enumerate() {
        if a.iter().zip(b).fold(false, |differs, (a, b)| differs | (a != b)) {
            for (offset, (a, b)) in a.iter().zip(b).enumerate() {
                positions[count] = C::new(block * BLOCK_SIZE + offset);
                count += usize::from(a != b);
            }
        }
    }
    count
}
