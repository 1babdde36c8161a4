//! Payloads with a preset dictionary.

use super::Payloads;
use super::compose::{noise, prose};

pub(super) fn add(all: &mut Payloads) {
    for size in [1, 2, 3, 300, 32_767, 32_768, 32_769, 70_000] {
        let dictionary = prose(size, 32);
        let (head, tail) = (&dictionary[..size.min(100)], &dictionary[size.saturating_sub(100)..]);
        let kinds = [
            ("empty", "A dictionary, and no input.", vec![]),
            (
                "tail",
                "A match that starts in the dictionary and runs on into the input.",
                tail.repeat(5),
            ),
            (
                "head",
                "A repeat of the dictionary's start, which may be out of the window.",
                head.repeat(2),
            ),
            (
                "zeros",
                "Zeros, which match what lies before a short dictionary.",
                [&[0; 20], head].concat(),
            ),
            (
                "noise",
                "Incompressible input: a stored block must not hold the dictionary.",
                noise(500, 33),
            ),
        ];
        let large = [
            (
                "long-noise",
                "Incompressible input that slides the dictionary out.",
                noise(70_000, 34),
            ),
            ("long-prose", "Matches into the dictionary while it slides out.", prose(40_000, 35)),
        ];
        let large = large.into_iter().filter(|_| matches!(size, 300 | 32_768));
        for (name, description, data) in kinds.into_iter().chain(large) {
            let id = format!("dictionary/{name}/{size}");
            all.one(&id, description, data).dictionary = Some(dictionary.clone());
        }
    }
}
