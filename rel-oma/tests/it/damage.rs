//! Damaged input is either refused, or read as a licence that can be written and read again.

use fastrand::Rng;
use rel_core::{Language, Notes};
use rel_oma::Oma;

use crate::support::*;

fn damaged(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    let start = rng.usize(..bytes.len());
    let part = start..bytes.len().min(start + rng.usize(1..12));
    match rng.u8(..4) {
        0 => bytes[start] = rng.u8(..),
        1 => bytes[start] = rng.choice(original).copied().unwrap(),
        2 => _ = bytes.drain(part),
        _ => _ = bytes.splice(start..start, original[part].iter().copied()),
    }
    bytes
}

#[test]
fn what_is_still_read_survives_rewriting() {
    let album = read(example("album.oma.xml"));
    let message = format!(
        "--b\r\nContent-Type: application/vnd.oma.drm.rights+xml\r\n\r\n{}\r\n--b--",
        example("preview.oma.xml")
    );
    let originals = [
        write(&album, "xml"),
        write(&album, "abstract"),
        example("figure-1.oma").into_bytes(),
        write(&read(example("rental.oma.xml")), "wbxml"),
        message.into_bytes(),
    ];
    let (mut rng, mut rewritten) = (Rng::with_seed(5), 0);
    for bytes in originals.iter().cycle().take(1500).map(|original| damaged(original, &mut rng)) {
        let Ok((parsed, _)) = try_read(&bytes) else { continue };
        for syntax in ["xml", "abstract"] {
            // XML cannot hold the control characters that WBXML can.
            let Ok(written) = Oma::write(&parsed.sentence, &options(syntax), &mut Notes::default()) else {
                continue;
            };
            let again = try_read(&written).map(|(again, _)| Oma::fingerprint(&again.sentence));
            assert_eq!(
                again,
                Ok(Oma::fingerprint(&parsed.sentence)),
                "{}",
                String::from_utf8_lossy(&written)
            );
            rewritten += 1;
        }
    }
    assert!(rewritten > 250, "{rewritten}");
}
