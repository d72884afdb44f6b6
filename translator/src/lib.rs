//! Translates rights licences between OMA DRM REL, ODRL and MPEG-21 REL, and proves that the meaning is kept.
