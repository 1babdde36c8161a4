//! What flatelab tests with.
