# Song A, then song B. The two licences of Table 2 allow both only if the second pays for song A.
uses:
  - {action: play, asset: "cid:song-a", at: 2026-01-05T10:00:00Z}
  - {action: play, asset: "cid:song-b", at: 2026-01-05T10:05:00Z}
