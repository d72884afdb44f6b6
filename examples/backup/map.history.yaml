uses:
  - {action: print, asset: "cid:map", at: 2014-05-01, times: 2}
