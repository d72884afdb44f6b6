//! XrML and MPEG-21 REL as an institution.
