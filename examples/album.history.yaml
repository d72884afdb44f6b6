# Under album.oma.xml: three plays that count, a skip that does not, and one copy more than it allows.
uses:
  - action: play
    asset: cid:song-a
    party: &subscriber IMSI:001010000000001
    at: 2026-01-05 10:00
    lasts: PT3M
    times: 3
  - {action: play, asset: "cid:song-b", party: *subscriber, at: 2026-01-05 10:10, lasts: PT5S}
  - action: export-copy
    asset: cid:song-a
    party: *subscriber
    at: 2026-01-06
    times: 3
    context: {systemDevice: "urn:example:system:disc-recorder"}
