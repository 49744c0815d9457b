//! The cheapest sequence of states, by Viterbi's algorithm.

/// `costs` fills in what each state costs at one place, and `switch` gives the cost of going from
/// one state to another.
pub(crate) fn cheapest_states(
    count: usize,
    states: usize,
    mut costs: impl FnMut(usize, &mut [f32]),
    switch: impl Fn(usize, usize) -> f32,
) -> Vec<u8> {
    let switches: Vec<_> =
        (0..states * states).map(|pair| switch(pair % states, pair / states)).collect();
    let mut came_from = vec![0_u8; count * states];
    let (mut totals, mut next) = (vec![0.0_f32; states], vec![0.0_f32; states]);
    for (at, came_from) in came_from.chunks_mut(states).enumerate() {
        costs(at, &mut next);
        // Only differences matter, and these stay small enough for the type.
        let least = totals.iter().copied().fold(f32::INFINITY, f32::min);
        for (to, switches) in switches.chunks(states).enumerate() {
            let (mut best_total, mut best_from) = (totals[to], to);
            for (from, (total, switch)) in totals.iter().zip(switches).enumerate() {
                if total + switch < best_total {
                    (best_total, best_from) = (total + switch, from);
                }
            }
            next[to] = next[to] + best_total - least;
            came_from[to] = best_from as u8;
        }
        std::mem::swap(&mut totals, &mut next);
    }
    let mut state = (0..states).min_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or(0) as u8;
    let mut path = vec![0; count];
    for (at, came_from) in came_from.chunks(states).enumerate().rev() {
        path[at] = state;
        state = came_from[usize::from(state)];
    }
    path
}
