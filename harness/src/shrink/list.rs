//! Shrinking any list, by taking out parts of it.

use super::Test;

/// Tries to remove the whole, then halves, then quarters and so on, each from the end forwards.
pub(super) fn remove_parts<T: Clone>(items: &mut Vec<T>, test: Test<'_, T>) -> Option<()> {
    let mut size = items.len().next_power_of_two();
    while size > 0 {
        let mut end = items.len();
        while end > 0 {
            let start = end.saturating_sub(size);
            let candidate = [&items[..start], &items[end..]].concat();
            if test(&candidate)? {
                *items = candidate;
            }
            end = start;
        }
        size /= 2;
    }
    Some(())
}

/// Tries ever smaller steps down from `number`, towards `least`.
pub(super) fn lower(
    mut number: u64,
    least: u64,
    test: &mut dyn FnMut(u64) -> Option<bool>,
) -> Option<()> {
    let mut step = number.saturating_sub(least);
    while step > 0 {
        if test(number - step)? {
            number -= step;
        }
        step = (step / 2).min(number - least);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_only_what_is_needed() {
        let mut items: Vec<_> = (0..1000).collect();
        remove_parts(&mut items, &mut |it| Some(it.contains(&17) && it.contains(&900)));
        assert_eq!(items, [17, 900]);
    }
}
