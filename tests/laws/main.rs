//! The laws of institutions and morphisms, as seeded property tests.
