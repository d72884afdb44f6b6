//! The OMA DRM rights expression language as an institution.

pub mod choice;
pub mod verify;
