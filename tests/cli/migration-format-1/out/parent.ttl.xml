<?xml version="1.0" encoding="UTF-8"?>
<r:license xmlns:r="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
    xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#"
    licenseId="urn:example:parent">
  <r:grant>
    <mx:print/>
    <r:digitalResource>
      <r:nonSecureIndirect URI="cid:c"/>
    </r:digitalResource>
    <r:validityInterval>
      <r:notAfter>2026-12-31T21:59:59Z</r:notAfter>
    </r:validityInterval>
  </r:grant>
</r:license>
