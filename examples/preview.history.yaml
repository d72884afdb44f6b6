# Two of the three plays that preview.oma.xml allows.
uses:
  - {action: play, asset: "cid:song-a", at: 2026-01-05T10:00:00Z, lasts: PT3M}
  - {action: play, asset: "cid:song-a", at: 2026-01-06T18:30:00Z, lasts: PT3M}
