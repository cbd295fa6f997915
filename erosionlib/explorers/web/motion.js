// Oscillators that move.
